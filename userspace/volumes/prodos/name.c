// SPDX-License-Identifier: GPL-2.0
/* File names. They are stored in capitals, and GS/OS records their case in a 16-bit mask. */

#include <ctype.h>
#include <stdlib.h>

#include "ondisk.h"

#define HAS_CASE	0x8000
#define LOWER_CASE(i)	(0x4000 >> (i))
#define HIGH_BIT	0x80
#define CASE_SHIFT	('a' - 'A')

static bool is_lower(u8 c)
{
	return c >= 'a' && c <= 'z';
}

static bool is_upper(u8 c)
{
	return c >= 'A' && c <= 'Z';
}

static bool is_digit(u8 c)
{
	return c >= '0' && c <= '9';
}

u8 to_upper(u8 c)
{
	return is_lower(c) ? c - CASE_SHIFT : c;
}

static bool is_legal_at(u8 c, size_t position)
{
	return is_upper(c) || (position && (is_digit(c) || c == '.'));
}

int prodos_check_name(const char *name)
{
	size_t i;

	if (strlen(name) > PRODOS_NAME_LENGTH)
		return -ENAMETOOLONG;
	for (i = 0; name[i]; i++) {
		if (!is_legal_at(to_upper(name[i]), i))
			return -EINVAL;
	}
	return i ? 0 : -EINVAL;
}

bool has_legal_name(const u8 *entry)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++) {
		if (!is_legal_at(entry[ENTRY_NAME + i], i))
			return false;
	}
	return i;
}

static u8 capital_at(const u8 *entry, unsigned int i)
{
	return to_upper(entry[ENTRY_NAME + i] & ~HIGH_BIT);
}

bool is_legal_in_capitals(const u8 *entry)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++) {
		if (!is_legal_at(capital_at(entry, i), i))
			return false;
	}
	return i;
}

void measure_name(u8 *entry)
{
	unsigned int length, whole = strnlen((char *)entry + ENTRY_NAME, PRODOS_NAME_LENGTH);

	for (length = whole; length; length--) {
		set_name_length(entry, length);
		if (is_legal_in_capitals(entry))
			return;
	}
	set_name_length(entry, whole);
}

bool have_same_name(const u8 *entry, const u8 *other)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++) {
		if (capital_at(entry, i) != capital_at(other, i))
			return false;
	}
	return i == name_length_of(other);
}

void capitalise_name(u8 *entry)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++)
		entry[ENTRY_NAME + i] = capital_at(entry, i);
}

static u8 apply_case(u8 c, const u8 *entry, unsigned int case_offset, unsigned int i)
{
	u16 case_bits = get_unaligned_le16(entry + case_offset);

	if (is_upper(c) && (case_bits & HAS_CASE) && (case_bits & LOWER_CASE(i)))
		return c + CASE_SHIFT;
	return c;
}

unsigned int get_name(u8 *name, const u8 *entry, unsigned int case_offset)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++)
		name[i] = apply_case(entry[ENTRY_NAME + i] & ~HIGH_BIT, entry, case_offset, i);
	return i;
}

/* The name starts with a period. Is it ".", ".." or the name of an AppleDouble file? */
static bool is_special_with_period(const u8 *entry)
{
	unsigned int length = name_length_of(entry);

	return length == 1 || capital_at(entry, 1) == '_' ||
	       (length == 2 && capital_at(entry, 1) == '.');
}

/* Could this byte be taken for part of a path, a terminal escape or our own name syntax? */
static bool is_dangerous_at(const u8 *entry, unsigned int i)
{
	u8 c = capital_at(entry, i);

	if (c == '.' && !i)
		return is_special_with_period(entry);
	return c < ' ' || c >= DUPLICATE_MARK || strchr("/\\#%", c);
}

/* If any byte is dangerous, escape all but letters, digits and periods after the first byte. */
void make_display_name(char *display, const u8 *entry, unsigned int case_offset)
{
	bool dangerous = false;
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++)
		dangerous |= is_dangerous_at(entry, i);
	for (i = 0; i < name_length_of(entry); i++) {
		u8 c = entry[ENTRY_NAME + i];

		if (dangerous && !is_legal_at(to_upper(c), i) && !is_digit(c))
			display += sprintf(display, "%%%02X", c);
		else
			*display++ = apply_case(c & ~HIGH_BIT, entry, case_offset, i);
	}
	*display = '\0';
}

bool normalise_escaped_name(char *display, const char *name)
{
	u8 entry[ENTRY_SIZE] = {};
	size_t length;

	if (!strchr(name, '%'))
		return false;
	for (length = 0; *name && *name != DUPLICATE_MARK; length++) {
		u8 c = *name++;

		if (length == PRODOS_NAME_LENGTH)
			return false;
		if (c == '%') {
			if (!isxdigit((u8)name[0]) || !isxdigit((u8)name[1]))
				return false;
			c = strtoul((char[]){ name[0], name[1], '\0' }, NULL, 16);
			name += 2;
		}
		entry[ENTRY_NAME + length] = c;
	}
	entry[ENTRY_KIND] = length;
	make_display_name(display, entry, ENTRY_CASE);
	length = strlen(display);
	return snprintf(display + length, PRODOS_DISPLAY_NAME_SIZE - length, "%s", name) <
	       (int)(PRODOS_DISPLAY_NAME_SIZE - length);
}

void prodos_unescape_name(char *name)
{
	char display[PRODOS_DISPLAY_NAME_SIZE];

	if (normalise_escaped_name(display, name) && !prodos_check_name(display))
		memcpy(name, display, strlen(display) + 1);
}

void put_name(u8 *entry, const char *name)
{
	size_t i, length = strlen(name);

	entry[ENTRY_KIND] = storage_of(entry) << 4 | length;
	for (i = 0; i < PRODOS_NAME_LENGTH; i++)
		entry[ENTRY_NAME + i] = i < length ? to_upper(name[i]) : 0;
}

/* Old versions of ProDOS 8 reject case bits, so a name that is all capitals gets none. */
void put_case(u8 *entry, unsigned int case_offset, const char *name)
{
	u16 case_bits = 0;
	size_t i;

	for (i = 0; name[i]; i++) {
		if (is_lower(name[i]))
			case_bits |= HAS_CASE | LOWER_CASE(i);
	}
	if (case_bits || (get_unaligned_le16(entry + case_offset) & HAS_CASE))
		put_unaligned_le16(case_bits, entry + case_offset);
}

/* Makes the closest legal name, keeping its case. Appends ".@number" unless that is 0. */
void make_legal_name(char *name, const u8 *entry, unsigned int case_offset, u32 number)
{
	char ending[PRODOS_NAME_LENGTH] = "";
	size_t i, length = 0;

	if (number)
		snprintf(ending, sizeof(ending), ".%u", number);
	if (!name_length_of(entry) || !is_upper(capital_at(entry, 0)))
		name[length++] = 'X';
	for (i = 0; i < name_length_of(entry) && length < PRODOS_NAME_LENGTH - strlen(ending); i++) {
		u8 c = capital_at(entry, i);

		if (!is_legal_at(c, length))
			c = '.';
		name[length++] = apply_case(c, entry, case_offset, i);
	}
	memcpy(name + length, ending, strlen(ending) + 1);
}
