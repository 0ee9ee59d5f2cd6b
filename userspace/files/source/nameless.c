// SPDX-License-Identifier: GPL-2.0
/*
 * The blocks of an inner volume are in use but belong to no file of the outer one, so a recovery
 * takes them for files that have lost their names. This takes such files out again.
 */

#include "internal.h"

static bool is_in_inner_volume(const struct a2_layout *fork, const struct a2_inner_volume *inner,
			       unsigned int count)
{
	u64 sector;

	if (!fork->count || fork->runs->kind != A2_RUN_STORED)
		return false;
	sector = fork->runs->place / A2SCSI_SECTOR_SIZE;
	for (; count; count--, inner++) {
		if (sector >= inner->start + inner->shared_sectors && sector < inner->start + inner->sectors)
			return true;
	}
	return false;
}

void drop_nameless_files(struct a2_file *folder, const struct a2_inner_volume *inner,
			 unsigned int count)
{
	struct a2_file *file = folder->children, *next;

	folder->children = NULL;
	for (; file; file = next) {
		bool is_dropped;

		next = file->next;
		if (file->is_folder) {
			drop_nameless_files(file, inner, count);
			is_dropped = file->is_invented && !file->children;
		} else {
			is_dropped = file->origin == A2_ORPHANED && !file->stored_name_length &&
				     is_in_inner_volume(&file->forks[A2_DATA_FORK], inner, count);
		}
		if (!is_dropped)
			a2_append_entry(folder, file);
	}
}
