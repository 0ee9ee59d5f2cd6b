// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include "hfs_specimen.h"
#include "layout.h"
#include "random.h"

#define FIRST_SECTOR		4
#define EXTENTS_BLOCKS		8
/* The catalog's extents start at blocks 10, 20, 30 and 40. */
#define CATALOG_EXTENT_BLOCKS	6
#define LAST_BYTES		100
/* The blocks of the scattered file go downwards from these, so that their order matters. */
#define SCATTERED_DATA		230
#define SCATTERED_RESOURCE	240

static struct memory_volume *volume;
static unsigned int block_size;
static u8 *records[HFS_SCATTERED_FILE + 1];

u8 *hfs_block_at(unsigned int block)
{
	return volume->bytes + FIRST_SECTOR * SECTOR + block * block_size;
}

u8 *hfs_spare_header(void)
{
	return hfs_block_at(HFS_BLOCKS);
}

u8 *hfs_catalog_node(unsigned int node)
{
	unsigned int per_extent = CATALOG_EXTENT_BLOCKS * block_size / SECTOR;

	return hfs_block_at(10 + node / per_extent * 10) + node % per_extent * SECTOR;
}

u8 *hfs_extents_node(unsigned int node)
{
	return hfs_block_at(0) + node * SECTOR;
}

static unsigned int leaf_number(unsigned int index)
{
	return 2 * index + 3;
}

static unsigned int extents_leaf_number(unsigned int index)
{
	return index + 3;
}

u8 *hfs_leaf(unsigned int index)
{
	return hfs_catalog_node(leaf_number(index));
}

u8 *hfs_extents_leaf(unsigned int index)
{
	return hfs_extents_node(extents_leaf_number(index));
}

u8 *hfs_record_of(unsigned int id)
{
	return records[id];
}

u8 *hfs_end_of_records(u8 *node)
{
	return node + get_unaligned_be16(node + 510 - 2 * node[11]);
}

static void start_node(u8 *node, u8 kind, u8 height)
{
	node[8] = kind;
	node[9] = height;
	put_big(node + 510, 2, 14);
}

static void end_record(u8 *node, const u8 *end)
{
	node[11]++;
	put_big(node + 510 - 2 * node[11], 2, end - node);
}

static u8 *put_key(u8 *at, u32 parent, const char *name, unsigned int data_size)
{
	unsigned int size = (strlen(name) + 8) & ~1U;

	memset(at, 0, size + data_size);
	at[0] = 6 + strlen(name);
	put_big(at + 2, 4, parent);
	at[6] = strlen(name);
	put_text(at + 7, name);
	return at + size;
}

u8 *put_hfs_file(u8 *at, u32 parent, u32 id, unsigned int block)
{
	char name[16];

	sprintf(name, "F%u", id);
	at = put_key(at, parent, name, 102);
	at[0] = 2;
	put_text(at + 4, "TEXTttxt");
	put_big(at + 0x14, 4, id);
	put_big(at + 0x1a, 4, block_size + LAST_BYTES);
	put_big(at + 0x1e, 4, 2 * block_size);
	put_big(at + 0x2c, 4, HFS_CREATED);
	put_big(at + 0x30, 4, HFS_CREATED + 60);
	put_big(at + 0x4a, 2, block);
	put_big(at + 0x4c, 2, 2);
	return at + 102;
}

u8 *put_hfs_folder(u8 *at, u32 parent, u32 id, const char *name, unsigned int valence)
{
	at = put_key(at, parent, name, 70);
	at[0] = 1;
	put_big(at + 4, 2, valence);
	put_big(at + 6, 4, id);
	put_big(at + 0x0a, 4, HFS_CREATED);
	put_big(at + 0x0e, 4, HFS_CREATED + 120);
	return at + 70;
}

void put_hfs_extents(u8 *at, unsigned int count, unsigned int block, int step)
{
	for (; count--; at += 4, block += step) {
		put_big(at, 2, block);
		put_big(at + 2, 2, 1);
	}
}

u8 *put_hfs_overflow(u8 *at, u32 id, u8 fork, unsigned int start, unsigned int block, int step)
{
	memset(at, 0, 20);
	at[0] = 7;
	at[1] = fork;
	put_big(at + 2, 4, id);
	put_big(at + 6, 2, start);
	put_hfs_extents(at + 8, step ? 3 : 1, block, step);
	return at + 20;
}

static unsigned int first_block_of(unsigned int id)
{
	return 50 + 2 * (id - HFS_FIRST_FILE);
}

/* The catalog's records are added in order, three to a leaf. */
static u8 *leaf_with_room(void)
{
	unsigned int index = 0;

	while (hfs_leaf(index)[11] == 3)
		index++;
	return hfs_leaf(index);
}

static void add_folder(u32 parent, u32 id, const char *name, unsigned int valence)
{
	u8 *leaf = leaf_with_room(), *end = put_hfs_folder(hfs_end_of_records(leaf), parent, id, name, valence);

	records[id] = end - 70;
	end_record(leaf, end);
}

static void add_thread(u32 parent, u32 id, const char *name)
{
	u8 *leaf = leaf_with_room(), *data = put_key(hfs_end_of_records(leaf), id, "", 46);

	data[0] = 3;
	put_big(data + 0x0a, 4, parent);
	data[0x0e] = strlen(name);
	put_text(data + 0x0f, name);
	end_record(leaf, data + 46);
}

static void add_files(u32 parent, u32 first, u32 last)
{
	for (; first <= last; first++) {
		u8 *leaf = leaf_with_room();

		records[first] = put_hfs_file(hfs_end_of_records(leaf), parent, first,
					      first_block_of(first)) - 102;
		end_record(leaf, records[first] + 102);
	}
}

static void add_overflow(unsigned int index, u32 id, u8 fork, unsigned int start, unsigned int block,
			 int step)
{
	u8 *leaf = hfs_extents_leaf(index);

	end_record(leaf, put_hfs_overflow(leaf + 14, id, fork, start, block, step));
}

static void add_scattered_forks(void)
{
	u8 *record = records[HFS_SCATTERED_FILE];
	unsigned int i;

	put_big(record + 0x1a, 4, 11 * block_size + LAST_BYTES);
	put_big(record + 0x1e, 4, 12 * block_size);
	put_big(record + 0x24, 4, 3 * block_size + LAST_BYTES);
	put_big(record + 0x28, 4, 4 * block_size);
	put_hfs_extents(record + 0x4a, 3, SCATTERED_DATA, -2);
	put_hfs_extents(record + 0x56, 3, SCATTERED_RESOURCE, -2);
	for (i = 1; i <= 3; i++)
		add_overflow(i, HFS_SCATTERED_FILE, 0, 3 * i, SCATTERED_DATA - 6 * i, -2);
	add_overflow(4, HFS_SCATTERED_FILE, 0xff, 3, SCATTERED_RESOURCE - 6, 0);
}

/* Links the leaves, and adds the index node and the header node. */
static void finish_tree(u8 *(*node_at)(unsigned int), unsigned int (*number_of)(unsigned int),
			unsigned int leaves, unsigned int blocks, unsigned int key_length)
{
	u8 *header = node_at(0), *index = node_at(HFS_INDEX_NODE);
	unsigned int i, count = 0;

	start_node(index, 0, 2);
	for (i = 0; i < leaves; i++) {
		u8 *leaf = node_at(number_of(i)), *key = hfs_end_of_records(index);

		put_big(leaf, 4, i + 1 < leaves ? number_of(i + 1) : 0);
		put_big(leaf + 4, 4, i ? number_of(i - 1) : 0);
		memcpy(key, leaf + 14, leaf[14] + 1);
		key[0] = key_length;
		put_big(key + key_length + 1, 4, number_of(i));
		end_record(index, key + key_length + 5);
		header[0xf8 + number_of(i) / 8] |= 0x80 >> number_of(i) % 8;
		count += leaf[11];
	}
	start_node(header, 1, 0);
	end_record(header, header + 0x78);
	end_record(header, header + 0xf8);
	end_record(header, header + 0x1f8);
	put_big(header + 0x0e, 2, 2);
	put_big(header + 0x10, 4, HFS_INDEX_NODE);
	put_big(header + 0x14, 4, count);
	put_big(header + 0x18, 4, number_of(0));
	put_big(header + 0x1c, 4, number_of(leaves - 1));
	put_big(header + 0x20, 2, SECTOR);
	put_big(header + 0x22, 2, key_length);
	put_big(header + 0x24, 4, blocks * block_size / SECTOR);
	header[0xf8] |= 0x80 | 0x80 >> HFS_INDEX_NODE;
}

static void put_headers(void)
{
	u8 *header = volume->bytes + 2 * SECTOR;
	unsigned int i;

	put_hfs_header(header, "Disk", HFS_BLOCKS);
	put_big(header + 0x02, 4, HFS_CREATED);
	put_big(header + 0x0e, 2, 3);
	put_big(header + 0x14, 4, block_size);
	put_big(header + 0x1c, 2, FIRST_SECTOR);
	put_big(header + 0x82, 4, EXTENTS_BLOCKS * block_size);
	put_big(header + 0x88, 2, EXTENTS_BLOCKS);
	put_big(header + 0x92, 4, 4 * CATALOG_EXTENT_BLOCKS * block_size);
	for (i = 0; i < 3; i++) {
		put_big(header + 0x96 + 4 * i, 2, 10 + 10 * i);
		put_big(header + 0x98 + 4 * i, 2, CATALOG_EXTENT_BLOCKS);
	}
	/* The spare has the name and the counts of a new volume. */
	memcpy(hfs_spare_header(), header, SECTOR);
	put_text(hfs_spare_header() + 0x24, "\10Untitled");
	put_big(header + 0x0a, 2, 0x0100);
	put_big(header + 0x0c, 2, 2);
	put_big(header + 0x52, 2, 2);
	for (i = 0; i < HFS_FREE_BLOCK; i++)
		volume->bytes[3 * SECTOR + i / 8] |= 0x80 >> i % 8;
}

void make_hfs(struct memory_volume *memory, unsigned int block_sectors)
{
	uint64_t state = random_seed();
	unsigned int i;

	volume = memory;
	block_size = block_sectors * SECTOR;
	memory->blocks = FIRST_SECTOR + HFS_BLOCKS * block_sectors + 2;
	memset(memory->is_lost, 0, sizeof(memory->is_lost));
	memset(memory->bytes, 0, sizeof(memory->bytes));
	random_fill(&state, hfs_block_at(50), (HFS_BLOCKS - 50) * block_size);
	for (i = 0; i < HFS_LEAVES; i++)
		start_node(hfs_leaf(i), 0xff, 1);
	for (i = 0; i < 5; i++)
		start_node(hfs_extents_leaf(i), 0xff, 1);

	add_folder(1, 2, "Disk", 4);
	add_thread(1, 2, "Disk");
	add_folder(2, HFS_FOLDER_A, "A", 14);
	add_folder(2, HFS_FOLDER_B, "B", 5);
	add_files(2, 20, 21);
	add_thread(2, HFS_FOLDER_A, "A");
	add_files(HFS_FOLDER_A, 22, 35);
	add_thread(2, HFS_FOLDER_B, "B");
	add_files(HFS_FOLDER_B, 36, 40);
	add_scattered_forks();
	add_overflow(0, 4, 0, 3 * CATALOG_EXTENT_BLOCKS, 40, 0);
	put_big(hfs_extents_leaf(0) + 14 + 10, 2, CATALOG_EXTENT_BLOCKS);

	finish_tree(hfs_catalog_node, leaf_number, HFS_LEAVES, 4 * CATALOG_EXTENT_BLOCKS, 37);
	finish_tree(hfs_extents_node, extents_leaf_number, 5, EXTENTS_BLOCKS, 7);
	put_headers();
}

static bool has_blocks(const struct a2_layout *fork, unsigned int count, unsigned int block, int step)
{
	const u8 *bytes = fork_in_memory(volume, fork);

	if (!bytes || fork->length != (count - 1) * block_size + LAST_BYTES)
		return false;
	for (; count--; block += step, bytes += block_size) {
		if (memcmp(bytes, hfs_block_at(block), count ? block_size : LAST_BYTES) != 0)
			return false;
	}
	return true;
}

bool is_hfs_file(const struct a2_file *file, unsigned int id)
{
	if (!file)
		return false;
	if (id != HFS_SCATTERED_FILE)
		return has_blocks(&file->forks[A2_DATA_FORK], 2, first_block_of(id), 1) &&
		       !file->forks[A2_RESOURCE_FORK].exists;
	return has_blocks(&file->forks[A2_DATA_FORK], 12, SCATTERED_DATA, -2) &&
	       has_blocks(&file->forks[A2_RESOURCE_FORK], 4, SCATTERED_RESOURCE, -2);
}

struct a2_file *hfs_file(const char *prefix, unsigned int id)
{
	const char *folder = id >= 36 ? "B/" : "A/";
	char path[100];

	sprintf(path, "%s%sF%u", prefix, id >= 22 ? folder : "", id);
	return file_in_memory(volume, path);
}

unsigned int count_hfs_files(const char *prefix)
{
	unsigned int id, count = 0;

	for (id = HFS_FIRST_FILE; id <= HFS_SCATTERED_FILE; id++)
		count += is_hfs_file(hfs_file(prefix, id), id);
	return count;
}

void lose_hfs_sector(u8 *sector, bool is_unreadable)
{
	memset(sector, 0, SECTOR);
	volume->is_lost[(sector - volume->bytes) / SECTOR] = is_unreadable;
}
