// SPDX-License-Identifier: GPL-2.0
/* ArmSignal. A signal is disarmed when its program exits, so a2ctl waits for it. */

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "calls.h"

#define DAY_SECONDS	(24 * 60 * 60)

int wait_for_signal(const struct request *request, struct a2_handle *handle,
		    struct a2scsi_call *call)
{
	const char *timeout = option(request, "timeout");
	int seconds = timeout ? (int)number_in_range("--timeout", timeout, 0, DAY_SECONDS) : DAY_SECONDS;
	struct pollfd event = { eventfd(0, EFD_CLOEXEC), POLLIN, 0 };
	struct data data = new_data();
	int status = EXIT_SUCCESS;
	struct a2_error error;

	/*
	 * Everyone who has the node open shares its signal codes, so use our PID as a unique
	 * one.
	 */
	add_bytes(&data, getpid(), sizeof(u16), false);
	add_bytes(&data, 0, sizeof(u16), false);
	add_bytes(&data, event.fd, sizeof(u32), false);
	set_buffer(call, &data, data.length);
	if (a2_gsos(handle, call, &error)) {
		status = failed(&error);
	} else if (poll(&event, 1, seconds * (int)MSEC_PER_SEC) == 1) {
		puts("disk switched");
	} else {
		complain("%.300s: the disk was not changed within %d s", request->operands[0], seconds);
		status = EXIT_FAILURE;
	}
	call->code = A2SCSI_GS_DISARM_SIGNAL;
	a2_gsos(handle, call, &error);
	close(event.fd);
	return status;
}
