// SPDX-License-Identifier: GPL-2.0
/* Each kind of damage is detected, affects only the files that it touches, and is repaired. */

#include "expect.h"
#include "random.h"
#include "support/specimen.h"

static const struct prodos_options accepting_loss = { .accept_loss = true };

/* @lost lists the files that a mount cannot read correctly, in the format of losses(). */
static void expect_found(struct __test_metadata *_metadata, const char *words, const char *lost)
{
	struct prodos_volume *volume;

	must(prodos_open(&disk->medium, NULL, &volume));
	EXPECT_EQ(-EUCLEAN, prodos_allow_changes(volume));
	EXPECT_EQ(-EROFS, prodos_remove(node_at(volume, "DIR")));
	*reports = '\0';
	EXPECT_STREQ(lost, losses(open_checked(false)));
	EXPECT_CONTAINS(reports, words);
	EXPECT_EQ(0, disk->writes);
}

static void expect_sound(struct __test_metadata *_metadata, const char *still_lost)
{
	struct audit *repaired = audit_disk(disk);

	EXPECT_EQ(0, count_faults(disk));
	EXPECT_STREQ(still_lost, losses(open_checked(false)));
	EXPECT_STREQ("", repaired->harm ?: "");
	free(repaired);
}

/* @still_lost lists those that a repair cannot recover. NULL means that it must change nothing. */
static void expect_repaired(struct __test_metadata *_metadata, const char *words, const char *lost,
			    const char *still_lost)
{
	expect_found(_metadata, words, lost);
	if (!still_lost) {
		EXPECT_EQ(0, prodos_repair(&disk->medium, &accepting_loss, true));
		EXPECT_EQ(0, disk->writes);
		return;
	}
	EXPECT_GT(prodos_repair(&disk->medium, NULL, false), 0);
	expect_sound(_metadata, still_lost);
}

/* Every file can be read, and a repair restores the volume byte for byte. */
static void expect_restored(struct __test_metadata *_metadata, const char *words)
{
	expect_repaired(_metadata, words, "", "");
	EXPECT_TRUE(is_as_it_was());
	disk->writes = 0;
}

/* A repair leaves the fault alone, unless loss is accepted. */
static void expect_loss(struct __test_metadata *_metadata, const char *words, const char *lost,
			const char *still_lost)
{
	expect_found(_metadata, words, lost);
	EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, true));
	EXPECT_EQ(0, disk->writes);
	EXPECT_GT(prodos_repair(&disk->medium, &accepting_loss, false), 0);
	expect_sound(_metadata, still_lost);
}

TEST(a_used_block_marked_free)
{
	start();
	disk->blocks[6][1] = 0x80;
	expect_repaired(_metadata, "from block 8", "", "");
}

TEST(a_low_count)
{
	start();
	key_block("DIR")[0x25] = 3;
	expect_repaired(_metadata, "entries is 3, and should be 14", "", "");
}

TEST(a_high_count)
{
	start();
	disk->blocks[2][0x25] = 9;
	expect_repaired(_metadata, "entries is 9, and should be 5", "", "");
}

TEST(wrong_blocks_used)
{
	start();
	entry("SAPLING")[0x13] = 9;
	expect_repaired(_metadata, "SAPLING: its count of blocks is 9", "", "");
}

TEST(wrong_blocks_in_a_fork)
{
	start();
	key_block("FORKED")[0x103] = 9;
	expect_repaired(_metadata, "blocks is 9, and should be 3", "", "");
}

TEST(a_wrong_total_of_forks)
{
	start();
	entry("FORKED")[0x13] = 9;
	expect_repaired(_metadata, "blocks is 9, and should be 5", "", "");
}

TEST(a_wrong_directory_length)
{
	start();
	entry("DIR")[0x16] = 9;
	expect_repaired(_metadata, "should be 1024", "", "");
}

TEST(a_wrong_parent_block)
{
	start();
	key_block("DIR/INNER")[0x27] = 3;
	expect_repaired(_metadata, "parent block is 3", "", "");
}

TEST(a_wrong_parent_slot)
{
	start();
	key_block("DIR/INNER")[0x29] = 9;
	expect_repaired(_metadata, "is 9, and should be 2", "", "");
}

TEST(a_wrong_entry_size)
{
	start();
	key_block("DIR")[0x23] = 38;
	expect_repaired(_metadata, "is 38, and should be 39", "", "");
}

TEST(wrong_entries_per_block)
{
	start();
	key_block("DIR")[0x24] = 12;
	expect_repaired(_metadata, "is 12, and should be 13", "", "");
}

TEST(a_wrong_owner)
{
	start();
	entry("DIR/F3")[0x25] = 2;
	expect_repaired(_metadata, "F3: its pointer to its directory", "", "");
}

TEST(a_wrong_header_name)
{
	start();
	key_block("DIR")[5] = 'X';
	expect_repaired(_metadata, "another name", "", "");
}

TEST(a_wrong_back_link)
{
	start();
	disk->blocks[second_block()][0] = 77;
	expect_repaired(_metadata, "back link is 77", "", "");
}

TEST(any_wrong_type_in_a_subdirectory_header)
{
	unsigned int type;

	start();
	for (type = 0; type < 16; type += type == 0xd ? 2 : 1) {
		key_block("DIR")[4] = type << 4 | 3;
		EXPECT_STREQ("", losses(open_unchecked(false)));
		expect_restored(_metadata, "DIR: its header's storage type");
	}
}

TEST(a_subdirectory_header_that_is_wiped)
{
	start();
	memset(key_block("DIR") + 4, 0, 39);
	expect_repaired(_metadata, "DIR: its header's storage type is $0", "", "");
}

TEST(each_fixed_field_of_the_volume_header)
{
	start();
	disk->blocks[2][0] = 9;
	expect_restored(_metadata, "a back link is 9, and should be 0");
	disk->blocks[2][4] = 0xd6;
	expect_restored(_metadata, "storage type is $D, and should be $F");
	disk->blocks[2][4] = 0;
	expect_restored(_metadata, "storage type is $0, and should be $F");
	disk->blocks[2][0x23] = 40;
	expect_restored(_metadata, "is 40, and should be 39");
	disk->blocks[2][0x24] = 12;
	expect_restored(_metadata, "is 12, and should be 13");
}

TEST(a_total_of_0)
{
	start();
	set_word(disk->blocks[2] + 0x29, 0);
	expect_restored(_metadata, "total of blocks is 0, and should be 400");
}

TEST(a_total_that_leaves_out_the_header)
{
	unsigned int total;

	start();
	for (total = 1; total <= 7; total++) {
		set_word(disk->blocks[2] + 0x29, total);
		expect_restored(_metadata, "and should be 400");
	}
}

/* The bitmap is one block, and the files lie where a longer one would. */
TEST(a_total_of_0_on_a_larger_medium)
{
	static const u32 sizes[] = { 1600, AUDIT_DISK_BLOCKS };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct ramdisk *sample = new_sample(DISK_BLOCKS);

		disk = new_ramdisk(sizes[i]);
		memcpy(disk->blocks, sample->blocks, DISK_BLOCKS * 512);
		take_as_sound();
		set_word(disk->blocks[2] + 0x29, 0);
		EXPECT_STREQ("", losses(open_unchecked(false)));
		expect_restored(_metadata, "should be 400");
	}
}

TEST(a_total_of_0_that_was_65536)
{
	disk = new_ramdisk(65536);
	must(prodos_format(&disk->medium, "BIG", 65535));
	set_word(disk->blocks[2] + 0x29, 0);
	EXPECT_EQ(1, count_faults(disk));
	EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, false));
	EXPECT_EQ(65535, word_at(disk->blocks[2] + 0x29));
}

TEST(a_total_whose_bitmap_would_lie_on_files)
{
	start();
	set_word(disk->blocks[2] + 0x29, 40000);
	expect_restored(_metadata, "is 40000, and should be 400");
}

TEST(a_directory_in_a_loop)
{
	start();
	set_word(disk->blocks[second_block()] + 2, key("DIR"));
	expect_repaired(_metadata, "does not continue", "", "");
}

TEST(a_root_that_links_to_itself)
{
	start();
	set_word(disk->blocks[3] + 2, 3);
	expect_repaired(_metadata, "block 3 links to block 3", "", "");
}

TEST(a_wild_link)
{
	start();
	set_word(key_block("DIR") + 2, 9999);
	expect_restored(_metadata, "links to block 9999");
}

TEST(a_link_that_is_cleared)
{
	start();
	set_word(key_block("DIR") + 2, 0);
	EXPECT_NE(NULL, node_at(open_unchecked(false), "DIR/LOST~ENTRIES"));
	expect_restored(_metadata, "links to block 0, but the directory goes on");
}

TEST(a_link_that_skips_a_block)
{
	start();
	set_word(disk->blocks[2] + 2, 5);
	expect_restored(_metadata, "links to block 5, but the directory goes on in block 3");
}

/* An index can begin with the bytes of a back link, and have zeros where entries would be. */
TEST(an_unowned_index_is_not_taken_for_the_next_block)
{
	start();
	memset(key_block("SEED"), 0, 512);
	memcpy(key_block("SEED"), "\x05\0\x08\x09", 4);
	memset(entry("SEED"), 0, 39);
	expect_repaired(_metadata, "entries is 5, and should be 4", "SEED", "SEED");
	EXPECT_EQ(0, word_at(disk->blocks[5] + 2));
}

TEST(a_link_to_a_block_that_is_wiped)
{
	start();
	memset(disk->blocks[second_block()], 0, 512);
	expect_loss(_metadata, "does not continue", "DIR/F11 DIR/F12", "DIR/F11 DIR/F12");
}

TEST(a_cleared_link_with_nothing_to_join)
{
	start();
	set_word(key_block("DIR") + 2, 0);
	memset(disk->blocks[second_block()], 0, 512);
	expect_loss(_metadata, "after 12 of its 14 entries", "DIR/F11 DIR/F12", "DIR/F11 DIR/F12");
}

TEST(a_link_into_a_file)
{
	start();
	set_word(key_block("DIR") + 2, key("SEED"));
	expect_restored(_metadata, "but the directory goes on");
}

TEST(a_directory_that_holds_its_parent)
{
	start();
	set_word(entry("DIR/INNER") + 0x11, key("DIR"));
	expect_restored(_metadata, "but its directory begins in");
}

TEST(lost_directories_within_each_other)
{
	start();
	set_word(entry("DIR") + 0x11, 9999);
	set_word(entry("DIR/INNER") + 0x11, key("SEED"));
	set_word(key_block("DIR") + 2, 0);
	expect_restored(_metadata, "INNER: it leads to block 7, but its directory begins in");
}

TEST(a_second_way_into_a_directory)
{
	start();
	entry("SEED")[0] = 0xd4;
	set_word(entry("SEED") + 0x11, key("DIR/INNER"));
	expect_loss(_metadata, "SEED: it leads to", "SEED", "SEED");
}

TEST(a_wild_key)
{
	start();
	set_word(entry("SEED") + 0x11, 9999);
	expect_loss(_metadata, "block 9999", "SEED!", "SEED");
}

TEST(a_key_that_leads_to_a_free_block)
{
	start();
	memset(disk->blocks[DISK_BLOCKS - 1], 0, 512);
	set_word(entry("SAPLING") + 0x11, DISK_BLOCKS - 1);
	expect_loss(_metadata, "SAPLING: its key block", "SAPLING!", "SAPLING?");
}

TEST(a_key_of_0)
{
	start();
	set_word(entry("TREE") + 0x11, 0);
	expect_loss(_metadata, "block 0", "TREE!", "TREE");
}

TEST(every_wrong_storage_type)
{
	static const char *const paths[] = { "SEED", "SAPLING", "TREE", "FORKED", "DIR", "DIR/INNER" };
	unsigned int i, type;

	start();
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		for (type = 1; type < 16; type++) {
			*entry(paths[i]) ^= type << 4;
			/* Only a full check examines the slots that look free. */
			if (*entry(paths[i]) >> 4)
				EXPECT_STREQ("", losses(open_unchecked(false)));
			expect_restored(_metadata, "its storage type is");
		}
	}
}

TEST(an_entry_whose_first_byte_is_cleared)
{
	static const char *const paths[] = { "SEED", "SAPLING", "TREE", "FORKED", "DIR", "DIR/INNER",
					     "DIR/F12" };
	unsigned int i;

	start();
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		*entry(paths[i]) = 0;
		expect_restored(_metadata, "is marked deleted, but is still counted");
	}
	for (i = 0; i < ARRAY_SIZE(paths); i++)
		*entry(paths[i]) = 0;
	expect_restored(_metadata, "F12: its entry is marked deleted");
}

TEST(an_entry_with_no_type_and_too_long_a_name)
{
	static const char *const paths[] = { "SEED", "SAPLING", "TREE", "FORKED", "DIR", "DIR/INNER" };
	unsigned int i;

	start();
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		*entry(paths[i]) = 0x0d;
		expect_restored(_metadata, "is marked deleted, but is still counted");
	}
}

TEST(a_cleared_directory_takes_its_name_length_from_its_header)
{
	start();
	memcpy(entry("DIR") + 4, "ECTORY", 6);
	take_as_sound();
	*entry("DIR") = 0;
	expect_restored(_metadata, "DIR: its entry is marked deleted");
}

/* Puts a deleted copy of an entry in a free slot of the root, under a new first letter. */
static u8 *add_deleted_copy(const char *path, char letter)
{
	u8 *copy = memcpy(disk->blocks[3] + 4, entry(path), 39);

	copy[0] = 0;
	copy[1] = letter;
	return copy;
}

static void expect_only_the_count_is_mended(struct __test_metadata *_metadata, const char *lost)
{
	expect_repaired(_metadata, "entries is 5, and should be 4", lost, lost);
	EXPECT_EQ(4, disk->blocks[2][0x25]);
}

TEST(a_deleted_file_that_is_not_counted_stays_deleted)
{
	start();
	*entry("SAPLING") = 0;
	disk->blocks[2][0x25]--;
	EXPECT_EQ(0, count_faults(disk));
	EXPECT_STREQ("SAPLING", losses(open_checked(false)));
}

TEST(a_deleted_file_with_a_free_block_stays_deleted)
{
	start();
	*entry("SAPLING") = 0;
	mark_free(data_block("SAPLING", 2));
	expect_only_the_count_is_mended(_metadata, "SAPLING");
}

TEST(a_deleted_file_with_a_reused_block_stays_deleted)
{
	start();
	*entry("SAPLING") = 0;
	point("SAPLING", 2, key("SEED"));
	expect_only_the_count_is_mended(_metadata, "SAPLING");
}

TEST(a_deleted_file_under_hidden_data_stays_deleted)
{
	start();
	memset(disk->blocks[6] + 30, 0, 20);
	set_word(add_deleted_copy("SEED", 'W') + 0x11, 300);
	take_as_sound();
	disk->blocks[2][0x25]++;
	expect_restored(_metadata, "entries is 6, and should be 5");
	*entry("SEED") = 0;
	expect_restored(_metadata, "SEED: its entry is marked deleted");
}

TEST(a_deleted_file_whose_block_went_to_a_cleared_one_stays_deleted)
{
	start();
	set_word(add_deleted_copy("SEED", 'W') + 0x11, data_block("SAPLING", 1));
	take_as_sound();
	*entry("SAPLING") = 0;
	expect_restored(_metadata, "SAPLING: its entry is marked deleted");
}

TEST(neither_of_two_cleared_entries_with_one_key_comes_back)
{
	start();
	add_deleted_copy("SEED", 'W');
	*entry("SEED") = 0;
	expect_only_the_count_is_mended(_metadata, "SEED");
}

TEST(a_replaced_file_does_not_come_back_as_a_twin)
{
	start();
	set_word(add_deleted_copy("SEED", 'S') + 0x11, 240);
	disk->blocks[6][30] = 0x7f;
	take_as_sound();
	disk->blocks[2][0x25]++;
	expect_restored(_metadata, "entries is 6, and should be 5");
}

TEST(an_unknown_storage_type_that_nothing_fits)
{
	start();
	entry("SAPLING")[0] = 0x77;
	entry("SAPLING")[0x13] = 9;
	EXPECT_STREQ("", losses(open_checked(true)));
	expect_loss(_metadata, "no known one fits", "SAPLING!", "");
}

TEST(an_index_of_zeros)
{
	start();
	memset(key_block("SAPLING"), 0, 512);
	EXPECT_STREQ("SAPLING!", losses(open_unchecked(false)));
	EXPECT_CONTAINS(reports, "SAPLING: its data counts 5 blocks and leads to only 1");
	EXPECT_STREQ("SAPLING?", losses(open_unchecked(true)));
	expect_loss(_metadata, "pointers have been lost", "SAPLING!", "SAPLING?");
}

TEST(an_index_of_zeros_whose_blocks_are_free)
{
	u32 i;

	start();
	memset(key_block("SAPLING"), 0, 512);
	for (i = 0; i < 4; i++)
		mark_free(data_block("SAPLING", i));
	expect_found(_metadata, "pointers have been lost", "SAPLING!");
	point("SAPLING", 46, 9999);
	expect_loss(_metadata, "pointers have been lost", "SAPLING!", "SAPLING?");
}

TEST(an_index_of_zeros_in_a_tree_and_in_a_resource_fork)
{
	start();
	memset(disk->blocks[key_block("TREE")[1]], 0, 512);
	memset(disk->blocks[word_at(key_block("FORKED") + 0x101)], 0, 512);
	EXPECT_STREQ("TREE! FORKED!", losses(open_unchecked(false)));
	expect_loss(_metadata, "its resource fork counts 3", "TREE! FORKED!", "TREE? FORKED?");
}

TEST(an_index_of_zeros_with_a_count_of_0)
{
	start();
	memset(key_block("SAPLING"), 0, 512);
	entry("SAPLING")[0x13] = 0;
	EXPECT_STREQ("SAPLING!", losses(open_unchecked(false)));
	expect_loss(_metadata, "zeros and a wrong count", "SAPLING!", "SAPLING?");
}

TEST(an_index_of_zeros_with_a_count_that_fits)
{
	start();
	memset(key_block("SAPLING"), 0, 512);
	entry("SAPLING")[0x13] = 1;
	expect_loss(_metadata, "could own blocks", "SAPLING!", "SAPLING?");
}

TEST(a_master_of_zeros_with_a_count_that_fits)
{
	start();
	memset(key_block("TREE"), 0, 512);
	entry("TREE")[0x13] = 1;
	expect_loss(_metadata, "could own blocks", "TREE!", "TREE?");
}

TEST(later_indexes_of_zeros_with_low_counts_beside_hidden_data)
{
	start();
	memset(disk->blocks[6] + 30, 0, 20);
	memset(disk->blocks[key_block("TREE")[1]], 0, 512);
	entry("TREE")[0x13] = 2;
	memset(disk->blocks[word_at(key_block("FORKED") + 0x101)], 0, 512);
	key_block("FORKED")[0x103] = 1;
	entry("FORKED")[0x13] = 3;
	expect_loss(_metadata, "resource fork has an index block of zeros", "TREE! FORKED!",
		    "TREE? FORKED?");
}

TEST(a_file_that_is_all_holes_reads_even_beside_hidden_data)
{
	u32 i;

	start();
	memset(key_block("SAPLING"), 0, 512);
	entry("SAPLING")[0x13] = 1;
	for (i = 0; i < 4; i++)
		mark_free(data_block("SAPLING", i));
	take_as_sound();
	EXPECT_STREQ("", losses(open_unchecked(false)));
	EXPECT_STREQ("", losses(open_checked(false)));
	memset(disk->blocks[6] + 30, 0, 20);
	EXPECT_STREQ("", losses(open_checked(false)));
	EXPECT_EQ(0, count_faults(disk));
}

TEST(truncating_leaves_no_index_of_zeros)
{
	struct prodos_volume *volume;

	start();
	volume = open_for_changes(disk);
	must(prodos_truncate(node_at(volume, "TREE"), PRODOS_DATA, 135000));
	prodos_close(volume);
	take_as_sound();
	disk->blocks[6][30] = 0x7f;
	EXPECT_STREQ("", losses(open_checked(false)));
}

TEST(one_pointer_that_is_cleared)
{
	start();
	point("SAPLING", 2, 0);
	expect_loss(_metadata, "counts 5 blocks and leads to only 4", "SAPLING!", "SAPLING?");
}

TEST(a_high_count_with_holes_but_no_blocks_left_over)
{
	start();
	entry("TREE")[0x13] += 3;
	expect_restored(_metadata, "TREE: its count of blocks");
}

TEST(a_pointer_that_moves_to_a_free_block)
{
	start();
	point("SAPLING", 2, DISK_BLOCKS - 1);
	expect_loss(_metadata, "block 399 is marked free", "SAPLING!", "SAPLING?");
}

TEST(other_faults_are_mended_around_a_distrusted_file)
{
	start();
	point("SAPLING", 1, 9999);
	disk->blocks[2][0x25] = 9;
	EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, true));
	EXPECT_STREQ("SAPLING!", losses(open_checked(false)));
	point("SAPLING", 1, data_block("SAPLING", 1));
	EXPECT_TRUE(is_as_it_was());
}

static void exchange_halves(u8 *index)
{
	u8 low[256];

	memcpy(low, index, 256);
	memcpy(index, index + 256, 256);
	memcpy(index + 256, low, 256);
}

TEST(indexes_with_their_halves_exchanged)
{
	start();
	exchange_halves(key_block("SAPLING"));
	exchange_halves(disk->blocks[word_at(key_block("FORKED") + 0x101)]);
	expect_restored(_metadata, "resource fork has the halves of an index exchanged");
	exchange_halves(disk->blocks[key_block("TREE")[1]]);
	expect_restored(_metadata, "TREE: its data has the halves");
	exchange_halves(disk->blocks[key_block("TREE")[0]]);
	exchange_halves(disk->blocks[key_block("TREE")[1]]);
	exchange_halves(key_block("TREE"));
	expect_restored(_metadata, "TREE: its data has the halves");
}

TEST(an_exchanged_index_whose_blocks_were_freed_is_left)
{
	start();
	exchange_halves(key_block("SAPLING"));
	mark_free(data_block("SAPLING", 1));
	expect_loss(_metadata, "outside", "SAPLING!", "SAPLING?");
}

TEST(a_wild_data_pointer)
{
	start();
	point("SAPLING", 1, 9999);
	expect_loss(_metadata, "outside", "SAPLING!", "SAPLING?");
}

TEST(a_wild_index_pointer)
{
	start();
	point("TREE", 1, 9999);
	expect_loss(_metadata, "outside", "TREE!", "TREE?");
}

TEST(a_master_that_holds_itself)
{
	start();
	point("TREE", 1, key("TREE"));
	expect_loss(_metadata, "another owner", "TREE!", "TREE?");
}

TEST(every_wrong_storage_type_of_a_fork)
{
	static const u8 changes[] = { 1, 2, 3, 4, 0x10, 0xff };
	unsigned int i;

	start();
	for (i = 0; i < 2 * ARRAY_SIZE(changes); i++) {
		key_block("FORKED")[i % 2 * 0x100] ^= changes[i / 2];
		EXPECT_STREQ("", losses(open_unchecked(false)));
		expect_restored(_metadata, "fork has the wrong storage type");
	}
}

TEST(a_lost_resource_fork)
{
	start();
	set_word(key_block("FORKED") + 0x101, 0);
	expect_loss(_metadata, "resource fork leads nowhere", "FORKED!", "FORKED?");
}

TEST(a_key_block_that_is_another_file)
{
	start();
	set_word(entry("FORKED") + 0x11, key("SEED"));
	expect_loss(_metadata, "describes no forks", "FORKED!", "FORKED");
}

TEST(a_cross_link_between_equals)
{
	start();
	point("SAPLING", 1, key("SEED"));
	expect_loss(_metadata, "another owner", "SEED! SAPLING!", "SAPLING?");
}

TEST(the_count_that_decides_a_cross_link_is_not_corrected)
{
	start();
	key_block("FORKED")[3] = 9;
	disk->blocks[word_at(key_block("FORKED") + 0x101)][1] = key("SEED");
	expect_loss(_metadata, "another owner", "FORKED!", "FORKED?");
}

TEST(a_key_that_leads_to_a_directory_of_the_same_name)
{
	struct prodos_volume *volume;
	struct prodos_node *node;

	start();
	volume = open_for_changes(disk);
	must(prodos_mkdir(node_at(volume, "DIR/INNER"), "DIR", 0xe3, &node));
	prodos_close(volume);
	take_as_sound();
	set_word(entry("DIR") + 0x11, key("DIR/INNER/DIR"));
	EXPECT_EQ(-EIO, prodos_lookup(node_at(open_unchecked(false), "DIR"), "F0", &node));
	expect_restored(_metadata, "but its directory begins in");
}

TEST(a_cross_link_with_a_directory)
{
	start();
	point("SAPLING", 1, key("DIR"));
	expect_loss(_metadata, "another owner", "SAPLING!", "SAPLING?");
}

TEST(a_cross_link_with_the_bitmap)
{
	start();
	point("SAPLING", 1, 6);
	expect_loss(_metadata, "another owner", "SAPLING!", "SAPLING?");
}

TEST(a_shared_index)
{
	start();
	entry("SEED")[0] = 0x24;
	set_word(entry("SEED") + 0x11, key("SAPLING"));
	expect_loss(_metadata, "another owner", "SEED!", "SEED?");
}

/* An index pointer leads to another file's data. The repair must not zero "pointers" in that. */
TEST(an_index_that_is_a_later_file)
{
	start();
	set_word(entry("SAPLING") + 0x11, data_block("TREE", 0));
	expect_loss(_metadata, "outside", "SAPLING!", "SAPLING?");
}

TEST(an_index_that_is_an_earlier_file)
{
	start();
	set_word(entry("SAPLING") + 0x11, key("SEED"));
	expect_loss(_metadata, "another owner", "SAPLING!", "SAPLING?");
}

TEST(a_bitmap_that_lies_on_a_file)
{
	start();
	disk->blocks[2][0x27] = key("DIR/F0");
	expect_restored(_metadata, "the one that fits the files is at block 6");
	disk->blocks[2][0x27] = key("DIR/F0");
	mark_free(key("SEED"));
	expect_repaired(_metadata, "does not look like the bitmap", "DIR/F0!", NULL);
}

TEST(what_a_repair_cuts_off_is_not_freed_with_it)
{
	unsigned int block;

	start();
	block = key("DIR/F0");
	set_word(entry("DIR/F0") + 0x11, 9999);
	EXPECT_GT(prodos_repair(&disk->medium, &accepting_loss, true), 0);
	EXPECT_EQ(0, disk->blocks[6][block / 8] & 0x80 >> block % 8);
}

TEST(a_key_block_that_is_a_directory)
{
	start();
	set_word(entry("FORKED") + 0x11, 4);
	expect_loss(_metadata, "another owner", "FORKED!", "FORKED");
}

TEST(a_wild_bitmap)
{
	start();
	set_word(disk->blocks[2] + 0x27, 9999);
	expect_restored(_metadata, "puts the bitmap at block 9999");
	set_word(disk->blocks[2] + 0x27, 9999);
	memset(disk->blocks[6], 0, 512);
	expect_repaired(_metadata, "cannot begin", "", NULL);
}

TEST(a_bitmap_pointer_that_leads_to_an_empty_block)
{
	start();
	memset(disk->blocks[300], 0, 512);
	take_as_sound();
	set_word(disk->blocks[2] + 0x27, 300);
	expect_found(_metadata, "puts the bitmap at block 300", "");
	EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, true));
	EXPECT_TRUE(is_as_it_was());
}

TEST(a_bitmap_that_was_moved_is_not_given_up_for_its_old_copy)
{
	start();
	memcpy(disk->blocks[240], disk->blocks[6], 512);
	memset(disk->blocks[240] + 30, 0, 10);
	set_word(disk->blocks[2] + 0x27, 240);
	EXPECT_EQ(0, count_faults(disk));
}

TEST(a_bitmap_that_lies_on_the_root)
{
	start();
	disk->blocks[2][0x27] = 4;
	expect_restored(_metadata, "puts the bitmap at block 4");
	disk->blocks[2][0x27] = 4;
	mark_free(key("SEED"));
	expect_repaired(_metadata, "a directory's", "", NULL);
}

TEST(a_size_that_is_too_small)
{
	start();
	set_word(disk->blocks[2] + 0x29, key("DIR/F12"));
	expect_restored(_metadata, "and should be 400");
	set_word(disk->blocks[2] + 0x29, 5);
	expect_restored(_metadata, "is 5, and should be 400");
}

TEST(a_size_that_is_too_small_for_a_longer_bitmap)
{
	disk = new_sample(AUDIT_DISK_BLOCKS);
	take_as_sound();
	set_word(disk->blocks[2] + 0x29, 40);
	expect_restored(_metadata, "is 40, and should be 8192");
}

TEST(a_larger_medium_costs_a_sound_volume_only_its_bitmap_again)
{
	struct ramdisk *sample = new_sample(DISK_BLOCKS);

	disk = new_ramdisk(1600);
	memcpy(disk->blocks, sample->blocks, DISK_BLOCKS * 512);
	sample->reads = 0;
	EXPECT_EQ(0, count_faults(sample));
	EXPECT_EQ(0, count_faults(disk));
	EXPECT_EQ(sample->reads + 1, disk->reads);
}

TEST(a_wild_pointer_does_not_enlarge_a_volume)
{
	struct ramdisk *sample = new_sample(DISK_BLOCKS);

	disk = new_ramdisk(1600);
	memcpy(disk->blocks, sample->blocks, DISK_BLOCKS * 512);
	take_as_sound();
	point("SAPLING", 1, DISK_BLOCKS);
	expect_repaired(_metadata, "size may be wrong", "SAPLING!", NULL);
	point("SAPLING", 1, 1000);
	expect_repaired(_metadata, "size may be wrong", "SAPLING!", NULL);
}

TEST(a_cut_image)
{
	start();
	disk->medium.blocks = key("DIR/F12");
	expect_repaired(_metadata, "past the end", "DIR/F12!", NULL);
}

TEST(a_bad_index_block)
{
	start();
	disk->bad_block = key("SAPLING");
	expect_repaired(_metadata, "cannot be read", "SAPLING!", NULL);
}

TEST(a_bad_key_block)
{
	start();
	disk->bad_block = key("FORKED");
	expect_repaired(_metadata, "cannot be read", "FORKED!", NULL);
}

TEST(a_bad_bitmap)
{
	start();
	disk->bad_block = 6;
	expect_repaired(_metadata, "bitmap cannot be read", "", NULL);
}

TEST(a_bad_directory_block)
{
	start();
	disk->bad_block = second_block();
	expect_repaired(_metadata, "cannot be read", "DIR/F11 DIR/F12", NULL);
}

TEST(a_bad_data_block_costs_only_itself)
{
	struct prodos_volume *volume;
	u8 data[512];

	start();
	disk->bad_block = data_block("SAPLING", 2);
	volume = open_checked(false);
	EXPECT_EQ(512, prodos_read(node_at(volume, "SAPLING"), PRODOS_DATA, data, 512, 512));
	EXPECT_EQ(0, disk->bad_reads);
	EXPECT_STREQ("SAPLING!", losses(volume));
}

TEST(a_bad_block_in_the_root_is_tried_once_and_stepped_over)
{
	struct prodos_volume *volume;
	struct prodos_node *node;
	char name[16];
	int i;

	start();
	volume = open_for_changes(disk);
	for (i = 0; i < 30; i++) {
		snprintf(name, sizeof(name), "N%d", i);
		add_file(prodos_root(volume), name, 0);
	}
	disk->bad_block = 3;
	volume = open_checked(false);
	EXPECT_NE(NULL, node_at(volume, "N29"));
	EXPECT_EQ(-EIO, prodos_lookup(prodos_root(volume), "N10", &node));
	node = node_at(volume, "LOST~ENTRIES");
	ASSERT_NE(NULL, node);
	EXPECT_EQ(-EIO, prodos_open_fork(node, PRODOS_DATA));
	EXPECT_STREQ("", losses(volume));
	EXPECT_EQ(1, disk->bad_reads);
}

TEST(salvage_gives_what_cannot_be_trusted)
{
	start();
	point("SAPLING", 1, key("SEED"));
	EXPECT_STREQ("SAPLING?", losses(open_checked(true)));
}

TEST(an_index_full_of_junk_takes_no_other_file_along)
{
	uint64_t state = random_seed();
	u32 i;

	start();
	for (i = 0; i < 256; i++)
		point("SAPLING", i, 7 + random_below(&state, 60));
	expect_loss(_metadata, "another owner", "SAPLING!", "SAPLING?");
}

TEST(unowned_blocks_are_no_fault_and_are_freed_only_on_request)
{
	struct prodos_usage usage;

	start();
	disk->blocks[6][30] = 0;
	prodos_get_usage(open_for_changes(disk), &usage);
	EXPECT_EQ(8, usage.unowned_blocks);
	EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, false));
	EXPECT_EQ(0, disk->writes);
	EXPECT_EQ(8, prodos_repair(&disk->medium, NULL, true));
	EXPECT_EQ(0xff, disk->blocks[6][30]);
}

/* Walking each of them in full would take billions of steps. */
TEST(thousands_of_files_can_share_one_full_tree)
{
	const u32 master = 8190, index = 8191;
	struct prodos_volume *volume;
	u32 block, slot;

	disk = new_ramdisk(8192);
	must(prodos_format(&disk->medium, "KNOT", 8192));
	memset(disk->blocks[master], index & 0xff, 256);
	memset(disk->blocks[master] + 256, index >> 8, 256);
	memset(disk->blocks[index], 0x1f, 512);
	set_word(disk->blocks[5] + 2, 8);
	for (block = 8; block < 3000; block++) {
		memset(disk->blocks[block], 0, 512);
		set_word(disk->blocks[block], block == 8 ? 5 : block - 1);
		set_word(disk->blocks[block] + 2, block < 2999 ? block + 1 : 0);
		for (slot = 0; slot < 13; slot++) {
			u8 *at = disk->blocks[block] + 4 + 39 * slot;

			sprintf((char *)at, "\x37N%06u", block * 13 + slot);
			set_word(at + 0x11, master);
		}
	}
	must(prodos_open(&disk->medium, NULL, &volume));
	EXPECT_EQ(-EUCLEAN, prodos_allow_changes(volume));
	EXPECT_EQ(-EIO, prodos_open_fork(node_at(volume, "N030000"), PRODOS_DATA));
}

TEST_HARNESS_MAIN
