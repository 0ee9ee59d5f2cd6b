// SPDX-License-Identifier: GPL-2.0
/*
 * Builds volumes by creating and deleting files at random, loses a directory block in some, and
 * compares what --recover gives with a model. The model knows which file last wrote each block.
 */

#include "expect.h"
#include "prodos_specimen.h"
#include "random.h"
#include "volumes/prodos/core/internal.h"

#define ROUNDS		150
#define STEPS		90
#define MAX_FORK_SIZE	150000

struct item {
	struct item *parent;
	struct prodos_node *node;	/* NULL once it is deleted */
	u8 *bytes[PRODOS_FORKS];
	u32 length[PRODOS_FORKS];
	enum deletion deletion;
	struct place entry;
	bool is_folder;
	char name[16];
	char path[STEPS * sizeof("N99/")];
	struct node_blocks blocks;
};

static struct memory_volume memory;
static struct item items[1 + STEPS];
static unsigned int item_count;
static const struct item *last_writer[PRODOS_MAX_BLOCKS];
static struct ramdisk *disk;
static u32 lost_block;
static uint64_t state;
static unsigned int sound_deleted, sound_orphans, excused;

static void note_blocks(struct prodos_volume *volume, struct item *item)
{
	unsigned int i;

	find_node_blocks(volume, item->node, &item->blocks);
	for (i = 0; i < item->blocks.count; i++)
		last_writer[item->blocks.all[i].number] = item;
}

/* Half the forks are seedlings. One in eight is sparse, and a few are dense trees. */
static void write_fork(struct item *item, enum prodos_fork_id id, u32 free_blocks)
{
	u32 kind = random_below(&state, 24), length = random_below(&state, kind < 12 ? 513 : 4000);
	u32 offset = kind > 20 ? random_below(&state, MAX_FORK_SIZE - length) : 0;

	if (kind == 20 && free_blocks > 700)
		length = MAX_FORK_SIZE - length;
	item->length[id] = length ? offset + length : 0;
	item->bytes[id] = calloc(1, offset + length + 1);
	random_fill(&state, item->bytes[id] + offset, length);
	must(prodos_write(item->node, id, item->bytes[id] + offset, length, offset));
}

static void create_item(struct prodos_volume *volume, struct item *parent)
{
	struct item *item = &items[item_count];
	struct prodos_usage usage;

	prodos_get_usage(volume, &usage);
	if (usage.free_blocks < 30 || parent->node->directory->count == 51)
		return;
	memset(item, 0, offsetof(struct item, blocks));
	item->parent = parent;
	item->is_folder = !random_below(&state, 9);
	snprintf(item->name, sizeof(item->name), "N%u", item_count++);
	stpcpy(stpcpy(stpcpy(item->path, parent->path), parent->parent ? "/" : ""), item->name);
	if (item->is_folder) {
		must(prodos_mkdir(parent->node, item->name, 0xe3, &item->node));
	} else {
		item->node = add_file(parent->node, item->name, 0);
		write_fork(item, PRODOS_DATA, usage.free_blocks);
	}
	if (!item->is_folder && !random_below(&state, 6)) {
		must(prodos_add_resource(item->node));
		write_fork(item, PRODOS_RESOURCE, usage.free_blocks);
	}
	item->entry = entry_place(item->node, 0);
	note_blocks(volume, item);
	note_blocks(volume, parent);
}

static void delete_item(struct prodos_volume *volume, struct item *item)
{
	struct item *child;

	for (child = item; child < items + item_count; child++) {
		if (child->parent == item && child->node)
			delete_item(volume, child);
	}
	item->deletion = random_below(&state, DELETIONS);
	delete_node(disk, volume, item->node, item->deletion);
	item->node = NULL;
}

static struct item *random_live_item(bool must_be_folder)
{
	for (;;) {
		struct item *item = &items[random_below(&state, item_count)];

		if (item->node && (item->is_folder || !must_be_folder))
			return item;
	}
}

/* Deletions become more frequent towards the end, so that some files are left untouched. */
static void build_volume(u32 blocks)
{
	struct prodos_volume *volume;
	unsigned int step;

	disk = new_ramdisk(blocks);
	must(prodos_format(&disk->medium, "Model", blocks));
	volume = open_for_changes(disk);
	items[0].node = prodos_root(volume);
	items[0].is_folder = true;
	item_count = 1;
	note_blocks(volume, items);
	for (step = 0; step < STEPS; step++) {
		struct item *victim = random_live_item(false);

		if (victim->parent && !random_below(&state, step < STEPS - 10 ? 6 : 2))
			delete_item(volume, victim);
		else
			create_item(volume, random_live_item(true));
	}
	prodos_close(volume);
}

static bool keeps_blocks(const struct item *item, bool with_data)
{
	unsigned int i;

	for (i = 0; i < item->blocks.count; i++) {
		if (last_writer[item->blocks.all[i].number] != item &&
		    (with_data || item->blocks.all[i].use != PRODOS_DATA_BLOCK))
			return false;
	}
	return true;
}

/* Can its entry still be reached, through folders that nothing has written over? */
static bool keeps_entry(const struct item *item)
{
	const u8 *entry = disk->blocks[item->entry.block] + item->entry.offset;

	return item->entry.block != lost_block && !strcmp((char *)entry + 1, item->name) &&
	       (item->parent->node || (keeps_entry(item->parent) && keeps_blocks(item->parent, true)));
}

static bool keeps_pointers(const struct item *item)
{
	return keeps_entry(item) && keeps_blocks(item, false) &&
	       (item->deletion != AS_PRODOS_1_1 || item->blocks.count == 1);
}

/* Does the medium still show that another file has had one of its blocks? */
static bool is_known_to_be_reused(const struct item *item)
{
	unsigned int i;

	for (i = 0; i < item->blocks.count; i++) {
		const struct item *writer = last_writer[item->blocks.all[i].number];

		if (writer != item && (writer->node || keeps_pointers(writer)))
			return true;
	}
	return false;
}

static bool has_bytes_of(const struct a2_file *file, const struct item *item)
{
	enum prodos_fork_id id;

	for (id = 0; id < PRODOS_FORKS; id++) {
		const struct a2_layout *fork = &file->forks[A2_DATA_FORK + id];
		const u8 *bytes = fork_in_memory(&memory, fork);

		if (fork->exists != !!item->bytes[id] || !bytes || fork->length != item->length[id] ||
		    (item->bytes[id] && memcmp(bytes, item->bytes[id], fork->length) != 0))
			return false;
	}
	return true;
}

/* Returns what is wrong with a file of the listing, or NULL. */
static const char *judge_file(const struct a2_file *file)
{
	const struct item *item = &items[strtoul(file->name + 1, NULL, 10) % item_count];

	if (file->is_folder || file->grade != A2_SOUND)
		return NULL;
	if (strcmp(file->name, item->name) != 0)
		return "a file that never existed is given as sound";
	if (has_bytes_of(file, item)) {
		sound_deleted += file->origin == A2_DELETED;
		sound_orphans += file->origin == A2_ORPHANED;
		return NULL;
	}
	if (keeps_blocks(item, true) || is_known_to_be_reused(item))
		return "a file with wrong bytes is given as sound";
	excused++;
	return NULL;
}

static bool is_found_in(const char *folder, const struct item *item)
{
	char path[sizeof(item->path) + 32];
	const struct a2_file *file;

	snprintf(path, sizeof(path), "%s%s", folder, item->path);
	file = file_in_memory(&memory, path);
	return file && has_bytes_of(file, item);
}

/* An untouched deleted file is doubtful if an older deleted file has had its blocks. */
static const char *judge_item(const struct item *item)
{
	if (item->is_folder || !keeps_entry(item))
		return NULL;
	if (item->node)
		return is_found_in("", item) || is_found_in("Recovered/sound/", item) ?
		       NULL : "a live file is not given as sound";
	if (!keeps_pointers(item) || !keeps_blocks(item, true) || is_found_in("Recovered/sound/", item) ||
	    is_found_in("Recovered/doubtful/", item))
		return NULL;
	return "an untouched deleted file is not recovered";
}

TEST(a_sound_file_has_the_right_bytes_unless_the_medium_holds_no_evidence)
{
	static const u32 sizes[] = { 280, 1600, 1600, 5000, 30000 };
	const struct item *item;
	unsigned int round;
	const char *wrong;

	for (round = 0; round < ROUNDS; round++) {
		state = random_seed() * ROUNDS + round;
		build_volume(sizes[round % ARRAY_SIZE(sizes)]);
		item = random_live_item(true);
		lost_block = round % 2 ? item->blocks.all[random_below(&state, item->blocks.count)].number : 0;
		if (lost_block)
			lose_block(disk, lost_block, random_below(&state, LOSSES));
		ASSERT_EQ(0, list_ramdisk(&memory, disk, true));

		a2_for_each_file(file, &memory.listing.root) {
			wrong = judge_file(file);
			EXPECT_EQ(NULL, wrong) TH_LOG("round %u, %s: %s", round, file->name, wrong);
		}
		for (item = items + 1; item < items + item_count; item++) {
			wrong = judge_item(item);
			EXPECT_EQ(NULL, wrong) TH_LOG("round %u, %s: %s", round, item->path, wrong);
			free(item->bytes[PRODOS_DATA]);
			free(item->bytes[PRODOS_RESOURCE]);
		}
		free_ramdisk(disk);
	}
	TH_LOG("sound and right: %u deleted, %u orphaned; wrong with no evidence: %u", sound_deleted,
	       sound_orphans, excused);
	EXPECT_GT(sound_deleted, ROUNDS);
	EXPECT_GT(sound_orphans, ROUNDS);
	EXPECT_LT(excused, sound_deleted / 20);
}

TEST_HARNESS_MAIN
