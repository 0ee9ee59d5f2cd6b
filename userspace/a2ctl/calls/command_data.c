// SPDX-License-Identifier: GPL-2.0
/* Makes the commandData of a DStatus or a DControl from its name and options. */

#include "calls.h"

#define DEFECTS_FACTORY_AND_GROWN 0x18
#define MAX_SHORT_ADDRESS	0x1fffff

static void put_given_bytes(struct a2scsi_call *call, const char *hex)
{
	u8 bytes[A2SCSI_MAX_CALL_BYTES / 1024];
	struct data data = { bytes, 0 };

	if (strlen(hex) < sizeof(bytes))
		add_hex(&data, "--command-data", hex);
	if (!data.length || data.length > sizeof(call->command_data))
		wrong_usage("--command-data takes 1 to 12 bytes, from the opcode on");
	memcpy(call->command_data, bytes, data.length);
}

static void put_fields(const struct request *request, u8 *cdb)
{
	const char *page = option(request, "page"), *block = option(request, "block") ?: "0";
	u32 address;

	switch (cdb[0]) {
	case A2SCSI_MODE_SENSE:
		cdb[2] = page ? number_in_range("--page", page, 0, 0xff) : A2SCSI_PAGE_ALL;
		break;
	case A2SCSI_READ_DEFECT_DATA:
		cdb[2] = DEFECTS_FACTORY_AND_GROWN;
		break;
	case A2SCSI_SEEK_6:
		address = number_in_range("--block", block, 0, MAX_SHORT_ADDRESS);
		put_unaligned_be24(address, cdb + 1);
		break;
	case A2SCSI_SEEK_10:
	case A2SCSI_VERIFY:
		address = number_in_range("--block", block, 0, UINT32_MAX);
		put_unaligned_be32(address, cdb + 2);
		break;
	default:
		break;
	}
}

void fill_command_data(const struct request *request, const struct code *code,
		       struct a2scsi_call *call)
{
	const char *hex = option(request, "command-data");
	struct audio audio = audio_options(request, call->code);
	size_t i;

	check_call_options(request, code->name, hex ? NULL : code->arguments);
	if (call->code < A2SCSI_GS_SCSI) {
		refuse_options(request, code->name, OPTIONS("command-data"));
		return;
	}
	if (hex) {
		put_given_bytes(call, hex);
		return;
	}
	put_command_data(call, &audio);
	for (i = 0; i < sizeof(code->cdb); i++)
		call->command_data[i] |= code->cdb[i];
	put_fields(request, call->command_data);
}
