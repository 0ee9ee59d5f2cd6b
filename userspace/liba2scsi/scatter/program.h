/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the little programs with which Apple's managers scatter and gather data. */
#ifndef LIBA2SCSI_SCATTER_PROGRAM_H
#define LIBA2SCSI_SCATTER_PROGRAM_H

#include "liba2scsi/internal.h"

#pragma GCC visibility push(hidden)

struct a2_run {
	const struct a2_memory *memory;
	uint32_t start;
	/* Carries out the instruction at @address, which it moves on. 1 means the end. */
	int (*step)(struct a2_run *run, uint32_t *address);

	bool sending;
	bool dry_run;	/* so nothing in memory is to stay changed */
	u8 *data;
	uint32_t length;
	uint32_t position;
	const char *fault;

	struct a2_change {
		u8 *place;
		u8 old[sizeof(u32)];
	} *changes;
	size_t change_count;
};

/* These give NULL or -1, with the run's fault set. */
u8 *a2_run_bytes(struct a2_run *run, uint32_t address, uint32_t length);
int a2_run_fail(struct a2_run *run, const char *fault);
/* To be called before each longword of memory is changed. */
int a2_run_save_old(struct a2_run *run, u8 *place);
/* Returns 1 when the data has run out. */
int a2_run_move(struct a2_run *run, uint32_t address, uint32_t length, bool comparing);

/*
 * Check the whole program and gather what it sends, leaving memory as it was.
 * Afterwards @data and @length are those of the transfer.
 */
int a2_run_check(struct a2_run *run, uint32_t most);
/* Run it for good, over the bytes that were moved. Frees the data. */
int a2_run_finish(struct a2_run *run, uint32_t moved);

int a2_chain_step(struct a2_run *run, uint32_t *address);
int a2_tib_step(struct a2_run *run, uint32_t *address);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_SCATTER_PROGRAM_H */
