/* SPDX-License-Identifier: GPL-2.0 */
/* The control socket. */
#ifndef SIM_SERVER_H
#define SIM_SERVER_H

#include <pthread.h>

#include "environment.h"

/* Serves from threads of its own, which hold @lock while they use a port. */
int server_start(struct environment *environment, pthread_mutex_t *lock,
		 struct sim_error *error);

#endif
