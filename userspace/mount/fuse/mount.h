/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The internal interface of mount.prodos. One thread serves all requests, so there are no locks.
 *
 * umount does not wait for a FUSE daemon, so there is no write-back cache: every change is
 * written before the system call that makes it returns.
 *
 * In comments, NAME is a file's data fork and ._NAME is the AppleDouble file that holds its
 * resource fork and attributes. A "copy" is a program such as cp, tar or rsync that writes them.
 */
#ifndef PRODOS_MOUNT_H
#define PRODOS_MOUNT_H

#include <sys/queue.h>

#include "disk/file/appledouble.h"
#include "fuse/server.h"
#include "mount/common/tool.h"

/* Leaves room for the prefix "._" or the suffix "#ttaaaar". */
#define HOST_NAME_SIZE	(PRODOS_DISPLAY_NAME_SIZE + 8)

struct settings {
	struct source_request request;
	const char *mount_point;
	char *kernel_options;		/* for fuse_opt_add_opt() */
	bool read_only;
	bool suffix_names;
	bool salvage;
	bool check;
	bool sync;
	bool foreground;
	bool fake;
	uid_t uid;
	gid_t gid;
	mode_t umask;
};

struct mount {
	struct settings settings;
	struct source source;
	struct prodos_volume *volume;
	struct fuse_server server;
	bool writable;
	/*
	 * The kernel need not send opens: the volume is read-only, undamaged and readable by
	 * all.
	 */
	bool skip_opens;
};

extern struct mount mounted;

/* Flags that select fields of struct prodos_attributes. */
#define FIELD_TYPES		0x01
#define FIELD_ACCESS		0x02
#define FIELD_CREATED		0x04
#define FIELD_MODIFIED		0x08
/* An AppleDouble file has dates, but marks the creation date as unknown. */
#define FIELD_UNKNOWN_CREATED	0x10

/* Attributes that a copy set before writing the data, to be restored afterwards. See pin.c. */
struct pin {
	pid_t thread;
	unsigned int fields;
	struct prodos_attributes attributes;
};

/**
 * struct opener - What one process has done with a file; see has_copied_only_data()
 * @process: its process ID
 * @has_used: for each fork, whether it has read NAME or opened ._NAME
 * @has_listed_xattrs: it has listed the file's extended attributes
 * @creations: the number of files created on the mount when it last opened this one
 */
struct opener {
	pid_t process;
	bool has_used[PRODOS_FORKS];
	bool has_listed_xattrs;
	u64 creations;
};

/**
 * struct file - The mount's state for a ProDOS file or directory
 * @node: the library's node
 * @inodes: Linux sees each fork as a file of its own. NULL if the kernel does not know the fork.
 * @data_hidden: NAME is not listed, because it has not been created yet or has been removed
 * @data_kept: NAME has been removed, but its data is still on the volume
 * @is_new: it was created during this mount
 * @defaulted: the FIELD_ flags of attributes that still have their defaults, and may be
 *	inherited
 * @has_own_date: its modification date has been set explicitly since it was last written
 * @has_base_access: @base_access is valid
 * @base_access: the access byte that a copy found or supplied, as the basis for that copy's
 *	chmod
 * @pin: see pin.c
 * @old_name: the tunnel for the name that it was renamed from, or NULL; see tunnel.c
 * @temporary_name: the name under which rsync created it, or NULL; see temporary.c
 * @openers: a ring of the processes that have used it most recently
 * @next_opener: the position of the next entry in @openers, modulo its size
 * @link: in the list of all files
 */
struct file {
	struct prodos_node *node;
	struct inode *inodes[PRODOS_FORKS];
	bool data_hidden;
	bool data_kept;

	bool is_new;
	unsigned int defaulted;
	bool has_own_date;
	bool has_base_access;
	u8 base_access;
	struct pin pin;

	struct tunnel *old_name;
	char *temporary_name;
	struct opener openers[8];
	unsigned int next_opener;

	LIST_ENTRY(file) link;
};

/* A saved copy of everything about a file except its data fork, for its replacement to inherit. */
struct snapshot {
	bool is_directory;
	struct prodos_attributes attributes;
	unsigned int defaulted;
	struct pin pin;
	bool has_resource;
	bool sparse;
	u8 finder_info[PRODOS_FINDER_INFO_SIZE];
	u8 *resource;			/* from malloc() */
	u32 size;
};

/* The buffer for an AppleDouble file that is being written. It is parsed once it is complete. */
struct draft {
	u8 *bytes;
	size_t size;
	bool changed;
	bool has_created;		/* the creation date has been set through an xattr */
};

/* An open file description. */
struct handle {
	bool can_map;			/* it allows writing through mmap() */
	bool has_pin;
	bool may_be_moving;		/* it reads NAME, and the file has a resource fork */
	int writeback_error;

	LIST_ENTRY(handle) link;
};

LIST_HEAD(handles, handle);

/**
 * struct inode - One fork of a file, or a directory, as the kernel knows it
 * @file: NULL once the file or this fork has been removed
 * @fork: which fork
 * @lookups: FUSE's lookup count
 * @opens: the number of times that it is open
 * @never_opened: it is new and has not been opened yet, so its owner may write it even if locked
 * @stale_pages: the kernel's page cache may hold data that is not on the volume
 * @read_error_logged: a read error has been logged, so later ones are not
 * @writer: the last thread that opened it for writing
 * @draft: the contents that are being written to ._NAME, or NULL
 * @handles: its open file descriptions
 * @link: in the list of all inodes
 */
struct inode {
	struct file *file;
	enum prodos_fork_id fork;
	u64 lookups;
	unsigned int opens;
	bool never_opened;
	bool stale_pages;
	bool read_error_logged;
	pid_t writer;
	struct draft *draft;
	struct handles handles;

	LIST_ENTRY(inode) link;
};

/* A Linux file name, split into the ProDOS name and what its prefix or suffix says. */
struct host_name {
	char name[PRODOS_DISPLAY_NAME_SIZE];
	enum prodos_fork_id fork;
	bool has_types;
	u8 file_type;
	u16 aux_type;
};

/* A name in a directory, as a request gives it. */
struct target {
	struct prodos_node *directory;
	struct host_name name;
};

/* options.c */
void parse_command_line(struct settings *settings, int argc, char **argv);

/* report.c */
void report(const char *text);
void report_error(const struct prodos_node *node, const char *what, int err);

/* inode.c */
struct file *file_of(struct prodos_node *node);
struct file *ensure_file(struct prodos_node *node);
/* Takes ownership of @name, which must come from malloc() or be NULL. */
void set_temporary_name(struct file *file, char *name);
struct inode *ensure_inode(struct prodos_node *node, enum prodos_fork_id fork);
/* If the inode's file has been removed, replies to @req with ESTALE and returns NULL. */
struct inode *live_inode(fuse_req_t req, fuse_ino_t number);
struct inode *inode_at(fuse_ino_t number);
fuse_ino_t number_of(const struct inode *inode);
void forget_inode(struct inode *inode, u64 lookups);
void detach_inode(struct inode *inode);
/* Call after any operation that may have removed one of @file's names. It may free @file. */
int cleanup_file(struct file *file);
void unhide_data(struct file *file);
int close_inode(struct inode *inode);
/* These invalidate the kernel's cached attributes, after a change that it does not know about. */
void expire_attributes(struct prodos_node *node);
void expire_sibling(const struct inode *inode);
void free_inodes(void);

/* names.c */
int parse_host_name(const char *text, struct host_name *name);
void format_host_name(char *text, struct prodos_node *node, enum prodos_fork_id fork);
bool is_visible(struct prodos_node *node, enum prodos_fork_id fork);
bool has_types_of(const struct prodos_node *node, const struct host_name *name);
bool suits_directory(const struct host_name *name);
int apply_types(struct prodos_node *node, const struct host_name *name);
int find_visible(struct prodos_node *directory, const struct host_name *name,
		 struct prodos_node **node);

/* temporary.c. If these return true, they have set @target to the file's name on the volume. */
bool find_temporary(struct target *target, const char *text);
bool choose_temporary(struct target *target, const char *text, mode_t mode, int flags);

/* caller.c */
pid_t calling_thread(fuse_req_t req);
pid_t calling_process(fuse_req_t req);
void note_use(fuse_req_t req, struct inode *inode);
void note_opening(fuse_req_t req, struct file *file);
void note_xattr_listing(fuse_req_t req, struct file *file);
void note_creation(fuse_req_t req);
void forget_openers(struct file *file);
bool has_copied_only_data(fuse_req_t req, struct file *file);

/* pin.c */
void copy_fields(struct prodos_attributes *to, const struct prodos_attributes *from,
		 unsigned int fields);
int set_fields(struct prodos_node *node, const struct prodos_attributes *from, unsigned int fields);
void pin_fields(struct file *file, pid_t thread, unsigned int fields);
void set_base_access(struct file *file);
/* Returns true if this writer is the copy that pinned the attributes. Otherwise drops the pin. */
bool claim_pin(struct file *file, pid_t thread, bool from_scratch);
int apply_pin(struct file *file);

/* inherit.c. save_attributes() initialises a snapshot, and the next two add to it. */
void save_attributes(const struct file *file, struct snapshot *snapshot);
int save_finder_info(struct prodos_node *node, struct snapshot *snapshot);
int save_resource(struct prodos_node *node, struct snapshot *snapshot);
int read_whole_fork(struct prodos_node *node, enum prodos_fork_id fork, u8 **bytes, u32 *size);
int inherit(struct file *file, const struct snapshot *old);
int inherit_from_file(struct file *file, const struct file *old);

/* tunnel.c. remember_removal() takes ownership of the resource fork in @snapshot. */
int remember_removal(fuse_req_t req, const struct target *target, struct snapshot *snapshot);
int remember_rename(fuse_req_t req, const struct target *from, struct file *file);
int inherit_from_name(fuse_req_t req, const struct target *target, struct file *file);
void forget_name(const struct target *target);
void drop_tunnel(struct tunnel *tunnel);
void drop_all_tunnels(void);

/* permission.c */
mode_t mode_of(const struct prodos_node *node);
u8 access_for_mode(u8 access, mode_t mode);
int check_access(fuse_req_t req, const struct prodos_node *node, int wanted);
int check_owner(fuse_req_t req);
int check_removal(fuse_req_t req, const struct prodos_node *node);

/* appledouble.c */
#define APPLEDOUBLE_HEADER_SIZE	130

void make_appledouble_header(struct prodos_node *node, u8 *header);
/* Applies an AppleDouble file to @node. Returns the FIELD_ flags it had, or a negative errno. */
int apply_appledouble(struct prodos_node *node, const u8 *bytes, size_t size);

/* draft.c */
bool is_appledouble(const struct inode *inode);
u64 appledouble_size(const struct inode *inode);
ssize_t read_appledouble(struct inode *inode, u8 *data, size_t length, u64 offset);
ssize_t write_appledouble(struct inode *inode, const void *data, size_t length, u64 offset);
int resize_appledouble(struct inode *inode, u64 size);
int commit_draft(struct inode *inode);
void drop_draft(struct inode *inode);

/* The remaining files serve the FUSE requests. */

/* attribute.c */
ino_t serial_number(const struct prodos_node *node, enum prodos_fork_id fork);
void fill_entry(struct inode *inode, struct fuse_entry_param *entry);
void serve_getattr(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);
void serve_setattr(fuse_req_t req, fuse_ino_t number, struct stat *wanted, int which,
		   struct fuse_file_info *info);
void serve_access(fuse_req_t req, fuse_ino_t number, int wanted);
void serve_statfs(fuse_req_t req, fuse_ino_t number);

/* xattr.c */
void serve_getxattr(fuse_req_t req, fuse_ino_t number, const char *name, size_t room);
void serve_listxattr(fuse_req_t req, fuse_ino_t number, size_t room);
void serve_setxattr(fuse_req_t req, fuse_ino_t number, const char *name, const char *value,
		    size_t size, int flags);
void serve_removexattr(fuse_req_t req, fuse_ino_t number, const char *name);

/* lookup.c */
int find_target(fuse_req_t req, fuse_ino_t parent, const char *text, bool to_change,
		struct target *target);
int find_file(const struct target *target, struct file **file);
void reply_entry(fuse_req_t req, struct prodos_node *node, enum prodos_fork_id fork);
void serve_lookup(fuse_req_t req, fuse_ino_t parent, const char *text);
void serve_forget(fuse_req_t req, fuse_ino_t number, uint64_t lookups);
void serve_readdir(fuse_req_t req, fuse_ino_t number, size_t room, off_t offset,
		   struct fuse_file_info *info);
void serve_readdirplus(fuse_req_t req, fuse_ino_t number, size_t room, off_t offset,
		       struct fuse_file_info *info);

/* create.c */
/*
 * The data fork starts out hidden, so that cleanup_file() removes the file if a later step
 * fails.
 */
int create_file(const struct target *target, mode_t mode, struct file **file);
int create_fork(fuse_req_t req, const struct target *target, mode_t mode, struct inode **inode);
void serve_create(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode,
		  struct fuse_file_info *info);
void serve_mknod(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode, dev_t device);
void serve_mkdir(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode);

/* remove.c */
int remove_file(struct file *file);
/*
 * Frees hidden data, so that NAME can be created again. May replace *@file with a new file that
 * has the same resource fork.
 */
int remove_kept_data(const struct target *target, struct file **file);
void serve_remove(fuse_req_t req, fuse_ino_t parent, const char *text);

/* rename.c */
void serve_rename(fuse_req_t req, fuse_ino_t parent, const char *text, fuse_ino_t new_parent,
		  const char *new_text, unsigned int flags);

/* content.c */
int resize_inode(struct inode *inode, u64 size);
void serve_read(fuse_req_t req, fuse_ino_t number, size_t length, off_t offset,
		struct fuse_file_info *info);
void serve_write(fuse_req_t req, fuse_ino_t number, const char *data, size_t length, off_t offset,
		 struct fuse_file_info *info);
void serve_lseek(fuse_req_t req, fuse_ino_t number, off_t offset, int whence,
		 struct fuse_file_info *info);

/* open.c. The caller allocates the handle with calloc(), and close_handle() frees it. */
void open_handle(fuse_req_t req, struct inode *inode, struct handle *handle,
		 struct fuse_file_info *info);
int close_handle(struct inode *inode, struct handle *handle);
void serve_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);
void serve_flush(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);
void serve_fsync(fuse_req_t req, fuse_ino_t number, int data_only, struct fuse_file_info *info);
void serve_release(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);

#endif /* PRODOS_MOUNT_H */
