// SPDX-License-Identifier: GPL-2.0
/*
 * The T358's port sequences. As for the T348, steps that look redundant are kept. The
 * nibble and PS/2 modes imitate EPP cycles: STROBE means write, SELECTIN strobes an
 * address and AUTOFD strobes data.
 */

#include "t358.h"

#define WAKE		0xf7
#define SELECT_NIBBLES	0xa0
#define SELECT_BYTES	0x80
#define SIGNATURE	0xe8ff

/* The adapter must have stopped driving the data lines before the port starts. */
static void turn_forward(struct pins *pins)
{
	pins_write_control(pins, 0);
	pins_set_reversed(pins, false);
}

static void strobe_address(struct pins *pins, u8 address)
{
	pins_write_data(pins, address);
	pins_write_control(pins, PINS_STROBE);
	pins_write_control(pins, PINS_STROBE | PINS_SELECTIN);
}

static void select_output(struct pins *pins, enum trantor_mode mode)
{
	strobe_address(pins, mode == TRANTOR_NIBBLE ? SELECT_NIBBLES : SELECT_BYTES);
	if (mode != TRANTOR_NIBBLE)
		pins_write_control(pins, PINS_STROBE);
	pins_write_control(pins, 0);
}

static void send_address(struct pins *pins, u8 address)
{
	strobe_address(pins, address);
	pins_write_control(pins, 0);
	pins_write_control(pins, 0);
}

static void send_byte(struct pins *pins, u8 value)
{
	pins_write_data(pins, value);
	pins_write_control(pins, PINS_STROBE);
	pins_write_control(pins, PINS_STROBE | PINS_AUTOFD);
	pins_write_control(pins, 0);
}

static u8 receive_nibbles(struct pins *pins)
{
	u8 value;

	pins_write_data(pins, DATA_HIGH_NIBBLE);
	pins_write_control(pins, PINS_AUTOFD);
	value = read_nibbles(pins);
	pins_write_control(pins, 0);
	return value;
}

static void epp_address(struct trantor *trantor, u8 address)
{
	pins_write_control(trantor->pins, 0);
	trantor->failed |= !pins_epp_address(trantor->pins, address);
}

void t358_write(struct trantor *trantor, u8 address, u8 value)
{
	/* If the address cycle fails, skip the value: it would go to the wrong register. */
	if (trantor->mode == TRANTOR_EPP) {
		epp_address(trantor, address);
		trantor->failed = trantor->failed || !pins_epp_write(trantor->pins, &value, 1);
		return;
	}
	send_address(trantor->pins, address);
	send_byte(trantor->pins, value);
	pins_write_control(trantor->pins, 0);
}

void t358_write_buffer(struct trantor *trantor, const u8 *data)
{
	unsigned int i;

	if (trantor->mode == TRANTOR_EPP) {
		epp_address(trantor, T358_BUFFER);
		pins_write_control(trantor->pins, 0);
		trantor->failed = trantor->failed || !pins_epp_write(trantor->pins, data, T358_BUFFER_SIZE);
		return;
	}
	send_address(trantor->pins, T358_BUFFER);
	for (i = 0; i < T358_BUFFER_SIZE; i++)
		send_byte(trantor->pins, data[i]);
	pins_write_control(trantor->pins, 0);
}

static void read_bytes(struct trantor *trantor, u8 address, u8 *data, unsigned int count)
{
	struct pins *pins = trantor->pins;

	send_address(pins, address);
	if (trantor->mode == TRANTOR_NIBBLE) {
		while (count--)
			*data++ = receive_nibbles(pins);
		return;
	}

	pins_set_reversed(pins, true);
	while (count--) {
		pins_write_control(pins, PINS_AUTOFD);
		*data++ = pins_read_data(pins);
		pins_write_control(pins, 0);
	}
	pins_set_reversed(pins, false);
}

static void epp_read(struct trantor *trantor, u8 *data, unsigned int count)
{
	pins_write_control(trantor->pins, 0);
	trantor->failed |= !pins_epp_read(trantor->pins, data, count);
	turn_forward(trantor->pins);
}

u8 t358_read(struct trantor *trantor, u8 address)
{
	u8 value;

	if (trantor->mode == TRANTOR_EPP) {
		/*
		 * Reversing the port before an address write is odd, but is the
		 * sequence known to work. The link test finds the ports that reject it.
		 */
		pins_set_reversed(trantor->pins, true);
		epp_address(trantor, address);
		epp_read(trantor, &value, 1);
	} else {
		read_bytes(trantor, address, &value, 1);
	}
	return trantor->failed ? 0xff : value;
}

void t358_read_buffer(struct trantor *trantor, u8 *data)
{
	if (trantor->mode == TRANTOR_EPP) {
		epp_address(trantor, T358_BUFFER);
		pins_set_reversed(trantor->pins, true);
		epp_read(trantor, data, T358_BUFFER_SIZE);
	} else {
		read_bytes(trantor, T358_BUFFER, data, T358_BUFFER_SIZE);
	}
}

static void connect(struct trantor *trantor)
{
	struct pins *pins = trantor->pins;
	u8 rest;

	trantor_save_port(trantor);
	rest = trantor->saved_control & (PINS_STROBE | PINS_AUTOFD);
	pins_write_data(pins, WAKE);
	pins_write_control(pins, rest | PINS_INIT);
	pins_write_control(pins, rest);
	pins_write_control(pins, rest | PINS_SELECTIN);
	pins_write_control(pins, rest);
	pins_write_control(pins, 0);
	select_output(pins, trantor->mode);
}

static enum a2scsi_outcome t358_claim(struct ncr5380 *chip)
{
	struct trantor *trantor = to_trantor(chip);

	if (pins_claim(trantor->pins))
		return A2SCSI_PORT_BUSY;
	connect(trantor);

	/* A transfer may have been left half done, with the 5380 out of reach. */
	if (trantor->failed) {
		trantor->failed = false;
		t358_reset_buffers(trantor);
	}
	return INITIATOR_OK;
}

static void t358_release(struct ncr5380 *chip)
{
	struct trantor *trantor = to_trantor(chip);

	trantor->failed |= pins_recover(trantor->pins);
	trantor_restore_port(trantor);
	pins_release(trantor->pins);
}

static void t358_write_chip(struct ncr5380 *chip, u8 reg, u8 value)
{
	t358_write(to_trantor(chip), T358_CHIP | reg, value);
}

static u8 t358_read_chip(struct ncr5380 *chip, u8 reg)
{
	return t358_read(to_trantor(chip), T358_CHIP | reg);
}

static u16 signature_by_nibbles(struct pins *pins)
{
	u8 first, second;

	pins_write_data(pins, DATA_HIGH_NIBBLE);
	pins_write_control(pins, PINS_SELECTIN);
	first = read_nibbles(pins);
	pins_write_control(pins, 0);
	pins_write_control(pins, PINS_SELECTIN);
	second = read_nibbles(pins);
	pins_write_control(pins, 0);
	return first << 8 | second;
}

static u16 signature_by_bytes(struct pins *pins)
{
	u8 first, second;

	pins_set_reversed(pins, true);
	pins_write_control(pins, 0);
	pins_write_data(pins, 0);
	pins_write_control(pins, PINS_SELECTIN);
	first = pins_read_data(pins);
	pins_write_control(pins, 0);
	pins_write_control(pins, PINS_SELECTIN);
	second = pins_read_data(pins);
	turn_forward(pins);
	return first << 8 | second;
}

static bool t358_has_signature(struct trantor *trantor)
{
	u16 found;

	if (trantor->mode == TRANTOR_PS2)
		return signature_by_bytes(trantor->pins) == SIGNATURE;
	if (trantor->mode == TRANTOR_EPP)
		select_output(trantor->pins, TRANTOR_NIBBLE);
	found = signature_by_nibbles(trantor->pins);
	if (trantor->mode == TRANTOR_EPP)
		select_output(trantor->pins, TRANTOR_EPP);
	return found == SIGNATURE;
}

static bool t358_test_mode(struct trantor *trantor)
{
	unsigned int value;

	if (!t358_has_signature(trantor))
		return false;
	trantor_restore_port(trantor);
	connect(trantor);

	for (value = 0; value <= 0xff; value++) {
		t358_write(trantor, T358_SCRATCH, value);
		/* Select another register, so that a read whose address is lost fails. */
		t358_write_chip(&trantor->chip, NCR5380_SELECT_ENABLE, 0);
		if (t358_read(trantor, T358_SCRATCH) != value || trantor->failed)
			return false;
	}
	t358_reset_buffers(trantor);
	return true;
}

static const struct ncr5380_ops t358_ops = {
	.claim		= t358_claim,
	.release	= t358_release,
	.write		= t358_write_chip,
	.read		= t358_read_chip,
	.pause		= trantor_pause,
	.can_burst	= t358_can_burst,
	.burst		= t358_burst,
};

const struct trantor_model t358_model = {
	.name			= "Trantor T358",
	.ops			= &t358_ops,
	.fastest		= TRANTOR_EPP,
	.has_signature		= t358_has_signature,
	.test_mode		= t358_test_mode,
};
