// SPDX-License-Identifier: GPL-2.0
/* Converts the names, dates and types that several file systems have in common. */

#include "listing.h"

#define CONTROL_PICTURES	0x2400
#define DELETE_PICTURE		0x2421
#define SECONDS_IN_DAY		86400
#define YEAR_1904		(-2082844800LL)
#define DAYS_BEFORE_1970	719468		/* counted from March 1 of the year 0 */

#define FINDER_CREATOR		4
#define ACCESS_LOCKED		0x01
#define ACCESS_UNLOCKED		0xc3

/*
 * The upper half of Mac OS Roman as it was before Mac OS 8.5, which put the euro sign at DB.
 * iconv's table has the later sign, differs in two more places, and may not be installed.
 */
static const u16 mac_roman[128] = {
	0x00c4, 0x00c5, 0x00c7, 0x00c9, 0x00d1, 0x00d6, 0x00dc, 0x00e1,
	0x00e0, 0x00e2, 0x00e4, 0x00e3, 0x00e5, 0x00e7, 0x00e9, 0x00e8,
	0x00ea, 0x00eb, 0x00ed, 0x00ec, 0x00ee, 0x00ef, 0x00f1, 0x00f3,
	0x00f2, 0x00f4, 0x00f6, 0x00f5, 0x00fa, 0x00f9, 0x00fb, 0x00fc,
	0x2020, 0x00b0, 0x00a2, 0x00a3, 0x00a7, 0x2022, 0x00b6, 0x00df,
	0x00ae, 0x00a9, 0x2122, 0x00b4, 0x00a8, 0x2260, 0x00c6, 0x00d8,
	0x221e, 0x00b1, 0x2264, 0x2265, 0x00a5, 0x00b5, 0x2202, 0x2211,
	0x220f, 0x03c0, 0x222b, 0x00aa, 0x00ba, 0x03a9, 0x00e6, 0x00f8,
	0x00bf, 0x00a1, 0x00ac, 0x221a, 0x0192, 0x2248, 0x2206, 0x00ab,
	0x00bb, 0x2026, 0x00a0, 0x00c0, 0x00c3, 0x00d5, 0x0152, 0x0153,
	0x2013, 0x2014, 0x201c, 0x201d, 0x2018, 0x2019, 0x00f7, 0x25ca,
	0x00ff, 0x0178, 0x2044, 0x00a4, 0x2039, 0x203a, 0xfb01, 0xfb02,
	0x2021, 0x00b7, 0x201a, 0x201e, 0x2030, 0x00c2, 0x00ca, 0x00c1,
	0x00cb, 0x00c8, 0x00cd, 0x00ce, 0x00cf, 0x00cc, 0x00d3, 0x00d4,
	0xf8ff, 0x00d2, 0x00da, 0x00db, 0x00d9, 0x0131, 0x02c6, 0x02dc,
	0x00af, 0x02d8, 0x02d9, 0x02da, 0x00b8, 0x02dd, 0x02db, 0x02c7,
};

static unsigned int code_point_of(u8 byte)
{
	if (byte >= 0x80)
		return mac_roman[byte - 0x80];
	if (byte < ' ')
		return CONTROL_PICTURES + byte;
	if (byte == 0x7f)
		return DELETE_PICTURE;
	return byte == '/' ? ':' : byte;
}

void a2_name_to_utf8(char *text, const void *name, unsigned int length)
{
	const u8 *byte = name;

	for (; length; length--, byte++) {
		unsigned int code = code_point_of(*byte);

		if (code >= 0x800) {
			*text++ = 0xe0 | code >> 12;
			*text++ = 0x80 | (code >> 6 & 0x3f);
		} else if (code >= 0x80) {
			*text++ = 0xc0 | code >> 6;
		}
		*text++ = code < 0x80 ? code : 0x80 | (code & 0x3f);
	}
	*text = '\0';
}

static unsigned int days_in(unsigned int year, unsigned int month)
{
	static const u8 days[] = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 };
	bool is_leap = !(year % 4) && (year % 100 || !(year % 400));

	return days[month - 1] + (month == 2 && is_leap);
}

/* timegm() would fail after 2037 where time_t has 32 bits. */
int64_t a2_date(unsigned int year, unsigned int month, unsigned int day, unsigned int hour,
		unsigned int minute)
{
	int64_t days;

	if (!year || !month || month > 12 || !day || day > days_in(year, month) || hour > 23 ||
	    minute > 59)
		return A2_NO_DATE;
	/* In a year that begins with March, the leap day comes last. */
	year -= month < 3;
	month = (month + 9) % 12;
	days = 365LL * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1;
	return ((days - DAYS_BEFORE_1970) * 24 + hour) * 3600 + minute * 60LL;
}

int64_t a2_macintosh_date(u32 seconds)
{
	return seconds ? seconds + YEAR_1904 : A2_NO_DATE;
}

struct a2_date_text a2_format_date(int64_t date)
{
	struct a2_date_text result = {};
	unsigned int year, month = 12, seconds;

	if (date == A2_NO_DATE || date < a2_date(1, 1, 1, 0, 0) || date > a2_date(9999, 1, 1, 0, 0))
		return result;
	/* Start a little too late, and go back. */
	year = 1972 + date / (365 * SECONDS_IN_DAY);
	while (a2_date(year, 1, 1, 0, 0) > date)
		year--;
	while (a2_date(year, month, 1, 0, 0) > date)
		month--;
	seconds = date - a2_date(year, month, 1, 0, 0);
	snprintf(result.text, sizeof(result.text), "%04u-%02u-%02u %02u:%02u:%02u", year % 10000,
		 month % 100, seconds / SECONDS_IN_DAY % 31 + 1, seconds / 3600 % 24, seconds / 60 % 60,
		 seconds % 60);
	return result;
}

static bool decode_hex_type(const u8 *finder_info, u8 *type)
{
	const char text[] = { finder_info[0], finder_info[1], '\0' };

	if (strspn(text, "0123456789ABCDEFabcdef") != 2 || memcmp(finder_info + 2, "  ", 2) != 0)
		return false;
	*type = strtoul(text, NULL, 16);
	return true;
}

bool a2_decode_prodos_types(const u8 *finder_info, u8 *type, u16 *aux_type)
{
	static const struct {
		char name[5];
		u8 type;
		u16 aux_type;
	} named[] = {
		{ "BINA", 0x00, 0 }, { "TEXT", 0x04, 0 }, { "PSYS", 0xff, 0 }, { "PS16", 0xb3, 0 },
		{ "MIDI", 0xd7, 0 }, { "AIFF", 0xd8, 0 }, { "AIFC", 0xd8, 1 },
	};
	size_t i;

	if (memcmp(finder_info + FINDER_CREATOR, "pdos", 4) != 0)
		return false;
	if (finder_info[0] == 'p') {
		*type = finder_info[1];
		*aux_type = get_unaligned_be16(finder_info + 2);
		return true;
	}
	for (i = 0; i < ARRAY_SIZE(named); i++) {
		if (!memcmp(finder_info, named[i].name, 4)) {
			*type = named[i].type;
			*aux_type = named[i].aux_type;
			return true;
		}
	}
	if (!decode_hex_type(finder_info, type))
		return false;
	*aux_type = 0;
	return true;
}

void a2_set_prodos_types(struct a2_file *file, u8 type, u16 aux_type)
{
	file->types.has_prodos_types = true;
	file->types.prodos_type = type;
	file->types.aux_type = aux_type;
	file->types.access = file->is_locked ? ACCESS_LOCKED : ACCESS_UNLOCKED;
}

void a2_set_finder_types(struct a2_file *file, const u8 info[A2_FINDER_INFO_SIZE])
{
	struct a2_types *types = &file->types;
	u16 aux_type;
	u8 type;

	types->has_finder_info = true;
	memcpy(types->finder_info, info, A2_FINDER_INFO_SIZE);
	if (file->is_folder)
		return;
	sprintf(types->type, "%08X", get_unaligned_be32(info));
	sprintf(types->creator, "%08X", get_unaligned_be32(info + FINDER_CREATOR));
	if (a2_decode_prodos_types(info, &type, &aux_type))
		a2_set_prodos_types(file, type, aux_type);
}
