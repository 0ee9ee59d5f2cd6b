/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A board's options. Each variant is a point that FTDI's documents leave open,
 * and its first value is the default.
 */
#ifndef SIM_USB_OPTIONS_H
#define SIM_USB_OPTIONS_H

#include "bus/bus_options.h"
#include "wiring.h"

enum variant {
	VARIANT_SPEED,
	VARIANT_CHIP,
	VARIANT_WAIT,
	VARIANT_GOOD_COPY,
	VARIANT_SAMPLE,
	VARIANT_ECHO,
	VARIANT_HOLD,
	VARIANT_FAST,
	VARIANT_ESCAPE,
	VARIANT_STRAY,
	VARIANT_PURGE,
	VARIANT_SUPPLY,
	VARIANTS
};

enum { SPEED_HIGH, SPEED_FULL };
enum { WAIT_WORKS, WAIT_REJECTED, WAIT_IGNORED, WAIT_STALE };
enum { GOOD_COPY_BOTH, GOOD_COPY_FIRST, GOOD_COPY_SECOND };
enum { SAMPLE_SINGLE, SAMPLE_DOUBLED };
enum { ECHO_FA, ECHO_NONE };
enum { HOLD_GOOD, HOLD_POOR, HOLD_NONE };
enum { FAST_GOOD, FAST_GARBAGE };
enum { ESCAPE_MODE, ESCAPE_PORT_RESET };
enum { STRAY_NONE, STRAY_READ, STRAY_WRITE };
enum { PURGE_NORMAL, PURGE_SWAPPED };
enum { SUPPLY_SEPARATE, SUPPLY_USB };

struct board_options {
	int chosen[VARIANTS];
	struct wiring wiring;
	struct bus_options bus;
};

int board_options_parse(struct board_options *options, const char *text,
			struct sim_error *error);

#endif
