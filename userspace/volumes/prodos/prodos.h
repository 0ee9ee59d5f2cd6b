/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ProDOS file system.
 *
 * Functions return 0 or a count, or else a negative errno. A change is on the
 * medium when its function returns. A volume is for one thread, and has no locks.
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
/* Room for every byte as %XX, and a number that tells twins apart. */
#define PRODOS_DISPLAY_NAME_SIZE	56
#define PRODOS_FINDER_INFO_SIZE	32

#define PRODOS_MAY_READ		0x01
#define PRODOS_MAY_WRITE	0x02
#define PRODOS_NEEDS_BACKUP	0x20
#define PRODOS_MAY_RENAME	0x40
#define PRODOS_MAY_DELETE	0x80
#define PRODOS_UNLOCKED		(PRODOS_MAY_WRITE | PRODOS_MAY_RENAME | PRODOS_MAY_DELETE)

struct prodos_volume;
struct prodos_node;

/* Writes must reach the medium in the order of the calls. */
struct prodos_medium {
	u64 blocks;
	int (*read)(void *context, u32 block, u32 count, void *data);
	int (*write)(void *context, u32 block, u32 count, const void *data);
	int (*end_change)(void *context);	/* optional; follows the last write of each change */
	void *context;
};

enum prodos_severity {
	PRODOS_WARNING,		/* a warning: odd, but everything reads and may be changed */
	PRODOS_STALE,		/* what an interrupted change can leave behind */
	PRODOS_DAMAGE,
	PRODOS_LOSS,		/* damage whose remedy gives up data, or passes it off as good */
};

struct prodos_fault {
	enum prodos_severity severity;
	const char *text;	/* printable ASCII */
	const char *remedy;	/* what a repair would do, or NULL */
};

struct prodos_options {
	bool salvage;		/* read files whose blocks may not be their own */
	bool accept_loss;	/* a repair also mends PRODOS_LOSS */
	bool keep_warnings;	/* a repair leaves each PRODOS_WARNING as it is */
	void (*report)(void *context, const struct prodos_fault *fault);
	void *context;
};

struct prodos_usage {
	u32 total_blocks;	/* as the header has it */
	u32 usable_blocks;	/* those that the medium has too */
	u32 free_blocks;
	/* These count what has been read so far, which after a check is everything. */
	u32 files;
	u32 directories;
	u32 unowned_blocks;
	u32 faults;		/* not counting remarks */
};

enum prodos_fork_id {
	PRODOS_DATA,
	PRODOS_RESOURCE,
	PRODOS_FORKS
};

struct prodos_attributes {
	u8 file_type;
	u16 aux_type;
	u8 access;
	time_t created;		/* 0 for no date */
	time_t modified;
};

struct prodos_fork_size {
	u32 bytes;
	u32 blocks;
};

/* Volumes. Opening reads one block; the rest is read and checked when it is first used. */
int prodos_open(const struct prodos_medium *medium, const struct prodos_options *options,
		struct prodos_volume **volume);
void prodos_close(struct prodos_volume *volume);
struct prodos_node *prodos_root(struct prodos_volume *volume);
void prodos_get_usage(struct prodos_volume *volume, struct prodos_usage *usage);
int prodos_format(const struct prodos_medium *medium, const char *name, u32 blocks);

/* Read and check every structure, once. Faults are reported, and are not errors. */
int prodos_check(struct prodos_volume *volume);
/* The same, but any fault gives -EUCLEAN. Until this succeeds, changes fail. */
int prodos_allow_changes(struct prodos_volume *volume);
/* False again once a write has failed. */
bool prodos_is_writable(const struct prodos_volume *volume);

/* Mend what can be mended, and return the number of changes. Reports only what they cost. */
int prodos_repair(const struct prodos_medium *medium, const struct prodos_options *options,
		  bool free_unowned);

enum prodos_use {
	PRODOS_BOOT_BLOCK,
	PRODOS_BITMAP_BLOCK,
	PRODOS_DIRECTORY_BLOCK,
	PRODOS_INDEX_BLOCK,	/* or the key block of a file with two forks */
	PRODOS_DATA_BLOCK,
	/* Last of all, what the bitmap says of every block, whoever has it. */
	PRODOS_USED_BLOCK,
	PRODOS_FREE_BLOCK,
};

struct prodos_block {
	enum prodos_use use;
	u32 number;
	u32 count;
	const struct prodos_node *node;	/* or NULL */
	enum prodos_fork_id fork;	/* PRODOS_FORKS unless it is one fork's */
	u32 offset;			/* of data in its fork, in bytes */
};

typedef void prodos_block_visitor(void *context, const struct prodos_block *block);

/* Check the volume, and give each use of each block, even of one that cannot be read. */
int prodos_list_blocks(struct prodos_volume *volume, prodos_block_visitor *visit, void *context);

/*
 * Nodes. A name is printable ASCII, and is unique in its directory. It has no slash,
 * backslash or '#', is not "." or "..", and does not begin with "._".
 */
const char *prodos_name(const struct prodos_node *node);
/* Returns a place in @buffer. A path that is too long keeps its end. */
const char *prodos_path(const struct prodos_node *node, char *buffer, size_t size);
u32 prodos_id(const struct prodos_node *node);
struct prodos_node *prodos_parent(const struct prodos_node *node);
bool prodos_is_directory(const struct prodos_node *node);
bool prodos_has_resource(const struct prodos_node *node);
/* A pointer that is the caller's to use. */
void **prodos_private(struct prodos_node *node);

void prodos_get_attributes(const struct prodos_node *node, struct prodos_attributes *attributes);
int prodos_set_attributes(struct prodos_node *node, const struct prodos_attributes *attributes);
/* The two words of a date, as a directory entry has them. 0 if they are no date. */
time_t prodos_decode_date(u16 first, u16 second);
/* All zeros if there is none. Only a file with a resource fork has room for it. */
void prodos_get_finder_info(struct prodos_node *node, u8 *info);
int prodos_set_finder_info(struct prodos_node *node, const u8 *info);

/* Directories. Names are compared without case. */
int prodos_check_name(const char *name);
int prodos_lookup(struct prodos_node *directory, const char *name, struct prodos_node **node);
/* Find the first entry at or after *@position, or NULL. Entries keep their positions. */
int prodos_next(struct prodos_node *directory, u32 *position, struct prodos_node **node);

int prodos_create(struct prodos_node *directory, const char *name,
		  const struct prodos_attributes *attributes, struct prodos_node **node);
int prodos_mkdir(struct prodos_node *directory, const char *name, u8 access,
		 struct prodos_node **node);
int prodos_remove(struct prodos_node *node);
/* Removes whatever had the name. */
int prodos_rename(struct prodos_node *node, struct prodos_node *directory, const char *name);

/* A node that is removed while it is held lasts, with its blocks, until it is let go. */
void prodos_ref(struct prodos_node *node);
int prodos_unref(struct prodos_node *node);

/* Forks. */
struct prodos_fork_size prodos_get_fork_size(struct prodos_node *node, enum prodos_fork_id id);
/* -EIO if the fork's blocks cannot be trusted to be its own. */
int prodos_open_fork(struct prodos_node *node, enum prodos_fork_id id);
/* Short only at the end of the fork. */
ssize_t prodos_read(struct prodos_node *node, enum prodos_fork_id id, void *data, size_t length,
		    u64 offset);
/* As lseek() does with SEEK_DATA and SEEK_HOLE. */
ssize_t prodos_seek(struct prodos_node *node, enum prodos_fork_id id, u64 offset, bool hole);
/* Short when the volume or the fork is full. */
ssize_t prodos_write(struct prodos_node *node, enum prodos_fork_id id, const void *data,
		     size_t length, u64 offset);
int prodos_truncate(struct prodos_node *node, enum prodos_fork_id id, u64 size);

int prodos_add_resource(struct prodos_node *node);
int prodos_remove_resource(struct prodos_node *node);
/* Add or replace the whole resource fork. Nothing changes if it would not fit. */
int prodos_set_resource(struct prodos_node *node, const void *data, size_t length);

#endif /* PRODOS_H */
