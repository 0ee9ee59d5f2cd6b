/* SPDX-License-Identifier: GPL-2.0 */
/* The T348's commands, and the functions that its files share. */
#ifndef A2SCSI_PARPORT_T348_H
#define A2SCSI_PARPORT_T348_H

#include "trantor.h"

/* Latched by a pulse of STROBE. The low three bits are a 5380 register. */
#define COMMAND_READ_REGISTER	0x10
#define COMMAND_READ_BYTES	0x21
#define COMMAND_READ_NIBBLES	0x31
#define COMMAND_WRITE_REGISTER	0x40
#define COMMAND_SIGNATURE_BYTES	0x50
#define COMMAND_WRITE_BYTES	0x61
#define COMMAND_SIGNATURE_NIBBLES 0x70
#define COMMAND_SLEEP		0x71
#define WAKE			0xfe

static inline void latch_command(struct pins *pins, u8 command)
{
	pins_write_data(pins, command);
	pins_write_control(pins, PINS_STROBE);
	pins_write_control(pins, 0);
}

/* t348_block.c */

/**
 * t348_move_pairs() - move pairs of bytes for as long as DRQ comes promptly
 * @trantor: the adapter, with its chip in DMA mode
 * @burst: the burst, whose count of bytes moved is advanced
 * @end: the count at which to stop; an even number
 *
 * Return: false if it had to stop in the middle of a pair, which corrupts the transfer.
 */
bool t348_move_pairs(struct trantor *trantor, struct initiator_burst *burst, u32 end);
bool t348_test_bursts(struct trantor *trantor);

/* t348_dma.c */
bool t348_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst);
enum a2scsi_outcome t348_burst(struct ncr5380 *chip, struct initiator_burst *burst);

#endif /* A2SCSI_PARPORT_T348_H */
