// SPDX-License-Identifier: GPL-2.0
/* Tells a ProDOS volume from a stray copy of its header, by the blocks that it points to. */

#include "probe.h"
#include "volumes/prodos/ondisk.h"

enum evidence { AGAINST, NONE, FOR };

static enum evidence check_back_link(struct a2_search *search, u64 start, u32 next)
{
	u8 data[A2SCSI_SECTOR_SIZE];

	if (!next || !a2_search_read_nonzero(search, start + next, data))
		return NONE;
	return get_unaligned_le16(data + DIRECTORY_PREVIOUS) == A2SCSI_VOLUME_SECTOR ? FOR : AGAINST;
}

/* A real bitmap marks blocks 0 to 2, and its own block, as used. */
static bool has_sound_bitmap(struct a2_search *search, u64 start, u32 bitmap)
{
	u8 bits[A2SCSI_SECTOR_SIZE];
	u32 block;

	if (!a2_search_read_nonzero(search, start + bitmap, bits))
		return false;
	for (block = 0; block <= A2SCSI_VOLUME_SECTOR; block++) {
		if (a2_bit_is_set(bits, block))
			return false;
	}
	return bitmap >= A2_BITS_PER_SECTOR || !a2_bit_is_set(bits, bitmap);
}

bool a2_prodos_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find)
{
	u32 bitmap = get_unaligned_le16(header + DIRECTORY_ENTRIES + VOLUME_BITMAP);
	u64 start = sector - ROOT_BLOCK;
	enum evidence link;

	if (!find->claimed_sectors)
		return false;
	link = check_back_link(search, start, get_unaligned_le16(header + DIRECTORY_NEXT));
	if (bitmap <= ROOT_BLOCK || link == AGAINST)
		return false;
	find->claimed_sectors = min_u64(find->claimed_sectors, PRODOS_MAX_BLOCKS);
	find->is_confirmed = true;
	find->bitmap = (struct a2_bitmap){
		.sector = bitmap, .block_sectors = 1, .blocks = find->claimed_sectors,
	};
	return link == FOR || has_sound_bitmap(search, start, bitmap);
}
