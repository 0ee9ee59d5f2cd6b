/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Faults that the control command "fault" injects into a drive's next reads and
 * writes.
 */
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
	uint64_t count;		/* how many more commands it affects */
	struct pause pause;
	bool holds_req;
	uint64_t extra_bytes;

	/* Whether it applies to the command in progress, and at which byte. */
	bool armed;
	uint64_t due;
};

struct fault_list {
	unsigned int length;
	struct fault faults[MAX_FAULTS];
};

/**
 * fault_add() - parse a fault and add it to a drive's list
 * @list: the drive's faults
 * @words: "KIND [NAME=VALUE...]", split into words and ending with NULL
 * @error: receives the reason for a failure
 *
 * Return: 0 or -1.
 */
int fault_add(struct fault_list *list, char *const *words,
	      struct sim_error *error);

/* Arms the faults whose offset lies within the data phase of @task. */
void fault_arm(struct fault_list *list, const struct task *task);

/*
 * Copies out an armed fault that is due at @offset, and counts it as used.
 * Returns false if there is none.
 */
bool fault_take(struct fault_list *list, uint64_t offset, struct fault *fault);

#endif
