// SPDX-License-Identifier: GPL-2.0
/* Reads the start of a disk into memory, and writes back what was changed. */

#include <stdlib.h>

#include "editor.h"

static int read_sector(struct a2_editor *editor, u64 sector, u8 *data)
{
	const struct a2scsi_medium *medium = &editor->disk.medium;

	return medium->read(medium->context, sector, data);
}

static bool grow(struct a2_head *head, unsigned int count)
{
	void *sectors = reallocarray(head->sectors, count, A2SCSI_SECTOR_SIZE);

	if (sectors)
		head->sectors = sectors;
	return sectors;
}

int a2_load_head(struct a2_editor *editor, unsigned int count)
{
	struct a2_head *old = &editor->old, *new = &editor->new;

	if (count > old->count && (!grow(old, count) || !grow(new, count)))
		return fail_errno(editor->error, editor->path);

	for (; old->count < count; new->count = ++old->count) {
		int err = read_sector(editor, old->count, old->sectors[old->count]);

		if (err && a2_disk_is_missing(&editor->disk, old->count, 1))
			return refuse(editor, -err,
				      "the rescue's map beside it lists block %u as missing; edit a copy of the image without that map",
				      old->count);
		if (err)
			return refuse(editor, -err,
				      "block %u cannot be read, so the map cannot be saved: %s; image the disk and edit the copy",
				      old->count, strerror(-err));
		memcpy(new->sectors[old->count], old->sectors[old->count], A2SCSI_SECTOR_SIZE);
	}
	return 0;
}

static int read_planned(void *context, u64 sector, u8 *data)
{
	struct a2_editor *editor = context;

	if (sector >= editor->new.count)
		return read_sector(editor, sector, data);
	memcpy(data, editor->new.sectors[sector], A2SCSI_SECTOR_SIZE);
	return 0;
}

struct a2scsi_medium a2_planned_medium(struct a2_editor *editor)
{
	return (struct a2scsi_medium){ editor->disk.medium.sectors, read_planned, editor };
}

static bool disk_holds(struct a2_editor *editor, const struct a2_head *head, unsigned int sector)
{
	u8 data[A2SCSI_SECTOR_SIZE];

	return !read_sector(editor, sector, data) &&
	       !memcmp(data, head->sectors[sector], sizeof(data));
}

/* Our lock is only advisory, so another program may have written to the disk. */
int a2_check_head_unchanged(struct a2_editor *editor)
{
	unsigned int sector;

	for (sector = 0; sector < editor->old.count; sector++) {
		if (!disk_holds(editor, &editor->old, sector))
			return refuse(editor, ESTALE,
				      "block %u changed meanwhile, so nothing was written; try again",
				      sector);
	}
	return 0;
}

static int write_if_changed(struct a2_editor *editor, unsigned int sector)
{
	const u8 *data = editor->new.sectors[sector];
	int err;

	if (!memcmp(data, editor->old.sectors[sector], A2SCSI_SECTOR_SIZE))
		return 0;
	err = a2_disk_write(&editor->disk, sector, 1, data) ?: a2_disk_sync(&editor->disk);
	if (!err && disk_holds(editor, &editor->new, sector))
		return 0;
	return refuse(editor, -err ?: EIO,
		      "block %u %s%s; to undo the edit, use a2ctl partition's restore with %.150s",
		      sector, err ? "cannot be written: " : "does not read back as written",
		      err ? strerror(-err) : "", editor->plan.backup);
}

/*
 * Readers take the number of entries from the first one. Writing backwards therefore puts each
 * new entry in place before it is counted. Dropped entries are cleared last.
 */
int a2_write_head(struct a2_editor *editor)
{
	unsigned int sector, end = editor->new.count;

	if (editor->after.scheme == A2SCSI_SCHEME_APM)
		end = min_t(unsigned int, end, editor->after.count * editor->after.stride + 1);

	for (sector = end; sector--;) {
		if (write_if_changed(editor, sector))
			return -1;
	}
	for (sector = end; sector < editor->new.count; sector++) {
		if (write_if_changed(editor, sector))
			return -1;
	}
	return 0;
}
