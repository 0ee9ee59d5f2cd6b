/* SPDX-License-Identifier: GPL-2.0 */
/* The sample volume, with helpers to damage it and to list the files that are affected. */
#ifndef TESTS_SPECIMEN_H
#define TESTS_SPECIMEN_H

#include "audit.h"

#define DISK_BLOCKS	400
#define REPORTS_SIZE	65536

/* Each test runs in a process of its own. */
extern struct ramdisk *disk;
extern struct audit *sound;	/* an audit from before the damage */
extern char reports[REPORTS_SIZE];

void start(void);
/* Makes @disk, as it now is, the one to compare with. */
void take_as_sound(void);

/* These locate a file's structures, using the audit from before the damage. */
u8 *entry(const char *path);
u16 key(const char *path);
u8 *key_block(const char *path);
u16 data_block(const char *path, u32 index);
/* The second block of the directory DIR. */
u16 second_block(void);

void point(const char *path, u32 i, u16 block);
void set_word(u8 *at, u16 value);
void mark_free(u32 block);

/* These add each fault to @reports. */
struct prodos_volume *open_unchecked(bool salvage);
struct prodos_volume *open_checked(bool salvage);
/*
 * Lists the files that differ from before the damage: "PATH" if it is missing, "PATH!" if it
 * gives EIO, and "PATH?" if its data is wrong. Closes the volume.
 */
const char *losses(struct prodos_volume *volume);
bool is_as_it_was(void);

#endif
