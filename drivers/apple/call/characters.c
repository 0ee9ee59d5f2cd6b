// SPDX-License-Identifier: GPL-2.0
/* Open, Close, Read and Write on a character device. */

#include "scsi/sense.h"
#include "call.h"

#define SCANNER_POLL_MS	100

static int need_open(struct call *call)
{
	if (call->device->open)
		return 0;
	return call_refuse(call, A2SCSI_ERR_NOT_OPEN, -EBADF, "the device has not been opened");
}

/* A block device accepts both calls, and does nothing. */
int call_set_open(struct call *call, bool open)
{
	int err;

	if (call_has_blocks(call))
		return 0;
	err = open ? call_need_drive(call) : need_open(call);
	if (err)
		return err;
	if (open && call->device->open)
		return call_refuse(call, A2SCSI_ERR_ALREADY_OPEN, -EBUSY,
				   "the device is open already");
	call->device->open = open;
	return 0;
}

static int count_waiting(struct call *call)
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	return call_unlock_drive(call, a2scsi_scanner_waiting(&call->ctx));
}

bool call_input_waits(struct call *call)
{
	return call->device->identity.kind == A2SCSI_KIND_SCANNER && count_waiting(call) > 0;
}

static int move_some(struct call *call, enum a2scsi_direction direction, u32 length)
{
	u8 *ours = call->data + call->moved, *bounce = call->bus->bounce;
	int moved = call_lock_drive(call);

	if (moved)
		return moved;
	length = min(length, A2SCSI_MAX_TRANSFER);
	if (direction == A2SCSI_DATA_OUT)
		moved = a2scsi_printer_write(&call->ctx, memcpy(bounce, ours, length), length);
	else
		moved = a2scsi_scanner_read(&call->ctx, bounce, length);
	if (moved > 0 && direction == A2SCSI_DATA_IN)
		memcpy(ours, bounce, moved);
	call->moved += max(moved, 0);
	return call_unlock_drive(call, moved);
}

static bool is_at_end(const struct call *call)
{
	return a2scsi_sense_of(&call->result).flags & SENSE_END_OF_MEDIUM;
}

static int move_all(struct call *call, enum a2scsi_direction direction)
{
	unsigned int limit_ms = call->device->settings.timeout_ms ?:
				a2scsi_drive_timeout_ms(call->slot->drive);
	unsigned int idle_ms = 0;

	while (call->moved < call->length) {
		int moved = move_some(call, direction, call->length - call->moved);

		if (moved < 0)
			return moved;
		if (is_at_end(call) && direction == A2SCSI_DATA_IN)
			return 0;
		if (is_at_end(call))
			return call_fail(call, -EIO, "the printer is out of paper");
		idle_ms = moved ? 0 : idle_ms + SCANNER_POLL_MS;
		if (idle_ms > limit_ms)
			return call_fail(call, -ETIMEDOUT, "the device has stopped moving data");
		if (!moved)
			msleep(SCANNER_POLL_MS);
	}
	return 0;
}

static int read_what_waits(struct call *call)
{
	int waiting = count_waiting(call);

	if (waiting > 0 && call->length)
		waiting = move_some(call, A2SCSI_DATA_IN, min_t(u32, waiting, call->length));
	return min(waiting, 0);
}

int call_move_characters(struct call *call, enum a2scsi_direction direction)
{
	bool reading = direction == A2SCSI_DATA_IN;
	int err = call_need_drive(call);

	if (err)
		return err;
	err = need_open(call);
	if (err)
		return err;
	if (a2scsi_slot_kind(call->slot) != (reading ? A2SCSI_KIND_SCANNER : A2SCSI_KIND_PRINTER))
		return call_refuse(call, A2SCSI_ERR_BAD_REQUEST, -EOPNOTSUPP, "only a %s",
				   reading ? "scanner can be read" : "printer can be written to");
	call->replied = reading;
	if (reading && call->device->settings.no_wait)
		return read_what_waits(call);
	if (!reading)
		err = call_need_writer(call);
	if (err)
		return err;
	return move_all(call, direction);
}
