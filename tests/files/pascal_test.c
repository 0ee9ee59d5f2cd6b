// SPDX-License-Identifier: GPL-2.0
/* Tests the Pascal reader on volumes that are built here from the format's description. */

#include "expect.h"
#include "layout.h"
#include "memory_volume.h"
#include "random.h"

#define FILES		77
#define LAST_BYTES	100

/* Each test runs in a process of its own. */
static struct memory_volume memory;

static u8 *entry_at(unsigned int index)
{
	return memory.bytes + 2 * SECTOR + 26 * index;
}

/* File n is called "Fn", and has blocks 3n + 3 and 3n + 4. */
static void format(unsigned int files)
{
	uint64_t state = random_seed();
	unsigned int i;

	memset(memory.is_lost, 0, sizeof(memory.is_lost));
	memory.blocks = 280;
	random_fill(&state, memory.bytes, 280 * SECTOR);
	memset(entry_at(0), 0, 4 * SECTOR);
	entry_at(0)[2] = 6;
	put_text(entry_at(0) + 6, "\4WORK");
	put_little(entry_at(0) + 0x0e, 2, 280);
	put_little(entry_at(0) + 0x10, 2, files);
	for (i = 1; i <= files; i++) {
		put_little(entry_at(i), 2, 3 * i + 3);
		put_little(entry_at(i) + 2, 2, 3 * i + 5);
		entry_at(i)[4] = i % 9;
		entry_at(i)[6] = sprintf((char *)entry_at(i) + 7, "F%u", i);
		put_little(entry_at(i) + 0x16, 2, LAST_BYTES);
		put_little(entry_at(i) + 0x18, 2, 85 << 9 | 3 << 4 | 9);
	}
}

static struct a2_file *find(const char *folder, unsigned int index)
{
	char path[100];

	sprintf(path, "%sF%u", folder, index);
	return file_in_memory(&memory, path);
}

static const u8 *bytes_of(const struct a2_file *file)
{
	return file ? fork_in_memory(&memory, &file->forks[A2_DATA_FORK]) : NULL;
}

static bool is_right(const char *folder, unsigned int index)
{
	const struct a2_file *file = find(folder, index);

	return bytes_of(file) && file->forks[A2_DATA_FORK].length == SECTOR + LAST_BYTES &&
	       !memcmp(bytes_of(file), memory.bytes + (3 * index + 3) * SECTOR, SECTOR + LAST_BYTES);
}

TEST(a_full_directory_gives_every_file_with_its_types)
{
	static const u8 prodos_types[] = { 0x00, 0x01, 0x02, 0x03, 0xf3, 0x05, 0xf4, 0x08, 0xf5 };
	unsigned int i;

	format(FILES);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(FILES, files_in_memory(&memory));
	for (i = 1; i <= FILES; i++) {
		ASSERT_TRUE(is_right("", i));
		EXPECT_EQ((int)i % 9, atoi(find("", i)->types.type));
		EXPECT_EQ(prodos_types[i % 9], find("", i)->types.prodos_type);
	}
}

/* The expected values are from date -ud 1985-09-03 +%s, and likewise for 2005-12-31. */
TEST(dates_have_two_centuries_and_may_be_absent)
{
	format(4);
	put_little(entry_at(2) + 0x18, 2, 5 << 9 | 31 << 4 | 12);
	put_little(entry_at(3) + 0x18, 2, 85 << 9 | 3 << 4);
	put_little(entry_at(4) + 0x18, 2, 100 << 9 | 3 << 4 | 9);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(494553600, find("", 1)->modified);
	EXPECT_EQ(1135987200, find("", 2)->modified);
	EXPECT_EQ(A2_NO_DATE, find("", 3)->modified);
	EXPECT_EQ(A2_NO_DATE, find("", 4)->modified);
	ASSERT_NE(NULL, memory.listing.warnings);
	EXPECT_CONTAINS(memory.listing.warnings->text, "F4 was never closed");
}

TEST(a_lost_directory_block_costs_only_its_entries)
{
	unsigned int way, i;

	for (way = 0; way < 6; way++) {
		unsigned int block = 3 + way / 2, start = (block - 2) * SECTOR;

		format(FILES);
		if (way % 2)
			memset(memory.bytes + block * SECTOR, 0, SECTOR);
		else
			memory.is_lost[block] = true;
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_NE(NULL, memory.listing.root.fault);
		for (i = 1; i <= FILES; i++) {
			bool is_intact = 26 * i + 26 <= start || 26 * i >= start + SECTOR;

			EXPECT_EQ(is_intact, is_right("", i));
			EXPECT_EQ(is_intact, !!bytes_of(find("", i)));
		}
	}
}

TEST(impossible_entries_cost_only_their_files)
{
	unsigned int i;

	format(5);
	put_little(entry_at(1), 2, 2);
	put_little(entry_at(2) + 2, 2, 7);
	put_little(entry_at(3) + 0x16, 2, 513);
	put_little(entry_at(4) + 2, 2, 60000);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(5, files_in_memory(&memory));
	for (i = 1; i <= 4; i++)
		EXPECT_EQ(NULL, bytes_of(find("", i)));
	EXPECT_TRUE(is_right("", 5));
}

TEST(stale_entries_are_recovered_unless_they_repeat_a_file)
{
	format(4);
	memcpy(entry_at(3), entry_at(2), 26);
	put_little(entry_at(0) + 0x10, 2, 2);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(2, files_in_memory(&memory));
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(3, files_in_memory(&memory));
	EXPECT_TRUE(is_right("Recovered/sound/", 4));
}

TEST(an_absurd_count_costs_no_file)
{
	format(4);
	put_little(entry_at(0) + 0x10, 2, 5000);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_CONTAINS(memory.listing.root.fault, "claims 5000 files");
	EXPECT_EQ(4, files_in_memory(&memory));
}

TEST(the_entries_after_a_lost_header_are_recovered)
{
	format(30);
	memory.is_lost[2] = true;
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, false));
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(11, files_in_memory(&memory));
	EXPECT_TRUE(is_right("Recovered/sound/", 20));
}

TEST_HARNESS_MAIN
