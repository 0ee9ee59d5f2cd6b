// SPDX-License-Identifier: GPL-2.0
/* Writes the parts of an AppleDouble header. */

#include <string.h>

#include "appledouble.h"

void a2_start_appledouble(u8 *header, unsigned int count)
{
	memset(header, 0, AD_DESCRIPTORS);
	put_unaligned_be32(AD_MAGIC, header);
	put_unaligned_be32(AD_VERSION_2, header + 4);
	put_unaligned_be16(count, header + AD_ENTRY_COUNT);
}

void a2_put_descriptor(u8 *header, unsigned int number, u32 id, u32 offset, u32 size)
{
	u8 *descriptor = header + AD_TABLE_END(number);

	put_unaligned_be32(id, descriptor);
	put_unaligned_be32(offset, descriptor + 4);
	put_unaligned_be32(size, descriptor + 8);
}

static u32 encode_date(time_t when)
{
	int64_t seconds = when - AD_EPOCH;

	return when && seconds > INT32_MIN && seconds <= INT32_MAX ? seconds : AD_UNKNOWN_DATE;
}

void a2_put_dates(u8 *entry, time_t created, time_t modified)
{
	put_unaligned_be32(encode_date(created), entry);
	put_unaligned_be32(encode_date(modified), entry + 4);
	/* The dates of the last backup and the last access. */
	put_unaligned_be32(AD_UNKNOWN_DATE, entry + 8);
	put_unaligned_be32(AD_UNKNOWN_DATE, entry + 12);
}

void a2_put_prodos_info(u8 *entry, u8 access, u8 file_type, u16 aux_type)
{
	put_unaligned_be16(access, entry);
	put_unaligned_be16(file_type, entry + 2);
	put_unaligned_be32(aux_type, entry + 4);
}

time_t a2_from_local_time(int64_t date)
{
	time_t when = date;
	struct tm fields;

	if (when != date || !gmtime_r(&when, &fields))
		return 0;
	fields.tm_isdst = -1;
	when = mktime(&fields);
	return when == -1 ? 0 : when;
}
