// SPDX-License-Identifier: GPL-2.0
/*
 * The T348's port sequences. No vendor document describes them, so steps that
 * look redundant are kept: nobody knows which of them real units need.
 */

#include "t348.h"

#define SIGNATURE_ROUNDS	64

static const u8 signature[] = { 0x6c, 0x55, 0xaa };

static enum a2scsi_outcome t348_claim(struct ncr5380 *chip)
{
	struct link *link = to_link(chip);
	struct pins *pins = link->pins;
	u8 deselected;

	if (pins_claim(pins))
		return A2SCSI_PORT_BUSY;
	link_save_port(link);
	deselected = link->saved_control & (PINS_STROBE | PINS_AUTOFD);
	pins_write_control(pins, link->saved_control);
	pins_write_data(pins, WAKE);
	pins_write_control(pins, deselected);
	pins_write_control(pins, deselected | PINS_SELECTIN);
	pins_write_control(pins, 0);
	return NCR5380_OK;
}

static void t348_release(struct ncr5380 *chip)
{
	struct link *link = to_link(chip);

	pins_recover(link->pins);
	latch_command(link->pins, COMMAND_SLEEP);
	link_restore_port(link);
	pins_release(link->pins);
}

/* This asserts neither SELECTIN nor AUTOFD, the only strobes that a T358 answers. */
int t348_put_to_sleep(struct link *link)
{
	int err = pins_claim(link->pins);

	if (err)
		return err;
	link_save_port(link);
	pins_write_control(link->pins, 0);
	t348_release(&link->chip);
	return 0;
}

static void t348_write(struct ncr5380 *chip, u8 reg, u8 value)
{
	struct pins *pins = to_link(chip)->pins;

	latch_command(pins, COMMAND_WRITE_REGISTER | reg);
	pins_write_data(pins, value);
	pins_write_control(pins, PINS_SELECTIN);
	pins_write_control(pins, 0);
}

/* By nibbles in every mode. */
static u8 t348_read(struct ncr5380 *chip, u8 reg)
{
	struct pins *pins = to_link(chip)->pins;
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

static bool t348_has_signature(struct link *link)
{
	struct pins *pins = link->pins;
	u8 found[sizeof(signature)];
	unsigned int i;

	if (link->mode == LINK_PS2) {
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

static bool t348_mode_is_sound(struct link *link)
{
	unsigned int round;

	for (round = 0; round < SIGNATURE_ROUNDS; round++) {
		if (!t348_has_signature(link))
			return false;
	}
	return true;
}

static const struct ncr5380_ops t348_ops = {
	.claim		= t348_claim,
	.release	= t348_release,
	.write		= t348_write,
	.read		= t348_read,
	.pause		= link_pause,
	.can_burst	= t348_can_burst,
	.burst		= t348_burst,
};

const struct link_model t348_model = {
	.name			= "Trantor T348",
	.ops			= &t348_ops,
	.fastest		= LINK_PS2,
	.has_signature		= t348_has_signature,
	.mode_is_sound		= t348_mode_is_sound,
	.bursts_are_sound	= t348_bursts_are_sound,
};
