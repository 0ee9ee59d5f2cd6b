/* SPDX-License-Identifier: GPL-2.0 */
/* A SCSI device of any kind, as its commands see it. It knows no wires. */
#ifndef SIM_DRIVE_H
#define SIM_DRIVE_H

#include "base/world.h"
#include "player.h"

enum scsi_status {
	STATUS_GOOD = 0x00,
	STATUS_CHECK_CONDITION = 0x02,
	STATUS_BUSY = 0x08,
};

/* Bytes 2, 12 and 13 of the sense data: flags and key, ASC and ASCQ. */
enum sense_code {
	SENSE_NONE = 0,
	SENSE_RECOVERED = 0x011800,
	SENSE_OTHER_DEFECT_FORMAT = 0x011c00,
	SENSE_NOT_READY = 0x020400,
	SENSE_BECOMING_READY = 0x020401,
	SENSE_NEEDS_START = 0x020402,
	SENSE_FORMATTING = 0x020404,
	SENSE_NO_MEDIUM = 0x023a00,
	SENSE_APPLE_NO_DISC = 0x02b000,
	SENSE_VENDOR_NOT_READY = 0x02b000,
	SENSE_WRITE_ERROR = 0x030c00,
	SENSE_READ_ERROR = 0x031100,
	SENSE_NOT_FOUND = 0x031401,
	SENSE_FORMAT_CORRUPTED = 0x033100,
	SENSE_FORMAT_FAILED = 0x033101,
	SENSE_POSITIONING_ERROR = 0x041501,
	SENSE_NO_SPARE = 0x043200,
	SENSE_INTERNAL_FAILURE = 0x044400,
	SENSE_BAD_LIST_LENGTH = 0x051a00,
	SENSE_BAD_OPCODE = 0x052000,
	SENSE_BAD_ADDRESS = 0x052100,
	SENSE_BAD_FIELD = 0x052400,
	SENSE_BAD_LUN = 0x052500,
	SENSE_BAD_PARAMETER = 0x052600,
	SENSE_BAD_SEQUENCE = 0x052c00,
	SENSE_REMOVAL_PREVENTED = 0x055302,
	SENSE_END_OF_TRACK = 0x056300,
	SENSE_WRONG_TRACK_MODE = 0x056400,
	SENSE_APPLE_PREVENTED = 0x058000,
	SENSE_UNIT_ATTENTION = 0x060000,
	SENSE_MEDIUM_CHANGED = 0x062800,
	SENSE_RESET = 0x062900,
	SENSE_WRITE_PROTECTED = 0x072700,
	SENSE_END_OF_DATA = 0x080005,
	SENSE_BLANK_END_OF_TRACK = 0x086300,
	SENSE_BLANK_TRACK_MODE = 0x086400,
	SENSE_MESSAGE_ERROR = 0x0b4300,
	SENSE_PARITY_ERROR = 0x0b4700,
	SENSE_INITIATOR_ERROR = 0x0b4800,
	SENSE_MISCOMPARE = 0x0e1d00,
	SENSE_TAPE_FULL = 0x4d0002,		/* with EOM */
	SENSE_END_OF_PICTURE = 0x600000,	/* with EOM and ILI */
};

enum { KEY_NOT_READY = 2, KEY_MEDIUM_ERROR = 3 };

static inline unsigned int sense_key(enum sense_code code)
{
	return code >> 16 & 0x0f;
}

struct sense {
	enum sense_code code;
	bool has_information;
	uint32_t information;	/* a block address or a residue */
};

enum spindle {
	SPINDLE_STOPPED,
	SPINDLE_AWAITS_HOST,	/* starts with the first command */
	SPINDLE_STARTING,
	SPINDLE_RUNNING,
};

struct drive;

/* Fills the buffer with a piece of data, or takes one from it. */
typedef void (*piece_mover)(struct drive *drive);

/* The command in progress. */
struct task {
	uint8_t cdb[LONGEST_CDB];
	enum scsi_status status;
	bool bad_lun;
	bool hangs;
	bool loops, lingers;	/* COMMAND comes again: at once, or at the end */
	bool medium_left;
	bool immediate;		/* status does not wait for a format to end */
	uint64_t status_delay_ns;
	uint64_t busy_ns;	/* before the next byte only */
	uint64_t length;	/* of the data phase, in bytes */
	bool receives;

	/* Without a mover, the buffer already holds the whole reply. */
	piece_mover move_piece;
	size_t piece_size;
	bool stopped;		/* a failure has cut the data short */

	/* Only the commands that read and write suffer injected faults. */
	bool takes_faults, force_write;
	uint32_t first_block, next_block;
	bool strays;		/* and reads another block for this one: */
	uint32_t stray_block;
};

/* The media of a drive. A fixed disk is one that never leaves. */
struct tray {
	struct medium *media;
	size_t count;
	bool empty, prevented;
	bool changed;		/* and the host has yet to be told */
	struct {
		bool planned;
		size_t medium;
		uint64_t commands_left;
	} swap;
};

struct scan {
	bool begun;
	uint64_t began_ns;
};

struct drive {
	struct world *world;
	struct spec spec;
	struct tray tray;
	struct medium *medium;	/* the latest loaded; NULL in a printer */
	uint8_t *buffer;	/* of MAX_BLOCK_SIZE, which holds any list too */
	struct task task;
	struct sense sense;
	enum sense_code attention;
	enum spindle spindle;
	uint64_t up_to_speed_ns, formatted_ns;

	/* What quirks and flaws remember. */
	uint64_t random;
	uint64_t blocks_since_power_on;
	struct block_map failures;	/* a count for each weak block */
	struct geometry believed;
	unsigned int empty_senses;	/* in a row */
	bool was_stopped;		/* since power-on */
	bool start_was_refused;		/* with the attention that is still to come */
	bool has_read;			/* since the spindle started */
	bool unlocked;			/* a floptical */

	/* What MODE SELECT chose for the next FORMAT UNIT, or 0. */
	size_t next_block_size, saved_block_size;
	struct player player;	/* of a CD drive */
	uint64_t position;	/* in a streamer's tape or a scanner's picture */
	struct scan scan;
	int printout_fd;	/* of a printer with rw, or -1 */
};

/* On success the drive owns what @spec holds. */
int drive_init(struct drive *drive, struct world *world,
	       const struct spec *spec, struct sim_error *error);
void drive_release(struct drive *drive);

void drive_power_on(struct drive *drive);
void drive_power_off(struct drive *drive);
void drive_reset(struct drive *drive);

void drive_start_spindle(struct drive *drive);
/* Spins up afresh, unless the drive is one that waits to be told. */
void drive_restart(struct drive *drive);

bool drive_is_formatting(const struct drive *drive);
/* In 65536ths. */
uint16_t drive_format_progress(const struct drive *drive);
/* Ends any format that is under way, which leaves the medium unformatted. */
void drive_abandon_format(struct drive *drive);

/* Returns why the medium cannot be used, or SENSE_NONE. */
enum sense_code drive_readiness(struct drive *drive);

/* Returns the next unit attention, which is then over, or SENSE_NONE. */
enum sense_code drive_take_attention(struct drive *drive);

/* In blocks. A CD's includes its audio tracks. */
uint64_t drive_capacity(const struct drive *drive);
bool drive_is_dead(const struct drive *drive);
bool drive_is_write_protected(const struct drive *drive);
void drive_set_cd_block_size(struct drive *drive, size_t block_size);

/* End the task in CHECK CONDITION. */
void drive_fail(struct drive *drive, enum sense_code code);
void drive_fail_at(struct drive *drive, enum sense_code code,
		   uint32_t information);

/* Give the task a data phase. */
void drive_reply(struct drive *drive, const uint8_t *bytes, size_t length,
		 size_t allocation);
void drive_send(struct drive *drive, uint64_t pieces, size_t piece_size,
		piece_mover fill);
/* A mover may call this again, to ask for more. */
void drive_receive(struct drive *drive, uint64_t pieces, size_t piece_size,
		   piece_mover take);
void drive_receive_and_discard(struct drive *drive, uint64_t length);

/* Returns false if the data phase must end here. */
bool drive_move_piece(struct drive *drive);

#endif
