// SPDX-License-Identifier: GPL-2.0
/* GS/OS's data chains. */

#include "program.h"

#define ENTRY_ADDRESS	0
#define ENTRY_COUNT	4
#define ENTRY_OFFSET	8
#define ENTRY_RESERVED	12
#define ENTRY_LENGTH	16

#define DC_STOP_OR_SPECIAL	0x00000000
#define DC_LOOP			0xffffffff

static int store(struct a2_run *run, u8 *place, uint32_t value)
{
	if (a2_run_save_old(run, place))
		return -1;
	put_unaligned_le32(value, place);
	return 0;
}

int a2_chain_step(struct a2_run *run, uint32_t *address)
{
	u8 *entry = a2_run_bytes(run, *address, ENTRY_LENGTH);
	uint32_t buffer, count, offset;

	if (!entry)
		return -1;
	buffer = get_unaligned_le32(entry + ENTRY_ADDRESS);
	count = get_unaligned_le32(entry + ENTRY_COUNT);
	offset = get_unaligned_le32(entry + ENTRY_OFFSET);
	if (get_unaligned_le32(entry + ENTRY_RESERVED))
		return a2_run_fail(run, "the last longword of an entry is not zero");

	if (buffer == DC_STOP_OR_SPECIAL)
		return count ? a2_run_fail(run, "DCSpecial calls 65816 code, and there is no 65816") : 1;
	/* The count is the number of passes left. An inner loop's count is not reloaded. */
	if (buffer == DC_LOOP) {
		*address += (count ? offset : 1) * ENTRY_LENGTH;
		return count ? store(run, entry + ENTRY_COUNT, count - 1) : 0;
	}
	*address += ENTRY_LENGTH;
	return a2_run_move(run, buffer, count, false) ?:
	       store(run, entry + ENTRY_ADDRESS, buffer + offset);
}
