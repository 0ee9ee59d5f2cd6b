/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that show and edit partition maps. */
#ifndef A2CTL_MAPS_MAPS_H
#define A2CTL_MAPS_MAPS_H

#include "a2ctl/cli/cli.h"

extern const struct command map_command, partition_command;

#endif /* A2CTL_MAPS_MAPS_H */
