// SPDX-License-Identifier: GPL-2.0
/*
 * Searches a whole disk for volume headers, and tells real volumes from disk images stored in
 * them.
 */

#include <stdlib.h>

#include "disk.h"
#include "search.h"

#define CHUNK_SECTORS	128
#define SECTORS_FROM_SPARE 2
/* Up to an allocation block may be unused between a volume's last block and its spare header. */
#define MAX_SLACK	128

bool a2_search_read(struct a2_search *search, u64 sector, u8 *data)
{
	return sector < search->sectors && !search->read(search->context, sector, 1, data);
}

bool a2_search_read_nonzero(struct a2_search *search, u64 sector, u8 *data)
{
	return a2_search_read(search, sector, data) && !a2_is_zeroed(data, A2SCSI_SECTOR_SIZE);
}

int a2_read_window(void *context, u64 sector, size_t count, void *data)
{
	const struct a2_window *window = context;

	return window->search->read(window->search->context, window->start + sector, count, data);
}

static u64 end_of(const struct a2_find *find)
{
	return find->partition.start + find->partition.sectors;
}

static u64 header_of(const struct a2_find *find)
{
	return find->partition.start + find->header_sector;
}

static bool is_known(const struct a2_search *search, const struct a2_find *find)
{
	size_t i;

	for (i = 0; i < search->count; i++) {
		const struct a2_find *other = &search->finds[i];

		if (other->filesystem != find->filesystem)
			continue;
		if (other->partition.start == find->partition.start)
			return true;
		/* HFS+ has its own headers inside its wrapper. */
		if (other->is_confirmed && !find->is_confirmed && header_of(find) < end_of(other))
			return true;
	}
	return false;
}

/* If @find is just the spare header of an earlier find, uses it to correct that volume's size. */
static bool take_as_spare(struct a2_search *search, const struct a2_find *find)
{
	u64 end = header_of(find) + SECTORS_FROM_SPARE;
	size_t i;

	for (i = 0; find->has_spare_header && i < search->count; i++) {
		struct a2_find *other = &search->finds[i];

		if (other->filesystem != find->filesystem || other->spare_seen ||
		    other->claimed_sectors != find->claimed_sectors ||
		    end - end_of(other) >= MAX_SLACK)
			continue;
		other->spare_seen = true;
		other->claimed_sectors = end - other->partition.start;
		other->partition.sectors = min_u64(end, search->sectors) - other->partition.start;
		return true;
	}
	return false;
}

static int add_find(struct a2_search *search, const struct a2_find *find)
{
	struct a2_find *finds;

	if (search->count == A2_MAX_FINDS)
		return -E2BIG;
	finds = reallocarray(search->finds, search->count + 1, sizeof(*find));
	if (!finds)
		return -ENOMEM;
	finds[search->count++] = *find;
	search->finds = finds;
	return 0;
}

static int find_headers(struct a2_search *search, const struct a2_recogniser *recogniser,
			u64 sector, size_t count, const u8 *data)
{
	struct a2_find find;
	int err = 0;

	for (; count && !err; count--, sector++, data += A2SCSI_SECTOR_SIZE) {
		if (recogniser->by_header(search, sector, data, &find) && !is_known(search, &find) &&
		    !take_as_spare(search, &find))
			err = add_find(search, &find);
	}
	return err;
}

/*
 * Counts the sectors from @sector on that need not be read. If there are none, reduces *@count so
 * that the next read ends before any sector that is known to be missing.
 */
static u64 count_skipped(struct a2_search *search, u64 sector, size_t *count)
{
	bool is_missing;
	u64 alike;

	if (!search->disk)
		return 0;
	alike = a2_disk_count_alike(search->disk, sector, search->sectors - sector, &is_missing);
	if (is_missing) {
		search->unreadable += alike;
		return alike;
	}
	*count = min_u64(*count, alike);
	return alike < CHUNK_SECTORS ? 0 : a2_disk_count_hole(search->disk, sector, alike);
}

/* After a chunk has failed, its blocks are read one by one. */
static int read_all(struct a2_search *search, const struct a2_recogniser *recogniser, u8 *data)
{
	size_t count, block = min_u64(search->block_sectors ?: 1, CHUNK_SECTORS);
	u64 skipped, sector = 0, single_end = 0;
	int err = 0;

	while (!err && sector < search->sectors) {
		bool failed;

		count = min_u64(sector < single_end ? block : CHUNK_SECTORS, search->sectors - sector);
		skipped = count_skipped(search, sector, &count);
		if (skipped) {
			sector += skipped;
			continue;
		}
		failed = search->read(search->context, sector, count, data);
		if (failed && count > block) {
			single_end = sector + count;
			continue;
		}
		if (search->reached)
			err = search->reached(search->context, sector, failed);
		if (failed)
			search->unreadable += count;
		else
			err = err ?: find_headers(search, recogniser, sector, count, data);
		sector += count;
	}
	return err;
}

static int by_start(const void *first, const void *second)
{
	const struct a2_find *a = first, *b = second;

	if (a->partition.start != b->partition.start)
		return a->partition.start < b->partition.start ? -1 : 1;
	if (a->is_confirmed != b->is_confirmed)
		return b->is_confirmed - a->is_confirmed;
	return a->header_lost - b->header_lost;
}

/* Does the volume's bitmap leave these sectors of the disk free? False if it cannot tell. */
static bool is_free_in(struct a2_search *search, const struct a2_find *find, u64 start, u64 end)
{
	const struct a2_bitmap *bitmap = &find->bitmap;
	u64 base = find->partition.start, origin = base + bitmap->first_block;
	u8 bits[A2SCSI_SECTOR_SIZE];
	u64 first, last, block;

	if (start < origin)
		return false;
	first = (start - origin) / bitmap->block_sectors;
	last = min_u64((end - 1 - origin) / bitmap->block_sectors, bitmap->blocks - 1);
	for (block = first; block <= last; block++) {
		if ((block == first || !(block % A2_BITS_PER_SECTOR)) &&
		    !a2_search_read(search, base + bitmap->sector + block / A2_BITS_PER_SECTOR, bits))
			return false;
		if (a2_bit_is_set(bits, block) == bitmap->set_means_used)
			return false;
	}
	return true;
}

/*
 * Classifies a volume that starts inside another. Some formatters give a volume more blocks than
 * its partition has. If @inner starts in such an empty tail and ends beyond it, it cannot have
 * been a file of @outer, so it is a real volume and @outer is shortened. So is an @outer whose size
 * was only estimated.
 */
static enum a2_find_kind classify_inner(struct a2_search *search, struct a2_find *outer,
			      const struct a2_find *inner)
{
	u64 start = inner->partition.start, header = start + A2SCSI_VOLUME_SECTOR;

	if (start == outer->partition.start)
		return A2_FIND_LEFTOVER;
	if (!outer->fewest_sectors || start < outer->partition.start + outer->fewest_sectors) {
		if (header < end_of(outer) && !is_free_in(search, outer, header, header + 1))
			return A2_FIND_FILE;
		if (end_of(inner) <= end_of(outer) || inner->fewest_sectors ||
		    !is_free_in(search, outer, start, end_of(outer)))
			return A2_FIND_LEFTOVER;
	}
	outer->partition.sectors = start - outer->partition.start;
	return A2_FIND_VOLUME;
}

/* A find with only its header as evidence never takes precedence over a confirmed volume. */
static enum a2_find_kind classify_unconfirmed(struct a2_search *search, const struct a2_find *find)
{
	u64 header = header_of(find);
	size_t i;

	for (i = 0; i < search->count; i++) {
		struct a2_find *outer = &search->finds[i];

		if (outer == find || outer->kind != A2_FIND_VOLUME ||
		    header < outer->partition.start || header >= end_of(outer))
			continue;
		/* The estimated part of a size hides no volume. DOS volumes there are inner ones. */
		if (outer->fewest_sectors && find->header_sector == A2SCSI_VOLUME_SECTOR &&
		    find->partition.start >= outer->partition.start + outer->fewest_sectors) {
			outer->partition.sectors = find->partition.start - outer->partition.start;
			continue;
		}
		if (outer->is_confirmed && is_free_in(search, outer, header, header + 1))
			return A2_FIND_LEFTOVER;
		if (outer->is_confirmed || (outer < find && end_of(find) <= end_of(outer)))
			return A2_FIND_FILE;
		if (outer < find && header - outer->partition.start < outer->files_end)
			return A2_FIND_FILE;
	}
	return A2_FIND_VOLUME;
}

static void classify_finds(struct a2_search *search)
{
	struct a2_find *outer = NULL;
	size_t i;

	if (search->count)
		qsort(search->finds, search->count, sizeof(*search->finds), by_start);
	for (i = 0; i < search->count; i++) {
		struct a2_find *find = &search->finds[i];

		if (!find->is_confirmed)
			continue;
		if (outer && find->partition.start < end_of(outer))
			find->kind = classify_inner(search, outer, find);
		if (find->kind == A2_FIND_VOLUME)
			outer = find;
	}
	for (i = 0; i < search->count; i++) {
		if (!search->finds[i].is_confirmed)
			search->finds[i].kind = classify_unconfirmed(search, &search->finds[i]);
	}
}

int a2_search_volumes(struct a2_search *search, const struct a2_recogniser *recogniser)
{
	u8 *data = malloc(CHUNK_SECTORS * A2SCSI_SECTOR_SIZE);
	int err = data ? read_all(search, recogniser, data) : -ENOMEM;
	struct a2_find whole;

	free(data);
	classify_finds(search);
	if (err || search->count || !recogniser->whole_disk(search, &whole))
		return err;
	return add_find(search, &whole);
}
