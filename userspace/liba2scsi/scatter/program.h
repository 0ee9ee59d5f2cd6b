/* SPDX-License-Identifier: GPL-2.0 */
/* Interprets the programs with which Apple's managers scatter and gather data. */
#ifndef LIBA2SCSI_SCATTER_PROGRAM_H
#define LIBA2SCSI_SCATTER_PROGRAM_H

#include "liba2scsi/unexported.h"

#pragma GCC visibility push(hidden)

struct a2_change {
	u8 *place;
	u8 old[sizeof(u32)];
};

/**
 * struct a2_run - The state of a program. The caller sets the members up to @sending.
 * @memory: holds the program and its buffers
 * @start: the address of the first instruction
 * @step: executes the instruction at @address, and advances that. Returns 0, 1 at the end of the
 *	program, or -1.
 * @sending: data goes from memory to the device
 * @dry_run: the program is being checked, and its changes to memory will be undone
 * @data: the contiguous buffer that the driver transfers
 * @length: of @data
 * @position: how much of @data the program has dealt with
 * @fault: what is wrong with the program, after a failure
 * @changes: the old value of each longword that the dry run has changed
 * @change_count: of @changes
 */
struct a2_run {
	const struct a2_memory *memory;
	uint32_t start;
	int (*step)(struct a2_run *run, uint32_t *address);

	bool sending;
	bool dry_run;
	u8 *data;
	uint32_t length;
	uint32_t position;
	const char *fault;

	struct a2_change *changes;
	size_t change_count;
};

/* On failure these return NULL or -1, and set the run's fault. */
u8 *a2_run_bytes(struct a2_run *run, uint32_t address, uint32_t length);
int a2_run_fail(struct a2_run *run, const char *fault);
/* Call this before changing a longword of memory, so that a dry run can be undone. */
int a2_run_save_old(struct a2_run *run, u8 *place);
/* Copies or compares the next @length bytes of the data. Returns 1 if the data has run out. */
int a2_run_move(struct a2_run *run, uint32_t address, uint32_t length, bool comparing);

/*
 * Checks the whole program in a dry run, and gathers the data that it sends. Memory is left as
 * it was. After a success, the run's data and length are ready for the transfer.
 */
int a2_run_check(struct a2_run *run, uint32_t most);
/*
 * After the transfer, runs the program over the @moved bytes that were transferred. Frees the
 * data.
 */
int a2_run_finish(struct a2_run *run, uint32_t moved);

int a2_chain_step(struct a2_run *run, uint32_t *address);
int a2_tib_step(struct a2_run *run, uint32_t *address);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_SCATTER_PROGRAM_H */
