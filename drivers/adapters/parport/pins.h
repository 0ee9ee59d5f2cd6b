/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A parallel port, as an adapter's protocol sees it. port.c supplies it in the
 * kernel, and the tests supply a simulated one. Every call may sleep.
 */
#ifndef A2SCSI_PARPORT_PINS_H
#define A2SCSI_PARPORT_PINS_H

#include <a2scsi/portable.h>

/* Bits of the PC's control register. */
#define PINS_STROBE	0x01
#define PINS_AUTOFD	0x02
#define PINS_INIT	0x04
#define PINS_SELECTIN	0x08

struct pins;

/* The writes that a port on USB has taken, but may not have made. */
struct pins_queue {
	unsigned int posted;	/* since the last read */
	bool lost;		/* some were dropped */
};

int pins_claim(struct pins *pins);
void pins_release(struct pins *pins);
bool pins_can_reverse(struct pins *pins);
bool pins_has_epp(struct pins *pins);
u8 pins_read_control(struct pins *pins);

/* These return false if a cycle timed out. */
bool pins_epp_write(struct pins *pins, const u8 *data, size_t length);
bool pins_epp_read(struct pins *pins, u8 *data, size_t length);

/* The bare port, for posted.c alone. The queue is NULL unless the port is on USB. */
struct pins_queue *pins_usb_queue(struct pins *pins);
void pins_post_direction(struct pins *pins, bool reversed);
void pins_post_data(struct pins *pins, u8 value);
void pins_post_control(struct pins *pins, u8 value);
u8 pins_sample_data(struct pins *pins);
u8 pins_sample_status(struct pins *pins);
bool pins_epp_write_address(struct pins *pins, u8 address);

/*
 * posted.c. Once writes have been lost, and until pins_recover(), nothing more is
 * written and everything reads as all ones.
 */
void pins_set_reversed(struct pins *pins, bool reversed);
void pins_write_data(struct pins *pins, u8 value);
void pins_write_control(struct pins *pins, u8 value);
u8 pins_read_data(struct pins *pins);
u8 pins_read_status(struct pins *pins);
bool pins_epp_address(struct pins *pins, u8 address);
/* Wait until every write has reached the pins. */
void pins_flush(struct pins *pins);
/* Returns whether writes were lost. If so, the port is left forward with no strobe. */
bool pins_recover(struct pins *pins);

#endif /* A2SCSI_PARPORT_PINS_H */
