/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface of the ProDOS file system library.
 *
 * Unless stated otherwise, a function returns 0 or a count on success, and a negative errno on
 * failure. A function that changes an open volume has written the change to the medium by the
 * time it returns. It fails with -EROFS unless prodos_is_writable(), and with -EIO if a write
 * fails.
 *
 * The library takes no locks, so only one thread at a time may use a volume.
 */
#ifndef PRODOS_H
#define PRODOS_H

#include <sys/types.h>
#include <time.h>

#include <a2scsi/portable.h>

#define PRODOS_BLOCK_SIZE	512U
#define PRODOS_MIN_BLOCKS	8U
#define PRODOS_MAX_BLOCKS	65535U
#define PRODOS_MAX_FORK_SIZE	0xffffffU
#define PRODOS_NAME_LENGTH	15U
/* Large enough for every byte escaped as %XX, plus the ~N suffix of a duplicate name. */
#define PRODOS_DISPLAY_NAME_SIZE 56
#define PRODOS_FINDER_INFO_SIZE	32

/* The bits of a directory entry's access byte. */
#define PRODOS_MAY_READ		0x01
#define PRODOS_MAY_WRITE	0x02
#define PRODOS_NEEDS_BACKUP	0x20
#define PRODOS_MAY_RENAME	0x40
#define PRODOS_MAY_DELETE	0x80
#define PRODOS_UNLOCKED		(PRODOS_MAY_WRITE | PRODOS_MAY_RENAME | PRODOS_MAY_DELETE)

struct prodos_volume;
struct prodos_node;

/**
 * struct prodos_medium - The block device under a volume
 * @blocks: its size, in 512-byte blocks
 * @read: reads consecutive blocks
 * @write: writes consecutive blocks. Writes must reach the medium in the order of the calls.
 * @end_change: optional; called after the last write of each change
 * @context: passed to the three operations, which return 0 or a negative errno
 */
struct prodos_medium {
	u64 blocks;
	int (*read)(void *context, u32 block, u32 count, void *data);
	int (*write)(void *context, u32 block, u32 count, const void *data);
	int (*end_change)(void *context);
	void *context;
};

/**
 * enum prodos_severity - How serious a fault is
 * @PRODOS_WARNING: unusual but harmless; everything can be read, and the volume can be written
 * @PRODOS_STALE: an inconsistency that an interrupted change can leave behind
 * @PRODOS_DAMAGE: corruption; if it has a remedy, that loses no data
 * @PRODOS_LOSS: corruption whose remedy discards data, or makes possibly wrong data readable
 */
enum prodos_severity {
	PRODOS_WARNING,
	PRODOS_STALE,
	PRODOS_DAMAGE,
	PRODOS_LOSS,
};

/**
 * struct prodos_fault - A problem that was found on a volume
 * @severity: how serious it is
 * @text: its description, in printable ASCII
 * @remedy: what a repair would do about it, or NULL if it cannot be repaired
 * @node: the file or directory that has it, or NULL for the volume as a whole
 * @detail: @text without the path of @node
 */
struct prodos_fault {
	enum prodos_severity severity;
	const char *text;
	const char *remedy;
	const struct prodos_node *node;
	const char *detail;
};

/**
 * struct prodos_options - Options for opening or repairing a volume
 * @salvage: allow reading of files whose blocks may belong to another file
 * @accept_loss: a repair also fixes faults of severity PRODOS_LOSS
 * @keep_warnings: a repair does not fix faults of severity PRODOS_WARNING
 * @report: optional; called for each fault. The fault is valid only during the call.
 * @context: passed to @report
 */
struct prodos_options {
	bool salvage;
	bool accept_loss;
	bool keep_warnings;
	void (*report)(void *context, const struct prodos_fault *fault);
	void *context;
};

/**
 * struct prodos_usage - A volume's statistics
 * @total_blocks: its size according to the volume directory header
 * @usable_blocks: the same, but limited to the size of the medium
 * @free_blocks: blocks that are marked free in the volume bitmap
 * @files: the number of files
 * @directories: the number of subdirectories
 * @unowned_blocks: blocks that are marked used, but belong to nothing
 * @faults: the number of faults, not including warnings
 *
 * The last four count only what has been read so far. They are complete after prodos_check().
 */
struct prodos_usage {
	u32 total_blocks;
	u32 usable_blocks;
	u32 free_blocks;
	u32 files;
	u32 directories;
	u32 unowned_blocks;
	u32 faults;
};

enum prodos_fork_id {
	PRODOS_DATA,
	PRODOS_RESOURCE,
	PRODOS_FORKS
};

/**
 * struct prodos_attributes - The metadata in a directory entry
 * @file_type: the ProDOS file type
 * @aux_type: the auxiliary type, whose meaning depends on @file_type
 * @access: PRODOS_MAY_READ and the other access bits
 * @created: the creation date, or 0 if there is none
 * @modified: the modification date, or 0 if there is none
 */
struct prodos_attributes {
	u8 file_type;
	u16 aux_type;
	u8 access;
	time_t created;
	time_t modified;
};

/* A fork's EOF, and its "blocks used" field, which includes index blocks. */
struct prodos_fork_size {
	u32 bytes;
	u32 blocks;
};

/**
 * prodos_open() - Open a volume for reading
 * @medium: where the volume is; the structure is copied
 * @options: copied too; NULL for the defaults
 * @volume: the result, to be freed with prodos_close()
 *
 * Reads only the key block of the volume directory. Every other structure is read and checked
 * when it is first used.
 *
 * Return: 0, -EMEDIUMTYPE if this is not a ProDOS volume, -EIO or -ENOMEM.
 */
int prodos_open(const struct prodos_medium *medium, const struct prodos_options *options,
		struct prodos_volume **volume);

/* Frees the volume and all its nodes. It writes nothing. */
void prodos_close(struct prodos_volume *volume);
/* Returns the node of the volume directory. */
struct prodos_node *prodos_root(struct prodos_volume *volume);
/* Reads the volume bitmap, if that has not been done yet. */
void prodos_get_usage(struct prodos_volume *volume, struct prodos_usage *usage);

/**
 * prodos_format() - Write an empty volume, with no boot code
 * @medium: where to write it
 * @name: the volume's name
 * @blocks: its size, from PRODOS_MIN_BLOCKS to PRODOS_MAX_BLOCKS
 *
 * Return: 0, -ERANGE if @blocks is out of range or larger than @medium, -ENOMEM, or an error
 * from prodos_check_name() or from @medium.
 */
int prodos_format(const struct prodos_medium *medium, const char *name, u32 blocks);

/**
 * prodos_check() - Read and check every structure of a volume
 * @volume: the volume; a second call for it does no further work
 *
 * Call this before reading any directory. Otherwise the total block count and the bitmap pointer
 * in the volume directory header are trusted as they are.
 *
 * Return: 0 or -ENOMEM. Faults go to the report callback, and are not errors.
 */
int prodos_check(struct prodos_volume *volume);

/**
 * prodos_allow_changes() - Check a volume, and make it writable if it has no faults
 * @volume: the volume; warnings do not prevent writing
 *
 * Return: 0, -EUCLEAN if there is a fault, or -ENOMEM.
 */
int prodos_allow_changes(struct prodos_volume *volume);

/* True from a successful prodos_allow_changes() until a write fails. */
bool prodos_is_writable(const struct prodos_volume *volume);

/**
 * prodos_repair() - Fix every fault that can be fixed
 * @medium: holds the volume, which this function opens and closes itself
 * @options: may be NULL. Its report callback is told of the data that the repair gives up or
 *	leaves in doubt, and not of the faults.
 * @free_unowned: also free the unowned blocks, provided that no fault remains and the repair has
 *	reported no loss
 *
 * Return: the number of changes made, or a negative errno.
 */
int prodos_repair(const struct prodos_medium *medium, const struct prodos_options *options,
		  bool free_unowned);

/**
 * enum prodos_use - What a block is used for
 * @PRODOS_BOOT_BLOCK: boot code
 * @PRODOS_BITMAP_BLOCK: part of the volume bitmap
 * @PRODOS_DIRECTORY_BLOCK: part of a directory
 * @PRODOS_INDEX_BLOCK: an index or master index block, or the key block of an extended file
 * @PRODOS_DATA_BLOCK: a fork's data
 * @PRODOS_USED_BLOCK: marked used in the bitmap, whether or not it has an owner
 * @PRODOS_FREE_BLOCK: marked free in the bitmap, whether or not it has an owner
 */
enum prodos_use {
	PRODOS_BOOT_BLOCK,
	PRODOS_BITMAP_BLOCK,
	PRODOS_DIRECTORY_BLOCK,
	PRODOS_INDEX_BLOCK,
	PRODOS_DATA_BLOCK,
	PRODOS_USED_BLOCK,
	PRODOS_FREE_BLOCK,
};

/**
 * struct prodos_block - Consecutive blocks that have one use
 * @use: what they hold
 * @number: the first block
 * @count: how many there are
 * @node: the file or directory that owns them, or NULL
 * @fork: the fork that owns them, or PRODOS_FORKS if they are not part of a fork
 * @offset: for data blocks, their position in the fork, in bytes
 */
struct prodos_block {
	enum prodos_use use;
	u32 number;
	u32 count;
	const struct prodos_node *node;
	enum prodos_fork_id fork;
	u32 offset;
};

typedef void prodos_block_visitor(void *context, const struct prodos_block *block);

/**
 * prodos_list_blocks() - Check a volume, and list what each block is used for
 * @volume: the volume
 * @visit: called for each use of each block, even if the block cannot be read
 * @context: passed to @visit
 *
 * The blocks of one node are listed together. PRODOS_USED_BLOCK and PRODOS_FREE_BLOCK come last,
 * and cover the blocks that were already listed too.
 *
 * Return: 0 or -ENOMEM.
 */
int prodos_list_blocks(struct prodos_volume *volume, prodos_block_visitor *visit, void *context);
/* The same, but faster: it leaves out the data blocks that an index has before the EOF. */
int prodos_list_structures(struct prodos_volume *volume, prodos_block_visitor *visit, void *context);

/* A node is a file or a directory. It is valid until it is removed or the volume is closed. */

/**
 * prodos_name() - Get the name under which a node is displayed and looked up
 * @node: the node
 *
 * Return: a printable ASCII name that is unique in its directory. It contains no slash,
 * backslash or '#', is not "." or "..", and does not begin with "._".
 */
const char *prodos_name(const struct prodos_node *node);

/* Builds the path at the end of @buffer, and returns its start. A long path begins with "...". */
const char *prodos_path(const struct prodos_node *node, char *buffer, size_t size);
/* A number that is unique among the nodes of an open volume. It is not stored on the disk. */
u32 prodos_id(const struct prodos_node *node);
/* Returns NULL for the volume directory, and for a node that has been removed. */
struct prodos_node *prodos_parent(const struct prodos_node *node);
bool prodos_is_directory(const struct prodos_node *node);
/* Is it an extended file, with a resource fork? */
bool prodos_has_resource(const struct prodos_node *node);
/* Returns the address of a pointer that the caller may use for its own data about @node. */
void **prodos_private(struct prodos_node *node);

void prodos_get_attributes(const struct prodos_node *node, struct prodos_attributes *attributes);
/* Returns -EINVAL for a change to a directory's file type or the volume directory's aux type. */
int prodos_set_attributes(struct prodos_node *node, const struct prodos_attributes *attributes);
/* Decodes the date word and time word of a directory entry. Returns 0 if they are not valid. */
time_t prodos_decode_date(u16 first, u16 second);
/*
 * Only an extended file can store Finder information, of PRODOS_FINDER_INFO_SIZE bytes. For any
 * other file, getting it gives zeros and setting it fails.
 */
void prodos_get_finder_info(struct prodos_node *node, u8 *info);
int prodos_set_finder_info(struct prodos_node *node, const u8 *info);

/* Returns 0 if ProDOS allows @name, and otherwise -ENAMETOOLONG or -EINVAL. */
int prodos_check_name(const char *name);
/* Replaces the %xx escapes in @name, if the result is a name that ProDOS allows. */
void prodos_unescape_name(char *name);

/**
 * prodos_lookup() - Find a name in a directory, ignoring case
 * @directory: where to look
 * @name: as prodos_name() gives it; any byte may also be written as %XX
 * @node: the result
 *
 * Return: 0, -ENOENT, -ENOTDIR or -ENOMEM; or -EIO if the name may be in a part of the directory
 * that cannot be read.
 */
int prodos_lookup(struct prodos_node *directory, const char *name, struct prodos_node **node);

/**
 * prodos_next() - Find the first entry of a directory at or after a position
 * @directory: the directory
 * @position: where to start, from 0; it is advanced to the entry that is found
 * @node: the result, or NULL at the end of the directory
 *
 * Add 1 to @position to continue. Adding and removing entries does not move the others.
 *
 * Return: 0, -ENOTDIR, -EIO or -ENOMEM.
 */
int prodos_next(struct prodos_node *directory, u32 *position, struct prodos_node **node);

/* These create an empty file or directory, and fail with -EEXIST if the name is in use. */
int prodos_create(struct prodos_node *directory, const char *name,
		  const struct prodos_attributes *attributes, struct prodos_node **node);
int prodos_mkdir(struct prodos_node *directory, const char *name, u8 access,
		 struct prodos_node **node);
/* Removes a file with both its forks, or an empty directory. */
int prodos_remove(struct prodos_node *node);
/* Moves @node to @name in @directory. As with rename(2), a node of that name is replaced. */
int prodos_rename(struct prodos_node *node, struct prodos_node *directory, const char *name);

/*
 * prodos_ref() and prodos_unref() count references. A node that is removed while it has
 * references keeps its blocks, and stays valid, until the last one is dropped.
 */
void prodos_ref(struct prodos_node *node);
int prodos_unref(struct prodos_node *node);

/* For a directory, @id is ignored and the size is that of its blocks. */
struct prodos_fork_size prodos_get_fork_size(struct prodos_node *node, enum prodos_fork_id id);

/**
 * prodos_open_fork() - Check that a fork can be read
 * @node: the file
 * @id: which fork
 *
 * There is nothing to close. Reading and writing make this check themselves.
 *
 * Return: 0, -EISDIR, -ENOENT if the file has no such fork, or -EIO if the fork is damaged and
 * its blocks may not be its own.
 */
int prodos_open_fork(struct prodos_node *node, enum prodos_fork_id id);

/* Like pread(2). The count is short only at the end of the fork. */
ssize_t prodos_read(struct prodos_node *node, enum prodos_fork_id id, void *data, size_t length,
		    u64 offset);
/* Like lseek(2) with SEEK_HOLE if @hole is set, and otherwise with SEEK_DATA. */
ssize_t prodos_seek(struct prodos_node *node, enum prodos_fork_id id, u64 offset, bool hole);
/* Like pwrite(2). The count is short if the volume is full or the fork reaches its limit. */
ssize_t prodos_write(struct prodos_node *node, enum prodos_fork_id id, const void *data,
		     size_t length, u64 offset);
/* Like ftruncate(2). Extending a fork leaves a hole. */
int prodos_truncate(struct prodos_node *node, enum prodos_fork_id id, u64 size);

/* Gives the file an empty resource fork, unless it already has a resource fork. */
int prodos_add_resource(struct prodos_node *node);
/* Turns an extended file into a standard file, which also discards its Finder information. */
int prodos_remove_resource(struct prodos_node *node);
/* Adds or replaces the whole resource fork. If it would not fit, nothing is changed. */
int prodos_set_resource(struct prodos_node *node, const void *data, size_t length);

#endif /* PRODOS_H */
