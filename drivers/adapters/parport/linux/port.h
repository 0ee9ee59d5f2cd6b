/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of pins.h. */
#ifndef A2SCSI_PARPORT_PORT_H
#define A2SCSI_PARPORT_PORT_H

#include <linux/mutex.h>
#include <linux/parport.h>

#include "adapters/parport/pins.h"

struct pins {
	/* Guards the rest, and is held from claim to release. */
	struct mutex lock;
	struct pardevice *device;	/* NULL once closed */
	unsigned int delay_us;
	struct pins_queue queue;
	u8 epp_byte;
};

int pins_open(struct pins *pins, struct parport *port);
/* Waits for the command in progress. Closing twice does no harm. */
void pins_close(struct pins *pins);

#endif /* A2SCSI_PARPORT_PORT_H */
