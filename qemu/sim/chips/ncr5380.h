/* SPDX-License-Identifier: GPL-2.0 */
/* The NCR 5380, seen from its host-side pins. */
#ifndef SIM_NCR5380_H
#define SIM_NCR5380_H

#include "bus/referee.h"

enum chip_model { CHIP_NCR, CHIP_MAME, CHIP_WISH, CHIP_CXD1180, CHIP_LINUX };
#define CHIP_NAMES { "ncr", "mame", "wish", "cxd1180", "linux" }

enum dma_state {
	DMA_STOPPED,
	DMA_AWAITS_HOST,	/* DRQ is up */
	DMA_AWAITS_PEER,	/* waiting for REQ, or for ACK in the target role */
	DMA_AWAITS_RELEASE,	/* waiting for that signal to be released */
};

/* Everything that a reset clears. */
struct ncr5380_state {
	uint8_t output, input;
	uint8_t initiator_command, mode, target_command, select_enable;
	bool arbitrating, arbitration_lost;
	bool drq, irq, parity_error, busy_error;
	bool selected, busy_missing;	/* each interrupts when it becomes true */
	enum dma_state dma;
	bool dma_sends, dma_ack;
	bool end_of_dma, on_last_byte, last_byte_sent;
	bool interrupted;		/* since the last ncr5380_take_interrupt() */
};

struct ncr5380 {
	struct bus_device device;
	struct bus *bus;
	const struct ncr5380_traits *traits;
	struct referee referee;
	uint32_t last_lines;
	struct ncr5380_state state;
};

/* Sets the chip up and attaches it to @bus. @model chooses among its descriptions. */
void ncr5380_init(struct ncr5380 *chip, struct bus *bus, enum chip_model model);
void ncr5380_reset(struct ncr5380 *chip);

void ncr5380_write(struct ncr5380 *chip, unsigned int address, uint8_t value);

/**
 * ncr5380_begin_read() - apply the side effects of /IOR falling
 * @chip: the chip
 * @address: the register, from 0 to 7
 *
 * ncr5380_peek() then gives the value, which can change while /IOR stays low.
 */
void ncr5380_begin_read(struct ncr5380 *chip, unsigned int address);

uint8_t ncr5380_peek(const struct ncr5380 *chip, unsigned int address);

/* Each is a whole /DACK cycle. As on the real chip, it happens even without DRQ. */
uint8_t ncr5380_dack_read(struct ncr5380 *chip);
void ncr5380_dack_write(struct ncr5380 *chip, uint8_t value);

/**
 * ncr5380_eop() - assert /EOP for the /DACK cycle that follows
 * @chip: the chip
 * @stops: whether the transfer ends with that byte. If not, the chip only sets
 *	"end of DMA" and, if enabled, interrupts.
 */
void ncr5380_eop(struct ncr5380 *chip, bool stops);

/*
 * Whether anything has caused an interrupt since the last call, even if IRQ was
 * already asserted.
 */
bool ncr5380_take_interrupt(struct ncr5380 *chip);

static inline bool ncr5380_irq(const struct ncr5380 *chip)
{
	return chip->state.irq;
}

static inline bool ncr5380_drq(const struct ncr5380 *chip)
{
	return chip->state.drq;
}

/* What a /DACK read would return. */
static inline uint8_t ncr5380_input_latch(const struct ncr5380 *chip)
{
	return chip->state.input;
}

#endif
