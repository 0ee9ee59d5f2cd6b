// SPDX-License-Identifier: GPL-2.0
/* A backup is the disk's first sectors, and then a trailer. See docs/maps.md. */

#include <stdlib.h>

#include "disk/file/backup.h"
#include "editor.h"

#define NOT_A_BACKUP	"%.300s: this backup is damaged, or is no backup of a map"

/* A full map of the largest blocks that block 0 can name. */
#define MAX_SECTORS	((A2SCSI_MAP_MAX_ENTRIES + 1) * (0xffff / A2SCSI_SECTOR_SIZE))

struct trailer {
	char magic[16];
	u8 disk_sectors[8];
	u8 saved_sectors[4];
	u8 checksum[4];		/* of everything before it */
};

static struct trailer trailer_for(const struct a2_head *head, u64 disk_sectors)
{
	u32 crc = a2_crc32(0, head->sectors, head->count * A2SCSI_SECTOR_SIZE);
	struct trailer trailer = { .magic = A2_BACKUP_MAGIC };

	put_unaligned_be32(disk_sectors >> 32, trailer.disk_sectors);
	put_unaligned_be32(disk_sectors, trailer.disk_sectors + 4);
	put_unaligned_be32(head->count, trailer.saved_sectors);
	put_unaligned_be32(a2_crc32(crc, &trailer, offsetof(struct trailer, checksum)),
			   trailer.checksum);
	return trailer;
}

static bool write_old_head(FILE *file, const void *context)
{
	const struct a2_editor *editor = context;
	const struct a2_head *head = &editor->old;
	struct trailer trailer = trailer_for(head, editor->disk.medium.sectors);

	return fwrite(head->sectors, A2SCSI_SECTOR_SIZE, head->count, file) == head->count &&
	       fwrite(&trailer, sizeof(trailer), 1, file) == 1;
}

int a2_save_backup(struct a2_editor *editor, const char *path)
{
	struct a2_backup backup = {
		.disk_path = editor->path,
		.extension = "map",
		.write = write_old_head,
		.context = editor,
	};
	int err = a2_write_backup(&backup, path);

	if (err)
		return refuse(editor, err,
			      "nothing was changed, since the old map cannot be saved as %.150s: %s; name another file with --backup",
			      backup.path, strerror(err));
	if (backup.fallback)
		fprintf(editor->warnings, "the working folder cannot be written, so the backup is in %s; move it somewhere lasting\n",
			backup.fallback);
	editor->plan.backup = strdup(backup.path);
	return editor->plan.backup ? 0 : fail_errno(editor->error, backup.path);
}

static int check_backup(struct a2_editor *editor, const char *path, const struct a2_head *saved,
			const struct trailer *found)
{
	u64 sectors = (u64)get_unaligned_be32(found->disk_sectors) << 32 |
		      get_unaligned_be32(found->disk_sectors + 4);
	struct trailer wanted = trailer_for(saved, sectors);

	if (memcmp(found, &wanted, sizeof(wanted)) != 0 || saved->count > sectors)
		return fail(editor->error, EUCLEAN, NOT_A_BACKUP, path);
	if (sectors != editor->disk.medium.sectors)
		return refuse(editor, EMEDIUMTYPE,
			      "it has %llu blocks, and %.150s is from a disk of another size, %llu blocks",
			      editor->disk.medium.sectors, path, sectors);
	return 0;
}

static int read_backup(struct a2_editor *editor, const char *path, struct a2_head *saved)
{
	FILE *file = fopen(path, "re");
	struct trailer trailer;
	bool whole;

	if (!file)
		return fail_errno(editor->error, path);
	whole = fread(saved->sectors, A2SCSI_SECTOR_SIZE, saved->count, file) == saved->count &&
		fread(&trailer, sizeof(trailer), 1, file) == 1;
	fclose(file);
	if (!whole)
		return fail(editor->error, EIO, "%.300s: this backup cannot be read", path);

	if (check_backup(editor, path, saved, &trailer) || a2_load_head(editor, saved->count))
		return -1;
	memcpy(editor->new.sectors, saved->sectors, saved->count * A2SCSI_SECTOR_SIZE);
	return 0;
}

int a2_load_backup(struct a2_editor *editor, const char *path)
{
	struct a2_head saved;
	struct stat status;
	int result;

	if (stat(path, &status))
		return fail_errno(editor->error, path);
	saved.count = min_u64(status.st_size / A2SCSI_SECTOR_SIZE, MAX_SECTORS + 1);
	if (!S_ISREG(status.st_mode) || !saved.count || saved.count > MAX_SECTORS ||
	    status.st_size % A2SCSI_SECTOR_SIZE != sizeof(struct trailer))
		return fail(editor->error, EUCLEAN, NOT_A_BACKUP, path);

	saved.sectors = calloc(saved.count, A2SCSI_SECTOR_SIZE);
	if (!saved.sectors)
		return fail_errno(editor->error, path);
	result = read_backup(editor, path, &saved);
	free(saved.sectors);
	return result;
}
