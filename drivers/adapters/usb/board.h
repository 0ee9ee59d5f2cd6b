/* SPDX-License-Identifier: GPL-2.0 */
/* A 53C80 on an FT2232H in MCU host bus mode, as docs/usb-adapter.md wires it. */
#ifndef A2SCSI_USB_BOARD_H
#define A2SCSI_USB_BOARD_H

#include "adapters/ncr5380/ncr5380.h"

#include "wire.h"

/* High addresses 0 to 7 are the 53C80's registers. */
#define BOARD_DACK	0x08

#define BOARD_PIN_DRQ	0x01
#define BOARD_PIN_GATE	0x02	/* DRQ or IRQ */

/* Room for the longest burst, and for the steps around it. */
#define BOARD_COMMANDS_SIZE	(4 * A2SCSI_MAX_TRANSFER + 1024)
#define BOARD_REPLIES_SIZE	(2 * A2SCSI_MAX_TRANSFER + 1024)

enum board_mode {
	BOARD_HANDSHAKE,	/* only opcodes that are proven in the field */
	BOARD_STREAM,
	BOARD_FAST,		/* the same with short strobes; only when asked for */
	BOARD_SAFE_BEST,	/* only as a wish */
};

struct board {
	struct ncr5380 chip;
	struct wire *wire;
	bool short_strobes;
	bool second_copy;	/* of each doubled byte is the good one */
	bool failed;		/* in this claim; nothing is sent until the next */

	int address;		/* on A15-8 after the queued commands, or -1 */
	u32 length;
	u32 replies_due;
	u8 commands[BOARD_COMMANDS_SIZE];
	u8 replies[BOARD_REPLIES_SIZE];

	u8 ahead[NCR5380_REGISTERS];
	u8 ahead_valid;		/* a bit for each register */
};

/* ft2232.c. The queue functions that read return an index for ft_reply(). */
int ft_start(struct board *board);
void ft_stop(struct board *board);
void ft_queue_write(struct board *board, u8 address, u8 value);
u32 ft_queue_read(struct board *board, u8 address);
u32 ft_queue_probe(struct board *board, u8 address, u8 residue);
u32 ft_queue_pins(struct board *board);
void ft_queue_wait(struct board *board);
int ft_send_within(struct board *board, unsigned int timeout_ms);
int ft_send(struct board *board, unsigned int patience_ms);
u8 ft_reply(const struct board *board, u32 index);
u32 ft_read_size(const struct board *board);

/* board.c */
extern const struct ncr5380_ops board_ops;
void board_read_ahead(struct board *board, u8 reg, u8 value);

/* stream.c */
bool board_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst);
enum a2scsi_outcome board_burst(struct ncr5380 *chip, struct initiator_burst *burst);

/* wiring.c and selftest.c. A failure returns an errno, and its cause in @reason. */
int board_test_wiring(struct board *board, char *reason);
/* After a success, @reason says why the mode is slower than wished, if it is. */
int board_detect(struct board *board, struct wire *wire, enum board_mode wish, char *reason);
const char *board_mode_name(enum board_mode mode);

static inline struct board *to_board(struct ncr5380 *chip)
{
	return container_of(chip, struct board, chip);
}

#endif /* A2SCSI_USB_BOARD_H */
