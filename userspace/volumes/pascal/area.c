// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the volumes in the PASCAL.AREA that Apple's Pascal ProFile Manager keeps on a ProDOS
 * volume. This layout was not checked against a real disk, so every field must agree with it.
 */

#include "directory.h"
#include "pascal.h"

#define AREA_PRODOS_TYPE	0xef
#define AREA_BLOCKS		0x00
#define AREA_VOLUMES		0x02
#define AREA_SIGNATURE		0x04
#define SIGNATURE		"\3PPM"
#define AREA_HEADER_BLOCKS	2
#define MAX_AREA_VOLUMES	31
/* Slot n describes volume n. Its start counts from the start of the ProDOS volume. */
#define SLOT_SIZE		8
#define SLOT_START		0x00
#define SLOT_BLOCKS		0x02

static const struct a2_run *find_area(const struct a2_listing *outer)
{
	const struct a2_file *file;

	for (file = outer->root.children; file; file = file->next) {
		const struct a2_layout *data = &file->forks[A2_DATA_FORK];

		if (!strcasecmp(file->name, "PASCAL.AREA") && file->types.has_prodos_types &&
		    file->types.prodos_type == AREA_PRODOS_TYPE && data->count &&
		    data->runs[0].kind == A2_RUN_STORED)
			return data->runs;
	}
	return NULL;
}

static void read_header(const struct a2_blocks *blocks, struct a2_inner_volume *inner)
{
	u8 header[A2SCSI_SECTOR_SIZE];

	inner->volume.filesystem = &a2_pascal_volume;
	inner->volume.header_lost = blocks->read(blocks->context, inner->start + DIRECTORY_BLOCK, 1,
						 header) ||
				    !a2_pascal_parse_header(header, &inner->volume);
}

unsigned int a2_pascal_find_inner(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	const struct a2_run *area = find_area(outer);
	u8 header[A2SCSI_SECTOR_SIZE];
	unsigned int i, count;
	u64 first, end;

	if (!area || a2_read_bytes(&outer->blocks, area->place, sizeof(header), header) ||
	    memcmp(header + AREA_SIGNATURE, SIGNATURE, strlen(SIGNATURE)) != 0)
		return 0;
	first = area->place / A2SCSI_SECTOR_SIZE;
	end = first + get_unaligned_le16(header + AREA_BLOCKS);
	count = get_unaligned_le16(header + AREA_VOLUMES);
	if (count > MAX_AREA_VOLUMES || end * A2SCSI_SECTOR_SIZE > area->place + area->length)
		return 0;
	for (i = 0; i < count; i++) {
		const u8 *slot = header + (i + 1) * SLOT_SIZE;

		inner[i] = (struct a2_inner_volume){
			.start = get_unaligned_le16(slot + SLOT_START),
			.sectors = get_unaligned_le16(slot + SLOT_BLOCKS),
		};
		if (inner[i].start < first + AREA_HEADER_BLOCKS || inner[i].sectors < FIRST_FILE_BLOCK ||
		    inner[i].start + inner[i].sectors > end)
			return 0;
		read_header(&outer->blocks, &inner[i]);
	}
	return count;
}
