// SPDX-License-Identifier: GPL-2.0
/* GS/OS's DStatus call. */

#include "scsi/sense.h"
#include "gsos.h"

#define FLAGS_IN_KILOBYTES	0x0004
#define FLAGS_SIZE_STEP		0x0004

struct device_status {
	__le16 word;
	__le32 blocks;
} __packed;

struct format_options {
	__le16 count;
	__le16 displayed;
	__le16 recommended;
	__le16 current_option;

	__le16 number;
	__le16 link;
	__le16 flags;
	__le32 blocks;
	__le16 block_size;
	__le16 interleave;
	__le16 media_size;
} __packed;

struct last_result {
	__le16 error;
	__le16 device_id;
	__le16 major;
	__le16 minor;
	__be32 information;
	__le16 reserved;
	__le16 extended_key;
} __packed;

static int reply_word(struct call *call, u16 value)
{
	__le16 word = cpu_to_le16(value);

	return call_reply(call, &word, sizeof(word));
}

static u16 block_status(struct call *call, bool on_line)
{
	u16 word = call_take_switch(call) ? A2SCSI_GS_STATUS_SWITCHED : 0;

	if (on_line && !a2scsi_drive_is_write_enabled(call->slot->drive))
		word |= A2SCSI_GS_STATUS_PROTECTED;
	return word | (call_is_linked(call, on_line) ? A2SCSI_GS_STATUS_LINKED : 0);
}

static int get_device_status(struct call *call)
{
	struct device_status status = {};
	int on_line;
	u16 word;

	if (call->length < sizeof(status.word))
		return reply_word(call, 0);
	on_line = call_refresh_size(call);
	if (on_line < 0)
		return on_line;

	word = on_line ? A2SCSI_GS_STATUS_ON_LINE : 0;
	if (call_has_blocks(call))
		word |= block_status(call, on_line);
	else if (call->device->open)
		word |= 1 | (on_line && call_input_waits(call) ? A2SCSI_GS_STATUS_INPUT : 0);
	status.word = cpu_to_le16(word);
	if (on_line)
		status.blocks = cpu_to_le32(call_block_count(call, call_block_size(call)));
	return call_reply(call, &status, min_t(u32, call->length, sizeof(status)));
}

/* The one option is the format that the disk has, with the drive's own interleave. */
static int get_format_options(struct call *call)
{
	struct format_options options = {
		.count = cpu_to_le16(1),
		.displayed = cpu_to_le16(1),
		.recommended = cpu_to_le16(1),
		.number = cpu_to_le16(1),
	};
	u32 blocks, block_size;
	u16 flags = FLAGS_IN_KILOBYTES;
	u64 size;

	if (!call_has_format_options(call))
		return 0;
	if (call_refresh_size(call) < 0)
		return -EINTR;

	block_size = call_block_size(call);
	blocks = call_block_count(call, block_size);
	for (size = (u64)blocks * block_size >> 10; size > U16_MAX; size >>= 10)
		flags += FLAGS_SIZE_STEP;
	options.current_option = cpu_to_le16(blocks != 0);
	options.flags = cpu_to_le16(flags);
	options.blocks = cpu_to_le32(blocks);
	options.block_size = cpu_to_le16(block_size);
	options.media_size = cpu_to_le16(size);
	return call_reply(call, &options, sizeof(options));
}

static int return_last_result(struct call *call)
{
	const struct a2scsi_device *device = call->device;
	const struct a2scsi_result *result = &device->last_result;
	struct last_result reply = {
		.error = cpu_to_le16(device->last_error),
		.device_id = cpu_to_le16(device->scsi_id),
		.major = cpu_to_le16(result->status & A2SCSI_STATUS_MASK),
	};
	struct a2scsi_sense sense = a2scsi_sense_of(result);

	reply.minor = cpu_to_le16(sense.flags | sense.key);
	reply.information = cpu_to_be32(sense.information);
	reply.extended_key = cpu_to_le16(sense.asc);
	return call_reply(call, &reply, min_t(u32, call->length, sizeof(reply)));
}

int call_gsos_status(struct call *call)
{
	switch (call->args->code) {
	case A2SCSI_GS_GET_DEVICE_STATUS:
		return get_device_status(call);
	case A2SCSI_GS_GET_CONFIG_PARAMETERS:
		return reply_word(call, 0);
	case A2SCSI_GS_GET_WAIT_STATUS:
		return reply_word(call, call->device->settings.no_wait ? A2SCSI_GS_NO_WAIT : 0);
	case A2SCSI_GS_GET_FORMAT_OPTIONS:
		return get_format_options(call);
	case A2SCSI_GS_GET_PARTITION_MAP:
		return call_ignoring_switch(call, call_get_map);
	case A2SCSI_GS_RETURN_LAST_RESULT:
		return return_last_result(call);
	default:
		return call_gsos_subcall(call);
	}
}
