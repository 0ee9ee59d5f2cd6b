// SPDX-License-Identifier: GPL-2.0
#include "base/parse.h"
#include "bus_options.h"

bool is_bus_option(const char *field)
{
	return value_of(field, "termpower") || value_of(field, "noise");
}

int bus_noise_parse(struct bus_options *options, const char *text,
		    struct sim_error *error)
{
	uint64_t noise;

	if (parse_decimal("noise", text, 0, UINT32_MAX, &noise, error))
		return -1;
	options->noise = noise;
	return 0;
}

int bus_option_parse(struct bus_options *options, const char *field,
		     struct sim_error *error)
{
	static const char *const states[] = { "on", "off", "off-asserted", NULL };
	const char *state = value_of(field, "termpower");
	int choice;

	if (!state)
		return bus_noise_parse(options, value_of(field, "noise"), error);
	choice = parse_choice("termpower", state, states, error);
	if (choice < 0)
		return -1;
	options->termpower = choice;
	return 0;
}
