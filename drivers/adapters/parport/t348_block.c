// SPDX-License-Identifier: GPL-2.0
/*
 * The port sequences of the T348's block mode.
 *
 * The adapter moves bytes in pairs, and ppSCSI checks its ready bit only before
 * the first byte of each. If the target is late with the second, that corrupts the data
 * while the byte count stays right. So we check before every byte.
 */

#include "t348.h"

#define DATA_SECOND_OF_PAIR	0x40	/* toggling it moves a byte */
#define STATUS_READY		0x80

/*
 * In the middle of a pair we cannot read the bus lines, and leaving block mode causes a
 * DACK cycle that corrupts the transfer. So wait there for longer than a drive ever
 * pauses.
 */
#define MID_PAIR_TIMEOUT_MS	1000

enum route {
	OUT_BY_BYTES	= COMMAND_WRITE_BYTES,
	IN_BY_BYTES	= COMMAND_READ_BYTES,
	IN_BY_NIBBLES	= COMMAND_READ_NIBBLES,
};

static void open_block(struct pins *pins, enum route route)
{
	latch_command(pins, route);
	if (route == OUT_BY_BYTES)
		return;
	if (route == IN_BY_BYTES)
		pins_set_reversed(pins, true);
	else
		pins_write_data(pins, DATA_HIGH_NIBBLE);
	pins_write_control(pins, PINS_SELECTIN);
}

static void close_block(struct pins *pins, enum route route)
{
	/* The adapter must stop driving the data lines before the port starts. */
	pins_write_control(pins, 0);
	if (route == IN_BY_BYTES)
		pins_set_reversed(pins, false);
}

static bool is_verifying_ps2(const struct trantor *trantor)
{
	return trantor->mode == TRANTOR_PS2 &&
	       trantor->ps2_verified_count < ARRAY_SIZE(trantor->ps2_verified);
}

/*
 * Without a drive, the adapter can send only its signature over the data lines, and
 * three values are too few to test a cable. So PS/2 mode reads by nibbles at first.
 * When a new @value arrives, read it again as a whole byte while the chip still holds
 * it, and compare the two.
 */
static void verify_ps2_value(struct trantor *trantor, u8 value)
{
	struct pins *pins = trantor->pins;
	bool intact;

	close_block(pins, IN_BY_NIBBLES);
	open_block(pins, IN_BY_BYTES);
	intact = pins_read_data(pins) == value;
	close_block(pins, IN_BY_BYTES);
	open_block(pins, IN_BY_NIBBLES);
	pins_write_data(pins, 0);

	trantor->ps2_verified[value] = true;
	trantor->ps2_verified_count++;
	if (!intact) {
		pr_warn("a2scsi_parport: ps2 mode garbles $%02X; staying with nibble mode\n",
			value);
		trantor_set_mode(trantor, TRANTOR_NIBBLE);
	}
}

/* The second byte's high nibble comes in @status, along with its ready bit. */
static u8 receive_nibbles(struct trantor *trantor, bool second, u8 status)
{
	u8 half = second ? DATA_SECOND_OF_PAIR : 0;
	struct pins *pins = trantor->pins;
	u8 byte = (second ? nibble_of(status) : read_nibble(pins)) << 4;

	pins_write_data(pins, half);
	byte |= read_nibble(pins);
	/*
	 * Verifying leaves block mode, which is safe only before a pair's first byte
	 * has moved.
	 */
	if (!second && trantor->chip.bursts_verified && is_verifying_ps2(trantor) &&
	    !trantor->ps2_verified[byte])
		verify_ps2_value(trantor, byte);
	pins_write_data(pins, DATA_HIGH_NIBBLE | (half ^ DATA_SECOND_OF_PAIR));
	return byte;
}

static void move_byte(struct trantor *trantor, enum route route, bool second, u8 status, u8 *byte)
{
	u8 edge = second ? 0 : PINS_AUTOFD;
	struct pins *pins = trantor->pins;

	if (route == OUT_BY_BYTES) {
		pins_write_data(pins, *byte);
		pins_write_control(pins, edge);
	} else if (route == IN_BY_BYTES) {
		*byte = pins_read_data(pins);
		pins_write_control(pins, PINS_SELECTIN | edge);
	} else {
		*byte = receive_nibbles(trantor, second, status);
	}
}

/*
 * Returns the last status read. If the ready bit has only just risen, the status is
 * read once more, because the nibble that comes with it may have been late.
 */
static u8 wait_ready(struct pins *pins, bool mid_pair, struct a2scsi_wait *timeout)
{
	u8 status = pins_read_status(pins);
	struct a2scsi_wait wait = {};

	if (status & STATUS_READY)
		return status;

	/* Between pairs, return soon: the caller can wait while it watches the bus. */
	if (mid_pair)
		wait.left_us = min_t(u64, MID_PAIR_TIMEOUT_MS * USEC_PER_MSEC, timeout->left_us);
	while (!(status & STATUS_READY) && a2scsi_wait_more(&wait))
		status = pins_read_status(pins);
	timeout->left_us -= min_t(u64, wait.waited_us, timeout->left_us);
	return status & STATUS_READY ? pins_read_status(pins) : status;
}

bool t348_move_pairs(struct trantor *trantor, struct initiator_burst *burst, u32 end)
{
	enum route route = IN_BY_NIBBLES;

	if (phase_is_out(burst->phase))
		route = OUT_BY_BYTES;
	else if (trantor->mode == TRANTOR_PS2 && !is_verifying_ps2(trantor))
		route = IN_BY_BYTES;

	open_block(trantor->pins, route);
	for (; burst->moved < end; burst->moved++) {
		bool second = burst->moved & 1;
		u8 status = wait_ready(trantor->pins, second, burst->wait);

		if (!(status & STATUS_READY))
			break;
		move_byte(trantor, route, second, status, &burst->data[burst->moved]);
		if (!(burst->moved % A2SCSI_SECTOR_SIZE))
			cond_resched();
	}
	close_block(trantor->pins, route);
	return !(burst->moved & 1);
}

/*
 * Starting a send raises DRQ for one byte. Check that the ready bit falls after that
 * byte, and not only after the pair.
 */
static bool ready_follows_drq(struct trantor *trantor, enum route route)
{
	u8 before, after, byte = 0;

	ncr5380_write(&trantor->chip, NCR5380_MODE, NCR5380_MODE_DMA);
	ncr5380_write(&trantor->chip, NCR5380_START_SEND, 0);
	open_block(trantor->pins, route);
	before = pins_read_status(trantor->pins);
	move_byte(trantor, route, false, before, &byte);
	after = pins_read_status(trantor->pins);
	move_byte(trantor, route, true, after, &byte);
	close_block(trantor->pins, route);
	ncr5380_write(&trantor->chip, NCR5380_MODE, 0);
	return before & ~after & STATUS_READY;
}

bool t348_test_bursts(struct trantor *trantor)
{
	return ready_follows_drq(trantor, OUT_BY_BYTES) && ready_follows_drq(trantor, IN_BY_NIBBLES) &&
	       (trantor->mode != TRANTOR_PS2 || ready_follows_drq(trantor, IN_BY_BYTES));
}
