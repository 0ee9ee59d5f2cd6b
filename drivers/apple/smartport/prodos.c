// SPDX-License-Identifier: GPL-2.0
/* The four calls of a ProDOS 8 disk driver. */

#include "map/apm.h"
#include "smartport.h"

#define SECOND_DRIVE		0x80
#define SLOT_MASK		0x70
#define SLOT_SHIFT		4
/* ProDOS puts a card's third and fourth unit in this slot. */
#define BORROWED_SLOT		2

bool call_prodos_sends(const struct a2scsi_call *args)
{
	return args->call == A2SCSI_P8_WRITE;
}

static int select_drive(struct call *call)
{
	u16 byte = call->args->unit;
	unsigned int slot = (byte & SLOT_MASK) >> SLOT_SHIFT;
	int err;

	if (byte > U8_MAX || (slot != CARD_SLOT && slot != BORROWED_SLOT))
		return call_fail(call, -ENODEV, "the unit bytes are $50, $D0, $20 and $A0");
	err = call_select_unit(call, (slot == CARD_SLOT ? 1 : 3) + !!(byte & SECOND_DRIVE));
	if (!err && !call_has_blocks(call))
		return call_fail(call, -ENODEV, "that unit is not a disk");
	return err;
}

/*
 * Returns the count of blocks, as a driver does in X and Y, even with the error
 * "write-protected".
 */
static int status(struct call *call)
{
	int err, on_line = call_is_on_line(call);
	__le16 count;

	if (on_line < 0)
		return on_line;
	if (!on_line)
		return call_fail(call, -ENOMEDIUM, "the unit is off line");
	count = cpu_to_le16(min(call_block_count(call, A2SCSI_SECTOR_SIZE),
				A2SCSI_PRODOS_MAX_BLOCKS));
	err = call_reply(call, &count, sizeof(count));
	if (err || a2scsi_drive_is_write_enabled(call->slot->drive))
		return err;
	return call_need_write_enabled(call);
}

static int move_block(struct call *call, enum a2scsi_direction direction)
{
	int err;

	if (call->args->block > A2SCSI_PRODOS_MAX_BLOCKS)
		return call_fail(call, -ERANGE, "a block number has only 16 bits");
	err = call_need_list(call, A2SCSI_SECTOR_SIZE);
	if (err)
		return err;
	return call_move_blocks(call, direction, A2SCSI_SECTOR_SIZE, A2SCSI_SECTOR_SIZE);
}

/**
 * call_prodos() - run a ProDOS 8 driver call
 * @call: the call
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int call_prodos(struct call *call)
{
	u16 number = call->args->call;
	int err;

	if (number > A2SCSI_P8_FORMAT)
		return call_fail(call, -ENOTTY, "a ProDOS driver has no command %u", number);
	err = select_drive(call);
	if (err)
		return err;
	if (number == A2SCSI_P8_STATUS)
		return status(call);
	if (number == A2SCSI_P8_FORMAT)
		return call_format_if_blank(call);
	return move_block(call, number == A2SCSI_P8_READ ? A2SCSI_DATA_IN : A2SCSI_DATA_OUT);
}
