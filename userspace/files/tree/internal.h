/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. */
#ifndef A2_FILES_TREE_INTERNAL_H
#define A2_FILES_TREE_INTERNAL_H

#include <limits.h>

#include "disk/file/appledouble.h"
#include "tree.h"

/*
 * A file's "stem" is its escaped name, with a number if that was taken. The names of its nodes are
 * the stem with a prefix or a suffix. No stem looks as if it had either, so it is enough that the
 * stems in a folder differ.
 */
#define MAX_NUMBER_LENGTH	(sizeof(" (9999999)") - 1)
#define MAX_SUFFIX_LENGTH	(sizeof("#0123456789abcdefr") - 1)
#define MAX_ESCAPED_LENGTH	\
	(NAME_MAX - MAX_NUMBER_LENGTH - MAX_SUFFIX_LENGTH - (sizeof(DAMAGED_ENDING) - 1))
#define REAL_NAME_SIZE		A2_UTF8_SIZE(255)

/* escape.c */

/* Gives @file's name with its slashes restored, in REAL_NAME_SIZE bytes. */
void restore_slashes(char *text, const struct a2_file *file);
/* Makes a name safe for any host, and cuts it to fit. @stem has room for NAME_MAX + 1 bytes. */
void escape_name(char *stem, const char *name);

/* unique.c */

/* The stems that are in use in one folder. All zeros is an empty set. */
struct stem_set {
	void *root;
};

/* Adds @stem. Returns 0, -EEXIST if the set has it in upper or lower case, or -ENOMEM. */
int claim_stem(struct stem_set *set, const char *stem);
/* Appends the next free number to a @stem that is in the set, and adds that. 0 or -ENOMEM. */
int claim_numbered_stem(struct stem_set *set, char *stem);
void free_stems(struct stem_set *set);

/* content.c */

size_t appledouble_header_size(const struct tree_node *node);
time_t host_time(int64_t date);

#endif /* A2_FILES_TREE_INTERNAL_H */
