// SPDX-License-Identifier: GPL-2.0
/* Builds the tree: chooses a stem for each entry of a folder, and makes its nodes. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define RAW_FOLDER	"Raw"
#define UNNAMED_VOLUME	"Untitled"

/**
 * struct item - Something that needs a name in a folder
 * @volume: the volume that it is on
 * @file: a file, a folder or the volume's root; NULL for the folder of raw forks
 * @is_extra: it is named last, so that the other names are the same without it
 * @is_numbered: its own name was taken
 * @stem: the name that it was given
 */
struct item {
	struct source_volume *volume;
	const struct a2_file *file;
	bool is_extra;
	bool is_numbered;
	char *stem;
};

/**
 * struct filling - A folder whose nodes are being made
 * @folder: its node
 * @style: how files are named
 * @items: what it will hold
 * @count: of @items
 * @stems: those that are taken
 * @end: where the next node is linked
 * @raw_end: the same in its folder of raw forks
 */
struct filling {
	struct tree_node *folder;
	enum name_style style;
	struct item *items;
	size_t count;
	struct stem_set stems;
	struct tree_node **end;
	struct tree_node **raw_end;
};

const char *name_style_word(enum name_style style)
{
	return style == NAMES_SUFFIX ? "suffix" : "appledouble";
}

static int list_volumes(struct filling *filling, struct file_source *source)
{
	size_t room = 1;

	for (struct source_volume *volume = source->volumes; volume; volume = volume->next)
		room++;
	filling->items = calloc(room, sizeof(*filling->items));
	if (!filling->items)
		return -ENOMEM;

	for (struct source_volume *volume = source->volumes; volume; volume = volume->next)
		if (!volume->problem[0])
			filling->items[filling->count++] = (struct item){
				.volume = volume,
				.file = &volume->listing.root,
				.is_extra = volume->listing.volume.header_lost,
			};
	return 0;
}

static int list_entries(struct filling *filling)
{
	struct source_volume *volume = filling->folder->volume;
	const struct a2_file *first = filling->folder->file->children;
	bool has_raw_forks = false;
	size_t room = 1;

	for (const struct a2_file *file = first; file; file = file->next) {
		has_raw_forks |= file->forks[A2_RAW_FORK].exists;
		room++;
	}
	filling->items = calloc(room, sizeof(*filling->items));
	if (!filling->items)
		return -ENOMEM;

	if (has_raw_forks)
		filling->items[filling->count++] = (struct item){ volume, .is_extra = true };
	for (const struct a2_file *file = first; file; file = file->next)
		filling->items[filling->count++] = (struct item){
			.volume = volume,
			.file = file,
			.is_extra = file->is_invented,
		};
	return 0;
}

static void get_volume_name(char *name, const struct a2_volume *volume)
{
	char listed[A2_UTF8_SIZE(A2_VOLUME_NAME_LENGTH)];
	const struct a2_file root = {
		.name = volume->name_length ? listed : UNNAMED_VOLUME,
		.stored_name = volume->name,
		.stored_name_length = volume->name_length,
	};

	a2_name_to_utf8(listed, volume->name, volume->name_length);
	restore_slashes(name, &root);
}

static void make_plain_stem(char *stem, const struct item *item)
{
	char name[REAL_NAME_SIZE] = RAW_FOLDER;

	if (item->file && item->file->parent)
		restore_slashes(name, item->file);
	else if (item->file)
		get_volume_name(name, &item->volume->listing.volume);
	escape_name(stem, name);
}

/* Names the items that have no stem yet. Without @numbered, skips those whose name is taken. */
static int name_items(struct filling *filling, bool extra, bool numbered)
{
	char stem[NAME_MAX + 1];

	for (struct item *item = filling->items; item < filling->items + filling->count; item++) {
		int err;

		if (item->stem || item->is_extra != extra)
			continue;
		make_plain_stem(stem, item);
		if (numbered)
			err = claim_numbered_stem(&filling->stems, stem);
		else
			err = claim_stem(&filling->stems, stem);
		if (err == -EEXIST)
			continue;
		item->is_numbered = numbered;
		item->stem = err ? NULL : strdup(stem);
		if (!item->stem)
			return -ENOMEM;
	}
	return 0;
}

/* Links a new node at *@end, and advances that. A2_NO_FORK makes a folder. */
static struct tree_node *add_node(struct tree_node ***end, struct tree_node *parent,
				  const struct item *item, enum a2_fork fork, const char *name)
{
	size_t size = strlen(name) + 1;
	struct tree_node *node = calloc(1, sizeof(*node) + size);

	if (!node)
		return NULL;
	node->parent = parent;
	node->volume = item->volume;
	node->file = item->file;
	node->kind = fork == A2_NO_FORK ? NODE_FOLDER : NODE_FORK;
	node->fork = fork;
	node->is_numbered = item->is_numbered;
	if (fork != A2_NO_FORK)
		node->size = node_layout(node)->length;
	memcpy(node->name, name, size);
	**end = node;
	*end = &node->next;
	return node;
}

static bool has_types(const struct a2_file *file)
{
	return file->types.has_prodos_types || file->types.has_finder_info;
}

/* A Macintosh file gets 16 digits, unless its type and creator only encode ProDOS types. */
static void make_suffixed_name(char *name, const struct item *item, const char *ending)
{
	const struct a2_types *types = &item->file->types;
	const u8 *info = types->finder_info;
	bool is_macintosh = strlen(types->type) == 8 && memcmp(info + 4, "pdos", 4) != 0;

	if (types->has_finder_info && (is_macintosh || !types->has_prodos_types))
		snprintf(name, NAME_MAX + 1, "%s#%08x%08x%s", item->stem, get_unaligned_be32(info),
			 get_unaligned_be32(info + 4), ending);
	else
		snprintf(name, NAME_MAX + 1, "%s#%02x%04x%s", item->stem, types->prodos_type,
			 types->aux_type, ending);
}

static int add_companion(struct filling *filling, const struct item *item, struct tree_node *data)
{
	bool is_appledouble = filling->style == NAMES_APPLEDOUBLE;
	char name[NAME_MAX + 1];
	struct tree_node *node;

	if (!shows_resource_fork(data) && !(is_appledouble && has_types(item->file)))
		return 0;
	if (is_appledouble)
		snprintf(name, sizeof(name), APPLEDOUBLE_PREFIX "%s", item->stem);
	else
		make_suffixed_name(name, item, "r");

	node = add_node(&filling->end, filling->folder, item, A2_RESOURCE_FORK, name);
	if (!node)
		return -ENOMEM;
	node->modified = data->modified;
	if (is_appledouble) {
		node->kind = NODE_APPLEDOUBLE;
		node->size += appledouble_header_size(node);
	}
	data->companion = node;
	return 0;
}

static int add_file(struct filling *filling, const struct item *item)
{
	const struct a2_file *file = item->file;
	char name[NAME_MAX + 1];
	struct tree_node *data;

	if (filling->style == NAMES_SUFFIX &&
	    (has_types(file) || file->forks[A2_RESOURCE_FORK].exists))
		make_suffixed_name(name, item, "");
	else
		snprintf(name, sizeof(name), "%s", item->stem);
	data = add_node(&filling->end, filling->folder, item, A2_DATA_FORK, name);
	if (!data)
		return -ENOMEM;
	data->modified = host_time(file->modified);

	if (file->forks[A2_RAW_FORK].exists) {
		data->raw = add_node(&filling->raw_end, filling->folder->children, item,
				     A2_RAW_FORK, item->stem);
		if (!data->raw)
			return -ENOMEM;
		data->raw->modified = data->modified;
	}
	return add_companion(filling, item, data);
}

static int add_item(struct filling *filling, const struct item *item)
{
	struct tree_node *folder;

	if (item->file && item->file->parent && !item->file->is_folder)
		return add_file(filling, item);
	folder = add_node(&filling->end, filling->folder, item, A2_NO_FORK, item->stem);
	if (!folder)
		return -ENOMEM;
	if (item->file)
		folder->modified = host_time(item->file->modified);
	else
		filling->raw_end = &folder->children;
	return 0;
}

/* Makes the nodes of the listed items, unless @err is set, and frees the list. */
static int fill_folder(struct filling *filling, int err)
{
	/* Numbers are given last, so that a file that really is called "A (2)" keeps that name. */
	for (int extra = 0; extra <= 1; extra++)
		for (int numbered = 0; numbered <= 1 && !err; numbered++)
			err = name_items(filling, extra, numbered);

	filling->end = &filling->folder->children;
	for (size_t i = 0; i < filling->count; i++) {
		if (!err)
			err = add_item(filling, &filling->items[i]);
		free(filling->items[i].stem);
	}
	free(filling->items);
	free_stems(&filling->stems);
	return err;
}

static int fill_root(struct tree_node *root, struct file_source *source, const char *const *taken)
{
	struct filling filling = { .folder = root };
	int err = claim_stem(&filling.stems, MANIFEST_NAME);

	for (; taken && *taken && !err; taken++)
		if (claim_stem(&filling.stems, *taken) == -ENOMEM)
			err = -ENOMEM;
	if (!err)
		err = list_volumes(&filling, source);
	return fill_folder(&filling, err);
}

struct tree_node *build_tree(struct file_source *source, enum name_style style,
			     const char *const *taken)
{
	struct tree_node *root = calloc(1, sizeof(*root) + 1);
	int err;

	if (!root)
		return NULL;
	err = fill_root(root, source, taken);
	for (struct tree_node *node = root; node && !err; node = next_node(root, node)) {
		struct filling filling = { .folder = node, .style = style };

		if (node->kind == NODE_FOLDER && node->file)
			err = fill_folder(&filling, list_entries(&filling));
	}
	if (err) {
		free_tree(root);
		return NULL;
	}
	return root;
}

void free_tree(struct tree_node *root)
{
	struct tree_node *node = root;

	while (node) {
		struct tree_node *child = node->children, *parent = node->parent;

		if (child)
			node->children = child->next;
		else
			free(node);
		node = child ? child : parent;
	}
}

struct tree_node *next_node(const struct tree_node *top, const struct tree_node *node)
{
	if (node->children)
		return node->children;
	while (node != top && !node->next)
		node = node->parent;
	return node == top ? NULL : node->next;
}
