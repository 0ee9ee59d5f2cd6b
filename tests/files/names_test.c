// SPDX-License-Identifier: GPL-2.0
/* The names that files get on Linux. The listings are made here, so any name is possible. */

#include <limits.h>
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

#include "expect.h"
#include "files/tree/tree.h"
#include "random.h"

static const struct a2_filesystem any_filesystem = { .format = "hfs" };

/* Each test runs in a process of its own. */
static struct source_volume volume = {
	.listing = {
		.volume = { .filesystem = &any_filesystem, .name = "Disk", .name_length = 4 },
		.root = { .is_folder = true, .modified = A2_NO_DATE },
	},
};
static struct file_source source = { .volumes = &volume };
static struct tree_node *root;

static struct a2_file *add_bytes(const void *name, unsigned int length)
{
	static const u8 finder_info[A2_FINDER_INFO_SIZE] = "TEXTttxt";
	struct a2_file *file = a2_add_file(&volume.listing, &volume.listing.root, name, length);

	a2_set_finder_types(file, finder_info);
	a2_add_hole(&volume.listing, &file->forks[A2_RESOURCE_FORK], 1);
	return file;
}

static struct a2_file *add(const char *name)
{
	return add_bytes(name, strlen(name));
}

/* Returns the first node in the volume's folder. */
static const struct tree_node *build(enum name_style style)
{
	free_tree(root);
	root = build_tree(&source, style, NULL);
	return root->children->children;
}

static const char *name_of(const struct a2_file *file)
{
	const struct tree_node *node = build(NAMES_APPLEDOUBLE);

	while (node->file != file)
		node = node->next;
	return node->name;
}

TEST(ordinary_names_are_as_in_the_listing)
{
	static const char *const names[] = {
		"Read Me", " leading", ".profile", "100% Juice", "50%", "No. #1", "Track#01", "a~1 b.c",
		"Console", "COM10", "damaged", "A (2)", "Icon\r", "Caf\x8e \xc4", "a;b", "_x",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const struct a2_file *file = add(names[i]);

		EXPECT_STREQ(file->name, name_of(file));
	}
}

TEST(what_a_host_would_refuse_or_misread_is_escaped)
{
	static const char *const cases[][2] = {
		{ "", "%00" }, { ".", "%2e" }, { "..", ".%2e" }, { "../x", "..%2fx" },
		{ "a:b/c", "a%3ab%2fc" }, { "\"*<>?\\|", "%22%2a%3c%3e%3f%5c%7c" },
		{ "end ", "end%20" }, { "Open...", "Open..%2e" }, { "aux", "%61ux" },
		{ "LPT1.txt", "%4cPT1.txt" }, { "._x", "%2e_x" }, { "x.Damaged", "x%2eDamaged" },
		{ "x#062000", "x%23062000" }, { "x#062000r.txt", "x%23062000r.txt" },
		{ "x#5445585474747874", "x%235445585474747874" }, { "%2f", "%252f" },
		{ "%%", "%25%" }, { "%?", "%25%3f" }, { "LONGNA~1.TXT", "LONGNA%7e1.TXT" },
		{ "x;1", "x%3b1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_STREQ(cases[i][1], name_of(add(cases[i][0])));
}

TEST(a_name_that_is_taken_gets_a_number_that_is_not)
{
	const struct a2_file *first = add("\x83t\x8e"), *second = add("\x8eT\x83");
	const struct a2_file *numbered = add("\x8et\x8e (2)");

	EXPECT_STREQ("Été", name_of(first));
	EXPECT_STREQ("éTÉ (3)", name_of(second));
	EXPECT_STREQ("été (2)", name_of(numbered));
}

TEST(our_own_folders_give_way_to_listed_files)
{
	const struct a2_file *invented = a2_invent_folder(&volume.listing, "Recovered");
	const struct a2_file *first = add("RECOVERED"), *second = add("recovered");
	struct a2_file *raw = add("raw");

	raw->forks[A2_RAW_FORK].exists = true;
	EXPECT_STREQ("RECOVERED", name_of(first));
	EXPECT_STREQ("recovered (2)", name_of(second));
	EXPECT_STREQ("Recovered (3)", name_of(invented));
	EXPECT_STREQ("raw", name_of(raw));
	EXPECT_STREQ("Raw (2)", build(NAMES_APPLEDOUBLE)->name);
	EXPECT_STREQ("raw", build(NAMES_APPLEDOUBLE)->children->name);
}

TEST(a_volume_cannot_take_the_name_of_the_manifest_or_of_a_parent)
{
	a2_set_volume_name(&volume.listing.volume, "Manifest.JSON", 13);
	build(NAMES_SUFFIX);
	EXPECT_STREQ("Manifest.JSON (2)", root->children->name);
	a2_set_volume_name(&volume.listing.volume, "..", 2);
	build(NAMES_SUFFIX);
	EXPECT_STREQ(".%2e", root->children->name);
}

/* Trying every number for every file would take far longer than the harness allows. */
TEST(fifty_thousand_equal_names_are_numbered)
{
	const struct a2_file *file = NULL;

	for (int i = 0; i < 50000; i++)
		file = add("Same");
	EXPECT_STREQ("Same (50000)", name_of(file));
}

static unsigned int make_hostile_name(uint64_t *state, u8 *name)
{
	static const char *const parts[] = {
		".", ".", "_", " ", "/", ":", "%", "2", "e", "E", "#", "040000", "r", ".damaged", " (2)",
		"con", "?", "~1", ";", "\x8e", "\x83", "\xce", "\xcf", "\xd8", "\xd9", "\xf5", "I", "\r",
	};
	unsigned int length = 0, count = random_below(state, 5);

	/* Long names differ only near the place where they are cut. */
	if (!random_below(state, 8)) {
		length = 60 + random_below(state, 196);
		memset(name, "x?\xaa\x8e"[random_below(state, 4)], length);
	}
	while (count--) {
		char any[] = { random_next(state), '\0' };
		const char *part = random_below(state, 8) ? parts[random_below(state, ARRAY_SIZE(parts))] : any;

		for (; *part && length < 255; part++)
			name[length++] = *part;
	}
	return length;
}

/* Returns false unless @name is UTF-8 that FAT stores as it is. */
static bool to_fat_form(wchar_t *upper, const char *name)
{
	size_t length = mbstowcs(upper, name, NAME_MAX + 1);

	if (!length || length > NAME_MAX || strlen(name) > NAME_MAX || wcschr(L". ", upper[length - 1]))
		return false;
	for (size_t i = 0; i < length; i++) {
		if (upper[i] < L' ' || wcschr(L"\"*/:<>?\\|", upper[i]))
			return false;
		upper[i] = towupper(upper[i]);
	}
	return true;
}

/* Undoes the escapes as CiderPress II does, and compares the result with the listing's name. */
static bool leads_back(const struct tree_node *node)
{
	const char *name = node->file->name, *at = node->name;
	const char *end = node->is_numbered ? strrchr(at, ' ') : at + strlen(at);

	while (at < end) {
		char byte = *at++;

		if (byte == '%' && *at == '%') {
			at++;
		} else if (byte == '%' && strspn(at, "0123456789abcdefABCDEF") >= 2) {
			byte = strtol((char[]){ at[0], at[1], '\0' }, NULL, 16);
			at += 2;
		}
		if (byte && *name++ != (byte == '/' ? ':' : byte))
			return false;
	}
	return !*name || strlen(node->name) > 200;
}

static int compare_forms(const void *first, const void *second)
{
	return wcscmp(first, second);
}

TEST(hostile_names_are_safe_distinct_and_reversible)
{
	enum { FILES = 5000 };
	static wchar_t forms[4 * FILES][NAME_MAX + 1];
	uint64_t state = random_seed();

	/* An emulated processor of the other byte order cannot use this machine's locales. */
	if (!setlocale(LC_CTYPE, "C.UTF-8"))
		SKIP(return, "there is no UTF-8 locale here");
	for (int i = 0; i < FILES; i++) {
		u8 name[255];

		add_bytes(name, make_hostile_name(&state, name));
	}
	for (enum name_style style = 0; style < NAME_STYLES; style++) {
		size_t count = 0;

		for (const struct tree_node *node = build(style); node; node = node->next) {
			char damaged[2 * NAME_MAX];

			snprintf(damaged, sizeof(damaged), "%s.damaged", node->name);
			ASSERT_TRUE(to_fat_form(forms[count++], node->name))
				TH_LOG("%s", node->name);
			ASSERT_TRUE(to_fat_form(forms[count++], damaged))
				TH_LOG("%s", damaged);
			if (style == NAMES_APPLEDOUBLE && node->fork == A2_DATA_FORK) {
				ASSERT_TRUE(leads_back(node))
					TH_LOG("%s", node->name);
			}
		}
		ASSERT_EQ(4 * FILES, count);
		qsort(forms, count, sizeof(*forms), compare_forms);
		for (size_t i = 1; i < count; i++) {
			ASSERT_NE(0, wcscmp(forms[i - 1], forms[i]))
				TH_LOG("%ls", forms[i]);
		}
	}
}

TEST_HARNESS_MAIN
