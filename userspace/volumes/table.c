// SPDX-License-Identifier: GPL-2.0
/* The table of file systems, and the functions that search it. */

#include "volumes.h"
#include "volumes/cpm/cpm.h"
#include "volumes/dos/dos.h"
#include "volumes/hfs/hfs.h"
#include "volumes/iso9660/iso9660.h"
#include "volumes/mfs/mfs.h"
#include "volumes/pascal/pascal.h"
#include "volumes/prodos/probe/probe.h"
#include "volumes/rdos/rdos.h"

/*
 * Entries are tried in this order. Those with the same header sector are adjacent, so that it is
 * read only once. HFS+ comes before HFS because it can have an HFS wrapper. CP/M is last because
 * it has no signature.
 */
static const struct a2_filesystem *const table[] = {
	&a2_prodos_volume,
	&a2_hfsplus_volume,
	&a2_hfs_volume,
	&a2_mfs_volume,
	&a2_pascal_volume,
	&a2_iso9660_volume,
	&a2_dos33_volume,
	&a2_dos33_shifted_volume,
	&a2_dos32_volume,
	&a2_ozdos_volume,
	&a2_dos33_wide_volume,
	&a2_dos33_wide_shifted_volume,
	&a2_unidos_volume,
	&a2_rdos_volume,
	&a2_rdos13_volume,
	&a2_cpm_volume,
};

static bool parse_as(struct a2_volume *volume, const struct a2_filesystem *filesystem,
		     const u8 *sector)
{
	struct a2_volume found = { .filesystem = filesystem };

	if (!filesystem->parse_header || !filesystem->parse_header(sector, &found))
		return false;
	*volume = found;
	return true;
}

static bool can_be_in(const struct a2_filesystem *filesystem, const struct a2_region *region)
{
	return filesystem->header_sector < region->sectors &&
	       region->start + filesystem->header_sector < region->medium->sectors &&
	       (!filesystem->max_sectors || region->sectors <= filesystem->max_sectors);
}

/* @only_sector is NULL to try the whole table. */
static int recognise(struct a2_volume *volume, const struct a2_region *region,
		     const unsigned int *only_sector)
{
	u8 sector[A2SCSI_SECTOR_SIZE];
	u64 loaded = ~0ULL;
	size_t i;

	*volume = (struct a2_volume){};
	for (i = 0; i < ARRAY_SIZE(table) && !volume->filesystem; i++) {
		const struct a2_filesystem *filesystem = table[i];
		int result = 0;

		if (!can_be_in(filesystem, region) ||
		    (only_sector && filesystem->header_sector != *only_sector))
			continue;
		if (filesystem->probe) {
			result = filesystem->probe(region);
		} else if (loaded != filesystem->header_sector) {
			loaded = filesystem->header_sector;
			result = a2_read_region(region, loaded, sector);
		}
		if (result < 0)
			return result;
		if (result)
			volume->filesystem = filesystem;
		else
			parse_as(volume, filesystem, sector);
	}
	return 0;
}

int a2_recognise(struct a2_volume *volume, const struct a2_region *region)
{
	return recognise(volume, region, NULL);
}

int a2_recognise_at(struct a2_volume *volume, const struct a2_region *region,
		    unsigned int header_sector)
{
	return recognise(volume, region, &header_sector);
}

bool a2_recognise_header(struct a2_volume *volume, const u8 *sector)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		if (table[i]->searchable && parse_as(volume, table[i], sector))
			return true;
	}
	return false;
}

static bool find_without_header(struct a2_volume *volume, const struct a2_blocks *blocks,
				bool by_traces)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		struct a2_volume found = { .filesystem = table[i], .header_lost = true };
		bool (*find)(const struct a2_blocks *blocks, struct a2_volume *volume) =
			by_traces ? table[i]->find_traces : table[i]->find_remains;

		if (find && find(blocks, &found)) {
			*volume = found;
			return true;
		}
	}
	return false;
}

bool a2_recognise_remains(struct a2_volume *volume, const struct a2_blocks *blocks)
{
	return find_without_header(volume, blocks, false) || find_without_header(volume, blocks, true);
}

bool a2_recognise_fallback(struct a2_volume *volume, const struct a2_blocks *blocks)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		struct a2_volume found = { .filesystem = table[i] };

		if (table[i]->find_fallback && table[i]->find_fallback(blocks, &found)) {
			*volume = found;
			return true;
		}
	}
	return false;
}

unsigned int a2_count_inner_volumes(const struct a2_blocks *blocks, const struct a2_volume *outer,
				    const char **scheme)
{
	unsigned int count = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table) && !count; i++) {
		if (table[i]->count_inner)
			count = table[i]->count_inner(blocks, outer, scheme);
	}
	return count;
}

unsigned int a2_find_inner_volumes(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	unsigned int count = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table) && !count; i++) {
		if (table[i]->find_inner)
			count = table[i]->find_inner(outer, inner);
	}
	return count;
}

const struct a2_filesystem *a2_recognise_structure(const u8 *sector)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		if (table[i]->is_structure && table[i]->is_structure(sector))
			return table[i];
	}
	return NULL;
}

const struct a2_filesystem *a2_filesystem_of(const char *format)
{
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(table) && strcmp(table[i]->format, format) != 0)
		i++;
	return table[i];
}

const struct a2_filesystem *a2_filesystem_at(unsigned int index)
{
	return index < ARRAY_SIZE(table) ? table[index] : NULL;
}

bool a2_type_promises_volume(const char *type)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		if (table[i]->partition_type && !strcasecmp(type, table[i]->partition_type))
			return true;
	}
	return false;
}
