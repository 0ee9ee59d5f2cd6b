// SPDX-License-Identifier: GPL-2.0
/*
 * The board's self-test. Nobody has built this board, so every assumption that can be
 * tested without a drive is tested before any drive is selected.
 */

#include <a2scsi/reason.h>

#include "adapters/modes.h"
#include "board.h"

#define BOTH_PINS	(BOARD_PIN_DRQ | BOARD_PIN_GATE)
#define WAIT_TEST_MS	500

const char *board_mode_name(enum board_mode mode)
{
	static const char *const names[] = { A2SCSI_USB_MODES };

	return names[mode];
}

static u8 read_pins(struct board *board)
{
	u32 index = ft_queue_pins(board);

	ft_send(board, 0);
	return ft_reply(board, index) & BOTH_PINS;
}

/* With BSY held and no target, this raises DRQ once. */
static void raise_drq(struct ncr5380 *chip)
{
	ncr5380_write(chip, NCR5380_MODE, 0);
	ncr5380_read(chip, NCR5380_CLEAR_ERRORS);
	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | NCR5380_ICR_DRIVE);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_DMA);
	ncr5380_write(chip, NCR5380_START_SEND, 0);
}

static int test_dack(struct board *board, char *reason)
{
	static const u8 patterns[] = { 0x5a, 0xa5 };
	struct ncr5380 *chip = &board->chip;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(patterns); i++) {
		u8 status;

		raise_drq(chip);
		ft_queue_write(board, BOARD_DACK, patterns[i]);
		status = ncr5380_read(chip, NCR5380_STATUS);
		if ((status & NCR5380_STATUS_DRQ) || ncr5380_read(chip, NCR5380_DATA) != patterns[i])
			return a2scsi_fail(reason, -EIO,
					   "DACK cycles do not arrive; check /DACK and address line A11");
		if (status & NCR5380_STATUS_END)
			return a2scsi_fail(reason, -EIO, "/EOP is low; tie it high");
	}
	return 0;
}

static int test_pins(struct board *board, char *reason)
{
	struct ncr5380 *chip = &board->chip;
	u8 idle, on_drq, on_irq;

	raise_drq(chip);
	on_drq = read_pins(board);
	ncr5380_write(chip, NCR5380_MODE, 0);
	idle = read_pins(board);
	/* Releasing BSY while the chip monitors it raises IRQ. */
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_WATCH_BSY);
	ncr5380_write(chip, NCR5380_ICR, 0);
	chip->ops->pause(chip, 1);
	on_irq = read_pins(board);
	ncr5380_write(chip, NCR5380_MODE, 0);

	if (idle)
		return a2scsi_fail(reason, -EIO, "%s is always high; check its wire",
				   idle & BOARD_PIN_GATE ? "I/O1, from the OR gate," : "I/O0, from DRQ,");
	if (on_irq == BOARD_PIN_DRQ)
		return a2scsi_fail(reason, -EIO, "I/O0 and I/O1 are swapped");
	if (on_drq != BOTH_PINS)
		return a2scsi_fail(reason, -EIO, "DRQ does not reach %s",
				   on_drq & BOARD_PIN_GATE ? "I/O0" : "I/O1 through the OR gate");
	if (on_irq != BOARD_PIN_GATE)
		return a2scsi_fail(reason, -EIO, "IRQ does not reach I/O1 through the OR gate");
	return 0;
}

/* Send a wait opcode and then a read. Returns whether the read was executed in time. */
static bool wait_passes(struct board *board)
{
	u32 index;

	ft_queue_wait(board);
	index = ft_queue_read(board, NCR5380_MODE);
	return !ft_send_within(board, WAIT_TEST_MS) && ft_reply(board, index) == NCR5380_MODE_DMA;
}

/* Returns what is wrong with the wait opcode, or NULL. Call ft_start() afterwards. */
static const char *test_wait(struct board *board)
{
	raise_drq(&board->chip);
	if (!wait_passes(board))
		return "rejects the wait opcode";
	ft_queue_write(board, BOARD_DACK, 0);
	if (wait_passes(board))
		return "does not wait for DRQ";
	return NULL;
}

static int test_streaming(struct board *board, enum board_mode wanted, char *reason)
{
	const char *fault;
	int err;

	err = test_dack(board, reason);
	if (!err)
		err = test_pins(board, reason);
	if (!err)
		err = ncr5380_hold_bus(&board->chip, reason);
	if (err)
		return err;

	fault = test_wait(board);
	if (ft_start(board))
		return a2scsi_fail(reason, -EIO,
				   "a stuck wait cannot be ended; replug the board, and attach it in handshake mode");
	board->chip.bursts_verified = !fault;
	if (!fault)
		return 0;
	return a2scsi_fail(reason, wanted == BOARD_AUTO ? 0 : -EIO,
			   "the FT2232H %s, so only the slow handshake mode works", fault);
}

static int test_board(struct board *board, enum board_mode wanted, char *reason)
{
	struct ncr5380 *chip = &board->chip;
	int err = board_test_wiring(board, reason);

	if (!err)
		err = ncr5380_hold_bus(chip, reason);
	if (!err) {
		if (wanted != BOARD_HANDSHAKE)
			err = test_streaming(board, wanted, reason);
		ncr5380_write(chip, NCR5380_MODE, 0);
		ncr5380_write(chip, NCR5380_ICR, 0);
		ncr5380_read(chip, NCR5380_CLEAR_ERRORS);
	}
	/* If USB failed, the tests saw only all ones and their diagnosis is wrong. */
	if (board->failed && ft_start(board))
		return a2scsi_fail(reason, -EIO, "the board stopped answering; check its USB cable");
	return err;
}

int board_detect(struct board *board, struct wire *wire, enum board_mode wanted, char *reason)
{
	struct ncr5380 *chip = &board->chip;
	bool needs_restart;
	int err;

	board->wire = wire;
	board->short_strobes = wanted == BOARD_FAST;
	ncr5380_init(chip, &board_ops);
	if (wire_claim(wire, &needs_restart))
		return a2scsi_fail(reason, -ENODEV, "the board has gone");

	if (ft_start(board))
		err = a2scsi_fail(reason, -EIO, "the FT2232H does not enter its host bus mode");
	else
		err = test_board(board, wanted, reason);
	if (err)
		ft_stop(board);
	wire_release(wire);

	if (wanted == BOARD_AUTO)
		wanted = chip->bursts_verified ? BOARD_STREAM : BOARD_HANDSHAKE;
	if (!chip->bursts_verified)
		chip->initiator.transport.max_transfer = A2SCSI_SLOW_TRANSFER;
	chip->initiator.transport.mode = board_mode_name(wanted);
	return err;
}
