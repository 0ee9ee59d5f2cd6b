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

/* A drive or an image. @read fetches one sector, or returns an errno. */
struct a2scsi_medium {
	u64 sectors;
	int (*read)(void *context, u64 sector, u8 *data);
	void *context;
};

enum a2scsi_entry_kind {
	A2SCSI_ENTRY_DATA,
	A2SCSI_ENTRY_PRODOS,	/* a type that Apple's card takes for ProDOS */
	A2SCSI_ENTRY_FREE,
	A2SCSI_ENTRY_MAP,
};

/* Places and sizes are in sectors. Name and type are the disk's own bytes. */
struct a2scsi_map_entry {
	u64 start;
	u64 length;		/* as the map has it */
	u64 present;		/* how much of that lies on the medium */
	unsigned int number;	/* position in the map, from 1 */
	enum a2scsi_entry_kind kind;
	char type[A2SCSI_MAP_TEXT_LENGTH + 1];
	char name[A2SCSI_MAP_TEXT_LENGTH + 1];
};

struct a2scsi_map {
	enum a2scsi_scheme scheme;	/* the one found, never AUTO */
	bool has_types;
	bool has_names;
	bool read_failed;
	unsigned int stride;		/* the sectors that each entry of an Apple map takes */
	unsigned int count;
	struct a2scsi_map_entry entries[A2SCSI_MAP_MAX_ENTRIES];
	char warnings[A2SCSI_MAP_WARNINGS_SIZE];	/* one to a line */
	/* The first warning but for those about free space, which harm nothing. */
	char fault[A2SCSI_MAP_LINE_SIZE];
	u8 scratch[3][A2SCSI_SECTOR_SIZE];	/* too much for a kernel stack */
};

/*
 * Fill @map with what can be trusted. Damage is not an error: it adds warnings.
 * These leave a warning and no entries, and return:
 *   -E2BIG    the map has more than A2SCSI_MAP_MAX_ENTRIES entries
 *   -ENOMSG   @scheme names a scheme that is not there
 *   -EIO      no map was found, and a place where one could be is unreadable
 */
int a2scsi_map_read(struct a2scsi_map *map, const struct a2scsi_medium *medium,
		    enum a2scsi_scheme scheme);

/* The same, with the A2SCSI_MAX_RANGES partitions that the manual scheme gives. */
int a2scsi_map_read_with(struct a2scsi_map *map, const struct a2scsi_medium *medium,
			 enum a2scsi_scheme scheme, const struct a2scsi_range *ranges);

/* How many sectors, from sector 0 on, hold the map itself. Some schemes store none. */
u64 a2scsi_map_own_sectors(const struct a2scsi_map *map);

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

/* Returns NULL for a number that is no scheme. */
const char *a2scsi_scheme_name(unsigned int scheme);

/* ProDOS and HFS both begin in this sector of their partition. */
#define A2SCSI_VOLUME_SECTOR	2
#define A2SCSI_VOLUME_NAME_LENGTH 27

enum a2scsi_volume_format {
	A2SCSI_VOLUME_UNKNOWN,
	A2SCSI_VOLUME_PRODOS,
	A2SCSI_VOLUME_HFS,
};

struct a2scsi_volume_header {
	enum a2scsi_volume_format format;
	u64 sectors;
	unsigned int name_length;
	u8 name[A2SCSI_VOLUME_NAME_LENGTH];	/* Mac OS Roman */
};

bool a2scsi_volume_recognise(struct a2scsi_volume_header *volume,
			     const u8 *sector);
/* Laxer: the name or the sizes may be damaged, or else one of the fixed fields. */
bool a2scsi_is_prodos_header(const u8 *sector);

#endif /* A2SCSI_MAP_H */
