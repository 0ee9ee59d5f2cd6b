// SPDX-License-Identifier: GPL-2.0
/* Finds the sectors in an image file, by its content and never by its name. */

#include "private.h"

#define TWOIMG_FORMAT		0x0c
#define TWOIMG_FLAGS		0x10
#define TWOIMG_BLOCKS		0x14
#define TWOIMG_DATA_OFFSET	0x18
#define TWOIMG_DATA_LENGTH	0x1c
#define TWOIMG_SHORTEST_HEADER	52
#define TWOIMG_DOS_ORDER	0
#define TWOIMG_PRODOS_ORDER	1
#define TWOIMG_NIBBLES		2
#define TWOIMG_LOCKED		BIT(31)

#define DISKCOPY_LONGEST_NAME	63
#define DISKCOPY_DATA_LENGTH	0x40
#define DISKCOPY_TAG_LENGTH	0x44
#define DISKCOPY_CHECKSUM	0x48
#define DISKCOPY_MAGIC		0x52
#define DISKCOPY_DATA		0x54
#define DISKCOPY_TAG_SIZE	12

#define TRACK_SECTORS		8
#define LARGEST_FLOPPY		1600
#define CHECKSUM_SECTORS	64

static void set_extent(struct a2_disk *disk, u64 offset, u64 length)
{
	u64 size = disk->status.st_size;
	u64 present = offset < size ? min_u64(length, size - offset) : 0;

	disk->container.offset = offset;
	disk->container.cut_short = present < length;
	disk->medium.sectors = present / A2SCSI_SECTOR_SIZE;
}

static int use_2mg(struct a2_disk *disk, const u8 *head, struct a2_error *error)
{
	u32 format = get_unaligned_le32(head + TWOIMG_FORMAT);
	u32 offset = get_unaligned_le32(head + TWOIMG_DATA_OFFSET);
	u64 length = get_unaligned_le32(head + TWOIMG_DATA_LENGTH);

	if (format == TWOIMG_NIBBLES)
		return fail(error, EMEDIUMTYPE,
			    "%.300s: this is a 2MG image of nibbles; convert it to .po with CiderPress",
			    disk->path);
	if (format > TWOIMG_PRODOS_ORDER || offset < TWOIMG_SHORTEST_HEADER ||
	    offset >= disk->status.st_size)
		return fail(error, EMEDIUMTYPE,
			    "%.300s: the 2MG header is damaged; try a copy without its first 64 bytes",
			    disk->path);

	/* Some writers leave the length 0. */
	if (!length)
		length = (u64)get_unaligned_le32(head + TWOIMG_BLOCKS) * A2SCSI_SECTOR_SIZE;
	disk->container.kind = A2_CONTAINER_2MG;
	disk->container.dos_order = format == TWOIMG_DOS_ORDER;
	disk->container.locked = get_unaligned_le32(head + TWOIMG_FLAGS) & TWOIMG_LOCKED;
	set_extent(disk, offset, length);
	return 0;
}

static bool is_diskcopy(const u8 *head)
{
	u32 length = get_unaligned_be32(head + DISKCOPY_DATA_LENGTH);
	u32 tags = get_unaligned_be32(head + DISKCOPY_TAG_LENGTH);

	return head[0] <= DISKCOPY_LONGEST_NAME &&
	       get_unaligned_be16(head + DISKCOPY_MAGIC) == 0x0100 &&
	       length && !(length % A2SCSI_SECTOR_SIZE) &&
	       (!tags || tags == length / A2SCSI_SECTOR_SIZE * DISKCOPY_TAG_SIZE);
}

static bool shows_volume(struct a2_disk *disk)
{
	u8 sector[A2SCSI_SECTOR_SIZE];

	return !a2_disk_read(disk, A2SCSI_VOLUME_SECTOR, 1, sector) &&
	       (a2scsi_is_prodos_header(sector) || a2_is_pascal_header(sector));
}

/* Nothing dependable records the order, so take the one that makes sense. */
static void choose_order(struct a2_disk *disk)
{
	struct a2_container *container = &disk->container;

	if (disk->medium.sectors <= LARGEST_FLOPPY && !shows_volume(disk)) {
		container->dos_order = !container->dos_order;
		if (!shows_volume(disk))
			container->dos_order = !container->dos_order;
	}
	if (container->dos_order)
		disk->medium.sectors -= disk->medium.sectors % TRACK_SECTORS;
}

int a2_find_container(struct a2_disk *disk, struct a2_error *error)
{
	u64 size = disk->status.st_size;
	const struct a2_foreign *foreign;
	u8 head[A2SCSI_SECTOR_SIZE] = {};

	set_extent(disk, 0, size);
	/* A bad first sector need not cost the rest. */
	if (a2_read_fully(disk->fd, head, min_u64(size, sizeof(head)), 0))
		return 0;

	if (!memcmp(head, "2IMG", 4)) {
		if (use_2mg(disk, head, error))
			return -1;
		choose_order(disk);
		return 0;
	}
	/* Boot code can look like anything. */
	if (!memcmp(head, "ER", 2) || (!(size % A2SCSI_SECTOR_SIZE) && shows_volume(disk)))
		return 0;

	foreign = a2_foreign_file(head, size);
	if (foreign)
		return fail(error, EMEDIUMTYPE, "%.300s: this is %s; %s", disk->path, foreign->what,
			    foreign->advice);
	if (is_diskcopy(head)) {
		disk->container.kind = A2_CONTAINER_DISKCOPY;
		set_extent(disk, DISKCOPY_DATA, get_unaligned_be32(head + DISKCOPY_DATA_LENGTH));
	} else {
		choose_order(disk);
	}
	return 0;
}

static int compute_checksum(struct a2_disk *disk, u8 *checksum)
{
	u8 data[CHECKSUM_SECTORS * A2SCSI_SECTOR_SIZE];
	size_t i, count;
	u32 sum = 0;
	u64 sector;

	for (sector = 0; sector < disk->medium.sectors; sector += count) {
		int err;

		count = min_u64(CHECKSUM_SECTORS, disk->medium.sectors - sector);
		err = a2_disk_read(disk, sector, count, data);
		if (err)
			return err;
		for (i = 0; i < count * A2SCSI_SECTOR_SIZE; i += 2) {
			sum += get_unaligned_be16(data + i);
			sum = sum >> 1 | sum << 31;
		}
	}
	put_unaligned_be32(sum, checksum);
	return 0;
}

int a2_verify_checksum(struct a2_disk *disk)
{
	u8 stored[4], right[4];
	int err;

	if (disk->container.kind != A2_CONTAINER_DISKCOPY)
		return 0;
	err = compute_checksum(disk, right);
	if (!err)
		err = a2_read_fully(disk->fd, stored, sizeof(stored), DISKCOPY_CHECKSUM);
	if (!err && memcmp(stored, right, sizeof(right)) != 0)
		err = -EBADMSG;
	return err;
}

int a2_store_checksum(struct a2_disk *disk)
{
	u8 checksum[4];

	if (disk->container.kind != A2_CONTAINER_DISKCOPY)
		return 0;
	return compute_checksum(disk, checksum) ?:
	       a2_write_fully(disk->fd, checksum, sizeof(checksum), DISKCOPY_CHECKSUM);
}
