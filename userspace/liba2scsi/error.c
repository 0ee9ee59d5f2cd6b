// SPDX-License-Identifier: GPL-2.0
/* Builds error messages. They may quote any bytes, and must still be one printable line. */

#include <wchar.h>
#include <wctype.h>

#include "unexported.h"

#define ESCAPE_LENGTH	4

void a2_printable(char *copy, size_t size, const char *text)
{
	size_t left = strlen(text);

	if (!size)
		return;
	while (left) {
		mbstate_t state = {};
		wchar_t character;
		size_t length = mbrtowc(&character, text, left, &state);
		bool plain = length <= left && iswprint(character);
		size_t needed = plain ? length : ESCAPE_LENGTH;

		if (needed >= size)
			break;
		if (plain) {
			memcpy(copy, text, length);
		} else {
			snprintf(copy, size, "\\x%02x", (u8)*text);
			length = 1;
		}
		copy += needed;
		size -= needed;
		text += length;
		left -= length;
	}
	*copy = '\0';
}

void a2_set_error(struct a2_error *error, int code, const char *format, ...)
{
	char text[sizeof(error->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	error->code = code;
	a2_printable(error->text, sizeof(error->text), text);
}

void a2_set_errno(struct a2_error *error, const char *subject)
{
	int code = errno;

	a2_set_error(error, code, "%.300s: %s%s", subject, strerror(code),
		     code == EACCES || code == EPERM ? "; try as root" : "");
}
