// SPDX-License-Identifier: GPL-2.0
/* SmartPort's calls, and those of a ProDOS 8 driver. */

#include "calls.h"

#define DEFAULT_REPLY_LENGTH	256
#define MAX_BYTE_COUNT		0xffff
#define MAX_OPERANDS		64
#define UNLESS_PARTITIONED	"look for partitions, and if there are none "

typedef int caller(struct a2_handle *bus, struct a2scsi_call *call, struct a2_error *error);

/* A call being put together from the operands that follow its name. */
struct draft {
	const struct request *request;
	char *const *values;
	struct code code;
	struct a2scsi_call call;
	struct data data;
	bool lacks_block;
	bool returns_data;
	bool reports;
};

static uint64_t take_number(struct draft *draft, const char *what, uint64_t max, bool needed)
{
	if (*draft->values)
		return number_in_range(what, *draft->values++, 0, max);
	if (needed)
		wrong_usage("%s needs %s", draft->code.name, what);
	return 0;
}

static void take_block_call(struct draft *draft, bool writing)
{
	draft->call.block = take_number(draft, "a block", UINT32_MAX, true);
	draft->returns_data = !writing;
	if (writing)
		add_input(&draft->data, stdin, A2SCSI_SECTOR_SIZE + 1);
	if (writing && draft->data.length != A2SCSI_SECTOR_SIZE)
		wrong_usage("the input must be exactly one block of 512 bytes");
	draft->data.length = A2SCSI_SECTOR_SIZE;
}

static void add_audio_list(struct draft *draft, u8 opcode)
{
	struct audio audio = audio_options(draft->request, opcode);
	struct data *data = &draft->data;

	if (opcode != A2SCSI_APPLECD_STOP)
		add_bytes(data, audio.flag == (opcode == A2SCSI_APPLECD_SEARCH ||
					       opcode == A2SCSI_APPLECD_SCAN), 1, false);
	if (opcode == A2SCSI_APPLECD_PAUSE)
		return;
	if (opcode != A2SCSI_APPLECD_STOP)
		add_bytes(data, opcode == A2SCSI_APPLECD_SCAN ? 0 : audio.mode, 1, false);
	add_bytes(data, audio.address, sizeof(u32), opcode == A2SCSI_APPLECD_STOP);
	add_bytes(data, audio.type, 1, false);
}

static void add_reassign_list(struct draft *draft)
{
	unsigned int count = draft->request->operands + draft->request->operand_count - draft->values;

	add_bytes(&draft->data, count * sizeof(u32), sizeof(u32), true);
	do
		add_bytes(&draft->data, take_number(draft, "a block of the drive", UINT32_MAX, true),
			  sizeof(u32), true);
	while (*draft->values);
}

static void make_control_list(struct draft *draft)
{
	struct audio audio = audio_options(draft->request, 0);
	u16 code = draft->code.number;
	struct data *data = &draft->data;

	switch (code) {
	case A2SCSI_SP_REASSIGN_BLOCK:
		add_reassign_list(draft);
		break;
	case A2SCSI_SP_EXTENDED_SEEK:
		add_bytes(data, take_number(draft, "a block", UINT32_MAX, true), sizeof(u32), false);
		break;
	case A2SCSI_SP_AUDIO_SEARCH:
	case A2SCSI_SP_AUDIO_PLAY:
	case A2SCSI_SP_AUDIO_PAUSE:
	case A2SCSI_SP_AUDIO_STOP:
	case A2SCSI_SP_AUDIO_SCAN:
		add_audio_list(draft, code - A2SCSI_SP_AUDIO_SEARCH + A2SCSI_APPLECD_SEARCH);
		break;
	case A2SCSI_SP_READ_TOC:
		add_bytes(data, audio.type == BY_TRACK ? audio.address : 0, 1, false);
		add_bytes(data, draft->code.reply_length, sizeof(u16), false);
		add_bytes(data, audio.type, 1, false);
		break;
	case A2SCSI_SP_READ_HEADER:
		add_bytes(data, audio.address, sizeof(u32), false);
		break;
	default:
		break;
	}
}

static void take_code(struct draft *draft, const struct code *table, const char *what)
{
	const char *count = option(draft->request, "count");

	draft->code = find_code(table, what, *draft->values ? *draft->values++ : "0", UINT8_MAX);
	draft->call.code = draft->code.number;
	if (count)
		draft->code.reply_length = number_in_range("--count", count, 0, MAX_BYTE_COUNT);
	draft->reports = draft->code.reply_length;
}

static void take_control(struct draft *draft)
{
	u16 code;

	if (!*draft->values)
		wrong_usage("Control needs a code; --help lists them");
	take_code(draft, smartport_controls, "control code");
	code = draft->code.number;
	if (code == A2SCSI_SP_MODE_SENSE || code == A2SCSI_SP_READ_DEFECT_DATA)
		draft->call.value = take_number(draft, "a value", UINT8_MAX, false);
	if (code == A2SCSI_SP_SET_BLOCK_SIZE || code == A2SCSI_SP_SET_TIMEOUT ||
	    code == A2SCSI_SP_SET_INTERLEAVE)
		draft->call.value = take_number(draft, "a value", UINT16_MAX, true);
	if (!add_given_list(&draft->data, draft->request))
		make_control_list(draft);
}

static void take_smartport_call(struct draft *draft, unsigned int number)
{
	switch (number) {
	case A2SCSI_SP_STATUS:
		take_code(draft, smartport_statuses, "status code");
		if (!draft->code.name)
			draft->code = (struct code){ .reply_length = DEFAULT_REPLY_LENGTH };
		draft->reports = true;
		break;
	case A2SCSI_SP_READ_BLOCK:
	case A2SCSI_SP_WRITE_BLOCK:
		take_block_call(draft, number == A2SCSI_SP_WRITE_BLOCK);
		break;
	case A2SCSI_SP_CONTROL:
		take_control(draft);
		break;
	case A2SCSI_SP_READ:
		draft->data.length = take_number(draft, "a count of bytes", MAX_BYTE_COUNT, true);
		draft->call.block = take_number(draft, "a block", UINT32_MAX, false);
		draft->returns_data = true;
		break;
	case A2SCSI_SP_WRITE:
		draft->lacks_block = !*draft->values;
		draft->call.block = take_number(draft, "a block", UINT32_MAX, false);
		add_input(&draft->data, stdin, MAX_BYTE_COUNT + 1);
		break;
	default:
		break;
	}
}

static bool is_character_unit(const char *device, unsigned int unit)
{
	const struct a2_drive *drive;
	struct a2_error error;
	struct a2_bus *bus;
	bool found = false;

	if (a2_list(device, 0, &bus, &error) || !bus)
		return false;
	for (drive = bus->characters; drive; drive = drive->next)
		found |= drive->map->whole->smartport_unit == unit;
	a2_free_list(bus);
	return found;
}

static bool is_confirmed(const struct draft *draft, unsigned int unit, bool is_control)
{
	const char *bus = draft->request->operands[0];

	if (is_control && draft->code.number == A2SCSI_SP_REASSIGN_BLOCK)
		return confirm_reassign(draft->request);
	return !(draft->code.flags & CODE_FORMATS) || !unit ||
	       confirm_format(draft->request, bus, unit, 0, is_control ? "" : UNLESS_PARTITIONED);
}

static int make_call(struct draft *draft, caller *call, unsigned int unit, bool is_control)
{
	const struct request *request = draft->request;
	unsigned int flags = A2_OPEN_BUS | (draft->code.flags & CODE_WRITES ? A2_OPEN_WRITE : 0);
	struct a2_address address;
	struct a2_handle *bus;
	struct a2_error error;
	int result;

	if (*draft->values)
		wrong_usage("too many arguments, from '%.300s' on", *draft->values);
	if (a2_address_of(request->operands[0], &address, &error))
		return failed(&error);
	/* Units are numbered across the whole bus, so this unit may be on another drive. */
	if (address.scsi_id != A2SCSI_ALL_DRIVES)
		wrong_usage("%.300s is a device, and a unit may be any on its bus; name the bus, like /dev/a2scsi0",
			    request->operands[0]);
	if (a2_open(request->operands[0], flags, &bus, &error))
		return failed(&error);
	if (draft->lacks_block && !is_character_unit(request->operands[0], unit)) {
		a2_close(bus);
		wrong_usage("Write needs a block, since unit %u is no character device", unit);
	}
	if (!is_confirmed(draft, unit, is_control)) {
		a2_close(bus);
		return EXIT_FAILURE;
	}
	set_buffer(&draft->call, &draft->data, draft->data.length > draft->code.reply_length ?
		   draft->data.length : draft->code.reply_length);
	result = call(bus, &draft->call, &error);
	a2_close(bus);

	if (draft->returns_data && !option(request, "json"))
		write_bytes(draft->data.bytes, draft->call.transfer_count);
	else if ((draft->reports || draft->returns_data) && (!result || draft->call.transfer_count))
		show_reply(request, &draft->call, draft->code.decode, &draft->data);
	return result ? failed(&error) : EXIT_SUCCESS;
}

static int run_smartport(const struct request *request)
{
	struct draft draft = {
		.request = request,
		.values = request->operands + 3,
		.data = new_data(),
	};
	const char *name = request->operands[2];
	bool extended = option(request, "extended");
	unsigned int number;
	uint64_t typed;
	char plain[8];

	if (parse_number(name, &typed) && typed <= UINT8_MAX && (typed & A2SCSI_SP_EXTENDED)) {
		snprintf(plain, sizeof(plain), "%u", (u8)(typed - A2SCSI_SP_EXTENDED));
		name = plain;
		extended = true;
	}
	draft.code = find_code(smartport_calls, "SmartPort call", name, UINT8_MAX);
	number = draft.code.number;
	draft.call.call = number | (extended ? A2SCSI_SP_EXTENDED : 0);
	draft.call.unit = number_in_range("UNIT", request->operands[1], 0, UINT8_MAX);
	if (number != A2SCSI_SP_CONTROL)
		refuse_options(request, draft.code.name, OPTIONS("list", "file"));
	if (number != A2SCSI_SP_CONTROL && number != A2SCSI_SP_STATUS)
		refuse_options(request, draft.code.name, OPTIONS("count"));
	take_smartport_call(&draft, number);
	check_call_options(request, draft.code.name, draft.code.arguments);
	return make_call(&draft, a2_smartport, draft.call.unit, number == A2SCSI_SP_CONTROL);
}

static void explain_smartport(void)
{
	explain_codes("CALL", smartport_calls);
	explain_codes("Status's CODE", smartport_statuses);
	explain_codes("Control's CODE", smartport_controls);
	puts("Blocks go to standard output, and come from standard input.\n"
	     "ADDRESS is " AUDIO_USAGE ".\n"
	     "--list HEX or --file FILE gives any control list as it is.");
}

const struct command smartport_command = {
	.name = "smartport",
	.usage = "[--extended] [--count BYTES] [--json|--raw] [--yes] BUS UNIT CALL [ARG...]",
	.purpose = "A SmartPort call",
	.run = run_smartport,
	.options = OPTIONS("extended", "count=", "list=", "file=", "json", "raw", "yes", AUDIO_OPTIONS),
	.min_operands = 3,
	.max_operands = MAX_OPERANDS,
	.needs = "a bus, a unit and a call, like /dev/a2scsi0 1 status 3",
	.takes_port = true,
	.explain = explain_smartport,
};

/* ProDOS sees units 1 and 2 in slot 5, and units 3 and 4 in slot 2. Returns 0 for other slots. */
static unsigned int smartport_unit_of(u8 unit_byte)
{
	unsigned int slot = unit_byte >> 4 & 7, drive = unit_byte >> 7;

	if (slot == 5)
		return 1 + drive;
	if (slot == 2)
		return 3 + drive;
	return 0;
}

static int run_prodos(const struct request *request)
{
	struct draft draft = {
		.request = request,
		.values = request->operands + 3,
		.data = new_data(),
	};
	u8 byte = number_in_range("the unit byte", request->operands[1], 0, UINT8_MAX);

	draft.code = find_code(prodos_calls, "ProDOS call", request->operands[2], UINT8_MAX);
	draft.call.call = draft.code.number;
	draft.call.unit = byte;
	draft.reports = draft.code.reply_length;
	if (draft.call.call == A2SCSI_P8_READ || draft.call.call == A2SCSI_P8_WRITE)
		take_block_call(&draft, draft.call.call == A2SCSI_P8_WRITE);
	return make_call(&draft, a2_prodos, smartport_unit_of(byte), false);
}

static void explain_prodos(void)
{
	explain_codes("CALL", prodos_calls);
	puts("The unit bytes $50, $D0, $20 and $A0 are SmartPort's units 1 to 4.");
}

const struct command prodos_command = {
	.name = "prodos",
	.usage = "[--json|--raw] [--yes] BUS UNIT_BYTE CALL [BLOCK]",
	.purpose = "A call of the ProDOS 8 driver",
	.run = run_prodos,
	.options = OPTIONS("json", "raw", "yes"),
	.min_operands = 3,
	.max_operands = 4,
	.needs = "a bus, a unit byte and a call, like /dev/a2scsi0 0x50 status",
	.takes_port = true,
	.explain = explain_prodos,
};
