// SPDX-License-Identifier: GPL-2.0
/*
 * Creates, removes and renames files and directories.
 *
 * ProDOS stops reading a directory at its entry count. So the count is raised before an entry is
 * added, and lowered after one is removed.
 */

#include "write.h"

/* What ProDOS 8 puts in a subdirectory's header. */
static const u8 subdirectory_marker[] = { 0x75, 0x23, 0x00, 0xc3, 0x27, 0x0d, 0x00, 0x00 };

static u8 *edit_header(struct prodos_node *node)
{
	return edit_block(node->volume, node->directory->blocks[0]) + DIRECTORY_ENTRIES;
}

static void store_header(struct prodos_node *node)
{
	store_block(node->volume, node->directory->blocks[0]);
}

static u8 *edit_slot(struct prodos_node *parent, u32 slot)
{
	struct place place = slot_place(parent->directory, slot);

	return edit_block(parent->volume, place.block) + place.offset;
}

static void store_slot(struct prodos_node *parent, u32 slot)
{
	store_block(parent->volume, slot_place(parent->directory, slot).block);
}

static void edit_count(struct prodos_node *parent, int change)
{
	parent->directory->count += change;
	put_unaligned_le16(parent->directory->count, edit_header(parent) + HEADER_COUNT);
}

static void touch_and_store(struct prodos_node *directory)
{
	touch_node(directory);
	store_node(directory);
}

/*
 * Returns a free slot, which may be in a block that has yet to be added to the directory. Fails
 * with -ENOSPC unless @blocks further blocks are free.
 */
static int find_slot(struct prodos_node *parent, u32 blocks)
{
	struct directory *directory = parent->directory;
	u32 end = directory->block_count * ENTRIES_PER_BLOCK;
	bool full;

	while (directory->first_free < end && directory->slots[directory->first_free])
		directory->first_free++;
	full = directory->first_free == end;
	if ((full && is_root(parent)) || parent->volume->free_blocks < blocks + full)
		return -ENOSPC;
	return reserve_directory_block(directory) ?: (int)directory->first_free;
}

static void grow_to_hold(struct prodos_node *parent, u32 slot)
{
	struct directory *directory = parent->directory;
	struct prodos_volume *volume = parent->volume;
	u16 block, last = directory->blocks[directory->block_count - 1];

	if (slot < directory->block_count * ENTRIES_PER_BLOCK)
		return;
	block = allocate_block(volume);
	put_unaligned_le16(last, blank_block(volume, block) + DIRECTORY_PREVIOUS);
	store_block(volume, block);
	store_bitmap(volume);
	put_unaligned_le16(block, edit_block(volume, last) + DIRECTORY_NEXT);
	store_block(volume, last);

	directory->blocks[directory->block_count++] = block;
	put_unaligned_le16(directory->block_count, parent->entry + ENTRY_BLOCKS_USED);
	put_le24(directory->block_count * PRODOS_BLOCK_SIZE, parent->entry + ENTRY_EOF);
}

/* Puts the node in a slot of @parent, in memory only. */
static void attach_node(struct prodos_node *node, struct prodos_node *parent, u32 slot)
{
	node->parent = parent;
	node->slot = slot;
	parent->directory->slots[slot] = node;
	put_unaligned_le16(parent->directory->blocks[0], node->entry + ENTRY_HEADER_POINTER);
}

static void detach_node(struct prodos_node *node)
{
	struct directory *directory = node->parent->directory;

	directory->slots[node->slot] = NULL;
	directory->first_free = min_t(u32, directory->first_free, node->slot);
	node->parent = NULL;
}

/* A subdirectory's header repeats its name, and says where its entry is. */
static void update_header(struct prodos_node *node)
{
	u8 *header = edit_header(node);

	memcpy(header, node->entry, ENTRY_NAME + PRODOS_NAME_LENGTH);
	set_storage(header, STORAGE_SUBDIRECTORY_HEADER);
	put_unaligned_le16(entry_place(node, 0).block, header + SUBDIRECTORY_PARENT);
	header[SUBDIRECTORY_SLOT] = node->slot % ENTRIES_PER_BLOCK + 1;
	header[SUBDIRECTORY_SLOT_SIZE] = ENTRY_SIZE;
	store_header(node);
}

static void init_directory(struct prodos_node *node)
{
	u16 key = allocate_block(node->volume);
	u8 *header = blank_block(node->volume, key) + DIRECTORY_ENTRIES;

	node->directory->blocks[node->directory->block_count++] = key;
	node->directory->first_free = 1;
	put_unaligned_le16(key, node->entry + ENTRY_KEY);
	put_unaligned_le16(1, node->entry + ENTRY_BLOCKS_USED);
	put_le24(PRODOS_BLOCK_SIZE, node->entry + ENTRY_EOF);

	memcpy(header + SUBDIRECTORY_MARKER, subdirectory_marker, sizeof(subdirectory_marker));
	memcpy(header + ENTRY_CREATED, node->entry + ENTRY_CREATED, DATE_SIZE);
	header[ENTRY_ACCESS] = PRODOS_MAY_READ | PRODOS_UNLOCKED;
	header[HEADER_ENTRY_SIZE] = ENTRY_SIZE;
	header[HEADER_ENTRIES_PER_BLOCK] = ENTRIES_PER_BLOCK;
	update_header(node);
}

/* Allocates all the memory that the node needs, so that the change cannot fail halfway. */
static struct prodos_node *prepare_node(struct prodos_node *parent, const char *name,
					unsigned int storage,
					const struct prodos_attributes *attributes)
{
	u8 entry[ENTRY_SIZE] = { storage << 4 };
	struct prodos_node *node;

	put_new_name(parent->volume, entry, name);
	entry[ENTRY_FILE_TYPE] = attributes->file_type;
	put_unaligned_le16(attributes->aux_type, entry + ENTRY_AUX_TYPE);
	entry[ENTRY_ACCESS] = attributes->access;
	put_date(attributes->created, entry + ENTRY_CREATED);
	put_date(attributes->modified, entry + ENTRY_MODIFIED);

	node = new_node(parent->volume, entry);
	if (!node)
		return NULL;
	node->forks_decoded = true;
	node->examined = true;
	if (storage == STORAGE_DIRECTORY)
		node->directory = calloc(1, sizeof(*node->directory));
	if ((storage == STORAGE_DIRECTORY && (!node->directory || reserve_directory_block(node->directory))) ||
	    index_name(parent->directory, node)) {
		free_node(node);
		return NULL;
	}
	return node;
}

/* Checks that @name may be used. Sets *@holder to the node that has it now, or to NULL. */
static int begin_naming(struct prodos_node *parent, const char *name, struct prodos_node **holder)
{
	int err = begin_change(parent->volume) ?: check_new_name(parent->volume, name);

	*holder = NULL;
	if (err)
		return err;
	if (!parent->parent && !is_root(parent))
		return -ENOENT;
	err = prodos_lookup(parent, name, holder);
	return err == -ENOENT ? 0 : err;
}

static int create(struct prodos_node *parent, const char *name, unsigned int storage,
		  const struct prodos_attributes *attributes, struct prodos_node **created)
{
	struct prodos_node *node;
	int slot, err = begin_naming(parent, name, &node);

	if (err)
		return err;
	if (node)
		return -EEXIST;
	slot = find_slot(parent, 1);
	if (slot < 0)
		return slot;
	node = prepare_node(parent, name, storage, attributes);
	if (!node)
		return -ENOMEM;

	grow_to_hold(parent, slot);
	attach_node(node, parent, slot);
	if (node->directory)
		init_directory(node);
	else
		init_fork(&node->forks[PRODOS_DATA]);
	store_bitmap(parent->volume);

	/*
	 * Edit both the entry and the count first, so that one write suffices if they share a
	 * block.
	 */
	encode_node(node);
	memcpy(edit_slot(parent, slot), node->entry, ENTRY_SIZE);
	edit_count(parent, 1);
	store_header(parent);
	store_slot(parent, slot);
	touch_and_store(parent);
	*created = node;
	return finish_change(parent->volume);
}

int prodos_create(struct prodos_node *directory, const char *name,
		  const struct prodos_attributes *attributes, struct prodos_node **node)
{
	return create(directory, name, STORAGE_SEEDLING, attributes, node);
}

int prodos_mkdir(struct prodos_node *directory, const char *name, u8 access,
		 struct prodos_node **node)
{
	time_t now = time(NULL);
	struct prodos_attributes attributes = { DIRECTORY_FILE_TYPE, 0, access, now, now };

	return create(directory, name, STORAGE_DIRECTORY, &attributes, node);
}

/* Frees a node that has been removed from its directory, and its blocks. */
static void free_if_unreferenced(struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	u32 i;

	if (node->refs)
		return;
	if (node->directory) {
		for (i = 0; i < node->directory->block_count; i++)
			release_block(volume, node->directory->blocks[i]);
	} else {
		release_fork(&node->forks[PRODOS_DATA]);
	}
	if (prodos_has_resource(node)) {
		release_fork(&node->forks[PRODOS_RESOURCE]);
		release_block(volume, key_of(node->entry));
	}
	store_bitmap(volume);
	free_node(node);
}

void prodos_ref(struct prodos_node *node)
{
	node->refs++;
}

int prodos_unref(struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;

	if (--node->refs || node->parent || is_root(node))
		return 0;
	free_if_unreferenced(node);
	return finish_change(volume);
}

static int may_move(const struct prodos_node *node)
{
	if (!node->parent)
		return is_root(node) ? -EBUSY : -ENOENT;
	return storage_of(node->entry) == STORAGE_PASCAL ? -EPERM : 0;
}

static int may_remove(const struct prodos_node *node)
{
	int err = may_move(node);

	if (err)
		return err;
	return node->directory && node->directory->count ? -ENOTEMPTY : 0;
}

static void remove_entry(struct prodos_node *parent, u32 slot)
{
	edit_slot(parent, slot)[ENTRY_KIND] = 0;
	edit_count(parent, -1);
	store_slot(parent, slot);
	store_header(parent);
	touch_and_store(parent);
}

int prodos_remove(struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	struct prodos_node *parent = node->parent;
	int err = begin_change(volume) ?: may_remove(node);

	if (err)
		return err;
	remove_entry(parent, node->slot);
	unindex_name(parent->directory, node);
	detach_node(node);
	free_if_unreferenced(node);
	return finish_change(volume);
}

static void change_name(struct prodos_node *node, struct prodos_node *parent, const char *name)
{
	unindex_name(node->parent->directory, node);
	put_new_name(node->volume, node->entry, name);
	make_display_name(node->name, node->entry, ENTRY_CASE);
	if (index_name(parent->directory, node))
		node->volume->out_of_memory = true;
}

/* Moves the entry to a free slot, or over @victim. move_marker.c explains the write order. */
static void move(struct prodos_node *node, struct prodos_node *parent, u32 slot,
		 struct prodos_node *victim)
{
	struct prodos_node *old_parent = node->parent;
	u32 old_slot = node->slot;
	bool one_write;

	if (victim) {
		detach_node(victim);
	} else {
		grow_to_hold(parent, slot);
		edit_count(parent, 1);
		store_header(parent);
	}
	one_write = !node->directory &&
		    entry_place(node, 0).block == slot_place(parent->directory, slot).block;
	set_move_marker(edit_slot(old_parent, old_slot));
	if (!one_write)
		store_slot(old_parent, old_slot);

	detach_node(node);
	attach_node(node, parent, slot);
	if (node->directory)
		update_header(node);
	store_node(node);

	/*
	 * Lower the count before clearing the marker. A check that found a high count with no
	 * marker would look for a cleared entry to restore.
	 */
	memset(edit_slot(old_parent, old_slot), 0, ENTRY_SIZE);
	edit_count(old_parent, -1);
	store_header(old_parent);
	store_slot(old_parent, old_slot);
	touch_and_store(old_parent);
}

static int may_rename(const struct prodos_node *node, const struct prodos_node *parent,
		      const struct prodos_node *victim)
{
	int err;

	for (; parent; parent = parent->parent) {
		if (parent == node)
			return -EINVAL;
	}
	if (victim && prodos_is_directory(victim) != prodos_is_directory(node))
		return prodos_is_directory(victim) ? -EISDIR : -ENOTDIR;
	err = may_move(node);
	if (!err && victim)
		err = may_remove(victim);
	return err;
}

int prodos_rename(struct prodos_node *node, struct prodos_node *parent, const char *name)
{
	struct prodos_node *victim;
	int slot, err = begin_naming(parent, name, &victim);

	if (victim == node)
		victim = NULL;
	if (!err)
		err = may_rename(node, parent, victim);
	if (err)
		return err;
	if (victim)
		slot = victim->slot;
	else if (parent == node->parent)
		slot = node->slot;
	else
		slot = find_slot(parent, 0);
	if (slot < 0)
		return slot;

	if (victim)
		unindex_name(parent->directory, victim);
	change_name(node, parent, name);
	if (victim || parent != node->parent) {
		move(node, parent, slot, victim);
	} else {
		store_node(node);
		if (node->directory)
			update_header(node);
	}
	touch_and_store(parent);
	if (victim)
		free_if_unreferenced(victim);
	return finish_change(parent->volume);
}
