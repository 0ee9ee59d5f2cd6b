// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/parse.h"
#include "geometry.h"

static int open_printout(struct drive *drive, struct sim_error *error)
{
	const char *file = drive->spec.file;
	struct stat status;

	if (!drive->spec.rw)
		return 0;
	/* With O_NONBLOCK, opening a FIFO does not block, so that it can be refused. */
	drive->printout_fd = open(file, O_WRONLY | O_APPEND | O_CREAT |
				  O_CLOEXEC | O_NONBLOCK, 0666);
	if (drive->printout_fd < 0)
		return fail(error, "%s: %s", file, strerror(errno));
	if (!fstat(drive->printout_fd, &status) && S_ISREG(status.st_mode))
		return 0;
	close(drive->printout_fd);
	return fail(error, "%s: a printout must be a regular file", file);
}

static int open_files(struct drive *drive, struct sim_error *error)
{
	if (drive->spec.kind == KIND_PRINTER)
		return open_printout(drive, error);
	return tray_open(drive, error);
}

int drive_init(struct drive *drive, struct world *world,
	       const struct spec *spec, struct sim_error *error)
{
	*drive = (struct drive){
		.world = world,
		.spec = *spec,
		.buffer = malloc(MAX_BLOCK_SIZE),
		.random = ~(spec->seed << 6 | spec->id << 3 | spec->lun),
		.printout_fd = -1,
	};
	if (!drive->buffer)
		return fail(error, "out of memory");
	if (open_files(drive, error)) {
		free(drive->buffer);
		return -1;
	}
	drive_power_on(drive);
	/*
	 * Put the spin-up off until the first command. Otherwise it would be
	 * over before the guest had booted.
	 */
	if (drive->spindle == SPINDLE_STARTING)
		drive->spindle = SPINDLE_AWAITS_HOST;
	return 0;
}

void drive_release(struct drive *drive)
{
	tray_close(&drive->tray);
	if (drive->printout_fd >= 0)
		close(drive->printout_fd);
	block_map_clear(&drive->failures);
	spec_release(&drive->spec);
	free(drive->buffer);
}

void drive_power_on(struct drive *drive)
{
	drive_reset(drive);
	if (drive->spec.kind == KIND_CDROM)
		drive_set_cd_block_size(drive, drive->spec.block_size);
	drive->blocks_since_power_on = 0;
	drive->was_stopped = false;
	drive_auto_start(drive);
}

void drive_power_off(struct drive *drive)
{
	drive_reset(drive);
	drive->spindle = SPINDLE_STOPPED;
	if (drive->medium)
		medium_discard_cache(drive->medium);
}

void drive_reset(struct drive *drive)
{
	/* Drives with four-byte sense data predate unit attention. */
	bool announces = !has_quirk(&drive->spec, QUIRK_SHORT_SENSE);
	bool reverts = has_quirk(&drive->spec, QUIRK_BLOCK_REVERTS);

	drive_abandon_format(drive);
	drive->sense = (struct sense){ 0 };
	drive->attention = announces ? SENSE_RESET : SENSE_NONE;
	drive->tray.changed = false;
	drive->tray.prevented = false;
	drive->next_block_size = drive->saved_block_size;
	drive->position = 0;
	drive->scan.begun = false;
	drive->start_was_refused = false;
	drive->unlocked = false;
	geometry_reset(drive);
	if (drive->spec.kind == KIND_CDROM) {
		drive_set_cd_block_size(drive, reverts ? CD_FRAME_BYTES :
						       drive->spec.block_size);
		player_reset(&drive->player);
	}
}

void drive_start_spindle(struct drive *drive)
{
	drive->spindle = SPINDLE_STARTING;
	drive->up_to_speed_ns = world_now(drive->world) +
				drive->spec.spinup_ms * NS_PER_MS;
	drive->has_read = false;
}

void drive_auto_start(struct drive *drive)
{
	if (has_quirk(&drive->spec, QUIRK_NEEDS_START) ||
	    has_quirk(&drive->spec, QUIRK_NEEDS_STOP))
		drive->spindle = SPINDLE_STOPPED;
	else
		drive_start_spindle(drive);
}

bool drive_is_formatting(const struct drive *drive)
{
	return drive->formatted_ns && world_now(drive->world) < drive->formatted_ns;
}

uint16_t drive_format_progress(const struct drive *drive)
{
	uint64_t now_ns = world_now(drive->world), left_ms;

	if (now_ns >= drive->formatted_ns)
		return UINT16_MAX;
	/* Rounding up keeps the fraction below 1. */
	left_ms = (drive->formatted_ns - now_ns + NS_PER_MS - 1) / NS_PER_MS;
	return ((drive->spec.format_ms - left_ms) << 16) / drive->spec.format_ms;
}

void drive_abandon_format(struct drive *drive)
{
	if (drive_is_formatting(drive))
		drive->medium->half_formatted = true;
	drive->formatted_ns = 0;
}

enum sense_code drive_readiness(struct drive *drive)
{
	if (drive->tray.empty)
		return tray_empty_sense(drive);
	if (drive_is_formatting(drive))
		return SENSE_FORMATTING;
	if (drive->spindle == SPINDLE_STOPPED)
		return SENSE_NEEDS_START;
	if (drive->spindle == SPINDLE_STARTING &&
	    world_now(drive->world) >= drive->up_to_speed_ns)
		drive->spindle = SPINDLE_RUNNING;
	if (drive->spindle != SPINDLE_RUNNING)
		return SENSE_BECOMING_READY;
	if (has_quirk(&drive->spec, QUIRK_STUCK_SPINDLE))
		return SENSE_NOT_READY;
	if (has_quirk(&drive->spec, QUIRK_STUCK_HEADS))
		return SENSE_POSITIONING_ERROR;
	return SENSE_NONE;
}

enum sense_code drive_take_attention(struct drive *drive)
{
	enum sense_code code = drive->attention;

	if (code == SENSE_RESET && has_quirk(&drive->spec, QUIRK_LATE_ATTENTION) &&
	    sense_key(drive_readiness(drive)) == KEY_NOT_READY)
		return SENSE_NONE;
	drive->attention = SENSE_NONE;
	if (code || !drive->tray.changed)
		return code;
	drive->tray.changed = false;
	return SENSE_MEDIUM_CHANGED;
}

uint64_t drive_capacity(const struct drive *drive)
{
	const struct disc *disc = &drive->player.disc;

	if (has_quirk(&drive->spec, QUIRK_NEEDS_GEOMETRY))
		return geometry_capacity(drive);
	if (!drive->spec.audio_tracks)
		return drive->medium->block_count;
	return disc_block_of(disc, disc_lead_out(disc));
}

bool drive_is_dead(const struct drive *drive)
{
	return drive->spec.dies_after &&
	       drive->blocks_since_power_on >= drive->spec.dies_after;
}

bool drive_is_write_protected(const struct drive *drive)
{
	return drive->spec.locked ||
	       (has_quirk(&drive->spec, QUIRK_FLOPTICAL) && !drive->unlocked);
}

void drive_set_cd_block_size(struct drive *drive, size_t block_size)
{
	for (size_t i = 0; i < drive->tray.count; i++)
		medium_set_block_size(&drive->tray.media[i], block_size);
}
