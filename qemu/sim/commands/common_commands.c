// SPDX-License-Identifier: GPL-2.0
/* The commands that are the same for every type of device. */
#include <string.h>

#include "command_set.h"

#define SHORT_SENSE_LENGTH 4
#define EXTENDED_SENSE_LENGTH 18
#define ADDRESS_VALID 0x80
#define KEY_SPECIFIC_VALID 0x80
#define SHORT_INQUIRY_LENGTH 5
#define INQUIRY_LENGTH 36
#define VITAL_PRODUCT_DATA 0x01
#define MAX_ADDRESS_ERROR 8	/* blocks */
#define SELF_TEST 0x04
#define DIAGNOSTIC_HEADER_LENGTH 4

static void reply_short_sense(struct drive *drive, const struct sense *sense,
			      size_t allocation)
{
	/*
	 * The earliest additional sense codes took their values from this
	 * format's error class and code, so the ASC serves for both.
	 */
	uint8_t data[SHORT_SENSE_LENGTH] = { (sense->code >> 8) & 0x7f };

	if (sense->has_information && sense->information <= SHORT_ADDRESS_MASK) {
		data[0] |= ADDRESS_VALID;
		put_big_endian(&data[1], 3, sense->information);
	}
	drive_reply(drive, data, sizeof(data), allocation);
}

static void reply_extended_sense(struct drive *drive, const struct sense *sense,
				 size_t allocation)
{
	uint8_t data[EXTENDED_SENSE_LENGTH] = {
		[0] = 0x70 | (sense->has_information ? ADDRESS_VALID : 0),
		[2] = sense->code >> 16,
		[7] = EXTENDED_SENSE_LENGTH - 8,
	};
	enum sense_code code = sense->code;

	if (sense_key(code) == KEY_NOT_READY &&
	    has_quirk(&drive->spec, QUIRK_VENDOR_SENSE))
		code = SENSE_VENDOR_NOT_READY;
	put_big_endian(&data[3], 4, sense->information);
	if (!has_quirk(&drive->spec, QUIRK_NO_ASC))
		put_big_endian(&data[12], 2, code);
	if (code == SENSE_FORMATTING) {
		data[15] = KEY_SPECIFIC_VALID;
		put_big_endian(&data[16], 2, drive_format_progress(drive));
	}
	drive_reply(drive, data, sizeof(data), allocation);
}

static void misreport_address(struct drive *drive, struct sense *sense)
{
	uint32_t error;

	if (has_quirk(&drive->spec, QUIRK_NO_INFO)) {
		*sense = (struct sense){ .code = sense->code };
	} else if (has_quirk(&drive->spec, QUIRK_WRONG_INFO)) {
		error = 1 + random_below(&drive->random, MAX_ADDRESS_ERROR);
		if (error <= sense->information && random_below(&drive->random, 2))
			sense->information -= error;
		else
			sense->information += error;
	}
}

static void request_sense(struct drive *drive, const uint8_t *cdb)
{
	/* In SCSI-1, an allocation length of 0 asks for four bytes. */
	size_t allocation = cdb[4] ? cdb[4] : SHORT_SENSE_LENGTH;
	struct sense sense = drive->sense;

	if (drive->task.bad_lun && has_quirk(&drive->spec, QUIRK_NO_LUN_SENSE)) {
		drive_fail(drive, SENSE_BAD_LUN);
		return;
	}
	drive->sense = (struct sense){ 0 };
	if (drive->task.bad_lun)
		sense = (struct sense){ .code = SENSE_BAD_LUN };
	else if (!sense.code)
		sense.code = drive_take_attention(drive);
	if (!sense.code && drive_is_formatting(drive))
		sense.code = SENSE_FORMATTING;
	if (sense_key(sense.code) == KEY_MEDIUM_ERROR && sense.has_information)
		misreport_address(drive, &sense);
	if (has_quirk(&drive->spec, QUIRK_SHORT_SENSE))
		reply_short_sense(drive, &sense, allocation);
	else
		reply_extended_sense(drive, &sense, allocation);
}

/* Like most drives of the time, this ignores the EVPD bit by default. */
static void inquiry(struct drive *drive, const uint8_t *cdb)
{
	const struct spec *spec = &drive->spec;
	uint8_t data[INQUIRY_LENGTH] = {
		[0] = spec->device_type,
		[1] = spec->removable ? 0x80 : 0x00,
		[2] = spec->version,
	};

	if ((cdb[1] & VITAL_PRODUCT_DATA) && has_quirk(spec, QUIRK_NO_EVPD)) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	if (drive->task.bad_lun)
		data[0] = 0x7f;
	if (has_quirk(spec, QUIRK_SHORT_INQUIRY)) {
		drive_reply(drive, data, SHORT_INQUIRY_LENGTH, cdb[4]);
		return;
	}
	data[3] = min_u64(spec->version, 2);	/* the format: CCS or SCSI-2 */
	data[4] = INQUIRY_LENGTH - SHORT_INQUIRY_LENGTH;
	memcpy(&data[8], spec->vendor, sizeof(spec->vendor));
	memcpy(&data[16], spec->product, sizeof(spec->product));
	memcpy(&data[32], spec->revision, sizeof(spec->revision));
	drive_reply(drive, data, sizeof(data), cdb[4]);
}

/* The only diagnostic page is 00, which lists the pages. */
static void take_diagnostic_page(struct drive *drive)
{
	if (drive->task.length != DIAGNOSTIC_HEADER_LENGTH ||
	    get_big_endian(drive->buffer, DIAGNOSTIC_HEADER_LENGTH))
		drive_fail(drive, SENSE_BAD_PARAMETER);
}

static void send_diagnostic(struct drive *drive, const uint8_t *cdb)
{
	size_t length = get_big_endian(&cdb[3], 2);

	if (length && (cdb[1] & SELF_TEST))
		drive_fail(drive, SENSE_BAD_FIELD);
	else
		drive_receive(drive, 1, length, take_diagnostic_page);
}

static void receive_diagnostic(struct drive *drive, const uint8_t *cdb)
{
	static const uint8_t pages[] = { 0x00, 0, 0, 1, 0x00 };

	drive_reply(drive, pages, sizeof(pages), get_big_endian(&cdb[3], 2));
}

/* With one initiator, a reservation changes nothing. */
const struct command common_commands[] = {
	{
		.opcode = 0x00,	/* TEST UNIT READY */
		.models = ALL_MODELS,
		.flags = NEEDS_MEDIUM,
	}, {
		.opcode = 0x03,
		.models = ALL_MODELS,
		.flags = ALWAYS_ANSWERED,
		.run = request_sense,
	}, {
		.opcode = 0x12,
		.models = ALL_MODELS,
		.flags = ALWAYS_ANSWERED,
		.run = inquiry,
		.missing_with = QUIRK_NO_INQUIRY,
	}, {
		.opcode = 0x16,	/* RESERVE, but no extent or third party */
		.models = ALL_MODELS,
		.must_be_zero = { 0x11 },
	}, {
		.opcode = 0x17,	/* RELEASE */
		.models = ALL_MODELS,
		.must_be_zero = { 0x11, 0x00, 0xff, 0xff },
	}, {
		.opcode = 0x1c,
		.models = ALL_MODELS & ~MODEL_SCANNER,
		.run = receive_diagnostic,
		.must_be_zero = { 0x1f, 0xff },
	}, {
		.opcode = 0x1d,
		.models = ALL_MODELS & ~MODEL_SCANNER,
		.flags = ENDS_PAUSE,
		.run = send_diagnostic,
		.must_be_zero = { 0x08, 0xff },
	},
	{ 0 }
};
