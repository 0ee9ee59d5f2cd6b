// SPDX-License-Identifier: GPL-2.0
/* Recognises and lists one volume of a partial image, and the volumes within it. */

#include "walk.h"

/*
 * Each guess costs the drive a seek, and the first ones usually make the others unnecessary. So the
 * first round of planning asks for only a few. Each round restarts ddrescue, so later ones ask for
 * several times as many as have been answered, up to a limit for all rounds together.
 */
#define FIRST_PROBES	4
#define PROBE_GROWTH	5
#define MAX_PROBES	32

static void visit_sectors(const struct surveyed_volume *volume, enum a2_use use, u64 sector, u64 count)
{
	visit_in_volume(volume, (struct usage){
		.use = use, .start = sector * SECTOR, .end = (sector + count) * SECTOR,
	});
}

/* Is a rescue being planned, which has yet to try some of these bytes of the volume? */
static bool is_awaited(const struct surveyed_volume *volume, u64 place, u64 length)
{
	u64 start = volume->partition.start * SECTOR + place;

	return !(volume->walk->flags & SURVEY_REPORT) &&
	       areas_count_in(volume->walk->image->map, start, start + length, UNTRIED);
}

static bool may_await_probe(struct surveyed_volume *volume)
{
	unsigned int answered = volume->probes - 1 - volume->awaited_probes;

	return volume->awaited_probes++ < (answered > FIRST_PROBES ? PROBE_GROWTH * answered : FIRST_PROBES);
}

static int read_volume(void *context, u64 sector, size_t count, void *data)
{
	struct surveyed_volume *volume = context;

	if (sector > volume->partition.sectors || count > volume->partition.sectors - sector)
		return -ERANGE;
	if (volume->is_probing && volume->probes++ < MAX_PROBES &&
	    (!is_awaited(volume, sector * SECTOR, count * SECTOR) || may_await_probe(volume)))
		visit_sectors(volume, A2_USE_PROBE, sector, count);
	return a2_disk_read(volume->walk->disk, volume->partition.start + sector, count, data);
}

static int read_sector(void *context, u64 sector, u8 *data)
{
	return read_volume(context, sector, 1, data);
}

static void prepare(struct surveyed_volume *volume, struct walk *walk,
		    const struct a2_partition *partition)
{
	*volume = (struct surveyed_volume){
		.walk = walk,
		.partition = *partition,
		.listing.blocks = { partition->sectors, read_volume, volume },
	};
}

static void recognise(struct surveyed_volume *volume)
{
	struct a2scsi_medium medium = { volume->partition.sectors, read_sector, volume };
	struct a2_listing *listing = &volume->listing;

	volume->is_probing = true;
	a2_recognise(&listing->volume, &(struct a2_region){ &medium, 0, medium.sectors });
	if (!listing->volume.filesystem && !volume->awaited_probes)
		a2_recognise_fallback(&listing->volume, &listing->blocks);
	volume->is_probing = false;
}

/* Returns false, and leaves the listing empty, if the volume has a reader that fails. */
static bool list(struct surveyed_volume *volume)
{
	struct a2_listing *listing = &volume->listing;
	const struct a2_filesystem *wrapper = listing->volume.filesystem->wrapper;
	int err;

	a2_set_volume(&volume->partition, &listing->volume);
	listing->is_of_wrapper = wrapper;
	if (wrapper)
		listing->volume.filesystem = wrapper;
	if (!listing->volume.filesystem->read_files)
		return true;
	err = listing->volume.header_lost ? -EIO : a2_read_listing(listing);
	if (err == -ENOMEM)
		rescue_out_of_memory();
	if (!err)
		return true;
	a2_free_listing(listing);
	visit_sectors(volume, A2_USE_HEADER, listing->volume.filesystem->header_sector, 1);
	return false;
}

static bool awaits_structures(const struct surveyed_volume *volume)
{
	const struct a2_listing *listing = &volume->listing;
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *structure = &listing->structures[i];

		if (structure->use <= A2_USE_CATALOG &&
		    is_awaited(volume, structure->place, structure->length))
			return true;
	}
	return false;
}

/* Lists the volumes within @outer. Returns how many there are, with an array for the caller to free. */
static unsigned int list_inner_volumes(struct surveyed_volume *outer, struct surveyed_volume **inner)
{
	struct a2_inner_volume *found;
	unsigned int i, count;
	bool has_numbers;

	/* They lie in blocks that no file owns, so guessing earlier would only waste seeks. */
	if (awaits_structures(outer))
		return 0;
	found = must_have(calloc(A2_MAX_INNER_VOLUMES, sizeof(*found)));
	outer->is_probing = true;
	count = a2_find_inner_volumes(&outer->listing, found);
	outer->is_probing = false;

	/* As in a2ctl ls, a lone volume takes the number of a partition that has no files itself. */
	has_numbers = (count > 1 || outer->listing.volume.filesystem->read_files) &&
		      (outer->partition.number || !outer->partition.start);
	*inner = must_have(calloc(count + 1, sizeof(**inner)));
	for (i = 0; i < count; i++) {
		struct surveyed_volume *volume = &(*inner)[i];
		struct a2_partition partition = outer->partition;

		partition.start += found[i].start;
		partition.sectors = found[i].sectors;
		prepare(volume, outer->walk, &partition);
		if (has_numbers)
			volume->inner_number = i + 1;
		volume->listing.volume = found[i].volume;
		list(volume);
	}
	free(found);
	return count;
}

/*
 * The volumes may share sectors, as those of OzDOS do, so every file is visited before any
 * bitmap.
 */
static void walk_listings(struct surveyed_volume *outer)
{
	struct surveyed_volume *inner = NULL;
	unsigned int i, count = list(outer) ? list_inner_volumes(outer, &inner) : 0;

	visit_files(outer);
	for (i = 0; i < count; i++)
		visit_files(&inner[i]);
	for (i = 0; i < count; i++)
		visit_bitmap(&inner[i], A2_USE_ALLOCATED);
	for (i = 0; i < count; i++)
		visit_bitmap(&inner[i], A2_USE_FREE);
	for (i = 0; i < count; i++) {
		visit_sectors(&inner[i], A2_USE_UNKNOWN, 0, inner[i].partition.sectors);
		a2_free_listing(&inner[i].listing);
	}
	visit_bitmap(outer, A2_USE_ALLOCATED);
	visit_bitmap(outer, A2_USE_FREE);
	a2_free_listing(&outer->listing);
	free(inner);
}

/* Reports a missing sector as a header if there is reason to think that it was one. */
static void note_lost_header(struct surveyed_volume *volume, bool expected)
{
	bool is_recognised = volume->listing.volume.filesystem;
	struct a2_volume remains;

	if (is_recognised && !a2_disk_is_missing(volume->walk->disk,
						 volume->partition.start + A2SCSI_VOLUME_SECTOR, 1))
		return;
	if (volume->walk->flags & SURVEY_REPORT &&
	    a2_recognise_remains(&remains, &volume->listing.blocks) && remains.header_lost)
		visit_sectors(volume, A2_USE_HEADER, remains.filesystem->header_sector, 1);
	else if (expected && !is_recognised)
		visit_sectors(volume, A2_USE_HEADER, A2SCSI_VOLUME_SECTOR, 1);
}

void walk_volume(struct walk *walk, const struct a2_partition *partition, bool expected)
{
	struct surveyed_volume volume;

	prepare(&volume, walk, partition);
	recognise(&volume);
	note_lost_header(&volume, expected);
	if (volume.listing.volume.filesystem)
		walk_listings(&volume);
	if (expected || partition->number || volume.partition.volume_format)
		visit_sectors(&volume, A2_USE_UNKNOWN, 0, partition->sectors);
}

bool is_floppy_layout(struct walk *walk, const struct a2_partition *whole)
{
	struct surveyed_volume volume;

	prepare(&volume, walk, whole);
	recognise(&volume);
	return volume.listing.volume.filesystem && volume.listing.volume.filesystem->max_sectors;
}
