// SPDX-License-Identifier: GPL-2.0
/* Tests the ProDOS reader on the sample volume, sound and damaged. */

#include "expect.h"
#include "prodos_specimen.h"

#define SAMPLE_FILES	18
/* The entry of SEED in block 2. */
#define SEED_ENTRY	(4 + 39)

/* Each test runs in a process of its own. */
static struct memory_volume memory;

static bool is_intact(const char *path)
{
	return is_same_file(&memory, path, path);
}

static const struct a2_layout *data_of(const char *path)
{
	return &file_in_memory(&memory, path)->forks[A2_DATA_FORK];
}

static enum a2_run_kind kind_at(const char *path, u64 offset)
{
	return data_of(path)->runs[a2_run_at(data_of(path), offset)].kind;
}

static bool is_noted(enum a2_use use, u32 block, const char *path)
{
	const struct a2_structure *noted = memory.listing.structures;
	u64 place = (u64)block * PRODOS_BLOCK_SIZE;

	for (; noted < memory.listing.structures + memory.listing.structure_count; noted++) {
		if (noted->use == use && place - noted->place < noted->length &&
		    noted->file == (path ? file_in_memory(&memory, path) : NULL))
			return true;
	}
	return false;
}

TEST(an_entry_gives_its_case_types_access_and_dates)
{
	/* "Seed", type FC, created 2019-11-03 13:59 in ProDOS 2.5's form, locked, aux type 0801. */
	static const u8 tail[] = {
		0x7b, 0x1b, 0xe3, 0xc7, 0x00, 0xb8, 0x21, 0x01, 0x08, 0x30, 0xad, 0x05, 0x0e,
	};
	const struct a2_file *file;

	start_with(280);
	changed->blocks[2][SEED_ENTRY + 0x10] = 0xfc;
	memcpy(changed->blocks[2] + SEED_ENTRY + 0x18, tail, sizeof(tail));
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	file = file_in_memory(&memory, "Seed");
	ASSERT_NE(NULL, file);
	EXPECT_EQ(0, memcmp(file->stored_name, "SEED", 4));
	EXPECT_STREQ("FC", file->types.type);
	EXPECT_STREQ("0801", file->types.creator);
	EXPECT_EQ(0x21, file->types.access);
	EXPECT_TRUE(file->is_locked);
	EXPECT_FALSE(file_in_memory(&memory, "TREE")->is_locked);
	EXPECT_EQ(1572789540, file->created);
	EXPECT_EQ(527263500, file->modified);
	EXPECT_EQ(A2_NO_DATE, file_in_memory(&memory, "TREE")->created);
}

TEST(forks_holes_and_finder_information_are_listed)
{
	static const u8 info[PRODOS_FINDER_INFO_SIZE] = "TEXTttxt, and the second half.";
	struct prodos_volume *volume;

	start_with(280);
	volume = open_for_changes(changed);
	must(prodos_set_finder_info(node_at(volume, "FORKED"), info));
	prodos_close(volume);
	ASSERT_EQ(0, list_ramdisk(&memory, changed, true));
	EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));
	EXPECT_TRUE(is_intact("FORKED") && is_intact("TREE") && is_intact("DIR/INNER/DEEP"));
	EXPECT_EQ(A2_RUN_HOLE, kind_at("TREE", 1024));
	EXPECT_TRUE(file_in_memory(&memory, "FORKED")->types.has_finder_info);
	EXPECT_EQ(0, memcmp(file_in_memory(&memory, "FORKED")->types.finder_info, info, sizeof(info)));
	EXPECT_STREQ("06", file_in_memory(&memory, "FORKED")->types.type);
	EXPECT_TRUE(is_noted(A2_USE_ALLOCATED, 7, NULL) && is_noted(A2_USE_FREE, 279, NULL));
}

TEST(a_lost_index_block_costs_only_its_own_range)
{
	enum loss loss;
	u32 block;

	for (loss = UNREADABLE; loss <= ZEROED; loss++) {
		start_with(280);
		block = block_of(changed, "TREE", PRODOS_INDEX_BLOCK, 2);
		lose_block(changed, block, loss);
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_EQ(A2_RUN_STORED, kind_at("TREE", 0));
		EXPECT_EQ(A2_RUN_HOLE, kind_at("TREE", 131071));
		EXPECT_EQ(A2_RUN_LOST, kind_at("TREE", 131072));
		EXPECT_EQ(140700, data_of("TREE")->length);
		EXPECT_FALSE(data_of("TREE")->is_suspect);
		EXPECT_TRUE(is_noted(A2_USE_INDEX, block, "TREE"));
	}
}

TEST(a_zeroed_index_block_is_no_hole_even_beside_an_unreadable_one)
{
	start_with(280);
	lose_block(changed, block_of(original, "TREE", PRODOS_INDEX_BLOCK, 1), ZEROED);
	lose_block(changed, block_of(original, "TREE", PRODOS_INDEX_BLOCK, 2), UNREADABLE);
	lose_block(changed, block_of(original, "SAPLING", PRODOS_INDEX_BLOCK, 0), ZEROED);
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	EXPECT_EQ(A2_RUN_LOST, kind_at("TREE", 0));
	EXPECT_EQ(A2_RUN_LOST, kind_at("SAPLING", 0));
}

TEST(a_lost_extended_key_block_leaves_both_lengths_unknown)
{
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		start_with(280);
		lose_block(changed, block_of(changed, "FORKED", PRODOS_INDEX_BLOCK, 0), loss);
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_TRUE(data_of("FORKED")->end_is_lost);
		EXPECT_TRUE(file_in_memory(&memory, "FORKED")->forks[A2_RESOURCE_FORK].end_is_lost);
	}
}

TEST(a_folder_that_has_lost_a_block_has_a_fault)
{
	unsigned int position;
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		for (position = 0; position < 2; position++) {
			start_with(280);
			lose_block(changed, block_of(changed, "DIR", PRODOS_DIRECTORY_BLOCK, position), loss);
			ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
			EXPECT_NE(NULL, file_in_memory(&memory, "DIR")->fault);
			EXPECT_EQ(NULL, memory.listing.root.fault);
			EXPECT_EQ(position ? SAMPLE_FILES - 2 : 4, files_in_memory(&memory));
		}
		start_with(280);
		lose_block(changed, 3, loss);
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_NE(NULL, memory.listing.root.fault);
		EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));
	}
}

TEST(a_folder_with_fewer_entries_than_its_count_has_a_fault)
{
	start_with(280);
	memset(changed->blocks[2] + SEED_ENTRY, 0, 39);
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	EXPECT_CONTAINS(memory.listing.root.fault, "it counts 5 entries, but has only 4");
}

TEST(files_that_share_a_block_are_suspect)
{
	start_with(280);
	changed->blocks[2][SEED_ENTRY + 0x11] = block_of(changed, "SAPLING", PRODOS_DATA_BLOCK, 1);
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	EXPECT_TRUE(data_of("SEED")->is_suspect && data_of("SAPLING")->is_suspect);

	/* A wrong block count shows which of the two is at fault. */
	changed->blocks[2][SEED_ENTRY + 0x13] = 9;
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	EXPECT_FALSE(a2_fork_is_whole(data_of("SEED")));
	EXPECT_TRUE(is_intact("SAPLING"));
}

/* On the larger volume, the exchanged pointers all lead to blocks that exist. */
TEST(a_live_file_with_exchanged_halves_is_read_correctly)
{
	static const u32 sizes[] = { 280, 20000 };
	unsigned int i, index;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		start_with(sizes[i]);
		exchange_index(changed, block_of(original, "SAPLING", PRODOS_INDEX_BLOCK, 0));
		for (index = 0; index < 3; index++)
			exchange_index(changed, block_of(original, "TREE", PRODOS_INDEX_BLOCK, index));
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_TRUE(is_intact("SAPLING"));
		EXPECT_TRUE(is_intact("TREE"));
	}
}

TEST_HARNESS_MAIN
