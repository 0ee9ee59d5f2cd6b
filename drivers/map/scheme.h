/* SPDX-License-Identifier: GPL-2.0 */
/* The interface between map.c and the reader of each partition scheme. */
#ifndef A2SCSI_MAP_SCHEME_H
#define A2SCSI_MAP_SCHEME_H

#include "apm.h"

/**
 * struct a2scsi_map_scan - the state while a map is being read
 * @map: the result so far
 * @medium: the drive or image
 * @ranges: the partitions of the manual scheme, or NULL
 * @forced: the user named the scheme, so its reader may relax its tests for recognising it
 * @in_free_space: the entry being checked is free space
 * @failed_reads: how many sectors could not be read
 * @sector: the result of the last a2scsi_scan_read()
 * @block0: sector 0, or zeros if it is unreadable
 * @block1: sector 1, likewise
 * @block1_unreadable: reading sector 1 failed
 *
 * Most schemes need the first two sectors. They are read in advance, so that a failing
 * drive is asked for them only once.
 */
struct a2scsi_map_scan {
	struct a2scsi_map *map;
	const struct a2scsi_medium *medium;
	const struct a2scsi_range *ranges;
	bool forced;
	bool in_free_space;
	unsigned int failed_reads;
	u8 *sector;
	const u8 *block0;
	const u8 *block1;
	bool block1_unreadable;
};

/**
 * a2scsi_scan_read() - read a sector into the scan's buffer, which a failure zeroes
 * @scan: the scan
 * @sector: the sector's number
 *
 * Return: 0; -EIO, with a warning added, if the read failed; or -ERANGE without trying,
 * if the sector is past the end or too many reads have failed already.
 */
int a2scsi_scan_read(struct a2scsi_map_scan *scan, u64 sector);

/**
 * a2scsi_scan_add() - add an entry to the map
 * @scan: the scan
 * @number: the entry's number, which must be higher than the last one added
 * @start: its first sector
 * @length: its size in sectors. The reader need not check it against the medium.
 *
 * Return: the entry, for the reader to add a name, a type and a kind; or NULL if @number
 * is above %A2SCSI_MAP_MAX_ENTRIES.
 */
struct a2scsi_map_entry *a2scsi_scan_add(struct a2scsi_map_scan *scan,
					 unsigned int number, u64 start,
					 u64 length);

/**
 * a2scsi_scan_warn() - add a line to the map's warnings
 * @scan: the scan
 * @format: as for printf(), with no newline
 * @...: its arguments
 */
__printf(2, 3)
void a2scsi_scan_warn(struct a2scsi_map_scan *scan, const char *format, ...);

/*
 * The readers. Each returns 0, -E2BIG if there are too many entries, or -ENOMSG if the
 * medium does not use its scheme.
 */
int a2scsi_read_apm(struct a2scsi_map_scan *scan);
int a2scsi_read_ts(struct a2scsi_map_scan *scan);
int a2scsi_read_focusdrive(struct a2scsi_map_scan *scan);
int a2scsi_read_microdrive(struct a2scsi_map_scan *scan);
int a2scsi_read_cffa(struct a2scsi_map_scan *scan);
int a2scsi_read_cffa4(struct a2scsi_map_scan *scan);
int a2scsi_read_cffa8(struct a2scsi_map_scan *scan);
int a2scsi_read_manual(struct a2scsi_map_scan *scan);

static inline bool a2scsi_has_descriptor(const struct a2scsi_map_scan *scan)
{
	return a2scsi_apm_is_descriptor(scan->block0);
}

#endif /* A2SCSI_MAP_SCHEME_H */
