// SPDX-License-Identifier: GPL-2.0
/* GS/OS's DInfo and DRename calls. */

#include "gsos.h"

#define DRIVER_VERSION		0x2000
#define PARAMS_WITHOUT_STATUS	3
#define EXTENSION_SHIFT		10
#define EXTENSION_BITS		5
#define MANAGER_ID_BITS		7

#define DISK_ABILITIES	(A2SCSI_GS_IS_BLOCK | A2SCSI_GS_WRITABLE | A2SCSI_GS_READABLE | \
			 A2SCSI_GS_FORMATTABLE)

static const struct {
	u16 device_id;
	u16 abilities;
} kinds[] = {
	[A2SCSI_KIND_DISK] = { 0x0005, DISK_ABILITIES },
	[A2SCSI_KIND_CD] = { 0x0007, A2SCSI_GS_IS_BLOCK | A2SCSI_GS_READABLE },
	[A2SCSI_KIND_TAPE] = { 0x0006, DISK_ABILITIES },
	[A2SCSI_KIND_SCANNER] = { 0x001a, A2SCSI_GS_READABLE },
	[A2SCSI_KIND_PRINTER] = { 0x0008, A2SCSI_GS_WRITABLE },
	[A2SCSI_KIND_OTHER] = { 0x0004, 0 },
};

/* The whole drive is the head, and the present disk's partitions follow in their order. */
static void find_links(const struct call *call, u16 *head, u16 *forward)
{
	const struct a2scsi_device *other, *device = call->device;
	unsigned int next_entry = UINT_MAX;
	bool linked = device->entry;

	*head = 0;
	*forward = 0;
	if (!a2scsi_node_of(call->bus, device))
		return;
	list_for_each_entry(other, &apple_bus(call->bus)->devices, list) {
		if (other->scsi_id != device->scsi_id || !a2scsi_node_of(call->bus, other))
			continue;
		if (!other->entry)
			*head = other->number;
		if (other->entry > device->entry && other->entry < next_entry) {
			next_entry = other->entry;
			*forward = other->number;
			linked = true;
		}
	}
	if (!linked)
		*head = 0;
}

static bool has_had_partitions(const struct call *call)
{
	const struct a2scsi_device *other;

	list_for_each_entry(other, &apple_bus(call->bus)->devices, list) {
		if (other->scsi_id == call->device->scsi_id && other->entry)
			return true;
	}
	return false;
}

/* Without a disk, a device counts as linked if its drive has ever had partitions. */
bool call_is_linked(const struct call *call, bool on_line)
{
	u16 head, forward;

	if (!on_line)
		return has_had_partitions(call);
	find_links(call, &head, &forward);
	return head;
}

/*
 * Apple's unit number has five bits for the partition, which is too few. The higher bits
 * of ours go into unused bits below them.
 */
static u16 unit_number(const struct a2scsi_device *device)
{
	return (device->entry % BIT(EXTENSION_BITS)) << EXTENSION_SHIFT |
	       (device->entry >> EXTENSION_BITS) << MANAGER_ID_BITS |
	       device->scsi_id % BIT(MANAGER_ID_BITS);
}

int call_gsos_info(struct call *call)
{
	const struct a2scsi_device *device = call->device;
	u16 params = call->args->param_count;
	struct a2scsi_dinfo info = {
		.slot = SLOT_WORD,
		.unit = unit_number(device),
		.version = DRIVER_VERSION,
	};
	int on_line = 0;

	if (call->length < sizeof(info))
		return call_fail(call, -EOVERFLOW, "the reply needs a buffer of %zu bytes",
				 sizeof(info));
	if (call_has_blocks(call) && (!params || params > PARAMS_WITHOUT_STATUS))
		on_line = call_refresh_size(call);
	if (on_line < 0)
		return on_line;
	if (on_line) {
		info.block_size = call_block_size(call);
		info.total_blocks = call_block_count(call, info.block_size);
	}

	snprintf(info.name, sizeof(info.name), ".%s", device->name);
	find_links(call, &info.head_link, &info.forward_link);
	info.device_id = kinds[device->identity.kind].device_id;
	info.characteristics = A2SCSI_GS_RESTARTABLE | A2SCSI_GS_ANY_SPEED |
			       kinds[device->identity.kind].abilities |
			       (device->identity.removable ? A2SCSI_GS_REMOVABLE : 0) |
			       (info.head_link ? A2SCSI_GS_LINKED : 0);
	return call_reply(call, &info, sizeof(info));
}

static int read_name(struct call *call, char *name)
{
	const u8 *text = call->data + sizeof(u16);
	u32 i, length = call->length >= sizeof(u16) ? get_unaligned_le16(call->data) : 0;

	if (length + sizeof(u16) > call->length)
		return -EINVAL;
	if (length && *text == '.') {
		text++;
		length--;
	}
	if (!length || length > A2SCSI_DEVICE_NAME_LENGTH)
		return -EINVAL;
	for (i = 0; i < length; i++) {
		if (!isascii(text[i]) || !isgraph(text[i]) || islower(text[i]))
			return -EINVAL;
		name[i] = text[i];
	}
	return 0;
}

int call_gsos_rename(struct call *call)
{
	char name[A2SCSI_DEVICE_NAME_LENGTH + 1] = "";
	struct a2scsi_device *other;
	int err = call_need_writer(call);

	if (err)
		return call_refuse(call, A2SCSI_ERR_ACCESS, err,
				   "the node is not open for writing");
	if (read_name(call, name))
		return call_refuse(call, A2SCSI_ERR_OUT_OF_RANGE, -EINVAL,
				   "a name has 1 to %u ASCII characters, with no spaces or lower case",
				   A2SCSI_DEVICE_NAME_LENGTH);
	list_for_each_entry(other, &apple_bus(call->bus)->devices, list) {
		if (other != call->device && !strcmp(other->name, name))
			return call_fail(call, -EEXIST, "device %u has that name", other->number);
	}
	strscpy(call->device->name, name, sizeof(call->device->name));
	return 0;
}
