/* SPDX-License-Identifier: GPL-2.0 */
/*
 * liba2scsi: manage the a2scsi driver, make Apple's device calls, and read and edit partition
 * maps.
 *
 * A function that returns int returns 0 on success. On failure it returns -1 and fills in
 * @error. Later versions may add members at the end of any structure that the library allocates.
 *
 * Text from a disk or a drive is printable ASCII, with \xNN for every other byte and for the
 * backslash. Volume names are escaped in the same way, but may also hold UTF-8.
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

/**
 * struct a2_error - Why a function failed
 * @code: a positive errno
 * @text: one printable line that says what failed, why, and what to try
 */
struct a2_error {
	int code;
	char text[512];
};

/**
 * struct a2_partition - An entry of a partition map, or a whole disk
 * @next: the following entry, or NULL
 * @number: its position in the map, from 1; or 0 for the whole disk
 * @start: its first sector. A sector is always 512 bytes.
 * @sectors: its length
 * @has_type: the scheme has types, so @type is valid
 * @has_name: the scheme has names, so @name is valid
 * @type: from the map, such as "Apple_PRODOS"
 * @name: from the map; the volume inside may have another
 * @node: its path in /dev, or empty
 * @smartport_unit: its SmartPort unit number, or 0
 * @volume_format: "prodos", "hfs" or another format of docs/images.md; NULL if no volume was
 *	recognised
 * @volume_name: from the volume's header
 * @gsos_device: its GS/OS device number, or 0
 * @inner_volumes: how many DOS 3.3 volumes it is divided into or holds. Only a2_read_map() looks.
 * @inner_scheme: "UniDOS", "OzDOS" or "DOS MASTER"; NULL if @inner_volumes is 0
 */
struct a2_partition {
	struct a2_partition *next;
	unsigned int number;
	uint64_t start;
	uint64_t sectors;
	bool has_type;
	bool has_name;
	char type[A2_TEXT_SIZE];
	char name[A2_TEXT_SIZE];
	char node[A2_TEXT_SIZE];
	unsigned int smartport_unit;
	const char *volume_format;
	char volume_name[A2_TEXT_SIZE];
	unsigned int gsos_device;
	unsigned int inner_volumes;
	const char *inner_scheme;
};

/**
 * struct a2_map - A partition map
 * @scheme: the name of the scheme that was found
 * @warnings: the faults of the map; each ends in a newline
 * @whole: the disk itself
 * @partitions: the first entry, or NULL
 */
struct a2_map {
	char scheme[A2_TEXT_SIZE];
	char *warnings;
	struct a2_partition *whole;
	struct a2_partition *partitions;
};

/**
 * struct a2_drive - A device on a bus
 * @next: the device with the next lower SCSI ID, or NULL
 * @scsi_id: its SCSI ID
 * @block_size: the size of its own blocks, in bytes
 * @write_enabled: writes are allowed; see a2_write_enable()
 * @vendor: from INQUIRY
 * @product: from INQUIRY
 * @revision: from INQUIRY
 * @state: "ready", or another of the states that sysfs shows
 * @fault: why the state is not "ready"
 * @volume_error: an errno if volume names could not be read, or 0
 * @map: lists only the partitions that have nodes
 * @kind: "disk", "cd", "tape", "scanner", "printer" or "other"
 * @removable: its medium can be removed
 * @quirks: the quirks that the driver has found, as words separated by spaces
 * @cause: one word for the cause of its latest fault
 * @parity_errors: how many there have been since it was attached
 * @medium_errors: likewise
 */
struct a2_drive {
	struct a2_drive *next;
	unsigned int scsi_id;
	unsigned int block_size;
	bool write_enabled;
	char vendor[A2_TEXT_SIZE];
	char product[A2_TEXT_SIZE];
	char revision[A2_TEXT_SIZE];
	char state[A2_TEXT_SIZE];
	char fault[A2_TEXT_SIZE];
	int volume_error;
	struct a2_map *map;
	char kind[A2_TEXT_SIZE];
	bool removable;
	char quirks[A2_TEXT_SIZE];
	char cause[A2_TEXT_SIZE];
	uint64_t parity_errors;
	uint64_t medium_errors;
};

/**
 * struct a2_bus - An attached SCSI bus
 * @next: the following bus, or NULL
 * @node: its path in /dev
 * @adapter: the adapter's driver, such as "parport"
 * @port: where the adapter is connected, such as "parport0"
 * @hardware: a description of the adapter
 * @mode: the transfer mode in use
 * @drives: the block devices, from the highest SCSI ID down
 * @characters: the character devices, in the same order; their maps hold only their nodes
 */
struct a2_bus {
	struct a2_bus *next;
	char node[A2_TEXT_SIZE];
	char adapter[A2_TEXT_SIZE];
	char port[A2_TEXT_SIZE];
	char hardware[A2_TEXT_SIZE];
	char mode[A2_TEXT_SIZE];
	struct a2_drive *drives;
	struct a2_drive *characters;
};

/*
 * A @device is the node of a bus, a drive or a partition, with or without "/dev/", or the port
 * name with which the bus was attached.
 *
 * A @scheme is a name from a2_scheme_name(), a list of partitions as START+LENGTH in sectors
 * such as "64+65535,65599+65535", or NULL for the default.
 */

/* Also read volume names. That costs one read for ProDOS or HFS, and a few for other volumes. */
#define A2_LIST_VOLUMES		0x1

/**
 * a2_list() - List what is attached
 * @device: list only the bus of this device; or NULL for every bus
 * @flags: 0, which reads only sysfs, or A2_LIST_VOLUMES
 * @buses: receives the list, or NULL if nothing is attached; free it with a2_free_list()
 * @error: filled in on failure
 *
 * Return: 0 or -1.
 */
int a2_list(const char *device, unsigned int flags, struct a2_bus **buses,
	    struct a2_error *error);

void a2_free_list(struct a2_bus *buses);

/**
 * a2_read_map() - Read every entry of a partition map, and the names of its volumes
 * @path: a block device or an image file
 * @scheme: NULL uses the scheme that the driver was given for the drive, or else guesses
 * @map: receives the map; free it with a2_free_map()
 * @error: filled in on failure
 *
 * Return: 0 or -1. A damaged map is not a failure, but has warnings.
 */
int a2_read_map(const char *path, const char *scheme, struct a2_map **map,
		struct a2_error *error);

void a2_free_map(struct a2_map *map);

/* Returns the name of scheme number @index, counted from 0, or NULL after the last. */
const char *a2_scheme_name(unsigned int index);

/**
 * a2_attach() - Take over a port, and find the drives on its bus
 * @port: "piscsi", "parport0", "usb 1-2", or the node or address of a SCSI device
 * @mode: the transfer mode, or NULL for the best one that works
 * @scheme: the partition scheme of the drives, or NULL to guess
 * @bus: receives the path of the new bus's node
 * @error: filled in on failure. After a success, its text is a remark for the user or "".
 *
 * The adapter's module must be loaded. For "piscsi", this first looks for other users of the
 * board's pins, such as the piscsi service or a serial console, and fails with EBUSY if it finds one.
 *
 * Return: 0 or -1.
 */
int a2_attach(const char *port, const char *mode, const char *scheme,
	      char bus[A2_TEXT_SIZE], struct a2_error *error);

/* Defined in <linux/a2scsi.h>. */
struct a2scsi_settings;

/*
 * Like a2_attach(), but with settings. They and @scheme apply to the drive with @scsi_id, or to
 * every drive if that is A2SCSI_ALL_DRIVES.
 */
int a2_attach_with(const char *port, const char *mode, const char *scheme, uint32_t scsi_id,
		   const struct a2scsi_settings *settings, char bus[A2_TEXT_SIZE],
		   struct a2_error *error);
/* These read and replace the settings of the drive that @device belongs to. */
int a2_get_settings(const char *device, struct a2scsi_settings *settings, struct a2_error *error);
int a2_set_settings(const char *device, const struct a2scsi_settings *settings,
		    struct a2_error *error);

/* Tests @device's bus for stuck lines and missing power. struct a2scsi_attach lists the errnos. */
int a2_examine(const char *device, struct a2_error *error);

/* Fails with EINVAL unless @scheme is a valid scheme. */
int a2_check_scheme(const char *scheme, struct a2_error *error);

/* Detach even if a node is mounted, and do not wait for unwritten data. */
#define A2_DETACH_FORCE		0x1

/* Detaches the whole bus that @device is on. */
int a2_detach(const char *device, unsigned int flags, struct a2_error *error);

/*
 * Looks for drives and reads their maps again: for one drive if @device is a disk, and otherwise
 * for the whole bus. After a success, the text of @error is a remark for the user or "".
 */
int a2_rescan(const char *device, const char *scheme, struct a2_error *error);

/* These allow and forbid writes to the whole drive, even if @device is one of its partitions. */
int a2_write_enable(const char *device, struct a2_error *error);
int a2_write_protect(const char *device, struct a2_error *error);

/*
 * Apple's calls; see docs/calls.md. Their structures are defined in <linux/a2scsi.h>. After a
 * failure, Apple's error code is in the call's own error member, and in the text of @error.
 *
 * A function whose handle is named @bus needs a handle of a bus. The others also accept a handle
 * of a device's own node.
 */
struct a2_handle;
struct a2scsi_call;
struct a2scsi_raw;
struct a2scsi_targets;

#define A2_OPEN_WRITE		0x1
#define A2_OPEN_BUS		0x2	/* open the bus that @device is on */

int a2_open(const char *device, unsigned int flags, struct a2_handle **handle,
	    struct a2_error *error);
void a2_close(struct a2_handle *handle);

/**
 * struct a2_address - The numbers by which a call on a bus selects a device
 * @scsi_id: its SCSI ID; or A2SCSI_ALL_DRIVES for the bus itself, and then the others are 0
 * @partition: its partition number, or 0 for a whole drive
 * @gsos_device: its GS/OS device number
 * @reserved: zero
 */
struct a2_address {
	uint32_t scsi_id;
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

/* Returns a short description of one of Apple's error codes. */
const char *a2_error_name(unsigned int code);

/* A buffer that represents the memory of an Apple computer. Addresses are offsets into it. */
struct a2_memory {
	void *bytes;
	size_t size;
};

/*
 * Scatter and gather. A program in @memory, either a GS/OS data chain or a Macintosh transfer
 * instruction block, says where each part of the data comes from or goes. The program is updated
 * as it runs, as on an Apple.
 *
 * On entry the call's length is the most that may be transferred. On return it is the total
 * length that the program describes. A program that is invalid, addresses anything outside
 * @memory or loops forever is refused before any command is sent.
 */
int a2_raw_chain(struct a2_handle *handle, struct a2scsi_raw *raw,
		 const struct a2_memory *memory, uint32_t chain, struct a2_error *error);
int a2_raw_tib(struct a2_handle *handle, struct a2scsi_raw *raw, const struct a2_memory *memory,
	       uint32_t tib, struct a2_error *error);
/*
 * Makes a DStatus or DControl call with a code of $8000 or more. Its status or control list, in
 * version 0 or 1 of Apple's layout, is at @address in @memory.
 */
int a2_gsos_list(struct a2_handle *handle, struct a2scsi_call *call,
		 const struct a2_memory *memory, uint32_t address, struct a2_error *error);

/* Copies @text, with \xNN for each byte that is not printable in the current locale. */
void a2_printable(char *copy, size_t size, const char *text);

/*
 * Editing an Apple Partition Map, on a drive or in an image file. a2_plan_edit() works out the
 * result and writes nothing, and a2_apply_plan() writes it. Other editors are locked out until
 * the plan is freed.
 */

/* Each comment lists the members of struct a2_edit that the action reads. */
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

/**
 * struct a2_edit - One change to a map. In any member, 0 or NULL selects the default.
 * @action: what to do
 * @entries: how many entries a new map has room for
 * @number: the entry to change
 * @name: the partition's name
 * @type: the partition's type; "prodos" and "hfs" are short for Apple's types
 * @start: the partition's first sector
 * @sectors: the partition's length
 * @backup: the file to restore
 */
struct a2_edit {
	enum a2_edit_action action;
	unsigned int entries;
	unsigned int number;
	const char *name;
	const char *type;
	uint64_t start;
	uint64_t sectors;
	const char *backup;
};

/**
 * struct a2_plan - The result of an edit
 * @map: the map as it will be
 * @number: the entry that is added or changed, or 0
 * @losses: what the edit erases; each item ends in a newline
 * @warnings: each ends in a newline
 * @backup: the file in which the old map has been saved, or NULL
 */
struct a2_plan {
	struct a2_map *map;
	unsigned int number;
	char *losses;
	char *warnings;
	char *backup;
};

/* The plan will not be applied, so it needs neither write access nor a write-enabled drive. */
#define A2_PLAN_DRY_RUN		0x1

/**
 * a2_plan_edit() - Work out and check an edit in memory
 * @path: a whole drive or an image file
 * @edit: the change
 * @flags: 0 or A2_PLAN_DRY_RUN
 * @plan: receives the plan; free it with a2_free_plan()
 * @error: filled in on failure. The code is EILSEQ for a name or type that a map cannot store.
 *
 * Return: 0 or -1.
 */
int a2_plan_edit(const char *path, const struct a2_edit *edit, unsigned int flags,
		 struct a2_plan **plan, struct a2_error *error);

/**
 * a2_apply_plan() - Save the old map, and write the new one
 * @plan: from a2_plan_edit(); it can be applied only once
 * @backup: the file for the old map, which must not exist; or NULL for a new name in the working
 *	directory
 * @error: filled in on failure
 *
 * The new map is read back to verify it, and the driver then rescans the drive.
 *
 * Return: 0 or -1.
 */
int a2_apply_plan(struct a2_plan *plan, const char *backup, struct a2_error *error);

void a2_free_plan(struct a2_plan *plan);

#ifdef __cplusplus
}
#endif

#endif /* LIBA2SCSI_H */
