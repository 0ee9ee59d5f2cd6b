// SPDX-License-Identifier: GPL-2.0
/* GS/OS's DControl. */

#include <unistd.h>

#include "calls.h"

#define SCANNER_ID	0x001a

static void need_values(const struct request *request, const struct code *code,
			unsigned int least, unsigned int most)
{
	unsigned int count = request->operand_count - 2;

	if (count < least || count > most)
		wrong_usage("usage: a2ctl dcontrol DEV %s %s", code->name ?: request->operands[1],
			    code->arguments ?: "");
}

static void add_word(struct data *data, const char *what, const char *text)
{
	add_bytes(data, text ? number_in_range(what, text, 0, UINT16_MAX) : 0, sizeof(u16), false);
}

static void make_list(const struct request *request, const struct code *code, struct data *data)
{
	char *const *values = request->operands + 2;

	switch (code->number) {
	case A2SCSI_GS_SET_CONFIG_PARAMETERS:
		need_values(request, code, 0, 0);
		add_word(data, "", NULL);
		break;
	case A2SCSI_GS_SET_WAIT_STATUS:
		need_values(request, code, 1, 1);
		add_word(data, "the mode (wait or no-wait)", !strcasecmp(*values, "wait") ? "0" :
			 !strcasecmp(*values, "no-wait") ? "$8000" : *values);
		break;
	case A2SCSI_GS_SET_FORMAT_OPTIONS:
		need_values(request, code, 1, 2);
		add_word(data, "the option", values[0]);
		add_word(data, "the interleave", values[1]);
		break;
	case A2SCSI_GS_ASSIGN_PARTITION_OWNER:
		need_values(request, code, 1, 1);
		add_string(data, *values);
		break;
	case A2SCSI_GS_DISARM_SIGNAL:
		need_values(request, code, 1, 1);
		add_word(data, "the signal's code", *values);
		break;
	case A2SCSI_GS_SET_PARTITION_MAP:
		need_values(request, code, 1, 0);
		break;
	default:
		need_values(request, code, 0, 0);
	}
}

static int control(const struct request *request, const struct code *code,
		   struct a2_handle *handle, struct a2scsi_call *call)
{
	struct a2scsi_dinfo info = describe_device(handle, call->unit);
	bool formats = code->flags & CODE_FORMATS;
	bool spares = formats && info.head_link && info.head_link != call->unit;
	const char *name = request->operands[0];
	struct a2_error error;

	/* To a disk, that opcode means "stop". */
	if (!strcasecmp(request->operands[1], "Scan") && info.device_id != SCANNER_ID)
		wrong_usage("%.300s is no scanner", name);
	if (code->number == A2SCSI_GS_SCSI + A2SCSI_REASSIGN_BLOCKS && !confirm_reassign(request))
		return EXIT_FAILURE;
	if (code->number == A2SCSI_GS_ARM_SIGNAL && !call->request_count)
		return wait_for_signal(request, handle, call);
	if (formats && !spares && !confirm_format(request, name, 0, call->unit, ""))
		return EXIT_FAILURE;
	if (code->number == A2SCSI_GS_SET_PARTITION_MAP &&
	    !confirm(request, name, "replace its partition map, and keep no copy of the old one"))
		return EXIT_FAILURE;
	if (a2_gsos(handle, call, &error))
		return failed(&error);
	if (spares)
		complain("%.300s: a partition's blocks are formatted already, so nothing was erased", name);
	return EXIT_SUCCESS;
}

static int run_dcontrol(const struct request *request)
{
	struct code code = find_code(gsos_controls, "control code", request->operands[1], UINT16_MAX);
	struct a2scsi_call call = { .call = A2SCSI_GS_DCONTROL, .code = code.number };
	unsigned int flags = code.flags & CODE_WRITES ? A2_OPEN_WRITE : 0;
	struct data data = new_data();
	struct a2_handle *handle;
	struct a2_error error;
	int status;

	if (add_given_list(&data, request))
		need_values(request, &code, 0, 0);
	else
		make_list(request, &code, &data);
	point_at(&call, &data, data.length);
	give_command_data(request, &code, &call);

	/* A partition's own node cannot reach its entry in the map. */
	if (code.number == A2SCSI_GS_ASSIGN_PARTITION_OWNER)
		flags |= A2_OPEN_BUS;
	/* And while it is held open, it keeps to the disk that others have read. */
	if (code.number == A2SCSI_GS_ARM_SIGNAL && !geteuid())
		flags |= A2_OPEN_BUS;
	if (open_device(request, flags, &handle, &call, &error))
		return failed(&error);
	status = control(request, &code, handle, &call);
	a2_close(handle);
	return status;
}

static void explain_dcontrol(void)
{
	explain_codes("CODE", gsos_controls);
	puts("$80xx is any SCSI command xx that gives no data; --command-data has its CDB.\n"
	     "ADDRESS is " AUDIO_USAGE ".\n"
	     "--list or --file gives any code's list as it is.");
}

const struct command dcontrol_command = {
	.name = "dcontrol",
	.usage = "[--device N] [--list HEX|--file FILE] [--command-data HEX] [--yes] DEV CODE [VALUE...]",
	.purpose = "GS/OS's DControl",
	.run = run_dcontrol,
	.options = OPTIONS("device=", "list=", "file=", "command-data=", "timeout=", "yes",
			   AUDIO_OPTIONS),
	.min_operands = 2,
	.max_operands = 4,
	.needs = "a device and a code, like /dev/a2sda EjectMedium",
	.explain = explain_dcontrol,
};
