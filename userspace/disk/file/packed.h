/* SPDX-License-Identifier: GPL-2.0 */
/* The members of a gzip or zip file. A function that returns -1 has filled in the error. */
#ifndef A2_DISK_FILE_PACKED_H
#define A2_DISK_FILE_PACKED_H

#include "io.h"

#pragma GCC visibility push(hidden)

struct a2_packed {
	const char *path;
	int fd;
	bool is_zip;
	struct a2_error *error;

	struct archive *archive;
	struct archive_entry *entry;
	unsigned int member;	/* the number of @entry, from 1 */
};

struct a2_unpacked {
	int fd;			/* -1 at first; the caller closes it, after a failure too */
	u64 size;
	u32 crc;
};

int a2_packed_rewind(struct a2_packed *packed);
/* Moves to the next regular file. Returns 1, 0 after the last, or -1. */
int a2_packed_next(struct a2_packed *packed);
const char *a2_packed_name(const struct a2_packed *packed);
u64 a2_packed_size(const struct a2_packed *packed);
/* Unpacks the current member into a temporary file. */
int a2_packed_copy(struct a2_packed *packed, unsigned int max_mib, struct a2_unpacked *unpacked);
void a2_packed_end(struct a2_packed *packed);

bool a2_is_gzip(const u8 *head);
/* If *@fd is a gzip file, closes it and replaces it with a descriptor of the unpacked contents. */
int a2_gunzip_if_packed(int *fd, const char *path, unsigned int max_mib, struct a2_error *error);
/* Sets an error that states the size limit, and returns -1. */
int a2_packed_too_large(struct a2_packed *packed, unsigned int max_mib);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_PACKED_H */
