// SPDX-License-Identifier: GPL-2.0
/* Chooses a partition scheme, and checks the entries that it yields. */

#include "scheme.h"

/* Each failed read takes seconds, and wears a failing drive further. */
#define MAX_FAILED_READS	8

/* Detection tries those that have a signature in this order. */
static const struct scheme {
	const char *name;
	int (*read)(struct a2scsi_map_scan *scan);
	bool has_signature;		/* so it can be detected */
	unsigned int fixed_sectors;	/* the size of the map itself, if that never varies */
} schemes[] = {
	[A2SCSI_SCHEME_AUTO]	   = { "auto", NULL, false, 0 },
	[A2SCSI_SCHEME_NONE]	   = { "none", NULL, false, 0 },
	[A2SCSI_SCHEME_APM]	   = { "apm", a2scsi_read_apm, true, 0 },
	[A2SCSI_SCHEME_TS]	   = { "ts", a2scsi_read_ts, true, 2 },
	[A2SCSI_SCHEME_FOCUSDRIVE] = { "focusdrive", a2scsi_read_focusdrive, true, 1 },
	[A2SCSI_SCHEME_MICRODRIVE] = { "microdrive", a2scsi_read_microdrive, true, 1 },
	[A2SCSI_SCHEME_CFFA]	   = { "cffa", a2scsi_read_cffa, false, 0 },
	[A2SCSI_SCHEME_CFFA4]	   = { "cffa4", a2scsi_read_cffa4, false, 0 },
	[A2SCSI_SCHEME_CFFA8]	   = { "cffa8", a2scsi_read_cffa8, false, 0 },
	[A2SCSI_SCHEME_MANUAL]	   = { "manual", a2scsi_read_manual, false, 0 },
};

const char *a2scsi_scheme_name(unsigned int scheme)
{
	return scheme < ARRAY_SIZE(schemes) ? schemes[scheme].name : NULL;
}

u64 a2scsi_map_own_sectors(const struct a2scsi_map *map)
{
	u64 last = map->count ? map->entries[map->count - 1].number : 0;

	/* An Apple map has a block for the descriptor, and then one for each entry. */
	if (map->scheme == A2SCSI_SCHEME_APM)
		return (last + 1) * (map->stride ?: 1);
	return schemes[map->scheme].fixed_sectors;
}

void a2scsi_scan_warn(struct a2scsi_map_scan *scan, const char *format, ...)
{
	static const char overflow[] = "there are more faults than fit here\n";
	char *warnings = scan->map->warnings;
	size_t used = strlen(warnings);
	char line[A2SCSI_MAP_LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);

	if (!*scan->map->fault && !scan->in_free_space)
		memcpy(scan->map->fault, line, strlen(line) + 1);
	if (strstr(warnings, overflow))
		return;
	if (used + strlen(line) + 1 + sizeof(overflow) > A2SCSI_MAP_WARNINGS_SIZE)
		memcpy(warnings + used, overflow, sizeof(overflow));
	else
		sprintf(warnings + used, "%s\n", line);
}

static int read_into(struct a2scsi_map_scan *scan, u64 sector, u8 *data)
{
	const struct a2scsi_medium *medium = scan->medium;
	int err = -ERANGE;

	if (sector < medium->sectors && scan->failed_reads < MAX_FAILED_READS) {
		if (!medium->read(medium->context, sector, data))
			return 0;
		a2scsi_scan_warn(scan, "block %llu cannot be read", sector);
		scan->map->read_failed = true;
		scan->failed_reads++;
		err = -EIO;
	}
	memset(data, 0, A2SCSI_SECTOR_SIZE);
	return err;
}

int a2scsi_scan_read(struct a2scsi_map_scan *scan, u64 sector)
{
	return read_into(scan, sector, scan->sector);
}

struct a2scsi_map_entry *a2scsi_scan_add(struct a2scsi_map_scan *scan,
					 unsigned int number, u64 start,
					 u64 length)
{
	u64 sectors = scan->medium->sectors;
	struct a2scsi_map_entry *entry;

	if (number > A2SCSI_MAP_MAX_ENTRIES)
		return NULL;

	entry = &scan->map->entries[scan->map->count++];
	entry->number = number;
	entry->start = start;
	entry->length = length;
	if (start < sectors)
		entry->present = min_t(u64, length, sectors - start);
	return entry;
}

static void check_entry(struct a2scsi_map_scan *scan,
			const struct a2scsi_map_entry *entry)
{
	const struct a2scsi_map_entry *other;

	scan->in_free_space = entry->kind == A2SCSI_ENTRY_FREE;
	if (!entry->length && !scan->in_free_space)
		a2scsi_scan_warn(scan, "entry %u has no blocks", entry->number);
	else if (entry->length && !entry->present)
		a2scsi_scan_warn(scan, "entry %u starts past the end of the disk",
				 entry->number);
	else if (entry->present < entry->length)
		a2scsi_scan_warn(scan,
				 "entry %u runs past the end of the disk: %llu of its %llu blocks are there",
				 entry->number, entry->present, entry->length);

	if (!entry->present || scan->in_free_space)
		return;
	for (other = scan->map->entries; other < entry; other++) {
		if (other->present && other->kind != A2SCSI_ENTRY_FREE &&
		    a2scsi_ranges_overlap(entry->start, entry->present,
					  other->start, other->present)) {
			a2scsi_scan_warn(scan, "entry %u overlaps entry %u",
					 entry->number, other->number);
			return;
		}
	}
}

static int try_scheme(struct a2scsi_map_scan *scan, enum a2scsi_scheme scheme)
{
	struct a2scsi_map *map = scan->map;
	int err = schemes[scheme].read(scan);
	unsigned int i;

	if (err == -ENOMSG)
		return err;

	map->scheme = scheme;
	if (err == -E2BIG) {
		/* Drop the earlier warnings, so that this one is reported first and has room. */
		map->warnings[0] = '\0';
		map->fault[0] = '\0';
		map->count = 0;
		a2scsi_scan_warn(scan,
				 "the map has more than %u entries, which is not supported; only the whole disk can be used",
				 A2SCSI_MAP_MAX_ENTRIES);
	}
	for (i = 0; i < map->count; i++)
		check_entry(scan, &map->entries[i]);
	return err;
}

static int guess_scheme(struct a2scsi_map_scan *scan)
{
	unsigned int scheme;
	int err;

	for (scheme = 0; scheme < ARRAY_SIZE(schemes); scheme++) {
		if (!schemes[scheme].has_signature)
			continue;
		err = try_scheme(scan, scheme);
		if (err != -ENOMSG)
			return err;
	}
	/* Last, since it has no signature and can match on a volume alone. */
	err = try_scheme(scan, A2SCSI_SCHEME_CFFA);
	if (err != -ENOMSG)
		return err;
	if (scan->map->read_failed)
		return -EIO;
	if (a2scsi_has_descriptor(scan))
		a2scsi_scan_warn(scan, "block 0 announces a map, but its first entry has no signature; --map apm looks further");
	return 0;
}

int a2scsi_map_read_with(struct a2scsi_map *map, const struct a2scsi_medium *medium,
			 enum a2scsi_scheme scheme, const struct a2scsi_range *ranges)
{
	struct a2scsi_map_scan scan = {
		.map = map,
		.medium = medium,
		.ranges = ranges,
		.forced = scheme != A2SCSI_SCHEME_AUTO,
		.block0 = map->scratch[0],
		.block1 = map->scratch[1],
		.sector = map->scratch[2],
	};
	int err;

	memset(map, 0, sizeof(*map));
	map->scheme = A2SCSI_SCHEME_NONE;
	if (!a2scsi_scheme_name(scheme))
		return -EINVAL;
	if (scheme == A2SCSI_SCHEME_NONE)
		return 0;

	if (scheme != A2SCSI_SCHEME_MANUAL) {
		read_into(&scan, 0, map->scratch[0]);
		scan.block1_unreadable = read_into(&scan, 1, map->scratch[1]) == -EIO;
	}
	if (!scan.forced)
		return guess_scheme(&scan);

	err = try_scheme(&scan, scheme);
	if (err != -ENOMSG)
		return err;
	if (map->read_failed)
		return -EIO;
	a2scsi_scan_warn(&scan, "there is no %s map on this disk",
			 schemes[scheme].name);
	return err;
}

int a2scsi_map_read(struct a2scsi_map *map, const struct a2scsi_medium *medium,
		    enum a2scsi_scheme scheme)
{
	return a2scsi_map_read_with(map, medium, scheme, NULL);
}
