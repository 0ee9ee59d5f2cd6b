// SPDX-License-Identifier: GPL-2.0
/*
 * Loses each block of a sample image in turn, as a rescue does: zeros in the image, and a gap in
 * its mapfile. What is then given as whole is compared with the sound image, whose own files
 * samples_test.sh checks.
 */

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "expect.h"
#include "files/source/source.h"
#include "random.h"

#define SECTOR		A2SCSI_SECTOR_SIZE
#define PATH_SIZE	1024
#define MAX_SECONDS	600

/* A file of the sound image. */
struct original {
	char *path;
	const struct source_volume *volume;
	const struct a2_file *file;
	u8 *bytes[A2_FORKS];
	bool is_seen;
	bool is_whole;
};

static struct file_source sound;
static struct original *originals;
static size_t original_count;
static char verdict[2 * PATH_SIZE];

/* Returns NULL if any byte is missing or suspect. */
static u8 *read_whole(const struct source_volume *volume, const struct a2_layout *fork)
{
	u8 *bytes = fork->is_suspect ? NULL : malloc(fork->length + 1);

	if (bytes && !a2_read_fork(&volume->listing.blocks, fork, 0, fork->length, bytes, NULL))
		return bytes;
	free(bytes);
	return NULL;
}

static int by_name(const void *first, const void *second)
{
	const struct original *a = first, *b = second;

	return strcmp(a->file->name, b->file->name);
}

static void remember_originals(void)
{
	char path[PATH_SIZE];
	enum a2_fork id;

	for_each_listed_volume(volume, &sound) {
		a2_for_each_file(file, &volume->listing.root)
			original_count++;
	}
	originals = calloc(original_count + 1, sizeof(*originals));
	original_count = 0;
	for_each_listed_volume(volume, &sound) {
		a2_for_each_file(file, &volume->listing.root) {
			struct original *original = &originals[original_count];

			if (file->is_folder)
				continue;
			*original = (struct original){
				strdup(a2_file_path(file, path, sizeof(path))), volume, .file = file,
			};
			for (id = A2_DATA_FORK; id < A2_FORKS; id++)
				original->bytes[id] = read_whole(volume, &file->forks[id]);
			original_count++;
		}
	}
	qsort(originals, original_count, sizeof(*originals), by_name);
}

static size_t first_named(const char *name)
{
	size_t low = 0, high = original_count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (strcmp(originals[middle].file->name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* @bytes is NULL for a fork that is not given as whole. */
static bool has_bytes_of(const struct original *original, const struct a2_file *file, u8 **bytes)
{
	enum a2_fork id;

	for (id = A2_DATA_FORK; id < A2_FORKS; id++) {
		u64 length = file->forks[id].length;

		if (bytes[id] && (!original->bytes[id] || length != original->file->forks[id].length ||
				  memcmp(bytes[id], original->bytes[id], length) != 0))
			return false;
	}
	return true;
}

static bool are_same_types(const struct a2_types *a, const struct a2_types *b)
{
	return !strcmp(a->type, b->type) && !strcmp(a->creator, b->creator) &&
	       a->aux_type == b->aux_type && a->access == b->access &&
	       !memcmp(a->finder_info, b->finder_info, sizeof(a->finder_info));
}

/* A recovered file may have lost its path, so it is known by its name alone. */
static bool matches(struct original *original, const struct a2_file *file, const char *path,
		    u8 **bytes, bool is_whole)
{
	if ((!file->origin && strcmp(original->path, path) != 0) || !has_bytes_of(original, file, bytes))
		return false;
	if (is_whole && !are_same_types(&file->types, &original->file->types))
		return false;
	original->is_seen = true;
	original->is_whole |= is_whole && !file->origin;
	return true;
}

static void judge_file(const struct source_volume *volume, const struct a2_file *file)
{
	char buffer[PATH_SIZE];
	const char *path = a2_file_path(file, buffer, sizeof(buffer));
	bool is_right = false, is_whole;
	u8 *bytes[A2_FORKS] = {};
	enum a2_fork id;
	size_t i;

	for (id = A2_DATA_FORK; id < A2_FORKS; id++)
		bytes[id] = read_whole(volume, &file->forks[id]);
	is_whole = bytes[A2_DATA_FORK] && bytes[A2_RESOURCE_FORK] && !file->fault;
	for (i = first_named(file->name);
	     i < original_count && !strcmp(originals[i].file->name, file->name); i++)
		is_right |= matches(&originals[i], file, path, bytes, is_whole);
	if (!is_right)
		snprintf(verdict, sizeof(verdict), "%s is given with wrong bytes, types or name", path);
	if (is_whole == is_known_damaged(volume, file))
		snprintf(verdict, sizeof(verdict), "the list and a read disagree on whether %s is whole",
			 path);
	for (id = A2_DATA_FORK; id < A2_FORKS; id++)
		free(bytes[id]);
}

/* Returns whether anything tells the user that files may be missing. */
static bool judge_source(const struct file_source *source)
{
	bool warns = !has_every_volume(source);

	for_each_listed_volume(volume, source) {
		warns |= !!volume->listing.root.fault;
		a2_for_each_file(file, &volume->listing.root) {
			if (file->is_folder)
				warns |= !!file->fault;
			else if (!file->origin || file->grade == A2_SOUND)
				judge_file(volume, file);
		}
	}
	return warns;
}

static bool has_lost_structure(void)
{
	size_t i;

	for_each_listed_volume(volume, &sound) {
		/* MFS has the chains of its files' blocks where others have only a bitmap. */
		bool needs_bitmap = !strcmp(volume->partition.volume_format, "mfs");

		for (i = 0; i < volume->listing.structure_count; i++) {
			const struct a2_structure *noted = &volume->listing.structures[i];
			u64 first = noted->place / SECTOR, last = (noted->place + noted->length - 1) / SECTOR;

			if (noted->use < A2_USE_BOOT && (noted->use != A2_USE_BITMAP || needs_bitmap) &&
			    a2_disk_is_missing(&sound.disk, volume->partition.start + first, last - first + 1))
				return true;
		}
	}
	return false;
}

/* No file vanishes without a word, and a block that is no structure costs only its own file. */
static void judge_losses(struct a2_gap gap, bool warns)
{
	bool lost_structure;
	size_t i;

	sound.disk.missing = (struct a2_missing){ .gaps = &gap, .count = 1 };
	lost_structure = has_lost_structure();
	for (i = 0; i < original_count; i++) {
		const struct original *original = &originals[i];
		const struct a2_file *file = original->file;

		if (file->origin || original->is_whole)
			continue;
		if (!original->is_seen && !warns)
			snprintf(verdict, sizeof(verdict), "%s is gone without a word", original->path);
		else if (!lost_structure && !is_known_damaged(original->volume, file) &&
			 !is_fork_known_damaged(original->volume, &file->forks[A2_RAW_FORK]))
			snprintf(verdict, sizeof(verdict), "%s is hurt, but was not hit", original->path);
	}
	sound.disk.missing = (struct a2_missing){};
}

static void try_damaged(const char *image, struct a2_gap gap, bool recover)
{
	struct volume_choice choice = { .path = image, .recover = recover };
	struct file_source source;
	struct a2_error error;
	bool warns = true;
	size_t i;

	for (i = 0; i < original_count; i++) {
		originals[i].is_seen = false;
		originals[i].is_whole = false;
	}
	if (!open_file_source(&source, &choice, &error)) {
		warns = judge_source(&source);
		close_file_source(&source);
	}
	judge_losses(gap, warns);
}

/* Without a map, zeros cannot always be told from data, so this only must not crash or hang. */
static void try_without_map(const char *image)
{
	struct volume_choice choice = { .path = image, .recover = true, .ignore_map = true };
	struct file_source source;
	struct a2_error error;

	if (!open_file_source(&source, &choice, &error))
		close_file_source(&source);
}

static bool write_map(const char *image, struct a2_gap gap, u64 size)
{
	char path[PATH_MAX];
	FILE *map;

	snprintf(path, sizeof(path), "%s.map", image);
	unlink(path);
	map = fopen(path, "w");
	if (!map)
		return false;
	fprintf(map, "0 + 1\n");
	if (gap.start)
		fprintf(map, "0 %llu +\n", gap.start);
	fprintf(map, "%llu %llu -\n", gap.start, gap.end - gap.start);
	if (gap.end < size)
		fprintf(map, "%llu %llu +\n", gap.end, size - gap.end);
	return !fclose(map);
}

static bool lose_block(int fd, const char *image, u64 block)
{
	u64 place = sound.disk.container.offset + block * SECTOR;
	struct a2_gap gap = { place, place + SECTOR };
	static const u8 zeros[SECTOR];
	u8 saved[SECTOR];

	if (a2_read_fully(fd, saved, SECTOR, place) || a2_write_fully(fd, zeros, SECTOR, place) ||
	    !write_map(image, gap, sound.disk.status.st_size))
		return false;
	try_damaged(image, gap, false);
	if (!*verdict)
		try_damaged(image, gap, true);
	if (memcmp(saved, zeros, SECTOR) != 0)
		try_without_map(image);
	return !a2_write_fully(fd, saved, SECTOR, place);
}

FIXTURE(sample) {
	char folder[32];
};

/* @stride: only one block in so many is lost, unless A2SCSI_EVERY_BLOCK is set. */
FIXTURE_VARIANT(sample) {
	const char *folder_variable;
	const char *image;
	unsigned int stride;
};

FIXTURE_VARIANT_ADD(sample, prodos_folders) { "CORPUS", "simple-dir-test.po", 1 };
FIXTURE_VARIANT_ADD(sample, prodos_forks_in_dos_order) { "CORPUS", "extended.do", 1 };
FIXTURE_VARIANT_ADD(sample, prodos_trees) { "CORPUS", "sparse-200k.2mg", 1 };
FIXTURE_VARIANT_ADD(sample, hfs) { "VOLUMES", "hfs-linux.po", 1 };
FIXTURE_VARIANT_ADD(sample, hfs_with_stale_records) { "VOLUMES", "hfs-dirty.dsk", 1 };
FIXTURE_VARIANT_ADD(sample, hfs_fragmented) { "VOLUMES", "hfs-fragmented.img", 31 };
FIXTURE_VARIANT_ADD(sample, mfs) { "VOLUMES", "mfs-400k.image", 1 };
FIXTURE_VARIANT_ADD(sample, dos) { "VOLUMES", "dos33-sparse.do", 1 };
FIXTURE_VARIANT_ADD(sample, dos_in_block_order) { "VOLUMES", "dos33-master.po", 1 };
FIXTURE_VARIANT_ADD(sample, dos_with_a_deleted_file) { "VOLUMES", "dos33-deleted.do", 1 };
FIXTURE_VARIANT_ADD(sample, unidos) { "VOLUMES", "unidos.po", 1 };
FIXTURE_VARIANT_ADD(sample, ozdos) { "VOLUMES", "ozdos.po", 1 };
FIXTURE_VARIANT_ADD(sample, dos_master) { "VOLUMES", "dosmaster.po", 1 };
FIXTURE_VARIANT_ADD(sample, pascal) { "VOLUMES", "pascal-800k.po", 1 };
FIXTURE_VARIANT_ADD(sample, pascal_in_dos_order) { "VOLUMES", "pascal-140k.do", 1 };

FIXTURE_SETUP(sample)
{
	snprintf(self->folder, sizeof(self->folder), "/tmp/lost-block-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->folder));
}

FIXTURE_TEARDOWN(sample)
{
	char command[64];

	snprintf(command, sizeof(command), "rm -rf %s", self->folder);
	EXPECT_EQ(0, system(command));
}

TEST_F_TIMEOUT(sample, losing_any_block_gives_no_wrong_byte, MAX_SECONDS)
{
	unsigned int stride = getenv("A2SCSI_EVERY_BLOCK") ? 1 : variant->stride;
	char image[128], command[512], original[128];
	struct volume_choice choice = { .path = original, .recover = true };
	struct a2_error error;
	u64 block;
	int fd;

	snprintf(command, sizeof(command), "test -f \"$%s/%s.xz\"", variant->folder_variable,
		 variant->image);
	if (system(command))
		SKIP(return, "the sample images are not here");
	snprintf(image, sizeof(image), "%s/%s", self->folder, variant->image);
	snprintf(original, sizeof(original), "%s/sound-%s", self->folder, variant->image);
	snprintf(command, sizeof(command), "xz -dc \"$%s/%s.xz\" | tee %s >%s",
		 variant->folder_variable, variant->image, image, original);
	ASSERT_EQ(0, system(command));
	ASSERT_DONE(open_file_source(&sound, &choice, &error), error.text);
	remember_originals();
	ASSERT_NE(0, original_count);

	fd = open(image, O_RDWR);
	for (block = random_seed() % stride; block < sound.disk.medium.sectors; block += stride) {
		*verdict = '\0';
		ASSERT_TRUE(lose_block(fd, image, block));
		EXPECT_STREQ("", verdict) TH_LOG("with block %llu lost", block);
	}
	close(fd);
}

TEST_HARNESS_MAIN
