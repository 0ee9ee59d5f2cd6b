/* SPDX-License-Identifier: GPL-2.0 */
/* Block devices and image files, seen as a run of 512-byte sectors. */
#ifndef A2_DISK_DISK_H
#define A2_DISK_DISK_H

#include <sys/stat.h>

#include "disk/file/io.h"
#include "disk/file/mapfile.h"

#pragma GCC visibility push(hidden)

enum a2_container_kind {
	A2_CONTAINER_NONE,
	A2_CONTAINER_2MG,
	A2_CONTAINER_DISKCOPY,
};

/* Where and how a file holds its sectors. All zeros means plain blocks. */
struct a2_container {
	enum a2_container_kind kind;
	u64 offset;		/* of the first sector, in bytes */
	bool dos_order;
	bool locked;
	bool cut_short;		/* the header promises more than the file has */
	const char *wrapper;	/* such as "a zip archive", which makes it read-only; or NULL */
};

/* Does a known volume begin at the start of @medium? Decides an image's sector order. */
typedef bool a2_volume_test(const struct a2scsi_medium *medium);

struct a2_disk {
	int fd;
	const char *path;	/* the caller's, or @node */
	char node[A2SCSI_NAME_SIZE];
	unsigned int block_size;
	bool writable;
	bool checksum_stale;
	struct stat status;
	struct a2_container container;
	struct a2scsi_medium medium;
	a2_volume_test *has_volume;
	struct a2_missing missing;	/* in bytes of the file or the device */
};

/* disk.c. Functions that take no @error return 0 or a negative errno. */

/* Hold a device as a mount does. An image file needs a2_disk_lock(). */
#define A2_DISK_EXCLUSIVE	0x1
/* Implies A2_DISK_EXCLUSIVE. Fails with EROFS if the drive or the image is protected. */
#define A2_DISK_WRITE	0x2
/* Each write reaches the medium before the next begins. Always so on a device. */
#define A2_DISK_SYNC	0x4
/* Take an image as it is, although the map beside it says that sectors are missing. */
#define A2_DISK_IGNORE_MAP 0x8

int a2_disk_open_with(struct a2_disk *disk, const char *path, unsigned int flags,
		      a2_volume_test *has_volume, struct a2_error *error);
void a2_disk_close(struct a2_disk *disk);

/* Keep other writers off these sectors, and readers too if @disk is writable. */
int a2_disk_lock(struct a2_disk *disk, u64 sector, u64 count, struct a2_error *error);
void a2_disk_unlock(struct a2_disk *disk);

/* sectors.c */
/* Ends the message about a sector that could not be read because it is missing. */
#define A2_MISSING_ADVICE "as the rescue's map beside it says; resume a2ctl image, or try a2ctl scan"

/* Does the image's map say that its rescue did not get one of these sectors? */
bool a2_disk_is_missing(const struct a2_disk *disk, u64 sector, u64 count);
u64 a2_disk_count_missing(const struct a2_disk *disk, u64 sector, u64 count);
/* How many of these sectors, from the first on, are zeros in a hole of a sparse file. */
u64 a2_disk_count_hole(const struct a2_disk *disk, u64 sector, u64 count);

/* Each is one request to a device. A missing sector gives -EIO. */
int a2_disk_read(struct a2_disk *disk, u64 sector, size_t count, void *data);
int a2_disk_write(struct a2_disk *disk, u64 sector, size_t count, const void *data);
/* Bring the container's checksum up to date. Follow each group of writes with it. */
int a2_disk_update_checksum(struct a2_disk *disk);
/* The same, and wait for the medium. */
int a2_disk_sync(struct a2_disk *disk);

/* map.c */
int a2_scan_map(struct a2_disk *disk, const char *scheme_name, struct a2scsi_map *found,
		struct a2_error *error);

/* container.c */
int a2_find_container(struct a2_disk *disk, unsigned int flags, struct a2_error *error);
/* Names the container or archive that begins with the sector @head, or returns NULL. */
const char *a2_name_image_file(const u8 *head, u64 room);
/* Returns -EBADMSG if the container has a checksum, and it is wrong. */
int a2_verify_checksum(struct a2_disk *disk);
int a2_store_checksum(struct a2_disk *disk);
/* In a DiskCopy image, in bytes from the start of the file. */
u64 a2_checksum_place(const struct a2_disk *disk);

/* signature.c */

/* Something that we know by sight, and cannot open. */
struct a2_foreign {
	const char *what;
	const char *advice;
};

/* Returns NULL for anything unknown. @head is a file's first sector. */
const struct a2_foreign *a2_foreign_file(const u8 *head, u64 file_size);

/* macbinary.c */

/* Where the data fork lies. */
struct a2_macbinary {
	u64 offset;
	u64 length;
	bool is_compressed;	/* by Disk Copy 6, whose resource fork says how */
};

bool a2_parse_macbinary(struct a2_macbinary *file, const u8 *head, u64 size);

/* unpack.c */
#define A2_MAX_UNPACKED_MIB	1024

/* Names the archive that begins with @head, or returns NULL if it is none that we unpack. */
const char *a2_packing_of(const u8 *head);
/* Whether @path, or the file that it is a link to, is named like such an archive. */
bool a2_has_packed_name(const char *path);
/* Gives @disk the descriptor, the size and the missing bytes of the image inside. */
int a2_unpack(struct a2_disk *disk, const u8 *head, bool use_map, struct a2_error *error);

#pragma GCC visibility pop

#endif /* A2_DISK_DISK_H */
