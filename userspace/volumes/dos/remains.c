// SPDX-License-Identifier: GPL-2.0
/* Lets the search find a DOS volume that has lost its VTOC, by its catalog track and its files. */

#include "kinds.h"

/* It is in every catalog, and has the same place in either sector order. */
#define MARKER_SECTOR	15
#define MIN_FILE_SCORE	2

static bool is_marker(const u8 *sector)
{
	return sector[CATALOG_NEXT] == VTOC_TRACK && sector[CATALOG_NEXT + 1] == MARKER_SECTOR - 1;
}

/* Takes the fewest tracks that account for the files, if they make more sense than @best says. */
static void try_sizes(struct dos_disk *disk, unsigned int *best, struct a2_find *find)
{
	static const unsigned int usual_tracks[] = { MIN_TRACKS, 40, MAX_BITMAP_TRACKS };
	size_t i = disk->storage.track_sectors == WIDE_TRACK ? ARRAY_SIZE(usual_tracks) - 1 : 0;

	for (; i < ARRAY_SIZE(usual_tracks); i++) {
		struct a2_volume volume = {};
		unsigned int score;

		disk->tracks = usual_tracks[i];
		score = a2_dos_score_files(disk);
		if (score <= *best)
			continue;
		*best = score;
		a2_dos_describe(&volume, &disk->storage, disk->tracks, NULL);
		*find = (struct a2_find){ .partition.start = disk->start, .claimed_sectors = volume.sectors };
	}
}

bool a2_dos_search_remains(struct a2_search *search, u64 block, const u8 *data, struct a2_find *find)
{
	static const struct a2_filesystem *const kinds[] = {
		&a2_dos33_volume, &a2_dos33_shifted_volume,
		&a2_dos33_wide_volume, &a2_dos33_wide_shifted_volume,
	};
	struct a2_blocks blocks = { search->sectors, search->read, search->context };
	unsigned int best = MIN_FILE_SCORE - 1;
	size_t i;

	if (!is_marker(data) && !is_marker(data + DOS_SECTOR_SIZE))
		return false;
	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		const struct dos_storage *storage = a2_dos_storage_of(kinds[i]);
		unsigned int place = storage->first_byte +
				     (VTOC_TRACK * storage->track_sectors + MARKER_SECTOR) * DOS_SECTOR_SIZE;
		struct dos_disk disk;

		if (block < place / A2SCSI_SECTOR_SIZE || !is_marker(data + place % A2SCSI_SECTOR_SIZE))
			continue;
		/* A volume that has its VTOC has been found already. */
		if (!a2_dos_open(&disk, &blocks, block - place / A2SCSI_SECTOR_SIZE, storage))
			return false;
		if (a2_dos_has_catalog_track(&disk))
			try_sizes(&disk, &best, find);
	}
	return best >= MIN_FILE_SCORE;
}
