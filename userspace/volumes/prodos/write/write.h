/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that change a volume share. */
#ifndef A2_VOLUMES_PRODOS_WRITE_WRITE_H
#define A2_VOLUMES_PRODOS_WRITE_WRITE_H

#include "volumes/prodos/core/internal.h"

/* write.c */
int begin_fork_change(struct prodos_node *node, enum prodos_fork_id id);
void init_fork(struct fork *fork);
u32 blocks_that_fit(const struct fork *fork, u32 first, u32 count, u32 room);
void release_fork(struct fork *fork);

#endif /* A2_VOLUMES_PRODOS_WRITE_WRITE_H */
