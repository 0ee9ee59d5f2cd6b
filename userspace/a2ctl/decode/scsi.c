// SPDX-License-Identifier: GPL-2.0
/* Decodes the replies that the SCSI standards define. */

#include <scsi/sg_lib.h>

#include "decode.h"
#include "scsi/sense.h"

#define WORDS_SIZE	160

void report_scsi_status(const char *key, u8 status)
{
	char words[WORDS_SIZE];

	sg_get_scsi_status_str(status & A2SCSI_STATUS_MASK, sizeof(words), words);
	report_code(key, status, 2, words);
}

void report_sense_key(u8 key)
{
	char words[WORDS_SIZE];

	report_code("sense_key", key, 1, sg_get_sense_key_str(key, sizeof(words), words));
}

void report_device_type(u8 type)
{
	char words[WORDS_SIZE];

	report_code("type", type, 2, type == A2SCSI_TYPE_APPLE_TAPE ? "Apple tape drive" :
		    sg_get_pdt_str(type, sizeof(words), words));
}

void decode_sense(const struct reply *reply)
{
	struct a2scsi_sense sense;
	char words[WORDS_SIZE];
	const char *colon;

	if (!a2scsi_sense_decode(&sense, reply->bytes, reply->length))
		return;
	colon = strstr(sg_get_asc_ascq_str(sense.asc, sense.ascq, sizeof(words), words), ": ");
	report_sense_key(sense.key);
	report_code("asc", sense.asc, 2, colon ? colon + 2 : words);
	report_code("ascq", sense.ascq, 2, NULL);
	report_number("information", sense.information);
	report_flag("deferred", sense.deferred);
}

void decode_inquiry(const struct reply *reply)
{
	if (reply->length < 3)
		return;
	report_device_type(reply->bytes[0] & A2SCSI_TYPE_UNKNOWN);
	report_flag("removable", reply->bytes[1] & 0x80);
	report_number("scsi_version", reply->bytes[2] & 0x07);
	if (reply->length < 36)
		return;
	report_text("vendor", reply->bytes + 8, 8);
	report_text("product", reply->bytes + 16, 16);
	report_text("revision", reply->bytes + 32, 4);
}

void decode_capacity(const struct reply *reply)
{
	if (reply->length < 8)
		return;
	report_number("last_block", get_unaligned_be32(reply->bytes));
	report_number("block_size", get_unaligned_be32(reply->bytes + 4));
}

void decode_modes(const struct reply *reply)
{
	const u8 *page, *end = reply->bytes + min_t(size_t, reply->length, reply->bytes[0] + 1);

	if (end < reply->bytes + A2SCSI_MODE_HEADER_LENGTH)
		return;
	report_code("medium_type", reply->bytes[1], 2, NULL);
	report_flag("write_protected", reply->bytes[2] & 0x80);
	page = reply->bytes + A2SCSI_MODE_HEADER_LENGTH;
	if (reply->bytes[A2SCSI_MODE_DESCRIPTORS_LENGTH] >= 8 && page + 8 <= end) {
		report_number("blocks", get_unaligned_be24(page + 1));
		report_number("block_size", get_unaligned_be24(page + 5));
	}
	for (page += reply->bytes[A2SCSI_MODE_DESCRIPTORS_LENGTH]; page + 2 <= end; page += 2 + page[1]) {
		begin_item("pages");
		report_code("page", page[0] & A2SCSI_PAGE_CODE_MASK, 2, NULL);
		report_bytes("parameters", page + 2, min_t(size_t, page[1], end - page - 2));
		end_item();
	}
}

void decode_defects(const struct reply *reply)
{
	static const struct bit_name lists[] = { { 0x10, "factory", NULL }, { 0x08, "grown", NULL }, {} };
	size_t size = reply->bytes[1] & 0x07 ? 8 : 4;
	const u8 *defect, *end;

	if (reply->length < 4)
		return;
	end = reply->bytes + min_t(size_t, reply->length, 4 + get_unaligned_be16(reply->bytes + 2));
	report_bits("lists", reply->bytes[1], 2, lists);
	report_number("defect_count", get_unaligned_be16(reply->bytes + 2) / size);
	for (defect = reply->bytes + 4; defect + size <= end; defect += size) {
		begin_item("defects");
		if (size == 4) {
			report_number("block", get_unaligned_be32(defect));
		} else {
			report_number("cylinder", get_unaligned_be24(defect));
			report_number("head", defect[3]);
			report_number("position", get_unaligned_be32(defect + 4));
		}
		end_item();
	}
}
