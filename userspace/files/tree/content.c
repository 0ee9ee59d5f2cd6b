// SPDX-License-Identifier: GPL-2.0
/* The bytes of a node: an AppleDouble header, if it has one, and then a fork. */

#include <errno.h>
#include <string.h>

#include "internal.h"

#define MAX_ENTRIES	6

/* In UTF-8, the picture of control character n is these bytes and then 80 + n. */
#define CONTROL_PICTURES	"\xe2\x90"
#define PICTURE_OF_DELETE	0x21

struct entry {
	u32 id;
	const void *bytes;
	size_t size;
};

/* The entries of a header, without the resource fork, and room for those that must be encoded. */
struct header_parts {
	struct entry entries[MAX_ENTRIES];
	unsigned int count;
	u8 dates[AD_DATES_SIZE];
	u8 macintosh_info[AD_MACINTOSH_INFO_SIZE];
	u8 prodos_info[AD_PRODOS_INFO_SIZE];
	char real_name[REAL_NAME_SIZE];
};

_Static_assert(AD_TABLE_END(MAX_ENTRIES) + A2_FINDER_INFO_SIZE + sizeof(struct header_parts) -
	       offsetof(struct header_parts, dates) <= MAX_APPLEDOUBLE_HEADER, "every header fits");

time_t host_time(int64_t date)
{
	return date == A2_NO_DATE ? 0 : a2_from_local_time(date);
}

const struct a2_layout *node_layout(const struct tree_node *node)
{
	return &node->file->forks[node->fork];
}

/*
 * Only ProDOS tells an empty resource fork from none. Copying an empty one to ProDOS makes an
 * extended file, which ProDOS 8 cannot open.
 */
bool shows_resource_fork(const struct tree_node *node)
{
	const struct a2_layout *fork = &node->file->forks[A2_RESOURCE_FORK];

	return fork->length ||
	       (fork->exists && !strcmp(node->volume->listing.volume.filesystem->format, "prodos"));
}

/* Gives the name in UTF-8, as CiderPress II expects of version 2, and returns its length. */
static size_t make_real_name(char *name, const struct a2_file *file)
{
	size_t length = 0;

	restore_slashes(name, file);
	for (const char *at = name; *at; at++) {
		char byte = *at;

		if (!strncmp(at, CONTROL_PICTURES, strlen(CONTROL_PICTURES))) {
			at += strlen(CONTROL_PICTURES);
			byte = *at & 0x3f;
			if (byte >= PICTURE_OF_DELETE)
				byte = 0x7f;
		}
		name[length++] = byte;
	}
	return length;
}

static void add_entry(struct header_parts *parts, u32 id, const void *bytes, size_t size)
{
	parts->entries[parts->count++] = (struct entry){ id, bytes, size };
}

/* Leaves the dates to be filled in, since converting them is slow and does not affect the size. */
static void gather_parts(struct header_parts *parts, const struct a2_file *file)
{
	const struct a2_types *types = &file->types;

	parts->count = 0;
	if (types->has_finder_info)
		add_entry(parts, AD_ID_FINDER_INFO, types->finder_info, A2_FINDER_INFO_SIZE);
	if (types->has_prodos_types) {
		a2_put_prodos_info(parts->prodos_info, types->access, types->prodos_type,
				   types->aux_type);
		add_entry(parts, AD_ID_PRODOS_INFO, parts->prodos_info, AD_PRODOS_INFO_SIZE);
	} else if (file->is_locked) {
		put_unaligned_be32(AD_MACINTOSH_LOCKED, parts->macintosh_info);
		add_entry(parts, AD_ID_MACINTOSH_INFO, parts->macintosh_info,
			  AD_MACINTOSH_INFO_SIZE);
	}
	add_entry(parts, AD_ID_DATES, parts->dates, AD_DATES_SIZE);
	add_entry(parts, AD_ID_REAL_NAME, parts->real_name, make_real_name(parts->real_name, file));
}

size_t appledouble_header_size(const struct tree_node *node)
{
	struct header_parts parts;
	size_t size;

	gather_parts(&parts, node->file);
	size = AD_TABLE_END(parts.count + shows_resource_fork(node));
	for (unsigned int i = 0; i < parts.count; i++)
		size += parts.entries[i].size;
	return size;
}

static void make_header(u8 *header, const struct tree_node *node)
{
	struct header_parts parts;
	unsigned int count;
	size_t offset;

	gather_parts(&parts, node->file);
	/* CiderPress II takes both dates from here, and ignores the timestamp of NAME. */
	a2_put_dates(parts.dates, host_time(node->file->created), node->modified);
	count = parts.count + shows_resource_fork(node);
	offset = AD_TABLE_END(count);

	a2_start_appledouble(header, count);
	for (unsigned int i = 0; i < parts.count; i++) {
		const struct entry *entry = &parts.entries[i];

		a2_put_descriptor(header, i, entry->id, offset, entry->size);
		memcpy(header + offset, entry->bytes, entry->size);
		offset += entry->size;
	}
	if (count > parts.count)
		a2_put_descriptor(header, parts.count, AD_ID_RESOURCE, offset,
				  node_layout(node)->length);
}

int read_node(const struct tree_node *node, u64 offset, size_t length, void *data,
	      struct a2_missing *missing)
{
	const struct a2_layout *fork = node_layout(node);
	size_t header_size = node->size - fork->length, from_header = 0;

	if (offset < header_size) {
		u8 header[MAX_APPLEDOUBLE_HEADER];

		make_header(header, node);
		from_header = min_t(size_t, length, header_size - offset);
		memcpy(data, header + offset, from_header);
	}
	if (length == from_header)
		return 0;
	if (fork->is_suspect && !missing)
		return -EIO;
	return a2_read_fork(&node->volume->listing.blocks, fork, offset + from_header - header_size,
			    length - from_header, (u8 *)data + from_header, missing);
}
