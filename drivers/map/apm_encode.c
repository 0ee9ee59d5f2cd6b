// SPDX-License-Identifier: GPL-2.0
/* Encodes the blocks of an Apple Partition Map. */

#include "apm.h"

/* Valid, allocated, in use, readable and writable. */
#define STATUS_IN_USE	0x37

/* As Apple's card names the partition that it makes. */
#define FRESH_NAME	"Apple //"
#define FRESH_ENTRIES	2

static void begin_block(u8 *sector, const char *signature)
{
	memset(sector, 0, A2SCSI_SECTOR_SIZE);
	memcpy(sector, signature, 2);
}

void a2scsi_apm_encode_descriptor(u8 *sector, u16 block_size, u32 blocks)
{
	begin_block(sector, "ER");
	put_unaligned_be16(block_size, sector + A2SCSI_APM_BLOCK_SIZE);
	put_unaligned_be32(blocks, sector + A2SCSI_APM_BLOCK_COUNT);
}

void a2scsi_apm_set_text(u8 *sector, unsigned int field, const char *text)
{
	unsigned int i;

	for (i = 0; i < A2SCSI_MAP_TEXT_LENGTH; i++)
		sector[field + i] = *text ? *text++ : 0;
}

void a2scsi_apm_encode_entry(u8 *sector, u32 entry_count, u32 start, u32 length,
			     const char *name, const char *type)
{
	begin_block(sector, "PM");
	put_unaligned_be32(entry_count, sector + A2SCSI_APM_ENTRY_COUNT);
	put_unaligned_be32(start, sector + A2SCSI_APM_START);
	put_unaligned_be32(length, sector + A2SCSI_APM_LENGTH);
	a2scsi_apm_set_text(sector, A2SCSI_APM_NAME, name);
	a2scsi_apm_set_text(sector, A2SCSI_APM_TYPE, type);
	put_unaligned_be32(length, sector + A2SCSI_APM_DATA_LENGTH);
	if (a2scsi_apm_kind_of(type) != A2SCSI_ENTRY_FREE)
		put_unaligned_be32(STATUS_IN_USE, sector + A2SCSI_APM_STATUS);
}

int a2scsi_apm_fresh_sector(u8 *sector, unsigned int index, u64 sectors)
{
	u32 blocks = min_t(u64, sectors, A2SCSI_APM_MAX_BLOCKS);
	u32 start = A2SCSI_APM_FRESH_SECTORS;

	if (blocks <= start)
		return -ENOSPC;

	if (!index)
		a2scsi_apm_encode_descriptor(sector, A2SCSI_SECTOR_SIZE, blocks);
	else if (index == 1)
		a2scsi_apm_encode_entry(sector, FRESH_ENTRIES, 1, A2SCSI_APM_USUAL_ENTRIES,
					A2SCSI_APM_MAP_NAME, A2SCSI_APM_MAP_TYPE);
	else if (index == 2)
		a2scsi_apm_encode_entry(sector, FRESH_ENTRIES, start, blocks - start,
					FRESH_NAME, A2SCSI_APM_PRODOS_TYPE);
	else
		memset(sector, 0, A2SCSI_SECTOR_SIZE);
	return 0;
}
