// SPDX-License-Identifier: GPL-2.0
/* Decodes the replies that Apple defined. Fields beyond the end of a short reply are left out. */

#include "decode.h"
#include "map/apm.h"

#define FORMAT_OPTION_LENGTH	16
#define DIB_NAME_LENGTH		16
#define DIB_TAIL_LENGTH		(1 + DIB_NAME_LENGTH + 4)

static const char *name_in(const char *const *names, size_t count, unsigned int code)
{
	return code < count && names[code] ? names[code] : "unknown";
}

void decode_dinfo(const struct reply *reply)
{
	static const struct bit_name characteristics[] = {
		{ A2SCSI_GS_IS_BLOCK, "block device", "character device" },
		{ A2SCSI_GS_READABLE, "readable", NULL },
		{ A2SCSI_GS_WRITABLE, "writable", NULL },
		{ A2SCSI_GS_FORMATTABLE, "formattable", NULL },
		{ A2SCSI_GS_REMOVABLE, "removable", NULL },
		{ A2SCSI_GS_LINKED, "linked", NULL },
		{ A2SCSI_GS_RESTARTABLE, "restartable", NULL },
		{ A2SCSI_GS_ANY_SPEED, "any speed", NULL },
		{}
	};
	static const char *const kinds[] = {
		[0x04] = "SCSI device", [0x05] = "SCSI hard disk", [0x06] = "SCSI tape drive",
		[0x07] = "SCSI CD-ROM drive", [0x08] = "SCSI printer", [0x1a] = "SCSI scanner",
	};
	struct a2scsi_dinfo info = {};

	memcpy(&info, reply->bytes, min_t(size_t, reply->length, sizeof(info)));
	report_number("device", reply->call->unit);
	report_text("name", info.name, sizeof(info.name));
	report_bits("characteristics", info.characteristics, 4, characteristics);
	report_number("total_blocks", info.total_blocks);
	report_number("block_size", info.block_size);
	report_code("slot", info.slot, 4, NULL);
	report_code("unit", info.unit, 4, NULL);
	report_code("version", info.version, 4, NULL);
	report_code("device_id", info.device_id, 4, name_in(kinds, ARRAY_SIZE(kinds), info.device_id));
	report_number("head_link", info.head_link);
	report_number("forward_link", info.forward_link);
}

/* One bit depends on the kind of device, so the caller sets the call's value for a block device. */
void decode_device_status(const struct reply *reply)
{
	const struct bit_name bits[] = {
		{ A2SCSI_GS_STATUS_ON_LINE, "on line", "off line" },
		{ A2SCSI_GS_STATUS_PROTECTED, "write-protected", NULL },
		{ A2SCSI_GS_STATUS_SWITCHED, reply->call->value ? "disk switched" : "open", NULL },
		{ A2SCSI_GS_STATUS_INPUT, "input waiting", NULL },
		{ A2SCSI_GS_STATUS_LINKED, "linked", NULL },
		{}
	};

	if (reply->length >= 2)
		report_bits("status", get_unaligned_le16(reply->bytes), 4, bits);
	if (reply->length >= 6)
		report_number("blocks", get_unaligned_le32(reply->bytes + 2));
}

void decode_config(const struct reply *reply)
{
	if (reply->length >= 2)
		report_number("length", get_unaligned_le16(reply->bytes));
}

void decode_wait_status(const struct reply *reply)
{
	if (reply->length >= 2)
		report_code("mode", get_unaligned_le16(reply->bytes), 4,
			    get_unaligned_le16(reply->bytes) ? "no-wait" : "wait");
}

void decode_format_options(const struct reply *reply)
{
	static const char *const families[] = { "universal", "Apple", "non-Apple", "invalid" };
	static const char *const units[] = { "bytes", "KB", "MB", "GB" };
	const u8 *option;

	report_number("option_count", reply->length ? get_unaligned_le16(reply->bytes) : 0);
	if (reply->length < 8)
		return;
	report_number("displayed", get_unaligned_le16(reply->bytes + 2));
	report_number("recommended", get_unaligned_le16(reply->bytes + 4));
	report_number("current", get_unaligned_le16(reply->bytes + 6));
	for (option = reply->bytes + 8; option + FORMAT_OPTION_LENGTH <= end_of(reply);
	     option += FORMAT_OPTION_LENGTH) {
		u16 flags = get_unaligned_le16(option + 4);
		char words[64];

		snprintf(words, sizeof(words), "%s format, size in %s", families[flags & 3],
			 units[flags >> 2 & 3]);
		begin_item("options");
		report_number("option", get_unaligned_le16(option));
		report_number("link", get_unaligned_le16(option + 2));
		report_code("flags", flags, 4, words);
		report_number("blocks", get_unaligned_le32(option + 6));
		report_number("block_size", get_unaligned_le16(option + 10));
		report_number("interleave", get_unaligned_le16(option + 12));
		report_number("media_size", get_unaligned_le16(option + 14));
		end_item();
	}
}

static void report_entry_text(const char *key, const u8 *field)
{
	report_text(key, field, strnlen((const char *)field, A2SCSI_MAP_TEXT_LENGTH));
}

void decode_partition_map(const struct reply *reply)
{
	unsigned int number = 0;
	const u8 *entry;

	report_number("entry_count", reply->length ? get_unaligned_be32(reply->bytes + A2SCSI_APM_ENTRY_COUNT) : 0);
	for (entry = reply->bytes; entry + A2SCSI_SECTOR_SIZE <= end_of(reply); entry += A2SCSI_SECTOR_SIZE) {
		if (!a2scsi_apm_is_entry(entry))
			continue;
		begin_item("entries");
		report_number("number", ++number);
		report_number("start", get_unaligned_be32(entry + A2SCSI_APM_START));
		report_number("blocks", get_unaligned_be32(entry + A2SCSI_APM_LENGTH));
		report_entry_text("type", entry + A2SCSI_APM_TYPE);
		report_entry_text("name", entry + A2SCSI_APM_NAME);
		end_item();
	}
}

void decode_last_result(const struct reply *reply)
{
	static const struct bit_name flags[] = {
		{ 0x80, "filemark", NULL }, { 0x40, "end of medium", NULL },
		{ 0x20, "wrong length", NULL }, {}
	};

	if (reply->length < 16)
		return;
	report_code("error", get_unaligned_le16(reply->bytes), 2, a2_error_name(get_unaligned_le16(reply->bytes)));
	report_number("scsi_id", get_unaligned_le16(reply->bytes + 2));
	report_scsi_status("scsi_status", reply->bytes[4]);
	report_sense_key(reply->bytes[6] & 0xf);
	report_bits("sense_flags", reply->bytes[6] & 0xf0, 2, flags);
	report_number("information", get_unaligned_be32(reply->bytes + 8));
	report_code("asc", get_unaligned_le16(reply->bytes + 14), 2, NULL);
}

static void decode_dib(const u8 *tail)
{
	static const char *const types[] = {
		[3] = "SCSI device", [5] = "CD-ROM", [6] = "tape drive", [7] = "hard disk",
		[8] = "scanner", [9] = "printer",
	};
	static const struct bit_name subtype[] = {
		{ 0x80, "extended calls", NULL }, { 0x40, "reports switches", NULL },
		{ 0x20, "fixed", "removable" }, {}
	};
	const u8 *codes = tail + 1 + DIB_NAME_LENGTH;

	report_text("name", tail + 1, min_t(size_t, tail[0], DIB_NAME_LENGTH));
	report_code("type", codes[0], 2, name_in(types, ARRAY_SIZE(types), codes[0]));
	report_bits("subtype", codes[1], 2, subtype);
	report_code("version", get_unaligned_le16(codes + 2), 4, NULL);
}

void decode_smartport_status(const struct reply *reply)
{
	const struct bit_name bits[] = {
		{ A2SCSI_SP_IS_BLOCK, "block device", "character device" },
		{ A2SCSI_SP_READABLE, "readable", NULL },
		{ A2SCSI_SP_WRITABLE, "writable", NULL },
		{ A2SCSI_SP_FORMATTABLE, "formattable", NULL },
		{ A2SCSI_SP_ON_LINE, "on line", "off line" },
		{ A2SCSI_SP_PROTECTED, "write-protected", NULL },
		{ A2SCSI_SP_SWITCHED, reply->bytes[0] & A2SCSI_SP_IS_BLOCK ? "disk switched" : "open", NULL },
		{}
	};
	size_t head = reply->call->call & A2SCSI_SP_EXTENDED ? 5 : 4;

	if (!reply->call->unit) {
		report_number("units", reply->bytes[0]);
		/* Apple's card never interrupts, so its interrupt byte is always zero. */
		report_flag("interrupt_pending", false);
		report_code("vendor", get_unaligned_le16(reply->bytes + 2), 4, NULL);
		report_code("version", get_unaligned_le16(reply->bytes + 4), 4, NULL);
		return;
	}
	report_bits("status", reply->bytes[0], 2, bits);
	report_number("blocks", get_unaligned_le32(reply->bytes + 1) & (head == 5 ? ~0U : 0xffffff));
	if (reply->length >= head + DIB_TAIL_LENGTH)
		decode_dib(reply->bytes + head);
}

void decode_block_size(const struct reply *reply)
{
	report_number("block_size", get_unaligned_be16(reply->bytes));
}

void decode_prodos_status(const struct reply *reply)
{
	report_number("blocks", get_unaligned_le16(reply->bytes));
}
