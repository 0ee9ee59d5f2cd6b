/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's blocks: the write cache, over the overlay, over the image file. */
#ifndef SIM_MEDIUM_H
#define SIM_MEDIUM_H

#include "block_map.h"
#include "spec/spec.h"

#define FORMAT_FILLER 0x6c
#define SPARE_BLOCKS 1024

struct medium {
	int fd;
	bool file_is_writable, caching;
	bool formatted;		/* in this run; without rw the file then no longer shows */
	bool half_formatted;	/* the latest format was cut short */
	uint64_t file_bytes;
	size_t block_size;
	uint64_t block_count;
	struct block_map overlay, cache;
	uint32_t grown_defects[SPARE_BLOCKS];	/* in ascending order */
	size_t grown_count;
};

int medium_open(struct medium *medium, const char *file,
		const struct spec *spec, struct sim_error *error);
/* Writes out the cache first. */
void medium_close(struct medium *medium);

/* These return false if the file or memory fails. */
bool medium_read(struct medium *medium, uint64_t block, uint8_t *bytes);
bool medium_write(struct medium *medium, uint64_t block, const uint8_t *bytes,
		  bool force);
bool medium_flush(struct medium *medium);
bool medium_format(struct medium *medium, size_t block_size);

void medium_lose_cache(struct medium *medium);

bool medium_suits_block_size(const struct medium *medium, size_t block_size);
/* Divides the same bytes anew. Nothing may be in the overlay or the cache. */
void medium_set_block_size(struct medium *medium, size_t block_size);

bool medium_is_reassigned(const struct medium *medium, uint32_t block);
/* Adds to the grown defect list. Returns false if no spare block is left. */
bool medium_reassign(struct medium *medium, uint32_t block);

#endif
