/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of wire.h. */
#ifndef A2SCSI_USB_PIPES_H
#define A2SCSI_USB_PIPES_H

#include <linux/mutex.h>
#include <linux/usb.h>

#include "adapters/usb/wire.h"

#define PIPE_URBS	4

/* A ring of URBs on one endpoint, which complete in order. */
struct pipe {
	struct urb *urbs[PIPE_URBS];
	unsigned int submitted;
	unsigned int reaped;
	atomic_t completed;
	wait_queue_head_t *waiter;
};

struct wire {
	struct usb_interface *interface;
	struct usb_device *udev;
	unsigned int packet_size;
	wait_queue_head_t waiter;

	/* Guards the pipes, and is held from claim to release. */
	struct mutex lock;
	struct pipe in;
	struct pipe out;

	/* Shared with the USB core's callbacks; use READ_ONCE and WRITE_ONCE. */
	bool gone;
	bool paused;
	bool upset;
	struct task_struct *resetter;	/* in wire_reset(), with the lock held */
};

int wire_open(struct wire *wire, struct usb_interface *interface);
void wire_close(struct wire *wire);
/* Fail everything from now on. It does not wait for the lock. */
void wire_cut(struct wire *wire);
/* Around a system sleep or a reset. */
void wire_pause(struct wire *wire);
void wire_resume(struct wire *wire);

#endif /* A2SCSI_USB_PIPES_H */
