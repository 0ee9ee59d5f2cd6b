// SPDX-License-Identifier: GPL-2.0
/* Escapes untrusted bytes reversibly, so that they are safe to print. */

#include <a2scsi/text.h>

void a2scsi_escape(char *text, const void *bytes, size_t length)
{
	const u8 *byte;

	for (byte = bytes; length--; byte++) {
		if (*byte >= ' ' && *byte <= '~' && *byte != '\\')
			*text++ = *byte;
		else
			text += sprintf(text, "\\x%02x", *byte);
	}
	*text = '\0';
}
