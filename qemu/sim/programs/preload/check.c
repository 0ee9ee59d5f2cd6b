// SPDX-License-Identifier: GPL-2.0
/* a2sim-check: find mistakes in the simulator's environment before a boot. */
#include <stdio.h>

#include "environment.h"

int main(int argc, char **argv)
{
	struct environment environment;
	struct sim_error error;

	if (argc > 1) {
		fprintf(stderr,
			"a2sim-check: unexpected '%s'; set A2SIM_PORT0 instead\n",
			argv[1]);
		return EXIT_USAGE;
	}
	if (environment_load(&environment, &error)) {
		fprintf(stderr, "a2sim-check: %s\n", error.text);
		return EXIT_USAGE;
	}
	environment_release(&environment);
	return 0;
}
