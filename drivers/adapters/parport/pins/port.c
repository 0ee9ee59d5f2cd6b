// SPDX-License-Identifier: GPL-2.0
/* Implements pins.h on Linux's parport. The port is claimed for one command at a time. */

#include <linux/module.h>

#include <a2scsi/wait.h>

#include "port.h"

#define CLAIM_MS	10000
#define MAX_DELAY_US	100

static unsigned int delay_us = 1;

static int set_delay(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 0, MAX_DELAY_US);
}

static const struct kernel_param_ops delay_ops = {
	.set = set_delay,
	.get = param_get_uint,
};

module_param_cb(delay_us, &delay_ops, &delay_us, 0644);
MODULE_PARM_DESC(delay_us, "Microseconds for the cable to settle after each change (default 1)");

int pins_open(struct pins *pins, struct parport *port)
{
	static const struct pardev_cb no_callbacks;

	mutex_init(&pins->lock);
	pins->device = parport_register_dev_model(port, KBUILD_MODNAME, &no_callbacks,
						  port->number);
	return pins->device ? 0 : -EBUSY;
}

void pins_close(struct pins *pins)
{
	mutex_lock(&pins->lock);
	if (pins->device)
		parport_unregister_device(pins->device);
	pins->device = NULL;
	mutex_unlock(&pins->lock);
}

/* Poll for the port, since parport_claim_or_block() has no timeout. */
int pins_claim(struct pins *pins)
{
	struct a2scsi_wait wait = a2scsi_wait_for_ms(CLAIM_MS);

	mutex_lock(&pins->lock);
	pins->delay_us = READ_ONCE(delay_us);
	while (pins->device) {
		if (!parport_claim(pins->device))
			return 0;
		if (!a2scsi_wait_more(&wait))
			break;
	}
	mutex_unlock(&pins->lock);
	return -EBUSY;
}

void pins_release(struct pins *pins)
{
	lockdep_assert_held(&pins->lock);
	parport_release(pins->device);
	mutex_unlock(&pins->lock);
}

static struct parport *port_of(const struct pins *pins)
{
	return pins->device->port;
}

static struct parport *claimed_port(struct pins *pins)
{
	lockdep_assert_held(&pins->lock);
	return port_of(pins);
}

static void settle(const struct pins *pins)
{
	if (pins->delay_us)
		udelay(pins->delay_us);
}

bool pins_can_reverse(struct pins *pins)
{
	return port_of(pins)->modes & PARPORT_MODE_TRISTATE;
}

struct pins_queue *pins_usb_queue(struct pins *pins)
{
	return claimed_port(pins)->base ? NULL : &pins->queue;
}

void pins_post_direction(struct pins *pins, bool reversed)
{
	if (reversed)
		parport_data_reverse(claimed_port(pins));
	else
		parport_data_forward(claimed_port(pins));
	settle(pins);
}

void pins_post_data(struct pins *pins, u8 value)
{
	parport_write_data(claimed_port(pins), value);
	settle(pins);
}

void pins_post_control(struct pins *pins, u8 value)
{
	parport_write_control(claimed_port(pins), value);
	settle(pins);
}

u8 pins_sample_data(struct pins *pins)
{
	settle(pins);
	return parport_read_data(claimed_port(pins));
}

u8 pins_read_control(struct pins *pins)
{
	return parport_read_control(claimed_port(pins));
}

u8 pins_sample_status(struct pins *pins)
{
	settle(pins);
	return parport_read_status(claimed_port(pins));
}

bool pins_has_epp(struct pins *pins)
{
	return port_of(pins)->modes & PARPORT_MODE_EPP;
}

bool pins_epp_write_address(struct pins *pins, u8 address)
{
	struct parport *port = claimed_port(pins);

	return port->ops->epp_write_addr(port, &address, 1, 0) == 1;
}

/*
 * PARPORT_EPP_FAST saves a status read after each byte. But if the length is a multiple
 * of four it also makes 32-bit accesses, which are untested with this adapter. In that
 * case the last byte is transferred separately.
 */
static size_t fast_part(size_t length)
{
	return length % 4 ? length : length - 1;
}

bool pins_epp_write(struct pins *pins, const u8 *data, size_t length)
{
	struct parport *port = claimed_port(pins);
	size_t part = fast_part(length);

	/* A port on USB uses DMA, and a single register value comes from the stack. */
	if (length == 1) {
		pins->epp_byte = *data;
		data = &pins->epp_byte;
	}
	return port->ops->epp_write_data(port, data, part, PARPORT_EPP_FAST) == part &&
	       (part == length || port->ops->epp_write_data(port, data + part, 1, 0) == 1);
}

bool pins_epp_read(struct pins *pins, u8 *data, size_t length)
{
	struct parport *port = claimed_port(pins);
	size_t part = fast_part(length);

	return port->ops->epp_read_data(port, data, part, PARPORT_EPP_FAST) == part &&
	       (part == length || port->ops->epp_read_data(port, data + part, 1, 0) == 1);
}
