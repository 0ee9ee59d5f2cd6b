/* SPDX-License-Identifier: GPL-2.0 */
/* Sending commands that a caller chooses, and resets. */
#ifndef A2SCSI_RAW_RAW_H
#define A2SCSI_RAW_RAW_H

#include "opcodes.h"

/* The type of a2scsi_send_once() and a2scsi_send_retrying(). */
typedef int a2scsi_send_fn(struct a2scsi_context *ctx, struct a2scsi_command *command);

void a2scsi_drive_note_result(struct a2scsi_context *ctx, const struct a2scsi_command *command);
int a2scsi_send_once(struct a2scsi_context *ctx, struct a2scsi_command *command);
int a2scsi_send_retrying(struct a2scsi_context *ctx, struct a2scsi_command *command);
int a2scsi_complete_and_send(struct a2scsi_context *ctx, struct a2scsi_command *command);
bool a2scsi_drive_says_unformatted(struct a2scsi_context *ctx);
int a2scsi_drive_reset(struct a2scsi_context *ctx);
int a2scsi_reset_bus(struct a2scsi_transport *transport);

/* character.c */
int a2scsi_scanner_waiting(struct a2scsi_context *ctx);
int a2scsi_scanner_read(struct a2scsi_context *ctx, u8 *data, u32 length);
int a2scsi_printer_write(struct a2scsi_context *ctx, u8 *data, u32 length);

/* format.c. A FORMAT UNIT with this parameter list frees the bus while the drive formats. */
#define A2SCSI_FORMAT_HAS_LIST		0x10	/* in byte 1 of the command */
#define A2SCSI_FORMAT_IMMEDIATE		0x02	/* in byte 1 of the list */
#define A2SCSI_FORMAT_HEADER_LENGTH	4

bool a2scsi_format_is_immediate(const struct a2scsi_command *command);
int a2scsi_drive_await_format(struct a2scsi_context *ctx, int *percent);

#endif /* A2SCSI_RAW_RAW_H */
