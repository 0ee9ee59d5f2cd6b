/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator's end of the tunnel from the guest's a2sim_port module. */
#ifndef SIM_TUNNEL_H
#define SIM_TUNNEL_H

#include "parport/sim_parport.h"

/* Copies of QEMU's registers, which hold an operation and its operand. */
struct tunnel {
	uint8_t control, data;
	bool read_timed_out;
};

bool tunnel_is_marked(uint8_t control);

/*
 * A read of QEMU's data register performs the operation; one of its status
 * register reports and clears an EPP read's time-out.
 */
uint8_t tunnel_perform(struct tunnel *tunnel, struct sim_port *port);
uint8_t tunnel_take_status(struct tunnel *tunnel);

#endif
