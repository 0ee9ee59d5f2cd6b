/* SPDX-License-Identifier: GPL-2.0 */
/* Mishaps that the user orders for a drive's coming READs and WRITEs. */
#ifndef SIM_FAULT_H
#define SIM_FAULT_H

#include "bus/bus.h"
#include "drive/drive.h"

#define MAX_FAULTS 16

enum fault_kind {
	FAULT_STALL,
	FAULT_HANG,
	FAULT_VANISH,
	FAULT_BUSFREE,
	FAULT_EARLY_STATUS,
	FAULT_OVERRUN,
	FAULT_PARITY,
	FAULT_RECOVERED,
	FAULT_BUSY,
	FAULT_WRONG_BLOCK,
	FAULT_KINDS
};

struct fault {
	enum fault_kind kind;
	uint64_t at;		/* a byte of the data phase */
	uint64_t count;		/* commands still to hit */
	struct pause pause;
	bool holds_req;
	uint64_t extra_bytes;

	/* For the command in progress. */
	bool armed;
	uint64_t due;
};

struct fault_list {
	unsigned int length;
	struct fault faults[MAX_FAULTS];
};

/* @words is "KIND [NAME=VALUE...]", and ends with NULL. */
int fault_add(struct fault_list *list, char *const *words,
	      struct sim_error *error);

/* Readies the faults that fall within the data phase of @task. */
void fault_arm(struct fault_list *list, const struct task *task);

/* Uses up one armed fault at @offset. Returns false if there is none. */
bool fault_take(struct fault_list *list, uint64_t offset, struct fault *fault);

#endif
