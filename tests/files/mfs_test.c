// SPDX-License-Identifier: GPL-2.0
/* Tests the MFS reader on a 400K volume that is built here from the format's description. */

#include "expect.h"
#include "layout.h"
#include "memory_volume.h"
#include "random.h"

#define BLOCK		1024
#define BLOCKS		391
#define HEADER		(memory.bytes + 2 * SECTOR)
#define LAST_BYTES	100

/* Each test runs in a process of its own. */
static struct memory_volume memory;
static char long_name[256];

/* The value for block 300 spans both sectors of the map. Each list ends with 0. */
static const unsigned int first_data[] = { 9, 4, 7, 0 }, first_resource[] = { 2, 3, 0 };
static const unsigned int second_data[] = { 299, 300, 301, 0 }, third_data[] = { 288, 289, 0 };

static void set_next(unsigned int block, unsigned int next)
{
	u8 *at = HEADER + 0x40 + (block - 2) * 3 / 2;
	unsigned int old = at[0] << 8 | at[1];

	put_big(at, 2, block % 2 ? (old & 0xf000) | next : (old & 0x000f) | next << 4);
}

static void put_fork(u8 *at, const unsigned int *blocks)
{
	unsigned int count;

	for (count = 0; blocks[count]; count++)
		set_next(blocks[count], blocks[count + 1] ?: 1);
	put_big(at, 2, blocks[0]);
	put_big(at + 2, 4, (count - 1) * BLOCK + LAST_BYTES);
	put_big(at + 6, 4, count * BLOCK);
}

static u8 *put_entry(u8 *at, const char *name, const unsigned int *data)
{
	at[0] = 0x80;
	put_text(at + 2, "APPLtest90123456");
	put_fork(at + 0x16, data);
	put_big(at + 0x2a, 4, 2082844800U + 1000);
	put_big(at + 0x2e, 4, 2082844800U + 2000);
	at[0x32] = strlen(name);
	put_text(at + 0x33, name);
	return at + ((0x34 + strlen(name)) & ~1U);
}

/* "Four" and the long name are in sector 4. Sector 5 is empty, and "Third" is in sector 6. */
static void format(void)
{
	uint64_t state = random_seed();
	u8 *first = memory.bytes + 4 * SECTOR;

	memory.blocks = 800;
	memset(memory.is_lost, 0, sizeof(memory.is_lost));
	memset(memory.bytes, 0, sizeof(memory.bytes));
	random_fill(&state, memory.bytes + 16 * SECTOR, BLOCKS * BLOCK);
	memset(long_name, 'n', 255);
	put_big(HEADER, 2, 0xd2d7);
	put_big(HEADER + 0x0e, 2, 4);
	put_big(HEADER + 0x10, 2, 12);
	put_big(HEADER + 0x12, 2, BLOCKS);
	put_big(HEADER + 0x14, 4, BLOCK);
	put_big(HEADER + 0x1c, 2, 16);
	put_big(HEADER + 0x22, 2, BLOCKS);
	put_text(HEADER + 0x24, "\4Work");
	memcpy(memory.bytes + 798 * SECTOR, HEADER, SECTOR);
	put_big(HEADER + 0x0c, 2, 3);
	put_big(HEADER + 0x22, 2, BLOCKS - 10);
	put_entry(put_entry(first, "Four", first_data), long_name, second_data);
	put_fork(first + 0x20, first_resource);
	first[0] |= 0x01;
	put_entry(memory.bytes + 6 * SECTOR, "Third", third_data);
}

static bool has_blocks(const char *path, enum a2_fork id, const unsigned int *blocks)
{
	const struct a2_file *file = file_in_memory(&memory, path);
	const u8 *bytes = file ? fork_in_memory(&memory, &file->forks[id]) : NULL;
	unsigned int i;

	for (i = 0; bytes && blocks[i]; i++) {
		if (file->forks[id].length < i * BLOCK + LAST_BYTES ||
		    memcmp(bytes + i * BLOCK, memory.bytes + 16 * SECTOR + (blocks[i] - 2) * BLOCK,
			   blocks[i + 1] ? BLOCK : LAST_BYTES) != 0)
			return false;
	}
	return bytes && file->forks[id].length == (i - 1) * BLOCK + LAST_BYTES;
}

static const struct a2_layout *data_of(const char *path)
{
	return &file_in_memory(&memory, path)->forks[A2_DATA_FORK];
}

static void lose_sector(unsigned int sector, bool is_unreadable)
{
	memset(memory.bytes + sector * SECTOR, 0, SECTOR);
	memory.is_lost[sector] = is_unreadable;
}

TEST(files_have_both_forks_their_types_dates_and_lock)
{
	const struct a2_file *file;

	format();
	ASSERT_EQ(0, list_memory(&memory, false));
	ASSERT_TRUE(has_blocks("Four", A2_DATA_FORK, first_data));
	EXPECT_TRUE(has_blocks("Four", A2_RESOURCE_FORK, first_resource));
	EXPECT_TRUE(has_blocks(long_name, A2_DATA_FORK, second_data));
	ASSERT_TRUE(has_blocks("Third", A2_DATA_FORK, third_data));
	EXPECT_EQ(NULL, memory.listing.root.fault);
	file = file_in_memory(&memory, "Four");
	EXPECT_STREQ("APPLtest90123456", (const char *)file->types.finder_info);
	EXPECT_EQ(1000, file->created);
	EXPECT_EQ(2000, file->modified);
	EXPECT_TRUE(file->is_locked);
	EXPECT_FALSE(file_in_memory(&memory, "Third")->is_locked);
}

TEST(a_bad_chain_costs_only_the_rest_of_its_fork)
{
	static const struct {
		unsigned int next;
		const char *fault;
	} cases[] = {
		{ 9, "loop" }, { 4, "loop" }, { 0, "shorter" }, { 1, "shorter" }, { BLOCKS + 2, "outside" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		format();
		set_next(4, cases[i].next);
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_CONTAINS(data_of("Four")->fault, cases[i].fault);
		ASSERT_EQ(3, data_of("Four")->count);
		EXPECT_EQ(A2_RUN_LOST, data_of("Four")->runs[2].kind);
		EXPECT_TRUE(has_blocks("Four", A2_RESOURCE_FORK, first_resource));
	}
}

TEST(absurd_sizes_are_refused)
{
	format();
	put_big(memory.bytes + 6 * SECTOR + 0x18, 4, 0xf0000000);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_TRUE(data_of("Third")->end_is_lost);
	EXPECT_EQ(2 * BLOCK + SECTOR, data_of("Third")->length);
	put_big(HEADER + 0x12, 2, 5000);
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, false));
}

/* Half of the value for block 300 would lead to block 288, which belongs to "Third". */
TEST(a_lost_sector_of_the_map_leads_into_no_other_file)
{
	unsigned int is_unreadable;

	for (is_unreadable = 0; is_unreadable < 2; is_unreadable++) {
		format();
		lose_sector(3, is_unreadable);
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_CONTAINS(data_of(long_name)->fault, "has been lost");
		EXPECT_TRUE(has_blocks("Third", A2_DATA_FORK, third_data));
	}
}

TEST(a_lost_directory_sector_is_a_fault_only_if_it_held_files)
{
	unsigned int is_unreadable;

	for (is_unreadable = 0; is_unreadable < 2; is_unreadable++) {
		format();
		lose_sector(5, is_unreadable);
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_EQ(NULL, memory.listing.root.fault);
		lose_sector(4, is_unreadable);
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_CONTAINS(memory.listing.root.fault, "1 of the volume's 3");
		EXPECT_TRUE(has_blocks("Third", A2_DATA_FORK, third_data));
	}
}

TEST(structures_are_noted_even_if_they_are_unreadable)
{
	static const struct {
		enum a2_use use;
		u64 place;
		u64 length;
	} expected[] = {
		{ A2_USE_HEADER, 2 * SECTOR, SECTOR }, { A2_USE_BOOT, 0, 2 * SECTOR },
		{ A2_USE_HEADER, 798 * SECTOR, SECTOR }, { A2_USE_BITMAP, 3 * SECTOR, SECTOR },
		{ A2_USE_DIRECTORY, 4 * SECTOR, 12 * SECTOR },
		{ A2_USE_ALLOCATED, 16 * SECTOR, 3 * BLOCK },
		{ A2_USE_FREE, 22 * SECTOR, 2 * BLOCK },
	};
	unsigned int i;

	format();
	memset(memory.is_lost + 3, true, 797);
	ASSERT_EQ(0, list_memory(&memory, false));
	ASSERT_GE(memory.listing.structure_count, ARRAY_SIZE(expected));
	for (i = 0; i < ARRAY_SIZE(expected); i++) {
		EXPECT_EQ(expected[i].use, memory.listing.structures[i].use);
		EXPECT_EQ(expected[i].place, memory.listing.structures[i].place);
		EXPECT_EQ(expected[i].length, memory.listing.structures[i].length);
	}
}

TEST(the_spare_header_gives_contiguous_files_as_doubtful)
{
	format();
	lose_sector(2, true);
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, false));
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(has_blocks("Recovered/doubtful/Third", A2_DATA_FORK, third_data));
	EXPECT_EQ(NULL, file_in_memory(&memory, "Recovered/sound"));
}

TEST_HARNESS_MAIN
