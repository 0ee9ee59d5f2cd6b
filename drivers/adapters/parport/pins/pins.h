/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A parallel port, as the adapters' code sees it. Every function may sleep. Those that
 * read or write the port may be called only between pins_claim() and pins_release().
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

/**
 * struct pins_queue - the writes that a port on USB has queued
 * @posted: how many have been queued since the last read
 * @lost: some were dropped before they reached the pins
 */
struct pins_queue {
	unsigned int posted;
	bool lost;
};

/* port.c implements the functions from here to pins_epp_write_address(), as do the tests. */

/**
 * pins_claim() - get exclusive use of the port, until pins_release()
 * @pins: the port
 *
 * Return: 0, or -EBUSY if another driver keeps the port or it has been removed.
 */
int pins_claim(struct pins *pins);
void pins_release(struct pins *pins);
bool pins_can_reverse(struct pins *pins);
bool pins_has_epp(struct pins *pins);
u8 pins_read_control(struct pins *pins);

/* These return false if an EPP cycle timed out. */
bool pins_epp_write(struct pins *pins, const u8 *data, size_t length);
bool pins_epp_read(struct pins *pins, u8 *data, size_t length);

/* Only uss720.c may call these. The queue is NULL unless the port is on USB. */
struct pins_queue *pins_usb_queue(struct pins *pins);
void pins_post_direction(struct pins *pins, bool reversed);
void pins_post_data(struct pins *pins, u8 value);
void pins_post_control(struct pins *pins, u8 value);
u8 pins_sample_data(struct pins *pins);
u8 pins_sample_status(struct pins *pins);
bool pins_epp_write_address(struct pins *pins, u8 address);

/*
 * uss720.c wraps those calls to detect lost writes. From such a loss until pins_recover(),
 * nothing more is written and every read returns all ones.
 */
void pins_set_reversed(struct pins *pins, bool reversed);
void pins_write_data(struct pins *pins, u8 value);
void pins_write_control(struct pins *pins, u8 value);
u8 pins_read_data(struct pins *pins);
u8 pins_read_status(struct pins *pins);
bool pins_epp_address(struct pins *pins, u8 address);

/**
 * pins_flush() - wait until every queued write has reached the pins
 * @pins: the port, claimed
 */
void pins_flush(struct pins *pins);

/**
 * pins_recover() - make the port usable again after lost writes
 * @pins: the port, claimed
 *
 * Return: whether writes had been lost. If so, the port now drives the data lines and
 * asserts no strobe.
 */
bool pins_recover(struct pins *pins);

#endif /* A2SCSI_PARPORT_PINS_H */
