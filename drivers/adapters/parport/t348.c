// SPDX-License-Identifier: GPL-2.0
/*
 * The T348's port sequences. No vendor document describes them, so steps that look
 * redundant are kept: it is not known which of them real adapters need.
 */

#include "t348.h"

#define SIGNATURE_ROUNDS	64

static const u8 signature[] = { 0x6c, 0x55, 0xaa };

static enum a2scsi_outcome t348_claim(struct ncr5380 *chip)
{
	struct trantor *trantor = to_trantor(chip);
	struct pins *pins = trantor->pins;
	u8 deselected;

	if (pins_claim(pins))
		return A2SCSI_PORT_BUSY;
	trantor_save_port(trantor);
	deselected = trantor->saved_control & (PINS_STROBE | PINS_AUTOFD);
	pins_write_control(pins, trantor->saved_control);
	pins_write_data(pins, WAKE);
	pins_write_control(pins, deselected);
	pins_write_control(pins, deselected | PINS_SELECTIN);
	pins_write_control(pins, 0);
	return INITIATOR_OK;
}

static void t348_release(struct ncr5380 *chip)
{
	struct trantor *trantor = to_trantor(chip);

	pins_recover(trantor->pins);
	latch_command(trantor->pins, COMMAND_SLEEP);
	trantor_restore_port(trantor);
	pins_release(trantor->pins);
}

/* This asserts neither SELECTIN nor AUTOFD, the only strobes that a T358 answers. */
int t348_put_to_sleep(struct trantor *trantor)
{
	int err = pins_claim(trantor->pins);

	if (err)
		return err;
	trantor_save_port(trantor);
	pins_write_control(trantor->pins, 0);
	t348_release(&trantor->chip);
	return 0;
}

static void t348_write(struct ncr5380 *chip, u8 reg, u8 value)
{
	struct pins *pins = to_trantor(chip)->pins;

	latch_command(pins, COMMAND_WRITE_REGISTER | reg);
	pins_write_data(pins, value);
	pins_write_control(pins, PINS_SELECTIN);
	pins_write_control(pins, 0);
}

/* Registers are read by nibbles in every transfer mode. */
static u8 t348_read(struct ncr5380 *chip, u8 reg)
{
	struct pins *pins = to_trantor(chip)->pins;
	u8 value;

	latch_command(pins, COMMAND_READ_REGISTER | reg);
	pins_write_control(pins, PINS_SELECTIN);
	pins_write_data(pins, DATA_HIGH_NIBBLE);
	value = read_nibbles(pins);
	pins_write_control(pins, 0);
	return value;
}

static u8 signature_by_nibbles(struct pins *pins)
{
	unsigned int i;
	u8 low, high;

	pins_write_control(pins, PINS_SELECTIN);
	low = read_nibble(pins);
	pins_write_control(pins, 0);
	for (i = 0; i < 5; i++)
		pins_write_control(pins, PINS_SELECTIN);
	high = read_nibble(pins);
	pins_write_control(pins, 0);
	return high << 4 | low;
}

static u8 signature_by_bytes(struct pins *pins)
{
	u8 byte;

	pins_write_control(pins, 0);
	pins_write_control(pins, PINS_SELECTIN);
	byte = pins_read_data(pins);
	pins_write_control(pins, 0);
	pins_write_control(pins, PINS_SELECTIN);
	return byte;
}

static bool t348_has_signature(struct trantor *trantor)
{
	struct pins *pins = trantor->pins;
	u8 found[sizeof(signature)];
	unsigned int i;

	if (trantor->mode == TRANTOR_PS2) {
		latch_command(pins, COMMAND_SIGNATURE_BYTES);
		pins_set_reversed(pins, true);
		for (i = 0; i < sizeof(found); i++)
			found[i] = signature_by_bytes(pins);
		pins_write_control(pins, 0);
		pins_set_reversed(pins, false);
	} else {
		latch_command(pins, COMMAND_SIGNATURE_NIBBLES);
		pins_write_data(pins, 0);
		for (i = 0; i < sizeof(found); i++)
			found[i] = signature_by_nibbles(pins);
	}
	return !memcmp(found, signature, sizeof(found));
}

static bool t348_test_mode(struct trantor *trantor)
{
	unsigned int round;

	for (round = 0; round < SIGNATURE_ROUNDS; round++) {
		if (!t348_has_signature(trantor))
			return false;
	}
	return true;
}

static const struct ncr5380_ops t348_ops = {
	.claim		= t348_claim,
	.release	= t348_release,
	.write		= t348_write,
	.read		= t348_read,
	.pause		= trantor_pause,
	.can_burst	= t348_can_burst,
	.burst		= t348_burst,
};

const struct trantor_model t348_model = {
	.name			= "Trantor T348",
	.ops			= &t348_ops,
	.fastest		= TRANTOR_PS2,
	.has_signature		= t348_has_signature,
	.test_mode		= t348_test_mode,
	.test_bursts		= t348_test_bursts,
};
