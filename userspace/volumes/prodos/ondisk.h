/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The on-disk format of ProDOS. Integers are little-endian.
 *
 * Apple calls the first block of a directory or a file its key block. The volume directory,
 * called the root here, has block 2 as its key block.
 */
#ifndef PRODOS_ONDISK_H
#define PRODOS_ONDISK_H

#include "prodos.h"

#define BOOT_BLOCKS		2
#define ROOT_BLOCK		2
#define USUAL_BITMAP_START	6
#define BITS_PER_BLOCK		(8 * PRODOS_BLOCK_SIZE)

/*
 * A directory block: links to its neighbours, then the entries. We call the position of an entry
 * in its directory a slot. Slot 0, in the key block, holds the directory's header.
 */
#define DIRECTORY_PREVIOUS	0
#define DIRECTORY_NEXT		2
#define DIRECTORY_ENTRIES	4
#define ENTRY_SIZE		39
#define ENTRIES_PER_BLOCK	13

/* Fields that file entries and directory headers have in common. */
#define ENTRY_KIND		0x00	/* high nibble: storage type; low nibble: name length */
#define ENTRY_NAME		0x01
#define ENTRY_CREATED		0x18
#define ENTRY_ACCESS		0x1e

/* Fields of a file entry. */
#define ENTRY_FILE_TYPE		0x10
#define ENTRY_KEY		0x11
#define ENTRY_BLOCKS_USED	0x13
#define ENTRY_EOF		0x15
#define ENTRY_CASE		0x1c	/* GS/OS case bits, or else version and min_version */
#define ENTRY_AUX_TYPE		0x1f
#define ENTRY_MODIFIED		0x21
#define ENTRY_HEADER_POINTER	0x25	/* the key block of its directory */

/* Fields of every directory header. */
#define HEADER_ENTRY_SIZE	0x1f
#define HEADER_ENTRIES_PER_BLOCK 0x20
#define HEADER_COUNT		0x21

/* Fields of a subdirectory header. */
#define SUBDIRECTORY_MARKER	0x10
#define SUBDIRECTORY_PARENT	0x23	/* parent_pointer: the block that holds its entry */
#define SUBDIRECTORY_SLOT	0x25	/* parent_entry_number, counting from 1 */
#define SUBDIRECTORY_SLOT_SIZE	0x26

/* Fields of the volume directory header. */
#define VOLUME_MODIFIED		0x12
#define VOLUME_CASE		0x16
#define VOLUME_BITMAP		0x23
#define VOLUME_BLOCKS		0x25

#define DATE_SIZE		4
#define DIRECTORY_FILE_TYPE	0x0f
#define PASCAL_FILE_TYPE	0xef

/*
 * Storage types. The key block of a seedling is its only data block, that of a sapling is an
 * index block, and that of a tree is a master index block. An extended file has two forks.
 */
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

/* An index block holds the low bytes of its pointers in its first half, then the high bytes. */
#define INDEX_POINTERS		256U
#define MASTER_POINTERS		128U

/* The key block of an extended file has a descriptor (a "mini-entry") for each fork. */
#define FORK_SPACING		0x100
#define FORK_STORAGE		0
#define FORK_KEY		1
#define FORK_BLOCKS_USED	3
#define FORK_EOF		5
#define FORK_SIZE		8

/*
 * Up to two records follow the data fork's descriptor. Each has a length byte, a type byte, and
 * one half of the Finder information.
 */
#define FINDER_RECORDS		2
#define FINDER_RECORD_DATA	2
#define HALF_FINDER_INFO	(PRODOS_FINDER_INFO_SIZE / FINDER_RECORDS)
#define FINDER_RECORD_SIZE	(FINDER_RECORD_DATA + HALF_FINDER_INFO)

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

static inline void set_name_length(u8 *entry, unsigned int length)
{
	entry[ENTRY_KIND] = storage_of(entry) << 4 | length;
}

static inline u16 key_of(const u8 *entry)
{
	return get_unaligned_le16(entry + ENTRY_KEY);
}

static inline u32 blocks_used_by(const u8 *entry)
{
	return get_unaligned_le16(entry + ENTRY_BLOCKS_USED);
}

/* An extended file has a key block, and at least one block for each fork. */
static inline bool is_sized_like_extended(const u8 *entry)
{
	return get_le24(entry + ENTRY_EOF) == PRODOS_BLOCK_SIZE &&
	       blocks_used_by(entry) >= 1 + PRODOS_FORKS;
}

static inline u16 header_pointer_of(const u8 *entry)
{
	return get_unaligned_le16(entry + ENTRY_HEADER_POINTER);
}

static inline const u8 *entry_in(const u8 *directory_block, unsigned int slot)
{
	return directory_block + DIRECTORY_ENTRIES + slot * ENTRY_SIZE;
}

static inline u16 previous_of(const u8 *directory_block)
{
	return get_unaligned_le16(directory_block + DIRECTORY_PREVIOUS);
}

static inline u16 next_of(const u8 *directory_block)
{
	return get_unaligned_le16(directory_block + DIRECTORY_NEXT);
}

/* The values of these three types are also their numbers of levels: 1, 2 and 3. */
static inline bool is_fork_storage(unsigned int storage)
{
	return storage >= STORAGE_SEEDLING && storage <= STORAGE_TREE;
}

static inline u16 get_pointer(const u8 *index, unsigned int i)
{
	return index[INDEX_POINTERS + i] << 8 | index[i];
}

/* Deleting a file exchanges the halves of its index blocks. */
static inline u16 get_pointer_as(const u8 *index, unsigned int i, bool exchanged)
{
	return exchanged ? index[i] << 8 | index[INDEX_POINTERS + i] : get_pointer(index, i);
}

static inline void put_pointer(u8 *index, unsigned int i, u16 block)
{
	index[i] = block;
	index[INDEX_POINTERS + i] = block >> 8;
}

/* The mask for @block in byte @block / 8 of the volume bitmap. A set bit means free. */
static inline u8 free_bit(u32 block)
{
	return 0x80 >> block % 8;
}

/* @bits is the block of the bitmap that has the bit for @block. */
static inline bool is_free_in(const u8 *bits, u32 block)
{
	return bits[block % BITS_PER_BLOCK / 8] & free_bit(block);
}

/* name.c. @case_offset is the offset of the case bits: ENTRY_CASE or VOLUME_CASE. */

/* A duplicate name is displayed with this character and a number appended. */
#define DUPLICATE_MARK	'~'
u8 to_upper(u8 c);
bool has_legal_name(const u8 *entry);
/* These three ignore the case and the high bit of each character. */
bool is_legal_in_capitals(const u8 *entry);
bool have_same_name(const u8 *entry, const u8 *other);
void capitalise_name(u8 *entry);
/* Guesses a name's lost length. Garbage may follow a name, so it takes the longest legal prefix. */
void measure_name(u8 *entry);
/* Copies the name in ASCII, with its case bits applied, and returns its length. */
unsigned int get_name(u8 *name, const u8 *entry, unsigned int case_offset);
/* Makes the name that prodos_name() returns, apart from the suffix of a duplicate. */
void make_display_name(char *display, const u8 *entry, unsigned int case_offset);
/*
 * Converts a name with %XX escapes to the form that make_display_name() gives it. Returns false
 * if @name has no escapes, or is malformed.
 */
bool normalise_escaped_name(char *display, const char *name);
void put_name(u8 *entry, const char *name);
void put_case(u8 *entry, unsigned int case_offset, const char *name);
void make_legal_name(char *name, const u8 *entry, unsigned int case_offset, u32 number);

/* date.c */
/* Splits a date into its fields, which may be out of range. */
struct tm split_date(u16 first, u16 second);
time_t get_date(const u8 *date);
void put_date(time_t when, u8 *date);

/* move_marker.c */
void set_move_marker(u8 *entry);
bool decode_move_marker(u8 *entry);

#endif /* PRODOS_ONDISK_H */
