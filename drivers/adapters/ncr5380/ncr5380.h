/* SPDX-License-Identifier: GPL-2.0 */
/* The NCR 5380 engine, and what it needs from the adapter around the chip. */
#ifndef A2SCSI_NCR5380_H
#define A2SCSI_NCR5380_H

#include "adapters/transport.h"
#include <a2scsi/wait.h>

/* The initiator is ID 7, as Apple's card normally is. */
#define NCR5380_OWN_ID		7

/* Steps return an enum a2scsi_outcome, and this one when all is well. */
#define NCR5380_OK		A2SCSI_COMPLETED

enum ncr5380_register {
	NCR5380_DATA		= 0,
	NCR5380_ICR		= 1,
	NCR5380_MODE		= 2,
	NCR5380_TCR		= 3,
	NCR5380_BUS		= 4,	/* read */
	NCR5380_SELECT_ENABLE	= 4,	/* write */
	NCR5380_STATUS		= 5,	/* read */
	NCR5380_START_SEND	= 5,	/* write */
	NCR5380_INPUT		= 6,	/* read */
	NCR5380_CLEAR_ERRORS	= 7,	/* read */
	NCR5380_START_RECEIVE	= 7,	/* write */
	NCR5380_REGISTERS
};

#define NCR5380_ICR_RST		0x80
#define NCR5380_ICR_ARBITRATING	0x40
#define NCR5380_ICR_LOST	0x20
#define NCR5380_ICR_ACK		0x10
#define NCR5380_ICR_BSY		0x08
#define NCR5380_ICR_SEL		0x04
#define NCR5380_ICR_ATN		0x02
#define NCR5380_ICR_DRIVE	0x01

#define NCR5380_MODE_TARGET	0x40
#define NCR5380_MODE_PARITY	0x20
#define NCR5380_MODE_EOP_IRQ	0x08
#define NCR5380_MODE_WATCH_BSY	0x04
#define NCR5380_MODE_DMA	0x02
#define NCR5380_MODE_ARBITRATE	0x01

#define NCR5380_TCR_LAST_SENT	0x80

#define NCR5380_BUS_RST		0x80
#define NCR5380_BUS_BSY		0x40
#define NCR5380_BUS_REQ		0x20
#define NCR5380_BUS_PHASE	0x1c
#define NCR5380_BUS_SEL		0x02
#define NCR5380_BUS_DBP		0x01

#define NCR5380_STATUS_END	0x80
#define NCR5380_STATUS_DRQ	0x40
#define NCR5380_STATUS_PARITY	0x20
#define NCR5380_STATUS_IRQ	0x10
#define NCR5380_STATUS_ATN	0x02
#define NCR5380_STATUS_ACK	0x01

/* ppSCSI writes this. The chip does not care, but an adapter might. */
#define NCR5380_START_RECEIVE_VALUE 0x03

enum ncr5380_phase {
	PHASE_DATA_OUT		= 0,
	PHASE_DATA_IN		= 1,
	PHASE_COMMAND		= 2,
	PHASE_STATUS		= 3,
	PHASE_MESSAGE_OUT	= 6,
	PHASE_MESSAGE_IN	= 7,
};

struct ncr5380;

/* The bytes left in a phase, whose first REQ has been seen. */
struct ncr5380_burst {
	enum ncr5380_phase phase;
	u8 *data;
	u32 position;		/* of @data in the whole transfer */
	u32 length;
	bool hasty;		/* an early end may cost the count, for speed */
	struct a2scsi_wait *wait;

	u32 moved;		/* the engine does the rest by handshake */
	bool position_lost;	/* @moved cannot be trusted */
	bool overran;		/* a byte beyond @length was taken */
	/* The adapter cleared a latched one or, in a message, saw one at any time. */
	bool parity_error;
};

/* All are called in process context, and may sleep. */
struct ncr5380_ops {
	/* Make the chip reachable until @release. */
	enum a2scsi_outcome (*claim)(struct ncr5380 *chip);
	void (*release)(struct ncr5380 *chip);
	/* May be posted: it need only take effect before the next read. */
	void (*write)(struct ncr5380 *chip, u8 reg, u8 value);
	/*
	 * May have been read ahead, but not before the last write or burst. Once
	 * the link has failed, everything reads as all ones.
	 */
	u8 (*read)(struct ncr5380 *chip, u8 reg);
	/* Wait this long between the writes before it and those after. */
	void (*pause)(struct ncr5380 *chip, unsigned int us);

	/* If not, the engine moves one byte by handshake, and asks again. */
	bool (*can_burst)(struct ncr5380 *chip, const struct ncr5380_burst *burst);
	/*
	 * Leaves MODE with parity checking alone, the TCR at the phase, and the
	 * ICR with nothing set but, after a send, the data drivers.
	 */
	enum a2scsi_outcome (*burst)(struct ncr5380 *chip, struct ncr5380_burst *burst);
};

struct ncr5380 {
	struct a2scsi_transport transport;
	const struct ncr5380_ops *ops;
	bool bursts_proved;	/* by the adapter's own test */
	bool drq_tested;
	bool drq_is_honest;	/* a change of phase is known not to raise it */
};

void ncr5380_init(struct ncr5380 *chip, const struct ncr5380_ops *ops);

/* For an adapter's bursts. */
enum a2scsi_outcome ncr5380_take_latched(struct ncr5380 *chip, struct ncr5380_burst *burst,
					 u8 status);

/*
 * For an adapter's own tests, with the chip claimed; a failure returns an errno,
 * and its cause through a2scsi_fail(). The second also tests the data lines, and
 * after a success holds BSY until the caller clears the ICR.
 */
int ncr5380_free_bus(struct ncr5380 *chip, char *reason);
int ncr5380_hold_bus(struct ncr5380 *chip, char *reason);
/* After a test has failed on a bus that was free: do its lines float? */
int ncr5380_check_release(struct ncr5380 *chip, char *reason);

static inline void ncr5380_write(struct ncr5380 *chip, u8 reg, u8 value)
{
	chip->ops->write(chip, reg, value);
}

static inline u8 ncr5380_read(struct ncr5380 *chip, u8 reg)
{
	return chip->ops->read(chip, reg);
}

/* Meaningful only while REQ is asserted. */
static inline u8 ncr5380_phase_of(u8 bus)
{
	return (bus & NCR5380_BUS_PHASE) >> 2;
}

static inline bool ncr5380_asks_in(u8 bus, enum ncr5380_phase phase)
{
	return (bus & NCR5380_BUS_REQ) && ncr5380_phase_of(bus) == phase;
}

static inline bool ncr5380_asks_outside(u8 bus, enum ncr5380_phase phase)
{
	return (bus & NCR5380_BUS_REQ) && ncr5380_phase_of(bus) != phase;
}

/* An adapter that has been unplugged reads as all ones, and so shows RST. */
static inline bool ncr5380_connected(u8 bus)
{
	return (bus & (NCR5380_BUS_BSY | NCR5380_BUS_RST)) == NCR5380_BUS_BSY;
}

static inline bool ncr5380_sends(enum ncr5380_phase phase)
{
	return !(phase & PHASE_DATA_IN);
}

static inline bool ncr5380_is_data(enum ncr5380_phase phase)
{
	return phase <= PHASE_DATA_IN;
}

static inline void ncr5380_face(struct ncr5380 *chip, enum ncr5380_phase phase)
{
	ncr5380_write(chip, NCR5380_TCR, phase);
	ncr5380_write(chip, NCR5380_ICR, ncr5380_sends(phase) ? NCR5380_ICR_DRIVE : 0);
}

static inline void ncr5380_start_dma(struct ncr5380 *chip, enum ncr5380_phase phase)
{
	if (ncr5380_sends(phase))
		ncr5380_write(chip, NCR5380_START_SEND, 0);
	else
		ncr5380_write(chip, NCR5380_START_RECEIVE, NCR5380_START_RECEIVE_VALUE);
}

#endif /* A2SCSI_NCR5380_H */
