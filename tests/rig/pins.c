// SPDX-License-Identifier: GPL-2.0
/* Implements the driver's parallel port accesses (pins_*) on the simulated port. */

#include <err.h>
#include <stdlib.h>

#include "host_port.h"
#include "rig.h"
#include "sim.h"

#define READ_TIMEOUT_US	SECOND_US
#define QUEUE_SIZE	4096

enum write_kind { WRITE_DATA, WRITE_CONTROL, WRITE_DIRECTION };

struct host_port host_port;

static bool claimed;
static struct {
	enum write_kind kind;
	u8 value;
} queue[QUEUE_SIZE];
static unsigned int queued;

static struct sim_port *operate(void)
{
	if (!claimed)
		errx(EXIT_FAILURE, "the port was used without a claim");
	if (rig.before_step)
		rig.before_step();
	a2scsi_pause_us(rig.us_per_operation);
	rig.operations++;
	return rig.port;
}

static void perform(enum write_kind kind, u8 value)
{
	if (kind == WRITE_DATA)
		sim_write_data(operate(), value);
	else if (kind == WRITE_CONTROL)
		sim_write_control(operate(), value);
	else
		sim_set_direction(operate(), value);
}

static void post(enum write_kind kind, u8 value)
{
	if (!host_port.posts_writes) {
		perform(kind, value);
		return;
	}
	if (queued == QUEUE_SIZE)
		errx(EXIT_FAILURE, "%d writes are waiting for the port", QUEUE_SIZE);
	queue[queued].kind = kind;
	queue[queued++].value = value;
}

/* Performs the queued writes before a read. Returns false if that read times out. */
static bool drain(void)
{
	bool stalls = host_port.stalling_read && !--host_port.stalling_read;
	unsigned int done, end = stalls ? queued / 2 : queued;
	u64 deadline = a2scsi_now_us() + READ_TIMEOUT_US;

	for (done = 0; done < end && a2scsi_now_us() < deadline; done++)
		perform(queue[done].kind, queue[done].value);
	host_port.dropped_writes += queued - done;
	queued = 0;
	if (stalls && a2scsi_now_us() < deadline)
		a2scsi_pause_us(deadline - a2scsi_now_us());
	return a2scsi_now_us() < deadline;
}

static bool prepare_epp(bool reads)
{
	if (host_port.has_ecr) {
		if (reads)
			post(WRITE_DIRECTION, true);
		post(WRITE_CONTROL, PINS_INIT);
		if (!reads)
			post(WRITE_DIRECTION, false);
	}
	return drain();
}

static u8 unless_failed(u8 value)
{
	return rig.failing_read && !--rig.failing_read ? 0 : value;
}

struct pins_queue *pins_usb_queue(struct pins *pins)
{
	static struct pins_queue driver_queue;

	return rig.port_is_on_usb ? &driver_queue : NULL;
}

int pins_claim(struct pins *pins)
{
	claimed = !rig.port_is_taken;
	return claimed ? 0 : -EBUSY;
}

void pins_release(struct pins *pins)
{
	for (unsigned int i = 0; i < queued; i++)
		perform(queue[i].kind, queue[i].value);
	queued = 0;
	claimed = false;
}

bool pins_can_reverse(struct pins *pins)
{
	return sim_can_tristate(rig.port);
}

/* Like parport_pc under QEMU, always report EPP. The driver must test whether it works. */
bool pins_has_epp(struct pins *pins)
{
	return true;
}

void pins_post_direction(struct pins *pins, bool reversed)
{
	post(WRITE_DIRECTION, reversed);
}

void pins_post_data(struct pins *pins, u8 value)
{
	post(WRITE_DATA, value);
}

void pins_post_control(struct pins *pins, u8 value)
{
	post(WRITE_CONTROL, value);
}

u8 pins_sample_data(struct pins *pins)
{
	return drain() ? unless_failed(sim_read_data(operate())) : 0;
}

u8 pins_read_control(struct pins *pins)
{
	return sim_read_control(rig.port);
}

u8 pins_sample_status(struct pins *pins)
{
	return drain() ? unless_failed(sim_read_status(operate())) : 0;
}

bool pins_epp_write_address(struct pins *pins, u8 address)
{
	return prepare_epp(false) && sim_epp_write_address(operate(), address);
}

bool pins_epp_write(struct pins *pins, const u8 *data, size_t length)
{
	bool done = true;

	if (!prepare_epp(false))
		return false;
	while (length--)
		done &= sim_epp_write_data(operate(), *data++);
	return done;
}

bool pins_epp_read(struct pins *pins, u8 *data, size_t length)
{
	bool done = true;

	if (!prepare_epp(true))
		return false;
	while (length--)
		done &= sim_epp_read_data(operate(), data++);
	return done;
}
