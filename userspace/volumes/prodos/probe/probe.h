/* SPDX-License-Identifier: GPL-2.0 */
/* ProDOS, for the table of file systems. */
#ifndef A2_VOLUMES_PRODOS_PROBE_PROBE_H
#define A2_VOLUMES_PRODOS_PROBE_PROBE_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

extern const struct a2_filesystem a2_prodos_volume;

/* Its operations, in confirm.c, files.c and remains.c. */
bool a2_prodos_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find);
int a2_prodos_read_files(struct a2_listing *listing);
bool a2_prodos_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume);
bool a2_prodos_find_traces(const struct a2_blocks *blocks, struct a2_volume *volume);
bool a2_prodos_search_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find);

/* remains.c. Do @blocks hold a volume that has lost its header, in the right sector order? */
bool a2_prodos_is_in_order(const struct a2_blocks *blocks);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PRODOS_PROBE_PROBE_H */
