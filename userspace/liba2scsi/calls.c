// SPDX-License-Identifier: GPL-2.0
/* Apple's device calls, by ioctl. */

#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "unexported.h"

struct a2_handle {
	int fd;
	char path[A2_TEXT_SIZE];
};

static const struct {
	uint16_t code;
	const char *name;
} error_names[] = {
	{ 0, "no error" },
	{ A2SCSI_ERR_BAD_CALL, "bad call" },
	{ A2SCSI_ERR_BAD_PARAM_COUNT, "bad parameter count" },
	{ A2SCSI_ERR_BUS, "bus error" },
	{ A2SCSI_ERR_BAD_UNIT, "invalid device number" },
	{ A2SCSI_ERR_BAD_REQUEST, "invalid request" },
	{ A2SCSI_ERR_BAD_CODE, "invalid code" },
	{ A2SCSI_ERR_BAD_PARAMETER, "bad parameter" },
	{ A2SCSI_ERR_NOT_OPEN, "not open" },
	{ A2SCSI_ERR_ALREADY_OPEN, "already open" },
	{ A2SCSI_ERR_TOO_MANY_SIGNALS, "interrupt table full" },
	{ A2SCSI_ERR_IO, "I/O error" },
	{ A2SCSI_ERR_NO_DEVICE, "no device" },
	{ A2SCSI_ERR_BUSY, "busy" },
	{ A2SCSI_ERR_PROTECTED, "write-protected" },
	{ A2SCSI_ERR_BAD_BYTE_COUNT, "invalid byte count" },
	{ A2SCSI_ERR_BAD_BLOCK, "invalid block number" },
	{ A2SCSI_ERR_SWITCHED, "disk switched" },
	{ A2SCSI_ERR_OFF_LINE, "off line" },
	{ A2SCSI_ERR_ACCESS, "access refused" },
	{ A2SCSI_ERR_BUFFER_TOO_SMALL, "buffer too small" },
	{ A2SCSI_ERR_OUT_OF_RANGE, "parameter out of range" },
	{ A2SCSI_ERR_NO_MEMORY, "out of memory" },
	{ A2SCSI_ERR_NOT_BLOCK_DEVICE, "not a block device" },
	{ A2SCSI_ERR_DUPLICATE_NAME, "duplicate name" },
	{ A2SCSI_ERR_BAD_TYPE, "invalid device type" },
	{ A2SCSI_ERR_CHECK_CONDITION, "check condition" },
	{ A2SCSI_ERR_UNKNOWN_ID, "device not found" },
	{ A2SCSI_ERR_BAD_LIST, "bad parameter list" },
	{ A2SCSI_ERR_DEVICE_BUSY, "device busy" },
	{ A2SCSI_ERR_TIMED_OUT, "timed out" },
};

const char *a2_error_name(unsigned int code)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(error_names); i++) {
		if (error_names[i].code == code)
			return error_names[i].name;
	}
	return code >= A2SCSI_ERR_NO_SENSE ? "request sense failed" : "unknown error";
}

static int open_node(struct a2_handle *handle, unsigned int flags, struct a2_error *error)
{
	uint32_t version = 0;

	/* Without O_NONBLOCK an empty drive cannot be opened. */
	handle->fd = open(handle->path,
			  (flags & A2_OPEN_WRITE ? O_RDWR : O_RDONLY) | O_NONBLOCK | O_CLOEXEC);
	if (handle->fd < 0 && errno == EBUSY)
		return fail(error, EBUSY, "%s: another program has claimed the device or is changing its map",
			    handle->path);
	if (handle->fd < 0)
		return fail_errno(error, handle->path);
	if (!ioctl(handle->fd, A2SCSI_IOC_VERSION, &version) && version >= 2)
		return 0;
	close(handle->fd);
	return fail(error, ENOTTY, "%s: the loaded driver is too old for calls; load the new modules",
		    handle->path);
}

int a2_open(const char *device, unsigned int flags, struct a2_handle **handle,
	    struct a2_error *error)
{
	struct a2_place place;

	*handle = NULL;
	if (a2_find_place(device, &place, error))
		return -1;
	*handle = malloc(sizeof(**handle));
	if (!*handle)
		return fail_errno(error, device);
	snprintf((*handle)->path, sizeof((*handle)->path), "/dev/%s",
		 (flags & A2_OPEN_BUS) || !*place.node ? place.bus : place.node);
	if (!open_node(*handle, flags, error))
		return 0;
	free(*handle);
	*handle = NULL;
	return -1;
}

void a2_close(struct a2_handle *handle)
{
	if (handle)
		close(handle->fd);
	free(handle);
}

int a2_address_of(const char *device, struct a2_address *address, struct a2_error *error)
{
	struct a2_place place;

	if (a2_find_place(device, &place, error))
		return -1;
	*address = (struct a2_address){
		.scsi_id = place.scsi_id,
		.partition = place.partition,
		.gsos_device = place.gsos_device,
	};
	return 0;
}

int a2_fail_call(const struct a2_handle *handle, int code, unsigned int apple_code,
		 const char *reason, struct a2_error *error)
{
	if (!apple_code)
		return fail(error, code, "%s: %s", handle->path, strerror(code));
	return fail(error, code, "%s: $%02X %s: %s", handle->path, apple_code,
		    a2_error_name(apple_code), *reason ? reason : strerror(code));
}

static int make_call(struct a2_handle *handle, unsigned long command, struct a2scsi_call *call,
		     struct a2_error *error)
{
	call->error = 0;
	if (!ioctl(handle->fd, command, call))
		return 0;
	if (errno == ENOTTY && !call->error)
		return fail(error, ENOTTY, "%s: this call goes to a bus, like /dev/a2scsi0", handle->path);
	return a2_fail_call(handle, errno, call->error, call->reason, error);
}

int a2_smartport(struct a2_handle *bus, struct a2scsi_call *call, struct a2_error *error)
{
	return make_call(bus, A2SCSI_IOC_SMARTPORT, call, error);
}

int a2_prodos(struct a2_handle *bus, struct a2scsi_call *call, struct a2_error *error)
{
	return make_call(bus, A2SCSI_IOC_PRODOS, call, error);
}

int a2_gsos(struct a2_handle *handle, struct a2scsi_call *call, struct a2_error *error)
{
	return make_call(handle, A2SCSI_IOC_GSOS, call, error);
}

int a2_raw(struct a2_handle *handle, struct a2scsi_raw *raw, struct a2_error *error)
{
	raw->error = 0;
	if (!ioctl(handle->fd, A2SCSI_IOC_RAW, raw))
		return 0;
	return a2_fail_call(handle, errno, raw->error, raw->reason, error);
}

int a2_targets(struct a2_handle *bus, uint32_t type, struct a2scsi_targets *targets,
	       struct a2_error *error)
{
	*targets = (struct a2scsi_targets){ .type = type };
	if (!ioctl(bus->fd, A2SCSI_IOC_TARGETS, targets))
		return 0;
	return a2_fail_call(bus, errno, targets->error, "", error);
}

int a2_claim(struct a2_handle *bus, uint32_t scsi_id, bool claimed, struct a2_error *error)
{
	struct a2scsi_claim claim = { .id = scsi_id, .release = !claimed };

	if (!ioctl(bus->fd, A2SCSI_IOC_CLAIM, &claim))
		return 0;
	return a2_fail_call(bus, errno, claim.error, claim.reason, error);
}
