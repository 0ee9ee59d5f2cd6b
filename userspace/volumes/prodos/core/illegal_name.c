// SPDX-License-Identifier: GPL-2.0
/*
 * Allows an illegal name to be used again if it is already on the volume. tar and mv replace a
 * file by removing it and then creating a new one. Otherwise they would remove such a file, and
 * then fail to create its replacement.
 */

#include "internal.h"

struct illegal_name {
	struct illegal_name *next;
	u8 entry[ENTRY_SIZE];
	char display[PRODOS_DISPLAY_NAME_SIZE];
};

void remember_illegal_name(const struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	struct illegal_name *known = malloc(sizeof(*known));

	if (!known) {
		volume->out_of_memory = true;
		return;
	}
	memcpy(known->entry, node->entry, sizeof(known->entry));
	memcpy(known->display, node->name, sizeof(known->display));
	known->next = volume->illegal_names;
	volume->illegal_names = known;
}

void forget_illegal_names(struct prodos_volume *volume)
{
	while (volume->illegal_names) {
		struct illegal_name *first = volume->illegal_names;

		volume->illegal_names = first->next;
		free(first);
	}
}

/* Accepts the same spellings as prodos_lookup(). */
static const struct illegal_name *find_illegal_name(const struct prodos_volume *volume, const char *name)
{
	char display[PRODOS_DISPLAY_NAME_SIZE];
	const struct illegal_name *known;

	if (normalise_escaped_name(display, name))
		name = display;
	for (known = volume->illegal_names; known && compare_names(known->display, name);)
		known = known->next;
	return known;
}

int check_new_name(const struct prodos_volume *volume, const char *name)
{
	int err = prodos_check_name(name);

	return err && !find_illegal_name(volume, name) ? err : 0;
}

void put_new_name(const struct prodos_volume *volume, u8 *entry, const char *name)
{
	const struct illegal_name *known = prodos_check_name(name) ? find_illegal_name(volume, name) : NULL;

	if (!known) {
		put_name(entry, name);
		put_case(entry, ENTRY_CASE, name);
		return;
	}
	entry[ENTRY_KIND] = storage_of(entry) << 4 | name_length_of(known->entry);
	memcpy(entry + ENTRY_NAME, known->entry + ENTRY_NAME, PRODOS_NAME_LENGTH);
	memcpy(entry + ENTRY_CASE, known->entry + ENTRY_CASE, sizeof(u16));
}
