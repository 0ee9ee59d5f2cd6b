// SPDX-License-Identifier: GPL-2.0
/* Finds the sectors of a DOS volume. The VTOC has the same place in either sector order. */

#include "geometry.h"

/* DOS ignores the fields that are the same on every disk, so one of them may be wrong. */
bool a2_dos_is_usual_vtoc(const u8 *sector)
{
	const u8 *catalog = sector + VTOC_CATALOG;

	return (sector[VTOC_PAIRS] == PAIRS_PER_LIST) +
	       (get_unaligned_le16(sector + VTOC_SECTOR_SIZE) <= DOS_SECTOR_SIZE) +
	       (catalog[0] == VTOC_TRACK && catalog[1] == sector[VTOC_SECTORS] - 1) >= 2;
}

bool a2_dos_is_vtoc(const u8 *sector, unsigned int track_sectors)
{
	const u8 *catalog = sector + VTOC_CATALOG;
	unsigned int tracks = sector[VTOC_TRACKS];

	if (sector[VTOC_SECTORS] != track_sectors || tracks < MIN_TRACKS || tracks > MAX_TRACKS ||
	    catalog[0] >= tracks || catalog[1] >= track_sectors)
		return false;
	/* A search cannot check the catalog of DOS 3.2, so its VTOC must be more distinctive. */
	return a2_dos_is_usual_vtoc(sector) ||
	       (track_sectors >= NARROW_TRACK && sector[VTOC_PAIRS] == PAIRS_PER_LIST && catalog[0]);
}

/* A DOS volume has a number but no name, so make a name from the number. */
void a2_dos_describe(struct a2_volume *volume, const struct dos_storage *storage,
		     unsigned int tracks, const u8 *vtoc)
{
	unsigned int last = tracks * storage->track_sectors - 1;

	volume->sectors = (storage->first_byte + last * storage->stride) / A2SCSI_SECTOR_SIZE + 1;
	if (vtoc)
		volume->name_length = sprintf((char *)volume->name, "DOS-%03u",
					      vtoc[VTOC_VOLUME_NUMBER]);
}

int a2_dos_open(struct dos_disk *disk, const struct a2_blocks *blocks, u64 start,
		const struct dos_storage *storage)
{
	u64 room = (blocks->sectors - min_u64(start, blocks->sectors)) * A2SCSI_SECTOR_SIZE;

	*disk = (struct dos_disk){ .blocks = blocks, .start = start, .storage = *storage };
	disk->tracks = min_u64(room / (storage->track_sectors * storage->stride), MAX_BITMAP_TRACKS);
	if (disk->tracks < MIN_TRACKS)
		disk->tracks = MIN_TRACKS;
	if (!a2_dos_read(disk, vtoc_sector(disk), disk->vtoc))
		return -EIO;
	if (!a2_dos_is_vtoc(disk->vtoc, storage->track_sectors))
		return -EMEDIUMTYPE;
	disk->has_vtoc = true;
	disk->tracks = disk->vtoc[VTOC_TRACKS];
	return 0;
}

int a2_dos_pointer(const struct dos_disk *disk, const u8 *pair)
{
	if (!pair[0])
		return NO_SECTOR;
	if (pair[0] >= disk->tracks || pair[1] >= disk->storage.track_sectors)
		return INVALID_SECTOR;
	return pair[0] * disk->storage.track_sectors + pair[1];
}

u64 a2_dos_place(const struct dos_disk *disk, int sector)
{
	int in_group = sector % NARROW_TRACK, last = NARROW_TRACK - 1;

	if (disk->in_prodos_order && in_group && in_group != last)
		sector += last - 2 * in_group;
	return disk->start * A2SCSI_SECTOR_SIZE + disk->storage.first_byte +
	       (u64)sector * disk->storage.stride;
}

bool a2_dos_read(const struct dos_disk *disk, int sector, u8 *data)
{
	u64 place = a2_dos_place(disk, sector);

	return place / A2SCSI_SECTOR_SIZE < disk->blocks->sectors &&
	       !a2_read_bytes(disk->blocks, place, DOS_SECTOR_SIZE, data);
}

int a2_dos_first_catalog_sector(const struct dos_disk *disk)
{
	if (disk->has_vtoc)
		return a2_dos_pointer(disk, disk->vtoc + VTOC_CATALOG);
	return vtoc_sector(disk) + disk->storage.track_sectors - 1;
}

/* A track has four bytes of the bitmap, or two where there are too many tracks for that. */
int a2_dos_is_free(const struct dos_disk *disk, int sector)
{
	unsigned int track_sectors = disk->storage.track_sectors;
	unsigned int track_bytes = disk->tracks > MAX_BITMAP_TRACKS ? 2 : 4;

	if (!disk->has_vtoc || track_sectors > 8 * track_bytes)
		return -1;
	return a2_bit_is_set(disk->vtoc + VTOC_BITMAP + sector / track_sectors * track_bytes,
			     track_sectors - 1 - sector % track_sectors);
}

struct dos_list a2_dos_examine_list(const struct dos_disk *disk, const u8 *list,
				    unsigned int position)
{
	u8 header[LIST_PAIRS] = { [LIST_NEXT] = list[LIST_NEXT], list[LIST_NEXT + 1] };
	struct dos_list found = {};
	unsigned int i;

	put_unaligned_le16(position, header + LIST_POSITION);
	found.has_plain_header = !memcmp(list, header, sizeof(header));
	for (i = 0; i < PAIRS_PER_LIST && !found.has_junk; i++) {
		int sector = a2_dos_pointer(disk, list_pair(list, i));

		if (sector == INVALID_SECTOR) {
			found.has_junk = true;
		} else if (sector != NO_SECTOR) {
			found.length = i + 1;
			found.stored++;
		}
	}
	return found;
}
