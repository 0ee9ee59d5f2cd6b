/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the library share, and no program uses. */
#ifndef LIBA2SCSI_PRIVATE_H
#define LIBA2SCSI_PRIVATE_H

#include "liba2scsi_internal.h"

#pragma GCC visibility push(hidden)

/* Begins the trailer that follows the sectors in the backup of a partition map. */
#define A2_BACKUP_MAGIC	"a2scsi map 1\n"

/* calls.c */
int a2_fail_call(const struct a2_handle *handle, int code, unsigned int apple_code,
		 const char *reason, struct a2_error *error);

/* loader.c */
struct a2_symbol {
	const char *name;	/* NULL ends a list */
	void *pointer;		/* to the function pointer that gets it */
};

/* @subject is the file that needs it. */
int a2_load_library(const char *soname, const struct a2_symbol *symbols, const char *subject,
		    struct a2_error *error);

/* manage.c. Fails without privilege, and while the drive or a partition of it is in use. */
int a2_check_edit(const char *device, struct a2_error *error);

/* sysfs.c */
bool a2_sysfs_link_name(char *name, size_t size, const char *folder, const char *link);

/* names.c */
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

/* ports.c. Fails with ENOENT if nothing has the name, and ENOTUNIQ if several do. */
int a2_find_lasting(const char *name, struct a2_port *port, struct a2_error *error);

/* scheme.c. @ranges is filled in only if @name gives some. */
int a2_find_scheme(const char *name, uint32_t *scheme,
		   struct a2scsi_range ranges[A2SCSI_MAX_RANGES], struct a2_error *error);

/* map.c */
struct a2_map *a2_new_map(const char *warnings);
struct a2_map *a2_export_map(const struct a2scsi_map *found, const struct a2scsi_medium *medium);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_PRIVATE_H */
