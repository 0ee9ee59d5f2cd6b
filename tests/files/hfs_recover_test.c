// SPDX-License-Identifier: GPL-2.0
/* Tests what the HFS reader adds with --recover. */

#include "expect.h"
#include "hfs_specimen.h"
#include "layout.h"

#define SOUND		"Recovered/sound/"
#define DOUBTFUL	"Recovered/doubtful/"
#define FILE_SIZE	102

/* Each test runs in a process of its own. */
static struct memory_volume memory;

/* Is there a whole file at @path, whose data starts in this block? */
static bool starts_at(const char *path, unsigned int block, enum a2_origin origin)
{
	const struct a2_file *file = file_in_memory(&memory, path);
	const u8 *bytes = file ? fork_in_memory(&memory, &file->forks[A2_DATA_FORK]) : NULL;

	return bytes && file->origin == origin && !memcmp(bytes, hfs_block_at(block), SECTOR);
}

static u8 *free_node(unsigned int index)
{
	return hfs_catalog_node(HFS_SPARE_NODE + 2 * index) + 14;
}

static void lose_header(bool is_unreadable)
{
	lose_hfs_sector(memory.bytes + 2 * SECTOR, is_unreadable);
}

static bool recovers_everything(void)
{
	return !list_memory(&memory, true) && count_hfs_files(SOUND) == HFS_FILES &&
	       files_in_memory(&memory) == HFS_FILES;
}

TEST(dead_records_are_found_in_live_nodes_and_in_free_ones)
{
	make_hfs(&memory, 1);
	put_hfs_file(hfs_end_of_records(hfs_leaf(3)), HFS_FOLDER_A, 90, 250);
	put_hfs_file(free_node(0), 2, 91, 252);
	put_hfs_file(free_node(1), 2, 92, 50);
	put_hfs_file(free_node(2), 2, 93, 100);
	ASSERT_EQ(0, list_memory(&memory, false));
	EXPECT_EQ(HFS_FILES, files_in_memory(&memory));
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(starts_at(SOUND "A/F90", 250, A2_DELETED));
	EXPECT_TRUE(starts_at(SOUND "F91", 252, A2_DELETED));
	EXPECT_TRUE(starts_at("Recovered/overwritten/F92", 50, A2_DELETED));
	EXPECT_TRUE(starts_at(DOUBTFUL "F93", 100, A2_DELETED));
	EXPECT_EQ(HFS_FILES, count_hfs_files(""));
	EXPECT_EQ(HFS_FILES + 4, files_in_memory(&memory));
}

TEST(only_the_newest_record_of_a_dead_file_counts_and_none_of_a_live_one)
{
	make_hfs(&memory, 1);
	put_hfs_file(free_node(0), 2, 90, 250);
	put_big(put_hfs_file(free_node(1), 2, 90, 252) - FILE_SIZE + 0x30, 4, HFS_CREATED + 61);
	put_hfs_file(free_node(2), 2, 90, 254);
	put_hfs_file(free_node(3), 2, 25, 256);
	put_hfs_file(free_node(4), 2, 15, 258);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(starts_at(SOUND "F90", 252, A2_DELETED));
	EXPECT_EQ(HFS_FILES + 1, files_in_memory(&memory));
}

TEST(a_record_whose_key_is_overwritten_is_still_found)
{
	make_hfs(&memory, 1);
	put_hfs_file(free_node(0), HFS_FOLDER_B, 90, 250);
	memset(free_node(0), 0, 4);
	put_hfs_file(free_node(1), HFS_FOLDER_B, 91, 252);
	memset(free_node(1), 0, 10);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(starts_at(SOUND "B/F90", 250, A2_DELETED));
	EXPECT_TRUE(starts_at(SOUND "Unknown folder/File 91", 252, A2_DELETED));
}

TEST(a_dead_record_that_contradicts_itself_is_left_out)
{
	make_hfs(&memory, 1);
	put_hfs_file(free_node(0), 2, 90, HFS_BLOCKS - 1);
	put_big(put_hfs_file(free_node(1), 2, 91, 252) - FILE_SIZE + 0x1a, 4, 2 * SECTOR + 1);
	put_big(put_hfs_file(free_node(2), 2, 92, 254) - FILE_SIZE + 0x4c, 2, 3);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(HFS_FILES, files_in_memory(&memory));
}

TEST(deleted_folders_give_their_names_even_in_a_loop)
{
	make_hfs(&memory, 1);
	put_hfs_file(put_hfs_folder(free_node(0), HFS_FOLDER_A, 80, "Old", 1), 80, 90, 250);
	put_hfs_file(free_node(1), 81, 91, 252);
	put_hfs_file(put_hfs_folder(free_node(2), 82, 82, "Loop", 1), 82, 92, 254);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(starts_at(SOUND "A/Old/F90", 250, A2_DELETED));
	EXPECT_TRUE(starts_at(SOUND "Folder 81/F91", 252, A2_DELETED));
	EXPECT_TRUE(starts_at(SOUND "Loop/F92", 254, A2_DELETED));
}

TEST(a_deleted_file_is_sound_only_if_its_overflow_record_survives_alone)
{
	const struct a2_file *file;
	u8 *record, *slack;

	make_hfs(&memory, 1);
	record = put_hfs_file(free_node(0), 2, 90, 0) - FILE_SIZE;
	put_big(record + 0x1a, 4, 6 * SECTOR);
	put_big(record + 0x1e, 4, 6 * SECTOR);
	put_hfs_extents(record + 0x4a, 3, 250, 2);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "F90"));

	/* The first of these is a copy from when the file was shorter. */
	slack = put_hfs_overflow(hfs_end_of_records(hfs_extents_leaf(1)), 90, 0, 3, 270, 0);
	slack = put_hfs_overflow(slack, 90, 0, 3, 270, 2);
	ASSERT_EQ(0, list_memory(&memory, true));
	ASSERT_TRUE(starts_at(SOUND "F90", 250, A2_DELETED));
	file = file_in_memory(&memory, SOUND "F90");
	EXPECT_EQ(0, memcmp(fork_in_memory(&memory, &file->forks[A2_DATA_FORK]) + 5 * SECTOR,
			    hfs_block_at(274), SECTOR));

	put_hfs_overflow(slack, 90, 0, 3, 280, 2);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "F90"));
}

TEST(orphans_go_in_the_folder_that_a_thread_names_or_else_in_an_invented_one)
{
	make_hfs(&memory, 1);
	lose_hfs_sector(hfs_leaf(1), true);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(14, count_hfs_files(""));
	EXPECT_EQ(5, count_hfs_files(SOUND));
	EXPECT_TRUE(starts_at(SOUND "B/F36", 82, A2_ORPHANED));

	lose_hfs_sector(hfs_leaf(7), false);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(is_hfs_file(file_in_memory(&memory, SOUND "Folder 17/F40"), 40));
	EXPECT_EQ(14 + 3, files_in_memory(&memory));
}

TEST(an_old_copy_of_a_lost_record_is_doubtful)
{
	make_hfs(&memory, 1);
	memcpy(hfs_catalog_node(HFS_SPARE_NODE), hfs_leaf(4), SECTOR);
	lose_hfs_sector(hfs_leaf(4), true);
	/* The first may be an older version of a lost file. The folder of the second is complete. */
	put_hfs_file(put_hfs_file(free_node(1), HFS_FOLDER_A, 90, 250), HFS_FOLDER_B, 91, 252);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_TRUE(starts_at(DOUBTFUL "A/F90", 250, A2_DELETED));
	EXPECT_TRUE(starts_at(SOUND "B/F91", 252, A2_DELETED));
	EXPECT_EQ(HFS_FILES - 3, count_hfs_files(""));
	EXPECT_EQ(3, count_hfs_files(DOUBTFUL));
	EXPECT_TRUE(starts_at(DOUBTFUL "A/F27", 64, A2_ORPHANED));
}

TEST(leaves_that_nothing_vouches_for_are_recovered_as_doubtful)
{
	unsigned int i;

	make_hfs(&memory, 1);
	lose_hfs_sector(hfs_catalog_node(0), false);
	lose_hfs_sector(hfs_catalog_node(HFS_INDEX_NODE), false);
	for (i = 1; i < HFS_LEAVES; i += 2)
		lose_hfs_sector(hfs_leaf(i), false);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(8, count_hfs_files(DOUBTFUL));
	EXPECT_TRUE(is_hfs_file(file_in_memory(&memory, DOUBTFUL "Folder 17/F40"), 40));
	EXPECT_EQ(11, files_in_memory(&memory));
}

TEST(the_spare_header_gives_every_file_and_the_catalog_gives_the_name)
{
	unsigned int choice;

	for (choice = 0; choice < 4; choice++) {
		make_hfs(&memory, choice & 1 ? 3 : 1);
		lose_header(choice & 2);
		EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, false));
		EXPECT_TRUE(recovers_everything());
		EXPECT_STREQ("Disk", memory.listing.root.name);
	}
}

TEST(the_spare_of_a_volume_that_is_smaller_than_its_partition_is_found)
{
	make_hfs(&memory, 1);
	lose_header(false);
	memory.blocks = 1000;
	/* This is the header of a disk image that is stored on the volume. */
	memcpy(hfs_block_at(150), hfs_spare_header(), SECTOR);
	put_big(hfs_block_at(150) + 0x12, 2, 100);
	EXPECT_TRUE(recovers_everything());

	memcpy(memory.bytes + 998 * SECTOR, hfs_spare_header(), SECTOR);
	lose_hfs_sector(hfs_spare_header(), false);
	EXPECT_TRUE(recovers_everything());
}

TEST(the_spare_of_a_later_volume_is_not_taken)
{
	make_hfs(&memory, 1);
	memmove(memory.bytes + 500 * SECTOR, memory.bytes, memory.blocks * SECTOR);
	memset(memory.bytes, 0, 500 * SECTOR);
	memory.blocks += 500;
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, true));
}

TEST(leaves_beyond_the_extents_of_a_stale_spare_are_found)
{
	make_hfs(&memory, 1);
	lose_header(true);
	memset(hfs_spare_header() + 0x9a, 0, 8);
	put_big(hfs_spare_header() + 0x88, 2, 4);
	/* A leaf that was freed has the same neighbour on one side as the live one. */
	memcpy(hfs_catalog_node(10), hfs_leaf(4), SECTOR);
	put_big(hfs_catalog_node(10), 4, 11);
	put_hfs_file(hfs_catalog_node(10) + 14, HFS_FOLDER_A, 27, 100);
	EXPECT_TRUE(recovers_everything());
}

TEST(leaves_in_a_lost_extent_of_the_catalog_are_found)
{
	make_hfs(&memory, 1);
	lose_hfs_sector(hfs_extents_leaf(0), true);
	ASSERT_EQ(0, list_memory(&memory, true));
	EXPECT_EQ(HFS_FILES - 3, count_hfs_files(""));
	EXPECT_EQ(3, count_hfs_files(SOUND));
	EXPECT_NE(NULL, file_in_memory(&memory, "B")->fault);
}

TEST(the_wrapper_of_hfs_plus_is_never_listed)
{
	make_hfs(&memory, 1);
	put_text(memory.bytes + 2 * SECTOR + 0x7c, "H+");
	put_text(hfs_spare_header() + 0x7c, "H+");
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, true));
	lose_header(false);
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, true));

	/* Now only its bad blocks show what it is. */
	memset(hfs_spare_header() + 0x7c, 0, 2);
	put_hfs_overflow(hfs_extents_leaf(1) + 14, 5, 0, 0, 100, 0);
	memset(hfs_block_at(102), 0, SECTOR);
	memcpy(hfs_block_at(102), "H+\0\4", 4);
	EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, true));
}

TEST_HARNESS_MAIN
