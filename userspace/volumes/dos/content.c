// SPDX-License-Identifier: GPL-2.0
/* Finds where a file's data begins and ends in its sectors. The catalog has no lengths. */

#include "reader.h"

/* A file whose data fork is being cut from the first @known bytes of @raw. */
struct cut {
	struct a2_listing *listing;
	const struct a2_layout *raw;
	struct a2_layout *data;
	u64 known;
};

static bool read_sector_at(const struct cut *cut, u64 offset, u8 *sector)
{
	return !a2_read_fork(&cut->listing->blocks, cut->raw, offset, DOS_SECTOR_SIZE, sector, NULL);
}

/* @lost_end is why the data may really end elsewhere, or NULL. */
static void take(const struct cut *cut, u64 start, u64 end, const char *lost_end)
{
	a2_add_part(cut->listing, cut->data, cut->raw, start, end - start);
	if (lost_end)
		a2_lose_end(cut->listing, cut->data, lost_end);
}

static const char *fault_at_end(const struct cut *cut)
{
	return cut->raw->end_is_lost ? cut->raw->fault : NULL;
}

static u64 first_hole(const struct cut *cut)
{
	size_t i;

	for (i = 0; i < cut->raw->count; i++) {
		if (cut->raw->runs[i].kind == A2_RUN_HOLE)
			return cut->raw->runs[i].offset;
	}
	return cut->known;
}

static void cut_by_header(const struct cut *cut, struct a2_file *file, unsigned int type)
{
	unsigned int header = header_size_of(type);
	u8 sector[DOS_SECTOR_SIZE];
	u64 end;

	if (!first_hole(cut)) {
		take(cut, 0, 0, fault_at_end(cut));
		return;
	}
	if (!read_sector_at(cut, 0, sector)) {
		take(cut, header, cut->known, "the sector with its length cannot be read");
		return;
	}
	if (is_zeroed(sector) && cut->known > DOS_SECTOR_SIZE) {
		take(cut, header, cut->known, "the sector with its length holds only zeros");
		return;
	}
	if (type == TYPE_BINARY) {
		file->types.aux_type = get_unaligned_le16(sector);
		file->types.has_load_address = true;
	}
	end = header + get_unaligned_le16(sector + header - 2);
	take(cut, header, min_u64(end, cut->known), NULL);
	if (end > cut->known)
		a2_add_lost(cut->listing, cut->data, end - cut->known,
			    fault_at_end(cut) ?: "its stated length is more than its sectors hold");
}

/*
 * DOS gives a text file a sector only to write to it. So if zeroed sectors interrupt the text of a
 * file with no holes, they were lost. Returns where the text goes on, or 0.
 */
static u64 skip_zeroed_sectors(const struct cut *cut, u64 first)
{
	u8 sector[DOS_SECTOR_SIZE];
	u64 offset;

	if (first_hole(cut) < cut->known)
		return 0;
	for (offset = first; offset < cut->known && read_sector_at(cut, offset, sector);
	     offset += DOS_SECTOR_SIZE) {
		if (is_zeroed(sector))
			continue;
		if (!(sector[0] & 0x80) || (!first && memchr(sector, 0, sizeof(sector))))
			return 0;
		return offset;
	}
	return 0;
}

/* Text ends at the first zero or hole. After a lost sector, the rest is kept but may be stale. */
static void cut_text(const struct cut *cut)
{
	u64 offset = 0, end = first_hole(cut);
	u8 sector[DOS_SECTOR_SIZE];
	const char *fault = NULL;

	while (offset < end) {
		const u8 *zero = NULL;
		u64 next = 0;

		if (read_sector_at(cut, offset, sector))
			zero = memchr(sector, 0, sizeof(sector));
		else
			fault = "a sector that may hold the end of its text cannot be read";
		if (zero && is_zeroed(sector))
			next = skip_zeroed_sectors(cut, offset);
		if (zero && !next) {
			take(cut, 0, offset + (zero - sector), fault);
			return;
		}
		if (next)
			fault = "a sector in the middle of its text holds only zeros";
		offset = next ?: offset + DOS_SECTOR_SIZE;
	}
	if (!fault && end == cut->known)
		fault = fault_at_end(cut);
	take(cut, 0, end, fault);
}

void a2_dos_cut_data(struct dos_reader *reader, struct a2_file *file, unsigned int type, u64 known)
{
	struct cut cut = {
		.listing = reader->listing,
		.raw = &file->forks[A2_RAW_FORK],
		.data = &file->forks[A2_DATA_FORK],
		.known = known,
	};

	if (reader->listing->error)
		return;
	if (type == TYPE_TEXT)
		cut_text(&cut);
	else if (header_size_of(type))
		cut_by_header(&cut, file, type);
	else
		take(&cut, 0, known, fault_at_end(&cut));
}
