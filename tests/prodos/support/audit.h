/* SPDX-License-Identifier: GPL-2.0 */
/* A second reader of ProDOS, written from the format and sharing nothing with the library. */
#ifndef TESTS_AUDIT_H
#define TESTS_AUDIT_H

#include "ramdisk.h"

#define AUDIT_FILES	200
#define AUDIT_FORK_BLOCKS 300
#define AUDIT_DISK_BLOCKS 8192

struct audited_fork {
	u32 eof;
	u16 blocks[AUDIT_FORK_BLOCKS];
};

struct audited_file {
	char path[128];		/* in capitals, with no leading slash */
	u8 *entry;
	u16 entry_block;
	struct audited_fork forks[2];
};

struct audit {
	struct ramdisk *disk;
	/* The first fault that is worse than a leaked block or a stale count, or NULL. */
	const char *harm;
	unsigned int leaked;
	unsigned int count;
	struct audited_file files[AUDIT_FILES];	/* directories too */
	bool owned[AUDIT_DISK_BLOCKS];
};

static inline u16 word_at(const u8 *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

/* The caller frees it. */
struct audit *audit_disk(struct ramdisk *disk);
/* Returns NULL if it is not there. */
const struct audited_file *audited(const struct audit *audit, const char *path);
/* Gives zeros for a hole, and past the end of the fork. */
void audited_block(const struct audit *audit, const struct audited_fork *fork, u32 index, u8 *data);

#endif
