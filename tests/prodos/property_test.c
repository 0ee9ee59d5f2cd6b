// SPDX-License-Identifier: GPL-2.0
/*
 * Damages one field at a time, and compares what can be read before and after a repair.
 * A2SCSI_ROUNDS=N tries N times as many cases, and takes in the corpus's large volumes.
 */

#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>

#include "support/audit.h"
#include "expect.h"
#include "layout.h"
#include "volumes/volumes.h"
#include "random.h"

#define MAX_FIELDS	100000
#define MAX_FORKS	2048
#define SMALL_VOLUME	1600

/* What a check can work out when a field has been corrupted. */
enum field_kind {
	REDUNDANT,		/* its correct value, so nothing is lost */
	POINTER,		/* that it is wrong, so no wrong data is returned */
	ARBITRARY,		/* perhaps nothing */
};

struct field {
	const char *name;
	enum field_kind kind;
	u32 offset;		/* in the volume */
	u8 length;
	u16 stride;
	u8 mask;		/* selects the field's bits in each byte */
	bool only_cleared;	/* it is only ever corrupted to 0 */
};

struct seen_fork {
	u64 id;			/* from its slot and those of its parents, since names can change */
	char name[PRODOS_DISPLAY_NAME_SIZE];
	u64 data;
	u64 attributes;
};

/* The forks that can be read. */
struct view {
	struct seen_fork forks[MAX_FORKS];
	unsigned int count;
	struct prodos_usage usage;
	bool incurable;
};

/* Each test runs in a process of its own. */
static struct ramdisk *sound, *disk;
static struct field fields[MAX_FIELDS];
static unsigned int field_count, cases;
static struct view original, before, after;
static const char *stop_verdict;
static uint64_t state;

static unsigned int rounds(void)
{
	const char *text = getenv("A2SCSI_ROUNDS");

	return text ? strtoul(text, NULL, 0) : 1;
}

static void add_bits(const char *name, enum field_kind kind, const u8 *at, u8 length, u16 stride,
		     u8 mask)
{
	must(MAX_FIELDS - 1L - field_count);
	fields[field_count++] = (struct field){
		name, kind, at - sound->blocks[0], length, stride, mask, false
	};
}

static void add_field(const char *name, enum field_kind kind, const u8 *at, u8 length)
{
	add_bits(name, kind, at, length, 1, 0xff);
}

static void add_cleared_byte(const char *name, enum field_kind kind, const u8 *at)
{
	add_field(name, kind, at, 1);
	fields[field_count - 1].only_cleared = true;
}

/* The first pointers, the last ones, and the first few that are unused. */
static void find_pointers(unsigned int storage, u32 block)
{
	const u8 *index = sound->blocks[block];
	u32 i, holes = 0;

	for (i = 0; storage > 1 && i < 256; i++) {
		u32 target = index[i] | index[256 + i] << 8;

		if (target ? i < 3 || i == 255 || !index[i + 1] : holes++ < 2)
			add_bits("an index pointer", POINTER, index + i, 2, 256, 0xff);
		if (target && storage == 3)
			find_pointers(2, target);
	}
}

/* @at is the key block, the blocks used and the EOF. */
static void find_fork(unsigned int storage, const u8 *at)
{
	add_field("a key block", POINTER, at, 2);
	add_field("a fork's blocks used", REDUNDANT, at + 2, 2);
	add_field("an EOF", ARBITRARY, at + 4, 3);
	find_pointers(storage, word_at(at));
}

static void find_common_fields(const u8 *entry)
{
	add_bits("a storage type", REDUNDANT, entry, 1, 1, 0xf0);
	add_bits("a name's length", ARBITRARY, entry, 1, 1, 0x0f);
	add_field("a name's first byte", ARBITRARY, entry + 1, 1);
	add_field("a name's last byte", ARBITRARY, entry + (*entry & 15), 1);
	add_field("a creation date", ARBITRARY, entry + 0x18, 4);
	add_field("the versions", ARBITRARY, entry + 0x1c, 2);
	add_field("an access byte", ARBITRARY, entry + 0x1e, 1);
}

static bool has_deleted_rival(const u8 *entry)
{
	u32 block, slot;

	for (block = word_at(entry + 0x25); block; block = word_at(sound->blocks[block] + 2)) {
		for (slot = 0; slot < 13; slot++) {
			const u8 *other = sound->blocks[block] + 4 + 39 * slot;

			if (!*other && word_at(other + 0x11) == word_at(entry + 0x11))
				return true;
		}
	}
	return false;
}

/* If its first byte is zeroed, can the entry be restored from its other fields? */
static bool outlives_first_byte(const u8 *entry)
{
	static const u8 zeros[512];

	if (strnlen((const char *)entry + 1, 15) != (*entry & 15U) || has_deleted_rival(entry))
		return false;
	return *entry >> 4 != 4 && memcmp(sound->blocks[word_at(entry + 0x11)], zeros, 512) != 0;
}

static void find_directory(u32 key);

static void find_entry(const u8 *entry)
{
	const u8 *descriptor, *key_block = sound->blocks[word_at(entry + 0x11)];
	unsigned int storage = *entry >> 4;

	find_common_fields(entry);
	add_cleared_byte("an entry's first byte", outlives_first_byte(entry) ? REDUNDANT : ARBITRARY,
			 entry);
	add_field("a file type", ARBITRARY, entry + 0x10, 1);
	add_field("an aux type", ARBITRARY, entry + 0x1f, 2);
	add_field("a modification date", ARBITRARY, entry + 0x21, 4);
	add_field("an owner", REDUNDANT, entry + 0x25, 2);
	if (storage <= 3) {
		find_fork(storage, entry + 0x11);
		return;
	}
	add_field("an entry's key block", storage == 0xd ? REDUNDANT : POINTER, entry + 0x11, 2);
	add_field("an entry's blocks used", REDUNDANT, entry + 0x13, 2);
	add_field("an entry's EOF", REDUNDANT, entry + 0x15, 3);
	if (storage == 0xd)
		find_directory(word_at(entry + 0x11));
	for (descriptor = key_block; storage == 5 && descriptor < key_block + 512; descriptor += 256) {
		add_field("a fork's storage type", REDUNDANT, descriptor, 1);
		find_fork(*descriptor, descriptor + 1);
	}
}

static void find_directory(u32 key)
{
	const u8 *header = sound->blocks[key] + 4;
	u32 block, slot;

	find_common_fields(header);
	add_field("a header's reserved bytes", ARBITRARY, header + 0x10, 4);
	add_field("a header's other reserved bytes", ARBITRARY, header + 0x14, 4);
	add_field("an entry size", REDUNDANT, header + 0x1f, 1);
	add_field("the entries to a block", REDUNDANT, header + 0x20, 1);
	add_field("a count of entries", REDUNDANT, header + 0x21, 2);
	if (key == 2) {
		add_field("the bitmap's pointer", REDUNDANT, header + 0x23, 2);
		add_field("the total of blocks", REDUNDANT, header + 0x25, 2);
		add_cleared_byte("the header's first byte", REDUNDANT, header);
	} else {
		add_field("a parent block", REDUNDANT, header + 0x23, 2);
		add_field("a parent slot", REDUNDANT, header + 0x25, 1);
		add_field("a parent's entry size", REDUNDANT, header + 0x26, 1);
	}
	for (block = key; block; block = word_at(sound->blocks[block] + 2)) {
		add_field("a back link", REDUNDANT, sound->blocks[block], 2);
		add_field("a next link", REDUNDANT, sound->blocks[block] + 2, 2);
		for (slot = block == key; slot < 13; slot++) {
			if (sound->blocks[block][4 + 39 * slot] >> 4)
				find_entry(sound->blocks[block] + 4 + 39 * slot);
		}
	}
}

static void find_fields(void)
{
	const u8 *bitmap = sound->blocks[word_at(sound->blocks[2] + 0x27)];
	u32 i;

	field_count = 0;
	find_directory(2);
	for (i = 0; i < 40; i++) {
		u32 block = random_below(&state, original.usage.usable_blocks);

		add_bits("a bit of the bitmap", REDUNDANT, bitmap + block / 8, 1, 1, 0x80 >> block % 8);
		add_field("a byte of the bitmap", ARBITRARY, bitmap + block / 8, 1);
	}
}

static u64 mix(u64 hash, u64 value)
{
	uint64_t sum = hash ^ value;

	return random_next(&sum);
}

/* A hole hashes as a block of zeros does. */
static bool hash_fork(struct prodos_node *node, enum prodos_fork_id id, u64 *hash)
{
	ssize_t offset = 0, length;
	u64 data[512];
	size_t i;

	*hash = prodos_get_fork_size(node, id).bytes;
	while ((offset = prodos_seek(node, id, offset, false)) >= 0) {
		memset(data, 0, sizeof(data));
		length = prodos_read(node, id, data, sizeof(data), offset);
		if (length < 0)
			return false;
		memset((u8 *)data + length, 0, sizeof(data) - length);
		for (i = 0; i * sizeof(*data) < (size_t)length; i++)
			*hash += data[i] * (2 * (offset + i * sizeof(*data)) + 1);
		offset += length;
	}
	return offset == -ENXIO;
}

static void look_at_file(struct view *view, struct prodos_node *node, u64 id)
{
	struct prodos_attributes seen;
	unsigned int fork;

	prodos_get_attributes(node, &seen);
	for (fork = 0; fork < PRODOS_FORKS && view->count < MAX_FORKS; fork++) {
		struct seen_fork *found = &view->forks[view->count];

		found->id = mix(id, fork);
		found->attributes = mix(mix(seen.created, seen.access),
					mix(seen.modified, seen.file_type << 16 | seen.aux_type));
		snprintf(found->name, sizeof(found->name), "%s", prodos_name(node));
		view->count += hash_fork(node, fork, &found->data);
	}
}

static void look_at_directory(struct view *view, struct prodos_node *directory, u64 id)
{
	struct prodos_node *node;
	u32 position;

	for (position = 0; !prodos_next(directory, &position, &node) && node; position++) {
		if (prodos_is_directory(node))
			look_at_directory(view, node, mix(id, position));
		else
			look_at_file(view, node, mix(id, position));
	}
}

static void note_fault(void *context, const struct prodos_fault *fault)
{
	struct view *view = context;

	if (fault->severity != PRODOS_WARNING)
		view->incurable |= !fault->remedy || fault->severity == PRODOS_LOSS;
}

/* Returns false if it is no longer a volume. */
static bool look(struct view *view, struct ramdisk *medium, bool checked)
{
	struct prodos_options options = { .report = note_fault, .context = view };
	struct prodos_volume *volume;

	view->count = 0;
	view->incurable = false;
	if (prodos_open(&medium->medium, &options, &volume))
		return false;
	if (checked)
		must(prodos_check(volume));
	look_at_directory(view, prodos_root(volume), 1);
	prodos_get_usage(volume, &view->usage);
	prodos_close(volume);
	return true;
}

static const struct seen_fork *same_fork_in(const struct view *view, const struct seen_fork *fork)
{
	unsigned int i;

	for (i = 0; i < view->count; i++) {
		if (view->forks[i].id == fork->id)
			return &view->forks[i];
	}
	return NULL;
}

/* Does @later have every fork of @earlier? Only empty or duplicate names may have changed. */
static bool keeps_all(const struct view *later, const struct view *earlier)
{
	const struct seen_fork *fork, *kept;

	for (fork = earlier->forks; fork < earlier->forks + earlier->count; fork++) {
		kept = same_fork_in(later, fork);
		if (!kept || kept->data != fork->data || kept->attributes != fork->attributes ||
		    (strcasecmp(kept->name, fork->name) != 0 && !strchr(fork->name, '~')))
			return false;
	}
	return true;
}

/* Forks that are in @excused, which may be NULL, do not count. */
static bool gives_wrong_data(const struct view *view, const struct view *excused)
{
	const struct seen_fork *fork, *right;

	for (fork = view->forks; fork < view->forks + view->count; fork++) {
		right = same_fork_in(&original, fork);
		if ((!right || right->data != fork->data) && !(excused && same_fork_in(excused, fork)))
			return true;
	}
	return false;
}

static int look_after_stop(struct ramdisk *stopped)
{
	if (!look(&after, stopped, true) || !keeps_all(&after, &before))
		stop_verdict = "a stop in the repair loses a file";
	else if (gives_wrong_data(&after, &before))
		stop_verdict = "a distrusted file now reads wrong data";
	return 0;
}

/* A check uses unowned blocks as evidence, so it detects less on a volume that already had some. */
static const char *judge_reading(const struct field *field)
{
	if (field->kind == ARBITRARY || original.usage.unowned_blocks)
		return NULL;
	if (gives_wrong_data(&before, NULL))
		return "wrong data is given as good";
	if (field->kind != REDUNDANT)
		return NULL;
	if (before.incurable || !keeps_all(&before, &original))
		return "a file is lost to a field that can be worked out";
	look(&after, disk, false);
	return gives_wrong_data(&after, NULL) ? "wrong data is given before a check" : NULL;
}

static const char *judge_repair(void)
{
	const struct prodos_options lossy = { .accept_loss = true };

	stop_verdict = NULL;
	disk->after_write = look_after_stop;
	must(prodos_repair(&disk->medium, NULL, false));
	disk->after_write = NULL;
	if (stop_verdict)
		return stop_verdict;
	if (!before.incurable && count_faults(disk))
		return "the repair left a fault that it had offered to mend";
	if (prodos_repair(&disk->medium, NULL, false))
		return "a second repair found more to do";
	if (!before.incurable)
		return NULL;

	must(prodos_repair(&disk->medium, &lossy, false));
	if (!look(&after, disk, true) || !keeps_all(&after, &before))
		return "accepting loss cost a file that could be read";
	return prodos_repair(&disk->medium, &lossy, false) ? "a second lossy repair found more" : NULL;
}

/* Values near the old one, and valid block numbers, are harder to detect than random values. */
static u32 choose_value(u32 old)
{
	u32 used = original.usage.usable_blocks - original.usage.free_blocks;

	switch (random_below(&state, 7)) {
	case 0:
		return 0;
	case 1:
		return old ^ 1 << random_below(&state, 16);
	case 2:
		return old + random_below(&state, 7) - 3;
	case 3:
		return random_below(&state, 8);
	case 4:
		return random_below(&state, used + 8);
	case 5:
		return random_below(&state, 6) * 0x11;
	default:
		return random_next(&state);
	}
}

/* Returns the field's new value. */
static u32 damage(const struct field *field)
{
	u8 *at = disk->blocks[0] + field->offset;
	u32 i, value, old = 0, mask = 0;

	memcpy(disk->blocks, sound->blocks, sound->medium.blocks * PRODOS_BLOCK_SIZE);
	for (i = 0; i < field->length; i++) {
		old |= (u32)at[i * field->stride] << 8 * i;
		mask |= (u32)field->mask << 8 * i;
	}
	do {
		value = field->only_cleared ? 0 : (old & ~mask) | (choose_value(old) & mask);
	} while (value == old);
	for (i = 0; i < field->length; i++)
		at[i * field->stride] = value >> 8 * i;
	return value;
}

static void begin_with(struct ramdisk *volume)
{
	sound = volume;
	disk = copy_ramdisk(sound);
	must(look(&original, sound, true) - 1);
	must(-(long)original.usage.faults);
	find_fields();
}

static void try_field(struct __test_metadata *_metadata, const char *volume,
		      const struct field *field)
{
	u32 value = damage(field);
	const char *verdict;

	if (!look(&before, disk, true)) {
		EXPECT_FALSE(field->only_cleared);
		return;
	}
	cases++;
	verdict = judge_reading(field);
	if (!verdict)
		verdict = judge_repair();
	EXPECT_EQ(NULL, verdict)
		TH_LOG("seed %llu, %s, %s at block %u + 0x%x set to 0x%x: %s", (u64)random_seed(), volume,
		       field->name, field->offset / 512, field->offset % 512, value, verdict);
}

static void add_files(struct prodos_node *directory, int count)
{
	char name[16];

	while (count--) {
		snprintf(name, sizeof(name), "N%d", count);
		add_file(directory, name, 1 + count);
	}
}

/* Files that look like another kind, and chains of blocks that are hard to tell apart. */
static struct ramdisk *new_awkward_volume(void)
{
	static const u8 zeros[1500];
	struct ramdisk *made = new_ramdisk(400);
	struct prodos_node *root, *node, *folder;
	struct prodos_volume *volume;
	u32 position;

	must(prodos_format(&made->medium, "AWKWARD", 400));
	volume = open_for_changes(made);
	root = prodos_root(volume);
	must(prodos_write(add_file(root, "TEXT", 0), PRODOS_DATA, "HELLO", 5, 0));
	must(prodos_write(add_file(root, "ZEROS", 0), PRODOS_DATA, zeros, sizeof(zeros), 0));
	must(prodos_truncate(add_file(root, "SPARSE", 300), PRODOS_DATA, 5000));
	write_pattern(add_file(root, "HOLES", 700), PRODOS_DATA, 4000, 100, 1);
	add_file(root, "EMPTY", 0);
	add_file(root, "ONE.BLOCK", 512);
	add_file(root, "DENSE", 133000);
	node = add_file(root, "FORKS", 1500);
	must(prodos_add_resource(node));
	must(prodos_mkdir(root, "SAME", 0xe3, &folder));
	must(prodos_mkdir(folder, "SAME", 0xe3, &folder));
	add_files(folder, 40);
	for (position = 13; position < 26; position++) {
		must(prodos_next(folder, &position, &node));
		must(prodos_remove(node));
	}
	add_files(root, 6);
	prodos_close(volume);
	return made;
}

static void try_all_fields(struct __test_metadata *_metadata, struct ramdisk *volume,
			   const char *name)
{
	unsigned int i;

	state = random_seed();
	begin_with(volume);
	for (i = 0; i < field_count * rounds(); i++)
		try_field(_metadata, name, &fields[i % field_count]);
	EXPECT_GT(cases, field_count * 9 / 10);
	TH_LOG("%u cases", cases);
}

FIXTURE(property) {
};

FIXTURE_SETUP(property)
{
	state = random_seed();
}

FIXTURE_TEARDOWN(property)
{
}

/* Wipes each file's key block if that is an index, and gives the file every low count in turn. */
TEST_F(property, no_count_makes_a_wiped_index_pass_for_holes)
{
	const struct field *field;
	u32 count;

	begin_with(new_sample(SAMPLE_BLOCKS + 8));
	for (field = fields; field < fields + field_count; field++) {
		const u8 *used = sound->blocks[0] + field->offset;

		if (strcmp(field->name, "a fork's blocks used") != 0 || word_at(used) == 1)
			continue;
		for (count = 0; count <= word_at(used) + 1U; count++, cases++) {
			damage(field);
			put_little(disk->blocks[0] + field->offset, 2, count);
			memset(disk->blocks[word_at(used - 2)], 0, 512);
			ASSERT_TRUE(look(&before, disk, true));
			EXPECT_FALSE(gives_wrong_data(&before, NULL));
			EXPECT_STREQ("", judge_repair() ?: "");
		}
	}
	EXPECT_GT(cases, 0);
}

TEST_F_TIMEOUT(property, every_field_of_the_sample, 800)
{
	try_all_fields(_metadata, new_sample(SAMPLE_BLOCKS + 8), "the sample");
}

TEST_F_TIMEOUT(property, every_field_of_an_awkward_volume, 800)
{
	try_all_fields(_metadata, new_awkward_volume(), "the awkward volume");
}

static void try_volume(struct __test_metadata *_metadata, struct a2_disk *image, u64 start,
		       u64 blocks)
{
	struct ramdisk *volume;
	unsigned int i;

	if (blocks > SMALL_VOLUME && rounds() == 1)
		return;
	volume = new_ramdisk(min_u64(blocks, PRODOS_MAX_BLOCKS));
	must(a2_disk_read(image, start, volume->medium.blocks, volume->blocks));
	if (look(&original, volume, true) && original.count && !original.usage.faults) {
		begin_with(volume);
		for (i = 0; i < (blocks > SMALL_VOLUME ? 1 : 30) * rounds(); i++)
			try_field(_metadata, basename((char *)image->path),
				  &fields[random_below(&state, field_count)]);
		free_ramdisk(disk);
	}
	free_ramdisk(volume);
}

static void try_image(struct __test_metadata *_metadata, const char *path)
{
	static struct a2scsi_map map;
	struct a2_error error;
	struct a2_disk image;
	unsigned int i;

	if (a2_disk_open(&image, path, &error))
		return;
	must(a2_scan_map(&image, NULL, &map, &error));
	if (map.scheme == A2SCSI_SCHEME_NONE)
		try_volume(_metadata, &image, 0, image.medium.sectors);
	for (i = 0; map.scheme != A2SCSI_SCHEME_NONE && i < map.count; i++) {
		if (a2scsi_entry_has_node(&map.entries[i]))
			try_volume(_metadata, &image, map.entries[i].start, map.entries[i].present);
	}
	a2_disk_close(&image);
}

TEST_F_TIMEOUT(property, fields_of_the_corpus, 800)
{
	const char *folder = getenv("CORPUS_IMAGES");
	char pattern[PATH_MAX];
	glob_t found;
	size_t i;

	snprintf(pattern, sizeof(pattern), "%s/*", folder ? folder : "/nonexistent");
	if (glob(pattern, 0, NULL, &found))
		SKIP(return, "there is no corpus; set CORPUS");
	for (i = 0; i < found.gl_pathc; i++)
		try_image(_metadata, found.gl_pathv[i]);
	globfree(&found);
	EXPECT_GT(cases, 0);
	TH_LOG("%u cases", cases);
}

/* Returns its exit status. */
static int run_fsck(char *const *words)
{
	posix_spawn_file_actions_t actions;
	int status;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
	must(-posix_spawn(&pid, words[0], &actions, NULL, words, environ));
	posix_spawn_file_actions_destroy(&actions);
	must(waitpid(pid, &status, 0));
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool image_is_unchanged(int fd, u8 *buffer, size_t size)
{
	must(a2_read_fully(fd, buffer, size, 0));
	return !memcmp(buffer, disk->blocks, size);
}

TEST_F_TIMEOUT(property, undo_restores_every_byte, 800)
{
	static u8 buffer[SAMPLE_BLOCKS + 8][512];
	char self_path[PATH_MAX] = "", fsck[PATH_MAX + 32], folder[] = "/tmp/a2scsi-undo-XXXXXX";
	unsigned int tries, undone = 0;
	int fd;

	must(readlink("/proc/self/exe", self_path, sizeof(self_path) - 1));
	snprintf(fsck, sizeof(fsck), "%s/../bin/fsck.prodos", dirname(self_path));
	if (access(fsck, X_OK))
		SKIP(return, "fsck.prodos cannot be run from here");
	must(chdir(mkdtemp(folder)));
	fd = must(open("image", O_RDWR | O_CREAT, 0600));
	begin_with(new_sample(ARRAY_SIZE(buffer)));
	for (tries = 0; tries < 30 * rounds(); tries++) {
		damage(&fields[random_below(&state, field_count)]);
		if (!look(&before, disk, true) || !before.usage.faults)
			continue;
		must(a2_write_fully(fd, disk->blocks, sizeof(buffer), 0));
		run_fsck((char *[]){ fsck, "-y", "--accept-loss", "--undo-file=undo", "image", NULL });
		if (!before.incurable)
			EXPECT_FALSE(image_is_unchanged(fd, *buffer, sizeof(buffer)));
		if (!access("undo", F_OK)) {
			EXPECT_EQ(0, run_fsck((char *[]){ fsck, "--undo=undo", "image", NULL }));
			must(unlink("undo"));
			undone++;
		}
		EXPECT_TRUE(image_is_unchanged(fd, *buffer, sizeof(buffer)));
	}
	EXPECT_GT(undone, 0);
	close(fd);
	must(unlink("image"));
	must(rmdir(folder));
}

TEST_HARNESS_MAIN
