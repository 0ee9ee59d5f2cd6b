// SPDX-License-Identifier: GPL-2.0
/* Bytes from a scanner and to a printer. A command that moved any is never repeated. */

#include "job.h"
#include "raw.h"

#define BUFFER_STATUS_LENGTH	12
#define BUFFER_STATUS_FILLED	9

static int move(struct a2scsi_drive *drive, u8 opcode, enum a2scsi_direction direction,
		u8 *data, u32 length)
{
	struct a2scsi_command command = {
		.cdb = { opcode },
		.direction = direction,
		.data = data,
		.length = min_t(u32, length, drive->link->transport->max_transfer),
	};

	return a2scsi_drive_order(drive, &command) ?: (int)command.result.moved;
}

int a2scsi_scanner_waiting(struct a2scsi_drive *drive)
{
	u8 *reply = drive->link->reply;
	int length = move(drive, A2SCSI_GET_BUFFER_STATUS, A2SCSI_DATA_IN, reply,
			  BUFFER_STATUS_LENGTH);

	/* A scanner that is not scanning describes no window. */
	if (length < BUFFER_STATUS_LENGTH)
		return length < 0 ? length : 0;
	return get_unaligned_be24(reply + BUFFER_STATUS_FILLED);
}

int a2scsi_scanner_read(struct a2scsi_drive *drive, u8 *data, u32 length)
{
	return move(drive, A2SCSI_READ_10, A2SCSI_DATA_IN, data, length);
}

int a2scsi_printer_write(struct a2scsi_drive *drive, u8 *data, u32 length)
{
	return move(drive, A2SCSI_PRINT, A2SCSI_DATA_OUT, data, length);
}
