// SPDX-License-Identifier: GPL-2.0
/* What all readers share: dates, names, reading forks, and judging who owns a byte. */

#include <iconv.h>
#include <time.h>

#include "expect.h"
#include "random.h"
#include "volumes/common/listing.h"

#define SECTOR		A2SCSI_SECTOR_SIZE
#define SECTORS		64
#define ROUNDS		500

static struct {
	u8 bytes[SECTORS * SECTOR];
	bool is_bad[SECTORS];
	unsigned int requests;
} medium;

static int read_medium(void *context, u64 sector, size_t count, void *data)
{
	(void)context;
	medium.requests++;
	if (memchr(medium.is_bad + sector, true, count))
		return -EIO;
	memcpy(data, medium.bytes + sector * SECTOR, count * SECTOR);
	return 0;
}

static const struct a2_blocks blocks = { .sectors = SECTORS, .read = read_medium };

TEST(dates_agree_with_the_c_library)
{
	uint64_t state = random_seed();
	char expected[32];
	struct tm fields;
	int round;

	for (round = 0; round < 20 * ROUNDS; round++) {
		time_t when = (int32_t)random_next(&state);

		gmtime_r(&when, &fields);
		strftime(expected, sizeof(expected), "%Y-%m-%d %H:%M:%S", &fields);
		ASSERT_STREQ(expected, a2_format_date(when).text);
		ASSERT_EQ(when - fields.tm_sec, a2_date(fields.tm_year + 1900, fields.tm_mon + 1,
							fields.tm_mday, fields.tm_hour, fields.tm_min));
	}
	EXPECT_EQ(A2_NO_DATE, a2_date(1999, 2, 29, 0, 0));
	EXPECT_EQ(A2_NO_DATE, a2_macintosh_date(0));
	EXPECT_STREQ("1904-01-01 00:00:01", a2_format_date(a2_macintosh_date(1)).text);
	EXPECT_STREQ("2040-02-06 06:28:15", a2_format_date(a2_macintosh_date(UINT32_MAX)).text);
}

TEST(names_agree_with_iconv_but_for_three_characters)
{
	iconv_t from_mac = iconv_open("UTF-8", "MACINTOSH");
	char text[A2_UTF8_SIZE(8)];
	unsigned int code;

	a2_name_to_utf8(text, "/\r\x7f\xc6\xdb\xf0", 6);
	EXPECT_STREQ(":\u240d\u2421\u2206\u00a4\uf8ff", text);
	if ((intptr_t)from_mac == -1)
		SKIP(return, "iconv lacks Mac OS Roman here");
	for (code = 0x80; code <= 0xff; code++) {
		char byte = code, expected[8] = "", *in = &byte, *out = expected;
		size_t in_size = 1, out_size = sizeof(expected);

		if (code == 0xc6 || code == 0xdb || code == 0xf0)
			continue;
		a2_name_to_utf8(text, &byte, 1);
		iconv(from_mac, &in, &in_size, &out, &out_size);
		EXPECT_STREQ(expected, text);
	}
	iconv_close(from_mac);
}

/* Each byte of the fork is a place on the medium, or one of these. */
enum { HOLE = -1, LOST = -2 };

static size_t make_fork(uint64_t *state, struct a2_listing *listing, struct a2_layout *fork, int *model)
{
	size_t length = 0, place = 0;
	int runs = 1 + random_below(state, 12);

	while (runs--) {
		unsigned int kind = random_below(state, 8), size = 1 + random_below(state, 3 * SECTOR), i;

		if (kind > 4)
			place = random_below(state, sizeof(medium.bytes));
		if (kind == 0)
			a2_add_hole(listing, fork, size);
		else if (kind == 1)
			a2_add_lost(listing, fork, size, "lost");
		else
			a2_add_stored(listing, fork, place, size);
		for (i = 0; i < size; i++, place += kind > 1)
			model[length++] = !kind ? HOLE :
					  kind == 1 || place >= sizeof(medium.bytes) ? LOST : (int)place;
	}
	return length;
}

TEST(a_read_gives_each_byte_or_says_that_it_is_missing)
{
	static int model[36 * SECTOR];
	uint64_t state = random_seed();
	int round;

	random_fill(&state, medium.bytes, sizeof(medium.bytes));
	for (round = 0; round < ROUNDS; round++) {
		struct a2_listing listing = { .blocks = blocks };
		struct a2_missing missing = {};
		struct a2_layout fork = {};
		size_t length = make_fork(&state, &listing, &fork, model), i;
		size_t offset = random_below(&state, length), wanted = 1 + random_below(&state, length - offset);
		u8 *data = malloc(wanted);

		for (i = 0; i < SECTORS; i++)
			medium.is_bad[i] = !random_below(&state, 10);
		ASSERT_EQ(0, a2_read_fork(&blocks, &fork, offset, wanted, data, &missing));
		for (i = offset; i < offset + wanted; i++) {
			bool is_lost = model[i] == LOST || (model[i] >= 0 && medium.is_bad[model[i] / SECTOR]);
			const struct a2_gap *gap = a2_next_gap(&missing, i);

			ASSERT_EQ(is_lost, gap && gap->start <= i);
			ASSERT_EQ(is_lost || model[i] == HOLE ? 0 : medium.bytes[model[i]], data[i - offset]);
		}
		ASSERT_EQ(missing.count ? -EIO : 0, a2_read_fork(&blocks, &fork, offset, wanted, data, NULL));
		a2_free_missing(&missing);
		a2_free_listing(&listing);
		free(data);
	}
}

TEST(consecutive_sectors_go_in_one_request_even_when_a_file_has_them_backwards)
{
	struct a2_listing listing = { .blocks = blocks };
	struct a2_layout fork = {};
	u8 data[8 * SECTOR];
	unsigned int half;

	for (half = 16; half--;)
		a2_add_stored(&listing, &fork, half * A2_HALF_SECTOR, A2_HALF_SECTOR);
	EXPECT_EQ(0, a2_read_fork(&blocks, &fork, 0, sizeof(data), data, NULL));
	EXPECT_EQ(1, medium.requests);
	a2_free_listing(&listing);
}

static struct a2_file *add(struct a2_listing *listing, struct a2_file *folder, const char *name,
			   enum a2_origin origin, u64 first, u64 sectors)
{
	struct a2_file *file = a2_add_file(listing, folder, name, strlen(name));

	file->origin = origin;
	a2_add_stored(listing, &file->forks[A2_DATA_FORK], first * SECTOR, sectors * SECTOR);
	return file;
}

/* Sectors 0 to 1 are a directory, 2 to 31 are in use, and the rest are free. */
static int read_rivals(struct a2_listing *listing)
{
	struct a2_file *root = &listing->root, *folder = a2_add_folder(listing, root, "Folder", 6);

	a2_note_structure(listing, A2_USE_DIRECTORY, 0, 2 * SECTOR, root);
	a2_note_structure(listing, A2_USE_ALLOCATED, 0, 32 * SECTOR, NULL);
	a2_note_structure(listing, A2_USE_FREE, 32 * SECTOR, 32 * SECTOR, NULL);
	add(listing, root, "alone", A2_LISTED, 2, 2);
	add(listing, root, "long", A2_LISTED, 4, 6);
	add(listing, root, "within", A2_LISTED, 5, 1);
	add(listing, root, "also within", A2_LISTED, 8, 1);
	add(listing, root, "in directory", A2_LISTED, 1, 1);
	add(listing, folder, "intact", A2_DELETED, 32, 2);
	add(listing, folder, "reused", A2_DELETED, 3, 1);
	add(listing, root, "not free", A2_DELETED, 31, 1);
	add(listing, root, "twin", A2_DELETED, 40, 2);
	add(listing, root, "other twin", A2_DELETED, 41, 2);
	add(listing, root, "orphan", A2_ORPHANED, 20, 2);
	add(listing, root, "under orphan", A2_DELETED, 21, 1);
	add(listing, root, "freed orphan", A2_ORPHANED, 50, 1);
	add(listing, root, "too long", A2_DELETED, 63, 2);
	return 0;
}

static void list_with(struct a2_listing *listing, int (*reader)(struct a2_listing *listing))
{
	static struct a2_filesystem filesystem;

	filesystem.read_files = reader;
	*listing = (struct a2_listing){ { .filesystem = &filesystem }, blocks, .recover = true };
	if (a2_read_listing(listing))
		abort();
}

TEST(files_are_judged_by_who_else_claims_their_sectors)
{
	char path[200], all[1000] = "", *end = all;
	struct a2_listing listing;

	list_with(&listing, read_rivals);
	a2_for_each_file(file, &listing.root) {
		if (!file->is_folder)
			end += sprintf(end, "%s%s\n", a2_file_path(file, path, sizeof(path)),
				       file->forks[A2_DATA_FORK].is_suspect ? "?" : "");
	}
	EXPECT_STREQ("alone\nlong?\nwithin?\nalso within?\nin directory?\n"
		     "Recovered/sound/Folder/intact\n"
		     "Recovered/sound/orphan\n"
		     "Recovered/overwritten/Folder/reused\n"
		     "Recovered/overwritten/under orphan\n"
		     "Recovered/doubtful/not free\n"
		     "Recovered/doubtful/twin\n"
		     "Recovered/doubtful/other twin\n"
		     "Recovered/doubtful/freed orphan\n"
		     "Recovered/doubtful/too long\n", all);
	a2_free_listing(&listing);
}

static int read_stale_pointers(struct a2_listing *listing)
{
	struct a2_file *stale = a2_add_file(listing, &listing->root, "stale", 5);

	a2_add_stored(listing, &stale->forks[A2_RAW_FORK], 0, 3 * SECTOR);
	a2_add_part(listing, &stale->forks[A2_DATA_FORK], &stale->forks[A2_RAW_FORK], 4, SECTOR);
	add(listing, &listing->root, "neighbour", A2_LISTED, 2, 1);
	add(listing, &listing->root, "freed", A2_LISTED, 8, 1);
	a2_note_structure(listing, A2_USE_FREE, 8 * SECTOR, SECTOR, NULL);
	return 0;
}

TEST(a_stale_pointer_costs_only_the_raw_fork_and_a_wrong_bitmap_only_a_warning)
{
	struct a2_listing listing;

	list_with(&listing, read_stale_pointers);
	EXPECT_TRUE(listing.root.children->forks[A2_RAW_FORK].is_suspect);
	a2_for_each_file(file, &listing.root) {
		EXPECT_TRUE(a2_fork_is_whole(&file->forks[A2_DATA_FORK]));
	}
	ASSERT_NE(NULL, listing.warnings);
	EXPECT_CONTAINS(listing.warnings->text, "blocks of freed as free");
	EXPECT_EQ(NULL, listing.warnings->next);
	a2_free_listing(&listing);
}

static int read_absurdities(struct a2_listing *listing)
{
	struct a2_file *folder = &listing->root;
	int i;

	for (i = 0; i < 1000; i++)
		add(listing, folder, "everything", A2_LISTED, 0, SECTORS);
	for (i = 0; i < 1000; i++)
		add(listing, folder, "endless", A2_LISTED, SECTORS, 1 << 16);
	while (folder)
		folder = a2_add_folder(listing, folder, "deeper", 6);
	return 0;
}

TEST(a_listing_cannot_be_endlessly_deep_or_many_times_larger_than_its_volume)
{
	unsigned int folders = 0, faults = 0;
	struct a2_listing listing;
	size_t copies = 0;
	u64 bytes = 0;

	list_with(&listing, read_absurdities);
	a2_for_each_file(file, &listing.root) {
		folders += file->is_folder;
		faults += !!file->fault;
		bytes += file->forks[A2_DATA_FORK].length;
		copies += !file->is_folder && file->forks[A2_DATA_FORK].runs->kind == A2_RUN_STORED;
	}
	EXPECT_EQ(A2_MAX_DEPTH, folders);
	EXPECT_EQ(1, faults);
	EXPECT_LE(copies, 4);
	EXPECT_LT(bytes, 70 << 20);
	EXPECT_EQ(NULL, a2_allocate(&listing, A2_MAX_LISTING_MIB, 1 << 20));
	EXPECT_EQ(-E2BIG, listing.error);
	a2_free_listing(&listing);
}

TEST_HARNESS_MAIN
