/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that image a failing drive and search a disk for volumes. */
#ifndef A2CTL_IMAGE_IMAGE_H
#define A2CTL_IMAGE_IMAGE_H

#include "a2ctl/cli/cli.h"
#include "rescue/imaging/rescue.h"

extern const struct command image_command, scan_command;

/* json.c */
void print_rescue_json(const struct rescue *rescue, const struct damage *damage);

/* progress.c */

/* The seconds between two lines of progress, which are fewer on a terminal. */
double progress_interval(void);
void show_progress(const char *text);
/* Leaves the terminal at the start of an empty line. */
void clear_progress(void);

#endif /* A2CTL_IMAGE_IMAGE_H */
