/* SPDX-License-Identifier: GPL-2.0 */
/*
 * liba2scsi: manage the a2scsi driver, make Apple's device calls, and read and
 * edit partition maps.
 *
 * Functions return 0, or -1 with @error filled in. Later versions may add members
 * at the end of any structure that the library allocates.
 *
 * Text from a disk or a drive is printable ASCII, with \xNN for every other
 * byte and for the backslash. Volume names are the same but may hold UTF-8.
 */
#ifndef LIBA2SCSI_H
#define LIBA2SCSI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define A2_TEXT_SIZE	132

struct a2_error {
	int code;		/* an errno */
	char text[512];		/* one printable line: what failed, why, what to try */
};

struct a2_partition {
	struct a2_partition *next;
	unsigned int number;
	uint64_t start;			/* in sectors of 512 bytes */
	uint64_t sectors;
	bool has_type;			/* not every scheme has these */
	bool has_name;
	char type[A2_TEXT_SIZE];
	char name[A2_TEXT_SIZE];
	char node[A2_TEXT_SIZE];	/* its path in /dev, or empty */
	unsigned int smartport_unit;	/* or 0 */
	const char *volume_format;	/* "prodos", "hfs", another of docs/images.md, or NULL */
	char volume_name[A2_TEXT_SIZE];
	unsigned int gsos_device;	/* or 0 */
};

struct a2_map {
	char scheme[A2_TEXT_SIZE];
	char *warnings;			/* each ends in a newline */
	struct a2_partition *whole;	/* the disk itself, as number 0 */
	struct a2_partition *partitions;
};

struct a2_drive {
	struct a2_drive *next;
	unsigned int scsi_id;
	unsigned int block_size;
	bool write_enabled;
	char vendor[A2_TEXT_SIZE];
	char product[A2_TEXT_SIZE];
	char revision[A2_TEXT_SIZE];
	char state[A2_TEXT_SIZE];
	char fault[A2_TEXT_SIZE];	/* why the state is not "ready" */
	int volume_error;		/* an errno, if volume names could not be read */
	struct a2_map *map;		/* only the partitions that have nodes */
	char kind[A2_TEXT_SIZE];	/* "disk", "cd", "tape", "scanner", "printer" or "other" */
	bool removable;
	char quirks[A2_TEXT_SIZE];	/* words, as sysfs has them */
	char cause[A2_TEXT_SIZE];	/* one word for its latest fault */
	uint64_t parity_errors;		/* since it was attached */
	uint64_t medium_errors;
};

struct a2_bus {
	struct a2_bus *next;
	char node[A2_TEXT_SIZE];
	char adapter[A2_TEXT_SIZE];
	char port[A2_TEXT_SIZE];
	char hardware[A2_TEXT_SIZE];
	char mode[A2_TEXT_SIZE];
	struct a2_drive *drives;	/* from the highest SCSI ID down */
	struct a2_drive *characters;	/* likewise; their maps hold only their nodes */
};

/*
 * A @device is any node of a bus, with or without "/dev/", or the name that the
 * bus was attached by. A @scheme is a name from a2_scheme_name(), partitions in
 * sectors such as "64+65535,65599+65535", or NULL.
 */

/* Also look up volume names: one read for each ProDOS or HFS partition, and a few for others. */
#define A2_LIST_VOLUMES		0x1

/* List the bus of @device, or every bus if it is NULL. */
int a2_list(const char *device, unsigned int flags, struct a2_bus **buses,
	    struct a2_error *error);
void a2_free_list(struct a2_bus *buses);

/* Read every entry of the map on a block device or in an image file. */
int a2_read_map(const char *path, const char *scheme, struct a2_map **map,
		struct a2_error *error);
void a2_free_map(struct a2_map *map);

/* Counts from 0, and returns NULL after the last. */
const char *a2_scheme_name(unsigned int index);

/*
 * @port is "parport0", "usb 1-2", or a SCSI device's node or address. @mode may
 * be NULL. @bus receives the path of the new bus's node. After a success here or
 * in a2_rescan(), @error holds a remark or "".
 */
int a2_attach(const char *port, const char *mode, const char *scheme,
	      char bus[A2_TEXT_SIZE], struct a2_error *error);

/*
 * The same, with settings from <linux/a2scsi.h>. They and @scheme are for the drive
 * with @scsi_id, or for A2SCSI_ALL_DRIVES.
 */
struct a2scsi_settings;

int a2_attach_with(const char *port, const char *mode, const char *scheme, uint32_t scsi_id,
		   const struct a2scsi_settings *settings, char bus[A2_TEXT_SIZE],
		   struct a2_error *error);
int a2_get_settings(const char *device, struct a2scsi_settings *settings, struct a2_error *error);
int a2_set_settings(const char *device, const struct a2scsi_settings *settings,
		    struct a2_error *error);

/* Test the idle bus of @device. The error's code is as struct a2scsi_attach lists. */
int a2_examine(const char *device, struct a2_error *error);

/* Fails with EINVAL unless @scheme is one. */
int a2_check_scheme(const char *scheme, struct a2_error *error);

/* Go ahead although a node is mounted, and do not wait for unwritten data. */
#define A2_DETACH_FORCE		0x1

int a2_detach(const char *device, unsigned int flags, struct a2_error *error);

/* Rescans one drive if @device is a disk, and otherwise the whole bus. */
int a2_rescan(const char *device, const char *scheme, struct a2_error *error);

/* These act on the whole drive, whichever of its disks @device is. */
int a2_write_enable(const char *device, struct a2_error *error);
int a2_write_protect(const char *device, struct a2_error *error);

/*
 * Apple's calls; see docs/calls.md. A failure leaves Apple's code in the call's
 * own @error, and in the text. SmartPort and ProDOS calls, listing and claiming
 * need a bus; the others also take a device's own node. The structures of the
 * calls are those of <linux/a2scsi.h>.
 */
struct a2_handle;
struct a2scsi_call;
struct a2scsi_raw;
struct a2scsi_targets;

#define A2_OPEN_WRITE		0x1
#define A2_OPEN_BUS		0x2	/* the one that @device is on */

int a2_open(const char *device, unsigned int flags, struct a2_handle **handle,
	    struct a2_error *error);
void a2_close(struct a2_handle *handle);

/* How to name a device through its bus. */
struct a2_address {
	uint32_t scsi_id;	/* A2SCSI_ALL_DRIVES for a bus, where the rest is 0 */
	uint32_t partition;
	uint32_t gsos_device;
	uint32_t reserved[5];
};

int a2_address_of(const char *device, struct a2_address *address, struct a2_error *error);

int a2_smartport(struct a2_handle *bus, struct a2scsi_call *call, struct a2_error *error);
int a2_prodos(struct a2_handle *bus, struct a2scsi_call *call, struct a2_error *error);
int a2_gsos(struct a2_handle *handle, struct a2scsi_call *call, struct a2_error *error);
int a2_raw(struct a2_handle *handle, struct a2scsi_raw *raw, struct a2_error *error);
int a2_targets(struct a2_handle *bus, uint32_t type, struct a2scsi_targets *targets,
	       struct a2_error *error);
int a2_claim(struct a2_handle *bus, uint32_t scsi_id, bool claimed, struct a2_error *error);

/* A few words for one of Apple's error codes. */
const char *a2_error_name(unsigned int code);

/* The memory of an imagined Apple. Addresses are offsets into it. */
struct a2_memory {
	void *bytes;
	size_t size;
};

/*
 * These take a call's data from where a program in @memory says, or put it there,
 * and change the program as Apple's managers do. The call's length is the most
 * that it may move, and becomes what it does. A program that is unsound, leaves
 * the memory or does not end is refused before anything is sent.
 */
int a2_raw_chain(struct a2_handle *handle, struct a2scsi_raw *raw,
		 const struct a2_memory *memory, uint32_t chain, struct a2_error *error);
int a2_raw_tib(struct a2_handle *handle, struct a2scsi_raw *raw, const struct a2_memory *memory,
	       uint32_t tib, struct a2_error *error);
/* A DStatus or DControl from $8000 up, with its list of version 0 or 1 at @address. */
int a2_gsos_list(struct a2_handle *handle, struct a2scsi_call *call,
		 const struct a2_memory *memory, uint32_t address, struct a2_error *error);

/* Copy @text, with \xNN for what the locale's terminals would not just show. */
void a2_printable(char *copy, size_t size, const char *text);

/*
 * Editing an Apple Partition Map, on a drive or in an image file. A plan is made
 * first, and writes nothing. It keeps other editors out until it is freed.
 */

enum a2_edit_action {
	A2_EDIT_CREATE,		/* entries */
	A2_EDIT_ADD,		/* name, type, start, sectors */
	A2_EDIT_REMOVE,		/* number */
	A2_EDIT_RENAME,		/* number, name */
	A2_EDIT_RETYPE,		/* number, type */
	A2_EDIT_RESTORE,	/* backup */
};

#define A2_MIN_ENTRIES		2
#define A2_MAX_ENTRIES		255

/* Each action reads the members named above. 0 or NULL asks for the default. */
struct a2_edit {
	enum a2_edit_action action;
	unsigned int entries;		/* how many the map has room for */
	unsigned int number;
	const char *name;
	const char *type;		/* "prodos" and "hfs" stand for Apple's types */
	uint64_t start;			/* in sectors of 512 bytes */
	uint64_t sectors;
	const char *backup;
};

struct a2_plan {
	struct a2_map *map;		/* as it will be */
	unsigned int number;		/* the entry that the edit is about, or 0 */
	char *losses;			/* what it erases; each ends in a newline */
	char *warnings;			/* likewise */
	char *backup;			/* where the old map has been saved, or NULL */
};

/* Only to look at. This needs neither write access nor a write-enabled drive. */
#define A2_PLAN_DRY_RUN		0x1

/* The error's code is EILSEQ for a name or type that no entry can have. */
int a2_plan_edit(const char *path, const struct a2_edit *edit, unsigned int flags,
		 struct a2_plan **plan, struct a2_error *error);

/*
 * Save the old map as @backup, which must not exist, or under a new name in the
 * working folder if that is NULL. Then write the new map, read it back, and have
 * the driver follow it. A plan can be applied once.
 */
int a2_apply_plan(struct a2_plan *plan, const char *backup, struct a2_error *error);
void a2_free_plan(struct a2_plan *plan);

#ifdef __cplusplus
}
#endif

#endif /* LIBA2SCSI_H */
