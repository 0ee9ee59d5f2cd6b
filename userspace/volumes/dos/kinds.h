/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of DOS 3.3 volume, and the disks that hold several of them. */
#ifndef A2_VOLUMES_DOS_KINDS_H
#define A2_VOLUMES_DOS_KINDS_H

#include "dos.h"
#include "geometry.h"

#pragma GCC visibility push(hidden)

/* dos.c. These two are found only within an OzDOS disk, and so are not in the table. */
extern const struct a2_filesystem a2_ozdos_first_volume;
extern const struct a2_filesystem a2_ozdos_second_volume;

const struct dos_storage *a2_dos_storage_of(const struct a2_filesystem *kind);

/* remains.c */
bool a2_dos_search_remains(struct a2_search *search, u64 block, const u8 *data,
			   struct a2_find *find);

/* series.c */

/* Fills in the volumes that follow @first, at most @room of them, and returns how many. */
unsigned int a2_dos_find_series(const struct a2_blocks *blocks, const struct a2_inner_volume *first,
				struct a2_inner_volume *inner, unsigned int room);
/* The same for a volume at the block @start and those that follow it. */
unsigned int a2_dos_find_series_at(const struct a2_blocks *blocks, u64 start,
				   struct a2_inner_volume *inner);

/* structure.c */
bool a2_dos_is_structure(const u8 *sector);

/* inner.c */

/**
 * a2_dos_probe() - Look for a volume at a given place
 * @inner: the caller sets the start and the size. The volume is filled in, whatever the result.
 * @blocks: what may hold it
 * @kind: which kind to look for
 *
 * Return: true if there is a VTOC, or else a catalog track.
 */
bool a2_dos_probe(struct a2_inner_volume *inner, const struct a2_blocks *blocks,
		  const struct a2_filesystem *kind);

/* For the operations find_fallback, find_inner and count_inner of &struct a2_filesystem. */
bool a2_dos_find_pair(const struct a2_blocks *blocks, struct a2_volume *volume);
unsigned int a2_dos_find_inner(const struct a2_listing *outer, struct a2_inner_volume *inner);
unsigned int a2_dos_count_inner(const struct a2_blocks *blocks, const struct a2_volume *outer,
				const char **scheme);

/* master.c. The same for DOS MASTER, whose outer volume must be a ProDOS one. */
unsigned int a2_dos_master_find(const struct a2_listing *outer, struct a2_inner_volume *inner);
unsigned int a2_dos_master_count(const struct a2_blocks *blocks, const struct a2_volume *outer);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_DOS_KINDS_H */
