// SPDX-License-Identifier: GPL-2.0
/*
 * Checks names. An illegal name is harmless, so a repair at most converts it to capitals. An
 * entry is renamed only if its name is empty or a duplicate.
 */

#include "internal.h"

/* If this many new names are all taken, the next pass of the repair tries again. */
#define MAX_TRIES	100

static void plan_name(struct prodos_node *node, enum fix_stage stage, struct place place,
		      const u8 *entry)
{
	plan_fix(node->volume, stage, place, entry, ENTRY_NAME + name_length_of(entry));
}

static bool is_name_taken(const struct prodos_node *node, const char *name)
{
	return node->parent && find_name(node->parent->directory, name);
}

static void report_unusable_name(struct prodos_node *node)
{
	unsigned int bits_at = is_root(node) ? VOLUME_CASE : ENTRY_CASE;
	char name[PRODOS_NAME_LENGTH + 1];
	u8 entry[ENTRY_SIZE];
	u32 i;

	report_fault(node->volume, node, PRODOS_DAMAGE, "rename it", "%s",
		     name_length_of(node->entry) ? "another entry has the same name" : "it has no name");
	memcpy(entry, node->entry, sizeof(entry));
	/* The name's characters may still be there, even though its length is 0. */
	if (!name_length_of(entry))
		entry[ENTRY_KIND] |= strnlen((char *)entry + ENTRY_NAME, PRODOS_NAME_LENGTH);
	make_legal_name(name, entry, bits_at, name_length_of(node->entry) ? node->slot : 0);
	for (i = 0; i < MAX_TRIES && is_name_taken(node, name); i++)
		make_legal_name(name, entry, bits_at, node->slot + i);

	put_name(entry, name);
	put_case(entry, bits_at, name);
	plan_name(node, FIX_NAMES, entry_place(node, 0), entry);
	plan_fix(node->volume, FIX_NAMES, entry_place(node, bits_at), entry + bits_at, 2);
}

void check_entry_name(struct prodos_node *node)
{
	const char *whose = is_root(node) ? "the volume's" : "its";
	u8 entry[ENTRY_SIZE];

	if (node->name_checked)
		return;
	node->name_checked = true;
	if (!name_length_of(node->entry) || strchr(node->name, DUPLICATE_MARK)) {
		report_unusable_name(node);
		return;
	}
	if (has_legal_name(node->entry))
		return;
	if (!is_legal_in_capitals(node->entry)) {
		report_fault(node->volume, node, PRODOS_WARNING, NULL,
			     "%s name is not legal, so ProDOS cannot open it", whose);
		if (!is_root(node))
			remember_illegal_name(node);
		return;
	}
	report_fault(node->volume, node, PRODOS_WARNING, "store it in capitals",
		     "%s name is stored in lower case or high ASCII", whose);
	memcpy(entry, node->entry, sizeof(entry));
	capitalise_name(entry);
	plan_name(node, FIX_WARNINGS, entry_place(node, 0), entry);
}

/* A subdirectory's header repeats the name of its entry. */
void check_header_name(struct prodos_node *node, struct place place)
{
	struct prodos_volume *volume = node->volume;
	const u8 *header = header_of(node);
	u8 wanted[ENTRY_SIZE];

	memcpy(wanted, node->entry, sizeof(wanted));
	set_storage(wanted, STORAGE_SUBDIRECTORY_HEADER);
	if (have_same_name(header, wanted)) {
		if (!has_legal_name(wanted) || has_legal_name(header))
			return;
		report_fault(volume, node, PRODOS_WARNING, "store it in capitals",
			     "its header has its name in lower case or high ASCII");
		plan_name(node, FIX_WARNINGS, place, wanted);
	} else if (is_legal_in_capitals(header) && !is_legal_in_capitals(wanted)) {
		/* Leave it, because the header may hold the only good copy of the name. */
		report_fault(volume, node, PRODOS_WARNING, NULL, "its header has another name");
	} else {
		report_fault(volume, node, PRODOS_STALE, "correct it", "its header has another name");
		plan_name(node, FIX_COUNTS, place, wanted);
	}
}
