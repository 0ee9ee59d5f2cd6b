/* SPDX-License-Identifier: GPL-2.0 */
/* Searches a whole disk for volumes, with no help from a partition map. */
#ifndef A2_DISK_SEARCH_H
#define A2_DISK_SEARCH_H

#include "liba2scsi/unexported.h"

#pragma GCC visibility push(hidden)

#define A2_MAX_FINDS	4096

struct a2_disk;
struct a2_filesystem;
struct a2_search;

/**
 * enum a2_find_kind - What a volume header that was found turns out to be
 * @A2_FIND_VOLUME: a volume of the disk itself
 * @A2_FIND_FILE: a disk image stored in blocks that another volume uses
 * @A2_FIND_LEFTOVER: remains in another volume's free space
 */
enum a2_find_kind {
	A2_FIND_VOLUME,
	A2_FIND_FILE,
	A2_FIND_LEFTOVER,
};

/**
 * struct a2_bitmap - A volume's allocation bitmap. Sectors count from the volume's start.
 * @sector: where the bitmap begins; the top bit of its first byte is for block 0
 * @first_block: the sector in which block 0 begins
 * @block_sectors: the size of a block, in sectors
 * @blocks: how many blocks the volume has
 * @set_means_used: otherwise a set bit means that the block is free
 */
struct a2_bitmap {
	u32 sector;
	u32 first_block;
	u32 block_sectors;
	u32 blocks;
	bool set_means_used;
};

#define A2_BITS_PER_SECTOR	(8 * A2SCSI_SECTOR_SIZE)

/* @bits is the sector of a bitmap that has the bit for @block. */
static inline bool a2_bit_is_set(const u8 *bits, u64 block)
{
	return bits[block % A2_BITS_PER_SECTOR / 8] & 0x80 >> block % 8;
}

/**
 * struct a2_find - A volume that the search has found
 * @partition: its place, format and name
 * @kind: set when the whole disk has been read
 * @claimed_sectors: its size by its header; more than @partition has if it was cut short
 * @fewest_sectors: if not 0, @claimed_sectors is only an estimate, and this is the least it can be
 * @files_end: if not 0, its files reach this far from its start, so no other volume begins earlier
 * @filesystem: the search only compares this with those of other finds
 * @header_sector: where its header is, from its start
 * @has_spare_header: its last sector but one repeats its header
 * @spare_seen: the search has come across that copy
 * @header_lost: it was found by its spare header, or by its other structures
 * @is_confirmed: the structures that its header points to are there, and @bitmap is valid
 * @bitmap: tells an image that is stored in this volume from remains in its free space
 */
struct a2_find {
	struct a2_partition partition;
	enum a2_find_kind kind;
	u64 claimed_sectors;
	u64 fewest_sectors;
	u64 files_end;
	const struct a2_filesystem *filesystem;
	unsigned int header_sector;
	bool has_spare_header;
	bool spare_seen;
	bool header_lost;
	bool is_confirmed;
	struct a2_bitmap bitmap;
};

/**
 * struct a2_recogniser - How the search tells what a volume is
 * @by_header: is @data, read from @sector, the header of a volume, or a sign of one that has lost
 *	its header? Fills in @find if so.
 * @whole_disk: asked if nothing was found, since some formats cannot be searched for and
 *	are known only where they fill the disk. Likewise fills in @find.
 */
struct a2_recogniser {
	bool (*by_header)(struct a2_search *search, u64 sector, const u8 *data,
			  struct a2_find *find);
	bool (*whole_disk)(struct a2_search *search, struct a2_find *find);
};

/**
 * struct a2_search - One search. The caller fills in the members up to @context.
 * @sectors: the size of the disk
 * @block_sectors: how many sectors the drive reads or loses together; 0 means 1
 * @disk: optional; the disk that @read reads. If it is an image, the search then skips the holes
 *	of a sparse file, and counts what a rescue did not recover as unreadable without trying it.
 * @read: returns 0 or a negative errno
 * @reached: optional; called after each read, and ends the search by returning other than 0
 * @context: for @read and @reached
 * @finds: the result, sorted by start; for the caller to free
 * @count: of @finds
 * @unreadable: how many sectors could not be read
 */
struct a2_search {
	u64 sectors;
	unsigned int block_sectors;
	const struct a2_disk *disk;
	int (*read)(void *context, u64 sector, size_t count, void *data);
	int (*reached)(void *context, u64 sector, bool failed);
	void *context;

	struct a2_find *finds;
	size_t count;
	u64 unreadable;
};

/**
 * a2_search_volumes() - Read every sector, and list the volumes
 * @search: the disk, and the result
 * @recogniser: normally a2_table_recogniser
 *
 * Return: 0, -ENOMEM, -E2BIG or what the reached hook returned. After a failure, what had
 * been found by then is still valid.
 */
int a2_search_volumes(struct a2_search *search, const struct a2_recogniser *recogniser);

/* For recognisers. Reads one sector, and returns false if it cannot. */
bool a2_search_read(struct a2_search *search, u64 sector, u8 *data);
/* The same, but false too for all zeros, which an image has where the drive had a bad block. */
bool a2_search_read_nonzero(struct a2_search *search, u64 sector, u8 *data);

/* The part of a searched disk from the sector @start on. */
struct a2_window {
	struct a2_search *search;
	u64 start;
};

/* Reads from the &struct a2_window at @context. Returns 0 or a negative errno. */
int a2_read_window(void *context, u64 sector, size_t count, void *data);

#pragma GCC visibility pop

#endif /* A2_DISK_SEARCH_H */
