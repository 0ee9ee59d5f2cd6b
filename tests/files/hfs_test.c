// SPDX-License-Identifier: GPL-2.0
/* Tests what the HFS reader lists without --recover, on a sound volume and on damaged ones. */

#include "expect.h"
#include "hfs_specimen.h"
#include "layout.h"
#include "random.h"

#define CREATED_SINCE_1970	674130030

/* Each test runs in a process of its own. */
static struct memory_volume memory;

static const char *fault_of(const char *folder)
{
	const struct a2_file *file = *folder ? file_in_memory(&memory, folder) : &memory.listing.root;

	return file ? file->fault : "it is not listed";
}

static bool is_all_there(void)
{
	return !list_memory(&memory, false) && count_hfs_files("") == HFS_FILES &&
	       files_in_memory(&memory) == HFS_FILES && !fault_of("") && !fault_of("A") && !fault_of("B");
}

/* Returns a letter for each block of a fork: 's' if it is stored, and 'L' if it is lost. */
static const char *blocks_of(unsigned int id, enum a2_fork which)
{
	const struct a2_layout *fork = &hfs_file("", id)->forks[which];
	static char text[32];
	unsigned int i;

	for (i = 0; i < sizeof(text) - 1 && i * SECTOR < fork->length; i++)
		text[i] = fork->runs[a2_run_at(fork, i * SECTOR)].kind == A2_RUN_STORED ? 's' : 'L';
	text[i] = '\0';
	return text;
}

static enum a2_use use_of(const u8 *sector)
{
	u64 place = sector - memory.bytes;
	size_t i;

	for (i = 0; i < memory.listing.structure_count; i++) {
		const struct a2_structure *noted = &memory.listing.structures[i];

		if (place >= noted->place && place < noted->place + noted->length)
			return noted->use;
	}
	return A2_USE_UNKNOWN;
}

TEST(every_file_is_read_with_any_size_of_allocation_block)
{
	unsigned int sectors;

	for (sectors = 1; sectors <= 5; sectors++) {
		make_hfs(&memory, sectors);
		EXPECT_TRUE(is_all_there()) TH_LOG("with blocks of %u sectors", sectors);
	}
}

TEST(each_extent_of_a_tree_takes_one_request)
{
	make_hfs(&memory, 1);
	ASSERT_EQ(0, list_memory(&memory, false));
	memory.reads = 0;
	a2_free_listing(&memory.listing);
	ASSERT_EQ(0, a2_read_listing(&memory.listing));
	/* The header, the bitmap, the extents tree, and the four extents of the catalog. */
	EXPECT_EQ(7, memory.reads);
}

TEST(files_and_folders_keep_their_finder_information_dates_and_lock)
{
	static const char info[] = "TYPEcrea90123456ABCDEFGHIJKLMNOP";
	const struct a2_file *file;

	make_hfs(&memory, 1);
	memcpy(hfs_record_of(20) + 4, info, 16);
	memcpy(hfs_record_of(20) + 0x38, info + 16, 16);
	memcpy(hfs_record_of(HFS_FOLDER_A) + 0x16, info, 32);
	hfs_record_of(20)[2] = 0x01;
	hfs_record_of(21)[2] = 0x82;
	ASSERT_TRUE(is_all_there());

	file = hfs_file("", 20);
	EXPECT_EQ(0, memcmp(info, file->types.finder_info, 32));
	EXPECT_STREQ("54595045", file->types.type);
	EXPECT_EQ(CREATED_SINCE_1970, file->created);
	EXPECT_EQ(CREATED_SINCE_1970 + 60, file->modified);
	EXPECT_TRUE(file->is_locked);
	EXPECT_FALSE(hfs_file("", 21)->is_locked);
	file = file_in_memory(&memory, "A");
	EXPECT_EQ(0, memcmp(info, file->types.finder_info, 32));
	EXPECT_EQ(CREATED_SINCE_1970, file->created);
	EXPECT_EQ(CREATED_SINCE_1970 + 120, file->modified);
	EXPECT_EQ(CREATED_SINCE_1970 + 120, memory.listing.root.modified);
}

TEST(a_file_from_gsos_has_its_prodos_types_and_a_name_in_mac_os_roman)
{
	const struct a2_file *file;

	make_hfs(&memory, 1);
	memcpy(hfs_record_of(20) + 4, "p\x06\x20\x00pdos", 8);
	put_text(hfs_record_of(20) - 3, "\x8e/\r");
	ASSERT_EQ(0, list_memory(&memory, false));
	file = file_in_memory(&memory, "é:␍");
	ASSERT_TRUE(is_hfs_file(file, 20));
	EXPECT_EQ(0x06, file->types.prodos_type);
	EXPECT_EQ(0x2000, file->types.aux_type);
}

TEST(wrong_counts_cost_nothing_when_no_record_is_lost)
{
	make_hfs(&memory, 1);
	put_big(hfs_record_of(HFS_FOLDER_A) + 4, 2, 15);
	put_big(hfs_record_of(HFS_FOLDER_B) + 4, 2, 0);
	/* The map of nodes was not written either. */
	memset(hfs_catalog_node(0) + 0xf8, 0, 256);
	EXPECT_TRUE(is_all_there());
}

TEST(spared_bad_blocks_are_no_file)
{
	make_hfs(&memory, 1);
	put_hfs_overflow(hfs_end_of_records(hfs_extents_leaf(0)), 5, 0, 0, 100, 2);
	hfs_extents_leaf(0)[11]++;
	put_big(hfs_extents_leaf(0) + 506, 2, 54);
	put_big(hfs_extents_node(0) + 0x14, 4, 6);
	lose_hfs_sector(hfs_block_at(102), true);
	EXPECT_TRUE(is_all_there());
	EXPECT_EQ(A2_USE_ALLOCATED, use_of(hfs_block_at(102)));
}

TEST(a_short_partition_costs_only_the_blocks_beyond_it)
{
	make_hfs(&memory, 1);
	memory.blocks = 4 + HFS_FREE_BLOCK;
	EXPECT_TRUE(is_all_there());
	memory.blocks = 4 + 228;
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(HFS_FILES - 1, count_hfs_files(""));
	EXPECT_STREQ("LLssssssssss", blocks_of(40, A2_DATA_FORK));
}

TEST(an_invalid_extent_costs_the_rest_of_its_record)
{
	make_hfs(&memory, 1);
	put_big(hfs_record_of(40) + 0x4e, 2, HFS_BLOCKS);
	put_big(hfs_record_of(21) + 0x4c, 2, 0xffff);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(HFS_FILES - 2, count_hfs_files(""));
	EXPECT_STREQ("sLLsssssssss", blocks_of(40, A2_DATA_FORK));
	EXPECT_STREQ("LL", blocks_of(21, A2_DATA_FORK));
}

TEST(an_extent_that_is_too_long_makes_its_fork_suspect)
{
	make_hfs(&memory, 1);
	put_big(hfs_record_of(40) + 0x4c, 2, 2);
	put_hfs_extents(hfs_record_of(20) + 0x4a, 2, 120, 10);
	put_big(hfs_record_of(20) + 0x4c, 2, 2);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_TRUE(hfs_file("", 40)->forks[A2_DATA_FORK].is_suspect);
	EXPECT_TRUE(hfs_file("", 20)->forks[A2_DATA_FORK].is_suspect);
	EXPECT_EQ(HFS_FILES - 2, count_hfs_files(""));
}

TEST(an_absurd_length_is_not_believed)
{
	make_hfs(&memory, 1);
	put_big(hfs_record_of(20) + 0x1a, 4, 0xfffffff0);
	put_big(hfs_catalog_node(0) + 0x24, 4, 0xffffffff);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_STREQ("ssL", blocks_of(20, A2_DATA_FORK));
	EXPECT_EQ(HFS_FILES - 1, count_hfs_files(""));
}

TEST(a_lost_overflow_record_costs_its_three_extents)
{
	make_hfs(&memory, 1);
	lose_hfs_sector(hfs_extents_leaf(2), true);
	/* An old copy of the record must not stand in for it. */
	put_hfs_overflow(hfs_end_of_records(hfs_extents_leaf(1)), 40, 0, 6, 100, 2);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_STREQ("ssssssLLLsss", blocks_of(40, A2_DATA_FORK));
	EXPECT_STREQ("ssss", blocks_of(40, A2_RESOURCE_FORK));
	EXPECT_EQ(HFS_FILES - 1, count_hfs_files(""));
}

TEST(lost_header_nodes_index_nodes_and_bitmap_cost_nothing)
{
	unsigned int choice, i;

	for (choice = 0; choice < 64; choice++) {
		make_hfs(&memory, 1);
		for (i = 0; i < 5; i++) {
			u8 *const sectors[] = {
				hfs_catalog_node(0), hfs_catalog_node(HFS_INDEX_NODE), hfs_extents_node(0),
				hfs_extents_node(HFS_INDEX_NODE), memory.bytes + 3 * SECTOR,
			};

			if (choice >> i & 1)
				lose_hfs_sector(sectors[i], choice & 32);
		}
		EXPECT_TRUE(is_all_there()) TH_LOG("with choice %u", choice);
	}
}

/* @lost has a bit for each leaf. */
static bool is_listed(unsigned int id, unsigned int lost)
{
	unsigned int leaf = id < 22 ? 1 : (id - 21 + (id >= 36)) / 3 + 2;

	return !(lost >> leaf & 1) && (id < 22 || !(lost >> (id >= 36) & 1));
}

TEST(any_lost_leaves_cost_only_their_records_with_or_without_the_index)
{
	unsigned int lost, i;

	for (lost = 0; lost < 2 << HFS_LEAVES; lost++) {
		make_hfs(&memory, 1);
		for (i = 0; i <= HFS_LEAVES; i++) {
			if (lost >> i & 1)
				lose_hfs_sector(i < HFS_LEAVES ? hfs_leaf(i) : hfs_catalog_node(HFS_INDEX_NODE),
						lost % 3);
		}
		ASSERT_EQ(0, list_memory(&memory, false));
		for (i = HFS_FIRST_FILE; i <= HFS_SCATTERED_FILE; i++)
			ASSERT_EQ(is_listed(i, lost), is_hfs_file(hfs_file("", i), i))
				TH_LOG("file %u, with leaves %#x lost", i, lost);
		ASSERT_EQ(!(lost & 0x003), !fault_of("")) TH_LOG("with leaves %#x lost", lost);
		ASSERT_EQ(!(lost & 0x07d), !fault_of("A")) TH_LOG("with leaves %#x lost", lost);
		ASSERT_EQ(!(lost & 0x182), !fault_of("B")) TH_LOG("with leaves %#x lost", lost);
	}
}

TEST(the_counts_in_the_header_of_a_dirty_volume_do_not_hide_a_loss)
{
	make_hfs(&memory, 1);
	put_big(memory.bytes + 2 * SECTOR + 0x0a, 2, 0);
	put_big(memory.bytes + 2 * SECTOR + 0x52, 2, 1);
	lose_hfs_sector(hfs_leaf(0), true);
	lose_hfs_sector(hfs_leaf(8), true);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_CONTAINS(fault_of(""), "not known how many");
}

TEST(leaves_that_point_to_each_other_are_listed_without_header_or_index)
{
	make_hfs(&memory, 1);
	lose_hfs_sector(hfs_catalog_node(0), true);
	lose_hfs_sector(hfs_catalog_node(HFS_INDEX_NODE), true);
	lose_hfs_sector(hfs_leaf(3), true);
	lose_hfs_sector(hfs_leaf(6), false);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(HFS_FILES - 6, count_hfs_files(""));
	EXPECT_CONTAINS(fault_of("A"), "8 of this folder's 14");
}

TEST(a_freed_leaf_is_never_listed_whatever_else_is_lost)
{
	unsigned int lost, i;

	for (lost = 0; lost < 64; lost++) {
		make_hfs(&memory, 1);
		memcpy(hfs_catalog_node(HFS_SPARE_NODE), hfs_leaf(4), SECTOR);
		put_hfs_file(hfs_catalog_node(HFS_SPARE_NODE) + 14, HFS_FOLDER_A, 99, HFS_FREE_BLOCK);
		for (i = 0; i < 5; i++) {
			if (lost >> i & 1)
				lose_hfs_sector(i < 2 ? hfs_catalog_node(i * HFS_INDEX_NODE) : hfs_leaf(i + 1),
						lost & 32);
		}
		ASSERT_EQ(0, list_memory(&memory, false));
		EXPECT_EQ(NULL, file_in_memory(&memory, "A/F99")) TH_LOG("with choice %u", lost);
	}
}

TEST(an_index_that_points_to_a_freed_leaf_is_not_believed)
{
	make_hfs(&memory, 1);
	memcpy(hfs_catalog_node(HFS_SPARE_NODE), hfs_leaf(4), SECTOR);
	put_hfs_file(hfs_catalog_node(HFS_SPARE_NODE) + 14, HFS_FOLDER_A, 99, HFS_FREE_BLOCK);
	put_big(hfs_catalog_node(HFS_INDEX_NODE) + 14 + 4 * 42 + 38, 4, HFS_SPARE_NODE);
	EXPECT_TRUE(is_all_there());
}

TEST(loops_of_nodes_and_of_folders_end)
{
	make_hfs(&memory, 1);
	put_big(hfs_leaf(8), 4, 3);
	put_big(hfs_leaf(0) + 4, 4, 19);
	put_big(hfs_catalog_node(HFS_INDEX_NODE) + 14 + 38, 4, HFS_INDEX_NODE);
	EXPECT_TRUE(is_all_there());
	put_big(hfs_record_of(HFS_FOLDER_B) + 6, 4, 2);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_CONTAINS(fault_of("B"), "same id");
	EXPECT_EQ(HFS_FILES - 5, files_in_memory(&memory));
}

TEST(a_garbled_record_gives_its_folder_a_fault)
{
	make_hfs(&memory, 1);
	hfs_record_of(25)[0] = 9;
	/* This is the parent in its key. */
	hfs_record_of(38)[-5] = 77;
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(HFS_FILES - 2, count_hfs_files(""));
	EXPECT_CONTAINS(fault_of("A"), "13 of this folder's 14");
	EXPECT_CONTAINS(fault_of("B"), "4 of this folder's 5");
	EXPECT_EQ(NULL, fault_of(""));
}

TEST(structures_are_noted_even_if_they_are_unreadable)
{
	make_hfs(&memory, 1);
	memset(memory.is_lost, true, 2);
	memset(memory.is_lost + 4 + 10, true, HFS_BLOCKS - 10 + 2);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_NE(NULL, fault_of(""));
	EXPECT_EQ(A2_USE_BOOT, use_of(memory.bytes + SECTOR));
	EXPECT_EQ(A2_USE_HEADER, use_of(memory.bytes + 2 * SECTOR));
	EXPECT_EQ(A2_USE_BITMAP, use_of(memory.bytes + 3 * SECTOR));
	EXPECT_EQ(A2_USE_HEADER, use_of(hfs_spare_header()));
	EXPECT_EQ(A2_USE_CATALOG, use_of(hfs_extents_node(7)));
	EXPECT_EQ(A2_USE_CATALOG, use_of(hfs_catalog_node(23)));
	EXPECT_EQ(A2_USE_ALLOCATED, use_of(hfs_block_at(HFS_FREE_BLOCK - 1)));
	EXPECT_EQ(A2_USE_FREE, use_of(hfs_block_at(HFS_FREE_BLOCK)));
}

TEST(a_zeroed_bitmap_does_not_make_blocks_free)
{
	make_hfs(&memory, 1);
	lose_hfs_sector(memory.bytes + 3 * SECTOR, false);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(A2_USE_UNKNOWN, use_of(hfs_block_at(100)));
}

TEST(random_changes_to_the_structures_crash_nothing)
{
	uint64_t state = random_seed();
	unsigned int round, i, listed = 0;

	for (round = 0; round < 500; round++) {
		make_hfs(&memory, 1);
		for (i = 0; i < 200; i++)
			memory.bytes[3 * SECTOR + random_below(&state, 47 * SECTOR)] = random_below(&state, 32);
		if (round % 4 == 1) {
			lose_hfs_sector(memory.bytes + 2 * SECTOR, false);
			memset(hfs_spare_header() + 0x9a, 0, 8);
		}
		ASSERT_EQ(0, list_memory(&memory, round % 2));
		listed += files_in_memory(&memory);
	}
	EXPECT_GT(listed, 500 * HFS_FILES / 2);
}

TEST_HARNESS_MAIN
