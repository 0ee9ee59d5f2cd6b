// SPDX-License-Identifier: GPL-2.0
/* Tests what the ProDOS reader adds with --recover. */

#include "expect.h"
#include "prodos_specimen.h"

#define SOUND		"Recovered/sound/"
#define DOUBTFUL	"Recovered/doubtful/"
#define OVERWRITTEN	"Recovered/overwritten/"
#define NAMELESS	DOUBTFUL "Files without names/"
#define SAMPLE_FILES	18
#define SEED_ENTRY	(4 + 39)

#define is_recovered(grade, path)	is_same_file(&memory, grade path, path)

/* Each test runs in a process of its own. */
static struct memory_volume memory;

static void recover(void)
{
	must(list_ramdisk(&memory, changed, true));
}

/* Adds a file to the original, and so forgets all changes. */
static void add_to_original(const char *folder, const char *name, const void *data, size_t length)
{
	struct prodos_volume *volume = open_for_changes(original);
	struct prodos_node *node = add_file(node_at(volume, folder), name, data ? 0 : length);

	if (data)
		must(prodos_write(node, PRODOS_DATA, data, length, 0));
	prodos_close(volume);
	free_ramdisk(changed);
	changed = copy_ramdisk(original);
}

static void add_to_changed(const char *folder, const char *name, size_t length)
{
	struct prodos_volume *volume = open_for_changes(changed);

	add_file(node_at(volume, folder), name, length);
	prodos_close(volume);
}

/* Makes DIR three blocks long, with G0 to G10 in the second and G11 to G14 in the third. */
static void lengthen_folder(void)
{
	char name[16];
	int i;

	for (i = 0; i < 15; i++) {
		snprintf(name, sizeof(name), "G%d", i);
		add_to_original("DIR", name, NULL, 20 + i);
	}
}

static u32 folder_block(const char *path, unsigned int position)
{
	return block_of(original, path, PRODOS_DIRECTORY_BLOCK, position);
}

static const struct a2_file *nameless(const char *path, enum prodos_use key_use)
{
	char name[64];

	snprintf(name, sizeof(name), NAMELESS "BLOCK.%u", block_of(original, path, key_use, 0));
	return file_in_memory(&memory, name);
}

/* On the larger volume, the pointers lead to blocks that exist whichever way they are read. */
TEST(files_come_back_with_their_index_blocks_exchanged_or_unchanged)
{
	static const char *const paths[] = { "SEED", "SAPLING", "TREE", "FORKED" };
	static const enum deletion deletions[] = { AS_OUR_MOUNT, AS_GS_OS };
	unsigned int round, i;

	for (round = 0; round < 4; round++) {
		start_with(round < 2 ? 280 : 20000);
		for (i = 0; i < ARRAY_SIZE(paths); i++)
			delete_path(changed, paths[i], deletions[round % 2]);
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_EQ(SAMPLE_FILES - 4, files_in_memory(&memory));
		recover();
		EXPECT_TRUE(is_recovered(SOUND, "SEED") && is_recovered(SOUND, "SAPLING"));
		EXPECT_TRUE(is_recovered(SOUND, "TREE") && is_recovered(SOUND, "FORKED"));
		EXPECT_EQ(A2_DELETED, file_in_memory(&memory, SOUND "SEED")->origin);
		EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));
	}
}

TEST(after_zeroed_index_blocks_only_a_seedling_is_sound)
{
	start_with(1600);
	add_to_original("", "LONG", NULL, 270000);
	delete_path(changed, "SEED", AS_PRODOS_1_1);
	delete_path(changed, "SAPLING", AS_PRODOS_1_1);
	delete_path(changed, "LONG", AS_PRODOS_1_1);
	delete_path(changed, "TREE", AS_PRODOS_1_1);
	recover();
	EXPECT_TRUE(is_recovered(SOUND, "SEED"));
	EXPECT_TRUE(is_recovered(DOUBTFUL, "SAPLING"));
	EXPECT_TRUE(is_recovered(DOUBTFUL, "LONG"));
	/* Where the holes of a sparse file were cannot be guessed. */
	ASSERT_NE(NULL, file_in_memory(&memory, DOUBTFUL "TREE"));
	EXPECT_FALSE(a2_fork_is_whole(&file_in_memory(&memory, DOUBTFUL "TREE")->forks[A2_DATA_FORK]));
}

TEST(deleted_folders_are_entered_with_either_kind_of_header)
{
	enum deletion deletion;
	char path[32];
	int i;

	for (deletion = AS_PRODOS_8; deletion <= AS_GS_OS; deletion++) {
		start_with(280);
		for (i = 0; i <= 12; i++) {
			snprintf(path, sizeof(path), "DIR/F%d", i);
			delete_path(changed, path, deletion);
		}
		delete_path(changed, "DIR/INNER/DEEP", deletion);
		delete_path(changed, "DIR/INNER", deletion);
		delete_path(changed, "DIR", deletion);
		recover();
		EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/DEEP") && is_recovered(SOUND, "DIR/F12"));
		EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));
	}
}

TEST(a_name_ends_at_its_first_illegal_byte_or_where_its_header_says)
{
	start_with(280);
	delete_path(changed, "SEED", AS_GS_OS);
	delete_path(changed, "DIR/INNER/DEEP", AS_GS_OS);
	delete_path(changed, "DIR/INNER", AS_GS_OS);
	memcpy(changed->blocks[2] + SEED_ENTRY + 1, "SEEDOLD\x15X", 9);
	memcpy(changed->blocks[folder_block("DIR", 0)] + SEED_ENTRY + 1, "INNEROLD", 8);
	recover();
	EXPECT_TRUE(is_same_file(&memory, SOUND "SEEDOLD", "SEED"));
	EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/DEEP"));
}

TEST(an_entry_whose_blocks_are_in_use_again_is_overwritten)
{
	start_with(280);
	delete_path(changed, "SEED", AS_PRODOS_8);
	delete_path(changed, "SAPLING", AS_PRODOS_8);
	delete_path(changed, "TREE", AS_PRODOS_8);
	delete_path(changed, "FORKED", AS_PRODOS_8);
	add_to_changed("DIR", "NEW", 9000);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, OVERWRITTEN "SEED"));
	EXPECT_NE(NULL, file_in_memory(&memory, OVERWRITTEN "SAPLING"));
	EXPECT_NE(NULL, file_in_memory(&memory, OVERWRITTEN "TREE"));
	EXPECT_NE(NULL, file_in_memory(&memory, OVERWRITTEN "FORKED"));
	EXPECT_TRUE(a2_fork_is_whole(&file_in_memory(&memory, "DIR/NEW")->forks[A2_DATA_FORK]));
}

TEST(a_block_that_was_used_and_freed_again_shows_in_what_it_holds)
{
	u8 *block;

	start_with(280);
	block = changed->blocks[block_of(original, "SEED", PRODOS_DATA_BLOCK, 0)];
	delete_path(changed, "SEED", AS_PRODOS_8);
	block[300] = 1;
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "SEED"));

	/* A text file that holds binary data. */
	block[300] = 0;
	changed->blocks[2][SEED_ENTRY + 0x10] = 0x04;
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "SEED"));
	memset(block, 'A' | 0x80, 100);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, SOUND "SEED"));

	memcpy(block, original->blocks[block_of(original, "SAPLING", PRODOS_INDEX_BLOCK, 0)],
	       PRODOS_BLOCK_SIZE);
	changed->blocks[2][SEED_ENTRY + 0x10] = 0x06;
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "SEED"));

	memcpy(block, original->blocks[folder_block("DIR/INNER", 0)], PRODOS_BLOCK_SIZE);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, OVERWRITTEN "SEED"));
}

TEST(a_block_that_holds_only_zeros_or_the_end_of_another_deleted_file_is_doubtful)
{
	u8 *block;

	start_with(280);
	add_to_original("", "LATER", NULL, 2 * PRODOS_BLOCK_SIZE + 40);
	block = changed->blocks[block_of(original, "SEED", PRODOS_DATA_BLOCK, 0)];
	delete_path(changed, "SEED", AS_PRODOS_1_1);
	memset(block, 0, PRODOS_BLOCK_SIZE);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "SEED"));

	memset(block, 'A', 40);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, SOUND "SEED"));
	delete_path(changed, "LATER", AS_PRODOS_1_1);
	recover();
	EXPECT_NE(NULL, file_in_memory(&memory, DOUBTFUL "SEED"));
}

TEST(a_lost_key_block_costs_only_the_names_in_it)
{
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		start_with(280);
		lengthen_folder();
		delete_path(changed, "DIR/G14", AS_PRODOS_8);
		lose_block(changed, folder_block("DIR", 0), loss);
		recover();
		EXPECT_TRUE(is_recovered(SOUND, "DIR/F12") && is_recovered(SOUND, "DIR/G13"));
		EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/DEEP") && is_recovered(SOUND, "DIR/G14"));
		EXPECT_NE(NULL, nameless("DIR/F0", PRODOS_DATA_BLOCK));
		EXPECT_EQ(SAMPLE_FILES + 15, files_in_memory(&memory));
	}
}

TEST(the_blocks_after_a_lost_middle_block_are_found)
{
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		start_with(280);
		lengthen_folder();
		lose_block(changed, folder_block("DIR", 1), loss);
		recover();
		EXPECT_TRUE(is_same_file(&memory, "DIR/F0", "DIR/F0"));
		EXPECT_TRUE(is_recovered(SOUND, "DIR/G11") && is_recovered(SOUND, "DIR/G14"));
		EXPECT_EQ(A2_ORPHANED, file_in_memory(&memory, SOUND "DIR/G11")->origin);
	}
}

TEST(a_folder_that_has_lost_both_its_entry_and_its_header_gets_an_invented_name)
{
	char path[64];

	start_with(280);
	lose_block(changed, 2, ZEROED);
	lose_block(changed, folder_block("DIR", 0), UNREADABLE);
	recover();
	snprintf(path, sizeof(path), SOUND "Folder at block %u/F12", folder_block("DIR", 0));
	EXPECT_TRUE(is_same_file(&memory, path, "DIR/F12"));
	snprintf(path, sizeof(path), SOUND "Folder at block %u/INNER/DEEP", folder_block("DIR", 0));
	EXPECT_TRUE(is_same_file(&memory, path, "DIR/INNER/DEEP"));
}

TEST(a_volume_without_its_header_gives_its_folders_and_its_nameless_files)
{
	const struct a2_file *file;
	char path[128];
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		start_with(5000);
		lose_block(changed, 2, loss);
		EXPECT_EQ(-EMEDIUMTYPE, list_ramdisk(&memory, changed, false));
		recover();
		EXPECT_TRUE(memory.listing.volume.header_lost);
		EXPECT_EQ(5000, memory.listing.volume.sectors);
		EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/DEEP") && is_recovered(SOUND, "DIR/F12"));
		EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));

		file = nameless("FORKED", PRODOS_INDEX_BLOCK);
		ASSERT_NE(NULL, file);
		EXPECT_TRUE(is_same_file(&memory, a2_file_path(file, path, sizeof(path)), "FORKED"));
		file = nameless("TREE", PRODOS_INDEX_BLOCK);
		ASSERT_NE(NULL, file);
		EXPECT_EQ(275 * PRODOS_BLOCK_SIZE, file->forks[A2_DATA_FORK].length);
	}
}

TEST(a_volume_is_found_by_a_subdirectory_when_all_its_first_blocks_are_lost)
{
	u32 block;

	start_with(280);
	for (block = 0; block <= 6; block++)
		lose_block(changed, block, ZEROED);
	recover();
	EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/DEEP"));

	/* Another file system has taken these blocks. */
	for (block = 0; block <= 6; block++)
		lose_block(changed, block, GARBLED);
	EXPECT_EQ(-EMEDIUMTYPE, list_ramdisk(&memory, changed, true));
}

TEST(a_volume_with_no_folders_is_found_by_an_index_block)
{
	u32 block;

	start_with(1600);
	must(prodos_format(&original->medium, "Flat", 1600));
	add_to_original("", "LONG", NULL, 40 * PRODOS_BLOCK_SIZE);
	for (block = 0; block <= 6; block++)
		lose_block(changed, block, ZEROED);
	recover();
	ASSERT_NE(NULL, nameless("LONG", PRODOS_INDEX_BLOCK));
	EXPECT_TRUE(is_same_file(&memory, NAMELESS "BLOCK.8", "LONG"));

	/* The same blocks belong to another volume if they lie one block further on. */
	memmove(changed->blocks[8], changed->blocks[7], 100UL * PRODOS_BLOCK_SIZE);
	EXPECT_EQ(-EMEDIUMTYPE, list_ramdisk(&memory, changed, true));
}

/* The first byte may have been cleared by damage, or by a deletion before the blocks were reused. */
TEST(an_entry_that_is_marked_as_deleted_but_still_counted_is_only_recovered)
{
	static const char *const paths[] = { "SEED", "SAPLING", "TREE", "FORKED", "DIR" };
	unsigned int round;

	for (round = 0; round < 2 * ARRAY_SIZE(paths); round++) {
		const char *path = paths[round / 2];
		u8 *entry;
		char listed[32];

		start_with(280);
		entry = memmem(changed->blocks[2] + SEED_ENTRY, 12UL * 39, path, strlen(path) + 1);
		entry[-1] &= round % 2 ? 0x0f : 0;
		ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
		EXPECT_EQ(NULL, file_in_memory(&memory, path));
		EXPECT_NE(NULL, memory.listing.root.fault);
		recover();
		EXPECT_EQ(SAMPLE_FILES, files_in_memory(&memory));
		snprintf(listed, sizeof(listed), DOUBTFUL "%s", path);
		EXPECT_TRUE(strcmp(path, "DIR") != 0 ? is_same_file(&memory, listed, path) :
			    is_recovered(SOUND, "DIR/F12") && is_recovered(SOUND, "DIR/INNER/DEEP"));
	}
}

static void delete_long_folder(enum deletion deletion)
{
	char path[32];
	int i;

	start_with(280);
	lengthen_folder();
	for (i = 0; i < 13 + 15; i++) {
		snprintf(path, sizeof(path), "DIR/%c%d", i < 13 ? 'F' : 'G', i < 13 ? i : i - 13);
		delete_path(changed, path, deletion);
	}
	delete_path(changed, "DIR/INNER/DEEP", deletion);
	delete_path(changed, "DIR/INNER", deletion);
	delete_path(changed, "DIR", deletion);
}

TEST(a_lost_block_of_a_deleted_folder_costs_only_the_files_in_it)
{
	enum loss loss;

	for (loss = 0; loss < LOSSES; loss++) {
		const char *deep = loss == GARBLED ? DOUBTFUL "DIR/INNER/DEEP" : SOUND "DIR/INNER/DEEP";
		const char *last = loss == GARBLED ? DOUBTFUL "DIR/G14" : SOUND "DIR/G14";

		delete_long_folder(loss == ZEROED ? AS_GS_OS : AS_PRODOS_8);
		lose_block(changed, folder_block("DIR", 0), loss);
		recover();
		EXPECT_TRUE(is_same_file(&memory, deep, "DIR/INNER/DEEP"));
		EXPECT_TRUE(is_same_file(&memory, last, "DIR/G14"));
		EXPECT_EQ(SAMPLE_FILES + 15 - 11, files_in_memory(&memory));
		EXPECT_EQ(loss == UNREADABLE, memory.listing.warnings != NULL);

		delete_long_folder(AS_PRODOS_8);
		lose_block(changed, folder_block("DIR", 1), loss);
		recover();
		EXPECT_TRUE(is_recovered(SOUND, "DIR/F0") && is_same_file(&memory, last, "DIR/G14"));
	}
}

TEST(a_count_that_a_lost_root_block_explains_revives_no_deleted_entry)
{
	char name[16];
	int i;

	start_with(280);
	for (i = 0; i < 8; i++) {
		snprintf(name, sizeof(name), "R%d", i);
		add_to_original("", name, NULL, 30);
	}
	/* The last of those is in block 3. Block 7, which SEED had, is then used by a lost file. */
	delete_path(changed, "SEED", AS_PRODOS_8);
	changed->blocks[6][0] &= ~1;
	lose_block(changed, 3, ZEROED);
	recover();
	EXPECT_EQ(NULL, file_in_memory(&memory, "SEED"));
	EXPECT_EQ(NULL, file_in_memory(&memory, SOUND "SEED"));
}

/* The image is of a volume with the same layout, so its directories fit the gap. */
TEST(the_directories_of_a_stored_disk_image_are_not_orphans)
{
	static const char *const folders[] = { "", "DIR", "DIR/INNER" };
	struct ramdisk *image = new_sample(280);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(folders); i++) {
		start_with(1600);
		add_to_original(folders[i], "IMAGE", image->blocks, 280 * PRODOS_BLOCK_SIZE);
		lose_block(changed, folder_block("DIR", 0), ZEROED);
		lose_block(changed, folder_block("DIR/INNER", 0), ZEROED);
		recover();
		EXPECT_EQ(SAMPLE_FILES + 1, files_in_memory(&memory));
		EXPECT_TRUE(is_recovered(SOUND, "DIR/F12"));
	}
	free_ramdisk(image);
}

TEST(directories_in_free_blocks_are_not_orphans)
{
	struct prodos_volume *volume;
	struct prodos_node *folder;

	start_with(280);
	must(prodos_format(&changed->medium, "Again", 280));
	volume = open_for_changes(changed);
	must(prodos_mkdir(prodos_root(volume), "NEW", 0xe3, &folder));
	prodos_close(volume);
	lose_block(changed, block_of(changed, "NEW", PRODOS_DIRECTORY_BLOCK, 0), ZEROED);
	recover();
	EXPECT_EQ(0, files_in_memory(&memory));
}

TEST(the_search_runs_only_after_a_loss_and_reads_in_large_requests)
{
	unsigned int plain_reads;

	start_with(1600);
	add_to_original("DIR/INNER", "LONG", NULL, 600000);
	ASSERT_EQ(0, list_ramdisk(&memory, changed, false));
	plain_reads = changed->reads;
	changed->reads = 0;
	recover();
	EXPECT_EQ(plain_reads, changed->reads);

	changed->reads = 0;
	lose_block(changed, folder_block("DIR", 0), ZEROED);
	recover();
	EXPECT_LT(changed->reads, plain_reads + 20);
	EXPECT_TRUE(is_recovered(SOUND, "DIR/INNER/LONG"));
}

TEST_HARNESS_MAIN
