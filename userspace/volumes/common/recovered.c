// SPDX-License-Identifier: GPL-2.0
/* Moves each recovered file from its PATH to Recovered/GRADE/PATH. */

#include "listing.h"

#define RECOVERED	"Recovered"

const char *a2_grade_name(enum a2_grade grade)
{
	static const char *const names[A2_GRADES] = {
		[A2_SOUND] = "sound",
		[A2_DOUBTFUL] = "doubtful",
		[A2_OVERWRITTEN] = "overwritten",
	};

	return names[grade];
}

/* A fork that its reader could not follow to the end is never sound. */
static void grade_by_forks(struct a2_file *file)
{
	enum a2_fork id;

	for (id = A2_DATA_FORK; id < A2_FORKS; id++) {
		if (!a2_fork_is_whole(&file->forks[id]))
			a2_lower_grade(file, A2_DOUBTFUL, file->forks[id].fault);
	}
}

static struct a2_file *new_folder(struct a2_listing *listing, const char *name)
{
	struct a2_file *folder = a2_allocate(listing, 1, sizeof(*folder));

	if (folder)
		*folder = (struct a2_file){
			.name = name,
			.stored_name = (const u8 *)"",
			.is_folder = true,
			.is_invented = true,
			.created = A2_NO_DATE,
			.modified = A2_NO_DATE,
			.origin = A2_ORPHANED,
		};
	return folder;
}

/* Returns the copy of @folder that holds its recovered files of @grade, or NULL. */
static struct a2_file *copy_for(struct a2_listing *listing, struct a2_file *recovered,
				struct a2_file *folder, enum a2_grade grade)
{
	struct a2_file *copy, *parent;

	if (!folder->recovered_copies)
		folder->recovered_copies = a2_allocate(listing, A2_GRADES, sizeof(struct a2_file *));
	if (!folder->recovered_copies)
		return NULL;
	if (folder->recovered_copies[grade])
		return folder->recovered_copies[grade];

	parent = folder->parent ? copy_for(listing, recovered, folder->parent, grade) : recovered;
	copy = parent ? new_folder(listing, a2_grade_name(grade)) : NULL;
	if (!copy)
		return NULL;
	if (folder->parent) {
		*copy = *folder;
		copy->children = NULL;
		copy->origin = folder->origin ?: A2_ORPHANED;
		/* A listed folder reports its own fault, and a deleted one is not expected to be whole. */
		if (folder->origin != A2_ORPHANED)
			copy->fault = NULL;
	}
	copy->grade = grade;
	copy->doubt = NULL;
	a2_append_entry(parent, copy);
	folder->recovered_copies[grade] = copy;
	return copy;
}

/* Leaves @folder with only its listed entries. */
static void move_entries(struct a2_listing *listing, struct a2_file *recovered,
			 struct a2_file *folder)
{
	struct a2_file *file = folder->children, *next, *copy;

	folder->children = NULL;
	for (; file; file = next) {
		next = file->next;
		if (folder->origin && !file->origin)
			file->origin = folder->origin;
		if (file->origin == A2_LISTED) {
			a2_append_entry(folder, file);
		} else if (!file->is_folder) {
			grade_by_forks(file);
			copy = copy_for(listing, recovered, folder, file->grade);
			if (copy)
				a2_append_entry(copy, file);
		} else if (!file->children && !file->is_invented) {
			copy_for(listing, recovered, file, file->grade);
		}
		if (file->is_folder)
			move_entries(listing, recovered, file);
	}
}

void a2_set_recovered_apart(struct a2_listing *listing)
{
	struct a2_file *recovered = new_folder(listing, RECOVERED);

	if (!recovered)
		return;
	move_entries(listing, recovered, &listing->root);
	if (recovered->children)
		a2_append_entry(&listing->root, recovered);
}
