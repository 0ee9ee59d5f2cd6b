/* SPDX-License-Identifier: GPL-2.0 */
/* What this folder offers to our own programs, besides the functions of liba2scsi.h. */
#ifndef A2_API_API_H
#define A2_API_API_H

#include "liba2scsi/list.h"

#pragma GCC visibility push(hidden)

/**
 * a2_name_volumes() - Do for one drive what A2_LIST_VOLUMES does for all
 * @drive: from a2_list(); a2_may_have_volumes() must be true of it
 *
 * Fills in the volume names or the drive's volume_error, and then refreshes its state.
 */
void a2_name_volumes(struct a2_drive *drive);
/* The same for every drive of these buses that may have volumes. */
void a2_name_all_volumes(struct a2_bus *buses);

/**
 * a2_save_map() - Back up a map that one of Apple's calls is about to change
 * @path: the drive
 * @sectors: how many to save after block 0, if that is more than the entries take
 * @backup: the file to create, or NULL for a new name in the working folder
 * @plan: receives the backup's name and any warnings; free it with a2_free_plan()
 * @error: filled in on failure
 *
 * Return: 0 or -1.
 */
int a2_save_map(const char *path, unsigned int sectors, const char *backup, struct a2_plan **plan,
		struct a2_error *error);

/**
 * a2_drop_unneeded_backup() - Delete the backup if the disk still matches it
 * @plan: from a2_save_map(); its backup becomes NULL if the file is deleted
 */
void a2_drop_unneeded_backup(struct a2_plan *plan);

#pragma GCC visibility pop

#endif /* A2_API_API_H */
