// SPDX-License-Identifier: GPL-2.0
/*
 * Adds files of every shape to a ProDOS volume. Each of their blocks says whose it
 * is, so a test can tell what a sector belongs to without parsing anything.
 *
 *   label-files FILE PARTITION
 */

#include "mount/common/tool.h"

#define SMALL_FILES	30
#define PATH_SIZE	128

static void must(long result)
{
	if (result >= 0)
		return;
	complain("%s", strerror(-result));
	exit(EXIT_FAILURE);
}

static struct prodos_node *new_file(struct prodos_node *directory, const char *name)
{
	struct prodos_attributes attributes = { .access = PRODOS_MAY_READ | PRODOS_UNLOCKED };
	struct prodos_node *node;

	must(prodos_create(directory, name, &attributes, &node));
	return node;
}

static void write_labels(struct prodos_node *node, const char *path, enum prodos_fork_id fork,
			 u32 first, u32 count)
{
	char block[PRODOS_BLOCK_SIZE];
	u32 offset;

	for (offset = first * sizeof(block); count--; offset += sizeof(block)) {
		int length = sprintf(block, "label %s %s %u", path, fork ? "resource" : "data", offset);

		memset(block + length, ' ', sizeof(block) - length);
		block[sizeof(block) - 1] = '\n';
		must(prodos_write(node, fork, block, sizeof(block), offset));
	}
}

static void fill(struct prodos_node *root)
{
	struct prodos_node *outer, *inner, *tree, *node;
	char name[PRODOS_NAME_LENGTH + 1], path[PATH_SIZE];
	unsigned int i;

	must(prodos_mkdir(root, "OUTER", PRODOS_MAY_READ | PRODOS_UNLOCKED, &outer));
	must(prodos_mkdir(outer, "INNER", PRODOS_MAY_READ | PRODOS_UNLOCKED, &inner));
	tree = new_file(root, "TREE");
	/* In turns, so that the large file and the directory end up in pieces. */
	for (i = 0; i < SMALL_FILES; i++) {
		snprintf(name, sizeof(name), "FILE%u", i);
		snprintf(path, sizeof(path), "OUTER/INNER/%s", name);
		write_labels(new_file(inner, name), path, PRODOS_DATA, 0, 1 + i % 5 * 3);
		write_labels(tree, "TREE", PRODOS_DATA, 10 * i, 10);
	}
	node = new_file(outer, "FORKED");
	must(prodos_add_resource(node));
	write_labels(node, "OUTER/FORKED", PRODOS_DATA, 0, 40);
	write_labels(node, "OUTER/FORKED", PRODOS_RESOURCE, 0, 60);
	node = new_file(outer, "SPARSE");
	write_labels(node, "OUTER/SPARSE", PRODOS_DATA, 0, 1);
	write_labels(node, "OUTER/SPARSE", PRODOS_DATA, 20000, 30);
}

int main(int argc, char **argv)
{
	struct source_request request = { .flags = A2_DISK_WRITE };
	struct prodos_volume *volume;
	struct a2_error error;
	struct source source;

	tool_name = "label-files";
	if (argc != 3)
		wrong_usage("usage: label-files FILE PARTITION");
	request.path = argv[1];
	request.partition = parse_partition(argv[2]);
	if (source_open(&source, &request, &error) ||
	    source_open_volume(&source, NULL, &volume, &error)) {
		complain("%s", error.text);
		return EXIT_FAILURE;
	}
	must(prodos_allow_changes(volume));
	fill(prodos_root(volume));
	prodos_close(volume);
	a2_disk_close(&source.disk);
	return EXIT_SUCCESS;
}
