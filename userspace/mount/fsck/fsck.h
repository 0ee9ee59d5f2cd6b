/* SPDX-License-Identifier: GPL-2.0 */
/* The internal interface of fsck.prodos. Functions that take an @error return 0 or -1. */
#ifndef PRODOS_FSCK_H
#define PRODOS_FSCK_H

#include "mount/common/tool.h"

/* report.c */

/**
 * struct findings - The result of checking a volume
 * @usage: its statistics; the faults include missing blocks and those of the image's container
 * @warnings: the number of warnings
 * @fixable_warnings: a repair can fix some warning
 * @fixable_faults: a repair can fix some fault without losing data
 * @lossy_faults: some fault can be fixed only with --accept-loss
 * @beyond_repair: some fault has no remedy
 * @missing_data: blocks that are in use are missing from a rescued image
 */
struct findings {
	struct prodos_usage usage;
	unsigned int warnings;
	bool fixable_warnings;
	bool fixable_faults;
	bool lossy_faults;
	bool beyond_repair;
	bool missing_data;
};

/* Checks the volume, and prints the faults and a summary. */
int report_on_volume(struct source *source, struct findings *findings, struct a2_error *error);

/*
 * missing.c. Prints the owners of the blocks that are missing from a rescued image. Returns the
 * number of faults, or a negative errno.
 */
int report_missing(const struct source *source, struct prodos_volume *volume);

/* plan.c */

/* Enough to write every block of a volume twice. */
#define MAX_WRITES	(2 * PRODOS_MAX_BLOCKS)

/* One planned write, in the format of an undo file. */
struct block_write {
	u8 block[4];
	u8 before[PRODOS_BLOCK_SIZE];
	u8 after[PRODOS_BLOCK_SIZE];
};

struct planned_block {
	u8 *data;		/* NULL until it is read */
	bool changed;
};

/* A medium that reads from the source, but only records its writes in a list. */
struct plan {
	struct prodos_medium medium;
	struct source *source;
	struct planned_block *blocks;
	struct block_write *writes;	/* in order */
	u32 count;
	u32 capacity;
	bool out_of_memory;
};

/* These return 0 or a negative errno. */
int begin_plan(struct plan *plan, struct source *source);
int apply_plan(const struct plan *plan);
void free_plan(struct plan *plan);

/* undo_file.c. See docs/repair.md. Numbers are big-endian. */

struct undo_header {
	char magic[16];
	u8 disk_sectors[8];
	u8 volume_start[8];
	u8 volume_blocks[4];
	u8 write_count[4];
	u8 run_count[4];
	u8 container_checksum[4];	/* zeros unless it is a DiskCopy image */
};

/* Consecutive blocks that the repair did not change. The CRC lets an undo detect later changes. */
struct block_run {
	u8 first[4];
	u8 count[4];
	u8 crc[4];
};

struct undo {
	struct undo_header header;
	struct block_write *writes;
	u32 write_count;
	struct block_run *runs;
	u32 run_count;
	u64 disk_sectors;
	u64 volume_start;
	u32 volume_blocks;
};

/* Chooses a name if @path is NULL. Prints the command that undoes the repair. */
int save_undo_file(struct undo *undo, const char *path, const struct source_request *request,
		   struct a2_error *error);
/* The caller frees @undo's writes and runs, even after a failure. */
int load_undo_file(struct undo *undo, const char *path, struct a2_error *error);

/* undo.c */
int prepare_undo(const struct plan *plan, const char *path, const struct source_request *request,
		 struct a2_error *error);
int undo_repair(const char *path, const struct source_request *request, struct a2_error *error);

#endif /* PRODOS_FSCK_H */
