/* SPDX-License-Identifier: GPL-2.0 */
/* An initiator on an NCR 5380, and what it needs from the adapter around the chip. */
#ifndef A2SCSI_NCR5380_H
#define A2SCSI_NCR5380_H

#include "adapters/initiator/initiator.h"
#include "registers.h"

struct ncr5380;

/**
 * struct ncr5380_ops - how an adapter reaches its chip
 * @claim: make the chip reachable until @release
 * @release: undo a successful @claim
 * @write: write a register. The write may be queued, as long as it takes effect
 *	before the next read.
 * @read: read a register. The value may have been read in advance, but not before the
 *	last write or burst. Once the chip is out of reach, every register reads as all ones.
 * @pause: leave at least this long between the writes before it and those after
 * @can_burst: as in &struct initiator_ops; called only if bursts are verified
 * @burst: move bytes in the chip's DMA mode. It must leave only parity checking on in
 *	MODE, the phase in the TCR, and nothing in the ICR except, if it sent, DRIVE.
 *
 * All are called in process context, one at a time, and may sleep.
 */
struct ncr5380_ops {
	enum a2scsi_outcome (*claim)(struct ncr5380 *chip);
	void (*release)(struct ncr5380 *chip);
	void (*write)(struct ncr5380 *chip, u8 reg, u8 value);
	u8 (*read)(struct ncr5380 *chip, u8 reg);
	void (*pause)(struct ncr5380 *chip, unsigned int us);
	bool (*can_burst)(struct ncr5380 *chip, const struct initiator_burst *burst);
	enum a2scsi_outcome (*burst)(struct ncr5380 *chip, struct initiator_burst *burst);
};

/**
 * struct ncr5380 - one chip; the adapter embeds it
 * @initiator: the initiator that works through it
 * @ops: the adapter's operations
 * @bursts_verified: set by the adapter once bursts have passed its self-test
 * @drq_tested: a command has shown whether a change of phase raises DRQ
 * @drq_is_reliable: a change of phase does not raise DRQ, so DRQ always means a data byte
 */
struct ncr5380 {
	struct initiator initiator;
	const struct ncr5380_ops *ops;
	bool bursts_verified;
	bool drq_tested;
	bool drq_is_reliable;
};

/**
 * ncr5380_init() - set up a chip's initiator, without touching the hardware
 * @chip: the chip, zeroed before its first use
 * @ops: the adapter's operations
 */
void ncr5380_init(struct ncr5380 *chip, const struct ncr5380_ops *ops);

/**
 * ncr5380_take_latched() - collect the byte that the chip may hold at the end of a receive
 * @chip: the chip, still in DMA mode
 * @burst: the burst, which gets the byte or is marked as overrun
 * @status: the STATUS register, showing DRQ
 *
 * DRQ means that the chip has latched one more byte. If it has also acknowledged the
 * byte, leaving DMA mode would lose it. If not, the byte is still on the bus.
 *
 * Return: INITIATOR_OK, or a failure as from initiator_wait_req().
 */
enum a2scsi_outcome ncr5380_take_latched(struct ncr5380 *chip, struct initiator_burst *burst,
					 u8 status);

/**
 * ncr5380_free_bus() - for a self-test: free the bus, and look for stuck lines
 * @chip: the chip, claimed
 * @reason: receives the cause of a failure
 *
 * It does not test ACK and ATN, and so works even if the chip's data lines are swapped.
 *
 * Return: 0 or a negative errno.
 */
int ncr5380_free_bus(struct ncr5380 *chip, char *reason);

/**
 * ncr5380_hold_bus() - for a self-test: win the bus, and test the data lines
 * @chip: the chip, claimed
 * @reason: receives the cause of a failure
 *
 * After a success the chip asserts BSY until the caller clears the ICR. That keeps
 * everyone else off the bus, and lets DMA mode be tested.
 *
 * Return: 0 or a negative errno.
 */
int ncr5380_hold_bus(struct ncr5380 *chip, char *reason);

/**
 * ncr5380_check_release() - see whether a self-test failed for lack of terminator power
 * @chip: the chip, claimed and asserting no line, on a bus that was free before the test
 * @reason: receives the cause of a failure
 *
 * Return: -ENOLINK if lines have stayed asserted, and otherwise 0.
 */
int ncr5380_check_release(struct ncr5380 *chip, char *reason);

static inline void ncr5380_write(struct ncr5380 *chip, u8 reg, u8 value)
{
	chip->ops->write(chip, reg, value);
}

static inline u8 ncr5380_read(struct ncr5380 *chip, u8 reg)
{
	return chip->ops->read(chip, reg);
}

/* Make the chip expect @phase, and drive the data lines if we send in it. */
static inline void ncr5380_enter_phase(struct ncr5380 *chip, enum bus_phase phase)
{
	ncr5380_write(chip, NCR5380_TCR, phase);
	ncr5380_write(chip, NCR5380_ICR, phase_is_out(phase) ? NCR5380_ICR_DRIVE : 0);
}

static inline void ncr5380_start_dma(struct ncr5380 *chip, enum bus_phase phase)
{
	if (phase_is_out(phase))
		ncr5380_write(chip, NCR5380_START_SEND, 0);
	else
		ncr5380_write(chip, NCR5380_START_RECEIVE, NCR5380_START_RECEIVE_VALUE);
}

#endif /* A2SCSI_NCR5380_H */
