/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the soak's faults. */
#ifndef TESTS_SOAK_FAULTS_H
#define TESTS_SOAK_FAULTS_H

#include "soak.h"

enum fault_kind {
	/* The drive causes these at a chosen byte of the data, and the simulator counts them. */
	STALL,
	HANG,
	EARLY_STATUS,
	OVERRUN,
	PARITY,
	LOST_BSY,
	RECOVERED,
	BUSY,
	/* These come from outside, at any moment. */
	FIRST_EVENT,
	NOISE = FIRST_EVENT,
	FLIPS,
	BUS_RESET,
	ATTENTION,
	POWER_CUT,
	UNPLUGGING,
	FAULT_KINDS
};

extern const char *const fault_names[FAULT_KINDS];

/* The faults that are planned for one request. */
struct plan {
	enum fault_kind kinds[SOAK_MAX_FAULTS];
	unsigned int count;
	bool lasting;		/* there is one fault, and it hits every retry too */
	char text[400];		/* the commands, for a report */
};

bool fault_applies(enum fault_kind kind, const struct soak_drive *drive);
/* With @wanted as the only fault, unless it is FAULT_KINDS. */
void plan_choose(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
		 enum fault_kind wanted);
bool plan_has(const struct plan *plan, enum fault_kind kind);
bool plan_has_events(const struct plan *plan);
/* Events are spread over the steps that @request took when nothing disturbed it. */
void plan_arm(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
	      struct soak_request *request);
/* Flips enough bits throughout @request that a status or sense byte is often hit. */
void plan_arm_noise(struct plan *plan, uint64_t *seed, struct soak_request *request);
/* The swap comes during @request, or else straight after it. */
void plan_arm_swap(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
		   struct soak_request *request, unsigned int cartridge);

#endif
