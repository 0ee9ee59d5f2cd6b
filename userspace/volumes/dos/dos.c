// SPDX-License-Identifier: GPL-2.0
/* The table's entries for DOS 3.2 and 3.3, which are recognised by their VTOC. */

#include "kinds.h"
#include "reader.h"

#define DOS32_TRACK		13
#define NARROW_VTOC_BLOCK	(VTOC_TRACK * NARROW_TRACK / 2)
#define WIDE_VTOC_BLOCK		(VTOC_TRACK * WIDE_TRACK / 2)
#define OZDOS_VTOC_BLOCK	(VTOC_TRACK * WIDE_TRACK)

/* OzDOS splits each block between its two volumes. The first volume has the second half. */
static const struct {
	const struct a2_filesystem *kind;
	struct dos_storage storage;
} storages[] = {
	{ &a2_dos33_volume, { NARROW_TRACK, 0, DOS_SECTOR_SIZE } },
	{ &a2_dos33_shifted_volume, { NARROW_TRACK, DOS_SECTOR_SIZE, DOS_SECTOR_SIZE } },
	{ &a2_dos33_wide_volume, { WIDE_TRACK, 0, DOS_SECTOR_SIZE } },
	{ &a2_dos33_wide_shifted_volume, { WIDE_TRACK, DOS_SECTOR_SIZE, DOS_SECTOR_SIZE } },
	{ &a2_dos32_volume, { DOS32_TRACK, 0, DOS_SECTOR_SIZE } },
	{ &a2_unidos_volume, { WIDE_TRACK, 0, DOS_SECTOR_SIZE } },
	{ &a2_ozdos_volume, { WIDE_TRACK, DOS_SECTOR_SIZE, A2SCSI_SECTOR_SIZE } },
	{ &a2_ozdos_first_volume, { WIDE_TRACK, DOS_SECTOR_SIZE, A2SCSI_SECTOR_SIZE } },
	{ &a2_ozdos_second_volume, { WIDE_TRACK, 0, A2SCSI_SECTOR_SIZE } },
};

const struct dos_storage *a2_dos_storage_of(const struct a2_filesystem *kind)
{
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(storages) && storages[i].kind != kind)
		i++;
	return &storages[i].storage;
}

static bool parse_header(const u8 *block, struct a2_volume *volume)
{
	const struct dos_storage *storage = a2_dos_storage_of(volume->filesystem);
	unsigned int place = storage->first_byte + VTOC_TRACK * storage->track_sectors * storage->stride;
	const u8 *vtoc = block + place % A2SCSI_SECTOR_SIZE;

	if (!a2_dos_is_vtoc(vtoc, storage->track_sectors))
		return false;
	a2_dos_describe(volume, storage, vtoc[VTOC_TRACKS], vtoc);
	return true;
}

/* A VTOC in the second half alone is that of a shifted volume. */
static bool parse_ozdos_header(const u8 *block, struct a2_volume *volume)
{
	return a2_dos_is_vtoc(block, WIDE_TRACK) && parse_header(block, volume);
}

/* Copy programs and DOS itself leave copies of a VTOC, but no catalog follows those. */
static bool confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find)
{
	struct a2_blocks blocks = { search->sectors, search->read, search->context };
	u64 start = find->partition.start;
	u8 data[DOS_SECTOR_SIZE];
	struct dos_disk disk;
	int catalog;

	(void)sector;
	(void)header;
	if (!start || a2_dos_open(&disk, &blocks, start, a2_dos_storage_of(find->filesystem)) ||
	    a2_dos_choose_order(&disk) != DOS_NO_CATALOG)
		return true;
	/* An unreadable catalog disproves nothing. */
	catalog = a2_dos_first_catalog_sector(&disk);
	return a2_dos_is_usual_vtoc(disk.vtoc) && catalog != NO_SECTOR &&
	       !a2_dos_read(&disk, catalog, data);
}

static int read_files(struct a2_listing *listing)
{
	return a2_dos_read_files(listing, a2_dos_storage_of(listing->volume.filesystem));
}

static bool find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	const struct a2_filesystem *kind = volume->filesystem;
	struct a2_inner_volume found = { .sectors = blocks->sectors };

	if ((kind->max_sectors && blocks->sectors > kind->max_sectors) ||
	    !a2_dos_probe(&found, blocks, kind))
		return false;
	*volume = found.volume;
	return true;
}

/* Other file systems have their headers in earlier blocks, which may be unreadable. */
static bool find_fallback(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	const struct a2_filesystem *kind = volume->filesystem;
	u8 block[A2SCSI_SECTOR_SIZE];

	return (!kind->max_sectors || blocks->sectors <= kind->max_sectors) &&
	       !a2_read_bytes(blocks, kind->header_sector * sizeof(block), sizeof(block), block) &&
	       parse_header(block, volume);
}

#define DOS33_NAMES(what)		\
	.format = "dos33",		\
	.title = "DOS 3.3",		\
	.description = (what),		\
	.advice = A2_USE_EXTRACT

/* What the kinds share that can stand alone anywhere on a disk. */
#define DOS33_OPERATIONS		\
	.searchable = true,		\
	.parse_header = parse_header,	\
	.confirm = confirm,		\
	.read_files = read_files,	\
	.find_remains = find_remains,	\
	.find_fallback = find_fallback

const struct a2_filesystem a2_dos33_volume = {
	DOS33_NAMES("a DOS 3.3 disk"),
	DOS33_OPERATIONS,
	.header_sector = NARROW_VTOC_BLOCK,
	.is_structure = a2_dos_is_structure,
	.search_remains = a2_dos_search_remains,
	.find_inner = a2_dos_find_inner,
	.count_inner = a2_dos_count_inner,
};

const struct a2_filesystem a2_dos33_shifted_volume = {
	DOS33_NAMES("a DOS 3.3 volume"),
	DOS33_OPERATIONS,
	.max_sectors = MAX_BITMAP_TRACKS * NARROW_TRACK / 2 + 1,
	.header_sector = NARROW_VTOC_BLOCK,
};

const struct a2_filesystem a2_dos33_wide_volume = {
	DOS33_NAMES("a DOS 3.3 volume"),
	DOS33_OPERATIONS,
	.max_sectors = WIDE_VOLUME_BLOCKS + 1,
	.header_sector = WIDE_VTOC_BLOCK,
};

const struct a2_filesystem a2_dos33_wide_shifted_volume = {
	DOS33_NAMES("a DOS 3.3 volume"),
	DOS33_OPERATIONS,
	.max_sectors = WIDE_VOLUME_BLOCKS + 1,
	.header_sector = WIDE_VTOC_BLOCK,
};

/* A search finds each half of such a disk as a wide volume. */
const struct a2_filesystem a2_unidos_volume = {
	DOS33_NAMES("a UniDOS or AmDOS disk of DOS 3.3 volumes"),
	.max_sectors = A2_FLOPPY_800K,
	.header_sector = WIDE_VTOC_BLOCK,
	.parse_header = parse_header,
	.find_fallback = a2_dos_find_pair,
};

const struct a2_filesystem a2_ozdos_volume = {
	DOS33_NAMES("an OzDOS disk of two DOS 3.3 volumes"),
	.max_sectors = A2_FLOPPY_800K,
	.searchable = true,
	.header_sector = OZDOS_VTOC_BLOCK,
	.parse_header = parse_ozdos_header,
	.confirm = confirm,
	.find_fallback = a2_dos_find_pair,
};

const struct a2_filesystem a2_ozdos_first_volume = {
	DOS33_NAMES("the first DOS 3.3 volume of an OzDOS disk"),
	.header_sector = OZDOS_VTOC_BLOCK,
	.parse_header = parse_header,
	.read_files = read_files,
};

const struct a2_filesystem a2_ozdos_second_volume = {
	DOS33_NAMES("the second DOS 3.3 volume of an OzDOS disk"),
	.header_sector = OZDOS_VTOC_BLOCK,
	.parse_header = parse_header,
	.read_files = read_files,
};

const struct a2_filesystem a2_dos32_volume = {
	.format = "dos32",
	.title = "DOS 3.2",
	.description = "a DOS 3.2 disk",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_140K,
	.searchable = true,
	.header_sector = VTOC_TRACK * DOS32_TRACK / 2,
	.parse_header = parse_header,
};
