// SPDX-License-Identifier: GPL-2.0
/* Compares what the library writes with the ProDOS format, and tests what it refuses to do. */

#include "support/audit.h"
#include "expect.h"

#define EXPECT_BYTES(wanted, at)	EXPECT_EQ(0, memcmp(wanted, at, sizeof(wanted) - 1))

static const struct prodos_attributes plain = { .file_type = 4, .access = 0xc3 };

/* Each test runs in a process of its own. */
static struct ramdisk *disk;
static struct prodos_volume *volume;
static struct prodos_node *root, *node;

static void start(u32 blocks)
{
	setenv("TZ", "UTC", 1);
	tzset();
	disk = new_ramdisk(blocks);
	must(prodos_format(&disk->medium, "Desk.Accs", blocks));
	volume = open_for_changes(disk);
	root = prodos_root(volume);
}

static void reopen(void)
{
	prodos_close(volume);
	volume = open_for_changes(disk);
	root = prodos_root(volume);
}

static u32 free_blocks(void)
{
	struct prodos_usage usage;

	prodos_get_usage(volume, &usage);
	return usage.free_blocks;
}

/* The root's first file. */
static u8 *entry(void)
{
	return disk->blocks[2] + 4 + 39;
}

static bool is_sound(void)
{
	struct audit *audit = audit_disk(disk);
	bool sound = !audit->harm && !audit->leaked && !count_faults(disk);

	free(audit);
	return sound;
}

/* The free counts are those of blank volumes made by other programs. */
TEST(a_new_volume_is_laid_out_as_usual)
{
	static const u32 sizes[][2] = { { 280, 273 }, { 4096, 4089 }, { 4097, 4089 }, { 65535, 65513 } };
	static const u8 zeros[2 * 512];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		start(sizes[i][0]);
		EXPECT_EQ(sizes[i][1], free_blocks());
		EXPECT_EQ(sizes[i][0], word_at(disk->blocks[2] + 0x29));
	}
	EXPECT_EQ(0, memcmp(zeros, disk->blocks, sizeof(zeros)));
	EXPECT_BYTES("\0\0\3\0\371DESK.ACCS", disk->blocks[2]);
	EXPECT_EQ(0xb9c0, word_at(disk->blocks[2] + 4 + 0x16));
	EXPECT_BYTES("\xc3\x27\x0d\0\0\6\0", disk->blocks[2] + 0x22);
	EXPECT_BYTES("\4\0\0\0", disk->blocks[5]);
	EXPECT_BYTES("\0\0\3\xff", disk->blocks[6]);
	EXPECT_EQ(0xfe, disk->blocks[21][511]);
}

TEST(case_is_kept_in_bits_and_ignored_in_lookups)
{
	start(280);
	add_file(root, "Desk.Accs", 0);
	EXPECT_BYTES("\031DESK.ACCS", entry());
	EXPECT_EQ(0xb9c0, word_at(entry() + 0x1c));
	EXPECT_EQ(-EEXIST, prodos_create(root, "desk.accs", &plain, &node));
	reopen();
	node = node_at(volume, "dESK.aCCS");
	ASSERT_NE(NULL, node);
	EXPECT_STREQ("Desk.Accs", prodos_name(node));
	EXPECT_EQ(0, prodos_rename(node, root, "DESK.ACCS"));
	EXPECT_EQ(0, word_at(entry() + 0x1c));
}

static time_t date_shown_for(const char *bytes)
{
	struct prodos_attributes attributes;

	memcpy(entry() + 0x21, bytes, 4);
	reopen();
	prodos_get_attributes(node_at(volume, "A"), &attributes);
	return attributes.modified;
}

static const u8 *date_stored_for(time_t when)
{
	struct prodos_attributes attributes = { .modified = when };

	must(prodos_set_attributes(node_at(volume, "A"), &attributes));
	return entry() + 0x21;
}

/* A 32-bit time_t ends in January 2038. */
#define WIDE_TIME	(sizeof(time_t) > 4)

/* The seconds are from date(1). */
TEST(dates_are_read_in_every_format)
{
	start(280);
	add_file(root, "A", 0);
	EXPECT_EQ(1572789540, date_shown_for("\x7b\x1b\xe3\xc7"));	/* 2019-11-03 13:59 */
	EXPECT_EQ(527263500, date_shown_for("\x30\xad\x05\x0e"));	/* 1986-09-16 14:05 */
	EXPECT_EQ(-946771200, date_shown_for("\x21\x50\0\0"));		/* year 40 */
	EXPECT_EQ(WIDE_TIME ? 2177452800 : 0, date_shown_for("\x21\x4e\0\0"));	/* year 39 */
	EXPECT_EQ(1104537600, date_shown_for("\x21\xd2\0\0"));		/* year 105 */
	EXPECT_EQ(0, date_shown_for("\0\0\0\0"));
	EXPECT_EQ(0, date_shown_for("\x5f\xac\0\0"));			/* 31 February */
	EXPECT_EQ(0, date_shown_for("\x30\xad\x3c\0"));			/* minute 60 */
}

TEST(dates_are_written_in_local_time_and_clamped)
{
	start(280);
	add_file(root, "A", 0);
	EXPECT_BYTES("\x30\xad\x05\x0e", date_stored_for(527263559));
	EXPECT_BYTES("\x21\x0a\0\0", date_stored_for(1104537600));
	if (WIDE_TIME)
		EXPECT_BYTES("\x9f\x4f\x3b\x17", date_stored_for((time_t)4000000000));
	EXPECT_BYTES("\x21\x50\0\0", date_stored_for(-2000000000));
	EXPECT_BYTES("\0\0\0\0", date_stored_for(0));
	setenv("TZ", "PST8", 1);
	tzset();
	EXPECT_BYTES("\x30\xad\x05\x06", date_stored_for(527263500));
}

TEST(a_file_changes_its_storage_type_both_ways)
{
	static const u32 steps[][3] = {
		{ 0, 1, 1 }, { 512, 1, 1 }, { 513, 2, 3 }, { 131072, 2, 257 }, { 131073, 3, 260 },
	};
	size_t i;

	start(1600);
	node = add_file(root, "A", 0);
	for (i = 0; i < 2 * ARRAY_SIZE(steps); i++) {
		const u32 *step = steps[i < ARRAY_SIZE(steps) ? i : 2 * ARRAY_SIZE(steps) - 1 - i];

		if (i < ARRAY_SIZE(steps))
			write_pattern(node, PRODOS_DATA, 0, step[0], 0);
		else
			ASSERT_EQ(0, prodos_truncate(node, PRODOS_DATA, step[0]));
		EXPECT_EQ(step[1], entry()[0] >> 4);
		EXPECT_EQ(step[2], word_at(entry() + 0x13));
		EXPECT_EQ(1593 - step[2], free_blocks());
		EXPECT_TRUE(is_sound());
	}
}

TEST(holes_cost_nothing_and_hide_old_bytes)
{
	static const u8 zeros[2000];
	u8 data[2000];

	start(280);
	node = add_file(root, "A", 2000);
	ASSERT_EQ(0, prodos_truncate(node, PRODOS_DATA, 10));
	EXPECT_EQ(1, prodos_write(node, PRODOS_DATA, "x", 1, 0xfffffe));
	EXPECT_EQ(5, word_at(entry() + 0x13));
	EXPECT_EQ(sizeof(data), prodos_read(node, PRODOS_DATA, data, sizeof(data), 10));
	EXPECT_EQ(0, memcmp(zeros, data, sizeof(data)));
	EXPECT_EQ(512, prodos_seek(node, PRODOS_DATA, 5, true));
	EXPECT_EQ(0xfffe00, prodos_seek(node, PRODOS_DATA, 512, false));
	EXPECT_EQ(-ENXIO, prodos_seek(node, PRODOS_DATA, 0xffffff, false));
}

TEST(a_fork_ends_before_16_mib)
{
	start(280);
	node = add_file(root, "A", 0);
	EXPECT_EQ(-EFBIG, prodos_truncate(node, PRODOS_DATA, 0x1000000));
	EXPECT_EQ(-EFBIG, prodos_write(node, PRODOS_DATA, "x", 1, 0xffffff));
	EXPECT_EQ(-EFBIG, prodos_write(node, PRODOS_DATA, "x", 1, 1ULL << 32));
	EXPECT_EQ(0, prodos_get_fork_size(node, PRODOS_DATA).bytes);
	EXPECT_EQ(2, prodos_write(node, PRODOS_DATA, "xyz", 3, 0xfffffd));
	EXPECT_BYTES("\xff\xff\xff", entry() + 0x15);
	EXPECT_EQ(0, count_faults(disk));
}

TEST(an_illegal_name_writes_nothing)
{
	static const char *const names[] = { "", "1A", ".A", "A B", "A_B", "A/B", "Caf\xc3\xa9" };
	struct prodos_node *other;
	size_t i;

	start(280);
	node = add_file(root, "A23456789012345", 0);
	disk->writes = 0;
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_EQ(-EINVAL, prodos_create(root, names[i], &plain, &other));
		EXPECT_EQ(-EINVAL, prodos_rename(node, root, names[i]));
	}
	EXPECT_EQ(-ENAMETOOLONG, prodos_mkdir(root, "A234567890123456", 0xc3, &other));
	EXPECT_EQ(0, disk->writes);
}

TEST(the_root_holds_51_and_a_subdirectory_grows)
{
	struct prodos_node *folder, *inner = NULL;
	char name[16];
	int i;

	start(280);
	must(prodos_mkdir(root, "DIR", 0xc3, &folder));
	for (i = 0; i < 50; i++) {
		snprintf(name, sizeof(name), "F%d", i);
		add_file(root, name, 0);
		inner = add_file(folder, name, 0);
	}
	EXPECT_EQ(-ENOSPC, prodos_create(root, "MORE", &plain, &node));
	EXPECT_EQ(-ENOSPC, prodos_rename(inner, root, "MORE"));
	EXPECT_EQ(0, prodos_rename(inner, root, "F1"));
	EXPECT_BYTES("\x0f\x07\0\4\0\0\x08\0", entry() + 0x10);
	EXPECT_EQ(0x75, disk->blocks[7][4 + 0x10]);
	EXPECT_TRUE(is_sound());
}

/* The blocks that one more data block needs, with any new index and master index block. */
static int blocks_to_grow(ssize_t size)
{
	if (size == 131072)
		return 3;
	return size == 512 ? 2 : 1;
}

/* With each size, the volume fills up at a different stage of a file's growth. */
TEST(a_full_volume_takes_what_fits)
{
	static u8 data[300 * 512];
	struct prodos_node *other;
	u32 blocks;

	for (blocks = 8; blocks < 275; blocks += blocks == 14 ? 245 : 1) {
		ssize_t written;

		start(blocks);
		node = add_file(root, "A", 0);
		written = prodos_write(node, PRODOS_DATA, data, sizeof(data), 0);
		ASSERT_GT(written, 0);
		EXPECT_EQ(-ENOSPC, prodos_write(node, PRODOS_DATA, data, 1, written));
		EXPECT_LT(free_blocks(), blocks_to_grow(written));
		EXPECT_EQ(-ENOSPC, prodos_set_resource(node, data, 1000));
		EXPECT_FALSE(prodos_has_resource(node));
		if (!free_blocks())
			EXPECT_EQ(-ENOSPC, prodos_mkdir(root, "B", 0xc3, &other));
		EXPECT_TRUE(is_sound());
		EXPECT_EQ(0, prodos_remove(node));
		EXPECT_EQ(blocks - 7, free_blocks());
	}
}

TEST(nothing_is_put_past_the_end_of_a_short_image)
{
	static u8 data[100 * 512];

	start(1600);
	disk->medium.blocks = 20;
	reopen();
	EXPECT_EQ(12 * 512, prodos_write(add_file(root, "A", 0), PRODOS_DATA, data, sizeof(data), 0));
}

TEST(a_size_of_0_means_65535)
{
	start(65535);
	memset(disk->blocks[2] + 0x29, 0, 2);
	EXPECT_EQ(1, prodos_repair(&disk->medium, NULL, false));
	reopen();
	EXPECT_EQ(65513, free_blocks());
}

TEST(a_forked_file_has_a_key_block)
{
	static const u8 info[32] = "TEXTttxt........FXInfo";
	const u8 *key;
	u8 back[32];

	start(280);
	node = add_file(root, "A", 226);
	ASSERT_EQ(0, prodos_set_resource(node, disk->blocks[100], 600));
	ASSERT_EQ(0, prodos_set_finder_info(node, info));
	key = disk->blocks[word_at(entry() + 0x11)];
	EXPECT_EQ(5, entry()[0] >> 4);
	EXPECT_BYTES("\5\0\0\2\0", entry() + 0x13);
	EXPECT_BYTES("\1\7\0\1\0\xe2\0\0\x12\1TEXTttxt", key);
	EXPECT_BYTES("\x12\2FXInfo", key + 0x1a);
	EXPECT_EQ(2, key[0x100]);
	EXPECT_BYTES("\3\0\x58\2\0", key + 0x103);
	reopen();
	node = node_at(volume, "A");
	prodos_get_finder_info(node, back);
	EXPECT_EQ(0, memcmp(info, back, sizeof(back)));
	EXPECT_EQ(0, prodos_remove_resource(node));
	EXPECT_BYTES("\7\0\1\0\xe2\0\0", entry() + 0x11);
	EXPECT_TRUE(is_sound());
}

TEST(a_directory_cannot_be_lost_in_a_move)
{
	struct prodos_node *folder;

	disk = new_sample(280);
	volume = open_for_changes(disk);
	root = prodos_root(volume);
	folder = node_at(volume, "DIR");
	EXPECT_EQ(-EINVAL, prodos_rename(folder, node_at(volume, "DIR/INNER"), "X"));
	EXPECT_EQ(-ENOTEMPTY, prodos_rename(node_at(volume, "DIR/INNER"), root, "DIR"));
	EXPECT_EQ(-EISDIR, prodos_rename(node_at(volume, "SEED"), root, "DIR"));
	EXPECT_EQ(-ENOTDIR, prodos_rename(folder, root, "SEED"));
	EXPECT_EQ(-ENOTEMPTY, prodos_remove(folder));
	EXPECT_EQ(0, disk->writes);
}

TEST(a_pascal_area_is_owned_and_left_alone)
{
	u8 data[512];

	start(280);
	add_file(root, "PASCAL.AREA", 0);
	entry()[0] = 0x4b;
	memcpy(entry() + 0x10, "\xef\x10\1\x08\0", 5);
	disk->blocks[6][0] |= 1;
	disk->blocks[6][272 / 8] = 0;
	reopen();
	node = node_at(volume, "PASCAL.AREA");
	EXPECT_EQ(512, prodos_read(node, PRODOS_DATA, data, sizeof(data), 7 * 512));
	EXPECT_EQ(-EPERM, prodos_truncate(node, PRODOS_DATA, 0));
	EXPECT_EQ(-EPERM, prodos_remove(node));
	EXPECT_EQ(0, prodos_repair(&disk->medium, NULL, true));
}

TEST(reading_asks_for_nothing_needless)
{
	static u8 data[100 * 512];

	start(280);
	node = add_file(root, "A", 0);
	/* So that the index block lies before the rest of the data. */
	write_pattern(node, PRODOS_DATA, 0, sizeof(data) - 7, 0);
	add_file(root, "B", 5000);
	disk->reads = 0;
	must(prodos_open(&disk->medium, NULL, &volume));
	EXPECT_EQ(1, disk->reads);
	node = node_at(volume, "A");
	EXPECT_EQ(4, disk->reads);
	EXPECT_EQ(sizeof(data) - 7, prodos_read(node, PRODOS_DATA, data, sizeof(data), 0));
	/* The index, the first block, and the other 99 together. */
	EXPECT_EQ(7, disk->reads);
}

TEST_HARNESS_MAIN
