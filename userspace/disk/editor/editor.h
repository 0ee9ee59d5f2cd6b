/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The editor of Apple partition maps. It changes a copy of the disk's first sectors in memory,
 * and then writes the sectors that differ. A function that returns -1 has filled in the editor's
 * error.
 */
#ifndef A2_DISK_EDITOR_EDITOR_H
#define A2_DISK_EDITOR_EDITOR_H

#include "disk/disk.h"
#include "map/apm.h"

#pragma GCC visibility push(hidden)

/* The first sectors of a disk. No edit writes anywhere else. */
struct a2_head {
	unsigned int count;
	u8 (*sectors)[A2SCSI_SECTOR_SIZE];
};

/* The blocks from @start up to, but not including, @end. */
struct a2_span {
	u64 start;
	u64 end;
};

/**
 * struct a2_table - The map that is being edited. Positions and sizes are in its blocks.
 * @head: the sectors that hold it
 * @stride: the number of sectors in a block
 * @count: how many entries it has
 * @capacity: how many entries it has room for
 * @map_end: the first block that a partition may use
 * @blocks: the size of the disk
 */
struct a2_table {
	struct a2_head *head;
	unsigned int stride;
	unsigned int count;
	unsigned int capacity;
	u64 map_end;
	u64 blocks;
};

/**
 * struct a2_editor - One edit
 * @plan: the part that the library's caller sees
 * @path: the drive or the image file
 * @drive: the name of the drive's node, or empty if a2scsi does not drive it
 * @disk: its fd is -1 while it is closed
 * @has_volume: for a2_disk_open_with()
 * @old: the first sectors as they were read
 * @new: the same number of sectors, as they will be written
 * @before: the map in @old, as the driver's reader sees it
 * @after: likewise for @new
 * @table: the map in @new
 * @losses: a stream that writes to the plan's losses
 * @warnings: a stream that writes to the plan's warnings
 * @losses_length: for open_memstream()
 * @warnings_length: for open_memstream()
 * @error: where the library call in progress wants its error
 */
struct a2_editor {
	struct a2_plan plan;
	char *path;
	char drive[A2SCSI_NAME_SIZE];
	struct a2_disk disk;
	a2_volume_test *has_volume;
	struct a2_head old, new;
	struct a2scsi_map before, after;
	struct a2_table table;
	FILE *losses, *warnings;
	size_t losses_length, warnings_length;
	struct a2_error *error;
};

#define refuse(editor, code, format, ...) \
	fail((editor)->error, code, "%.200s: " format, (editor)->path, ##__VA_ARGS__)

/* drive.c */
enum a2_purpose { A2_TO_EDIT, A2_TO_PREVIEW, A2_TO_SAVE };

/* Opens the disk. For A2_TO_EDIT, also checks that it may be changed, and locks it. */
int a2_editor_open(struct a2_editor *editor, const char *path, enum a2_purpose purpose);
/* Checks again that a drive may be changed, just before the write. */
int a2_editor_reopen(struct a2_editor *editor);
void a2_editor_close(struct a2_editor *editor);
/* Closes the disk and, if it is a block device, has the kernel read its map again. */
int a2_editor_release(struct a2_editor *editor);

/* head.c. Reads the disk until both heads are at least @count sectors long. */
int a2_load_head(struct a2_editor *editor, unsigned int count);
/* Returns a medium that reads as the disk will after the edit. */
struct a2scsi_medium a2_planned_medium(struct a2_editor *editor);
int a2_check_head_unchanged(struct a2_editor *editor);
/* Writes, syncs and verifies each sector that has changed. */
int a2_write_head(struct a2_editor *editor);

/* table.c. Entries count from 1. */
u8 *a2_table_entry(const struct a2_table *table, unsigned int number);
struct a2_span a2_table_run(const struct a2_table *table, unsigned int number);
enum a2scsi_entry_kind a2_table_kind(const struct a2_table *table, unsigned int number);
void a2_table_put(struct a2_table *table, unsigned int number, struct a2_span run,
		  const char *name, const char *type);
/* Gives the blocks of driver @index of those that block 0 lists. Returns false after the last. */
bool a2_table_driver(const struct a2_table *table, unsigned int index, struct a2_span *run);
int a2_table_load(struct a2_editor *editor);
void a2_table_finish(struct a2_editor *editor);

static inline bool a2_runs_overlap(struct a2_span a, struct a2_span b)
{
	return a.start < a.end && b.start < b.end && a.start < b.end && b.start < a.end;
}

/* space.c */
/* Returns the first run of unused blocks at or after @from, or an empty run. */
struct a2_span a2_next_free_run(const struct a2_table *table, u64 from);
/* Returns the number of an entry that can be reused or added, or 0 if the map is full. */
unsigned int a2_spare_entry(struct a2_table *table);
/* Makes a partition of @part of the free @run. Returns its entry, or 0 if the map is full. */
unsigned int a2_take_space(struct a2_table *table, struct a2_span run, struct a2_span part,
			   const char *name, const char *type);
void a2_free_space(struct a2_table *table, unsigned int number);

/* actions.c. Loads the editor's heads, and makes the change in the new one. */
int a2_perform_edit(struct a2_editor *editor, const struct a2_edit *edit);

static inline bool a2_same_entry(const struct a2scsi_map_entry *a,
				 const struct a2scsi_map_entry *b)
{
	return a->start == b->start && a->length == b->length &&
	       !strcmp(a->name, b->name) && !strcmp(a->type, b->type);
}

/* check.c */
int a2_check_editable(struct a2_editor *editor);
int a2_check_result(struct a2_editor *editor, const struct a2_edit *edit);

/* backup.c */
int a2_save_backup(struct a2_editor *editor, const char *path);
int a2_load_backup(struct a2_editor *editor, const char *path);

#pragma GCC visibility pop

#endif /* A2_DISK_EDITOR_EDITOR_H */
