// SPDX-License-Identifier: GPL-2.0
/* A file or a directory in memory, and its entry on the disk. */

#include "internal.h"

struct prodos_node *new_node(struct prodos_volume *volume, const u8 *entry)
{
	struct prodos_node *node = calloc(1, sizeof(*node));

	if (!node)
		return NULL;
	node->volume = volume;
	node->id = ++volume->last_id;
	node->forks[PRODOS_DATA].node = node;
	node->forks[PRODOS_RESOURCE].node = node;
	memcpy(node->entry, entry, ENTRY_SIZE);
	make_display_name(node->name, entry, ENTRY_CASE);
	TAILQ_INSERT_TAIL(&volume->nodes, node, link);
	return node;
}

void free_node(struct prodos_node *node)
{
	TAILQ_REMOVE(&node->volume->nodes, node, link);
	free_directory(node->directory);
	free(node);
}

bool is_root(const struct prodos_node *node)
{
	return node == node->volume->root;
}

const char *prodos_name(const struct prodos_node *node)
{
	return node->name;
}

u32 prodos_id(const struct prodos_node *node)
{
	return node->id;
}

struct prodos_node *prodos_parent(const struct prodos_node *node)
{
	return node->parent;
}

bool prodos_is_directory(const struct prodos_node *node)
{
	return is_root(node) || storage_of(node->entry) == STORAGE_DIRECTORY;
}

bool prodos_has_resource(const struct prodos_node *node)
{
	return storage_of(node->entry) == STORAGE_EXTENDED;
}

void **prodos_private(struct prodos_node *node)
{
	return &node->private;
}

struct place entry_place(const struct prodos_node *node, unsigned int field)
{
	struct place place = { ROOT_BLOCK, DIRECTORY_ENTRIES, 1 };

	if (!is_root(node))
		place = slot_place(node->parent->directory, node->slot);
	place.offset += field;
	return place;
}

/* An entry has the same layout as a fork descriptor, except for the storage type. */
struct place fork_place(const struct fork *fork, unsigned int field)
{
	const struct prodos_node *node = fork->node;

	if (!prodos_has_resource(node))
		return entry_place(node, ENTRY_KEY - FORK_KEY + field);
	return (struct place){ key_of(node->entry), (fork - node->forks) * FORK_SPACING + field, 1 };
}

const char *fork_name(const struct fork *fork)
{
	if (!prodos_has_resource(fork->node))
		return "data";
	return fork == fork->node->forks ? "data fork" : "resource fork";
}

void decode_fork(struct fork *fork, unsigned int storage, const u8 *descriptor)
{
	fork->storage = storage;
	fork->key = get_unaligned_le16(descriptor + FORK_KEY);
	fork->blocks_used = get_unaligned_le16(descriptor + FORK_BLOCKS_USED);
	fork->eof = get_le24(descriptor + FORK_EOF);
}

void decode_finder_info(u8 *info, const u8 *key_block)
{
	const u8 *record = key_block + FORK_SIZE;
	unsigned int i;

	for (i = 0; i < FINDER_RECORDS && record[0] == FINDER_RECORD_SIZE; i++) {
		if (record[1] >= 1 && record[1] <= FINDER_RECORDS)
			memcpy(info + (record[1] - 1) * HALF_FINDER_INFO, record + FINDER_RECORD_DATA,
			       HALF_FINDER_INFO);
		record += FINDER_RECORD_SIZE;
	}
}

static void encode_fork(const struct fork *fork, u8 *descriptor)
{
	put_unaligned_le16(fork->key, descriptor + FORK_KEY);
	put_unaligned_le16(fork->blocks_used, descriptor + FORK_BLOCKS_USED);
	put_le24(fork->eof, descriptor + FORK_EOF);
}

/* A fork whose descriptor is unreadable or has an unknown type gets STORAGE_FREE. */
void decode_forks(struct prodos_node *node)
{
	struct fork *data = &node->forks[PRODOS_DATA];
	const u8 *key_block;
	unsigned int id;

	if (node->forks_decoded || prodos_is_directory(node))
		return;
	node->forks_decoded = true;
	if (!prodos_has_resource(node)) {
		decode_fork(data, storage_of(node->entry), node->entry + ENTRY_KEY - FORK_KEY);
		if (data->storage == STORAGE_PASCAL)
			data->eof = data->blocks_used * PRODOS_BLOCK_SIZE;
		else if (!is_fork_storage(data->storage))
			data->storage = STORAGE_FREE;
		return;
	}

	key_block = key_of(node->entry) ? load_block(node->volume, key_of(node->entry)) : NULL;
	for (id = 0; key_block && id < PRODOS_FORKS; id++) {
		const u8 *descriptor = key_block + id * FORK_SPACING;
		u8 storage = descriptor[FORK_STORAGE];

		decode_fork(&node->forks[id], is_fork_storage(storage) ? storage : STORAGE_FREE,
			    descriptor);
	}
}

/* Copies the forks' fields into the node's entry, and into an extended file's key block. */
void encode_node(struct prodos_node *node)
{
	struct fork summary = { .key = key_of(node->entry), .blocks_used = 1 };
	const struct fork *data = &node->forks[PRODOS_DATA];
	unsigned int id;

	if (is_fork_storage(storage_of(node->entry))) {
		set_storage(node->entry, data->storage);
		encode_fork(data, node->entry + ENTRY_KEY - FORK_KEY);
	} else if (prodos_has_resource(node)) {
		for (id = 0; id < PRODOS_FORKS; id++) {
			u8 descriptor[FORK_SIZE] = { node->forks[id].storage };

			encode_fork(&node->forks[id], descriptor);
			update_block(node->volume, summary.key, id * FORK_SPACING, descriptor,
				     sizeof(descriptor));
			summary.blocks_used += node->forks[id].blocks_used;
		}
		summary.eof = PRODOS_BLOCK_SIZE;
		encode_fork(&summary, node->entry + ENTRY_KEY - FORK_KEY);
	}
}

void store_node(struct prodos_node *node)
{
	struct place place;

	encode_node(node);
	if (prodos_has_resource(node))
		store_block(node->volume, key_of(node->entry));
	if (!node->parent && !is_root(node))
		return;

	/* For the root, stop before the entry count, which is up to date only in the block. */
	place = entry_place(node, 0);
	update_block(node->volume, place.block, place.offset, node->entry,
		     is_root(node) ? HEADER_COUNT : ENTRY_SIZE);
	store_block(node->volume, place.block);
}

static unsigned int modified_field(const struct prodos_node *node)
{
	return is_root(node) ? VOLUME_MODIFIED : ENTRY_MODIFIED;
}

void touch_node(struct prodos_node *node)
{
	put_date(time(NULL), node->entry + modified_field(node));
	node->entry[ENTRY_ACCESS] |= PRODOS_NEEDS_BACKUP;
}

void prodos_get_attributes(const struct prodos_node *node, struct prodos_attributes *attributes)
{
	const u8 *entry = node->entry;

	*attributes = (struct prodos_attributes){
		.file_type = is_root(node) ? DIRECTORY_FILE_TYPE : entry[ENTRY_FILE_TYPE],
		.aux_type = is_root(node) ? 0 : get_unaligned_le16(entry + ENTRY_AUX_TYPE),
		.access = entry[ENTRY_ACCESS],
		.created = get_date(entry + ENTRY_CREATED),
		.modified = get_date(entry + modified_field(node)),
	};
}

/* An unchanged date is not encoded again, so an invalid or extended one keeps its bytes. */
int prodos_set_attributes(struct prodos_node *node, const struct prodos_attributes *attributes)
{
	struct prodos_attributes old;
	int err = begin_change(node->volume);

	if (err)
		return err;
	prodos_get_attributes(node, &old);
	if ((prodos_is_directory(node) && attributes->file_type != old.file_type) ||
	    (is_root(node) && attributes->aux_type))
		return -EINVAL;

	if (!is_root(node)) {
		node->entry[ENTRY_FILE_TYPE] = attributes->file_type;
		put_unaligned_le16(attributes->aux_type, node->entry + ENTRY_AUX_TYPE);
	}
	node->entry[ENTRY_ACCESS] = attributes->access;
	if (attributes->created != old.created)
		put_date(attributes->created, node->entry + ENTRY_CREATED);
	if (attributes->modified != old.modified)
		put_date(attributes->modified, node->entry + modified_field(node));
	store_node(node);
	return finish_change(node->volume);
}

struct prodos_fork_size prodos_get_fork_size(struct prodos_node *node, enum prodos_fork_id id)
{
	u32 blocks;

	if (!prodos_is_directory(node)) {
		decode_forks(node);
		return (struct prodos_fork_size){ node->forks[id].eof, node->forks[id].blocks_used };
	}
	if (is_root(node))
		blocks = load_directory(node) ? 1 : node->directory->block_count;
	else
		blocks = get_unaligned_le16(node->entry + ENTRY_BLOCKS_USED);
	return (struct prodos_fork_size){ blocks * PRODOS_BLOCK_SIZE, blocks };
}
