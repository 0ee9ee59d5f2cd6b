// SPDX-License-Identifier: GPL-2.0
/* Converts ProDOS dates, which are in local time and have a resolution of one minute. */

#include "ondisk.h"

/* In years since 1900, as in struct tm. */
#define FIRST_YEAR	40
#define LAST_YEAR	139

struct tm split_date(u16 first, u16 second)
{
	/* The extended format of ProDOS 2.5 has its month in bits that are otherwise zero. */
	if (second >> 13)
		return (struct tm){
			.tm_year = (second & 0xfff) - 1900,
			.tm_mon = (second >> 12) - 2,
			.tm_mday = first >> 11,
			.tm_hour = first >> 6 & 0x1f,
			.tm_min = first & 0x3f,
		};
	return (struct tm){
		.tm_year = (first >> 9) + (first >> 9 < FIRST_YEAR ? 100 : 0),
		.tm_mon = (first >> 5 & 0xf) - 1,
		.tm_mday = first & 0x1f,
		.tm_hour = second >> 8,
		.tm_min = second & 0xff,
	};
}

/* An invalid date is treated like a missing one. */
time_t prodos_decode_date(u16 first, u16 second)
{
	struct tm fields = split_date(first, second);
	int month = fields.tm_mon;
	time_t when;

	if (month < 0 || month > 11 || fields.tm_hour > 23 || fields.tm_min > 59)
		return 0;
	fields.tm_isdst = -1;
	when = mktime(&fields);
	return when != -1 && fields.tm_mon == month ? when : 0;
}

time_t get_date(const u8 *date)
{
	return prodos_decode_date(get_unaligned_le16(date), get_unaligned_le16(date + 2));
}

/* Always writes the classic format, and clamps the date to its range of 1940 to 2039. */
void put_date(time_t when, u8 *date)
{
	static const struct tm earliest = { .tm_year = FIRST_YEAR, .tm_mday = 1 };
	static const struct tm latest = {
		.tm_year = LAST_YEAR, .tm_mon = 11, .tm_mday = 31, .tm_hour = 23, .tm_min = 59,
	};
	struct tm fields;

	if (!when) {
		memset(date, 0, DATE_SIZE);
		return;
	}
	if (!localtime_r(&when, &fields) || fields.tm_year < FIRST_YEAR ||
	    fields.tm_year > LAST_YEAR)
		fields = when < 0 ? earliest : latest;
	put_unaligned_le16(fields.tm_year % 100 << 9 | (fields.tm_mon + 1) << 5 | fields.tm_mday,
			   date);
	put_unaligned_le16(fields.tm_hour << 8 | fields.tm_min, date + 2);
}
