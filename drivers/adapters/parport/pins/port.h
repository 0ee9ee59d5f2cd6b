/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of pins.h. */
#ifndef A2SCSI_PARPORT_PORT_H
#define A2SCSI_PARPORT_PORT_H

#include <linux/mutex.h>
#include <linux/parport.h>

#include "pins.h"

/**
 * struct pins - our device on a parallel port
 * @lock: protects the other fields, and is held from pins_claim() to pins_release()
 * @device: NULL after pins_close()
 * @delay_us: the module parameter's value when the port was claimed
 * @queue: used only if the port is on USB
 * @epp_byte: a bounce buffer for single EPP writes
 */
struct pins {
	struct mutex lock;
	struct pardevice *device;
	unsigned int delay_us;
	struct pins_queue queue;
	u8 epp_byte;
};

int pins_open(struct pins *pins, struct parport *port);
/* Waits for the command in progress. It is safe to call this twice. */
void pins_close(struct pins *pins);

#endif /* A2SCSI_PARPORT_PORT_H */
