/* SPDX-License-Identifier: GPL-2.0 */
/*
 * mount.prodos. One thread serves every request, so nothing needs a lock.
 *
 * umount does not wait for a FUSE daemon. So nothing is kept back: a change is
 * written before the call that makes it returns.
 */
#ifndef PRODOS_MOUNT_H
#define PRODOS_MOUNT_H

#define FUSE_USE_VERSION 35

#include <fuse_lowlevel.h>
#include <sys/queue.h>

#include "mount/common/tool.h"

/* With "._", or with "#ttaaaar". */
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
	struct fuse_session *session;
	bool serving;
	bool writable;
	/* Read-only, sound and open to all, so the kernel need not ask before it opens a file. */
	bool skip_opens;
};

extern struct mount mounted;

/* Parts of struct prodos_attributes. */
#define FIELD_TYPES		0x01
#define FIELD_ACCESS		0x02
#define FIELD_CREATED		0x04
#define FIELD_MODIFIED		0x08
/* An AppleDouble file has dates, and says that this one is not known. */
#define FIELD_UNKNOWN_CREATED	0x10

/* Attributes that came before the data. See pin.c. */
struct pin {
	pid_t thread;
	unsigned int fields;
	struct prodos_attributes attributes;
};

/* A process that has read the data fork, or opened ._NAME. */
struct opener {
	pid_t process;
	bool has_used[PRODOS_FORKS];
	bool has_listed_xattrs;
	u64 creations;		/* on the whole mount, when it last opened the file */
};

/* A ProDOS file or directory. Linux sees each of its forks as a file. */
struct file {
	struct prodos_node *node;
	struct inode *inodes[PRODOS_FORKS];
	/* Only its resource fork has been created so far, or is left. */
	bool data_hidden;
	bool data_kept;			/* it is hidden, but has not been freed */

	bool is_new;			/* it was created during this mount */
	/* The fields that were made up when it was created, and may yet be inherited. */
	unsigned int defaulted;
	/* Its modification date has been set since it was last written. */
	bool has_own_date;
	/* The access that a copy found or brought, for that copy's chmod to start from. */
	bool has_base_access;
	u8 base_access;
	struct pin pin;

	struct tunnel *old_name;	/* or NULL */
	char *temporary_name;		/* or NULL */
	struct opener openers[8];		/* the most recent */
	unsigned int next_opener;

	LIST_ENTRY(file) link;
};

/* What a file had besides its data. */
struct snapshot {
	bool is_directory;
	struct prodos_attributes attributes;
	unsigned int defaulted;
	struct pin pin;
	bool has_resource;
	bool sparse;
	u8 finder_info[PRODOS_FINDER_INFO_SIZE];
	u8 *resource;			/* to be freed */
	u32 size;
};

/* An AppleDouble file that is being written. It can be taken apart only when it is whole. */
struct draft {
	u8 *bytes;
	size_t size;
	bool changed;
	bool has_created;		/* it has been given that date as an xattr */
};

/* One open of an inode. */
struct handle {
	bool can_map;			/* for writing */
	bool has_pin;
	bool may_be_moving;		/* it reads the data of a file that has a resource fork */
	int writeback_error;

	LIST_ENTRY(handle) link;
};

LIST_HEAD(handles, handle);

struct inode {
	struct file *file;		/* NULL once there is nothing behind it */
	enum prodos_fork_id fork;
	u64 lookups;
	unsigned int opens;
	bool never_opened;		/* since it was created, so its owner may still fill it */
	bool stale_pages;		/* the kernel may have pages that the volume does not */
	bool read_error_logged;
	pid_t writer;			/* the last thread to open it for writing */
	struct draft *draft;
	struct handles handles;

	LIST_ENTRY(inode) link;
};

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
/* Takes over @name, which is from malloc() or is NULL. */
void set_temporary_name(struct file *file, char *name);
struct inode *ensure_inode(struct prodos_node *node, enum prodos_fork_id fork);
/* If the file is gone, replies to @req and returns NULL. */
struct inode *live_inode(fuse_req_t req, fuse_ino_t number);
struct inode *inode_at(fuse_ino_t number);
fuse_ino_t number_of(const struct inode *inode);
void forget_inode(struct inode *inode, u64 lookups);
void detach_inode(struct inode *inode);
/* Follows anything that may have taken a name from @file, and may free it. */
int cleanup_file(struct file *file);
void unhide_data(struct file *file);
int close_inode(struct inode *inode);
/* Tell the kernel of a change that it did not see coming. */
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

/* temporary.c. If these return true, @target has the name that the file is stored under. */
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
/* Whether this writer is the copy that the pin waits for. If it is not, the pin goes. */
bool claim_pin(struct file *file, pid_t thread, bool from_scratch);
int apply_pin(struct file *file);

/* inherit.c. save_attributes() starts a snapshot, and the other two add to it. */
void save_attributes(const struct file *file, struct snapshot *snapshot);
int save_finder_info(struct prodos_node *node, struct snapshot *snapshot);
int save_resource(struct prodos_node *node, struct snapshot *snapshot);
int read_whole_fork(struct prodos_node *node, enum prodos_fork_id fork, u8 **bytes, u32 *size);
int inherit(struct file *file, const struct snapshot *old);
int inherit_from_file(struct file *file, const struct file *old);

/* tunnel.c. remember_removal() takes the resource fork out of @snapshot. */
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
/* Returns the fields that it had, or a negative errno. */
int apply_appledouble(struct prodos_node *node, const u8 *bytes, size_t size);

/* draft.c */
bool is_appledouble(const struct inode *inode);
u64 appledouble_size(const struct inode *inode);
ssize_t read_appledouble(struct inode *inode, u8 *data, size_t length, u64 offset);
ssize_t write_appledouble(struct inode *inode, const void *data, size_t length, u64 offset);
int resize_appledouble(struct inode *inode, u64 size);
int commit_draft(struct inode *inode);
void drop_draft(struct inode *inode);

/* The requests. attribute.c */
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
/* Its data fork starts out hidden, so that cleanup_file() removes it if a later step fails. */
int create_file(const struct target *target, mode_t mode, struct file **file);
int create_fork(fuse_req_t req, const struct target *target, mode_t mode, struct inode **inode);
void serve_create(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode,
		  struct fuse_file_info *info);
void serve_mknod(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode, dev_t device);
void serve_mkdir(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode);

/* remove.c */
int remove_file(struct file *file);
/* Makes way for a new data fork. *@file may become another file, with the same resource fork. */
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

/* open.c. The handle is from calloc(), and close_handle() frees it. */
void open_handle(fuse_req_t req, struct inode *inode, struct handle *handle,
		 struct fuse_file_info *info);
int close_handle(struct inode *inode, struct handle *handle);
void serve_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);
void serve_flush(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);
void serve_fsync(fuse_req_t req, fuse_ino_t number, int data_only, struct fuse_file_info *info);
void serve_release(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info);

#endif /* PRODOS_MOUNT_H */
