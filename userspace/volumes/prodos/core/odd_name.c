// SPDX-License-Identifier: GPL-2.0
/*
 * An illegal name that the volume already has may be given again. tar and mv replace a
 * file by removing it and creating another, and would otherwise get only halfway.
 */

#include "internal.h"

struct odd_name {
	struct odd_name *next;
	u8 entry[ENTRY_SIZE];
	char shown[PRODOS_SHOWN_NAME_SIZE];
};

void remember_odd_name(const struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	struct odd_name *odd = malloc(sizeof(*odd));

	if (!odd) {
		volume->out_of_memory = true;
		return;
	}
	memcpy(odd->entry, node->entry, sizeof(odd->entry));
	memcpy(odd->shown, node->name, sizeof(odd->shown));
	odd->next = volume->odd_names;
	volume->odd_names = odd;
}

void forget_odd_names(struct prodos_volume *volume)
{
	while (volume->odd_names) {
		struct odd_name *first = volume->odd_names;

		volume->odd_names = first->next;
		free(first);
	}
}

/* Any spelling that a lookup would take for it will do. */
static const struct odd_name *find_odd_name(const struct prodos_volume *volume, const char *name)
{
	char shown[PRODOS_SHOWN_NAME_SIZE];
	const struct odd_name *odd;

	if (reshow_name(shown, name))
		name = shown;
	for (odd = volume->odd_names; odd && compare_names(odd->shown, name);)
		odd = odd->next;
	return odd;
}

int check_new_name(const struct prodos_volume *volume, const char *name)
{
	int err = prodos_check_name(name);

	return err && !find_odd_name(volume, name) ? err : 0;
}

void put_new_name(const struct prodos_volume *volume, u8 *entry, const char *name)
{
	const struct odd_name *odd = prodos_check_name(name) ? find_odd_name(volume, name) : NULL;

	if (!odd) {
		put_name(entry, name);
		put_case(entry, ENTRY_CASE, name);
		return;
	}
	entry[ENTRY_KIND] = storage_of(entry) << 4 | name_length_of(odd->entry);
	memcpy(entry + ENTRY_NAME, odd->entry + ENTRY_NAME, PRODOS_NAME_LENGTH);
	memcpy(entry + ENTRY_CASE, odd->entry + ENTRY_CASE, sizeof(u16));
}
