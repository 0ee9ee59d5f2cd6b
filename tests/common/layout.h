/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes on-disk structures for tests. The offsets come from the formats'
 * descriptions, not from the driver's headers.
 */
#ifndef TESTS_LAYOUT_H
#define TESTS_LAYOUT_H

#include <stdint.h>
#include <string.h>

#define SECTOR 512

static inline void put_big(uint8_t *at, int bytes, uint64_t value)
{
	for (; bytes--; value >>= 8)
		at[bytes] = value;
}

static inline void put_little(uint8_t *at, int bytes, uint64_t value)
{
	for (; bytes--; value >>= 8)
		*at++ = value;
}

static inline void put_text(uint8_t *at, const char *text)
{
	while (*text)
		*at++ = *text++;
}

static inline void put_descriptor(uint8_t *block, unsigned int block_size, uint32_t blocks)
{
	memset(block, 0, SECTOR);
	put_text(block, "ER");
	put_big(block + 2, 2, block_size);
	put_big(block + 4, 4, blocks);
}

static inline void put_apm_entry(uint8_t *block, uint32_t count, uint32_t start,
				 uint32_t length, const char *type, const char *name)
{
	memset(block, 0, SECTOR);
	put_text(block, "PM");
	put_big(block + 4, 4, count);
	put_big(block + 8, 4, start);
	put_big(block + 12, 4, length);
	put_text(block + 16, name);
	put_text(block + 48, type);
}

static inline void put_prodos_header(uint8_t *block, const char *name, unsigned int blocks)
{
	memset(block, 0, SECTOR);
	block[2] = 3;
	block[4] = 0xf0 | strlen(name);
	put_text(block + 5, name);
	block[0x23] = 39;
	block[0x24] = 13;
	block[0x27] = 6;
	put_little(block + 0x29, 2, blocks);
}

static inline void put_hfs_header(uint8_t *block, const char *name, uint32_t sectors)
{
	unsigned int per_allocation = sectors / 65536 + 1;

	memset(block, 0, SECTOR);
	put_text(block, "BD");
	put_big(block + 0x12, 2, sectors / per_allocation);
	put_big(block + 0x14, 4, per_allocation * SECTOR);
	block[0x24] = strlen(name);
	put_text(block + 0x25, name);
}

#endif
