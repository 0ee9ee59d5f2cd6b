/* SPDX-License-Identifier: GPL-2.0 */
/* A 53C80 on an FT2232H in MCU host bus mode, as docs/usb-adapter.md wires it. */
#ifndef A2SCSI_USB_BOARD_H
#define A2SCSI_USB_BOARD_H

#include "adapters/ncr5380/ncr5380.h"

#include "adapters/usb/wire/wire.h"

/* High addresses 0 to 7 are the 53C80's registers. */
#define BOARD_DACK	0x08

#define BOARD_PIN_DRQ	0x01
#define BOARD_PIN_GATE	0x02	/* DRQ or IRQ */

/* Room for the longest burst, and for the steps around it. */
#define BOARD_COMMANDS_SIZE	(4 * A2SCSI_MAX_TRANSFER + 1024)
#define BOARD_REPLIES_SIZE	(2 * A2SCSI_MAX_TRANSFER + 1024)

enum board_mode {
	BOARD_HANDSHAKE,	/* uses only FT2232H opcodes that other projects have used */
	BOARD_STREAM,
	BOARD_FAST,		/* streaming with short strobes; never automatic */
	BOARD_AUTO,		/* as a request only: streaming if that works */
};

/**
 * struct board - the USB board
 * @chip: its 53C80
 * @wire: its USB connection
 * @short_strobes: use the short bus cycles. With long ones, the FT2232H returns every byte
 *	that it reads twice.
 * @second_copy: of those two copies, use the second
 * @failed: an exchange has failed. Until ft_start(), nothing more is sent and every reply
 *	reads as all ones.
 * @address: what A15-8 will be after the queued commands, or -1 if that is unknown
 * @length: the bytes queued in @commands
 * @replies_due: the bytes that those commands will return
 * @commands: the queue for the FT2232H's command processor
 * @replies: what the last queue returned
 * @ahead: register values that a burst has read in advance, to save a round trip
 * @ahead_valid: a bit for each value of @ahead that can still be used
 */
struct board {
	struct ncr5380 chip;
	struct wire *wire;
	bool short_strobes;
	bool second_copy;
	bool failed;

	int address;
	u32 length;
	u32 replies_due;
	u8 commands[BOARD_COMMANDS_SIZE];
	u8 replies[BOARD_REPLIES_SIZE];

	u8 ahead[NCR5380_REGISTERS];
	u8 ahead_valid;
};

/* ft2232.c. The queue functions that read return an index for ft_reply(). */
int ft_start(struct board *board);
void ft_stop(struct board *board);
void ft_queue_write(struct board *board, u8 address, u8 value);
u32 ft_queue_read(struct board *board, u8 address);
u32 ft_queue_probe(struct board *board, u8 address, u8 low_address);
u32 ft_queue_pins(struct board *board);
void ft_queue_wait(struct board *board);
int ft_send_within(struct board *board, unsigned int timeout_ms);
int ft_send(struct board *board, unsigned int wait_ms);
u8 ft_reply(const struct board *board, u32 index);
u32 ft_read_size(const struct board *board);

/* board.c */
extern const struct ncr5380_ops board_ops;
void board_read_ahead(struct board *board, u8 reg, u8 value);

/* stream.c */
bool board_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst);
enum a2scsi_outcome board_burst(struct ncr5380 *chip, struct initiator_burst *burst);

/* wiring.c. Returns 0, or a negative errno with its cause in @reason. */
int board_test_wiring(struct board *board, char *reason);

/* selftest.c */

/**
 * board_detect() - start a board, test it and choose a transfer mode
 * @board: the board, zeroed; on success its chip's transport is ready for use
 * @wire: its USB connection, not claimed
 * @wanted: the mode to use, or %BOARD_AUTO
 * @reason: receives the cause of a failure, or of falling back to handshake mode
 *
 * Return: 0 or a negative errno.
 */
int board_detect(struct board *board, struct wire *wire, enum board_mode wanted, char *reason);
const char *board_mode_name(enum board_mode mode);

static inline struct board *to_board(struct ncr5380 *chip)
{
	return container_of(chip, struct board, chip);
}

#endif /* A2SCSI_USB_BOARD_H */
