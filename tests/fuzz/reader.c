// SPDX-License-Identifier: GPL-2.0
/*
 * Lists a volume and reads its files. This is built as read-FORMAT for each reader, and passes
 * over volumes of other formats. Whatever the input, the listing must keep its promises.
 */

#include "fuzz.h"
#include "sparse.h"
#include "volumes/volumes.h"

#ifndef FORMAT
#define FORMAT		"prodos"
#endif
#define SECTOR		A2SCSI_SECTOR_SIZE
#define FILES_TO_READ	32

static const struct sparse_sector *stored[UINT16_MAX + 1];

static int read_sectors(void *context, u64 sector, size_t count, void *data)
{
	const struct a2_region *region = context;
	u8 *at = data;

	if (sector > region->sectors || count > region->sectors - sector)
		return -ERANGE;
	for (sector += region->start; count--; sector++, at += SECTOR) {
		if (stored[sector] && stored[sector]->flags & SPARSE_UNREADABLE)
			return -EIO;
		if (stored[sector])
			memcpy(at, stored[sector]->data, SECTOR);
		else
			memset(at, 0, SECTOR);
	}
	return 0;
}

static int read_sector(void *context, u64 sector, u8 *data)
{
	return read_sectors(context, sector, 1, data);
}

static void check_fork(const struct a2_listing *listing, const struct a2_layout *fork, bool read)
{
	struct a2_missing missing = {};
	u8 data[3 * SECTOR + 1];
	size_t i, length = min_u64(fork->length, sizeof(data));
	u64 offset = 0;

	for (i = 0; i < fork->count; offset += fork->runs[i++].length) {
		const struct a2_run *run = &fork->runs[i];

		assert(run->offset == offset && run->length);
		assert(run->kind != A2_RUN_STORED ||
		       run->place + run->length <= listing->blocks.sectors * SECTOR);
	}
	assert(offset == fork->length);
	assert(a2_fork_is_whole(fork) ? !fork->end_is_lost : is_printable(fork->fault));
	if (read)
		assert(!a2_read_fork(&listing->blocks, fork, fork->length - length, length, data,
				     &missing));
	a2_free_missing(&missing);
}

static bool is_safe_name(const char *name)
{
	for (; *name; name++) {
		if ((u8)*name < ' ' || *name == 0x7f || *name == '/')
			return false;
	}
	return true;
}

static void check_listing(const struct a2_listing *listing)
{
	unsigned int count = 0;
	enum a2_fork id;

	a2_for_each_file(file, &listing->root) {
		assert(is_safe_name(file->name) && is_printable(file->types.type));
		assert(file->is_folder || *file->types.type);
		assert(listing->recover || file->origin == A2_LISTED);
		assert(file->is_folder || !file->grade || file->doubt);
		assert(file->modified == A2_NO_DATE || *a2_format_date(file->modified).text);
		for (id = A2_DATA_FORK; id < A2_FORKS; id++)
			check_fork(listing, &file->forks[id], count < FILES_TO_READ);
		count++;
	}
}

static void list_inner(const struct a2_listing *outer)
{
	static struct a2_inner_volume inner[A2_MAX_INNER_VOLUMES];
	unsigned int i, count = a2_find_inner_volumes(outer, inner);

	for (i = 0; i < count; i++) {
		struct a2_region region = { .start = inner[i].start, .sectors = inner[i].sectors };
		struct a2_listing listing = {
			inner[i].volume, { region.sectors, read_sectors, &region }, .recover = outer->recover,
		};

		assert(region.start + region.sectors <= outer->blocks.sectors);
		if ((outer->recover || !listing.volume.header_lost) && !a2_read_listing(&listing))
			check_listing(&listing);
		a2_free_listing(&listing);
	}
}

/* DOS and Pascal volumes can be inside a ProDOS volume. */
static bool is_wanted(const struct a2_volume *volume)
{
	return volume->filesystem && (!strcmp(volume->filesystem->format, FORMAT) ||
				      (!strcmp(volume->filesystem->format, "prodos") &&
				       (!strcmp(FORMAT, "dos33") || !strcmp(FORMAT, "pascal"))));
}

static void list_volume(u64 sectors, bool recover)
{
	struct a2scsi_medium medium = { .sectors = sectors, .read = read_sector };
	struct a2_region whole = { &medium, 0, sectors };
	struct a2_listing listing = { .blocks = { sectors, read_sectors, &whole }, .recover = recover };
	int err;

	medium.context = &whole;
	a2_recognise(&listing.volume, &whole);
	if (!listing.volume.filesystem && recover)
		a2_recognise_remains(&listing.volume, &listing.blocks);
	if (!is_wanted(&listing.volume))
		return;
	err = a2_read_listing(&listing);
	if (!err)
		check_listing(&listing);
	if (!err || !listing.volume.filesystem->read_files)
		list_inner(&listing);
	a2_free_listing(&listing);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct sparse_header *header = (const void *)data;
	const struct sparse_sector *sectors;
	size_t i, count;

	if (size < sizeof(*header))
		return 0;
	sectors = (const void *)(header + 1);
	count = (size - sizeof(*header)) / sizeof(*sectors);
	for (i = 0; i < count; i++)
		stored[get_unaligned_be16(sectors[i].number)] = &sectors[i];
	list_volume(get_unaligned_be16(header->sectors), header->flags & SPARSE_RECOVER);
	for (i = 0; i < count; i++)
		stored[get_unaligned_be16(sectors[i].number)] = NULL;
	return 0;
}
