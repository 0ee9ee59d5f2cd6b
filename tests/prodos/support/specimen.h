/* SPDX-License-Identifier: GPL-2.0 */
/* The sample volume, with ways to damage it and to see what that has cost. */
#ifndef TESTS_SPECIMEN_H
#define TESTS_SPECIMEN_H

#include "audit.h"

#define DISK_BLOCKS	400
#define REPORTS_SIZE	65536

/* Each test runs in a process of its own. */
extern struct ramdisk *disk;
extern struct audit *sound;	/* of a copy from before the damage */
extern char reports[REPORTS_SIZE];

void start(void);
/* Makes @disk, as it now is, the one to compare with. */
void take_as_sound(void);

/* Where things were before the damage. */
u8 *entry(const char *path);
u16 key(const char *path);
u8 *key_block(const char *path);
u16 data_block(const char *path, u32 index);
/* Of DIR. */
u16 second_block(void);

void point(const char *path, u32 i, u16 block);
void set_word(u8 *at, u16 value);
void mark_free(u32 block);

/* These add each fault to @reports. */
struct prodos_volume *open_unchecked(bool salvage);
struct prodos_volume *open_checked(bool salvage);
/*
 * The files that are not as they were: "PATH" if missing, "PATH!" for EIO, "PATH?" if
 * wrong. Closes the volume.
 */
const char *losses(struct prodos_volume *volume);
bool is_as_it_was(void);

#endif
