/* SPDX-License-Identifier: GPL-2.0 */
/* What the library shares with our own programs, which link it statically. */
#ifndef LIBA2SCSI_INTERNAL_H
#define LIBA2SCSI_INTERNAL_H

#include "disk.h"
#include "volumes.h"

#pragma GCC visibility push(hidden)

#define BUS_CLASS	"/sys/class/a2scsi"

/* error.c */
__printf(3, 4)
void a2_set_error(struct a2_error *error, int code, const char *format, ...);
void a2_set_errno(struct a2_error *error, const char *subject);
#define fail(error, ...)		(a2_set_error(error, __VA_ARGS__), -1)
#define fail_errno(error, subject)	(a2_set_errno(error, subject), -1)

/* sysfs.c. A missing attribute gives false and "", or 0. */
__printf(3, 4)
bool a2_sysfs_text(char *text, size_t size, const char *path_format, ...);
__printf(1, 2) uint64_t a2_sysfs_number(const char *path_format, ...);
bool a2_sysfs_folder_of(char *folder, size_t size, const struct stat *node);

/* names.c */
struct a2_port {
	const char *adapter;
	char name[A2SCSI_NAME_SIZE];
};

int a2_find_port(const char *name, struct a2_port *port, struct a2_error *error);
/* Returns @node, as "/dev/a2sda", if @name is a bare node of ours and no file has that name. */
const char *a2_full_path(const char *name, char node[A2SCSI_NAME_SIZE]);

/* number.c. Returns what follows the number, or NULL if there is none or it overflows. */
const char *a2_read_number(const char *text, uint64_t *number);

/* volume.c */
struct a2_phrase {
	char text[A2_TEXT_SIZE + 64];
};

/* Returns 0 or an errno. */
int a2_name_volume(struct a2_partition *partition, const struct a2scsi_medium *medium);
void a2_set_volume(struct a2_partition *partition, const struct a2_volume *volume);
/* For a partition that has a volume: "ProDOS /GAMES", and "the ProDOS volume /GAMES". */
struct a2_phrase a2_volume_label(const struct a2_partition *partition);
struct a2_phrase a2_volume_phrase(const struct a2_partition *partition);

/* edit.c. For a map that one of Apple's calls is about to change. */

/* Saves block 0 and the entries, or @sectors in their place if that is more, as an edit does. */
int a2_save_map(const char *path, unsigned int sectors, const char *backup, struct a2_plan **plan,
		struct a2_error *error);
/* Removes that file, and frees the plan's @backup, if the disk still matches it. */
void a2_drop_unneeded_backup(struct a2_plan *plan);

/* map.c */
void a2_describe_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		       const struct a2scsi_map_entry *entry, const struct a2scsi_medium *medium);
int a2_scan_map(struct a2_disk *disk, const char *scheme_name, struct a2scsi_map *found,
		struct a2_error *error);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_INTERNAL_H */
