// SPDX-License-Identifier: GPL-2.0
/* Simulates a crash after each block that a mixed workload writes, and checks the volume. */

#include "support/audit.h"
#include "expect.h"
#include "random.h"

#define DISK_BLOCKS	600
#define CHANGES		700
#define MAX_STOPS	64

enum kind { CREATE, MKDIR, WRITE, TRUNCATE, ADD_FORK, DROP_FORK, RENAME, REMOVE, KINDS };

struct change {
	enum kind kind;
	char path[128];
	char new_path[128];
};

static struct ramdisk *stops[MAX_STOPS];
static unsigned int stop_count;
static u64 seed;
static uint64_t state;

static int keep_stop(struct ramdisk *disk)
{
	must(MAX_STOPS - 1L - stop_count);
	stops[stop_count++] = copy_ramdisk(disk);
	return 0;
}

/* Mostly in DIR, so that it keeps growing. */
static void choose_path(char *path, bool directory)
{
	static const char *const places[] = { "", "DIR/", "DIR/", "DIR/", "D0/", "D1/", "DIR/D0/" };

	sprintf(path, "%s%c%u", places[random_below(&state, ARRAY_SIZE(places))],
		directory ? 'D' : 'F', random_below(&state, directory ? 2 : 60));
}

static struct prodos_node *parent_of(struct prodos_volume *volume, const char *path)
{
	char folder[128];

	snprintf(folder, sizeof(folder), "%.*s", (int)(basename(path) - path), path);
	return node_at(volume, folder);
}

static long change_fork(struct prodos_node *node, enum kind kind)
{
	enum prodos_fork_id id = prodos_has_resource(node) && random_below(&state, 2);
	u32 offset = random_below(&state, 3000) + (random_below(&state, 5) ? 0 : 129500);
	u8 data[2500];

	if (kind == TRUNCATE)
		return prodos_truncate(node, id, offset);
	fill_pattern(data, sizeof(data), offset, random_next(&state));
	return prodos_write(node, id, data, 1 + random_below(&state, sizeof(data)), offset);
}

static long make_change(struct prodos_volume *volume, const struct audit *now, struct change *change)
{
	static const enum kind mix[] = { CREATE, CREATE, CREATE, MKDIR, WRITE, WRITE, WRITE,
					 TRUNCATE, ADD_FORK, DROP_FORK, RENAME, RENAME, RENAME, REMOVE };
	const struct prodos_attributes attributes = { .file_type = 4, .access = 0xe3 };
	struct prodos_node *parent, *node;

	*change = (struct change){ .kind = mix[random_below(&state, ARRAY_SIZE(mix))] };
	if (change->kind == CREATE || change->kind == MKDIR) {
		choose_path(change->path, change->kind == MKDIR);
		parent = parent_of(volume, change->path);
		if (!parent)
			return -ENOENT;
		if (change->kind == MKDIR)
			return prodos_mkdir(parent, basename(change->path), 0xe3, &node);
		return prodos_create(parent, basename(change->path), &attributes, &node);
	}

	memcpy(change->path, now->files[random_below(&state, now->count)].path, sizeof(change->path));
	node = node_at(volume, change->path);
	if (!strcmp(change->path, "DIR"))
		return -EBUSY;
	switch (change->kind) {
	case ADD_FORK:
		return prodos_add_resource(node);
	case DROP_FORK:
		return prodos_remove_resource(node);
	case REMOVE:
		return prodos_remove(node);
	case RENAME:
		choose_path(change->new_path, prodos_is_directory(node));
		parent = parent_of(volume, change->new_path);
		return parent ? prodos_rename(node, parent, basename(change->new_path)) : -ENOENT;
	default:
		return change_fork(node, change->kind);
	}
}

static bool is_within(const char *path, const char *top)
{
	size_t length = strlen(top);

	return length && !strncmp(path, top, length) && (!path[length] || path[length] == '/');
}

/* Does each block of files[0] match the same block of either files[1] or files[2]? */
static bool is_blend(const struct audit *const audits[3], const struct audited_file *const files[3])
{
	u8 data[3][512];
	u32 fork, block, i;

	for (fork = 0; fork < 2; fork++) {
		u32 eof = files[0]->forks[fork].eof;

		if (eof != files[1]->forks[fork].eof && eof != files[2]->forks[fork].eof)
			return false;
		for (block = 0; block * 512 < eof; block++) {
			size_t length = min_u64(512, eof - block * 512);

			if (!files[0]->forks[fork].blocks[block] && !files[1]->forks[fork].blocks[block])
				continue;
			for (i = 0; i < 3; i++)
				audited_block(audits[i], &files[i]->forks[fork], block, data[i]);
			if (memcmp(data[0], data[1], length) != 0 && memcmp(data[0], data[2], length) != 0)
				return false;
		}
	}
	return true;
}

static bool is_same(const struct audit *audit, const char *path, const struct audit *before,
		    const struct audited_file *original)
{
	const struct audited_file *file = audited(audit, path);

	return file && file->entry[0x10] == original->entry[0x10] &&
	       is_blend((const struct audit *[]){ audit, before, before },
			(const struct audited_file *[]){ file, original, original });
}

/* Checks the interrupted volume before any repair, as an Apple II would see it. */
static const char *judge_stop(const struct audit *stop, const struct audit *before,
			      const struct audit *after, const struct change *change)
{
	const struct audited_file *file;

	for (file = before->files; !stop->harm && file < before->files + before->count; file++) {
		if (!is_within(file->path, change->path) && !is_within(file->path, change->new_path) &&
		    !is_same(stop, file->path, before, file))
			return "another file was harmed";
	}
	if (!stop->harm && change->kind >= WRITE && change->kind <= DROP_FORK) {
		const struct audited_file *versions[] = {
			audited(stop, change->path), audited(before, change->path),
			audited(after, change->path),
		};

		if (!versions[0] || !is_blend((const struct audit *[]){ stop, before, after }, versions))
			return "the file holds what nobody wrote";
	}
	return stop->harm;
}

/* A moved file must be in its old or new place. The target may be gone only in the latter case. */
static const char *judge_move(const struct audit *repaired, const struct audit *before,
			      const struct change *change)
{
	const struct audited_file *file, *victim = audited(before, change->new_path);
	bool stayed = audited(repaired, change->path);
	char path[256];

	if (stayed && victim && !is_same(repaired, victim->path, before, victim))
		return "the target went, though nothing replaced it";
	for (file = before->files; file < before->files + before->count; file++) {
		if (!is_within(file->path, change->path))
			continue;
		snprintf(path, sizeof(path), "%s%s", stayed ? change->path : change->new_path,
			 file->path + strlen(change->path));
		if (!is_same(repaired, path, before, file))
			return "a move lost a file";
	}
	return NULL;
}

/*
 * A repair may restore the file that was being removed, intact, but none that was removed
 * earlier.
 */
static const char *judge_returns(const struct audit *repaired, const struct audit *before,
				 const struct audit *after, const struct change *change)
{
	const struct audited_file *file;

	for (file = repaired->files; file < repaired->files + repaired->count; file++) {
		if (!audited(before, file->path) && !audited(after, file->path))
			return "a deleted file came back";
	}
	if (change->kind == REMOVE && audited(repaired, change->path) &&
	    !is_same(repaired, change->path, before, audited(before, change->path)))
		return "a removed file came back changed";
	return NULL;
}

static void note_severity(void *context, const struct prodos_fault *fault)
{
	*(bool *)context |= fault->severity >= PRODOS_DAMAGE;
}

static const char *judge_repair(struct ramdisk *disk, const struct audit *before,
				const struct audit *after, const struct change *change)
{
	bool damage = false;
	struct prodos_options options = { .report = note_severity, .context = &damage };
	struct prodos_volume *volume;
	const char *verdict;
	struct audit *repaired;

	must(prodos_open(&disk->medium, &options, &volume));
	must(prodos_check(volume));
	prodos_close(volume);
	if (damage)
		return "the check calls it damage";

	must(prodos_repair(&disk->medium, NULL, true));
	repaired = audit_disk(disk);
	verdict = judge_stop(repaired, before, after, change);
	if (!verdict)
		verdict = judge_returns(repaired, before, after, change);
	if (!verdict && change->kind == RENAME)
		verdict = judge_move(repaired, before, change);
	if (!verdict && (repaired->leaked || count_faults(disk)))
		verdict = "the repair left something";
	free(repaired);
	return verdict;
}

static const char *judge_stops(const struct audit *before, const struct audit *after,
			       const struct change *change)
{
	const char *verdict = after->harm;

	if (!verdict && after->leaked)
		verdict = "a finished change leaked";
	while (stop_count) {
		struct ramdisk *disk = stops[--stop_count];
		struct audit *stop = audit_disk(disk);

		if (!verdict)
			verdict = judge_stop(stop, before, after, change);
		if (!verdict)
			verdict = judge_repair(disk, before, after, change);
		free(stop);
		free_ramdisk(disk);
	}
	return verdict;
}

static void free_audit(struct audit *audit)
{
	free_ramdisk(audit->disk);
	free(audit);
}

FIXTURE(crash) {
	struct ramdisk *disk;
	struct prodos_volume *volume;
};

FIXTURE_SETUP(crash)
{
	seed = random_seed();
	state = seed;
	self->disk = new_sample(DISK_BLOCKS);
	self->volume = open_for_changes(self->disk);
}

FIXTURE_TEARDOWN(crash)
{
	prodos_close(self->volume);
	free_ramdisk(self->disk);
}

TEST_F_TIMEOUT(crash, no_stop_does_more_than_leak_or_leave_a_count_stale, 800)
{
	struct audit *after, *before = audit_disk(copy_ramdisk(self->disk));
	unsigned int i, done[KINDS] = {};
	struct change change;
	const char *verdict;

	self->disk->after_write = keep_stop;
	for (i = 0; i < CHANGES; i++) {
		if (make_change(self->volume, before, &change) >= 0)
			done[change.kind]++;
		after = audit_disk(copy_ramdisk(self->disk));
		verdict = judge_stops(before, after, &change);
		ASSERT_EQ(NULL, verdict)
			TH_LOG("seed %llu, change %u of kind %d to %s %s: %s", seed, i, change.kind,
			       change.path, change.new_path, verdict);
		free_audit(before);
		before = after;
	}
	/* It began with two blocks. */
	EXPECT_GT(word_at(audited(before, "DIR")->entry + 0x13), 2);
	free_audit(before);
	TH_LOG("stopped after each of %u blocks", self->disk->writes);
	for (i = 0; i < KINDS; i++)
		EXPECT_GT(done[i], 0);
}

/* The new file gets the key block of F12, whose slot is not in the block that has the count. */
TEST_F(crash, a_stopped_creation_brings_no_deleted_file_back)
{
	const struct change change = { .kind = CREATE, .path = "DIR/NEW" };
	struct audit *before, *after;

	must(prodos_remove(node_at(self->volume, "DIR/F12")));
	before = audit_disk(copy_ramdisk(self->disk));
	self->disk->after_write = keep_stop;
	add_file(node_at(self->volume, "DIR"), "NEW", 0);
	after = audit_disk(copy_ramdisk(self->disk));
	EXPECT_STREQ("", judge_stops(before, after, &change) ?: "");
	free_audit(before);
	free_audit(after);
}

/* The replaced file has the key block of F12, which is briefly unowned during the rename. */
TEST_F(crash, a_stopped_replacement_brings_no_deleted_file_back)
{
	const struct change change = { .kind = RENAME, .path = "DIR/F11", .new_path = "NEW" };
	struct prodos_node *root = prodos_root(self->volume);
	struct audit *before, *after;

	must(prodos_remove(node_at(self->volume, "DIR/F12")));
	add_file(root, "NEW", 100);
	before = audit_disk(copy_ramdisk(self->disk));
	self->disk->after_write = keep_stop;
	must(prodos_rename(node_at(self->volume, "DIR/F11"), root, "NEW"));
	after = audit_disk(copy_ramdisk(self->disk));
	EXPECT_STREQ("", judge_stops(before, after, &change) ?: "");
	free_audit(before);
	free_audit(after);
}

static int fail_third_write(struct ramdisk *disk)
{
	return disk->writes == 3 ? -EIO : 0;
}

TEST_F(crash, a_failed_write_is_the_last)
{
	struct prodos_node *node = node_at(self->volume, "SEED");
	u8 data[3000] = {};

	self->disk->after_write = fail_third_write;
	EXPECT_EQ(-EIO, prodos_write(node, PRODOS_DATA, data, sizeof(data), 0));
	EXPECT_EQ(-EROFS, prodos_remove(node_at(self->volume, "TREE")));
	EXPECT_EQ(3, self->disk->writes);
	EXPECT_EQ(-EIO, prodos_read(node, PRODOS_DATA, data, sizeof(data), 0));
	EXPECT_EQ(2000, prodos_read(node_at(self->volume, "SAPLING"), PRODOS_DATA, data, 3000, 0));
}

TEST_F(crash, a_half_made_volume_is_no_volume)
{
	struct prodos_volume *volume;
	unsigned int i;

	self->disk->after_write = keep_stop;
	ASSERT_EQ(0, prodos_format(&self->disk->medium, "NEW", DISK_BLOCKS));
	ASSERT_GT(stop_count, 7);
	for (i = 0; i < stop_count - 1; i++)
		EXPECT_EQ(-EMEDIUMTYPE, prodos_open(&stops[i]->medium, NULL, &volume));
	EXPECT_EQ(0, count_faults(stops[i]));
}

TEST_HARNESS_MAIN
