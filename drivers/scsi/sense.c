// SPDX-License-Identifier: GPL-2.0
/* Decodes sense data. Linux's own decoder rejects the four-byte kind. */

#include "sense.h"

#define FORMAT_MASK		0x7f
#define FORMAT_FIXED		0x70
#define FORMAT_FIXED_DEFERRED	0x71
#define FORMAT_DESCRIPTOR_DEFERRED 0x73
#define MIN_LENGTH		4

#define FIXED_VALID		0x80
#define FIXED_KEY		2
#define FIXED_FLAGS_MASK	0xe0
#define FIXED_INFORMATION	3
#define FIXED_MORE_LENGTH	7
#define FIXED_ASC		12
#define FIXED_ASCQ		13

#define SHORT_CLASS_MEDIUM	1
#define SHORT_CLASS_COMMAND	2
#define SHORT_CORRECTED		0x18
#define SHORT_ADDRESS_MASK	0x1fffff

/*
 * Four-byte sense has no sense key. Most of its error codes became SCSI-2's additional
 * sense codes, so the key follows from the code. Class 3, the self-test errors, counts as
 * hardware errors.
 */
static u8 key_of_short_code(u8 code)
{
	if (!code)
		return KEY_NO_SENSE;
	if (code == ASC_NOT_READY || code == ASC_NO_MEDIUM)
		return KEY_NOT_READY;
	if (code == SHORT_CORRECTED)
		return KEY_RECOVERED_ERROR;
	if (code == ASC_MEDIUM_CHANGED || code == ASC_RESET)
		return KEY_UNIT_ATTENTION;
	if (code >> 4 == SHORT_CLASS_MEDIUM)
		return KEY_MEDIUM_ERROR;
	if (code >> 4 == SHORT_CLASS_COMMAND)
		return KEY_ILLEGAL_REQUEST;
	return KEY_HARDWARE_ERROR;
}

static void decode_fixed(struct a2scsi_sense *sense, const u8 *bytes, unsigned int length)
{
	if (length > FIXED_MORE_LENGTH)
		length = min_t(unsigned int, length,
			       FIXED_MORE_LENGTH + 1 + bytes[FIXED_MORE_LENGTH]);

	sense->key = bytes[FIXED_KEY] & 0xf;
	sense->flags = bytes[FIXED_KEY] & FIXED_FLAGS_MASK;
	if ((bytes[0] & FIXED_VALID) && length >= FIXED_INFORMATION + sizeof(u32))
		sense->information = get_unaligned_be32(bytes + FIXED_INFORMATION);
	if (length > FIXED_ASC)
		sense->asc = bytes[FIXED_ASC];
	if (length > FIXED_ASCQ)
		sense->ascq = bytes[FIXED_ASCQ];
}

/**
 * a2scsi_sense_decode() - decode sense data in the short, fixed or descriptor format
 * @sense: receives the result
 * @bytes: the data, as the drive sent it
 * @length: how many bytes it sent
 *
 * Return: false, with @sense zeroed, if the bytes are not sense data.
 */
bool a2scsi_sense_decode(struct a2scsi_sense *sense, const u8 *bytes, unsigned int length)
{
	u8 format;

	memset(sense, 0, sizeof(*sense));
	if (length < MIN_LENGTH)
		return false;

	format = bytes[0] & FORMAT_MASK;
	if (format < FORMAT_FIXED) {
		sense->key = key_of_short_code(format);
		sense->asc = format;
		sense->is_short = true;
		if (bytes[0] & FIXED_VALID)
			sense->information = get_unaligned_be24(bytes + 1) & SHORT_ADDRESS_MASK;
	} else if (format <= FORMAT_FIXED_DEFERRED) {
		decode_fixed(sense, bytes, length);
	} else if (format <= FORMAT_DESCRIPTOR_DEFERRED) {
		sense->key = bytes[1] & 0xf;
		sense->asc = bytes[2];
		sense->ascq = bytes[3];
	} else {
		return false;
	}
	sense->deferred = format == FORMAT_FIXED_DEFERRED ||
			  format == FORMAT_DESCRIPTOR_DEFERRED;
	return true;
}
