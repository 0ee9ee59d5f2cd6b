// SPDX-License-Identifier: GPL-2.0
/*
 * The input is a volume; any bytes after its last whole block are an AppleDouble
 * file. Read it all and repair it. If it is then sound, changes must keep it so.
 */

#include "fuzz.h"
#include "mount/fuse/mount.h"
#include "ramdisk.h"

#define MAX_NODES	64

struct survey {
	struct prodos_node *nodes[MAX_NODES];
	unsigned int count;
};

static void check_report(void *context, const struct prodos_fault *fault)
{
	assert(is_printable(fault->text));
}

/* It must be no path, and must not pass for a resource fork under either kind of names. */
static bool is_safe_name(const char *name)
{
	return is_printable(name) && *name && !strpbrk(name, "/#") && strcmp(name, ".") != 0 &&
	       strcmp(name, "..") != 0 && strncmp(name, "._", 2) != 0;
}

static void read_fork(struct prodos_node *node, enum prodos_fork_id id)
{
	u32 size = prodos_get_fork_size(node, id).bytes;
	u8 data[4 * PRODOS_BLOCK_SIZE];
	ssize_t length = prodos_read(node, id, data, sizeof(data), 0);

	assert(length < 0 || length == (ssize_t)min_u64(size, sizeof(data)));
	prodos_read(node, id, data, sizeof(data), size / 2 + 1);
	prodos_seek(node, id, 0, true);
}

static void read_all(struct prodos_volume *volume, struct survey *survey)
{
	struct prodos_node *node, *found;
	u8 header[APPLEDOUBLE_HEADER_SIZE];
	unsigned int i;
	u32 position;

	survey->nodes[0] = prodos_root(volume);
	survey->count = 1;
	for (i = 0; i < survey->count; i++) {
		struct prodos_node *parent = survey->nodes[i];

		for (position = 0; !prodos_next(parent, &position, &node) && node; position++) {
			const char *name = prodos_name(node);

			assert(is_safe_name(name));
			assert(!prodos_lookup(parent, name, &found) && found == node);
			if (survey->count < MAX_NODES)
				survey->nodes[survey->count++] = node;
		}
		read_fork(parent, PRODOS_DATA);
		if (prodos_has_resource(parent)) {
			read_fork(parent, PRODOS_RESOURCE);
			make_appledouble_header(parent, header);
		}
	}
}

/* Children come after their parents in the survey, so going backwards meets no freed node. */
static void change_all(struct survey *survey, const u8 *extra, size_t extra_size)
{
	static const u8 data[700];
	struct prodos_node *node;
	unsigned int i;
	char name[16];

	for (i = survey->count - 1; i; i--) {
		node = survey->nodes[i];
		snprintf(name, sizeof(name), "Fuzz.%u", i);
		prodos_write(node, PRODOS_DATA, data, sizeof(data), i % 3 * 70000);
		prodos_truncate(node, PRODOS_DATA, i % 5 * 400);
		if (i % 4 == 0)
			prodos_remove(node);
		else if (i % 4 == 1)
			apply_appledouble(node, extra, extra_size);
		else if (i % 4 == 2 && prodos_lookup(survey->nodes[0], name, &node))
			prodos_rename(survey->nodes[i], survey->nodes[0], name);
		else if (i % 4 == 3)
			prodos_mkdir(prodos_parent(node), name, 0xe3, &node);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct prodos_options options = { .salvage = size & 1, .report = check_report };
	size_t extra = size % PRODOS_BLOCK_SIZE;
	struct ramdisk *disk = new_ramdisk(size / PRODOS_BLOCK_SIZE);
	struct prodos_volume *volume;
	struct survey survey;

	memcpy(disk->blocks, data, size - extra);
	if (size & 2)
		disk->bad_block = data[0];
	if (!prodos_open(&disk->medium, &options, &volume)) {
		read_all(volume, &survey);
		must(prodos_check(volume));
		prodos_close(volume);
		assert(!disk->writes);
		must(prodos_repair(&disk->medium, &options, size & 4));
		must(prodos_open(&disk->medium, &options, &volume));
		if (!prodos_allow_changes(volume)) {
			read_all(volume, &survey);
			change_all(&survey, data + size - extra, extra);
			disk->bad_block = 0;
			assert(!count_faults(disk));
		}
		prodos_close(volume);
	}
	free_ramdisk(disk);
	return 0;
}
