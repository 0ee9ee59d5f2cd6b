// SPDX-License-Identifier: GPL-2.0
/*
 * Writes the structures of an image's volumes to standard output, as an input for a reader's fuzzer.
 *
 *   reader_seeds IMAGE FLAGS
 */

#include "files/source/source.h"
#include "sparse.h"

static bool is_wanted[UINT16_MAX + 1];

static void want(const struct source_volume *volume, u64 place, u64 length)
{
	u64 sector = volume->partition.start + place / A2SCSI_SECTOR_SIZE;
	u64 last = volume->partition.start + (place + length - 1) / A2SCSI_SECTOR_SIZE;

	for (; sector <= last && sector < ARRAY_SIZE(is_wanted); sector++)
		is_wanted[sector] = true;
}

static void want_structures(const struct source_volume *volume)
{
	const struct a2_listing *listing = &volume->listing;
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		if (listing->structures[i].use < A2_USE_BOOT)
			want(volume, listing->structures[i].place, listing->structures[i].length);
	}
	/* A DOS file has its length in its first sector. */
	a2_for_each_file(file, &listing->root) {
		const struct a2_layout *raw = &file->forks[A2_RAW_FORK];

		if (raw->count && raw->runs->kind == A2_RUN_STORED)
			want(volume, raw->runs->place, 1);
	}
}

int main(int argc, char **argv)
{
	struct volume_choice choice = { .path = argv[1], .recover = true };
	static const u8 zeros[A2SCSI_SECTOR_SIZE];
	struct sparse_sector sector = {};
	struct sparse_header header;
	struct file_source source;
	struct a2_error error;
	size_t i;

	if (argc != 3 || open_file_source(&source, &choice, &error)) {
		fprintf(stderr, "%s\n", argc != 3 ? "usage: reader_seeds IMAGE FLAGS" : error.text);
		return EXIT_FAILURE;
	}
	for_each_listed_volume(volume, &source)
		want_structures(volume);
	header.flags = strtoul(argv[2], NULL, 0);
	put_unaligned_be16(min_u64(source.disk.medium.sectors, UINT16_MAX), header.sectors);
	fwrite(&header, sizeof(header), 1, stdout);
	for (i = 0; i < ARRAY_SIZE(is_wanted); i++) {
		put_unaligned_be16(i, sector.number);
		if (is_wanted[i] && !a2_disk_read(&source.disk, i, 1, sector.data) &&
		    memcmp(sector.data, zeros, sizeof(zeros)) != 0)
			fwrite(&sector, sizeof(sector), 1, stdout);
	}
	close_file_source(&source);
	return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
