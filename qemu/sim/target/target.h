/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's side of the bus: selection and the REQ/ACK handshake. */
#ifndef SIM_TARGET_H
#define SIM_TARGET_H

#include "nexus.h"

enum target_state {
	TARGET_OFF,
	TARGET_IDLE,
	TARGET_SELECTED,	/* waiting for SEL to be released */
	TARGET_PAUSING,		/* in a delay before asserting REQ */
	TARGET_REQUESTING,	/* waiting for ACK */
	TARGET_HOLDING,		/* in a delay after ACK, with REQ still asserted */
	TARGET_ACKNOWLEDGED,	/* waiting for ACK to be released */
	TARGET_HUNG,
};

struct target {
	struct bus_device device;
	struct bus *bus;
	enum target_state state;
	bool ack_withdrawn;	/* the host released ACK during TARGET_HOLDING */
	uint64_t ignore_selection_until_ns;
	struct step step;
	struct nexus nexus;
	struct drive drive, second_drive;	/* the second only with lun1= */
};

/**
 * target_create() - create a drive, switch it on and attach it to a bus
 * @bus: the bus
 * @spec: the description. On success the target owns its allocations.
 * @error: receives the reason for a failure
 *
 * Return: the target, or NULL.
 */
struct target *target_create(struct bus *bus, const struct spec *spec,
			     struct sim_error *error);

void target_destroy(struct target *target);

void target_set_power(struct target *target, bool on);

#endif
