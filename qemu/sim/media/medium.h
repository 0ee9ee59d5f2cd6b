/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The blocks of one disk, cartridge or tape. A read looks in the write cache,
 * then in the overlay, and then in the image file.
 */
#ifndef SIM_MEDIUM_H
#define SIM_MEDIUM_H

#include "block_map.h"
#include "spec/spec.h"

#define FORMAT_FILLER 0x6c
#define SPARE_BLOCKS 1024

/**
 * struct medium - one image file, and the changes to it that are held in memory
 * @fd: the image file
 * @file_is_writable: the drive has the option rw
 * @caching: the drive has the option cache
 * @formatted: FORMAT UNIT has run. Without rw, blocks that have not been
 *	written since then read as FORMAT_FILLER, whatever the file holds.
 * @half_formatted: the latest format was interrupted
 * @file_bytes: the size of the file
 * @block_size: the current block size, which a format or MODE SELECT can change
 * @block_count: how many whole blocks of that size the file holds
 * @overlay: written blocks that take the place of a read-only file's
 * @cache: written blocks that a power cut would lose
 * @grown_defects: the reassigned blocks, in ascending order
 * @grown_count: how many of those there are
 */
struct medium {
	int fd;
	bool file_is_writable, caching;
	bool formatted;
	bool half_formatted;
	uint64_t file_bytes;
	size_t block_size;
	uint64_t block_count;
	struct block_map overlay, cache;
	uint32_t grown_defects[SPARE_BLOCKS];
	size_t grown_count;
};

int medium_open(struct medium *medium, const char *file,
		const struct spec *spec, struct sim_error *error);
/* Writes out the cache first. */
void medium_close(struct medium *medium);

/*
 * These return false after an I/O error on the file, or if memory runs out.
 * @force writes through the cache, as for FUA.
 */
bool medium_read(struct medium *medium, uint64_t block, uint8_t *bytes);
bool medium_write(struct medium *medium, uint64_t block, const uint8_t *bytes,
		  bool force);
bool medium_flush(struct medium *medium);
bool medium_format(struct medium *medium, size_t block_size);

void medium_discard_cache(struct medium *medium);

/*
 * Whether the file holds at least one such block, and few enough for 32-bit
 * addresses.
 */
bool medium_fits_block_size(const struct medium *medium, size_t block_size);
/*
 * Divides the same bytes into blocks of a new size. The overlay and cache must
 * be empty.
 */
void medium_set_block_size(struct medium *medium, size_t block_size);

bool medium_is_reassigned(const struct medium *medium, uint32_t block);
/* Adds to the grown defect list. Returns false if no spare block is left. */
bool medium_reassign(struct medium *medium, uint32_t block);

#endif
