// SPDX-License-Identifier: GPL-2.0
/* A list of files as tab-separated values, with the SHA-256 of each fork. */

#include <nettle/base16.h>
#include <nettle/sha2.h>

#include "ls.h"

#define CHUNK_SIZE	(256 * 1024UL)
#define HASH_TEXT_SIZE	(BASE16_ENCODE_LENGTH(SHA256_DIGEST_SIZE) + 1)
#define NO_HASH		"damaged"

/* Returns false, and NO_HASH in @text, if any byte is missing or suspect. */
static bool hash_fork(const struct a2_listing *listing, const struct a2_layout *fork, char *text)
{
	static u8 chunk[CHUNK_SIZE];
	u8 digest[SHA256_DIGEST_SIZE];
	struct sha256_ctx hash;
	u64 offset;

	sprintf(text, NO_HASH);
	if (!a2_fork_is_whole(fork))
		return false;
	sha256_init(&hash);
	for (offset = 0; offset < fork->length; offset += CHUNK_SIZE) {
		size_t length = min_u64(fork->length - offset, CHUNK_SIZE);
		int err = a2_read_fork(&listing->blocks, fork, offset, length, chunk, NULL);

		if (err == -ENOMEM)
			out_of_memory();
		if (err)
			return false;
		sha256_update(&hash, length, chunk);
	}
	sha256_digest(&hash, sizeof(digest), digest);
	base16_encode_update(text, sizeof(digest), digest);
	text[HASH_TEXT_SIZE - 1] = '\0';
	return true;
}

/* Returns the line, for the caller to free. */
static char *describe(const struct a2_listing *listing, const struct a2_file *file,
		      struct damage_count *damaged)
{
	const struct a2_layout *data = &file->forks[A2_DATA_FORK], *resource = &file->forks[A2_RESOURCE_FORK];
	char data_hash[HASH_TEXT_SIZE], resource_hash[HASH_TEXT_SIZE] = "-", resource_length[24] = "-";
	bool is_whole = hash_fork(listing, data, data_hash);
	static char path[FULL_PATH_SIZE];
	char *line;

	if (resource->length) {
		sprintf(resource_length, "%llu", resource->length);
		is_whole &= hash_fork(listing, resource, resource_hash);
	}
	if (!is_whole || file->fault)
		count_damaged(damaged, file);
	if (asprintf(&line, "%s\t%s\t%s\t%llu\t%s\t%s\t%s", a2_file_path(file, path, sizeof(path)),
		     file->types.type, *file->types.creator ? file->types.creator : "-", data->length,
		     data_hash, resource_length, resource_hash) < 0)
		out_of_memory();
	return line;
}

/* The tab after a path sorts before any byte of a name, so this sorts by path. */
static int by_bytes(const void *first, const void *second)
{
	return strcmp(*(char *const *)first, *(char *const *)second);
}

/* Files are read in the order of the directories, which spares a drive some seeks. */
static void list_volume(const struct source_volume *volume, bool show_number,
			struct damage_count *damaged)
{
	const struct a2_listing *listing = &volume->listing;
	size_t i, count = 0;
	char **lines;

	a2_for_each_file(file, &listing->root)
		count++;
	lines = or_die(calloc(count + 1, sizeof(*lines)));
	count = 0;
	a2_for_each_file(file, &listing->root) {
		if (!file->is_folder)
			lines[count++] = describe(listing, file, damaged);
	}
	qsort(lines, count, sizeof(*lines), by_bytes);
	for (i = 0; i < count; i++) {
		printf("%s%s%s\n", lines[i], show_number ? "\t" : "", show_number ? volume->number : "");
		free(lines[i]);
	}
	free(lines);
}

void list_as_tsv(const struct file_source *source, struct damage_count *damaged)
{
	unsigned int volumes = 0;

	for_each_listed_volume(volume, source)
		volumes++;
	for_each_listed_volume(volume, source)
		list_volume(volume, volumes > 1, damaged);
}
