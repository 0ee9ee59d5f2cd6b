// SPDX-License-Identifier: GPL-2.0
/* The AppleDouble format. We write version 2, and read version 1 as well. */

#include "mount.h"

#define FILE_INFO_SIZE		16
#define FILE_INFO_PRODOS_INFO	8

/* Mac OS counts seconds from the start of 1904 in local time. */
#define YEAR_1904		(-2082844800LL)
/* The unknown date as written by the release of macOS that made little-endian files. */
#define UNKNOWN_DATE_LE		0x80700000

/* What macOS writes in place of a resource fork, on file systems that have none. */
#define BLANK_FORK_SIZE		286
#define BLANK_FORK_TAG_AT	16
#define BLANK_FORK_TAG		"This resource fork intentionally left blank"

/* The layout of the files that we generate. The resource fork comes last. */
#define OUR_ENTRIES		4
#define OUR_DATES		AD_TABLE_END(OUR_ENTRIES)
#define OUR_PRODOS_INFO		(OUR_DATES + AD_DATES_SIZE)
#define OUR_FINDER_INFO		(OUR_PRODOS_INFO + AD_PRODOS_INFO_SIZE)

_Static_assert(OUR_FINDER_INFO + PRODOS_FINDER_INFO_SIZE == APPLEDOUBLE_HEADER_SIZE,
	       "the resource fork follows the header");

/* The entries of a parsed AppleDouble file. One that is missing or too short is NULL. */
struct parts {
	bool little_endian;
	const u8 *home_system;
	const u8 *resource;
	u32 resource_size;
	const u8 *file_info;
	const u8 *dates;
	const u8 *finder_info;
	const u8 *prodos_info;
};

void make_appledouble_header(struct prodos_node *node, u8 *header)
{
	struct prodos_attributes attributes;

	memset(header, 0, APPLEDOUBLE_HEADER_SIZE);
	a2_start_appledouble(header, OUR_ENTRIES);
	a2_put_descriptor(header, 0, AD_ID_PRODOS_INFO, OUR_PRODOS_INFO, AD_PRODOS_INFO_SIZE);
	a2_put_descriptor(header, 1, AD_ID_FINDER_INFO, OUR_FINDER_INFO, PRODOS_FINDER_INFO_SIZE);
	a2_put_descriptor(header, 2, AD_ID_RESOURCE, APPLEDOUBLE_HEADER_SIZE,
			  prodos_get_fork_size(node, PRODOS_RESOURCE).bytes);
	a2_put_descriptor(header, 3, AD_ID_DATES, OUR_DATES, AD_DATES_SIZE);

	prodos_get_attributes(node, &attributes);
	/*
	 * NAME has the modification date as its own timestamp, and a second one here would become
	 * stale when a copy of NAME was edited.
	 */
	a2_put_dates(header + OUR_DATES, attributes.created, 0);
	a2_put_prodos_info(header + OUR_PRODOS_INFO, attributes.access, attributes.file_type,
			   attributes.aux_type);
	prodos_get_finder_info(node, header + OUR_FINDER_INFO);
}

static u16 get16(const struct parts *parts, const u8 *bytes)
{
	return parts->little_endian ? get_unaligned_le16(bytes) : get_unaligned_be16(bytes);
}

static u32 get32(const struct parts *parts, const u8 *bytes)
{
	return parts->little_endian ? get_unaligned_le32(bytes) : get_unaligned_be32(bytes);
}

static void note_entry(struct parts *parts, u32 id, const u8 *bytes, u32 size)
{
	if (id == AD_ID_RESOURCE) {
		parts->resource = bytes;
		parts->resource_size = size;
	} else if (id == AD_ID_FILE_INFO && size >= FILE_INFO_SIZE) {
		parts->file_info = bytes;
	} else if (id == AD_ID_DATES && size >= AD_DATES_SIZE) {
		parts->dates = bytes;
	} else if (id == AD_ID_FINDER_INFO && size >= PRODOS_FINDER_INFO_SIZE) {
		parts->finder_info = bytes;
	} else if (id == AD_ID_PRODOS_INFO && size >= AD_PRODOS_INFO_SIZE) {
		parts->prodos_info = bytes;
	}
}

static bool has_file_info_of(const struct parts *parts, const char *system)
{
	return parts->file_info && !memcmp(parts->home_system, system, strlen(system));
}

static bool parse_appledouble(const u8 *bytes, size_t size, struct parts *parts)
{
	size_t i, count;

	if (size < AD_DESCRIPTORS)
		return false;
	parts->little_endian = get_unaligned_le32(bytes) == AD_MAGIC;
	parts->home_system = bytes + AD_HOME_SYSTEM;
	count = get16(parts, bytes + AD_ENTRY_COUNT);
	if (get32(parts, bytes) != AD_MAGIC || AD_TABLE_END(count) > size)
		return false;

	for (i = 0; i < count; i++) {
		const u8 *descriptor = bytes + AD_TABLE_END(i);
		u32 offset = get32(parts, descriptor + 4), length = get32(parts, descriptor + 8);

		if (offset > size || length > size - offset)
			return false;
		note_entry(parts, get32(parts, descriptor), bytes + offset, length);
	}
	if (!parts->prodos_info && has_file_info_of(parts, "ProDOS"))
		parts->prodos_info = parts->file_info + FILE_INFO_PRODOS_INFO;
	return true;
}

static unsigned int parse_types(const struct parts *parts, struct prodos_attributes *attributes)
{
	if (parts->prodos_info) {
		attributes->access = get16(parts, parts->prodos_info);
		attributes->file_type = get16(parts, parts->prodos_info + 2);
		attributes->aux_type = get32(parts, parts->prodos_info + 4);
		return FIELD_TYPES | FIELD_ACCESS;
	}
	if (parts->finder_info &&
	    a2_decode_prodos_types(parts->finder_info, &attributes->file_type, &attributes->aux_type))
		return FIELD_TYPES;
	return 0;
}

/* Returns 0, meaning no date, if the date does not fit a 32-bit time_t. */
static time_t to_time(int64_t seconds)
{
	return (time_t)seconds == seconds ? seconds : 0;
}

/* Every layout begins with two dates of four bytes: created, and modified. 0 is no date. */
static time_t decode_date(const struct parts *parts, unsigned int offset)
{
	const u8 *date = (parts->dates ?: parts->file_info) + offset;
	u32 seconds = get32(parts, date);

	if (parts->dates) {
		if (seconds == AD_UNKNOWN_DATE || seconds == UNKNOWN_DATE_LE)
			return 0;
		return to_time((int32_t)seconds + AD_EPOCH);
	}
	if (has_file_info_of(parts, "ProDOS"))
		return prodos_decode_date(get16(parts, date), get16(parts, date + 2));
	return seconds ? a2_from_local_time(seconds + YEAR_1904) : 0;
}

static unsigned int parse_dates(const struct parts *parts, struct prodos_attributes *attributes)
{
	time_t created, modified;
	unsigned int fields = FIELD_UNKNOWN_CREATED;

	if (!parts->dates && !has_file_info_of(parts, "ProDOS") &&
	    !has_file_info_of(parts, "Macintosh"))
		return 0;
	created = decode_date(parts, 0);
	modified = decode_date(parts, 4);
	if (created) {
		attributes->created = created;
		fields = FIELD_CREATED;
	}
	if (modified) {
		attributes->modified = modified;
		fields |= FIELD_MODIFIED;
	}
	return fields;
}

static bool has_blank_fork(const struct parts *parts)
{
	return !parts->resource_size ||
	       (parts->resource_size == BLANK_FORK_SIZE &&
		!memcmp(parts->resource + BLANK_FORK_TAG_AT, BLANK_FORK_TAG, strlen(BLANK_FORK_TAG)));
}

/*
 * Should the file get a resource fork? macOS always writes one, even if it is empty. That alone
 * does not add a fork, because ProDOS 8 cannot open an extended file.
 */
static bool wants_fork(const struct prodos_node *node, const struct parts *parts)
{
	if (!parts->resource)
		return false;
	if (!has_blank_fork(parts) || prodos_has_resource(node))
		return true;
	return parts->prodos_info && !prodos_is_directory(node);
}

int apply_appledouble(struct prodos_node *node, const u8 *bytes, size_t size)
{
	struct prodos_attributes old, attributes;
	struct parts parts = {};
	unsigned int fields;
	int err = 0;

	if (!parse_appledouble(bytes, size, &parts))
		return -EINVAL;
	prodos_get_attributes(node, &old);
	attributes = old;
	fields = parse_types(&parts, &attributes) | parse_dates(&parts, &attributes);
	if (prodos_is_directory(node))
		attributes.file_type = old.file_type;

	if (wants_fork(node, &parts))
		err = prodos_set_resource(node, parts.resource, parts.resource_size);
	if (!err && parts.finder_info && prodos_has_resource(node))
		err = prodos_set_finder_info(node, parts.finder_info);
	if (!err)
		err = prodos_set_attributes(node, &attributes);
	return err ?: (int)fields;
}
