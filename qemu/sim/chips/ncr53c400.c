// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "ncr53c400.h"

#define OFFSET_BITS 0x07
#define REGION_BITS 0x18
#define UNDRIVEN 0xff
#define BLOCKS_FOR_ZERO 256

enum region {
	REGION_SCRATCH = 0x00,
	REGION_CORE = 0x08,
	REGION_BUFFER = 0x10,
	REGION_LOGIC = 0x18,
};

enum logic_register { LOGIC_CONTROL, LOGIC_COUNTER };

enum {
	STATUS_GATED_IRQ = 0x01,
	STATUS_SCSI_READY = 0x02,
	STATUS_HOST_NOT_READY = 0x04,
	CONTROL_INTERRUPT_ENABLES = 0x38,
	CONTROL_RECEIVE = 0x40,
	CONTROL_RESET = 0x80,
	STATUS_CORE_FREE = 0x80,
};

static unsigned int buffer_count(const struct ncr53c400 *chip)
{
	return chip->variant.one_buffer ? 1 : NCR53C400_BUFFERS;
}

static bool receives(const struct ncr53c400 *chip)
{
	return chip->control & CONTROL_RECEIVE;
}

/* A buffer passes to the other side only when it is completely full or empty. */
static bool has_buffer(const struct ncr53c400 *chip,
		       const struct buffer_cursor *side,
		       const struct buffer_cursor *other, bool fills)
{
	unsigned int lead = fills ? buffer_count(chip) : 0;

	return side->blocks_done < chip->transfer.blocks &&
	       side->blocks_done < other->blocks_done + lead;
}

static bool host_is_ready(const struct ncr53c400 *chip)
{
	return has_buffer(chip, &chip->transfer.host, &chip->transfer.scsi,
			  !receives(chip));
}

static bool scsi_is_ready(const struct ncr53c400 *chip)
{
	return has_buffer(chip, &chip->transfer.scsi, &chip->transfer.host,
			  receives(chip));
}

static bool core_is_free(const struct ncr53c400 *chip)
{
	const struct block_transfer *transfer = &chip->transfer;

	return transfer->host.blocks_done == transfer->blocks &&
	       transfer->scsi.blocks_done == transfer->blocks;
}

static uint8_t *byte_at(struct ncr53c400 *chip,
			const struct buffer_cursor *cursor)
{
	unsigned int buffer = cursor->blocks_done % buffer_count(chip);

	return &chip->buffers[buffer][cursor->offset];
}

static void advance(struct buffer_cursor *cursor)
{
	if (++cursor->offset < NCR53C400_BUFFER_BYTES)
		return;
	cursor->offset = 0;
	cursor->blocks_done++;
}

static void move_scsi_byte(struct ncr53c400 *chip)
{
	struct block_transfer *transfer = &chip->transfer;
	uint8_t *byte = byte_at(chip, &transfer->scsi);

	advance(&transfer->scsi);
	if (transfer->scsi.blocks_done == transfer->blocks)
		ncr5380_eop(&chip->core,
			    !receives(chip) || !chip->variant.receives_past_eop);
	if (receives(chip))
		*byte = ncr5380_dack_read(&chip->core);
	else
		ncr5380_dack_write(&chip->core, *byte);
}

void ncr53c400_run(struct ncr53c400 *chip)
{
	while (ncr5380_drq(&chip->core) && scsi_is_ready(chip))
		move_scsi_byte(chip);
	if (ncr5380_take_interrupt(&chip->core))
		chip->irq_latch = true;
}

/* An access that comes too soon is only counted. The host gets no error. */
static bool allow_if_ready(struct ncr53c400 *chip, bool ready)
{
	if (!ready)
		chip->core.bus->world->stats.blind_misses++;
	return ready;
}

static bool allow_core_access(struct ncr53c400 *chip)
{
	return allow_if_ready(chip, !chip->variant.locks_core || core_is_free(chip));
}

static void write_buffer(struct ncr53c400 *chip, uint8_t value)
{
	if (!allow_if_ready(chip, !receives(chip) && host_is_ready(chip)))
		return;
	*byte_at(chip, &chip->transfer.host) = value;
	advance(&chip->transfer.host);
}

static uint8_t read_buffer(struct ncr53c400 *chip)
{
	uint8_t value = *byte_at(chip, &chip->transfer.host);

	if (allow_if_ready(chip, receives(chip) && host_is_ready(chip)))
		advance(&chip->transfer.host);
	return value;
}

static void write_control(struct ncr53c400 *chip, uint8_t value)
{
	chip->control = value & (CONTROL_RECEIVE | CONTROL_INTERRUPT_ENABLES);
	chip->irq_latch = false;
	if (value & CONTROL_RESET)
		chip->transfer = (struct block_transfer){ 0 };
}

static void load_counter(struct ncr53c400 *chip, uint8_t value)
{
	chip->transfer = (struct block_transfer){
		.blocks = value ? value : BLOCKS_FOR_ZERO,
		.hides_last_block = chip->variant.last_block_is_late,
	};
}

static bool shows_host_ready(struct ncr53c400 *chip)
{
	struct block_transfer *transfer = &chip->transfer;

	/* Linux waits for an empty buffer even after a send's last block. */
	if (!receives(chip))
		return transfer->blocks && transfer->host.blocks_done <
					   transfer->scsi.blocks_done + buffer_count(chip);
	if (!host_is_ready(chip))
		return false;
	if (!transfer->hides_last_block || transfer->host.blocks_done + 1 < transfer->blocks)
		return true;
	/* For one status read, the interrupt shows but the last buffer does not. */
	transfer->hides_last_block = false;
	return false;
}

static uint8_t read_status(struct ncr53c400 *chip)
{
	uint8_t status = chip->control;

	if (chip->variant.latches_irq ? chip->irq_latch :
					ncr5380_irq(&chip->core))
		status |= STATUS_GATED_IRQ;
	if (scsi_is_ready(chip))
		status |= STATUS_SCSI_READY;
	if (!shows_host_ready(chip))
		status |= STATUS_HOST_NOT_READY;
	if (core_is_free(chip))
		status |= STATUS_CORE_FREE;
	return status;
}

static uint8_t read_logic(struct ncr53c400 *chip, unsigned int offset)
{
	if (offset == LOGIC_CONTROL)
		return read_status(chip);
	if (offset == LOGIC_COUNTER)
		return chip->transfer.blocks - chip->transfer.scsi.blocks_done;
	return UNDRIVEN;
}

void ncr53c400_write(struct ncr53c400 *chip, unsigned int address,
		     uint8_t value)
{
	unsigned int offset = address & OFFSET_BITS;

	switch (address & REGION_BITS) {
	case REGION_SCRATCH:
		chip->scratch[offset] = value;
		break;
	case REGION_CORE:
		if (allow_core_access(chip))
			ncr5380_write(&chip->core, offset, value);
		break;
	case REGION_BUFFER:
		write_buffer(chip, value);
		break;
	case REGION_LOGIC:
		if (offset == LOGIC_CONTROL)
			write_control(chip, value);
		else if (offset == LOGIC_COUNTER)
			load_counter(chip, value);
		break;
	}
}

void ncr53c400_begin_read(struct ncr53c400 *chip, unsigned int address)
{
	unsigned int offset = address & OFFSET_BITS;

	chip->core_answers = false;
	switch (address & REGION_BITS) {
	case REGION_SCRATCH:
		chip->read_latch = chip->scratch[offset];
		break;
	case REGION_CORE:
		chip->read_latch = UNDRIVEN;
		chip->core_answers = allow_core_access(chip);
		if (chip->core_answers)
			ncr5380_begin_read(&chip->core, offset);
		break;
	case REGION_BUFFER:
		chip->read_latch = read_buffer(chip);
		break;
	case REGION_LOGIC:
		chip->read_latch = read_logic(chip, offset);
		break;
	}
}

uint8_t ncr53c400_peek(const struct ncr53c400 *chip, unsigned int address)
{
	if (chip->core_answers)
		return ncr5380_peek(&chip->core, address & OFFSET_BITS);
	return chip->read_latch;
}

void ncr53c400_init(struct ncr53c400 *chip, struct bus *bus,
		    enum chip_model model,
		    const struct ncr53c400_variant *variant)
{
	*chip = (struct ncr53c400){ .variant = *variant };
	ncr5380_init(&chip->core, bus, model);
}

void ncr53c400_reset(struct ncr53c400 *chip)
{
	write_control(chip, CONTROL_RESET);
	memset(chip->scratch, 0, sizeof(chip->scratch));
	memset(chip->buffers, 0, sizeof(chip->buffers));
	ncr5380_reset(&chip->core);
}
