// SPDX-License-Identifier: GPL-2.0
/* Harmless irregularities give a warning. The files can still be read, and the volume written. */

#include "expect.h"
#include "layout.h"
#include "support/specimen.h"

static void expect_warning(struct __test_metadata *_metadata, const char *words)
{
	*reports = '\0';
	EXPECT_STREQ("", losses(open_checked(false)));
	EXPECT_CONTAINS(reports, words);
	EXPECT_STREQ("", losses(open_unchecked(false)));
	EXPECT_EQ(0, count_faults(disk));
	prodos_close(open_for_changes(disk));
	EXPECT_EQ(0, disk->writes);
}

static void expect_no_warning(struct __test_metadata *_metadata)
{
	struct audit *audit = audit_disk(disk);

	*reports = '\0';
	prodos_close(open_checked(false));
	EXPECT_STREQ("", reports);
	EXPECT_STREQ("", audit->harm ?: "");
	EXPECT_EQ(0, audit->leaked);
	free(audit);
}

static void fill_volume(void)
{
	static const u8 zeros[DISK_BLOCKS * 512];
	struct prodos_volume *volume = open_for_changes(disk);
	struct prodos_node *root = prodos_root(volume);
	const struct prodos_attributes attributes = {};
	struct prodos_node *node;
	char name[] = "A";

	while (!prodos_create(root, name, &attributes, &node)) {
		prodos_write(node, PRODOS_DATA, zeros, 100000, 0);
		name[0]++;
	}
	prodos_close(volume);
}

#define STRAY_TARGETS	8

static u16 stray_target(unsigned int i)
{
	const u16 targets[STRAY_TARGETS] = {
		9999, 1, 6, key("DIR"), key("SEED"), key("FORKED"), data_block("SAPLING", 0),
		DISK_BLOCKS - 1,
	};

	return targets[i];
}

TEST(a_stray_pointer_is_cleared_with_no_free_block)
{
	unsigned int i;

	start();
	fill_volume();
	take_as_sound();
	for (i = 0; i < 2 * STRAY_TARGETS; i++) {
		point(i % 2 ? "SAPLING" : "TREE", 46, stray_target(i / 2));
		expect_warning(_metadata, "1 stray pointer past its end");
		EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, false));
		EXPECT_TRUE(is_as_it_was());
		disk->writes = 0;
	}
}

static void change_sapling(struct prodos_node *node, unsigned int how)
{
	if (how == 0)
		write_pattern(node, PRODOS_DATA, 2000, 5000, 1);
	else if (how == 1)
		write_pattern(node, PRODOS_DATA, 140000, 10, 1);
	else if (how == 2)
		must(prodos_truncate(node, PRODOS_DATA, 9000));
	else if (how == 3)
		must(prodos_truncate(node, PRODOS_DATA, 600));
	else
		must(prodos_remove(node));
}

static int open_seed_at_stop(struct ramdisk *stopped)
{
	struct prodos_volume *volume = open_checked(false);

	must(prodos_open_fork(node_at(volume, "SEED"), PRODOS_DATA));
	prodos_close(volume);
	return 0;
}

TEST(no_change_to_a_file_reaches_through_its_stray_pointer)
{
	unsigned int i, how;

	for (i = 0; i < STRAY_TARGETS; i++) {
		for (how = 0; how < 5; how++) {
			struct prodos_volume *volume;

			start();
			point("SAPLING", 6, stray_target(i));
			volume = open_for_changes(disk);
			disk->after_write = open_seed_at_stop;
			change_sapling(node_at(volume, "SAPLING"), how);
			prodos_close(volume);
			expect_no_warning(_metadata);
			EXPECT_STREQ(how < 4 ? "SAPLING?" : "SAPLING", losses(open_checked(false)));
		}
	}
}

TEST(counted_blocks_past_the_end_are_the_files_own)
{
	start();
	set_word(entry("SAPLING") + 0x15, 600);
	take_as_sound();
	expect_no_warning(_metadata);
	point("SAPLING", 9, key("SEED"));
	expect_warning(_metadata, "1 stray pointer");
	EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, true));
	EXPECT_TRUE(is_as_it_was());
}

static void note_use_of_seed(void *context, const struct prodos_block *block)
{
	*(int *)context += block->node && block->number == key("SEED");
}

TEST(a_stray_pointer_is_not_listed_as_a_use)
{
	int uses = 0;

	start();
	point("SAPLING", 46, key("SEED"));
	must(prodos_list_blocks(open_unchecked(false), note_use_of_seed, &uses));
	EXPECT_EQ(1, uses);
}

TEST(warnings_can_be_kept)
{
	start();
	point("SAPLING", 46, 9999);
	entry("SEED")[1] = 's';
	EXPECT_EQ(0, prodos_repair(&disk->medium, &(struct prodos_options){ .keep_warnings = true }, true));
}

static void make_first_hole(void)
{
	mark_free(data_block("SAPLING", 0));
	point("SAPLING", 0, 0);
	entry("SAPLING")[0x13]--;
}

TEST(a_hole_as_the_first_block)
{
	start();
	make_first_hole();
	take_as_sound();
	expect_warning(_metadata, "SAPLING: the first block of its data is a hole");
	EXPECT_GT(prodos_repair(&disk->medium, NULL, false), 0);
	EXPECT_STREQ("", losses(open_checked(false)));
	expect_no_warning(_metadata);
	EXPECT_EQ(5, entry("SAPLING")[0x13]);
}

TEST(a_hole_as_the_first_block_on_a_full_volume)
{
	start();
	make_first_hole();
	fill_volume();
	take_as_sound();
	expect_warning(_metadata, "is a hole");
	EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, false));
	EXPECT_TRUE(is_as_it_was());
}

/* With an unowned block on the volume, an index block of zeros would look wiped. */
static void leak_a_block(void)
{
	disk->blocks[6][DISK_BLOCKS / 8 - 1] &= ~1;
}

TEST(a_file_that_is_cut_down_to_its_holes_still_reads)
{
	static const struct {
		const char *path;
		u32 size;
	} cuts[] = { { "SAPLING", 0 }, { "SAPLING", 100 }, { "TREE", 135000 } };
	unsigned int i, full;

	for (i = 0; i < ARRAY_SIZE(cuts); i++) {
		for (full = 0; full < 2; full++) {
			struct prodos_volume *volume;

			start();
			make_first_hole();
			leak_a_block();
			if (full)
				fill_volume();
			volume = open_for_changes(disk);
			must(prodos_truncate(node_at(volume, cuts[i].path), PRODOS_DATA, cuts[i].size));
			prodos_close(volume);
			EXPECT_EQ(0, count_faults(disk))
				TH_LOG("%s cut to %u, full: %u", cuts[i].path, cuts[i].size, full);
		}
	}
}

/* Replaces the two data blocks under the second index block of TREE with one stray pointer. */
static void leave_only_a_stray(void)
{
	u8 *index = disk->blocks[key_block("TREE")[1] | key_block("TREE")[257] << 8];

	mark_free(data_block("TREE", 273));
	mark_free(data_block("TREE", 274));
	memset(index, 0, 512);
	entry("TREE")[0x13] -= 2;
	take_as_sound();
	index[256 + 99] = 0x77;
	leak_a_block();
}

TEST(a_repair_leaves_no_index_empty)
{
	start();
	leave_only_a_stray();
	EXPECT_STREQ("", losses(open_checked(false)));
	must(prodos_repair(&disk->medium, NULL, false));
	EXPECT_EQ(0, count_faults(disk));
	EXPECT_STREQ("", losses(open_checked(false)));
}

TEST(a_change_on_a_full_volume_leaves_no_index_empty)
{
	struct prodos_volume *volume;

	start();
	leave_only_a_stray();
	fill_volume();
	volume = open_for_changes(disk);
	must(prodos_write(node_at(volume, "TREE"), PRODOS_DATA, "x", 1, 0));
	prodos_close(volume);
	EXPECT_EQ(0, count_faults(disk));
}

/* The file is short enough to be a seedling. A half-finished repair must not mistake it for one. */
TEST(a_tree_that_is_all_holes)
{
	start();
	memset(key_block("SEED"), 0, 512);
	entry("SEED")[0] = 0x34;
	take_as_sound();
	expect_warning(_metadata, "is a hole");
	EXPECT_GT(prodos_repair(&disk->medium, NULL, false), 0);
	EXPECT_STREQ("", losses(open_checked(false)));
	expect_no_warning(_metadata);
}

TEST(a_seedling_with_no_block)
{
	start();
	memset(key_block("SEED"), 0, 512);
	take_as_sound();
	mark_free(key("SEED"));
	memset(entry("SEED") + 0x11, 0, 4);
	EXPECT_STREQ("", losses(open_checked(false)));
	EXPECT_CONTAINS(reports, "so it has no key block");
	EXPECT_GT(prodos_repair(&disk->medium, NULL, false), 0);
	EXPECT_TRUE(is_as_it_was());
}

static void set_name(const char *path, const char *name)
{
	u8 *at = entry(path);

	*at = (*at & 0xf0) | strlen(name);
	memset(at + 1, 0, 15);
	put_text(at + 1, name);
}

static const char *name_in_slot(u32 slot)
{
	struct prodos_node *node;

	must(prodos_next(prodos_root(open_checked(false)), &slot, &node));
	return prodos_name(node);
}

TEST(a_name_in_high_ascii_or_lower_case)
{
	start();
	set_name("SEED", "\xd3\xc5\xc5\xc4");
	set_name("TREE", "tree");
	set_name("DIR", "dir");
	key_block("DIR")[5] = 'd';
	disk->blocks[2][6] = 'a';
	expect_warning(_metadata, "the volume's name is stored in lower case");
	EXPECT_STREQ("SEED", name_in_slot(1));
	EXPECT_STREQ("tree", name_in_slot(3));
	EXPECT_NE(NULL, node_at(open_unchecked(false), "%D3%C5%C5%C4"));
	EXPECT_GT(prodos_repair(&disk->medium, NULL, false), 0);
	EXPECT_TRUE(is_as_it_was());
}

TEST(an_illegal_name_is_shown_safely_and_kept)
{
	static const char *const names[][2] = {
		{ ".profile", ".profile" }, { "1 A-B", "1 A-B" }, { "...", "..." }, { ".", "%2E" },
		{ "..", "%2E." }, { "\xae\xae", "%AE%AE" }, { "._A", "%2E%5FA" }, { "A/B\xaf", "A%2FB%AF" },
		{ "A\x1b\x9b\x7f", "A%1B%9B%7F" }, { "A#060000", "A%23060000" }, { "A~1", "A%7E1" },
		{ "%41\\", "%2541%5C" },
	};
	size_t i;

	start();
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		set_name("SEED", names[i][0]);
		*reports = '\0';
		EXPECT_STREQ(names[i][1], name_in_slot(1));
		EXPECT_CONTAINS(reports, "its name is not legal");
		EXPECT_NE(NULL, node_at(open_for_changes(disk), names[i][1]));
		EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, false));
	}
	set_name("SEED", ".PROFILE");
	EXPECT_NE(NULL, node_at(open_checked(false), "%2Eprofile"));
}

TEST(an_illegal_volume_name)
{
	start();
	disk->blocks[2][6] = '/';
	expect_warning(_metadata, "/S%2Fmple: the volume's name is not legal");
}

TEST(a_header_keeps_the_only_legal_name)
{
	start();
	set_name("DIR", "D\x01R");
	EXPECT_EQ(0, count_faults(disk));
	EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, false));
}

TEST(only_a_name_that_is_shared_or_missing_is_changed)
{
	static const char *const shown[] = { "sapling~1", "SAPLING", ".Dot", ".Dot~4", "~5" };
	static const char *const repaired[] = { "SAPLING.1", "SAPLING", ".Dot", "X.Dot.4", "DIR" };
	u32 i;

	start();
	set_name("SEED", "sapling");
	set_name("TREE", ".DOT");
	set_name("FORKED", ".DOT");
	set_word(entry("TREE") + 0x1c, 0x9800);
	set_word(entry("FORKED") + 0x1c, 0x9800);
	entry("DIR")[0] = 0xd0;
	for (i = 0; i < ARRAY_SIZE(shown); i++)
		EXPECT_STREQ(shown[i], name_in_slot(i + 1));
	must(prodos_repair(&disk->medium, NULL, false));
	for (i = 0; i < ARRAY_SIZE(repaired); i++)
		EXPECT_STREQ(repaired[i], name_in_slot(i + 1));
	EXPECT_EQ(0, count_faults(disk));
}

static int find_moved_file(struct ramdisk *stopped)
{
	struct prodos_volume *volume = open_checked(false);

	must(node_at(volume, ".SEED") || node_at(volume, "DIR/MOVED") ? 0 : -ENOENT);
	prodos_close(volume);
	return 0;
}

TEST(a_stop_does_not_lose_an_oddly_named_file_that_is_moving)
{
	struct prodos_volume *volume;

	start();
	set_name("SEED", ".SEED");
	volume = open_for_changes(disk);
	disk->after_write = find_moved_file;
	EXPECT_EQ(0, prodos_rename(node_at(volume, ".SEED"), node_at(volume, "DIR"), "MOVED"));
	expect_no_warning(_metadata);
}

TEST_HARNESS_MAIN
