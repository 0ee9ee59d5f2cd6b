/* SPDX-License-Identifier: GPL-2.0 */
/* Judges what the host does to the SCSI lines. */
#ifndef SIM_REFEREE_H
#define SIM_REFEREE_H

#include "bus.h"

struct referee {
	uint64_t reset_began;
};

/* Call just before @host starts to drive @lines in place of its old ones. */
void referee_judge(struct referee *referee, struct bus *bus,
		   const struct bus_device *host, uint32_t lines);

#endif
