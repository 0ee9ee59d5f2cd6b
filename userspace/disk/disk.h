/* SPDX-License-Identifier: GPL-2.0 */
/* Presents a block device or an image file as an array of 512-byte sectors. */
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

/**
 * struct a2_container - How an image file stores its sectors. All zeros means a raw image.
 * @kind: its header, if any
 * @offset: of the first sector, in bytes
 * @dos_order: each track is stored in the sector order of DOS 3.3
 * @locked: the 2MG header forbids writing
 * @cut_short: the file is shorter than its header says
 * @wrapper: the archive around it, such as "a zip archive", which makes it read-only; or NULL
 */
struct a2_container {
	enum a2_container_kind kind;
	u64 offset;
	bool dos_order;
	bool locked;
	bool cut_short;
	const char *wrapper;
};

/* Does a known volume begin at the start of @medium? Decides an image's sector order. */
typedef bool a2_volume_test(const struct a2scsi_medium *medium);

/**
 * struct a2_disk - An open block device or image file
 * @fd: the device, the image, or a temporary file with the unpacked image
 * @path: the caller's string, or @node
 * @node: holds the full path if the caller gave a bare node name
 * @block_size: the device's logical block size; 512 for a file
 * @writable: it was opened with A2_DISK_WRITE
 * @checksum_stale: it has been written since a2_disk_update_checksum()
 * @status: from fstat()
 * @container: where the sectors are
 * @medium: its size, and a read function for the map reader
 * @has_volume: the test that it was opened with
 * @missing: the bytes of the file or device that a rescue did not recover
 */
struct a2_disk {
	int fd;
	const char *path;
	char node[A2SCSI_NAME_SIZE];
	unsigned int block_size;
	bool writable;
	bool checksum_stale;
	struct stat status;
	struct a2_container container;
	struct a2scsi_medium medium;
	a2_volume_test *has_volume;
	struct a2_missing missing;
};

/* disk.c. Functions that take no @error return 0 or a negative errno. */

/* Open a device exclusively, as a mount does. For an image file, use a2_disk_lock(). */
#define A2_DISK_EXCLUSIVE	0x1
/* Implies A2_DISK_EXCLUSIVE. Fails with EROFS if the drive or the image is protected. */
#define A2_DISK_WRITE		0x2
/* Each write reaches the medium before the next begins. Always so on a device. */
#define A2_DISK_SYNC		0x4
/* Read an image as it is, even where its ddrescue mapfile says that sectors are missing. */
#define A2_DISK_IGNORE_MAP	0x8

/**
 * a2_disk_open_with() - Open a block device or an image file
 * @disk: the result, which must not be moved while it is open
 * @path: must stay valid until a2_disk_close(). One of our nodes can be named without "/dev/".
 * @flags: any of A2_DISK_EXCLUSIVE, A2_DISK_WRITE, A2_DISK_SYNC and A2_DISK_IGNORE_MAP
 * @has_volume: helps to identify an image's container and sector order
 * @error: filled in on failure
 *
 * The layers above call a2_disk_open_as(), which supplies @has_volume.
 *
 * Return: 0 or -1.
 */
int a2_disk_open_with(struct a2_disk *disk, const char *path, unsigned int flags,
		      a2_volume_test *has_volume, struct a2_error *error);

void a2_disk_close(struct a2_disk *disk);

/**
 * a2_disk_lock() - Lock sectors against other writers, and readers too if @disk is writable
 * @disk: an image in a container or in DOS order is always locked whole
 * @sector: the first one
 * @count: how many, or 0 for all up to the end
 * @error: filled in on failure; the code is EBUSY if another lock stays for three seconds
 *
 * Return: 0 or -1.
 */
int a2_disk_lock(struct a2_disk *disk, u64 sector, u64 count, struct a2_error *error);

void a2_disk_unlock(struct a2_disk *disk);

/* sectors.c */
/* Ends the message about a sector that could not be read because it is missing. */
#define A2_MISSING_ADVICE "as the rescue's map beside it says; resume a2ctl image, or try a2ctl scan"

/* Does the image's mapfile say that any of these sectors was not recovered? */
bool a2_disk_is_missing(const struct a2_disk *disk, u64 sector, u64 count);
u64 a2_disk_count_missing(const struct a2_disk *disk, u64 sector, u64 count);
/* Counts up to @count sectors, from @sector on, that are all missing or all present; at least one. */
u64 a2_disk_count_alike(const struct a2_disk *disk, u64 sector, u64 count, bool *is_missing);
/* Counts the sectors, from @sector on, that lie in a hole of a sparse file. */
u64 a2_disk_count_hole(const struct a2_disk *disk, u64 sector, u64 count);

/* Each makes a single request to a device. A sector that a rescue did not recover gives -EIO. */
int a2_disk_read(struct a2_disk *disk, u64 sector, size_t count, void *data);
int a2_disk_write(struct a2_disk *disk, u64 sector, size_t count, const void *data);
/* Updates the container's checksum. Call it after each group of writes. */
int a2_disk_update_checksum(struct a2_disk *disk);
/* Does the same, and waits until the data is on the medium. */
int a2_disk_sync(struct a2_disk *disk);

/* map.c */

/**
 * a2_scan_map() - Read the partition map, with the same code as the driver
 * @disk: an open disk
 * @scheme_name: NULL uses the scheme that the driver was given for the drive, or else guesses
 * @found: the result. Damage adds warnings to it, and is not a failure.
 * @error: filled in on failure
 *
 * Return: 0 or -1.
 */
int a2_scan_map(struct a2_disk *disk, const char *scheme_name, struct a2scsi_map *found,
		struct a2_error *error);

/* container.c. Fills in the container and the size of an image file that is being opened. */
int a2_find_container(struct a2_disk *disk, unsigned int flags, struct a2_error *error);
/* Names the container or archive that begins with the sector @head, or returns NULL. */
const char *a2_name_image_file(const u8 *head, u64 room);
/* Returns -EBADMSG if the container has a checksum, and it is wrong. */
int a2_verify_checksum(struct a2_disk *disk);
int a2_store_checksum(struct a2_disk *disk);
/* The offset in the file of a DiskCopy image's checksum. */
u64 a2_checksum_place(const struct a2_disk *disk);

/* signature.c */

/* A file format that we recognise but cannot open. */
struct a2_foreign {
	const char *what;
	const char *advice;
};

/* Returns NULL for anything unknown. @head is a file's first sector. */
const struct a2_foreign *a2_foreign_file(const u8 *head, u64 file_size);

/* macbinary.c */

/* Where the data fork is in a MacBinary file. */
struct a2_macbinary {
	u64 offset;
	u64 length;
	bool is_compressed;	/* by Disk Copy 6, which keeps the details in the resource fork */
};

bool a2_parse_macbinary(struct a2_macbinary *file, const u8 *head, u64 size);

/* unpack.c */
#define A2_MAX_UNPACKED_MIB	1024

/* Names the archive that begins with @head, or returns NULL if it is none that we unpack. */
const char *a2_packing_of(const u8 *head);
/* Whether @path, or the file that it is a link to, is named like such an archive. */
bool a2_has_packed_name(const char *path);
/* Replaces the descriptor, size and missing bytes of @disk with those of the image inside. */
int a2_unpack(struct a2_disk *disk, const u8 *head, bool use_map, struct a2_error *error);

#pragma GCC visibility pop

#endif /* A2_DISK_DISK_H */
