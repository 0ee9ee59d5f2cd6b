/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of wire.h. */
#ifndef A2SCSI_USB_PIPES_H
#define A2SCSI_USB_PIPES_H

#include <linux/mutex.h>
#include <linux/usb.h>

#include "wire.h"

#define PIPE_URBS	4

/* A ring of URBs on one endpoint, which complete in order. */
struct pipe {
	struct urb *urbs[PIPE_URBS];
	unsigned int submitted;
	unsigned int reaped;
	atomic_t completed;
	wait_queue_head_t *waiter;
};

/**
 * struct wire - the USB connection to a board
 * @interface: channel A
 * @udev: the board
 * @packet_size: of the IN endpoint
 * @waiter: woken when an URB completes, and when the board resumes or is unplugged
 * @lock: protects @in and @out, and is held from wire_claim() to wire_release()
 * @in: the bulk IN endpoint
 * @out: the bulk OUT endpoint
 * @gone: the board has been unplugged, or our driver unbound
 * @paused: a system sleep or a USB reset is in progress
 * @needs_restart: one of those has happened since the last claim
 * @resetter: the task that is in wire_reset(). It holds @lock, so the callbacks for its
 *	own reset must not wait for that.
 *
 * The USB core's callbacks use the last four without @lock, so access them with READ_ONCE()
 * and WRITE_ONCE().
 */
struct wire {
	struct usb_interface *interface;
	struct usb_device *udev;
	unsigned int packet_size;
	wait_queue_head_t waiter;

	struct mutex lock;
	struct pipe in;
	struct pipe out;

	bool gone;
	bool paused;
	bool needs_restart;
	struct task_struct *resetter;
};

int wire_open(struct wire *wire, struct usb_interface *interface);
void wire_close(struct wire *wire);
/* Make all present and future I/O fail. This does not take the lock. */
void wire_disconnect(struct wire *wire);
/* Call these before and after a system sleep or a USB reset. */
void wire_pause(struct wire *wire);
void wire_resume(struct wire *wire);

#endif /* A2SCSI_USB_PIPES_H */
