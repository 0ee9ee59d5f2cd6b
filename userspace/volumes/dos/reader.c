// SPDX-License-Identifier: GPL-2.0
/* Lists a DOS 3.3 volume. */

#include "reader.h"

const char *a2_dos_sector_name(struct dos_reader *reader, int sector)
{
	int track_sectors = reader->disk.storage.track_sectors;

	return a2_text(reader->listing, "track %d, sector %d", sector / track_sectors,
		       sector % track_sectors);
}

void a2_dos_note(struct dos_reader *reader, int sector, enum a2_use use, struct a2_file *file)
{
	a2_note_structure(reader->listing, use, a2_dos_place(&reader->disk, sector), DOS_SECTOR_SIZE,
			  file);
	if (reader->sectors[sector].use == DOS_UNCLAIMED)
		reader->sectors[sector].use = use == A2_USE_INDEX ? DOS_LIST : DOS_CATALOG;
}

static void note_bitmap(struct dos_reader *reader)
{
	const struct dos_disk *disk = &reader->disk;
	int sector;

	for (sector = 0; sector < sector_count(disk); sector++) {
		int is_free = a2_dos_is_free(disk, sector);

		if (is_free >= 0)
			a2_note_structure(reader->listing, is_free ? A2_USE_FREE : A2_USE_ALLOCATED,
					  a2_dos_place(disk, sector), DOS_SECTOR_SIZE, NULL);
	}
}

/*
 * A hybrid disk, or the first volume of DOS MASTER, keeps tracks for another file system. If that
 * has lost its header, DOS is all that is recognised, and the other files must not vanish unseen.
 */
static void check_reserved_tracks(struct dos_reader *reader)
{
	const struct dos_disk *disk = &reader->disk;
	int sector, first = BOOT_TRACKS * NARROW_TRACK;
	u8 header[A2SCSI_SECTOR_SIZE];

	for (sector = first; sector < first + NARROW_TRACK; sector++) {
		if (a2_dos_is_free(disk, sector) || reader->sectors[sector].use != DOS_UNCLAIMED)
			return;
	}
	if (a2_read_bytes(disk->blocks, A2SCSI_VOLUME_SECTOR * sizeof(header), sizeof(header), header))
		a2_set_fault(reader->listing, &reader->listing->root,
			     "its first tracks seem to be kept for another file system, whose header cannot be read");
}

/* Sound disks hide files on purpose too, so orphans get only a warning. */
static void check_unowned_sectors(struct dos_reader *reader)
{
	bool has_orphans = a2_dos_has_orphans(reader);

	a2_dos_judge_mismatches(reader, has_orphans);
	if (has_orphans && !reader->listing->recover)
		a2_warn(reader->listing, "it has files that its catalog does not list; --recover finds them");
}

int a2_dos_read_files(struct a2_listing *listing, const struct dos_storage *storage)
{
	struct dos_reader *reader = a2_allocate(listing, 1, sizeof(*reader));
	enum dos_evidence evidence;
	int err;

	if (!reader)
		return -ENOMEM;
	reader->listing = listing;
	err = a2_dos_open(&reader->disk, &listing->blocks, 0, storage);
	a2_dos_note(reader, vtoc_sector(&reader->disk), A2_USE_HEADER, NULL);
	if (err && !listing->recover)
		return err;
	evidence = a2_dos_choose_order(&reader->disk);
	if (err && evidence == DOS_NO_CATALOG)
		return err;
	reader->order = DOS_ORDER_KNOWN;
	if (evidence != DOS_ORDER_KNOWN && storage->track_sectors == NARROW_TRACK)
		reader->order = a2_dos_settle_order(&reader->disk, listing->stated_order);

	a2_dos_read_catalog(reader);
	check_unowned_sectors(reader);
	note_bitmap(reader);
	if (!err && listing->volume.sectors > listing->blocks.sectors)
		a2_warn(listing, "only %llu of its %llu blocks are there, so the disk may have been cut short",
			listing->blocks.sectors, listing->volume.sectors);
	if (!listing->volume.is_inner)
		check_reserved_tracks(reader);
	if (listing->recover)
		a2_dos_recover(reader);
	return 0;
}
