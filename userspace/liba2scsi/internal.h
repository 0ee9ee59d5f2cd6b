/* SPDX-License-Identifier: GPL-2.0 */
/* What the library shares with our own programs, which link it statically. */
#ifndef LIBA2SCSI_INTERNAL_H
#define LIBA2SCSI_INTERNAL_H

#include <sys/stat.h>

#include "liba2scsi.h"
#include "map/map.h"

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
bool a2_sysfs_link_name(char *name, size_t size, const char *folder, const char *link);
/* These take one of the driver's nodes, with or without "/dev/". */
bool a2_is_character_node(const char *node);
bool a2_node_attribute(char *text, size_t size, const char *node, const char *name);
uint64_t a2_node_number(const char *node, const char *name);

/* names.c */
struct a2_adapter;

struct a2_port {
	const struct a2_adapter *adapter;
	char name[A2SCSI_NAME_SIZE];
};

int a2_find_port(const char *name, struct a2_port *port, struct a2_error *error);
/* Returns @node, as "/dev/a2sda", if @name is a bare node of ours and no file has that name. */
const char *a2_full_path(const char *name, char node[A2SCSI_NAME_SIZE]);

struct a2_place {
	char bus[A2SCSI_NAME_SIZE];
	char drive[A2SCSI_NAME_SIZE];	/* empty for a whole bus */
	uint32_t scsi_id;		/* or A2SCSI_ALL_DRIVES */
	char node[A2SCSI_NAME_SIZE];	/* the drive's, or its partition's */
	uint32_t partition;
	uint32_t gsos_device;
};

bool a2_stat_node(const char *name, struct stat *node);
int a2_find_place(const char *name, struct a2_place *place, struct a2_error *error);

/* number.c. Returns what follows the number, or NULL if there is none or it overflows. */
const char *a2_read_number(const char *text, uint64_t *number);

struct a2_size_text {
	char text[24];
};

/* Like "800 KiB" or "4.0 MiB". */
struct a2_size_text a2_format_size(uint64_t bytes);

/* calls.c */
int a2_fail_call(const struct a2_handle *handle, int code, unsigned int apple_code,
		 const char *reason, struct a2_error *error);

/* manage.c. Fails without privilege, and while the drive or a partition of it is in use. */
int a2_check_edit(const char *device, struct a2_error *error);

/* scheme.c. @ranges is filled in only if @name gives some. */
int a2_find_scheme(const char *name, uint32_t *scheme,
		   struct a2scsi_range ranges[A2SCSI_MAX_RANGES], struct a2_error *error);

/* map.c */
struct a2_map *a2_new_map(const char *warnings);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_INTERNAL_H */
