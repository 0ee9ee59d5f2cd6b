// SPDX-License-Identifier: GPL-2.0
/* Access to the 53C80's registers, in as few USB round trips as possible. */

#include "board.h"

/* The FT2232H has no delay command, so a short pause is a series of harmless writes. */
#define MAX_QUEUED_PAUSE_US	10
#define LONG_CYCLES_PER_US	3
#define SHORT_CYCLES_PER_US	8

static enum a2scsi_outcome board_claim(struct ncr5380 *chip)
{
	struct board *board = to_board(chip);
	bool needs_restart;
	int err = wire_claim(board->wire, &needs_restart);

	if (err)
		return err == -EBUSY ? A2SCSI_PORT_BUSY : A2SCSI_NO_ADAPTER;
	board->ahead_valid = 0;
	if (!needs_restart && !board->failed)
		return INITIATOR_OK;

	if (ft_start(board)) {
		wire_release(board->wire);
		return A2SCSI_NO_ADAPTER;
	}
	/* The last command may have been cut off with the chip in mid-transfer. */
	ncr5380_write(chip, NCR5380_MODE, 0);
	ncr5380_write(chip, NCR5380_ICR, 0);
	return INITIATOR_OK;
}

static void board_release(struct ncr5380 *chip)
{
	struct board *board = to_board(chip);

	if (board->length)
		ft_send(board, 0);
	wire_release(board->wire);
}

static void board_write(struct ncr5380 *chip, u8 reg, u8 value)
{
	struct board *board = to_board(chip);

	board->ahead_valid = 0;
	ft_queue_write(board, reg, value);
}

void board_read_ahead(struct board *board, u8 reg, u8 value)
{
	board->ahead[reg] = value;
	board->ahead_valid |= BIT(reg);
}

static u8 board_read(struct ncr5380 *chip, u8 reg)
{
	struct board *board = to_board(chip);
	u32 index;

	if (board->ahead_valid & BIT(reg)) {
		board->ahead_valid &= ~BIT(reg);
		return board->ahead[reg];
	}
	index = ft_queue_read(board, reg);
	ft_send(board, 0);
	return ft_reply(board, index);
}

static void board_pause(struct ncr5380 *chip, unsigned int us)
{
	struct board *board = to_board(chip);
	unsigned int cycles;

	if (us > MAX_QUEUED_PAUSE_US) {
		/* Only a reply shows that the writes have been made. */
		board_read(chip, NCR5380_MODE);
		a2scsi_pause_us(us);
		return;
	}
	cycles = us * (board->short_strobes ? SHORT_CYCLES_PER_US : LONG_CYCLES_PER_US);
	while (cycles--)
		board_write(chip, NCR5380_SELECT_ENABLE, 0);
}

const struct ncr5380_ops board_ops = {
	.claim		= board_claim,
	.release	= board_release,
	.write		= board_write,
	.read		= board_read,
	.pause		= board_pause,
	.can_burst	= board_can_burst,
	.burst		= board_burst,
};
