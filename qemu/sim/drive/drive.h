/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of a SCSI device of any kind, as its commands see it. Nothing here
 * deals with the bus.
 */
#ifndef SIM_DRIVE_H
#define SIM_DRIVE_H

#include "base/world.h"
#include "player.h"
#include "task.h"
#include "tray.h"

enum spindle {
	SPINDLE_STOPPED,
	SPINDLE_AWAITS_HOST,	/* starts with the first command */
	SPINDLE_STARTING,
	SPINDLE_RUNNING,
};

struct scan {
	bool begun;
	uint64_t began_ns;
};

/**
 * struct drive - one logical unit
 * @world: the port's shared state
 * @spec: the user's description
 * @tray: the media
 * @medium: the medium that is loaded, or was last; NULL in a printer
 * @buffer: MAX_BLOCK_SIZE bytes, for one block or for any parameter list
 * @task: the command in progress
 * @sense: what the next REQUEST SENSE returns
 * @attention: the pending unit attention, or SENSE_NONE
 * @spindle: whether the medium is spinning
 * @up_to_speed_ns: when the current spin-up ends
 * @formatted_ns: when the current format ends, or 0
 * @random: the state of the generator for random quirks
 * @blocks_since_power_on: blocks read, for dies=
 * @failures: for each weak block, how often it has failed
 * @assumed: with quirk=needs-geometry, the geometry that the bridge assumes
 * @empty_senses: with quirk=empty-sense, how many commands in a row have failed
 * @was_stopped: a STOP UNIT has come since power-on, for quirk=needs-stop
 * @start_was_refused: with quirk=late-attention, a START UNIT has already
 *	failed with the unit attention that is still pending
 * @has_read: a READ has come since the spindle started, for quirk=slow-start
 * @unlocked: with quirk=floptical, the host has asked for the unlocking page
 * @next_block_size: what MODE SELECT chose for the next FORMAT UNIT, or 0
 * @saved_block_size: what a reset sets @next_block_size to
 * @player: a CD drive's audio state
 * @position: the next block of a streamer, or the next byte of a scanner
 * @scan: a scanner's current scan
 * @printout_fd: the output file of a printer with rw, or -1
 */
struct drive {
	struct world *world;
	struct spec spec;
	struct tray tray;
	struct medium *medium;
	uint8_t *buffer;
	struct task task;
	struct sense sense;
	enum sense_code attention;
	enum spindle spindle;
	uint64_t up_to_speed_ns, formatted_ns;

	uint64_t random;
	uint64_t blocks_since_power_on;
	struct block_map failures;
	struct geometry assumed;
	unsigned int empty_senses;
	bool was_stopped;
	bool start_was_refused;
	bool has_read;
	bool unlocked;

	size_t next_block_size, saved_block_size;
	struct player player;
	uint64_t position;
	struct scan scan;
	int printout_fd;
};

/**
 * drive_init() - open a drive's files and switch it on
 * @drive: the structure to fill in
 * @world: the port's shared state
 * @spec: the description. On success the drive owns its allocations.
 * @error: receives the reason for a failure
 *
 * Return: 0 or -1.
 */
int drive_init(struct drive *drive, struct world *world,
	       const struct spec *spec, struct sim_error *error);

void drive_release(struct drive *drive);

void drive_power_on(struct drive *drive);
void drive_power_off(struct drive *drive);
void drive_reset(struct drive *drive);

void drive_start_spindle(struct drive *drive);
/* Starts the spindle as at power-on, unless a quirk makes it wait for START UNIT. */
void drive_auto_start(struct drive *drive);

bool drive_is_formatting(const struct drive *drive);
/* Returns the fraction of the format that is done, in 65536ths. */
uint16_t drive_format_progress(const struct drive *drive);
/* Ends any format that is under way, which leaves the medium unformatted. */
void drive_abandon_format(struct drive *drive);

/* Returns why the medium cannot be used, or SENSE_NONE. */
enum sense_code drive_readiness(struct drive *drive);

/* Returns the next pending unit attention and clears it, or returns SENSE_NONE. */
enum sense_code drive_take_attention(struct drive *drive);

/* Returns the number of blocks. For a CD that includes the audio tracks. */
uint64_t drive_capacity(const struct drive *drive);
/* Whether the drive has read as many blocks as dies= allows. */
bool drive_is_dead(const struct drive *drive);
bool drive_is_write_protected(const struct drive *drive);
void drive_set_cd_block_size(struct drive *drive, size_t block_size);

#endif
