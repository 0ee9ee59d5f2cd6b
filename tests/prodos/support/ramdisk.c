// SPDX-License-Identifier: GPL-2.0

#include "ramdisk.h"

static int read_ramdisk(void *context, u32 block, u32 count, void *data)
{
	struct ramdisk *disk = context;

	must((long)disk->medium.blocks - block - count);
	disk->reads++;
	if (disk->bad_block && disk->bad_block - block < count) {
		disk->bad_reads++;
		return -EIO;
	}
	memcpy(data, disk->blocks + block, count * PRODOS_BLOCK_SIZE);
	return 0;
}

static int write_ramdisk(void *context, u32 block, u32 count, const void *data)
{
	struct ramdisk *disk = context;
	int err = 0;
	u32 i;

	must((long)disk->medium.blocks - block - count);
	for (i = 0; i < count && !err; i++) {
		memcpy(disk->blocks + block + i, (const u8 *)data + i * PRODOS_BLOCK_SIZE,
		       PRODOS_BLOCK_SIZE);
		disk->writes++;
		if (disk->after_write)
			err = disk->after_write(disk);
	}
	return err;
}

/* The new disk is full of garbage, like a used one. */
struct ramdisk *new_ramdisk(u32 blocks)
{
	struct ramdisk *disk = calloc(1, sizeof(*disk));

	disk->medium = (struct prodos_medium){ blocks, read_ramdisk, write_ramdisk, NULL, disk };
	disk->blocks = malloc(blocks * PRODOS_BLOCK_SIZE);
	memset(disk->blocks, 0x6c, blocks * PRODOS_BLOCK_SIZE);
	return disk;
}

struct ramdisk *copy_ramdisk(const struct ramdisk *original)
{
	struct ramdisk *disk = new_ramdisk(original->medium.blocks);

	memcpy(disk->blocks, original->blocks, original->medium.blocks * PRODOS_BLOCK_SIZE);
	return disk;
}

void free_ramdisk(struct ramdisk *disk)
{
	free(disk->blocks);
	free(disk);
}

struct prodos_volume *open_for_changes(struct ramdisk *disk)
{
	struct prodos_volume *volume;

	must(prodos_open(&disk->medium, NULL, &volume));
	must(prodos_allow_changes(volume));
	return volume;
}

struct prodos_node *node_at(struct prodos_volume *volume, const char *path)
{
	struct prodos_node *node = prodos_root(volume);

	while (*path) {
		int length = strcspn(path, "/");
		char name[PRODOS_DISPLAY_NAME_SIZE];

		snprintf(name, sizeof(name), "%.*s", length, path);
		if (prodos_lookup(node, name, &node))
			return NULL;
		path += length + !!path[length];
	}
	return node;
}

u32 count_faults(struct ramdisk *disk)
{
	struct prodos_volume *volume;
	struct prodos_usage usage;

	must(prodos_open(&disk->medium, NULL, &volume));
	must(prodos_check(volume));
	prodos_get_usage(volume, &usage);
	prodos_close(volume);
	return usage.faults;
}

void fill_pattern(u8 *data, size_t length, u32 offset, u32 salt)
{
	size_t i;

	for (i = 0; i < length; i++)
		data[i] = 1 + (((offset + i) * 2654435761U >> 13) + salt * 37) % 255;
}

void write_pattern(struct prodos_node *node, enum prodos_fork_id id, u32 offset, size_t length,
		   u32 salt)
{
	u8 *data = malloc(length + 1);

	fill_pattern(data, length, offset, salt);
	must(prodos_write(node, id, data, length, offset) - (long)length);
	free(data);
}

struct prodos_node *add_file(struct prodos_node *directory, const char *name, size_t length)
{
	const struct prodos_attributes attributes = { .file_type = 6, .access = 0xe3 };
	struct prodos_node *node;

	must(prodos_create(directory, name, &attributes, &node));
	write_pattern(node, PRODOS_DATA, 0, length, length);
	return node;
}

struct ramdisk *new_sample(u32 blocks)
{
	struct ramdisk *disk = new_ramdisk(blocks);
	struct prodos_node *root, *node, *inner;
	struct prodos_volume *volume;
	char name[16];
	int i;

	must(prodos_format(&disk->medium, "Sample", blocks));
	volume = open_for_changes(disk);
	root = prodos_root(volume);
	add_file(root, "SEED", 100);
	add_file(root, "SAPLING", 2000);
	write_pattern(add_file(root, "TREE", 600), PRODOS_DATA, 140000, 700, 1);
	node = add_file(root, "FORKED", 300);
	must(prodos_add_resource(node));
	write_pattern(node, PRODOS_RESOURCE, 0, 900, 2);

	must(prodos_mkdir(root, "DIR", 0xe3, &node));
	must(prodos_mkdir(node, "INNER", 0xe3, &inner));
	add_file(inner, "DEEP", 50);
	for (i = 0; i <= 12; i++) {
		snprintf(name, sizeof(name), "F%d", i);
		add_file(node, name, 10 + i);
	}
	prodos_close(volume);
	disk->reads = 0;
	disk->writes = 0;
	return disk;
}
