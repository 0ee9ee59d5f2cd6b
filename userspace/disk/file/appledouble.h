/* SPDX-License-Identifier: GPL-2.0 */
/* The AppleDouble format, in which ._NAME holds the resource fork and attributes of NAME. */
#ifndef A2_DISK_FILE_APPLEDOUBLE_H
#define A2_DISK_FILE_APPLEDOUBLE_H

#include <time.h>

#include "liba2scsi/unexported.h"

#pragma GCC visibility push(hidden)

#define APPLEDOUBLE_PREFIX	"._"

#define AD_MAGIC		0x00051607
#define AD_VERSION_2		0x00020000
#define AD_HOME_SYSTEM		0x08	/* version 1 names the file system here */
#define AD_ENTRY_COUNT		0x18
#define AD_DESCRIPTORS		0x1a
#define AD_DESCRIPTOR_SIZE	12
/* Where a table of @count descriptors ends. */
#define AD_TABLE_END(count)	(AD_DESCRIPTORS + (count) * AD_DESCRIPTOR_SIZE)

#define AD_ID_RESOURCE		2
#define AD_ID_REAL_NAME		3
#define AD_ID_FILE_INFO		7	/* version 1; its layout depends on the home system */
#define AD_ID_DATES		8
#define AD_ID_FINDER_INFO	9
#define AD_ID_MACINTOSH_INFO	10
#define AD_ID_PRODOS_INFO	11
#define AD_DATES_SIZE		16
#define AD_MACINTOSH_INFO_SIZE	4
#define AD_MACINTOSH_LOCKED	0x1
#define AD_PRODOS_INFO_SIZE	8

/* Entry 8 counts seconds from the start of 2000 in UTC. This is that moment as a Unix time. */
#define AD_EPOCH		946684800LL
#define AD_UNKNOWN_DATE		0x80000000

/* Begins a version 2 file that has @count entries. */
void a2_start_appledouble(u8 *header, unsigned int count);
/* Fills in descriptor @number, which counts from 0. */
void a2_put_descriptor(u8 *header, unsigned int number, u32 id, u32 offset, u32 size);
/* Fills in entry 8. A time of 0, or one that the entry cannot hold, is stored as unknown. */
void a2_put_dates(u8 *entry, time_t created, time_t modified);
/* Fills in entry 11. */
void a2_put_prodos_info(u8 *entry, u8 access, u8 file_type, u16 aux_type);
/* Takes @date as a time on a clock in the local zone. Returns 0 if it does not fit a time_t. */
time_t a2_from_local_time(int64_t date);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_APPLEDOUBLE_H */
