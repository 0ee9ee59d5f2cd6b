// SPDX-License-Identifier: GPL-2.0
/*
 * Detects and contains the failures of a parallel port on USB.
 *
 * Linux's uss720 driver only queues a write, and a read waits behind the queue. If the
 * read takes a second, the driver cancels every write that is still pending. The read
 * then returns zero, like any other failed read, and no error is reported.
 */

#include "adapters/parport/pins/pins.h"

/* This many writes take a tenth of that second, even at three USB frames each. */
#define MAX_POSTED	32
/* The second is counted in jiffies, so it can end a little early. */
#define CANCELS_AFTER_US 900000

/* Account for a read that began at @began_us. If it timed out, queued writes were lost. */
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
	/* A zero may be a failed read, so repeat it. Reading has no effect on the pins. */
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

/*
 * Once a write is lost, refuse the rest. The adapter would misinterpret them, and could
 * send wrong bytes to a drive.
 */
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
