/* SPDX-License-Identifier: GPL-2.0 */
/* What the reader of each partition scheme works with. */
#ifndef A2SCSI_MAP_SCHEME_H
#define A2SCSI_MAP_SCHEME_H

#include "apm.h"

struct a2scsi_map_scan {
	struct a2scsi_map *map;
	const struct a2scsi_medium *medium;
	const struct a2scsi_range *ranges;	/* or NULL */
	bool forced;		/* the user named the scheme */
	bool in_free_space;	/* the entry being checked is free */
	unsigned int failed_reads;
	u8 *sector;		/* holds the result of a2scsi_scan_read() */
	/*
	 * Most schemes look at these two, and a failing drive should be asked
	 * for them only once. An unreadable one is all zeros.
	 */
	const u8 *block0;
	const u8 *block1;
	bool block1_unreadable;
};

/* Returns -ERANGE past the end or after too many failures, and -EIO with a warning. */
int a2scsi_scan_read(struct a2scsi_map_scan *scan, u64 sector);

/* Returns NULL if @number is past the limit. Numbers must rise. */
struct a2scsi_map_entry *a2scsi_scan_add(struct a2scsi_map_scan *scan,
					 unsigned int number, u64 start,
					 u64 length);

__printf(2, 3)
void a2scsi_scan_warn(struct a2scsi_map_scan *scan, const char *format, ...);

/* Each returns 0, -E2BIG, or -ENOMSG if the medium is not of its kind. */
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
