// SPDX-License-Identifier: GPL-2.0
/* The SCSI Manager's calls. */

#include "calls.h"

#define DEVICE_CLAIMED	0x80000000
#define MAX_SECONDS	(48 * 60 * 60)

static int run_targets(const struct request *request)
{
	const char *type = option(request, "type");
	struct a2_handle *bus;
	struct a2scsi_targets list;
	struct a2_error error;
	unsigned int i;
	u32 wanted = A2SCSI_ANY_TYPE;
	int result;

	if (a2_open(request->operands[0], A2_OPEN_BUS, &bus, &error))
		return failed(&error);
	if (type)
		wanted = number_in_range("--type", type, 0, UINT8_MAX);
	result = a2_targets(bus, wanted, &list, &error);
	a2_close(bus);
	if (result)
		return failed(&error);
	begin_report(request);
	report_number("count", list.count);
	for (i = 0; i < list.count; i++) {
		begin_item("targets");
		report_number("scsi_id", list.targets[i].scsi_id);
		report_device_type(list.targets[i].type);
		report_code("device_id", list.targets[i].device_id, 8, NULL);
		report_flag("claimed", list.targets[i].device_id & DEVICE_CLAIMED);
		end_item();
	}
	end_report();
	return EXIT_SUCCESS;
}

const struct command targets_command = {
	.name = "targets",
	.usage = "[--type N] [--json] BUS",
	.purpose = "The SCSI Manager's RequestDevices",
	.run = run_targets,
	.options = OPTIONS("type=", "json"),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a bus, like /dev/a2scsi0",
	.takes_port = true,
};

static void read_command(const struct request *request, struct a2scsi_raw *raw, struct data *data)
{
	const char *count = option(request, "count"), *timeout = option(request, "timeout");
	unsigned int i;

	for (i = 1; i < request->operand_count; i++)
		add_hex(data, "a CDB", request->operands[i]);
	if (data->length < 6 || data->length > sizeof(raw->cdb))
		wrong_usage("a CDB has from 6 to 16 bytes");
	raw->cdb_length = data->length;
	memcpy(raw->cdb, data->bytes, data->length);

	data->length = 0;
	if (add_given_list(data, request) && count)
		wrong_usage("data goes one way: choose --count, --list or --file");
	raw->length = count ? number_in_range("--count", count, 0, A2SCSI_MAX_RAW_BYTES) : data->length;
	if (count)
		raw->direction = A2SCSI_DATA_IN;
	else if (data->length)
		raw->direction = A2SCSI_DATA_OUT;
	else
		raw->direction = A2SCSI_NO_DATA;
	raw->buffer = (uintptr_t)data->bytes;
	raw->residue = raw->length;
	if (timeout)
		raw->timeout_ms = number_in_range("--timeout", timeout, 1, MAX_SECONDS) * MSEC_PER_SEC;
}

/* Falls back to a read-only open, since most commands need no write access. */
static int send(const struct request *request, struct a2scsi_raw *raw, struct a2_error *error)
{
	unsigned int flags = option(request, "claim") ? A2_OPEN_BUS : 0;
	const char *name = request->operands[0];
	struct a2_address address;
	struct a2_handle *handle;
	int result = 0;

	if (a2_address_of(name, &address, error))
		return -1;
	if (address.scsi_id == A2SCSI_ALL_DRIVES)
		wrong_usage("%.300s is a bus; name a device on it", name);
	if (address.partition && flags)
		wrong_usage("--claim is for a whole drive");
	raw->id = address.scsi_id;
	if (a2_open(name, flags | A2_OPEN_WRITE, &handle, error) && a2_open(name, flags, &handle, error))
		return -1;
	if (flags)
		result = a2_claim(handle, raw->id, true, error);
	if (!result)
		result = a2_raw(handle, raw, error);
	a2_close(handle);
	return result;
}

static int run_scsi(const struct request *request)
{
	struct data data = new_data();
	struct a2scsi_raw raw = {};
	struct a2_error error;
	size_t received;
	int result;

	read_command(request, &raw, &data);
	if (raw.cdb[0] == A2SCSI_FORMAT_UNIT && !confirm_format(request, request->operands[0], 0, 0, ""))
		return EXIT_FAILURE;
	if (raw.cdb[0] == A2SCSI_REASSIGN_BLOCKS && !confirm_reassign(request))
		return EXIT_FAILURE;
	result = send(request, &raw, &error);
	received = raw.direction == A2SCSI_DATA_IN ? raw.length - raw.residue : 0;

	if (option(request, "raw")) {
		write_raw_reply(request, data.bytes, received, raw.overran);
	} else if (!result || raw.status) {
		begin_report(request);
		report_scsi_status("status", raw.status);
		report_number("residue", raw.residue);
		report_overrun(raw.overran);
		decode_sense(&(struct reply){ raw.sense, raw.sense_length, NULL });
		if (received || option(request, "json"))
			report_bytes("bytes", data.bytes, received);
		end_report();
	}
	return result ? failed(&error) : EXIT_SUCCESS;
}

const struct command scsi_command = {
	.name = "scsi",
	.usage = "[--count BYTES|--list HEX|--file FILE] [--timeout SECONDS] [--claim] [--json|--raw] [--yes] DEV CDB...",
	.purpose = "The SCSI Manager's I/O call: one command, in hexadecimal",
	.run = run_scsi,
	.options = OPTIONS("count=", "list=", "file=", "timeout=", "claim", "json", "raw", "yes"),
	.min_operands = 2,
	.max_operands = 1 + A2SCSI_MAX_CDB,
	.needs = "a device and a CDB, like /dev/a2sda 12 00 00 00 24 00",
};
