// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "drive.h"

void drive_fail(struct drive *drive, enum sense_code code)
{
	drive->task.status = STATUS_CHECK_CONDITION;
	drive->task.stopped = true;
	drive->sense = (struct sense){ .code = code };
}

void drive_fail_at(struct drive *drive, enum sense_code code,
		   uint32_t information)
{
	drive_fail(drive, code);
	drive->sense.has_information = true;
	drive->sense.information = information;
}

void drive_reply(struct drive *drive, const uint8_t *bytes, size_t length,
		 size_t allocation)
{
	memcpy(drive->buffer, bytes, length);
	drive->task.length = min_u64(length, allocation);
}

void drive_send(struct drive *drive, uint64_t chunks, size_t chunk_size,
		chunk_handler fill)
{
	drive->task.length += chunks * chunk_size;
	drive->task.chunk_size = chunk_size;
	drive->task.handle_chunk = fill;
}

void drive_receive(struct drive *drive, uint64_t chunks, size_t chunk_size,
		   chunk_handler take)
{
	drive_send(drive, chunks, chunk_size, take);
	drive->task.receives = true;
}

static void discard(struct drive *drive __gnu(unused))
{
}

void drive_receive_and_discard(struct drive *drive, uint64_t length)
{
	drive_receive(drive, length, 1, discard);
}

bool drive_handle_chunk(struct drive *drive)
{
	/*
	 * A command can fail before its data phase and still move data, as a
	 * read past the end of a tape does. Only a failure in this chunk ends
	 * the phase.
	 */
	drive->task.stopped = false;
	if (drive->task.medium_removed)
		drive_fail(drive, tray_empty_sense(drive));
	else
		drive->task.handle_chunk(drive);
	return !drive->task.stopped;
}
