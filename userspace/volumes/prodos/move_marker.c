// SPDX-License-Identifier: GPL-2.0
/*
 * Move markers, which make it safe to interrupt the move of a directory entry.
 *
 * A move writes two blocks. If it wrote the new entry first, an interruption would leave two
 * entries that own the same blocks. If it deleted the old entry first, an interruption would
 * lose the file. So it begins by turning the old entry into a move marker. ProDOS sees that as a
 * free slot and some leaked blocks, but it still holds the whole entry, and a check recognises
 * it and can restore the file.
 */

#include "ondisk.h"

/*
 * Set in the first character of the name, where no legal name has it. A name in high ASCII loses
 * the bit when it is restored, but is still displayed the same.
 */
#define MOVING_BIT	0x80

/* The entry's first byte is saved in the header pointer, with its complement as a check. */
void set_move_marker(u8 *entry)
{
	entry[ENTRY_HEADER_POINTER] = entry[ENTRY_KIND];
	entry[ENTRY_HEADER_POINTER + 1] = ~entry[ENTRY_KIND];
	entry[ENTRY_KIND] = 0;
	entry[ENTRY_NAME] |= MOVING_BIT;
}

/*
 * Restores the entry, except for its header pointer. Returns false if @entry was not a move
 * marker, and may have modified it even then.
 */
bool decode_move_marker(u8 *entry)
{
	if (entry[ENTRY_KIND] || !(entry[ENTRY_NAME] & MOVING_BIT) ||
	    (entry[ENTRY_HEADER_POINTER] ^ entry[ENTRY_HEADER_POINTER + 1]) != 0xff)
		return false;
	entry[ENTRY_KIND] = entry[ENTRY_HEADER_POINTER];
	entry[ENTRY_NAME] &= ~MOVING_BIT;
	return storage_of(entry) != STORAGE_FREE && name_length_of(entry);
}
