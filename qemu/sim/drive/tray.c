// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "base/parse.h"
#include "drive.h"

static int check_bad_blocks(const struct spec *spec, const struct medium *medium,
			    struct sim_error *error)
{
	for (size_t i = 0; i < spec->flaw_count; i++)
		if (spec->flaws[i].first >= medium->block_count)
			return fail(error,
				    "%s: %s= is past the last block, %" PRIu64,
				    spec->file, spec->flaws[i].option,
				    medium->block_count - 1);
	return 0;
}

static int open_media(struct tray *tray, const struct spec *spec,
		      struct sim_error *error)
{
	for (size_t i = 0; i <= spec->cartridge_count; i++) {
		const char *file = i ? spec->cartridges[i - 1] : spec->file;
		const struct disc disc = { spec, &tray->media[i] };

		if (medium_open(&tray->media[i], file, spec, error))
			return -1;
		tray->count++;
		if (has_quirk(spec, QUIRK_BLOCK_REVERTS) &&
		    !medium_fits_block_size(&tray->media[i], CD_FRAME_BYTES))
			return fail(error, "%s: smaller than one block of %d bytes",
				    file, CD_FRAME_BYTES);
		if (spec->audio_tracks && !disc_fits_msf(&disc))
			return fail(error,
				    "%s: with its audio, the CD would end after 99:59:74",
				    file);
	}
	return check_bad_blocks(spec, tray->media, error);
}

static void choose_medium(struct drive *drive, size_t medium)
{
	drive->medium = &drive->tray.media[medium];
	drive->position = 0;
	if (drive->spec.kind != KIND_CDROM)
		return;
	drive->player.world = drive->world;
	drive->player.disc = (struct disc){ &drive->spec, drive->medium };
	player_rewind(&drive->player);
}

int tray_open(struct drive *drive, struct sim_error *error)
{
	struct tray *tray = &drive->tray;

	tray->media = calloc(drive->spec.cartridge_count + 1, sizeof(*tray->media));
	if (!tray->media)
		return fail(error, "out of memory");
	if (open_media(tray, &drive->spec, error)) {
		tray_close(tray);
		return -1;
	}
	tray->empty = drive->spec.empty;
	choose_medium(drive, 0);
	return 0;
}

void tray_close(struct tray *tray)
{
	for (size_t i = 0; i < tray->count; i++)
		medium_close(&tray->media[i]);
	free(tray->media);
}

size_t tray_current_medium(const struct drive *drive)
{
	return drive->medium - drive->tray.media;
}

enum sense_code tray_empty_sense(const struct drive *drive)
{
	if (has_quirk(&drive->spec, QUIRK_EMPTY_NOT_READY))
		return SENSE_NOT_READY;
	if (drive->spec.model == MODEL_APPLE_CD)
		return SENSE_APPLE_NO_DISC;
	return SENSE_NO_MEDIUM;
}

void tray_eject(struct drive *drive)
{
	if (drive->tray.empty)
		return;
	medium_flush(drive->medium);
	drive->tray.empty = true;
	drive->tray.changed = false;
	drive->task.medium_removed = true;
	drive_abandon_format(drive);
	if (drive->spec.kind == KIND_CDROM)
		player_rewind(&drive->player);
}

void tray_load(struct drive *drive, size_t medium)
{
	tray_eject(drive);
	choose_medium(drive, medium);
	drive->tray.empty = false;
	drive->tray.changed = true;
	drive->unlocked = false;
	drive_auto_start(drive);
}

void tray_eject_for_host(struct drive *drive)
{
	if (!drive->tray.prevented)
		tray_eject(drive);
	else if (drive->spec.model == MODEL_APPLE_CD)
		drive_fail(drive, SENSE_APPLE_PREVENTED);
	else
		drive_fail(drive, SENSE_REMOVAL_PREVENTED);
}

void tray_count_command(struct drive *drive)
{
	if (drive->tray.swap.commands_left)
		drive->tray.swap.commands_left--;
	else
		tray_resolve_swap(drive);
}

void tray_resolve_swap(struct drive *drive)
{
	struct tray *tray = &drive->tray;

	if (tray->swap.planned && !tray->swap.commands_left)
		tray_load(drive, tray->swap.medium);
	tray->swap.planned = false;
}
