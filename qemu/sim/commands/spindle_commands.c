// SPDX-License-Identifier: GPL-2.0
/* START STOP UNIT, and the quirks that affect it. */
#include "command_set.h"
#include "drive/tray.h"

static void start_unit(struct drive *drive, bool immediate)
{
	enum sense_code obstacle = drive_readiness(drive);
	bool slow = has_quirk(&drive->spec, QUIRK_SLOW_START);
	bool stopped = obstacle == SENSE_NEEDS_START;

	if (stopped && has_quirk(&drive->spec, QUIRK_NEEDS_STOP) &&
	    !drive->was_stopped) {
		drive_fail(drive, obstacle);
		return;
	}
	if (stopped)
		drive_start_spindle(drive);
	else if (obstacle && !(slow && obstacle == SENSE_BECOMING_READY))
		drive_fail(drive, obstacle);
	if (!drive->task.stopped && (slow || (stopped && !immediate)))
		drive->task.status_delay_ns = drive->spec.spinup_ms * NS_PER_MS;
}

/* Returns true if a quirk makes the command fail or hang while a cartridge spins up. */
static bool fails_during_load(struct drive *drive)
{
	bool stalls = has_quirk(&drive->spec, QUIRK_STALL_ON_START);
	bool ejects = has_quirk(&drive->spec, QUIRK_EJECT_ON_START);

	if ((!stalls && !ejects) || drive_readiness(drive) != SENSE_BECOMING_READY)
		return false;
	if (ejects) {
		tray_eject(drive);
		drive_fail(drive, tray_empty_sense(drive));
	}
	drive->task.hangs = stalls;
	return true;
}

static void start_stop_unit(struct drive *drive, const uint8_t *cdb)
{
	bool start = cdb[4] & START_SPINDLE, moves_tray = cdb[4] & MOVE_TRAY;

	if (moves_tray && !drive->spec.removable) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	if (fails_during_load(drive))
		return;
	if (moves_tray && start && drive->tray.empty) {
		tray_load(drive, tray_current_medium(drive));
		/*
		 * Let start_unit() begin the spin-up, so that this command
		 * waits for it.
		 */
		drive->spindle = SPINDLE_STOPPED;
	}
	if (start) {
		start_unit(drive, cdb[1] & 0x01);
	} else if (moves_tray) {
		tray_eject_for_host(drive);
	} else {
		drive->spindle = SPINDLE_STOPPED;
		drive->was_stopped = true;
		player_stop(&drive->player);
	}
}

const struct command spindle_commands[] = {
	{
		.opcode = 0x1b,
		.models = BLOCK_MODELS,
		.flags = ENDS_PAUSE,
		.run = start_stop_unit,
		.missing_with = QUIRK_NO_START,
	},
	{ 0 }
};
