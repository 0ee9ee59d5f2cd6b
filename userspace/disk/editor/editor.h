/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the map editor share. */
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

/* A range of blocks, less its end. */
struct a2_span {
	u64 start;
	u64 end;
};

/* A map that is being edited, in a head. Its places and sizes are in blocks. */
struct a2_table {
	struct a2_head *head;
	unsigned int stride;	/* sectors in a block */
	unsigned int count;
	unsigned int capacity;
	u64 map_end;		/* nothing can be put below this */
	u64 blocks;
};

struct a2_editor {
	struct a2_plan plan;
	char *path;
	char drive[A2SCSI_NAME_SIZE];	/* or empty, if it is none of ours */
	struct a2_disk disk;	/* with an fd of -1 while closed */
	a2_volume_test *has_volume;
	struct a2_head old, new;	/* of the same length */
	struct a2scsi_map before, after;
	struct a2_table table;		/* in @new */
	FILE *losses, *warnings;	/* these fill the plan's */
	size_t losses_length, warnings_length;
	struct a2_error *error;		/* of the call in progress */
};

#define refuse(editor, code, format, ...) \
	fail((editor)->error, code, "%.200s: " format, (editor)->path, ##__VA_ARGS__)

/* drive.c: opening and closing, with the rules for drives. */
enum a2_purpose { A2_TO_EDIT, A2_TO_PREVIEW, A2_TO_SAVE };

int a2_editor_open(struct a2_editor *editor, const char *path, enum a2_purpose purpose);
int a2_editor_reopen(struct a2_editor *editor);
void a2_editor_close(struct a2_editor *editor);
int a2_editor_release(struct a2_editor *editor);

/* head.c */
int a2_load_head(struct a2_editor *editor, unsigned int count);
/* The disk as it will be. */
struct a2scsi_medium a2_planned_medium(struct a2_editor *editor);
int a2_check_head_unchanged(struct a2_editor *editor);
int a2_write_head(struct a2_editor *editor);

/* table.c. Entries count from 1. */
u8 *a2_table_entry(const struct a2_table *table, unsigned int number);
struct a2_span a2_table_run(const struct a2_table *table, unsigned int number);
enum a2scsi_entry_kind a2_table_kind(const struct a2_table *table, unsigned int number);
void a2_table_put(struct a2_table *table, unsigned int number, struct a2_span run,
		  const char *name, const char *type);
/* Returns false after the last of the drivers that block 0 lists. */
bool a2_table_driver(const struct a2_table *table, unsigned int index, struct a2_span *run);
int a2_table_load(struct a2_editor *editor);
void a2_table_finish(struct a2_editor *editor);

static inline bool a2_runs_overlap(struct a2_span a, struct a2_span b)
{
	return a.start < a.end && b.start < b.end && a.start < b.end && b.start < a.end;
}

/* space.c */
/* The first run from @from on that nothing uses. It is empty if there is none. */
struct a2_span a2_next_free_run(const struct a2_table *table, u64 from);
/* An entry that can be put to a new use, or 0 if the map is full. */
unsigned int a2_spare_entry(struct a2_table *table);
/* Gives the entry for @part of the free @run, or 0 if the map is too full. */
unsigned int a2_take_space(struct a2_table *table, struct a2_span run, struct a2_span part,
			   const char *name, const char *type);
void a2_free_space(struct a2_table *table, unsigned int number);

/* actions.c. Fills the editor's heads. */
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
