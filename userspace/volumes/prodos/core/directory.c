// SPDX-License-Identifier: GPL-2.0
/* A directory in memory: its slots, and its index of names. chain.c finds its blocks. */

#include <search.h>

#include "internal.h"

/* This matches no real name: a stored '~' is escaped, and a duplicate's is followed by digits. */
#define LOST_NAME	"LOST~ENTRIES"

struct place slot_place(const struct directory *directory, u32 slot)
{
	return (struct place){
		.block = directory->blocks[slot / ENTRIES_PER_BLOCK],
		.offset = DIRECTORY_ENTRIES + slot % ENTRIES_PER_BLOCK * ENTRY_SIZE,
		.stride = 1,
	};
}

const u8 *header_of(const struct prodos_node *node)
{
	return loaded_block(node->volume, node->directory->blocks[0]) + DIRECTORY_ENTRIES;
}

struct place header_place(const struct prodos_node *node, unsigned int field)
{
	return (struct place){ node->directory->blocks[0], DIRECTORY_ENTRIES + field, 1 };
}

/* Makes room in the directory's arrays for one more block. */
int reserve_directory_block(struct directory *directory)
{
	const size_t slots_size = ENTRIES_PER_BLOCK * sizeof(void *);
	u32 capacity = 2 * directory->capacity + 1;
	struct prodos_node **slots;
	u16 *blocks;

	if (directory->block_count < directory->capacity)
		return 0;
	blocks = reallocarray(directory->blocks, capacity, sizeof(*blocks));
	if (!blocks)
		return -ENOMEM;
	directory->blocks = blocks;
	slots = reallocarray(directory->slots, capacity, slots_size);
	if (!slots)
		return -ENOMEM;
	memset(slots + directory->capacity * ENTRIES_PER_BLOCK, 0,
	       (capacity - directory->capacity) * slots_size);
	directory->slots = slots;
	directory->capacity = capacity;
	return 0;
}

/* strcasecmp() would depend on the locale. */
int compare_names(const void *first, const void *second)
{
	const u8 *a = first, *b = second;

	for (;; a++, b++) {
		int x = to_upper(*a), y = to_upper(*b);

		if (x != y || !x)
			return x - y;
	}
}

struct prodos_node *find_name(const struct directory *directory, const char *name)
{
	struct prodos_node **found = tfind(name, &directory->names, compare_names);

	return found ? *found : NULL;
}

int index_name(struct directory *directory, struct prodos_node *node)
{
	struct prodos_node **found = tsearch(node, &directory->names, compare_names);

	if (!found)
		return -ENOMEM;
	return *found == node ? 0 : -EEXIST;
}

void unindex_name(struct directory *directory, struct prodos_node *node)
{
	tdelete(node, &directory->names, compare_names);
}

static void keep_node(void *node)
{
}

void free_directory(struct directory *directory)
{
	if (!directory)
		return;
	tdestroy(directory->names, keep_node);
	free(directory->slots);
	free(directory->blocks);
	free(directory);
}

static int index_as_duplicate(struct directory *directory, struct prodos_node *node)
{
	size_t length = strlen(node->name);

	snprintf(node->name + length, sizeof(node->name) - length, "%c%u", DUPLICATE_MARK, node->slot);
	return index_name(directory, node);
}

/* If two entries have the same name, the one that ProDOS would open keeps it. */
static int index_new_name(struct directory *directory, struct prodos_node *node)
{
	struct prodos_node *holder;
	int err = *node->name ? index_name(directory, node) : -EEXIST;

	if (err != -EEXIST)
		return err;
	holder = find_name(directory, node->name);
	if (!has_legal_name(node->entry) || has_legal_name(holder->entry) || holder->name_checked)
		return index_as_duplicate(directory, node);
	unindex_name(directory, holder);
	err = index_name(directory, node);
	return err ? err : index_as_duplicate(directory, holder);
}

struct prodos_node *add_entry_node(struct prodos_node *parent, u32 slot, const u8 *entry)
{
	struct prodos_node *node = new_node(parent->volume, entry);
	struct directory *directory = parent->directory;

	if (!node) {
		parent->volume->out_of_memory = true;
		return NULL;
	}
	node->parent = parent;
	node->slot = slot;
	directory->slots[slot] = node;
	directory->count++;
	if (index_new_name(directory, node))
		parent->volume->out_of_memory = true;
	resolve_entry_storage(node);
	return node;
}

int add_directory_block(struct prodos_node *node, u16 block)
{
	const u8 *entry = loaded_block(node->volume, block) + DIRECTORY_ENTRIES;
	struct directory *directory = node->directory;
	u32 i, slot = directory->block_count * ENTRIES_PER_BLOCK;

	if (reserve_directory_block(directory)) {
		node->volume->out_of_memory = true;
		return -ENOMEM;
	}
	claim_structure(node->volume, block);
	directory->blocks[directory->block_count++] = block;
	for (i = 0; i < ENTRIES_PER_BLOCK; i++, slot++, entry += ENTRY_SIZE) {
		if (slot && storage_of(entry) != STORAGE_FREE && !add_entry_node(node, slot, entry))
			return -ENOMEM;
	}
	return 0;
}

/*
 * Shows that entries are missing, by listing a file that cannot be read. An error from readdir()
 * would make cp skip the whole directory, and without any sign it would look complete.
 */
static void add_lost_placeholder(struct prodos_node *node)
{
	static const u8 entry[ENTRY_SIZE] = { [ENTRY_ACCESS] = PRODOS_MAY_READ };
	struct prodos_node *lost = new_node(node->volume, entry);

	if (lost) {
		memcpy(lost->name, LOST_NAME, sizeof(LOST_NAME));
		lost->parent = node;
		lost->examined = true;
		lost->name_checked = true;
		node->directory->lost = lost;
	}
	if (!lost || index_name(node->directory, lost))
		node->volume->out_of_memory = true;
}

/* Called after the last block that can be found has been added. */
void finish_directory(struct prodos_node *node)
{
	struct directory *directory = node->directory;
	u32 slot;

	if (directory->incomplete && lacks_entries(node))
		add_lost_placeholder(node);
	/* A full check may still find more entries, so it checks the names later. */
	if (node->volume->checking)
		return;
	for (slot = 1; slot < directory->block_count * ENTRIES_PER_BLOCK; slot++) {
		if (directory->slots[slot])
			check_entry_name(directory->slots[slot]);
	}
}

int load_directory(struct prodos_node *node)
{
	if (!prodos_is_directory(node))
		return -ENOTDIR;
	if (!node->examined) {
		node->examined = true;
		read_directory_chain(node);
	}
	if (node->volume->out_of_memory)
		return -ENOMEM;
	return node->directory ? 0 : -EIO;
}

int prodos_lookup(struct prodos_node *parent, const char *name, struct prodos_node **node)
{
	char display[PRODOS_DISPLAY_NAME_SIZE];
	struct prodos_node *found;
	int err = load_directory(parent);

	if (err)
		return err;
	found = find_name(parent->directory, name);
	if (!found && normalise_escaped_name(display, name))
		found = find_name(parent->directory, display);
	if (!found)
		return parent->directory->lost ? -EIO : -ENOENT;
	*node = found;
	return 0;
}

int prodos_next(struct prodos_node *parent, u32 *position, struct prodos_node **node)
{
	int err = load_directory(parent);
	u32 end;

	if (err)
		return err;
	end = parent->directory->block_count * ENTRIES_PER_BLOCK;
	for (; *position < end; ++*position) {
		*node = parent->directory->slots[*position];
		if (*node)
			return 0;
	}
	*node = *position == end ? parent->directory->lost : NULL;
	return 0;
}
