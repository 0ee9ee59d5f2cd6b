// SPDX-License-Identifier: GPL-2.0
/* SmartPort's Status call. */

#include "smartport.h"

#define BUS_STATUS_LENGTH	8

/*
 * The version of the card's Revision C ROM. It tells software that control code 4 ejects,
 * where earlier ROMs format.
 */
#define ROM_VERSION		0x0200
#define MAX_DIB_LENGTH		26
#define DIB_NAME_LENGTH		16
#define SUBTYPE_FIXED		0xa0
#define SUBTYPE_REMOVABLE	0xc0
#define MAX_STANDARD_COUNT	0xffffffU

static const struct {
	u8 type;
	u8 abilities;
} kinds[] = {
	[A2SCSI_KIND_DISK] = { 0x07, A2SCSI_SP_IS_BLOCK | A2SCSI_SP_WRITABLE | A2SCSI_SP_READABLE |
				     A2SCSI_SP_FORMATTABLE },
	[A2SCSI_KIND_CD] = { 0x05, A2SCSI_SP_IS_BLOCK | A2SCSI_SP_READABLE },
	[A2SCSI_KIND_TAPE] = { 0x06, A2SCSI_SP_IS_BLOCK | A2SCSI_SP_WRITABLE | A2SCSI_SP_READABLE |
				     A2SCSI_SP_FORMATTABLE },
	[A2SCSI_KIND_SCANNER] = { 0x08, A2SCSI_SP_READABLE },
	[A2SCSI_KIND_PRINTER] = { 0x09, A2SCSI_SP_WRITABLE },
	[A2SCSI_KIND_OTHER] = { 0x03, 0 },
};

static int bus_status(struct call *call)
{
	u8 reply[BUS_STATUS_LENGTH] = { apple_bus(call->bus)->unit_count };

	return call_reply(call, reply, sizeof(reply));
}

/* The switched bit means that a disk has gone out and another has come in. */
static u8 general_status(struct call *call, bool on_line)
{
	struct a2scsi_device *device = call->device;
	u8 status = kinds[device->identity.kind].abilities | (on_line ? A2SCSI_SP_ON_LINE : 0);

	if (!call_has_blocks(call))
		return status | device->open;
	if (!on_line)
		return status;
	if (!a2scsi_drive_is_write_enabled(call->slot->drive))
		status |= A2SCSI_SP_PROTECTED;
	return status | (call_take_switch(call) ? A2SCSI_SP_SWITCHED : 0);
}

static void add_to_name(u8 *name, u8 *length, const u8 *text, size_t count)
{
	for (; count && *length < DIB_NAME_LENGTH; count--, text++) {
		if (*text && *text != ' ')
			name[(*length)++] = isascii(*text) && isprint(*text) ? *text : '?';
	}
}

/* The card's name is the vendor, the product and the revision's first byte, less spaces. */
static u8 *put_description(const struct a2scsi_identity *identity, u8 *to)
{
	u8 *length = to++;

	*length = 0;
	memset(to, ' ', DIB_NAME_LENGTH);
	add_to_name(to, length, identity->vendor, sizeof(identity->vendor));
	add_to_name(to, length, identity->product, sizeof(identity->product));
	add_to_name(to, length, identity->revision, 1);
	to += DIB_NAME_LENGTH;
	*to++ = kinds[identity->kind].type;
	*to++ = identity->removable ? SUBTYPE_REMOVABLE : SUBTYPE_FIXED;
	put_unaligned_le16(ROM_VERSION, to);
	return to + sizeof(u16);
}

static int device_status(struct call *call, bool extended, bool with_dib)
{
	u8 reply[MAX_DIB_LENGTH] = {}, *end = reply + (extended ? 5 : 4);
	int err, on_line = call_refresh_size(call);
	u32 blocks = on_line > 0 ? call_block_count(call, call_smartport_block_size(call)) : 0;

	if (on_line < 0)
		return on_line;
	if (a2scsi_drive_state(call->slot->drive) == A2SCSI_MISSING && !on_line)
		return call_fail(call, -ENODEV, "%s", a2scsi_drive_fault(call->slot->drive));

	put_unaligned_le32(extended ? blocks : min(blocks, MAX_STANDARD_COUNT), reply + 1);
	if (with_dib)
		end = put_description(&call->device->identity, end);
	/* Fill in the status last: it clears a pending switch, which a failed call must not do. */
	err = call_reply(call, reply, end - reply);
	if (!err)
		call->data[0] = general_status(call, on_line);
	return err;
}

/* Autosense has already taken the drive's sense data, so we return our copy if there is one. */
int call_smartport_last_error(struct call *call)
{
	struct a2scsi_result *failure = &call->device->failure;
	struct a2scsi_command command = {
		.cdb = { A2SCSI_REQUEST_SENSE },
		.direction = A2SCSI_DATA_IN,
		.length = min_t(u32, call->length, A2SCSI_SENSE_SIZE),
	};
	u32 length = min_t(u32, call->length, failure->sense_length);

	if (!length)
		return call_send_retrying(call, &command);
	failure->sense_length = 0;
	return call_reply(call, failure->sense, length);
}

int call_smartport_status(struct call *call, bool extended)
{
	u16 code = call->args->code;
	__be16 size;

	if (!call->device && code != A2SCSI_SP_DEVICE_STATUS)
		return call_fail(call, -EOPNOTSUPP, "unit 0 has only status code 0");
	if (!call->device)
		return bus_status(call);

	switch (code) {
	case A2SCSI_SP_DEVICE_STATUS:
	case A2SCSI_SP_DIB:
	case A2SCSI_SP_DIB_EXTRA:
		return device_status(call, extended, code != A2SCSI_SP_DEVICE_STATUS);
	case A2SCSI_SP_LAST_ERROR:
		return call_smartport_last_error(call);
	case A2SCSI_SP_BLOCK_SIZE:
		/* High byte first, unlike the card's other replies. */
		size = cpu_to_be16(call_has_blocks(call) ? call_smartport_block_size(call) : 0);
		return call_reply(call, &size, sizeof(size));
	default:
		return call_fail(call, -EOPNOTSUPP, "the card has no status code $%02X", code);
	}
}
