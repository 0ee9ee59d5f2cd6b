// SPDX-License-Identifier: GPL-2.0
/* Finds the sectors in an image file, by its content and never by its name. */

#include "disk.h"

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

/* The part of a file that is inside any archive or MacBinary wrapper. */
struct payload {
	u64 offset;
	u64 size;
	u8 head[A2SCSI_SECTOR_SIZE];
};

static void set_extent(struct a2_disk *disk, const struct payload *payload, u64 offset, u64 length)
{
	u64 present = offset < payload->size ? min_u64(length, payload->size - offset) : 0;

	disk->container.offset = payload->offset + offset;
	disk->container.cut_short |= present < length;
	disk->medium.sectors = present / A2SCSI_SECTOR_SIZE;
}

/* Treats the payload as a raw image, until a header shows otherwise. */
static void load_payload(struct a2_disk *disk, struct payload *payload, u64 offset, u64 length)
{
	*payload = (struct payload){ .size = disk->status.st_size };
	set_extent(disk, payload, offset, length);
	payload->size = offset < payload->size ? min_u64(length, payload->size - offset) : 0;
	payload->offset = offset;
	/* If the first sector cannot be read, the others may still be usable. */
	if (a2_read_fully(disk->fd, payload->head, min_u64(payload->size, sizeof(payload->head)), offset))
		memset(payload->head, 0, sizeof(payload->head));
}

static int use_2mg(struct a2_disk *disk, const struct payload *payload, struct a2_error *error)
{
	const u8 *head = payload->head;
	u32 format = get_unaligned_le32(head + TWOIMG_FORMAT);
	u32 offset = get_unaligned_le32(head + TWOIMG_DATA_OFFSET);
	u64 length = get_unaligned_le32(head + TWOIMG_DATA_LENGTH);

	if (format == TWOIMG_NIBBLES)
		return fail(error, EMEDIUMTYPE,
			    "%.300s: this is a 2MG image of nibbles; convert it to .po with CiderPress",
			    disk->path);
	if (format > TWOIMG_PRODOS_ORDER || offset < TWOIMG_SHORTEST_HEADER ||
	    offset >= payload->size)
		return fail(error, EMEDIUMTYPE,
			    "%.300s: the 2MG header is damaged; try a copy without its first 64 bytes",
			    disk->path);

	/* Some writers leave the length 0. */
	if (!length)
		length = (u64)get_unaligned_le32(head + TWOIMG_BLOCKS) * A2SCSI_SECTOR_SIZE;
	disk->container.kind = A2_CONTAINER_2MG;
	disk->container.dos_order = format == TWOIMG_DOS_ORDER;
	disk->container.locked = get_unaligned_le32(head + TWOIMG_FLAGS) & TWOIMG_LOCKED;
	set_extent(disk, payload, offset, length);
	return 0;
}

/*
 * Programs disagree about the tag length. An implausible one is accepted if the file is long
 * enough for the data.
 */
static bool is_diskcopy(const struct payload *payload)
{
	const u8 *head = payload->head;
	u32 length = get_unaligned_be32(head + DISKCOPY_DATA_LENGTH);
	u32 tags = get_unaligned_be32(head + DISKCOPY_TAG_LENGTH);

	if (head[0] > DISKCOPY_LONGEST_NAME || get_unaligned_be16(head + DISKCOPY_MAGIC) != 0x0100 ||
	    !length || length % A2SCSI_SECTOR_SIZE)
		return false;
	return tags <= length / A2SCSI_SECTOR_SIZE * DISKCOPY_TAG_SIZE ||
	       DISKCOPY_DATA + (u64)length <= payload->size;
}

/*
 * Nothing records the sector order reliably, so choose the order in which a volume is
 * recognised.
 */
static void choose_order(struct a2_disk *disk)
{
	struct a2_container *container = &disk->container;

	if (disk->medium.sectors <= LARGEST_FLOPPY && !disk->has_volume(&disk->medium)) {
		container->dos_order = !container->dos_order;
		if (!disk->has_volume(&disk->medium))
			container->dos_order = !container->dos_order;
	}
	if (container->dos_order)
		disk->medium.sectors -= disk->medium.sectors % TRACK_SECTORS;
}

/*
 * Boot code can resemble any signature, so a partition map or a volume at the start takes
 * precedence.
 */
static bool is_plain(struct a2_disk *disk, const struct payload *payload)
{
	return !memcmp(payload->head, "ER", 2) ||
	       (!(payload->size % A2SCSI_SECTOR_SIZE) && disk->has_volume(&disk->medium));
}

static int fail_wrapped(const struct a2_disk *disk, struct a2_error *error)
{
	return fail(error, EROFS, "%.300s: this is %s, which is only ever read; unpack it to change it",
		    disk->path, disk->container.wrapper);
}

static int unwrap(struct a2_disk *disk, struct payload *payload, unsigned int flags,
		  struct a2_error *error)
{
	struct a2_macbinary file;

	load_payload(disk, payload, 0, disk->status.st_size);
	if (a2_packing_of(payload->head) && !is_plain(disk, payload)) {
		disk->container.wrapper = a2_packing_of(payload->head);
		if (disk->writable)
			return fail_wrapped(disk, error);
		if (a2_unpack(disk, payload->head, !(flags & A2_DISK_IGNORE_MAP), error))
			return -1;
		load_payload(disk, payload, 0, disk->status.st_size);
	}
	if (is_plain(disk, payload) || !a2_parse_macbinary(&file, payload->head, payload->size))
		return 0;
	if (file.is_compressed)
		return fail(error, EMEDIUMTYPE,
			    "%.300s: this MacBinary file holds a program, or a compressed image of Disk Copy 6; convert that with Aaru or ndif2raw",
			    disk->path);
	disk->container.wrapper = "a MacBinary file";
	if (disk->writable)
		return fail_wrapped(disk, error);
	load_payload(disk, payload, file.offset, file.length);
	return 0;
}

int a2_find_container(struct a2_disk *disk, unsigned int flags, struct a2_error *error)
{
	const struct a2_foreign *foreign;
	struct payload payload;
	const char *wrapper;

	if (unwrap(disk, &payload, flags, error))
		return -1;
	if (!memcmp(payload.head, "2IMG", 4)) {
		if (use_2mg(disk, &payload, error))
			return -1;
		choose_order(disk);
		return 0;
	}
	if (is_plain(disk, &payload))
		return 0;

	wrapper = disk->container.wrapper;
	foreign = a2_foreign_file(payload.head, payload.size);
	if (foreign)
		return fail(error, EMEDIUMTYPE, "%.300s: this is %s%s%s; %s", disk->path,
			    foreign->what, wrapper ? " inside " : "", wrapper ?: "", foreign->advice);
	if (is_diskcopy(&payload)) {
		disk->container.kind = A2_CONTAINER_DISKCOPY;
		set_extent(disk, &payload, DISKCOPY_DATA,
			   get_unaligned_be32(payload.head + DISKCOPY_DATA_LENGTH));
	} else {
		choose_order(disk);
	}
	return 0;
}

const char *a2_name_image_file(const u8 *head, u64 room)
{
	const struct a2_foreign *foreign = a2_foreign_file(head, room);
	struct payload payload = { .size = room };
	struct a2_macbinary file;

	memcpy(payload.head, head, sizeof(payload.head));
	if (foreign)
		return foreign->what;
	if (!memcmp(head, "2IMG", 4))
		return "a 2MG image";
	if (is_diskcopy(&payload))
		return "a DiskCopy image";
	return a2_parse_macbinary(&file, head, room) ? "a MacBinary file" : NULL;
}

u64 a2_checksum_place(const struct a2_disk *disk)
{
	return disk->container.offset - DISKCOPY_DATA + DISKCOPY_CHECKSUM;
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
		err = a2_read_fully(disk->fd, stored, sizeof(stored), a2_checksum_place(disk));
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
	       a2_write_fully(disk->fd, checksum, sizeof(checksum), a2_checksum_place(disk));
}
