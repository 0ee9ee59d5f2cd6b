// SPDX-License-Identifier: GPL-2.0
/* The names of Apple's calls and codes. */

#include <ctype.h>

#include "calls.h"

#define CODE(text, ...)	{ .name = text, __VA_ARGS__ }
#define SCSI(opcode)	(A2SCSI_GS_SCSI + A2SCSI_##opcode)
#define DESTROYS	(CODE_WRITES | CODE_FORMATS)
#define TOC_LENGTH	396

const struct code gsos_statuses[] = {
	CODE("GetDeviceStatus", A2SCSI_GS_GET_DEVICE_STATUS, 6, decode_device_status),
	CODE("GetConfigParameters", A2SCSI_GS_GET_CONFIG_PARAMETERS, 256, decode_config),
	CODE("GetWaitStatus", A2SCSI_GS_GET_WAIT_STATUS, 2, decode_wait_status),
	CODE("GetFormatOptions", A2SCSI_GS_GET_FORMAT_OPTIONS, 256, decode_format_options),
	CODE("GetPartitionMap", A2SCSI_GS_GET_PARTITION_MAP, 0, decode_partition_map),
	CODE("ReturnLastResult", A2SCSI_GS_RETURN_LAST_RESULT, 16, decode_last_result),
	CODE("RequestSense", SCSI(REQUEST_SENSE), 18, decode_sense),
	CODE("Inquiry", SCSI(INQUIRY), 36, decode_inquiry),
	CODE("ModeSense", SCSI(MODE_SENSE), 255, decode_modes, 0, "[--page N]"),
	CODE("ReadCapacity", SCSI(READ_CAPACITY), 8, decode_capacity),
	CODE("ReadDefectData", SCSI(READ_DEFECT_DATA), 4096, decode_defects),
	CODE("ReadTOC", SCSI(APPLECD_READ_TOC), TOC_LENGTH, decode_toc, 0, "[--lead-out|--track N]"),
	CODE("ReadQSubcode", SCSI(APPLECD_READ_SUBCODE), 9, decode_subcode),
	CODE("ReadHeader", SCSI(APPLECD_READ_HEADER), 4, decode_header, 0, "--block N"),
	CODE("AudioStatus", SCSI(APPLECD_STATUS), 6, decode_audio_status),
	{}
};

const struct code gsos_controls[] = {
	CODE("ResetDevice", A2SCSI_GS_RESET_DEVICE),
	CODE("FormatDevice", A2SCSI_GS_FORMAT_DEVICE, .flags = DESTROYS),
	CODE("EjectMedium", A2SCSI_GS_EJECT_MEDIUM),
	CODE("SetConfigParameters", A2SCSI_GS_SET_CONFIG_PARAMETERS),
	CODE("SetWaitStatus", A2SCSI_GS_SET_WAIT_STATUS, .arguments = "wait|no-wait"),
	CODE("SetFormatOptions", A2SCSI_GS_SET_FORMAT_OPTIONS, .flags = CODE_WRITES,
	     .arguments = "OPTION [INTERLEAVE]"),
	CODE("AssignPartitionOwner", A2SCSI_GS_ASSIGN_PARTITION_OWNER, .flags = CODE_WRITES,
	     .arguments = "TYPE"),
	CODE("ArmSignal", A2SCSI_GS_ARM_SIGNAL, .arguments = "[--timeout SECONDS], and waits for a change of disk"),
	CODE("DisarmSignal", A2SCSI_GS_DISARM_SIGNAL, .arguments = "CODE"),
	CODE("SetPartitionMap", A2SCSI_GS_SET_PARTITION_MAP, .flags = CODE_WRITES,
	     .arguments = "--file FILE"),
	CODE("TestUnitReady", SCSI(TEST_UNIT_READY)),
	CODE("RezeroUnit", SCSI(REZERO_UNIT)),
	CODE("FormatUnit", SCSI(FORMAT_UNIT), .flags = DESTROYS),
	CODE("ModeSelect", SCSI(MODE_SELECT), .flags = CODE_WRITES, .arguments = "--list HEX"),
	CODE("Seek", SCSI(SEEK_6), .arguments = "[--block N]"),
	CODE("ExtendedSeek", SCSI(SEEK_10), .arguments = "[--block N]"),
	CODE("Verify", SCSI(VERIFY), .arguments = "[--block N] [COUNT], or to the end"),
	CODE("Reserve", SCSI(RESERVE)),
	CODE("Release", SCSI(RELEASE)),
	CODE("Stop", SCSI(START_STOP_UNIT),
	     .arguments = "spins down even a fixed disk, as does the bare number"),
	CODE("Start", SCSI(START_STOP_UNIT), .cdb[4] = A2SCSI_START_SPIN),
	CODE("Scan", SCSI(SCAN), .arguments = "on a scanner only"),
	CODE("SendDiagnostic", SCSI(SEND_DIAGNOSTIC), .flags = CODE_WRITES, .cdb[1] = A2SCSI_SELF_TEST,
	     .arguments = "runs the drive's self-test"),
	CODE("Allow", SCSI(PREVENT_ALLOW), .arguments = "unlocks the door"),
	CODE("Prevent", SCSI(PREVENT_ALLOW), .cdb[4] = 1, .arguments = "locks the door"),
	CODE("Eject", SCSI(APPLECD_EJECT)),
	CODE("AudioSearch", SCSI(APPLECD_SEARCH), .arguments = "ADDRESS [--hold] [--channels C]"),
	CODE("AudioPlay", SCSI(APPLECD_PLAY), .arguments = "ADDRESS [--stop] [--channels C]"),
	CODE("AudioPause", SCSI(APPLECD_PAUSE), .arguments = "[--resume]"),
	CODE("AudioStop", SCSI(APPLECD_STOP), .arguments = "[ADDRESS]"),
	CODE("AudioScan", SCSI(APPLECD_SCAN), .arguments = "ADDRESS [--reverse]"),
	{}
};

const struct code smartport_calls[] = {
	CODE("Status", A2SCSI_SP_STATUS, .arguments = "[CODE]"),
	CODE("ReadBlock", A2SCSI_SP_READ_BLOCK, .arguments = "BLOCK"),
	CODE("WriteBlock", A2SCSI_SP_WRITE_BLOCK, .flags = CODE_WRITES, .arguments = "BLOCK"),
	CODE("Format", A2SCSI_SP_FORMAT, .flags = DESTROYS),
	CODE("Control", A2SCSI_SP_CONTROL, .arguments = "CODE [VALUE...]"),
	CODE("Init", A2SCSI_SP_INIT),
	CODE("Open", A2SCSI_SP_OPEN),
	CODE("Close", A2SCSI_SP_CLOSE),
	CODE("Read", A2SCSI_SP_READ, .arguments = "BYTES [BLOCK]"),
	CODE("Write", A2SCSI_SP_WRITE, .flags = CODE_WRITES, .arguments = "[BLOCK]"),
	{}
};

const struct code smartport_statuses[] = {
	CODE("DeviceStatus", A2SCSI_SP_DEVICE_STATUS, 8, decode_smartport_status),
	CODE("DIB", A2SCSI_SP_DIB, 26, decode_smartport_status),
	CODE("DIBExtra", A2SCSI_SP_DIB_EXTRA, 26, decode_smartport_status),
	CODE("LastError", A2SCSI_SP_LAST_ERROR, 18, decode_sense),
	CODE("BlockSize", A2SCSI_SP_BLOCK_SIZE, 2, decode_block_size),
	{}
};

const struct code smartport_controls[] = {
	CODE("DeviceReset", A2SCSI_SP_DEVICE_RESET),
	CODE("ResetBus", A2SCSI_SP_DEVICE_RESET, .arguments = "on unit 0"),
	CODE("Eject", A2SCSI_SP_EJECT),
	CODE("TestUnitReady", A2SCSI_SP_TEST_UNIT_READY),
	CODE("RequestSense", A2SCSI_SP_REQUEST_SENSE, 18, decode_sense),
	CODE("ReassignBlock", A2SCSI_SP_REASSIGN_BLOCK, .flags = CODE_WRITES, .arguments = "BLOCK..."),
	CODE("ModeSelect", A2SCSI_SP_MODE_SELECT, .flags = CODE_WRITES, .arguments = "--list HEX"),
	CODE("ModeSense", A2SCSI_SP_MODE_SENSE, 255, decode_modes, 0, "[PAGE]"),
	CODE("Reserve", A2SCSI_SP_RESERVE),
	CODE("Release", A2SCSI_SP_RELEASE),
	CODE("ReadDefectData", A2SCSI_SP_READ_DEFECT_DATA, 4096, decode_defects, 0, "[FORMAT]"),
	CODE("ReadCapacity", A2SCSI_SP_READ_CAPACITY, 8, decode_capacity),
	CODE("SendDiagnostic", A2SCSI_SP_SEND_DIAGNOSTIC, .flags = CODE_WRITES),
	CODE("Inquiry", A2SCSI_SP_INQUIRY, 36, decode_inquiry),
	CODE("HardReset", A2SCSI_SP_HARD_RESET),
	CODE("SetBlockSize", A2SCSI_SP_SET_BLOCK_SIZE, .flags = CODE_WRITES, .arguments = "BYTES"),
	CODE("SetTimeout", A2SCSI_SP_SET_TIMEOUT, .arguments = "N, in units of 1.25 s"),
	CODE("FormatUnit", A2SCSI_SP_FORMAT_UNIT, .flags = DESTROYS),
	CODE("ExtendedSeek", A2SCSI_SP_EXTENDED_SEEK, .arguments = "BLOCK"),
	CODE("ReceiveDiagnostic", A2SCSI_SP_RECEIVE_DIAGNOSTIC, 256),
	CODE("StartUnit", A2SCSI_SP_START_UNIT),
	CODE("StopUnit", A2SCSI_SP_STOP_UNIT),
	CODE("PreventRemoval", A2SCSI_SP_PREVENT_REMOVAL),
	CODE("AllowRemoval", A2SCSI_SP_ALLOW_REMOVAL),
	CODE("Verify", A2SCSI_SP_VERIFY),
	CODE("RezeroUnit", A2SCSI_SP_REZERO_UNIT),
	CODE("Patch1Call", A2SCSI_SP_PATCH_1_CALL),
	CODE("SetNewSDAT", A2SCSI_SP_SET_NEW_SDAT),
	CODE("AudioSearch", A2SCSI_SP_AUDIO_SEARCH, .arguments = "ADDRESS [--hold] [--channels C]"),
	CODE("AudioPlay", A2SCSI_SP_AUDIO_PLAY, .arguments = "ADDRESS [--stop] [--channels C]"),
	CODE("AudioPause", A2SCSI_SP_AUDIO_PAUSE, .arguments = "[--resume]"),
	CODE("AudioStop", A2SCSI_SP_AUDIO_STOP, .arguments = "[ADDRESS]"),
	CODE("AudioStatus", A2SCSI_SP_AUDIO_STATUS, 6, decode_audio_status),
	CODE("AudioScan", A2SCSI_SP_AUDIO_SCAN, .arguments = "ADDRESS [--reverse]"),
	CODE("EjectCD", A2SCSI_SP_EJECT_CD),
	CODE("ReadTOC", A2SCSI_SP_READ_TOC, TOC_LENGTH, decode_toc, 0, "[--lead-out|--track N]"),
	CODE("ReadQSubcode", A2SCSI_SP_READ_Q_SUBCODE, 9, decode_subcode),
	CODE("ReadHeader", A2SCSI_SP_READ_HEADER, 4, decode_header, 0, "--block N"),
	CODE("SetInterleave", A2SCSI_SP_SET_INTERLEAVE, .flags = DESTROYS, .arguments = "N, and formats"),
	{}
};

const struct code prodos_calls[] = {
	CODE("Status", A2SCSI_P8_STATUS, 2, decode_prodos_status),
	CODE("Read", A2SCSI_P8_READ, .arguments = "BLOCK"),
	CODE("Write", A2SCSI_P8_WRITE, .flags = CODE_WRITES, .arguments = "BLOCK"),
	CODE("Format", A2SCSI_P8_FORMAT, .flags = DESTROYS),
	{}
};

/* Ignores case, dashes and underscores, so that get-device-status matches GetDeviceStatus. */
static bool is_named(const char *name, const char *text)
{
	for (; *text; text++) {
		if (*text != '-' && *text != '_' &&
		    tolower((unsigned char)*text) != tolower((unsigned char)*name++))
			return false;
	}
	return !*name;
}

struct code find_code(const struct code *table, const char *what, const char *text, u16 max)
{
	bool by_number = isdigit((unsigned char)*text) || *text == '$';
	u16 number = by_number ? number_in_range(what, text, 0, max) : 0;

	for (; table->name; table++) {
		struct code code = *table;

		/* A number selects only the opcode, without the CDB bits that a name implies. */
		if (by_number)
			memset(code.cdb, 0, sizeof(code.cdb));
		if (by_number ? code.number == number : is_named(code.name, text))
			return code;
	}
	if (!by_number)
		wrong_usage("there is no %s '%.300s'; --help lists them", what, text);
	return (struct code){ .number = number, .flags = CODE_WRITES };
}

void explain_codes(const char *title, const struct code *table)
{
	printf("%s, by name in any case or by number:\n", title);
	for (; table->name; table++)
		printf("  $%-5.2X %s%s%s\n", table->number, table->name, table->arguments ? " " : "",
		       table->arguments ?: "");
}

void refuse_options(const struct request *request, const char *name, const char *const *options)
{
	for (; *options; options++) {
		if (option(request, *options))
			wrong_usage("%s does not take --%s; see a2ctl %s --help", name ?: "that code",
				    *options, request->command->name);
	}
}

static bool names_option(const char *arguments, const char *name)
{
	size_t length = strlen(name);

	while ((arguments = strstr(arguments, "--"))) {
		arguments += 2;
		if (!strncmp(arguments, name, length) && !isalpha((unsigned char)arguments[length]))
			return true;
	}
	return false;
}

void check_call_options(const struct request *request, const char *name, const char *arguments)
{
	const char *const *each = OPTIONS("track", "time", "block", "to", "channels", "hold", "stop",
					  "resume", "reverse", "lead-out", "page", "timeout");

	arguments = arguments ?: "";
	for (; *each; each++) {
		if (!names_option(arguments, *each) &&
		    !(strstr(arguments, "ADDRESS") && names_option(AUDIO_USAGE, *each)))
			refuse_options(request, name, OPTIONS(*each));
	}
}
