// SPDX-License-Identifier: GPL-2.0
/* The board's hooks for the control commands that depend on the adapter. */
#include <inttypes.h>
#include <stdlib.h>

#include "board.h"

static struct sim_usb *to_board(struct sim_port *port)
{
	return container_of(port, struct sim_usb, port);
}

static int set_plugged(struct sim_port *port, bool plugged,
		       struct sim_error *error __gnu(unused))
{
	board_plug(to_board(port), plugged);
	return 0;
}

static int set_cable_fault(struct sim_port *port, const char *fault,
			   struct sim_error *error)
{
	return wiring_parse(&to_board(port)->options.wiring, fault, error);
}

static void refresh(struct sim_port *port)
{
	board_refresh(to_board(port));
}

static void print_stats(struct sim_port *port, FILE *out)
{
	const struct usb_stats *stats = &to_board(port)->stats;

	fprintf(out, "usb-bytes-out %" PRIu64 "\n", stats->bytes_out);
	fprintf(out, "usb-bytes-in %" PRIu64 "\n", stats->bytes_in);
	fprintf(out, "usb-out-transfers %" PRIu64 "\n", stats->out_transfers);
	fprintf(out, "usb-control-requests %" PRIu64 "\n", stats->control_requests);
}

static void clear_stats(struct sim_port *port)
{
	to_board(port)->stats = (struct usb_stats){ 0 };
}

static void free_board(struct sim_port *port)
{
	free(to_board(port));
}

const struct port_ops board_port_ops = {
	.set_plugged = set_plugged,
	.set_cable_fault = set_cable_fault,
	.refresh = refresh,
	.print_stats = print_stats,
	.clear_stats = clear_stats,
	.free = free_board,
};

char *sim_usb_control(struct sim_usb *usb, const char *line)
{
	sim_usb_catch_up(usb);
	return sim_control(&usb->port, line);
}
