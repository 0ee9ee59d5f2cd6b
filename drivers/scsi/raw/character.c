// SPDX-License-Identifier: GPL-2.0
/*
 * Reads from a scanner and writes to a printer. A command that transferred data is never
 * repeated.
 */

#include "scsi/internal.h"
#include "raw.h"

#define BUFFER_STATUS_LENGTH	12
#define BUFFER_STATUS_FILLED	9

static int move(struct a2scsi_context *ctx, u8 opcode, enum a2scsi_direction direction,
		u8 *data, u32 length)
{
	struct a2scsi_command command = {
		.cdb = { opcode },
		.direction = direction,
		.data = data,
		.length = min_t(u32, length, ctx->drive->transport->max_transfer),
	};
	int err;

	err = a2scsi_complete_and_send(ctx, &command);
	if (err)
		return err;
	return (int)command.result.moved;
}

/**
 * a2scsi_scanner_waiting() - ask a scanner how much data it has ready
 * @ctx: the locked drive, and how to use it
 *
 * Return: the number of bytes, or an errno.
 */
int a2scsi_scanner_waiting(struct a2scsi_context *ctx)
{
	u8 *reply = ctx->drive->reply_buffer;
	int length = move(ctx, A2SCSI_GET_BUFFER_STATUS, A2SCSI_DATA_IN, reply,
			  BUFFER_STATUS_LENGTH);

	/* A scanner that is not scanning describes no window. */
	if (length < BUFFER_STATUS_LENGTH)
		return length < 0 ? length : 0;
	return get_unaligned_be24(reply + BUFFER_STATUS_FILLED);
}

/**
 * a2scsi_scanner_read() - read from a scanner with one command
 * @ctx: the locked drive, and how to use it
 * @data: a buffer that suits DMA
 * @length: its size
 *
 * Return: the number of bytes read, or an errno.
 */
int a2scsi_scanner_read(struct a2scsi_context *ctx, u8 *data, u32 length)
{
	return move(ctx, A2SCSI_READ_10, A2SCSI_DATA_IN, data, length);
}

/**
 * a2scsi_printer_write() - write to a printer with one command
 * @ctx: the locked drive, and how to use it
 * @data: a buffer that suits DMA
 * @length: its size
 *
 * Return: the number of bytes written, or an errno.
 */
int a2scsi_printer_write(struct a2scsi_context *ctx, u8 *data, u32 length)
{
	return move(ctx, A2SCSI_PRINT, A2SCSI_DATA_OUT, data, length);
}
