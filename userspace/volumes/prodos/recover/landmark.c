// SPDX-License-Identifier: GPL-2.0
/*
 * Recognises a volume that has lost all of its volume directory, by its landmarks. A landmark is a
 * block whose contents show its own number: the key block of a subdirectory, or an index block that
 * lies just before its data. Those of a disk image that is stored as a file show another number.
 */

#include "map/map.h"
#include "internal.h"

#define CHUNK_BLOCKS		128
/* The volume's used part is taken to have ended after this many blocks with no landmark. */
#define LONGEST_GAP		2048
#define TRACK_BLOCKS		8
/* The header of a stored disk image lies at most this far after its index. */
#define HEADER_AFTER_INDEX	(ROOT_BLOCK + 1)

u32 number_of_key_block(const u8 *data)
{
	return has_subdirectory_header(data) ? key_named_by_entries(data) : 0;
}

/* ProDOS takes a file's first data block before its index. Some tools take the index first. */
u32 reach_of_index(const u8 *data, u32 block, u32 total_blocks)
{
	u32 i, count = 0, highest = 0, first = get_pointer(data, 0), second = get_pointer(data, 1);

	if (!(first == block - 1 && second == block + 1) && !(first == block + 1 && second == block + 2))
		return 0;
	for (i = 0; i < INDEX_POINTERS; i++) {
		count += get_pointer(data, i) != 0;
		if (get_pointer(data, i) > highest)
			highest = get_pointer(data, i);
	}
	return highest < total_blocks && 2 * count_close_pointers(data, block, false) > count ? highest : 0;
}

/* A header that follows no index begins another volume, which this one must not swallow. */
static void examine_block(struct landmarks *found, u32 block, const u8 *data)
{
	u32 reach = reach_of_index(data, block, found->total_blocks);
	struct a2scsi_volume_header header;

	if (reach)
		found->last_index = block;
	else if (number_of_key_block(data) == block)
		reach = block;
	if (reach) {
		found->shows_order |= block % TRACK_BLOCKS != 0;
		if (reach > found->reach)
			found->reach = reach;
	} else if (block > found->last_index + HEADER_AFTER_INDEX && !found->next_volume &&
		   a2scsi_volume_recognise(&header, data)) {
		found->next_volume = block - ROOT_BLOCK;
	}
}

static bool is_enough(const struct landmarks *found, u32 block, bool wants_size)
{
	if (!found->reach)
		return false;
	return found->next_volume || block > found->reach + LONGEST_GAP || (!wants_size && found->shows_order);
}

struct landmarks find_landmarks(const struct a2_blocks *blocks, u32 block, bool wants_size)
{
	struct landmarks found = { .total_blocks = min_u64(blocks->sectors, PRODOS_MAX_BLOCKS) };
	u8 (*data)[PRODOS_BLOCK_SIZE] = malloc(CHUNK_BLOCKS * sizeof(*data));
	u32 i = 0, count = 0;
	int err = 0;

	for (; data && block < found.total_blocks && !is_enough(&found, block, wants_size); block++, i++) {
		if (i == count) {
			i = 0;
			count = min_t(u32, CHUNK_BLOCKS, found.total_blocks - block);
			err = blocks->read(blocks->context, block, count, data);
		}
		if (!err || !blocks->read(blocks->context, block, 1, data[i]))
			examine_block(&found, block, data[i]);
	}
	free(data);
	return found;
}
