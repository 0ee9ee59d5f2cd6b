// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "command_set.h"
#include "commands.h"
#include "drive/tray.h"

#define FORMAT_UNIT 0x04
#define TEST_UNIT_READY 0x00
#define REQUEST_SENSE 0x03
#define READ_6 0x08
#define WRITE_FILEMARKS 0x10
#define START_STOP_UNIT 0x1b
#define READ_CAPACITY 0x25
#define READ_10 0x28
#define REPORT_LUNS 0xa0
#define VENDOR_GROUP 6		/* C0 to DF */
#define APPLE_CDB_LENGTH 10
#define EMPTY_SENSE_ODDS 3
#define MAX_EMPTY_SENSES 2

static const struct command *const command_sets[] = {
	common_commands, block_commands, mode_commands, format_commands,
	spindle_commands, geometry_commands, cd_commands, applecd_commands,
	tape_commands, scanner_commands, printer_commands, NULL
};

static const struct command *find_command(const struct spec *spec,
					  uint8_t opcode)
{
	const struct command *command;

	for (size_t i = 0; command_sets[i]; i++)
		for (command = command_sets[i]; command->models; command++)
			if (command->opcode == opcode &&
			    (command->models & spec->model) &&
			    (!command->only_with || has_quirk(spec, command->only_with)) &&
			    !has_quirk(spec, command->missing_with))
				return command;
	return NULL;
}

unsigned int command_length(const struct drive *drive, uint8_t opcode)
{
	static const uint8_t by_group[] = { 6, 10, 10, 6, 16, 12, 6, 6 };

	if (has_quirk(&drive->spec, QUIRK_SHORT_CDB) &&
	    !find_command(&drive->spec, opcode))
		return by_group[0];
	if (drive->spec.model == MODEL_APPLE_CD && opcode >> 5 == VENDOR_GROUP)
		return APPLE_CDB_LENGTH;
	return by_group[opcode >> 5];
}

/* This goes by the opcode's standard meaning, whether or not the drive supports it. */
static bool could_alter_medium(const struct spec *spec, const uint8_t *cdb)
{
	switch (cdb[0]) {
	case 0x04:				/* FORMAT UNIT */
	case 0x07:				/* REASSIGN BLOCKS */
	case 0x0a: case 0x2a: case 0x8a: case 0xaa:	/* WRITE, PRINT */
	case 0x2e: case 0x8e: case 0xae:	/* WRITE AND VERIFY */
	case 0x19: case 0x2c: case 0xac:	/* ERASE */
	case 0x18: case 0x3a:			/* COPY */
	case 0x3b:				/* WRITE BUFFER */
	case 0x3f:				/* WRITE LONG */
	case 0x41: case 0x93:			/* WRITE SAME */
		return true;
	case 0x15: case 0x55:			/* MODE SELECT */
	case 0x4c:				/* LOG SELECT */
		return cdb[1] & 0x01;		/* save */
	default:
		return cdb[0] == WRITE_FILEMARKS && spec->kind != KIND_PRINTER;
	}
}

static bool has_bad_field(const struct command *command, const uint8_t *cdb,
			  unsigned int length)
{
	bool linked = cdb[length - 1] & 0x03;

	for (unsigned int i = 1; i < length - 1; i++)
		if (cdb[i] & command->must_be_zero[i - 1])
			return true;
	return linked;
}

static bool is_start(const uint8_t *cdb)
{
	return cdb[0] == START_STOP_UNIT && (cdb[4] & START_SPINDLE);
}

/*
 * Returns the unit attention that this command fails with, if any. With
 * quirk=late-attention it is held back until the drive is ready, except that
 * the first START UNIT gets it too.
 */
static enum sense_code attention_for(struct drive *drive, const uint8_t *cdb)
{
	enum sense_code code = drive_take_attention(drive);

	if (code || !is_start(cdb) || drive->start_was_refused)
		return code;
	drive->start_was_refused = drive->attention;
	return drive->attention;
}

static bool is_unformatted(const struct drive *drive)
{
	if (drive->medium && drive->medium->half_formatted)
		return true;
	return has_quirk(&drive->spec, QUIRK_UNFORMATTED) &&
	       !(drive->medium && drive->medium->formatted);
}

/*
 * Returns why the command may not run, or SENSE_NONE. This clears a unit
 * attention that it returns.
 */
static enum sense_code check_command(struct drive *drive,
				     const struct command *command,
				     const uint8_t *cdb, bool identified)
{
	enum sense_code code;

	if (!identified && cdb[0] != REQUEST_SENSE &&
	    has_quirk(&drive->spec, QUIRK_NEEDS_IDENTIFY))
		return SENSE_MESSAGE_ERROR;
	if (cdb[0] != REQUEST_SENSE && drive_is_dead(drive))
		return SENSE_INTERNAL_FAILURE;
	if (!command || !(command->flags & ALWAYS_ANSWERED)) {
		code = drive->task.bad_lun ? SENSE_BAD_LUN :
					     attention_for(drive, cdb);
		if (code)
			return code;
		if (drive_is_formatting(drive))
			return SENSE_FORMATTING;
	}
	if (!command)
		return SENSE_BAD_OPCODE;
	if (has_bad_field(command, cdb, command_length(drive, cdb[0])))
		return SENSE_BAD_FIELD;
	code = command->flags & NEEDS_MEDIUM ? drive_readiness(drive) : SENSE_NONE;
	if (!code && (command->flags & ALTERS_MEDIUM) && drive_is_write_protected(drive))
		return SENSE_WRITE_PROTECTED;
	if (!code && (command->flags & NEEDS_MEDIUM) && is_unformatted(drive) &&
	    cdb[0] != TEST_UNIT_READY && cdb[0] != FORMAT_UNIT)
		return SENSE_FORMAT_CORRUPTED;
	return code;
}

static void interrupt_audio(struct player *player, unsigned int flags)
{
	player_update(player);
	if ((player->state == PLAY_PAUSED && (flags & ENDS_PAUSE)) ||
	    (player->state == PLAY_PLAYING && (flags & ENDS_PLAY)))
		player_stop(player);
}

static bool stops_spindle(const struct drive *drive, const uint8_t *cdb)
{
	return cdb[0] == START_STOP_UNIT && !(cdb[4] & (START_SPINDLE | MOVE_TRAY)) &&
	       (drive->spec.model & BLOCK_MODELS) && !drive->tray.empty &&
	       drive->spindle != SPINDLE_STOPPED;
}

void command_arrive(struct drive *drive, const uint8_t *cdb)
{
	tray_count_command(drive);
	if (drive->spindle == SPINDLE_AWAITS_HOST)
		drive_start_spindle(drive);
	if (stops_spindle(drive, cdb))
		drive->world->stats.stops++;
	if (could_alter_medium(&drive->spec, cdb))
		drive->world->stats.medium_writes++;
	if (cdb[0] >> 5 == VENDOR_GROUP && has_quirk(&drive->spec, QUIRK_VENDOR_TRAP))
		world_breach(drive->world,
			     "the host sent vendor command %02X to drive %u, which is of another make",
			     cdb[0], drive->spec.id);
}

/* These hangs come before any check of the command. */
static bool hangs_at_once(const struct drive *drive, bool known, unsigned int lun)
{
	const struct spec *spec = &drive->spec;
	uint8_t opcode = drive->task.cdb[0];

	return (!known && has_quirk(spec, QUIRK_HANG_UNKNOWN)) ||
	       (opcode == REPORT_LUNS && has_quirk(spec, QUIRK_HANG_REPORT_LUNS)) ||
	       (opcode == TEST_UNIT_READY && has_quirk(spec, QUIRK_HANG_READY)) ||
	       (lun && lun != spec->lun && has_quirk(spec, QUIRK_HANG_LUN));
}

static bool fails_without_sense(struct drive *drive, const uint8_t *cdb)
{
	if (!has_quirk(&drive->spec, QUIRK_EMPTY_SENSE) ||
	    (cdb[0] != READ_6 && cdb[0] != READ_10 && cdb[0] != READ_CAPACITY &&
	     !is_start(cdb)))
		return false;
	if (drive->empty_senses < MAX_EMPTY_SENSES &&
	    !random_below(&drive->random, EMPTY_SENSE_ODDS))
		drive->empty_senses++;
	else
		drive->empty_senses = 0;
	return drive->empty_senses;
}

unsigned int command_lun(const uint8_t *cdb, uint8_t identify)
{
	return identify ? identify & LUN_MASK : cdb[1] >> 5;
}

void command_start(struct drive *drive, const uint8_t *cdb, uint8_t identify)
{
	const struct command *command = find_command(&drive->spec, cdb[0]);
	unsigned int lun = command_lun(cdb, identify);
	enum sense_code code;

	drive->task = (struct task){
		.bad_lun = lun != drive->spec.lun && !has_quirk(&drive->spec, QUIRK_ANY_LUN),
	};
	memcpy(drive->task.cdb, cdb, sizeof(drive->task.cdb));
	if (has_quirk(&drive->spec, QUIRK_BUSY_SPINUP) &&
	    drive_readiness(drive) == SENSE_BECOMING_READY) {
		drive->task.status = STATUS_BUSY;
		return;
	}
	if (hangs_at_once(drive, command, lun)) {
		drive->task.hangs = true;
		return;
	}
	if (cdb[0] != REQUEST_SENSE)
		drive->sense = (struct sense){ 0 };

	code = check_command(drive, command, cdb, identify);
	if (code || !command || fails_without_sense(drive, cdb)) {
		drive_fail(drive, code);
		return;
	}
	interrupt_audio(&drive->player, command->flags);
	drive->task.restarts_at_end = cdb[0] == READ_6 &&
			      has_quirk(&drive->spec, QUIRK_READ6_LINGER);
	if (has_quirk(&drive->spec, command->hangs_with))
		drive->task.hangs = true;
	else if (cdb[0] == READ_6 && has_quirk(&drive->spec, QUIRK_READ6_LOOP))
		drive->task.restarts_at_once = true;
	else if (command->run)
		command->run(drive, cdb);
}
