/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that image a failing drive, report its damage and search a disk for volumes. */
#ifndef A2CTL_IMAGE_IMAGE_H
#define A2CTL_IMAGE_IMAGE_H

#include "a2ctl/cli/cli.h"
#include "rescue/imaging/rescue.h"

extern const struct command image_command, damage_command, scan_command;

/* json.c */
void print_rescue_json(const struct rescue *rescue, const struct damage *damage);

#endif /* A2CTL_IMAGE_IMAGE_H */
