// SPDX-License-Identifier: GPL-2.0
/*
 * Makes a parallel port on USB as dependable as one on the motherboard.
 *
 * Linux's uss720 only queues a write, and a read waits behind the queue. If that
 * takes a second, it cancels every write still pending. Like any other failed
 * read, that one returns zero, and nothing else tells the caller.
 */

#include "pins.h"

/* A tenth of that second, even if each takes three USB frames. */
#define MAX_POSTED	32
/* The second is counted in jiffies, so it can end a little early. */
#define CANCELS_AFTER_US 900000

/* The port has finished with a read that began at @began_us. */
static void note_reply(struct pins_queue *queue, bool answered, u64 began_us)
{
	if (!answered && queue->posted && a2scsi_now_us() - began_us >= CANCELS_AFTER_US)
		queue->lost = true;
	queue->posted = 0;
}

static u8 read_pins(struct pins *pins, u8 (*sample)(struct pins *pins))
{
	struct pins_queue *queue = pins_usb_queue(pins);
	u64 began_us;
	u8 value;

	if (!queue)
		return sample(pins);
	if (queue->lost)
		return 0xff;

	began_us = a2scsi_now_us();
	value = sample(pins);
	note_reply(queue, value, began_us);
	if (queue->lost)
		return 0xff;
	/* A zero may be a failure. Looking again changes no pin. */
	return value ?: sample(pins);
}

u8 pins_read_data(struct pins *pins)
{
	return read_pins(pins, pins_sample_data);
}

u8 pins_read_status(struct pins *pins)
{
	return read_pins(pins, pins_sample_status);
}

void pins_flush(struct pins *pins)
{
	struct pins_queue *queue = pins_usb_queue(pins);

	if (queue && queue->posted)
		pins_read_status(pins);
}

/* After a gap, the adapter would mistake what follows, and could pass it to a drive. */
static bool may_post(struct pins *pins)
{
	struct pins_queue *queue = pins_usb_queue(pins);

	if (!queue)
		return true;
	if (queue->posted >= MAX_POSTED)
		pins_flush(pins);
	if (queue->lost)
		return false;
	queue->posted++;
	return true;
}

void pins_write_data(struct pins *pins, u8 value)
{
	if (may_post(pins))
		pins_post_data(pins, value);
}

void pins_write_control(struct pins *pins, u8 value)
{
	if (may_post(pins))
		pins_post_control(pins, value);
}

void pins_set_reversed(struct pins *pins, bool reversed)
{
	if (may_post(pins))
		pins_post_direction(pins, reversed);
}

/* uss720 begins each EPP call with a read, and reports its failure. */
bool pins_epp_address(struct pins *pins, u8 address)
{
	struct pins_queue *queue = pins_usb_queue(pins);
	u64 began_us;
	bool done;

	if (!queue)
		return pins_epp_write_address(pins, address);
	if (queue->lost)
		return false;

	began_us = a2scsi_now_us();
	done = pins_epp_write_address(pins, address);
	note_reply(queue, done, began_us);
	return done;
}

bool pins_recover(struct pins *pins)
{
	struct pins_queue *queue = pins_usb_queue(pins);

	if (!queue || !queue->lost)
		return false;
	queue->lost = false;
	/* The adapter must stop driving the data lines before the port starts. */
	pins_write_control(pins, 0);
	pins_set_reversed(pins, false);
	return true;
}
