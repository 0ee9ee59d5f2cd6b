/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that change a volume share. */
#ifndef A2_VOLUMES_PRODOS_WRITE_WRITE_H
#define A2_VOLUMES_PRODOS_WRITE_WRITE_H

#include "volumes/prodos/core/internal.h"

/* write.c */
/* Returns 0 if the fork may be changed, or a negative errno. */
int begin_fork_change(struct prodos_node *node, enum prodos_fork_id id);
/* Makes @fork an empty seedling. The caller must have checked that a block is free. */
void init_fork(struct fork *fork);

/**
 * blocks_that_fit() - Work out how much of a write would fit
 * @fork: the fork to be written
 * @first: the first block of the write, counted from the start of the fork
 * @count: the length of the write, in blocks
 * @room: the number of free blocks, for both data and new index blocks
 *
 * Return: how many of the @count blocks can be written.
 */
u32 blocks_that_fit(const struct fork *fork, u32 first, u32 count, u32 room);

/* Frees all the fork's blocks, in memory. The caller stores the bitmap. */
void release_fork(struct fork *fork);

#endif /* A2_VOLUMES_PRODOS_WRITE_WRITE_H */
