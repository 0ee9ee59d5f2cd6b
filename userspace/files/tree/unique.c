// SPDX-License-Identifier: GPL-2.0
/* Keeps the names in a folder distinct, even on a host that ignores case. */

#include <errno.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* In UTF-8, U+00C0 to U+00DE are this byte and one of 80 to 9E. */
#define LATIN_1_LETTERS		0xc3
#define LOWER_CASE_BIT		0x20

/**
 * struct claim - A stem that is in use
 * @last_number: the highest number that was tried after it, so that none is tried twice
 * @folded: the stem in lower case
 */
struct claim {
	unsigned int last_number;
	char folded[];
};

/* The other letters of Mac OS Roman that some host takes for the same. None grows longer. */
static const struct {
	const char *letter;
	const char *folded;
} special_letters[] = {
	{ "Œ", "œ" }, { "Ÿ", "ÿ" }, { "ı", "i" }, { "ß", "ss" }, { "ﬁ", "fi" }, { "ﬂ", "fl" },
};

/* Folds the next byte or letter, and advances both pointers. */
static void fold_next(char **folded, const char **text)
{
	u8 byte = **text, following = (*text)[1];

	for (size_t i = 0; byte >= 0x80 && i < ARRAY_SIZE(special_letters); i++) {
		size_t length = strlen(special_letters[i].letter);

		if (!strncmp(*text, special_letters[i].letter, length)) {
			*folded = stpcpy(*folded, special_letters[i].folded);
			*text += length;
			return;
		}
	}
	*(*folded)++ = byte >= 'A' && byte <= 'Z' ? byte | LOWER_CASE_BIT : byte;
	(*text)++;
	if (byte == LATIN_1_LETTERS && following >= 0x80 && following <= 0x9e) {
		*(*folded)++ = following | LOWER_CASE_BIT;
		(*text)++;
	}
}

static int compare_claims(const void *a, const void *b)
{
	const struct claim *first = a, *second = b;

	return strcmp(first->folded, second->folded);
}

/* Returns as claim_stem() does. Unless memory ran out, @found is the claim that the set has. */
static int find_or_add(struct stem_set *set, const char *stem, struct claim **found)
{
	struct claim *claim = calloc(1, sizeof(*claim) + strlen(stem) + 1), **slot;

	if (!claim)
		return -ENOMEM;
	claim->last_number = 1;
	for (char *folded = claim->folded; *stem;)
		fold_next(&folded, &stem);

	slot = tsearch(claim, &set->root, compare_claims);
	if (slot)
		*found = *slot;
	if (slot && *slot == claim)
		return 0;
	free(claim);
	return slot ? -EEXIST : -ENOMEM;
}

int claim_stem(struct stem_set *set, const char *stem)
{
	struct claim *claim;

	return find_or_add(set, stem, &claim);
}

int claim_numbered_stem(struct stem_set *set, char *stem)
{
	char *end = stem + strlen(stem);
	struct claim *plain = NULL;
	int err = find_or_add(set, stem, &plain);

	while (err == -EEXIST) {
		snprintf(end, MAX_NUMBER_LENGTH + 1, " (%u)", ++plain->last_number % 10000000);
		err = claim_stem(set, stem);
	}
	return err;
}

void free_stems(struct stem_set *set)
{
	tdestroy(set->root, free);
	set->root = NULL;
}
