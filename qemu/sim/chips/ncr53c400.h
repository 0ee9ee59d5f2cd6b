/* SPDX-License-Identifier: GPL-2.0 */
/* The NCR 53C400: a 5380 core, and logic that makes its DACK cycles. */
#ifndef SIM_NCR53C400_H
#define SIM_NCR53C400_H

#include "ncr5380.h"

#define NCR53C400_BUFFER_BYTES 128
#define NCR53C400_BUFFERS 2
/* The chip has 64 bytes of scratch RAM, but three address lines reach only these. */
#define NCR53C400_SCRATCH_BYTES 8

/* The points on which descriptions of the chip are silent or disagree. */
struct ncr53c400_variant {
	bool one_buffer;
	bool latches_irq;
	bool locks_core;
	bool last_block_is_late;
	bool receives_past_eop;
};

/* The position of the host or the SCSI side in the buffers, which each uses in turn. */
struct buffer_cursor {
	unsigned int blocks_done, offset;
};

/* Everything that loading the block counter resets. */
struct block_transfer {
	unsigned int blocks;
	struct buffer_cursor host, scsi;
	bool hides_last_block;
};

struct ncr53c400 {
	struct ncr5380 core;
	struct ncr53c400_variant variant;
	struct block_transfer transfer;
	uint8_t control;
	bool irq_latch;
	uint8_t read_latch;
	bool core_answers;
	uint8_t scratch[NCR53C400_SCRATCH_BYTES];
	uint8_t buffers[NCR53C400_BUFFERS][NCR53C400_BUFFER_BYTES];
};

void ncr53c400_init(struct ncr53c400 *chip, struct bus *bus,
		    enum chip_model model,
		    const struct ncr53c400_variant *variant);
void ncr53c400_reset(struct ncr53c400 *chip);

/* Bits 4..3 of an address choose a region, and bits 2..0 an offset in it. */
void ncr53c400_write(struct ncr53c400 *chip, unsigned int address,
		     uint8_t value);
/*
 * The first applies a read's side effects; the second gives its value during
 * the strobe.
 */
void ncr53c400_begin_read(struct ncr53c400 *chip, unsigned int address);
uint8_t ncr53c400_peek(const struct ncr53c400 *chip, unsigned int address);

/* Moves as many bytes as possible between the buffers and the SCSI bus. */
void ncr53c400_run(struct ncr53c400 *chip);

#endif
