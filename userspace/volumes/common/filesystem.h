/* SPDX-License-Identifier: GPL-2.0 */
/* The interface that a file system implements to be listed in the table in volumes/table.c. */
#ifndef A2_VOLUMES_COMMON_FILESYSTEM_H
#define A2_VOLUMES_COMMON_FILESYSTEM_H

#include "disk/disk.h"
#include "disk/search.h"

#pragma GCC visibility push(hidden)

#define A2_VOLUME_NAME_LENGTH	32
#define A2_HALF_SECTOR		(A2SCSI_SECTOR_SIZE / 2)
#define A2_FLOPPY_140K		280
#define A2_FLOPPY_800K		1600
#define A2_USE_EXTRACT		"a2ctl extract copies its files"
#define A2_USE_CIDERPRESS	"CiderPress II can extract its files"

/**
 * struct a2_volume - What a volume's header says
 * @filesystem: NULL if nothing was recognised
 * @sectors: the size that it claims, or 0 if it does not say
 * @name_length: of @name
 * @name: in Mac OS Roman
 * @header_lost: it was recognised by other remains, so its files can only be recovered
 * @is_inner: it lies within another volume, which reports its own damage
 */
struct a2_volume {
	const struct a2_filesystem *filesystem;
	u64 sectors;
	unsigned int name_length;
	u8 name[A2_VOLUME_NAME_LENGTH];
	bool header_lost;
	bool is_inner;
};

/**
 * struct a2_blocks - The sectors that a volume may occupy, counted from its start
 * @sectors: how many there are
 * @read: reads consecutive ones in one request, and returns 0 or a negative errno
 * @context: for @read
 */
struct a2_blocks {
	u64 sectors;
	int (*read)(void *context, u64 sector, size_t count, void *data);
	void *context;
};

#define A2_MAX_INNER_VOLUMES	256

/* A volume within another, or one of several that share a disk with no map. */
struct a2_inner_volume {
	struct a2_volume volume;
	u64 start;		/* in sectors from the start of the outer volume */
	u64 sectors;
	u64 shared_sectors;	/* the outer volume may have files in this many of the first ones */
};

struct a2_listing;

/* The sectors of a medium that a volume may occupy. */
struct a2_region {
	const struct a2scsi_medium *medium;
	u64 start;
	u64 sectors;
};

/**
 * enum a2_use - What sectors are used for. The rescue relies on this order.
 * @A2_USE_PROBE: looked at for a map or a header, which may not be there
 * @A2_USE_MAP: the partition map
 * @A2_USE_HEADER: a volume's header
 * @A2_USE_BITMAP: its allocation bitmap
 * @A2_USE_DIRECTORY: a directory
 * @A2_USE_INDEX: pointers to a file's blocks. Reading the uses up to here can reveal more.
 * @A2_USE_CATALOG: metadata that is best read in large pieces, such as HFS's B-trees
 * @A2_USE_BOOT: boot blocks
 * @A2_USE_FILE: a file's data
 * @A2_USE_ALLOCATED: in use according to the bitmap. This use and the following ones
 *	apply only to sectors that have none of the earlier uses.
 * @A2_USE_UNKNOWN: the use is not known
 * @A2_USE_FREE: free space
 * @A2_USES: their number
 */
enum a2_use {
	A2_USE_PROBE,
	A2_USE_MAP,
	A2_USE_HEADER,
	A2_USE_BITMAP,
	A2_USE_DIRECTORY,
	A2_USE_INDEX,
	A2_USE_CATALOG,
	A2_USE_BOOT,
	A2_USE_FILE,
	A2_USE_ALLOCATED,
	A2_USE_UNKNOWN,
	A2_USE_FREE,
	A2_USES
};

/* The raw fork of a DOS file is all of its sectors, of which its data fork is a part. */
enum a2_fork { A2_NO_FORK, A2_DATA_FORK, A2_RESOURCE_FORK, A2_RAW_FORK, A2_FORKS };

/**
 * struct a2_filesystem - One on-disk layout of a file system
 * @format: its name for programs, such as "hfs". Several layouts may share one.
 * @title: its name for people, such as "HFS"
 * @description: its name in a sentence, such as "an HFS volume"
 * @advice: how the user can get at its files
 * @partition_type: the type in an Apple map that is meant for such a volume, or NULL
 * @name_starts_paths: the volume's name is the first part of its paths, as in /GAMES
 * @has_large_blocks: whole sectors may be unused at the end of a file's last block
 * @max_sectors: if not 0, larger regions are not tried, which saves a hard disk a read
 * @searchable: its header is distinctive enough to be searched for all over a disk
 * @has_spare_header: the search should expect a copy of the header in the last sector but
 *	one. Leave it false if @confirm finds that copy itself.
 * @header_sector: where the header is, from the volume's start
 * @parse_header: if @sector is its header, fills in the size and name and returns true. The
 *	volume's filesystem is already set, so that several layouts can share this function.
 * @probe: in place of @parse_header, for a format with no header. Returns 1, 0 or a
 *	negative errno.
 * @is_structure: is @sector one of its directories or indexes, wherever it was found?
 * @confirm: the search found @header in @sector; is there really a volume? @find has what
 *	the header says, and may be corrected. Without this, the header is trusted.
 * @search_remains: the search found no header in @sector. If @data shows where a volume starts that
 *	has lost its header, fills in the start, the sizes and the bitmap of @find and returns true.
 * @read_files: its reader, which fills in a listing; see listing.h. Damage is recorded there, and
 *	is not a failure. Returns 0, -EMEDIUMTYPE or -EIO for a header that is unusable, or -ENOMEM.
 * @find_remains: asked where no header was recognised. If enough of such a volume is left in
 *	@blocks for @read_files to recover files, fills in the size and name and returns true.
 * @find_traces: like @find_remains, but asked only if no file system has found remains. It may read
 *	all of @blocks, and may accept what could be left from an earlier use of the disk.
 * @find_fallback: asked where no header was recognised, even if no recovery was asked for. Finds a
 *	volume that a2_recognise() misses, as it does after an unreadable sector, and that can still
 *	be listed. Fills in the size and name and returns true.
 * @count_inner: like @find_inner, but takes few reads and no listing, and so may miss some.
 *	Sets @scheme to the name of the program that made them.
 * @find_inner: finds volumes of this file system within @outer, which may be of any file system,
 *	and has no files if that has no reader. Returns how many, at most A2_MAX_INNER_VOLUMES.
 * @wrapper: for a format with no reader, the file system of a volume that may enclose it. A rescue
 *	lists that one to learn which sectors are in use.
 *
 * An entry needs the four names, @header_sector, and @parse_header or @probe. The other
 * operations are optional.
 */
struct a2_filesystem {
	const char *format;
	const char *title;
	const char *description;
	const char *advice;
	const char *partition_type;
	bool name_starts_paths;
	bool has_large_blocks;

	u64 max_sectors;
	bool searchable;
	bool has_spare_header;
	unsigned int header_sector;
	bool (*parse_header)(const u8 *sector, struct a2_volume *volume);
	int (*probe)(const struct a2_region *region);
	bool (*is_structure)(const u8 *sector);
	bool (*confirm)(struct a2_search *search, u64 sector, const u8 *header,
			struct a2_find *find);
	bool (*search_remains)(struct a2_search *search, u64 sector, const u8 *data,
			       struct a2_find *find);

	int (*read_files)(struct a2_listing *listing);
	bool (*find_remains)(const struct a2_blocks *blocks, struct a2_volume *volume);
	bool (*find_traces)(const struct a2_blocks *blocks, struct a2_volume *volume);
	bool (*find_fallback)(const struct a2_blocks *blocks, struct a2_volume *volume);
	unsigned int (*count_inner)(const struct a2_blocks *blocks, const struct a2_volume *outer,
				    const char **scheme);
	unsigned int (*find_inner)(const struct a2_listing *outer, struct a2_inner_volume *inner);

	const struct a2_filesystem *wrapper;
};

/* Reads a sector, counted from the region's start. Returns 0 or a negative errno. */
int a2_read_region(const struct a2_region *region, u64 sector, u8 *data);
/* Truncates a name that is too long. */
void a2_set_volume_name(struct a2_volume *volume, const void *name, unsigned int length);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_COMMON_FILESYSTEM_H */
