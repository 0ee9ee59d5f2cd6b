// SPDX-License-Identifier: GPL-2.0
/*
 * The T348's block transfers, at the pins.
 *
 * The adapter moves bytes in pairs, and is traditionally asked whether it is
 * ready only before the first. A target that is late with the second then
 * corrupts the data in ways that no count reveals, so we look before each.
 */

#include "t348.h"

#define DATA_SECOND_OF_PAIR	0x40	/* each change moves a byte */
#define STATUS_READY		0x80

/*
 * Inside a pair the bus cannot be seen, and leaving makes a DACK cycle that
 * spoils the transfer. So wait there for longer than a drive ever pauses.
 */
#define MID_PAIR_PATIENCE_MS	1000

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

static bool on_probation(const struct trantor *trantor)
{
	return trantor->mode == TRANTOR_PS2 && trantor->proved_count < ARRAY_SIZE(trantor->proved);
}

/*
 * With no drive, the adapter can be made to send only its signature over the
 * data lines, and three values do not prove a cable. So PS/2 mode reads by
 * nibbles at first, and takes a second look at each new @value while it waits.
 */
static void prove(struct trantor *trantor, u8 value)
{
	struct pins *pins = trantor->pins;
	bool intact;

	close_block(pins, IN_BY_NIBBLES);
	open_block(pins, IN_BY_BYTES);
	intact = pins_read_data(pins) == value;
	close_block(pins, IN_BY_BYTES);
	open_block(pins, IN_BY_NIBBLES);
	pins_write_data(pins, 0);

	trantor->proved[value] = true;
	trantor->proved_count++;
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
	/* A block can be left only between pairs. */
	if (!second && trantor->chip.bursts_verified && on_probation(trantor) && !trantor->proved[byte])
		prove(trantor, byte);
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

/* Returns the last status. One that has only just turned ready is read again. */
static u8 wait_ready(struct pins *pins, bool mid_pair, struct a2scsi_wait *allowance)
{
	u8 status = pins_read_status(pins);
	struct a2scsi_wait wait = {};

	if (status & STATUS_READY)
		return status;

	/* Between pairs the caller can do the waiting, and watch the bus. */
	if (mid_pair)
		wait.left_us = min_t(u64, MID_PAIR_PATIENCE_MS * USEC_PER_MSEC, allowance->left_us);
	while (!(status & STATUS_READY) && a2scsi_wait_more(&wait))
		status = pins_read_status(pins);
	allowance->left_us -= min_t(u64, wait.waited_us, allowance->left_us);
	return status & STATUS_READY ? pins_read_status(pins) : status;
}

bool t348_move_pairs(struct trantor *trantor, struct initiator_burst *burst, u32 end)
{
	enum route route = IN_BY_NIBBLES;

	if (phase_is_out(burst->phase))
		route = OUT_BY_BYTES;
	else if (trantor->mode == TRANTOR_PS2 && !on_probation(trantor))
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

/* Starting a send raises DRQ once. Does the adapter show that it then stays down? */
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

bool t348_bursts_are_sound(struct trantor *trantor)
{
	return ready_follows_drq(trantor, OUT_BY_BYTES) && ready_follows_drq(trantor, IN_BY_NIBBLES) &&
	       (trantor->mode != TRANTOR_PS2 || ready_follows_drq(trantor, IN_BY_BYTES));
}
