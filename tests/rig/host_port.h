/* SPDX-License-Identifier: GPL-2.0 */
/* Options that make the rig's parallel port behave like one of Linux's port drivers. */
#ifndef TESTS_RIG_HOST_PORT_H
#define TESTS_RIG_HOST_PORT_H

#include <stdbool.h>

struct host_port {
	/* As parport_pc on a chip with ECP: each EPP call sets the direction and raises INIT. */
	bool has_ecr;

	/*
	 * As uss720: writes are only queued. A read waits up to a second for them
	 * and for its own result. If that times out, it drops the remaining writes
	 * and returns zero.
	 */
	bool posts_writes;
	unsigned int stalling_read;	/* if N, the Nth read from now times out */
	unsigned int dropped_writes;
};

/* These settings last until the end of the test, even if the rig is set up again. */
extern struct host_port host_port;

#endif
