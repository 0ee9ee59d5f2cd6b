/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the checker share. */
#ifndef A2_VOLUMES_PRODOS_CHECK_CHECK_H
#define A2_VOLUMES_PRODOS_CHECK_CHECK_H

#include "volumes/prodos/core/internal.h"

/* geometry.c */
void resolve_geometry(struct prodos_volume *volume);

/*
 * cleared.c. Call these after the files have claimed their blocks. The first returns true if it
 * restored any directory.
 */
bool restore_cleared_directories(struct prodos_node *parent);
void restore_cleared_entries(struct prodos_node *parent);

#endif /* A2_VOLUMES_PRODOS_CHECK_CHECK_H */
