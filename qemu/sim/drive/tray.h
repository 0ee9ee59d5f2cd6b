/* SPDX-License-Identifier: GPL-2.0 */
/* Loading and ejecting media, by command or by hand. */
#ifndef SIM_TRAY_H
#define SIM_TRAY_H

#include "drive.h"

/* Opens FILE and every cartridge. On failure there is nothing to close. */
int tray_open(struct drive *drive, struct sim_error *error);
void tray_close(struct tray *tray);

size_t tray_latest_medium(const struct drive *drive);
enum sense_code tray_empty_sense(const struct drive *drive);

/* These pay no heed to PREVENT. */
void tray_eject(struct drive *drive);
void tray_load(struct drive *drive, size_t medium);

/* Ejects for the host, or fails its command. */
void tray_obey_eject(struct drive *drive);

/* Call as each command arrives: a planned swap may come before it. */
void tray_count_command(struct drive *drive);
/* Makes a planned swap that is due, and forgets one that is not. */
void tray_settle_swap(struct drive *drive);

#endif
