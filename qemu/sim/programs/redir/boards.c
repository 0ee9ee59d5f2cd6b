// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "boards.h"

static void stop_run(void *context, const char *message)
{
	(void)context;
	fprintf(stderr, BREACH_FORMAT, message);
	exit(EXIT_BREACH);
}

static const struct sim_host host = { .clock = monotonic_ns, .breach = stop_run };

static struct sim_port *make_board(void *context, unsigned int number,
				   const char *options, struct sim_error *error)
{
	struct sim_usb **boards = context;

	boards[number] = sim_usb_create(options, &host, error);
	return boards[number] ? sim_usb_port(boards[number]) : NULL;
}

int boards_load(struct sim_usb *boards[MAX_BOARDS], struct sim_error *error)
{
	return load_descriptions(make_board, boards, error);
}

void boards_release(struct sim_usb *boards[MAX_BOARDS])
{
	for (int i = 0; i < MAX_BOARDS; i++) {
		sim_usb_destroy(boards[i]);
		boards[i] = NULL;
	}
}
