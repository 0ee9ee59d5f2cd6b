// SPDX-License-Identifier: GPL-2.0
/*
 * Moving an entry takes two writes. Were the new entry first, a stop between them
 * would leave two owners of the same blocks; were it second, the file would be
 * gone. So the old one is parked first: ProDOS sees a free slot and some leaked
 * blocks, but nothing has been thrown away, and a check knows it again.
 */

#include "ondisk.h"

/* No legal name has this bit. One in high ASCII loses it, and still shows the same. */
#define MOVING_BIT	0x80

void set_move_marker(u8 *entry)
{
	entry[ENTRY_HEADER_POINTER] = entry[ENTRY_KIND];
	entry[ENTRY_HEADER_POINTER + 1] = ~entry[ENTRY_KIND];
	entry[ENTRY_KIND] = 0;
	entry[ENTRY_NAME] |= MOVING_BIT;
}

/* Restores all but the owner. Returns false, with @entry spoilt, if it was not parked. */
bool decode_move_marker(u8 *entry)
{
	if (entry[ENTRY_KIND] || !(entry[ENTRY_NAME] & MOVING_BIT) ||
	    (entry[ENTRY_HEADER_POINTER] ^ entry[ENTRY_HEADER_POINTER + 1]) != 0xff)
		return false;
	entry[ENTRY_KIND] = entry[ENTRY_HEADER_POINTER];
	entry[ENTRY_NAME] &= ~MOVING_BIT;
	return storage_of(entry) != STORAGE_FREE && name_length_of(entry);
}
