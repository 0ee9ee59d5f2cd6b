// SPDX-License-Identifier: GPL-2.0
/* GS/OS's DControl. */

#include <unistd.h>

#include "calls.h"

#define SCANNER_ID	0x001a
#define VERIFY_CODE	(A2SCSI_GS_SCSI + A2SCSI_VERIFY)
/* Few enough for a slow drive to verify within its timeout. */
#define VERIFY_BLOCKS	1024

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

static const char *wait_mode_number(const char *text)
{
	if (!strcasecmp(text, "wait"))
		return "0";
	if (!strcasecmp(text, "no-wait"))
		return "$8000";
	return text;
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
		add_word(data, "the mode (wait or no-wait)", wait_mode_number(*values));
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
	case VERIFY_CODE:
		need_values(request, code, 0, !option(request, "command-data"));
		break;
	default:
		need_values(request, code, 0, 0);
	}
}

/* Returns the size in the drive's own blocks, since a CDB counts those even on a partition. */
static u64 count_blocks(const char *device, unsigned int number)
{
	struct target target = find_target(device, 0, number);
	unsigned int size = target.drive ? target.drive->block_size : 0;
	u64 blocks = 0;

	if (size >= A2SCSI_SECTOR_SIZE)
		blocks = target.partition->sectors / (size / A2SCSI_SECTOR_SIZE);
	else if (size)
		blocks = target.partition->sectors * (A2SCSI_SECTOR_SIZE / size);
	a2_free_list(target.bus);
	return blocks;
}

static int verify(const struct request *request, struct a2_handle *handle, struct a2scsi_call *call)
{
	u64 block = get_unaligned_be32(call->command_data + 2), end;
	const char *count = request->operands[2];
	struct a2_error error;

	if (count)
		end = block + number_in_range("COUNT", count, 1, UINT32_MAX - block + 1);
	else
		end = count_blocks(request->operands[0], call->unit);
	/*
	 * If there is no disk or the block is past its end, make one call so that the driver
	 * reports it.
	 */
	if (end <= block)
		end = block + 1;
	for (; block < end; block += VERIFY_BLOCKS) {
		put_unaligned_be32(block, call->command_data + 2);
		put_unaligned_be16(min_t(u64, end - block, VERIFY_BLOCKS), call->command_data + 7);
		if (a2_gsos(handle, call, &error))
			return failed(&error);
	}
	return EXIT_SUCCESS;
}

static bool changes_map(const struct code *code)
{
	return code->number == A2SCSI_GS_ASSIGN_PARTITION_OWNER ||
	       code->number == A2SCSI_GS_SET_PARTITION_MAP;
}

static int control(const struct request *request, const struct code *code,
		   struct a2_handle *handle, struct a2scsi_call *call)
{
	struct a2scsi_dinfo info = describe_device(handle, call->unit);
	bool formats = code->flags & CODE_FORMATS;
	bool is_partition_format = formats && info.head_link && info.head_link != call->unit;
	const char *name = request->operands[0];
	struct a2_error error;

	/* A disk would take SCAN's opcode as START STOP UNIT, and spin down. */
	if (!strcasecmp(request->operands[1], "Scan") && info.device_id != SCANNER_ID)
		wrong_usage("%.300s is no scanner", name);
	if (code->number == A2SCSI_GS_SCSI + A2SCSI_REASSIGN_BLOCKS && !confirm_reassign(request))
		return EXIT_FAILURE;
	if (code->number == A2SCSI_GS_ARM_SIGNAL && !call->request_count)
		return wait_for_signal(request, handle, call);
	if (formats && !is_partition_format && !confirm_format(request, name, 0, call->unit, ""))
		return EXIT_FAILURE;
	if (code->number == A2SCSI_GS_SET_PARTITION_MAP &&
	    !confirm(request, name, "replace its partition map"))
		return EXIT_FAILURE;
	if (changes_map(code))
		return change_map(request, handle, call);
	if (code->number == VERIFY_CODE && !option(request, "command-data"))
		return verify(request, handle, call);
	if (a2_gsos(handle, call, &error))
		return failed(&error);
	if (is_partition_format)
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
	set_buffer(&call, &data, data.length);
	fill_command_data(request, &code, &call);
	if (!changes_map(&code))
		refuse_options(request, code.name, OPTIONS("backup"));

	/* The driver may not know the user's CDB, and then requires write access. */
	if (option(request, "command-data") && !geteuid())
		flags |= A2_OPEN_WRITE;
	/* A partition's own node cannot reach its entry in the map. */
	if (code.number == A2SCSI_GS_ASSIGN_PARTITION_OWNER)
		flags |= A2_OPEN_BUS;
	/* While a partition's node is open it stays bound to the old disk, so wait on the bus. */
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
	     "--list or --file gives any code's list as it is.\n"
	     "AssignPartitionOwner and SetPartitionMap first save the old map, in the working\n"
	     "folder or with --backup FILE.");
}

const struct command dcontrol_command = {
	.name = "dcontrol",
	.usage = "[--device N] [--list HEX|--file FILE] [--command-data HEX] [--yes] DEV CODE [VALUE...]",
	.purpose = "GS/OS's DControl",
	.run = run_dcontrol,
	.options = OPTIONS("device=", "list=", "file=", "command-data=", "timeout=", "yes", "backup=",
			   AUDIO_OPTIONS),
	.min_operands = 2,
	.max_operands = 4,
	.needs = "a device and a code, like /dev/a2sda EjectMedium",
	.explain = explain_dcontrol,
};
