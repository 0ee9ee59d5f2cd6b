// SPDX-License-Identifier: GPL-2.0
/* Finds the DOS volumes of a UniDOS, AmDOS or OzDOS disk, and that of a hybrid floppy disk. */

#include "kinds.h"
#include "volumes/prodos/probe/probe.h"

#define PAIR			2
#define LARGEST_HYBRID		(40 * NARROW_TRACK / 2)

bool a2_dos_probe(struct a2_inner_volume *inner, const struct a2_blocks *blocks,
		  const struct a2_filesystem *kind)
{
	const struct dos_storage *storage = a2_dos_storage_of(kind);
	struct dos_disk disk;
	int err = a2_dos_open(&disk, blocks, inner->start, storage);

	inner->volume = (struct a2_volume){ .filesystem = kind, .header_lost = err };
	/* With no VTOC the size is unknown. The smallest that is usual hides no other volume. */
	if (err && storage->track_sectors == NARROW_TRACK)
		disk.tracks = MIN_TRACKS;
	a2_dos_describe(&inner->volume, storage, disk.tracks, err ? NULL : disk.vtoc);
	return !err || a2_dos_has_catalog_track(&disk);
}

/* In a larger partition, a second half that shows no sign of a volume is taken to be unused. */
static unsigned int find_pair(const struct a2_blocks *blocks, const struct a2_filesystem *disk_kind,
			      struct a2_inner_volume inner[PAIR])
{
	bool is_ozdos = disk_kind == &a2_ozdos_volume, has_first, has_second;
	u64 size = is_ozdos ? A2_FLOPPY_800K : WIDE_VOLUME_BLOCKS;

	inner[0] = (struct a2_inner_volume){ .sectors = size };
	inner[1] = (struct a2_inner_volume){ .start = A2_FLOPPY_800K - size, .sectors = size };
	has_first = a2_dos_probe(&inner[0], blocks,
				 is_ozdos ? &a2_ozdos_first_volume : &a2_dos33_wide_volume);
	has_second = a2_dos_probe(&inner[1], blocks,
				  is_ozdos ? &a2_ozdos_second_volume : &a2_dos33_wide_volume);
	if (has_second || (has_first && blocks->sectors <= A2_FLOPPY_800K))
		return PAIR;
	return has_first;
}

bool a2_dos_find_pair(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct a2_inner_volume inner[PAIR];

	volume->sectors = A2_FLOPPY_800K;
	return blocks->sectors > a2_dos33_wide_volume.max_sectors &&
	       find_pair(blocks, volume->filesystem, inner);
}

static bool is_pair(const struct a2_volume *volume)
{
	return volume->filesystem == &a2_unidos_volume || volume->filesystem == &a2_ozdos_volume;
}

static bool is_noted_as_free(const struct a2_listing *listing, u64 place)
{
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *noted = &listing->structures[i];

		if (noted->use == A2_USE_FREE && place - noted->place < noted->length)
			return true;
	}
	return false;
}

/* A VTOC in the free space of the other file system is left from before the disk was formatted. */
static unsigned int find_hybrid(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	const struct a2_filesystem *filesystem = outer->volume.filesystem;
	u64 vtoc = a2_dos33_volume.header_sector;

	if (filesystem->header_sector != A2SCSI_VOLUME_SECTOR || !filesystem->read_files ||
	    outer->blocks.sectors < A2_FLOPPY_140K || outer->blocks.sectors > LARGEST_HYBRID ||
	    is_noted_as_free(outer, vtoc * A2SCSI_SECTOR_SIZE))
		return 0;
	*inner = (struct a2_inner_volume){ .sectors = outer->blocks.sectors };
	inner->shared_sectors = inner->sectors;
	return a2_dos_probe(inner, &outer->blocks, &a2_dos33_volume);
}

static unsigned int find_pair_and_more(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	unsigned int count = find_pair(&outer->blocks, outer->volume.filesystem, inner);

	if (!count || outer->volume.filesystem == &a2_ozdos_volume)
		return count;
	return count + a2_dos_find_series(&outer->blocks, &inner[count - 1], inner + count,
					  A2_MAX_INNER_VOLUMES - count);
}

unsigned int a2_dos_find_inner(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	const struct a2_volume *volume = &outer->volume;
	unsigned int count = 0;

	if (is_pair(volume))
		return find_pair_and_more(outer, inner);
	if (!strcmp(volume->filesystem->format, a2_dos33_volume.format))
		return a2_dos_find_series(&outer->blocks, &(struct a2_inner_volume){ .volume = *volume },
					  inner, A2_MAX_INNER_VOLUMES);
	if (volume->filesystem == &a2_prodos_volume)
		count = a2_dos_master_find(outer, inner);
	if (!count && volume->header_lost)
		return a2_dos_find_series_at(&outer->blocks, 0, inner);
	return count ?: find_hybrid(outer, inner);
}

unsigned int a2_dos_count_inner(const struct a2_blocks *blocks, const struct a2_volume *outer,
				const char **scheme)
{
	if (is_pair(outer)) {
		*scheme = outer->filesystem == &a2_ozdos_volume ? "OzDOS" : "UniDOS";
		return PAIR;
	}
	*scheme = "DOS MASTER";
	return outer->filesystem == &a2_prodos_volume ? a2_dos_master_count(blocks, outer) : 0;
}
