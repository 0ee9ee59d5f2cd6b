/* SPDX-License-Identifier: GPL-2.0 */
/* The habits of Linux's port drivers, which a test can give the rig's parallel port. */
#ifndef TESTS_RIG_HOST_PORT_H
#define TESTS_RIG_HOST_PORT_H

#include <stdbool.h>

struct host_port {
	/* As parport_pc on a chip with ECP: each EPP call sets the direction and raises INIT. */
	bool has_ecr;

	/*
	 * As uss720: writes only join a queue. A read waits a second for them and for
	 * its own answer; then it cancels what is left, and gives zero.
	 */
	bool posts_writes;
	unsigned int stalling_read;	/* counts down to one that finds the bridge stalled */
	unsigned int dropped_writes;
};

/* Unlike the rig, this lasts until the end of the test. */
extern struct host_port host_port;

#endif
