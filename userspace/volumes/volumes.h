/* SPDX-License-Identifier: GPL-2.0 */
/* The table of file systems, by which every program tells what a volume is. */
#ifndef A2SCSI_VOLUMES_H
#define A2SCSI_VOLUMES_H

#include "map/map.h"

#pragma GCC visibility push(hidden)

#define A2_VOLUME_NAME_LENGTH	32
#define A2_HALF_SECTOR		(A2SCSI_SECTOR_SIZE / 2)
#define A2_FLOPPY_140K		280
#define A2_FLOPPY_800K		1600
#define A2_USE_CIDERPRESS	"CiderPress II can extract its files"

struct a2_volume {
	const struct a2_filesystem *filesystem;	/* NULL if it is not known */
	u64 sectors;				/* as it claims, or 0 if it does not say */
	unsigned int name_length;
	u8 name[A2_VOLUME_NAME_LENGTH];		/* Mac OS Roman */
};

/* The part of a medium in which a volume may begin. */
struct a2_region {
	const struct a2scsi_medium *medium;
	u64 start;
	u64 sectors;
};

/* One way in which a file system can lie on a disk. Several entries may share a format. */
struct a2_filesystem {
	const char *format;		/* for programs, such as "hfs" */
	const char *title;		/* for people, such as "HFS" */
	const char *description;	/* for sentences, such as "an HFS volume" */
	const char *advice;		/* how to get at its files */
	bool is_prodos;

	/* Not 0 if it is only found on floppies. That spares a larger drive the read. */
	u64 most_sectors;
	/* Its header is distinct enough to be searched for all over a disk. */
	bool searchable;
	/* Its last sector but one repeats its header. HFS's own is found by volume_confirm.c. */
	bool has_spare_header;

	unsigned int header_sector;
	/* Fills in the size and the name, if @sector is its header. */
	bool (*parse_header)(const u8 *sector, struct a2_volume *volume);
	/* Instead of that, for a format that has no header. Returns 1, 0 or a negative errno. */
	int (*probe)(const struct a2_region *region);
	/* Optional. Is @sector one of its directories or indexes, wherever it was found? */
	bool (*is_structure)(const u8 *sector);
};

extern const struct a2_filesystem a2_prodos_volume, a2_hfs_volume, a2_hfsplus_volume,
	a2_mfs_volume, a2_pascal_volume, a2_iso9660_volume, a2_dos33_volume, a2_unidos_volume,
	a2_ozdos_volume, a2_dos32_volume, a2_rdos_volume, a2_rdos13_volume, a2_cpm_volume;

/* table.c. Those that read return 0 or a negative errno, and stop at the first error. */

/* Costs one read for ProDOS, HFS, MFS and Pascal, and at most three on a hard disk. */
int a2_recognise(struct a2_volume *volume, const struct a2_region *region);
/* Tries only the file systems that have their header in that sector. */
int a2_recognise_at(struct a2_volume *volume, const struct a2_region *region,
		    unsigned int header_sector);
/* For a sector from anywhere on a disk. The volume starts header_sector before it. */
bool a2_recognise_header(struct a2_volume *volume, const u8 *sector);
/* The file system of which @sector is a directory or an index, or NULL. */
const struct a2_filesystem *a2_recognise_structure(const u8 *sector);
/* The first entry that has @format, which must be one of the table's. */
const struct a2_filesystem *a2_filesystem_of(const char *format);

int a2_read_region(const struct a2_region *region, u64 sector, u8 *data);
void a2_set_volume_name(struct a2_volume *volume, const void *name, unsigned int length);

#pragma GCC visibility pop

#endif /* A2SCSI_VOLUMES_H */
