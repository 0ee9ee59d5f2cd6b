/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A listing is a volume's tree of files, with the place of every byte of each file. The reader of
 * a file system builds it from the volume's structures. Copying data, noticing damage and judging
 * recovered files are then the same for every file system.
 *
 * A "place" is a position in bytes from the start of the volume.
 */
#ifndef A2_VOLUMES_COMMON_LISTING_H
#define A2_VOLUMES_COMMON_LISTING_H

#include "filesystem.h"

#pragma GCC visibility push(hidden)

/* Enough for half a million files. A listing that needs more fails with -E2BIG. */
#define A2_MAX_LISTING_MIB	512
#define A2_MAX_DEPTH		128
#define A2_FINDER_INFO_SIZE	32
#define A2_NO_DATE		INT64_MIN

/**
 * enum a2_run_kind - Where some bytes of a fork come from
 * @A2_RUN_STORED: the volume
 * @A2_RUN_HOLE: nowhere, since the file system says that they are zeros
 * @A2_RUN_LOST: unknown, since the structure that says so is unreadable or wrong
 */
enum a2_run_kind {
	A2_RUN_STORED,
	A2_RUN_HOLE,
	A2_RUN_LOST,
};

/* Consecutive bytes of a fork. @place is valid only if they are stored. */
struct a2_run {
	enum a2_run_kind kind;
	u64 offset;
	u64 length;
	u64 place;
};

/**
 * struct a2_layout - Where the bytes of one fork are
 * @exists: the file has this fork, though it may be empty
 * @is_suspect: its stored bytes may belong to something else
 * @end_is_lost: @length is a guess. The fork ends in a lost run.
 * @fault: why it is suspect or has a lost run; otherwise NULL
 * @length: in bytes
 * @runs: in order, with no gaps
 * @count: of @runs
 */
struct a2_layout {
	bool exists;
	bool is_suspect;
	bool end_is_lost;
	const char *fault;
	u64 length;
	struct a2_run *runs;
	size_t count;
};

/**
 * enum a2_origin - How a file was found
 * @A2_LISTED: in the volume's directories
 * @A2_DELETED: it was deleted, so its blocks should be free
 * @A2_ORPHANED: the way to it is lost, but its blocks should still be in use
 */
enum a2_origin {
	A2_LISTED,
	A2_DELETED,
	A2_ORPHANED,
};

/**
 * enum a2_grade - How far a recovered file can be trusted
 * @A2_SOUND: its structures agree, and nothing else claims its blocks
 * @A2_DOUBTFUL: there is a reason to think that some bytes may not be its own
 * @A2_OVERWRITTEN: some of its blocks have been used for something else
 * @A2_GRADES: their number
 */
enum a2_grade {
	A2_SOUND,
	A2_DOUBTFUL,
	A2_OVERWRITTEN,
	A2_GRADES
};

/**
 * struct a2_types - What kind of file it is
 * @type: as its own file system shows it: 8 hex digits, 2 hex digits, a letter or a number
 * @creator: a creator of 8 hex digits, an aux type of 4, or empty
 * @has_finder_info: @finder_info is valid
 * @has_prodos_types: @prodos_type, @aux_type and @access are valid
 * @has_load_address: @aux_type is a load address that the plain bytes of a DOS file leave out
 * @prodos_type: its ProDOS file type, or the nearest one
 * @access: its ProDOS access bits, or the nearest ones
 * @aux_type: its ProDOS auxiliary type, or the nearest one
 * @finder_info: the FInfo and FXInfo of a file, or the DInfo and DXInfo of a folder
 */
struct a2_types {
	char type[9];
	char creator[9];
	bool has_finder_info;
	bool has_prodos_types;
	bool has_load_address;
	u8 prodos_type;
	u8 access;
	u16 aux_type;
	u8 finder_info[A2_FINDER_INFO_SIZE];
};

/**
 * struct a2_file - A file or a folder
 * @parent: NULL for the root
 * @children: the first entry of a folder
 * @last_child: its last entry
 * @next: the next entry of @parent
 * @name: in UTF-8, with ':' for a slash and U+2400 + n for the control character n. It may be
 *	empty, "." or "..", and need not be unique.
 * @stored_name: the bytes that the volume has
 * @stored_name_length: of @stored_name
 * @recovered_copies: private to recovered.c
 * @is_folder: otherwise it is a file
 * @is_locked: its file system would refuse to change it
 * @is_invented: a folder that we made to hold recovered files, and that the volume never had
 * @types: its types
 * @created: see a2_date(); or A2_NO_DATE
 * @modified: likewise
 * @forks: indexed by enum a2_fork
 * @alias_of: the listed file that this is a second name for, and whose raw fork it shares; or NULL
 * @fault: why entries of this folder may be missing, or why a file's types may be; or NULL
 * @origin: how it was found. The entries of a folder begin with the folder's origin.
 * @grade: unless it is A2_LISTED
 * @doubt: the reason for a grade other than A2_SOUND
 */
struct a2_file {
	struct a2_file *parent;
	struct a2_file *children;
	struct a2_file *last_child;
	struct a2_file *next;

	const char *name;
	const u8 *stored_name;
	unsigned int stored_name_length;
	struct a2_file **recovered_copies;
	bool is_folder;
	bool is_locked;
	bool is_invented;
	struct a2_types types;
	int64_t created;
	int64_t modified;
	struct a2_layout forks[A2_FORKS];
	const struct a2_file *alias_of;
	const char *fault;

	enum a2_origin origin;
	enum a2_grade grade;
	const char *doubt;
};

/**
 * struct a2_structure - Bytes of the volume that are not a file's data
 * @use: what they are for
 * @place: where they start
 * @length: how many there are
 * @file: the owner, or NULL
 * @fork: the part of @file that they belong to, if that is known
 * @offset: for blocks that a fork has past its end, their position in the fork
 */
struct a2_structure {
	enum a2_use use;
	u64 place;
	u64 length;
	struct a2_file *file;
	enum a2_fork fork;
	u32 offset;
};

struct a2_warning {
	struct a2_warning *next;
	const char *text;
};

/* How the 256-byte sectors of a 5.25-inch disk are arranged in the blocks of a listing. */
enum a2_sector_order {
	A2_UNSTATED_ORDER,
	A2_DOS_ORDER,
	A2_PRODOS_ORDER,
};

/**
 * struct a2_listing - The files of one volume. The caller fills in the members up to @recover.
 * @volume: what its header says
 * @blocks: how to read it. This must work for as long as data is read from the listing.
 * @stated_order: what the name or header of an image says about @blocks
 * @is_of_wrapper: list a volume that only encloses another; see &a2_filesystem.wrapper
 * @recover: also list what the directories no longer show
 * @root: the root folder
 * @structures: in the order in which they were noted
 * @structure_count: of @structures
 * @warnings: oddities that cost no file
 * @error: 0, -ENOMEM or -E2BIG. Once it is set, nothing more is added.
 * @memory: everything that was allocated for the listing
 * @memory_used: its size, in bytes
 */
struct a2_listing {
	struct a2_volume volume;
	struct a2_blocks blocks;
	enum a2_sector_order stated_order;
	bool is_of_wrapper;
	bool recover;

	struct a2_file root;
	struct a2_structure *structures;
	size_t structure_count;
	struct a2_warning *warnings;
	int error;
	struct a2_allocation *memory;
	size_t memory_used;
};

/* listing.c: for those who use a listing */

/**
 * a2_read_listing() - List a volume with its file system's reader
 * @listing: must not be moved afterwards. Free it with a2_free_listing(), even after a failure.
 *
 * Forks that share bytes are marked as suspect. Recovered files are graded, and moved to
 * Recovered/GRADE/PATH.
 *
 * Return: 0, even if the volume is damaged; -EMEDIUMTYPE if its header is unusable or it has no
 * reader; -EIO if its header cannot be read; -ENOMEM or -E2BIG.
 */
int a2_read_listing(struct a2_listing *listing);

void a2_free_listing(struct a2_listing *listing);
/* Iterates over everything below @top, each folder before its entries. Start with @file = @top. */
struct a2_file *a2_next_file(const struct a2_file *top, const struct a2_file *file);

#define a2_for_each_file(file, top) \
	for (struct a2_file *file = a2_next_file(top, top); file; file = a2_next_file(top, file))

/* Builds the path from the root at the end of @buffer. One that is too long begins with "...". */
const char *a2_file_path(const struct a2_file *file, char *buffer, size_t size);

/*
 * listing.c: for readers. When memory runs out, these set the listing's error and do nothing, so
 * a reader has only to cope with NULL.
 */

/* Returns zeroed memory that is freed with the listing, or NULL. */
void *a2_allocate(struct a2_listing *listing, size_t count, size_t size);
/* Makes room in such an array for one more element after @count. Returns it, or NULL. */
void *a2_grow(struct a2_listing *listing, void *array, size_t count, size_t size);
/* Returns a text that is freed with the listing. Never NULL. */
__printf(2, 3) const char *a2_text(struct a2_listing *listing, const char *format, ...);
/* Adds a warning, unless the listing has it already or has very many. */
__printf(2, 3) void a2_warn(struct a2_listing *listing, const char *format, ...);

/*
 * Add an entry with no dates; a file has an empty data fork. @name is in Mac OS Roman. A folder
 * below A2_MAX_DEPTH is refused with NULL, and its parent gets a fault.
 */
struct a2_file *a2_add_file(struct a2_listing *listing, struct a2_file *parent, const void *name,
			    unsigned int length);
struct a2_file *a2_add_folder(struct a2_listing *listing, struct a2_file *parent, const void *name,
			      unsigned int length);
/* Adds a folder to the root, for orphans whose own folder's name is lost. May return NULL. */
__printf(2, 3) struct a2_file *a2_invent_folder(struct a2_listing *listing, const char *format, ...);
/* Makes @file, which is in no folder, the last entry of @folder. */
void a2_append_entry(struct a2_file *folder, struct a2_file *file);
/* Shows @file under @name, which is in Mac OS Roman, and not under its stored name. */
void a2_show_name(struct a2_listing *listing, struct a2_file *file, const void *name,
		  unsigned int length);
/* Sets a fault of a file or folder, unless it has one. */
__printf(3, 4)
void a2_set_fault(struct a2_listing *listing, struct a2_file *file, const char *format, ...);
/* Lowers the grade of a recovered file. @doubt must last as long as the listing. */
void a2_lower_grade(struct a2_file *file, enum a2_grade grade, const char *doubt);

/**
 * a2_note_structure() - Record what some bytes of the volume are for, other than a file's data
 * @listing: the listing
 * @use: their use. Note what the bitmap says too, as A2_USE_ALLOCATED and A2_USE_FREE.
 * @place: where they start
 * @length: how many there are
 * @file: the file or folder that they belong to, or NULL
 *
 * Note a structure even if it cannot be read, since that is how a rescue learns to read it first.
 */
void a2_note_structure(struct a2_listing *listing, enum a2_use use, u64 place, u64 length,
		       struct a2_file *file);
/* The same, for a structure that belongs to one fork. */
void a2_add_structure(struct a2_listing *listing, const struct a2_structure *structure);

/* layout.c: for readers. Each appends to a fork, and marks it as existing. */

/* Whatever lies beyond the end of the volume's blocks is added as lost. */
void a2_add_stored(struct a2_listing *listing, struct a2_layout *fork, u64 place, u64 length);
void a2_add_hole(struct a2_listing *listing, struct a2_layout *fork, u64 length);
/* @fault must last as long as the listing. The first fault of a fork is the one that is kept. */
void a2_add_lost(struct a2_listing *listing, struct a2_layout *fork, u64 length, const char *fault);
/* For a fork of which it is not known where it ends. Appends one lost sector. */
void a2_lose_end(struct a2_listing *listing, struct a2_layout *fork, const char *fault);
/* Appends what @from has in @length bytes from @offset, with its faults there. */
void a2_add_part(struct a2_listing *listing, struct a2_layout *fork, const struct a2_layout *from,
		 u64 offset, u64 length);
/* Says that the stored bytes of a fork may not be its own. */
void a2_suspect(struct a2_layout *fork, const char *fault);

/* layout.c: for those who use a listing */

/* Has it no lost run, and is it not suspect? Its sectors may still turn out to be unreadable. */
bool a2_fork_is_whole(const struct a2_layout *fork);
/* The offset in a raw fork of the first sector that is sure to follow the data. */
u64 a2_start_of_tail(const struct a2_file *file);
/* The index of the run that has the byte at @offset, or the fork's count of runs. */
size_t a2_run_at(const struct a2_layout *fork, u64 offset);
/* The part of @run between two offsets of its fork. It must have some bytes there. */
struct a2_run a2_clip_run(const struct a2_run *run, u64 start, u64 end);

/* read.c */

/* Reads from any place, in one request. Returns 0 or a negative errno. */
int a2_read_bytes(const struct a2_blocks *blocks, u64 place, size_t length, void *data);

/**
 * a2_read_fork() - Read part of a fork, with one request for each group of consecutive sectors
 * @blocks: the volume's
 * @fork: the fork. A suspect one is read like any other.
 * @offset: in the fork; it must have @length bytes from here
 * @length: how many bytes
 * @data: the result, with zeros for missing bytes
 * @missing: the ranges of the fork that could not be read are appended to it, so successive calls
 *	must move forward; free it with a2_free_missing(). With NULL, a missing byte is a failure.
 *
 * Return: 0, -ENOMEM, -EIO if @missing is NULL, or -ENXIO if the drive has stopped answering.
 */
int a2_read_fork(const struct a2_blocks *blocks, const struct a2_layout *fork, u64 offset,
		 size_t length, void *data, struct a2_missing *missing);

/* metadata.c */

/*
 * A date is the time on the clock of the computer that wrote it, whose zone is unknown, in seconds
 * from the start of 1970 on that clock. These return A2_NO_DATE for one that is invalid or unset.
 */
int64_t a2_date(unsigned int year, unsigned int month, unsigned int day, unsigned int hour,
		unsigned int minute);
int64_t a2_macintosh_date(u32 seconds);

struct a2_date_text {
	char text[32];
};

/* Like "1986-09-15 14:30:00", or empty for A2_NO_DATE. */
struct a2_date_text a2_format_date(int64_t date);

/* Set a file's types from its Finder information, and the ProDOS types that this may encode. */
void a2_set_finder_types(struct a2_file *file, const u8 info[A2_FINDER_INFO_SIZE]);
/* Sets only the ProDOS types. The access bits follow @file->is_locked, so set that first. */
void a2_set_prodos_types(struct a2_file *file, u8 type, u16 aux_type);
/* Decodes the ProDOS types in a Macintosh type and creator. Returns false if there are none. */
bool a2_decode_prodos_types(const u8 *finder_info, u8 *type, u16 *aux_type);

#define A2_UTF8_SIZE(length)	(3 * (length) + 1)
/* Converts a name in Mac OS Roman to the form of &a2_file.name. */
void a2_name_to_utf8(char *text, const void *name, unsigned int length);

/* overlap.c, limits.c and recovered.c: the steps of a2_read_listing() that follow the reader */
void a2_check_overlaps(struct a2_listing *listing);
void a2_limit_sizes(struct a2_listing *listing);
void a2_set_recovered_apart(struct a2_listing *listing);
/* "sound", "doubtful" or "overwritten". */
const char *a2_grade_name(enum a2_grade grade);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_COMMON_LISTING_H */
