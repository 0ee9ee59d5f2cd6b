/* SPDX-License-Identifier: GPL-2.0 */
/* Loading and ejecting media, for a SCSI command or for a control command. */
#ifndef SIM_TRAY_H
#define SIM_TRAY_H

#include "media/medium.h"
#include "sense.h"

struct drive;

/**
 * struct tray - the media of a drive; a fixed disk has one that is never
 *	ejected
 * @media: the drive's own FILE, then each cartridge=
 * @count: how many media there are
 * @empty: none is loaded
 * @prevented: the host has prevented removal
 * @changed: a medium was loaded, and the unit attention for it is pending
 * @swap: a change that the control command "swap" has scheduled
 */
struct tray {
	struct medium *media;
	size_t count;
	bool empty, prevented;
	bool changed;
	struct {
		bool planned;
		size_t medium;
		uint64_t commands_left;
	} swap;
};

/* Opens FILE and every cartridge. On failure there is nothing to close. */
int tray_open(struct drive *drive, struct sim_error *error);
void tray_close(struct tray *tray);

/* Returns the index of the medium that is loaded, or was last. */
size_t tray_current_medium(const struct drive *drive);
enum sense_code tray_empty_sense(const struct drive *drive);

/* These two work even while the host prevents removal. */
void tray_eject(struct drive *drive);
void tray_load(struct drive *drive, size_t medium);

/* Ejects the medium, or fails the task if the host has prevented removal. */
void tray_eject_for_host(struct drive *drive);

/* Call this as each command arrives. It carries out a scheduled swap that is due. */
void tray_count_command(struct drive *drive);
/* Carries out a scheduled swap if it is due, and otherwise cancels it. */
void tray_resolve_swap(struct drive *drive);

#endif
