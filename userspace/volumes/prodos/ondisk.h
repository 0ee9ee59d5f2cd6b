/* SPDX-License-Identifier: GPL-2.0 */
/* ProDOS on the disk. Integers are little-endian. */
#ifndef PRODOS_ONDISK_H
#define PRODOS_ONDISK_H

#include "prodos.h"

#define BOOT_BLOCKS		2
#define ROOT_BLOCK		2
#define USUAL_BITMAP_START	6
#define BITS_PER_BLOCK		(8 * PRODOS_BLOCK_SIZE)

/* A directory block. In a directory's first, or key, block the first entry is a header. */
#define DIRECTORY_PREVIOUS	0
#define DIRECTORY_NEXT		2
#define DIRECTORY_ENTRIES	4
#define ENTRY_SIZE		39
#define ENTRIES_PER_BLOCK	13

/* Entries and headers alike. */
#define ENTRY_KIND		0x00	/* storage type, and the name's length */
#define ENTRY_NAME		0x01
#define ENTRY_CREATED		0x18
#define ENTRY_ACCESS		0x1e

#define ENTRY_FILE_TYPE		0x10
#define ENTRY_KEY		0x11
#define ENTRY_BLOCKS_USED	0x13
#define ENTRY_EOF		0x15
#define ENTRY_CASE		0x1c	/* or two version numbers */
#define ENTRY_AUX_TYPE		0x1f
#define ENTRY_MODIFIED		0x21
#define ENTRY_HEADER_POINTER		0x25

#define HEADER_ENTRY_SIZE	0x1f
#define HEADER_ENTRIES_PER_BLOCK 0x20
#define HEADER_COUNT		0x21

#define SUBDIRECTORY_MARKER	0x10
#define SUBDIRECTORY_PARENT	0x23	/* the block that holds the entry */
#define SUBDIRECTORY_SLOT	0x25	/* from 1 */
#define SUBDIRECTORY_SLOT_SIZE	0x26

#define VOLUME_MODIFIED		0x12
#define VOLUME_CASE		0x16
#define VOLUME_BITMAP		0x23
#define VOLUME_BLOCKS		0x25

#define DATE_SIZE		4
#define DIRECTORY_FILE_TYPE	0x0f
#define PASCAL_FILE_TYPE	0xef

enum storage {
	STORAGE_FREE,
	STORAGE_SEEDLING,
	STORAGE_SAPLING,
	STORAGE_TREE,
	STORAGE_PASCAL,
	STORAGE_EXTENDED,
	STORAGE_DIRECTORY = 0xd,
	STORAGE_SUBDIRECTORY_HEADER,
	STORAGE_VOLUME_HEADER,
};

/* An index block has the low bytes of its pointers, then the high bytes. */
#define INDEX_POINTERS		256U
#define MASTER_POINTERS		128U

/* The key block of an extended file describes each fork. */
#define FORK_SPACING		0x100
#define FORK_STORAGE		0
#define FORK_KEY		1
#define FORK_BLOCKS_USED	3
#define FORK_EOF		5
#define FORK_SIZE		8

#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))

static inline u32 get_le24(const u8 *p)
{
	return (u32)p[2] << 16 | get_unaligned_le16(p);
}

static inline void put_le24(u32 value, u8 *p)
{
	put_unaligned_le16(value, p);
	p[2] = value >> 16;
}

static inline unsigned int storage_of(const u8 *entry)
{
	return entry[ENTRY_KIND] >> 4;
}

static inline unsigned int name_length_of(const u8 *entry)
{
	return entry[ENTRY_KIND] & 0xf;
}

static inline void set_storage(u8 *entry, unsigned int storage)
{
	entry[ENTRY_KIND] = storage << 4 | name_length_of(entry);
}

static inline u16 key_of(const u8 *entry)
{
	return get_unaligned_le16(entry + ENTRY_KEY);
}

/* Seedlings, saplings and trees have one, two and three levels of blocks. */
static inline bool is_fork_storage(unsigned int storage)
{
	return storage >= STORAGE_SEEDLING && storage <= STORAGE_TREE;
}

static inline u16 get_pointer(const u8 *index, unsigned int i)
{
	return index[INDEX_POINTERS + i] << 8 | index[i];
}

static inline void put_pointer(u8 *index, unsigned int i, u16 block)
{
	index[i] = block;
	index[INDEX_POINTERS + i] = block >> 8;
}

/* The bit that is set in byte @block / 8 of the bitmap while the block is free. */
static inline u8 free_bit(u32 block)
{
	return 0x80 >> block % 8;
}

/* name.c. A name that two entries share is shown with this mark and a number. */
#define DUPLICATE_MARK	'~'
u8 to_upper(u8 c);
bool has_legal_name(const u8 *entry);
/* These three disregard case and the high bit. */
bool is_legal_in_capitals(const u8 *entry);
bool have_same_name(const u8 *entry, const u8 *other);
void capitalise_name(u8 *entry);
void make_display_name(char *display, const u8 *entry, unsigned int case_offset);
/* Shows a name anew that has needless %XX escapes. Returns false if @name is no such thing. */
bool normalise_escaped_name(char *display, const char *name);
void put_name(u8 *entry, const char *name);
void put_case(u8 *entry, unsigned int case_offset, const char *name);
void make_legal_name(char *name, const u8 *entry, unsigned int case_offset, u32 number);

/* date.c */
time_t get_date(const u8 *date);
void put_date(time_t when, u8 *date);

/* park.c */
void set_move_marker(u8 *entry);
bool decode_move_marker(u8 *entry);

#endif /* PRODOS_ONDISK_H */
