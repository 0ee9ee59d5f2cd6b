// SPDX-License-Identifier: GPL-2.0
/* Lists the one directory of an MFS volume. Its folders exist only in the Finder. */

#include "mfs.h"

#define ENTRY_VERSION		0x01
#define ENTRY_FINDER_INFO	0x02
#define ENTRY_NUMBER		0x12
#define ENTRY_DATA_FORK		0x16
#define ENTRY_RESOURCE_FORK	0x20
#define ENTRY_CREATED		0x2a
#define ENTRY_MODIFIED		0x2e
#define ENTRY_NAME		0x32
/* A fork is its first block, then its length, then that of its blocks. */
#define FORK_LENGTH		0x02
#define FORK_ALLOCATED		0x06

#define IS_USED			0x80
#define IS_LOCKED		0x01

#define SECTORS_PER_READ	64U

static bool is_sound_fork(const u8 *fork)
{
	u32 allocated = get_unaligned_be32(fork + FORK_ALLOCATED), block = get_unaligned_be16(fork);

	return get_unaligned_be32(fork + FORK_LENGTH) <= allocated &&
	       !(allocated % A2SCSI_SECTOR_SIZE) && block < A2_MFS_BLOCK_NUMBERS &&
	       (block >= A2_MFS_FIRST_BLOCK) == (allocated > 0);
}

bool a2_mfs_is_directory(const u8 *sector)
{
	return sector[0] & IS_USED && !sector[ENTRY_VERSION] && sector[ENTRY_NAME] &&
	       sector[ENTRY_NAME + 1] && get_unaligned_be32(sector + ENTRY_NUMBER) &&
	       !get_unaligned_be16(sector + ENTRY_NUMBER) &&
	       is_sound_fork(sector + ENTRY_DATA_FORK) && is_sound_fork(sector + ENTRY_RESOURCE_FORK);
}

static void add_fork(const struct a2_mfs_reader *reader, struct a2_file *file, enum a2_fork id,
		     const u8 *fork)
{
	a2_mfs_lay_out_fork(reader, file, id, get_unaligned_be16(fork),
			    get_unaligned_be32(fork + FORK_LENGTH));
}

static void add_file(const struct a2_mfs_reader *reader, const u8 *entry)
{
	struct a2_file *file = a2_add_file(reader->listing, &reader->listing->root,
					   entry + ENTRY_NAME + 1, entry[ENTRY_NAME]);
	u8 info[A2_FINDER_INFO_SIZE] = {};

	if (!file)
		return;
	file->is_locked = entry[0] & IS_LOCKED;
	file->created = a2_macintosh_date(get_unaligned_be32(entry + ENTRY_CREATED));
	file->modified = a2_macintosh_date(get_unaligned_be32(entry + ENTRY_MODIFIED));
	/* MFS has no extended Finder information. */
	memcpy(info, entry + ENTRY_FINDER_INFO, sizeof(info) / 2);
	a2_set_finder_types(file, info);
	add_fork(reader, file, A2_DATA_FORK, entry + ENTRY_DATA_FORK);
	add_fork(reader, file, A2_RESOURCE_FORK, entry + ENTRY_RESOURCE_FORK);
}

static bool is_absurd(const struct a2_mfs *mfs, const u8 *fork)
{
	return get_unaligned_be16(fork) >= A2_MFS_FIRST_BLOCK + mfs->blocks &&
	       get_unaligned_be32(fork + FORK_LENGTH) > (u64)mfs->blocks * mfs->block_size;
}

/* Adds the files in one sector of the directory, and returns how many there were. */
static u32 add_files(const struct a2_mfs_reader *reader, const u8 *sector)
{
	unsigned int offset = 0;
	u32 count = 0;

	while (offset + ENTRY_NAME < A2SCSI_SECTOR_SIZE && sector[offset] & IS_USED) {
		const u8 *entry = sector + offset;

		offset += ENTRY_NAME + 1 + entry[ENTRY_NAME];
		/* The sector has been overwritten if nothing in an entry makes sense. */
		if (offset > A2SCSI_SECTOR_SIZE || (is_absurd(&reader->mfs, entry + ENTRY_DATA_FORK) &&
						    is_absurd(&reader->mfs, entry + ENTRY_RESOURCE_FORK)))
			break;
		add_file(reader, entry);
		count++;
		offset += offset % 2;
	}
	return count;
}

static int read_directory(const struct a2_mfs_reader *reader, const struct a2_layout *directory,
			  struct a2_missing *missing, u32 *files)
{
	u8 data[SECTORS_PER_READ * A2SCSI_SECTOR_SIZE];
	size_t size, i;
	u64 offset;

	for (offset = 0; offset < directory->length; offset += size) {
		int err;

		size = min_u64(sizeof(data), directory->length - offset);
		err = a2_read_fork(&reader->listing->blocks, directory, offset, size, data, missing);
		if (err)
			return err;
		for (i = 0; i < size; i += A2SCSI_SECTOR_SIZE)
			*files += add_files(reader, data + i);
	}
	return 0;
}

static int list_directory(const struct a2_mfs_reader *reader)
{
	u64 place = (u64)reader->mfs.directory * A2SCSI_SECTOR_SIZE;
	u64 length = (u64)reader->mfs.directory_sectors * A2SCSI_SECTOR_SIZE;
	struct a2_listing *listing = reader->listing;
	struct a2_layout directory = {};
	struct a2_missing missing = {};
	u32 files = 0;
	int err;

	a2_note_structure(listing, A2_USE_DIRECTORY, place, length, NULL);
	a2_add_stored(listing, &directory, place, length);
	err = read_directory(reader, &directory, &missing, &files);
	if (files < reader->mfs.files)
		a2_set_fault(listing, &listing->root,
			     "the directory is damaged, and has only %u of the volume's %u files",
			     files, reader->mfs.files);
	else if (files > reader->mfs.files && (err || missing.count))
		a2_set_fault(listing, &listing->root, "part of the directory cannot be read");
	a2_free_missing(&missing);
	return err == -ENOMEM ? err : 0;
}

int a2_mfs_read_files(struct a2_listing *listing)
{
	struct a2_mfs_reader reader = { .listing = listing };
	int err = a2_mfs_read_header(listing, &reader.mfs);

	if (err)
		return err;
	a2_mfs_read_block_map(&reader);
	if (listing->error)
		return listing->error;
	err = list_directory(&reader);
	a2_mfs_note_block_uses(&reader);
	return err;
}
