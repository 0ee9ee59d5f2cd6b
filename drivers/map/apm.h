/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of an Apple Partition Map, and how to write one. */
#ifndef A2SCSI_APM_H
#define A2SCSI_APM_H

#include "map.h"

/* Block 0. Every number, here and in the entries, is big-endian. */
#define A2SCSI_APM_BLOCK_SIZE		0x02
#define A2SCSI_APM_BLOCK_COUNT		0x04
#define A2SCSI_APM_DRIVER_COUNT		0x10
#define A2SCSI_APM_DRIVERS		0x12

/* Each of block 0's driver descriptors. */
#define A2SCSI_APM_DRIVER_START		0x00
#define A2SCSI_APM_DRIVER_SECTORS	0x04
#define A2SCSI_APM_DRIVER_SIZE		8

/* An entry. */
#define A2SCSI_APM_ENTRY_COUNT		0x04
#define A2SCSI_APM_START		0x08
#define A2SCSI_APM_LENGTH		0x0c
#define A2SCSI_APM_NAME			0x10
#define A2SCSI_APM_TYPE			0x30
#define A2SCSI_APM_DATA_START		0x50
#define A2SCSI_APM_DATA_LENGTH		0x54
#define A2SCSI_APM_STATUS		0x58

#define A2SCSI_APM_MAP_NAME		"Apple"
#define A2SCSI_APM_MAP_TYPE		"Apple_partition_map"
#define A2SCSI_APM_FREE_NAME		"Extra"
#define A2SCSI_APM_FREE_TYPE		"Apple_Free"
#define A2SCSI_APM_PRODOS_TYPE		"Apple_PRODOS"

#define A2SCSI_APM_MAX_BLOCKS		0xffffffffU
#define A2SCSI_APM_USUAL_ENTRIES	63
#define A2SCSI_PRODOS_MAX_BLOCKS	65535

static inline bool a2scsi_apm_is_descriptor(const u8 *sector)
{
	return !memcmp(sector, "ER", 2);
}

static inline bool a2scsi_apm_is_entry(const u8 *sector)
{
	return !memcmp(sector, "PM", 2);
}

/**
 * a2scsi_apm_kind_of() - classify a partition type
 * @type: an entry's type, such as "Apple_HFS", in any case
 *
 * Return: its kind.
 */
enum a2scsi_entry_kind a2scsi_apm_kind_of(const char *type);

/**
 * a2scsi_apm_encode_descriptor() - build block 0, listing no drivers
 * @sector: receives the whole sector
 * @block_size: the disk's block size, in bytes
 * @blocks: the disk's size, in those blocks
 */
void a2scsi_apm_encode_descriptor(u8 *sector, u16 block_size, u32 blocks);

/**
 * a2scsi_apm_encode_entry() - build an entry
 * @sector: receives the whole sector
 * @entry_count: the number of entries in the map
 * @start: the partition's first block
 * @length: its size, in blocks
 * @name: its name
 * @type: its type
 */
void a2scsi_apm_encode_entry(u8 *sector, u32 entry_count, u32 start, u32 length,
			     const char *name, const char *type);

/**
 * a2scsi_apm_set_text() - set an entry's name or type
 * @sector: the entry
 * @field: %A2SCSI_APM_NAME or %A2SCSI_APM_TYPE
 * @text: the new value, which is truncated or padded with NULs to 32 bytes
 */
void a2scsi_apm_set_text(u8 *sector, unsigned int field, const char *text);

/* A fresh map fills this many sectors, and its partition begins after them. */
#define A2SCSI_APM_FRESH_SECTORS	(1 + A2SCSI_APM_USUAL_ENTRIES)

/**
 * a2scsi_apm_fresh_sector() - build one sector of the map that Apple's card would write
 * @sector: receives the whole sector
 * @index: which sector, below %A2SCSI_APM_FRESH_SECTORS
 * @sectors: the disk's size
 *
 * Entry 2 of this map is a ProDOS partition that takes the rest of the disk, however large.
 * Write the sectors from last to first, so that the map is valid only once it is complete.
 *
 * Return: 0, or -ENOSPC if the disk has no room for a partition.
 */
int a2scsi_apm_fresh_sector(u8 *sector, unsigned int index, u64 sectors);

#endif /* A2SCSI_APM_H */
