/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's side of the wires: selection and the REQ/ACK handshake. */
#ifndef SIM_TARGET_H
#define SIM_TARGET_H

#include "nexus.h"

enum target_state {
	TARGET_OFF,
	TARGET_IDLE,
	TARGET_SELECTED,	/* until SEL goes */
	TARGET_PAUSING,		/* before REQ */
	TARGET_REQUESTING,	/* until ACK comes */
	TARGET_HOLDING,		/* REQ, in spite of ACK */
	TARGET_ACKNOWLEDGED,	/* until ACK goes */
	TARGET_HUNG,
};

struct target {
	struct bus_device device;
	struct bus *bus;
	enum target_state state;
	bool ack_withdrawn;	/* while REQ was held */
	uint64_t deaf_until_ns;
	struct step step;
	struct nexus nexus;
	struct drive drive, second_drive;	/* the second only with lun1= */
};

/* On success the target owns what @spec holds. */
struct target *target_create(struct bus *bus, const struct spec *spec,
			     struct sim_error *error);
void target_destroy(struct target *target);

void target_set_power(struct target *target, bool on);

#endif
