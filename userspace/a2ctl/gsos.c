// SPDX-License-Identifier: GPL-2.0
/* dinfo, dstatus, drename, dopen and dclose. */

#include <ctype.h>
#include <unistd.h>

#include "calls.h"

#define USUAL_REPLY_LENGTH	255
#define DEFECTS_FACTORY_AND_GROWN 0x18

int open_device(const struct request *request, unsigned int flags, struct a2_handle **handle,
		struct a2scsi_call *call, struct a2_error *error)
{
	const char *name = request->operands[0], *number = option(request, "device");
	struct a2_address address;

	if (number)
		call->unit = number_in_range("--device", number, 1, UINT16_MAX);
	if (a2_address_of(name, &address, error))
		return -1;
	if (number && address.scsi_id != A2SCSI_ALL_DRIVES)
		wrong_usage("%.300s is a device itself; --device needs a bus, like /dev/a2scsi0", name);
	if (!number && !address.gsos_device && call->call != A2SCSI_GS_DINFO)
		wrong_usage("%.300s is a bus; name a drive, or a number with --device", name);
	if (!number)
		call->unit = address.gsos_device;
	return a2_open(name, flags | (number ? A2_OPEN_BUS : 0), handle, error);
}

struct a2scsi_dinfo describe_device(struct a2_handle *handle, unsigned int number)
{
	struct a2scsi_dinfo info = {};
	struct a2scsi_call call = {
		.call = A2SCSI_GS_DINFO,
		.unit = number,
		.param_count = 3,
		.buffer = (uintptr_t)&info,
		.request_count = sizeof(info),
	};
	struct a2_error error;

	a2_gsos(handle, &call, &error);
	return info;
}

static int call_once(const struct request *request, unsigned int flags, struct a2scsi_call *call)
{
	struct a2_handle *handle = NULL;
	struct a2_error error;
	int result = open_device(request, flags, &handle, call, &error) ?:
		     a2_gsos(handle, call, &error);

	a2_close(handle);
	return result ? failed(&error) : EXIT_SUCCESS;
}

/* The list ends with $11. */
static int list_devices(const struct request *request, struct a2_handle *bus,
			struct a2scsi_call *call, const struct data *data)
{
	struct a2_error error;

	if (option(request, "raw"))
		wrong_usage("--raw needs one device");
	begin_report(request);
	for (call->unit = 1; !a2_gsos(bus, call, &error); call->unit++) {
		begin_item("devices");
		decode_dinfo(&(struct reply){ data->bytes, call->transfer_count, call });
		end_item();
	}
	end_report();
	return call->error == A2SCSI_ERR_BAD_UNIT ? EXIT_SUCCESS : failed(&error);
}

static int run_dinfo(const struct request *request)
{
	struct a2scsi_call call = { .call = A2SCSI_GS_DINFO };
	struct data data = new_data();
	int status = EXIT_SUCCESS;
	struct a2_handle *handle;
	struct a2_error error;

	point_at(&call, &data, sizeof(struct a2scsi_dinfo));
	if (open_device(request, 0, &handle, &call, &error))
		return failed(&error);
	if (!call.unit)
		status = list_devices(request, handle, &call, &data);
	else if (a2_gsos(handle, &call, &error))
		status = failed(&error);
	else
		show_reply(request, &call, decode_dinfo, &data);
	a2_close(handle);
	return status;
}

const struct command dinfo_command = {
	.name = "dinfo",
	.usage = "[--device N] [--json|--raw] DEV",
	.purpose = "GS/OS's DInfo, for one device or for all of a bus",
	.run = run_dinfo,
	.options = OPTIONS("device=", "json", "raw"),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a drive, a partition or a bus",
};

void give_command_data(const struct request *request, const struct code *code,
		       struct a2scsi_call *call)
{
	const char *hex = option(request, "command-data"), *page = option(request, "page");
	struct audio audio = audio_options(request, call->code);
	u8 bytes[A2SCSI_MAX_CALL_BYTES / 1024];
	struct data data = { bytes, 0 };

	check_call_options(request, code->name, hex ? NULL : code->arguments);
	if (call->code < A2SCSI_GS_SCSI) {
		refuse_options(request, code->name, OPTIONS("command-data"));
		return;
	}
	if (hex) {
		if (strlen(hex) < sizeof(bytes))
			add_hex(&data, "--command-data", hex);
		if (!data.length || data.length > sizeof(call->command_data))
			wrong_usage("--command-data takes 1 to 12 bytes, from the opcode on");
		memcpy(call->command_data, bytes, data.length);
		return;
	}
	put_command_data(call, &audio);
	if (call->command_data[0] == A2SCSI_MODE_SENSE)
		call->command_data[2] = page ? number_in_range("--page", page, 0, 0xff) : A2SCSI_PAGE_ALL;
	if (call->command_data[0] == A2SCSI_READ_DEFECT_DATA)
		call->command_data[2] = DEFECTS_FACTORY_AND_GROWN;
}

static int run_dstatus(const struct request *request)
{
	struct code code = find_code(gsos_statuses, "status code", request->operands[1], UINT16_MAX);
	struct a2scsi_call call = { .call = A2SCSI_GS_DSTATUS, .code = code.number };
	const char *count = option(request, "count");
	/* An unknown command needs the right to write, and root to send it. */
	unsigned int flags = (code.flags & CODE_WRITES) && !geteuid() ? A2_OPEN_WRITE : 0;
	struct a2_handle *handle = NULL;
	struct data data = new_data();
	struct a2_error error;
	int result;

	if (count)
		point_at(&call, &data, number_in_range("--count", count, 0, A2SCSI_MAX_CALL_BYTES));
	else if (code.number == A2SCSI_GS_GET_PARTITION_MAP)
		point_at(&call, &data, A2SCSI_MAX_CALL_BYTES);
	else
		point_at(&call, &data, code.reply_length ?: USUAL_REPLY_LENGTH);
	give_command_data(request, &code, &call);
	result = open_device(request, flags, &handle, &call, &error) ?: a2_gsos(handle, &call, &error);
	if (!result) {
		call.value = describe_device(handle, call.unit).characteristics & A2SCSI_GS_IS_BLOCK;
		show_reply(request, &call, code.decode, &data);
	}
	a2_close(handle);
	return result ? failed(&error) : EXIT_SUCCESS;
}

static void explain_dstatus(void)
{
	explain_codes("CODE", gsos_statuses);
	puts("$80xx is any SCSI command xx that gives data; --command-data has its CDB.");
}

const struct command dstatus_command = {
	.name = "dstatus",
	.usage = "[--device N] [--count BYTES] [--command-data HEX] [--json|--raw] DEV CODE",
	.purpose = "GS/OS's DStatus",
	.run = run_dstatus,
	.options = OPTIONS("device=", "count=", "command-data=", "page=", "track=", "block=",
			   "lead-out", "json", "raw"),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a device and a code, like /dev/a2sda GetDeviceStatus",
	.explain = explain_dstatus,
};

static int run_drename(const struct request *request)
{
	struct a2scsi_call call = { .call = A2SCSI_GS_DRENAME };
	struct data data = new_data();
	char *letter;

	for (letter = request->operands[1]; *letter; letter++)
		*letter = *letter >= 'a' && *letter <= 'z' ? toupper(*letter) : *letter;
	add_string(&data, request->operands[1]);
	point_at(&call, &data, data.length);
	return call_once(request, A2_OPEN_WRITE, &call);
}

const struct command drename_command = {
	.name = "drename",
	.usage = "[--device N] DEV NAME",
	.purpose = "GS/OS's DRename; the name lasts until the bus is detached",
	.run = run_drename,
	.options = OPTIONS("device="),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a device and its new name",
};

static int run_open_or_close(const struct request *request)
{
	struct a2scsi_call call = {
		.call = request->command == &dopen_command ? A2SCSI_GS_OPEN : A2SCSI_GS_CLOSE,
	};

	return call_once(request, 0, &call);
}

const struct command dopen_command = {
	.name = "dopen",
	.usage = "[--device N] DEV",
	.purpose = "GS/OS's Open, for a character device",
	.run = run_open_or_close,
	.options = OPTIONS("device="),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a device, like /dev/a2ch0",
};

const struct command dclose_command = {
	.name = "dclose",
	.usage = "[--device N] DEV",
	.purpose = "GS/OS's Close, for a character device",
	.run = run_open_or_close,
	.options = OPTIONS("device="),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a device, like /dev/a2ch0",
};
