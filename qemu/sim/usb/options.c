// SPDX-License-Identifier: GPL-2.0
#include "chips/ncr5380.h"
#include "options.h"

/* Choices follow the order of their enums. */
static const struct choice_option variants[VARIANTS] = {
	[VARIANT_SPEED] = { "speed", { "high", "full" } },
	[VARIANT_CHIP] = { "chip", CHIP_NAMES },
	[VARIANT_WAIT] = { "wait", { "works", "rejected", "ignored", "stale" } },
	[VARIANT_GOOD_COPY] = { "good-copy", { "both", "first", "second" } },
	[VARIANT_SAMPLE] = { "sample", { "single", "doubled" } },
	[VARIANT_ECHO] = { "echo", { "fa", "none" } },
	[VARIANT_HOLD] = { "hold", { "good", "poor", "none" } },
	[VARIANT_FAST] = { "fast", { "good", "garbage" } },
	[VARIANT_ESCAPE] = { "escape", { "mode", "port-reset" } },
	[VARIANT_STRAY] = { "stray", { "none", "read", "write" } },
	[VARIANT_PURGE] = { "purge", { "normal", "swapped" } },
	[VARIANT_SUPPLY] = { "supply", { "separate", "usb" } },
};

static int parse_wires(void *context, const char *field, struct sim_error *error)
{
	const char *value = value_of(field, "cable");
	struct board_options *options = context;

	if (value)
		return wiring_parse(&options->wiring, value, error);
	if (is_bus_option(field))
		return bus_option_parse(&options->bus, field, error);
	return fail(error,
		    "unknown board option '%.40s'; choose speed=, chip=, wait=, good-copy=, sample=, echo=, hold=, fast=, escape=, stray=, purge=, supply=, termpower=, noise= or cable=",
		    field);
}

int board_options_parse(struct board_options *options, const char *text,
			struct sim_error *error)
{
	static const struct option_set set = { variants, VARIANTS, parse_wires };

	*options = (struct board_options){ 0 };
	return parse_option_set(&set, text, options->chosen, options, error);
}
