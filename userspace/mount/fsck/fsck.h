/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of fsck.prodos share. Functions that take an @error return 0 or -1. */
#ifndef PRODOS_FSCK_H
#define PRODOS_FSCK_H

#include "mount/common/tool.h"

/* report.c */

struct findings {
	struct prodos_usage usage;
	unsigned int warnings;
	/* What a repair could do something about. */
	bool fixable_warnings;
	bool fixable_faults;
	bool lossy_faults;
	bool beyond_repair;
	bool missing_data;
};

/* Check the volume, and print what is found. */
int report_on_volume(struct source *source, struct findings *findings, struct a2_error *error);

/* missing.c. Prints what a rescue has not got, and returns the faults or a negative errno. */
int report_missing(const struct source *source, struct prodos_volume *volume);

/* plan.c */

/* Enough to write every block of a volume twice. */
#define MAX_WRITES	(2 * PRODOS_MAX_BLOCKS)

/* As it is in an undo file. */
struct block_write {
	u8 block[4];
	u8 before[PRODOS_BLOCK_SIZE];
	u8 after[PRODOS_BLOCK_SIZE];
};

struct planned_block {
	u8 *data;		/* NULL until it is read */
	bool changed;
};

/* A medium that reads from the source, and only makes a list of its writes. */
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

/* Blocks that the repair left alone. */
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

/* @path may be NULL. Prints the command that undoes the repair. */
int save_undo_file(struct undo *undo, const char *path, const struct source_request *request,
		   struct a2_error *error);
/* The caller frees @undo's writes and runs, even after a failure. */
int load_undo_file(struct undo *undo, const char *path, struct a2_error *error);

/* undo.c */
int prepare_undo(const struct plan *plan, const char *path, const struct source_request *request,
		 struct a2_error *error);
int undo_repair(const char *path, const struct source_request *request, struct a2_error *error);

#endif /* PRODOS_FSCK_H */
