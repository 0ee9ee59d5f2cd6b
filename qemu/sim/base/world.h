/* SPDX-License-Identifier: GPL-2.0 */
/* What every part of one simulation shares: time, records and the verdict. */
#ifndef SIM_WORLD_H
#define SIM_WORLD_H

#include "host.h"
#include "log.h"
#include "util.h"

struct stats {
	uint64_t operations;
	uint64_t selections;
	uint64_t commands;
	uint64_t resets;
	uint64_t blocks_read;
	uint64_t blocks_written;
	uint64_t faults;
	uint64_t blind_misses;
	uint64_t breaches;
	uint64_t device_resets;
	uint64_t medium_writes;
	uint64_t bytes_printed;
	uint64_t stops;
};

/* Broken wires garble what the host says or sees, so it is not to blame. */
enum excuse {
	EXCUSE_CABLE = BIT(0),
	EXCUSE_STUCK_LINE = BIT(1),
	EXCUSE_NO_TERMPOWER = BIT(2),
	EXCUSE_TWO_TARGETS = BIT(3),
};

struct world {
	struct sim_host host;
	uint64_t ticks;		/* port operations; never cleared */
	unsigned int excuses;
	struct stats stats;
	struct log log;
};

static inline uint64_t world_now(const struct world *world)
{
	return world->host.clock(world->host.context);
}

void world_excuse(struct world *world, enum excuse excuse, bool applies);
__printf(2, 3) void world_breach(struct world *world, const char *format, ...);

#endif
