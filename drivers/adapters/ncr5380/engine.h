/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the 5380 engine share. */
#ifndef A2SCSI_NCR5380_ENGINE_H
#define A2SCSI_NCR5380_ENGINE_H

#include "ncr5380.h"

#define UNKNOWN_VALUE		(-1)
#define RESET_RECOVERY_US	500000

#define NCR5380_NO_CHIP	"the adapter's SCSI chip does not respond; check its plug and its power"

/* One command's time on the bus, from selection to bus free. */
struct ncr5380_connection {
	struct ncr5380 *chip;
	struct a2scsi_command *command;
	struct a2scsi_wait wait;	/* the target's whole allowance */
	enum ncr5380_phase phase;	/* the target's */
	u8 lines;			/* the BUS register, at its latest REQ */

	/* As last written, since a write costs up to ten port operations. */
	u8 icr;
	u8 tcr;
	int output;

	u8 message_out;		/* for the next MESSAGE OUT phase */
	u8 message_sends;	/* in the present one */
	u32 cdb_sent;
	u32 saved_position;
	u32 other_steps;	/* all but those that moved wanted data */
	unsigned int restarts;
	bool position_lost;	/* result.moved cannot be trusted */
	bool parity_error;
	bool has_status;
	bool complete;
};

/* bus.c */
enum a2scsi_outcome ncr5380_idle(struct ncr5380 *chip);
enum a2scsi_outcome ncr5380_take_bus(struct ncr5380 *chip);
enum a2scsi_outcome ncr5380_select(struct ncr5380 *chip, unsigned int id, u8 atn);
bool ncr5380_wait_bus_free(struct ncr5380 *chip, unsigned int ms);
void ncr5380_let_go(struct ncr5380 *chip);
void ncr5380_reset_bus(struct ncr5380 *chip);

/* selftest.c */
int ncr5380_check_lines(struct ncr5380 *chip, char *reason);

/* transfer.c */
void ncr5380_set_icr(struct ncr5380_connection *conn, u8 icr);
enum a2scsi_outcome ncr5380_next_phase(struct ncr5380_connection *conn);
u8 ncr5380_read_byte(struct ncr5380_connection *conn);
enum a2scsi_outcome ncr5380_acknowledge(struct ncr5380_connection *conn);
bool ncr5380_bursts_byte(struct ncr5380_connection *conn);
enum a2scsi_outcome ncr5380_move(struct ncr5380_connection *conn, u8 *data,
				 u32 *position, u32 length);
enum a2scsi_outcome ncr5380_move_byte(struct ncr5380_connection *conn, u8 *byte);

/* message.c */
#define MESSAGE_NO_OPERATION	0x08
#define MESSAGE_BUS_DEVICE_RESET 0x0c
#define MESSAGE_IDENTIFY	0x80
enum a2scsi_outcome ncr5380_message_in(struct ncr5380_connection *conn);
enum a2scsi_outcome ncr5380_message_out(struct ncr5380_connection *conn);

#endif /* A2SCSI_NCR5380_ENGINE_H */
