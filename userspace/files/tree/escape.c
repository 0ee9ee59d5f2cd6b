// SPDX-License-Identifier: GPL-2.0
/*
 * Escapes the characters of a name that FAT, Windows or unzip would refuse or change, or that would
 * give it a special meaning. Each becomes %xx, as CiderPress II and NuLib2 read it.
 */

#include <string.h>
#include <strings.h>

#include "internal.h"

#define DIGITS		"0123456789"
#define HEX_DIGITS	DIGITS "abcdefABCDEF"
#define ESCAPE_LENGTH	3
/* The empty name. CiderPress II drops this escape. */
#define EMPTY_NAME	"%00"
/* A DOS name may have any of the top two bits set, for inverse and flashing characters. */
#define CHARACTER_BITS	0x3f

static bool continues_character(char byte)
{
	return (byte & 0xc0) == 0x80;
}

/* A listing shows both a slash and a colon as ':'. The stored name tells which it was. */
void restore_slashes(char *text, const struct a2_file *file)
{
	unsigned int position = 0;

	text[0] = '\0';
	strncat(text, file->name, REAL_NAME_SIZE - 1);
	for (; *text; text++) {
		if (*text == ':' && (position >= file->stored_name_length ||
				     (file->stored_name[position] & CHARACTER_BITS) != ':'))
			*text = '/';
		position += !continues_character(*text);
	}
}

/* Windows takes these for devices, whatever extension follows. */
static bool is_device_name(const char *name)
{
	static const char *const devices[] = {
		"AUX", "CON", "NUL", "PRN", "CLOCK$", "CONIN$", "CONOUT$",
	};
	size_t length = strcspn(name, ".");

	while (length && name[length - 1] == ' ')
		length--;
	if (length == 4 && (!strncasecmp(name, "COM", 3) || !strncasecmp(name, "LPT", 3)))
		return strchr(DIGITS, name[3]);
	for (size_t i = 0; i < ARRAY_SIZE(devices); i++)
		if (length == strlen(devices[i]) && !strncasecmp(name, devices[i], length))
			return true;
	return false;
}

/* Is @rest, which follows a '#', a list of types? CiderPress II lets an extension follow. */
static bool looks_like_types(const char *rest)
{
	size_t digits = strspn(rest, HEX_DIGITS);

	if (digits != 6 && digits != 16)
		return false;
	rest += digits;
	if (*rest && strchr("rRiI", *rest))
		rest++;
	return !*rest || *rest == '.';
}

/* FAT gives a long name a short one too, such as LONGNA~1.TXT, and that opens the same file. */
static bool looks_like_short_name(const char *name, const char *tilde)
{
	const char *end = tilde + 1 + strspn(tilde + 1, DIGITS);

	if (end == tilde + 1 || end - name > 8 || name + strcspn(name, ". ") != end)
		return false;
	return !*end || (*end == '.' && strlen(end) <= 4);
}

/* Would a '%' be taken for part of an escape, if @escaped followed it? */
static bool would_begin_escape(const char *escaped)
{
	return escaped[0] == '%' || (escaped[0] && escaped[1] == '%') ||
	       strspn(escaped, HEX_DIGITS) >= 2;
}

/* @at is a character of @name, and @escaped is the result for the characters after it. */
static bool needs_escape(const char *name, const char *at, const char *escaped)
{
	if (at == name && (is_device_name(name) ||
			   !strncmp(name, APPLEDOUBLE_PREFIX, strlen(APPLEDOUBLE_PREFIX))))
		return true;

	switch (*at) {
	case '.':
		return !at[1] || !strcasecmp(at, DAMAGED_ENDING);
	case ' ':
		return !at[1];
	case '#':
		return looks_like_types(at + 1);
	case '~':
		return looks_like_short_name(name, at);
	case ';':
		/* unzip removes what looks like the version number of a VMS file. */
		return !at[1 + strspn(at + 1, DIGITS)];
	case '%':
		return would_begin_escape(escaped);
	default:
		return (u8)*at < ' ' || strchr("\"*/:<>?\\|\x7f", *at);
	}
}

/* Works backwards from @end, and returns where the result begins. */
static char *escape_before(char *end, const char *name)
{
	*end = '\0';
	for (size_t i = strlen(name); i--;) {
		u8 byte = name[i];

		if (needs_escape(name, name + i, end)) {
			*--end = HEX_DIGITS[byte & 0xf];
			*--end = HEX_DIGITS[byte >> 4];
			byte = '%';
		}
		*--end = byte;
	}
	return end;
}

void escape_name(char *stem, const char *name)
{
	char kept[MAX_ESCAPED_LENGTH + 1], buffer[ESCAPE_LENGTH * MAX_ESCAPED_LENGTH + 1];
	size_t length = strnlen(name, MAX_ESCAPED_LENGTH), escaped_length;
	const char *escaped;

	/* The name is cut before it is escaped, since its new end may need an escape. */
	for (;;) {
		while (length && continues_character(name[length]))
			length--;
		memcpy(kept, name, length);
		kept[length] = '\0';
		escaped = length ? escape_before(buffer + sizeof(buffer) - 1, kept) : EMPTY_NAME;
		escaped_length = strlen(escaped);
		if (escaped_length <= MAX_ESCAPED_LENGTH)
			break;
		length -= (escaped_length - MAX_ESCAPED_LENGTH - 1) / ESCAPE_LENGTH + 1;
	}
	memcpy(stem, escaped, escaped_length + 1);
}
