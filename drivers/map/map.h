/* SPDX-License-Identifier: GPL-2.0 */
/* Partition maps and volume headers, for the kernel and the tools alike. */
#ifndef A2SCSI_MAP_H
#define A2SCSI_MAP_H

#include <a2scsi/portable.h>
#include <linux/a2scsi.h>

#define A2SCSI_MAP_MAX_ENTRIES	255
#define A2SCSI_MAP_TEXT_LENGTH	32
#define A2SCSI_MAP_LINE_SIZE	128
#define A2SCSI_MAP_WARNINGS_SIZE 1024

/**
 * struct a2scsi_medium - a drive or an image to read a map from
 * @sectors: its size
 * @read: read one sector; returns 0 or a negative errno
 * @context: the first argument of @read
 */
struct a2scsi_medium {
	u64 sectors;
	int (*read)(void *context, u64 sector, u8 *data);
	void *context;
};

/**
 * enum a2scsi_entry_kind - what an entry's type means to us
 * @A2SCSI_ENTRY_DATA: any partition that is none of the others
 * @A2SCSI_ENTRY_PRODOS: a type that Apple's SCSI card accepts as ProDOS
 * @A2SCSI_ENTRY_FREE: free space
 * @A2SCSI_ENTRY_MAP: the map itself
 */
enum a2scsi_entry_kind {
	A2SCSI_ENTRY_DATA,
	A2SCSI_ENTRY_PRODOS,
	A2SCSI_ENTRY_FREE,
	A2SCSI_ENTRY_MAP,
};

/**
 * struct a2scsi_map_entry - one entry of a partition map
 * @start: its first sector
 * @length: its size in sectors, as the map gives it
 * @present: how many of those sectors are within the medium
 * @number: its position in the map, from 1
 * @kind: what @type means
 * @type: the bytes from the disk, with a NUL added; escape them before printing
 * @name: likewise
 */
struct a2scsi_map_entry {
	u64 start;
	u64 length;
	u64 present;
	unsigned int number;
	enum a2scsi_entry_kind kind;
	char type[A2SCSI_MAP_TEXT_LENGTH + 1];
	char name[A2SCSI_MAP_TEXT_LENGTH + 1];
};

/**
 * struct a2scsi_map - a partition map, as read from a medium
 * @scheme: the scheme that was found; never %A2SCSI_SCHEME_AUTO
 * @has_types: the scheme gives each entry a type
 * @has_names: the scheme gives each entry a name
 * @read_failed: a sector could not be read, so entries may be missing
 * @stride: in an Apple Partition Map, the sectors from one entry to the next
 * @count: the number of @entries
 * @entries: in the order of their numbers, which have gaps where entries were lost
 * @warnings: a line of text for each fault found
 * @fault: the first warning, or empty. Warnings about free space are harmless, and are
 *	never put here.
 * @scratch: private sector buffers, which are too large for a kernel stack
 */
struct a2scsi_map {
	enum a2scsi_scheme scheme;
	bool has_types;
	bool has_names;
	bool read_failed;
	unsigned int stride;
	unsigned int count;
	struct a2scsi_map_entry entries[A2SCSI_MAP_MAX_ENTRIES];
	char warnings[A2SCSI_MAP_WARNINGS_SIZE];
	char fault[A2SCSI_MAP_LINE_SIZE];
	u8 scratch[3][A2SCSI_SECTOR_SIZE];
};

/**
 * a2scsi_map_read() - read a medium's partition map
 * @map: receives the entries that can be trusted
 * @medium: the drive or image
 * @scheme: the scheme to read, or %A2SCSI_SCHEME_AUTO to detect it
 *
 * A damaged map is not an error: each fault adds a warning. Nor is it an error if
 * detection finds no map. After an error there are no entries, and except for -EINVAL
 * there is a warning.
 *
 * Return:
 * * 0 - success
 * * -E2BIG - the map has more than %A2SCSI_MAP_MAX_ENTRIES entries
 * * -ENOMSG - the medium has no map of @scheme
 * * -EIO - no map was found, and a sector that could hold one is unreadable
 * * -EINVAL - @scheme is unknown
 */
int a2scsi_map_read(struct a2scsi_map *map, const struct a2scsi_medium *medium,
		    enum a2scsi_scheme scheme);

/**
 * a2scsi_map_read_with() - like a2scsi_map_read(), but also for the manual scheme
 * @map: receives the entries that can be trusted
 * @medium: the drive or image
 * @scheme: the scheme to read, or %A2SCSI_SCHEME_AUTO to detect it
 * @ranges: NULL, or %A2SCSI_MAX_RANGES partitions for %A2SCSI_SCHEME_MANUAL. A length of
 *	0 ends the list early.
 *
 * Return: as for a2scsi_map_read().
 */
int a2scsi_map_read_with(struct a2scsi_map *map, const struct a2scsi_medium *medium,
			 enum a2scsi_scheme scheme, const struct a2scsi_range *ranges);

/**
 * a2scsi_map_own_sectors() - the size of the map itself
 * @map: a map that has been read
 *
 * Return: how many sectors, from sector 0 on, hold the map; 0 if its scheme stores none.
 */
u64 a2scsi_map_own_sectors(const struct a2scsi_map *map);

/* Whether the driver creates a device node for this entry. */
static inline bool a2scsi_entry_has_node(const struct a2scsi_map_entry *entry)
{
	return entry->present && entry->kind != A2SCSI_ENTRY_FREE &&
	       entry->kind != A2SCSI_ENTRY_MAP;
}

static inline bool a2scsi_ranges_overlap(u64 start_a, u64 length_a,
					 u64 start_b, u64 length_b)
{
	return start_a < start_b + length_b && start_b < start_a + length_a;
}

/**
 * a2scsi_scheme_name() - the name by which users know a scheme
 * @scheme: any number
 *
 * Return: the name, or NULL if @scheme is not an &enum a2scsi_scheme.
 */
const char *a2scsi_scheme_name(unsigned int scheme);

/* ProDOS and HFS both have their header in this sector of a volume. */
#define A2SCSI_VOLUME_SECTOR	2
#define A2SCSI_VOLUME_NAME_LENGTH 27

enum a2scsi_volume_format {
	A2SCSI_VOLUME_UNKNOWN,
	A2SCSI_VOLUME_PRODOS,
	A2SCSI_VOLUME_HFS,
};

/**
 * struct a2scsi_volume_header - what a volume's header says about it
 * @format: its file system
 * @sectors: its size; for HFS, only that of the allocation blocks
 * @name_length: the valid bytes of @name
 * @name: in Mac OS Roman, with no NUL at the end
 */
struct a2scsi_volume_header {
	enum a2scsi_volume_format format;
	u64 sectors;
	unsigned int name_length;
	u8 name[A2SCSI_VOLUME_NAME_LENGTH];
};

/**
 * a2scsi_volume_recognise() - decode the header of a ProDOS or HFS volume
 * @volume: receives the result, or is zeroed
 * @sector: sector %A2SCSI_VOLUME_SECTOR of the volume
 *
 * Return: whether it is such a header, with a plausible name and size.
 */
bool a2scsi_volume_recognise(struct a2scsi_volume_header *volume, const u8 *sector);

/**
 * a2scsi_is_prodos_header() - recognise a ProDOS volume header, even a damaged one
 * @sector: sector %A2SCSI_VOLUME_SECTOR of the volume
 *
 * Four of the header's fields have fixed values. If all four are right, the name and the
 * sizes may be damaged. If one is wrong, the name and the sizes must be plausible.
 *
 * Return: whether it is such a header.
 */
bool a2scsi_is_prodos_header(const u8 *sector);

#endif /* A2SCSI_MAP_H */
