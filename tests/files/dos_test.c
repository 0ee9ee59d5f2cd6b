// SPDX-License-Identifier: GPL-2.0
/* Tests the DOS 3.3 reader on volumes that are built here from the format's description. */

#include "expect.h"
#include "layout.h"
#include "memory_volume.h"
#include "random.h"

#define MAX_FILES	40
#define ROUNDS		300

enum { T = 0x00, I = 0x01, A = 0x02, B = 0x04, S = 0x08, R = 0x10 };

/* What was saved. @list and @first are the numbers of its first list and data sector. */
struct saved {
	char name[31];
	u8 data[40000];
	unsigned int length;
	unsigned int list;
	unsigned int first;
	u8 *entry;
};

/* Each test runs in a process of its own. */
static struct memory_volume memory;
static struct saved saved[MAX_FILES];
static unsigned int tracks, per_track, files, next_free;
static bool prodos_order;
static uint64_t state;

static u8 *sector_at(unsigned int number)
{
	static const u8 halves[] = { 0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15 };

	return memory.bytes + 256 * (prodos_order ? number / 16 * 16 + halves[number % 16] : number);
}

static u8 *catalog(unsigned int sector)
{
	return sector_at(17 * per_track + sector);
}

static void lose(const u8 *byte)
{
	memory.is_lost[(byte - memory.bytes) / SECTOR] = true;
}

static void put_pointer(u8 *at, unsigned int number)
{
	at[0] = number / per_track;
	at[1] = number % per_track;
}

static void set_free(unsigned int number, bool is_free)
{
	unsigned int bit = per_track - 1 - number % per_track;
	u8 *byte = catalog(0) + 0x38 + number / per_track * 4 + bit / 8;

	*byte = (*byte & ~(0x80 >> bit % 8)) | (is_free ? 0x80 >> bit % 8 : 0);
}

static void format(unsigned int track_count, unsigned int track_sectors, bool in_prodos_order)
{
	unsigned int i;

	memset(memory.bytes, 0, sizeof(memory.bytes));
	memset(memory.is_lost, 0, sizeof(memory.is_lost));
	tracks = track_count;
	per_track = track_sectors;
	prodos_order = in_prodos_order;
	memory.blocks = tracks * per_track / 2;
	files = 0;
	next_free = tracks * per_track - 1;
	state = state ?: random_seed();
	for (i = 2; i <= per_track; i++)
		put_pointer(catalog(i % per_track) + 1, 17 * per_track + i - 1);
	catalog(0)[0x06] = 254;
	catalog(0)[0x27] = 122;
	catalog(0)[0x34] = tracks;
	catalog(0)[0x35] = per_track;
	catalog(0)[0x37] = 1;
	for (i = 3 * per_track; i < tracks * per_track; i++)
		set_free(i, i / per_track != 17);
}

static unsigned int allocate(void)
{
	if (next_free / per_track == 17)
		next_free -= per_track;
	set_free(next_free, false);
	return next_free--;
}

static u8 *add_entry(const char *name, unsigned int type, unsigned int list, unsigned int size)
{
	u8 *entry = catalog(per_track - 1 - files / 7) + 0x0b + files % 7 * 35;
	unsigned int i;

	put_pointer(entry, list);
	entry[2] = type;
	memset(entry + 3, 0xa0, 30);
	for (i = 0; name[i]; i++)
		entry[3 + i] = name[i] ^ 0x80;
	put_little(entry + 0x21, 2, size);
	files++;
	return entry;
}

/* Saves random data, or random text. A binary file is loaded at $1234. */
static struct saved *save(const char *name, unsigned int type, unsigned int length)
{
	static u8 raw[sizeof(saved->data) + 512];
	unsigned int kind = type & 0x7f, header = kind == B ? 4 : 2 * (kind == A || kind == I);
	unsigned int i, size = 1, list = allocate();
	struct saved *file = &saved[files];

	*file = (struct saved){ .length = length, .list = list };
	snprintf(file->name, sizeof(file->name), "%s", name);
	random_fill(&state, file->data, length);
	for (i = 0; kind == T && i < length; i++)
		file->data[i] = 0xa0 + file->data[i] % 0x5f;
	memset(raw, 0, sizeof(raw));
	put_little(raw, header ? 2 : 0, 0x1234);
	if (header)
		put_little(raw + header - 2, 2, length);
	memcpy(raw + header, file->data, length);
	for (i = 0; i * 256 < header + length; i++, size++) {
		unsigned int number;

		if (i && !(i % 122)) {
			number = allocate();
			put_pointer(sector_at(list) + 1, number);
			list = number;
			put_little(sector_at(list) + 5, 2, i);
			size++;
		}
		number = allocate();
		file->first = file->first ?: number;
		put_pointer(sector_at(list) + 0x0c + i % 122 * 2, number);
		memcpy(sector_at(number), raw + i * 256, 256);
	}
	file->entry = add_entry(name, type, file->list, size);
	return file;
}

static void save_many(unsigned int count, unsigned int longest)
{
	static const u8 types[] = { T, I, A, B };
	char name[16];

	while (count--) {
		sprintf(name, "FILE %u", files);
		save(name, types[random_below(&state, 4)], 1 + random_below(&state, longest));
	}
}

static void delete(const struct saved *file)
{
	unsigned int i;

	file->entry[0x20] = file->entry[0];
	file->entry[0] = 0xff;
	for (i = 0; i < file->entry[0x21]; i++)
		set_free(file->list - i, true);
}

static struct a2_file *find(const char *folder, const struct saved *file)
{
	char path[100];

	sprintf(path, "%s%s", folder, file->name);
	return file_in_memory(&memory, path);
}

static const struct a2_layout *data_of(const struct saved *file)
{
	return &find("", file)->forks[A2_DATA_FORK];
}

static const struct a2_layout *raw_of(const struct saved *file)
{
	return &find("", file)->forks[A2_RAW_FORK];
}

static bool is_whole(const struct a2_file *found)
{
	return found && fork_in_memory(&memory, &found->forks[A2_DATA_FORK]);
}

static bool is_right_in(const char *folder, const struct saved *file)
{
	const struct a2_file *found = find(folder, file);

	return is_whole(found) && found->forks[A2_DATA_FORK].length == file->length &&
	       !memcmp(fork_in_memory(&memory, &found->forks[A2_DATA_FORK]), file->data, file->length);
}

static bool is_right(const struct saved *file)
{
	return is_right_in("", file);
}

#define LIST()		ASSERT_EQ(0, list_memory(&memory, false))
#define RECOVER()	ASSERT_EQ(0, list_memory(&memory, true))

TEST(every_geometry_is_read_in_both_orders)
{
	unsigned int i, j;

	for (i = 0; i < 16 * 4; i++) {
		format(35 + i / 4, i & 1 ? 32 : 16, i & 2);
		save("LONG", B, 35000);
		save_many(20, 2000);
		LIST();
		EXPECT_EQ(NULL, memory.listing.root.fault);
		EXPECT_EQ(files, files_in_memory(&memory));
		for (j = 0; j < files; j++)
			ASSERT_TRUE(is_right(&saved[j]));
	}
}

/* Short catalogs and lost blocks leave little from which to tell the order. */
TEST(no_loss_makes_a_wrong_file_pass_as_whole)
{
	unsigned int round, i, right = 0, total = 0;

	for (round = 0; round < ROUNDS; round++) {
		unsigned int length;

		format(35, 16, round & 1);
		length = round % 3 ? 1 + random_below(&state, 3) : 15;
		for (i = 1; i <= 16 - length; i++)
			memset(catalog(i), 0, 3);
		save_many(1 + random_below(&state, length == 15 ? 20 : 7 * length), 3000);
		for (i = random_below(&state, 4); i; i--) {
			lose(catalog(2 + random_below(&state, 12)));
			lose(sector_at(next_free + 1 + random_below(&state, 559 - next_free)));
		}
		memory.is_lost[136] = false;
		LIST();
		for (i = 0; i < files; i++) {
			ASSERT_TRUE(find("", &saved[i]) || memory.listing.root.fault);
			ASSERT_EQ(is_whole(find("", &saved[i])), is_right(&saved[i]));
			right += is_right(&saved[i]);
		}
		total += files;
	}
	EXPECT_GT(right, total / 2);
}

TEST(a_lost_sector_does_not_make_the_wrong_order_win)
{
	format(35, 16, true);
	save_many(7, 2000);
	memset(catalog(14), 0, 256);
	catalog(1)[1] = 17;
	catalog(1)[2] = 5;
	LIST();
	EXPECT_TRUE(is_right(&saved[6]));
}

TEST(a_catalog_of_one_sector_gets_its_order_from_the_files)
{
	unsigned int i;

	for (i = 0; i < 4; i++) {
		format(35, 16, i & 1);
		memset(sector_at(17 * 16) + 256, 0, 15 * 256);
		save("ONLY", i & 2 ? T : A, 1000);
		LIST();
		EXPECT_TRUE(is_right(&saved[0]));
	}
}

TEST(a_file_is_suspect_if_nothing_shows_the_order)
{
	format(35, 16, true);
	memset(sector_at(17 * 16) + 256, 0, 15 * 256);
	save("ONLY", S, 1024);
	LIST();
	EXPECT_TRUE(data_of(saved)->is_suspect);
	EXPECT_CONTAINS(data_of(saved)->fault, "order of the sectors");
}

TEST(types_locks_and_load_addresses_are_kept)
{
	static const struct { u8 dos; char letter[2]; u8 prodos; u16 aux; } types[] = {
		{ T, "T", 0x04, 0 }, { I, "I", 0xfa, 0 }, { A, "A", 0xfc, 0x801 },
		{ B | 0x80, "B", 0x06, 0x1234 }, { S, "S", 0xf2, 0 }, { R, "R", 0xfe, 0 },
		{ 0x20, "A", 0xf3, 0 }, { 0x40, "B", 0xf4, 0 }, { 0x0c, "S", 0, 0 },
	};
	unsigned int i;

	format(35, 16, false);
	for (i = 0; i < ARRAY_SIZE(types); i++)
		save((char[]){ 'A' + i, 0 }, types[i].dos, 512);
	LIST();
	for (i = 0; i < ARRAY_SIZE(types); i++) {
		const struct a2_file *file = find("", &saved[i]);

		EXPECT_TRUE(is_right(&saved[i]));
		EXPECT_STREQ(types[i].letter, file->types.type);
		EXPECT_EQ(types[i].prodos, file->types.prodos_type);
		EXPECT_EQ(types[i].aux, file->types.aux_type);
		EXPECT_EQ(i == 3, file->is_locked);
		EXPECT_EQ(i == 3, file->types.has_load_address);
	}
}

TEST(names_lose_their_high_bit_and_keep_their_stored_bytes)
{
	format(35, 16, false);
	save("A\bB/C\xc4\xb1", T, 10);
	LIST();
	EXPECT_STREQ("A␈B:CD1", memory.listing.root.children->name);
	EXPECT_EQ(7, memory.listing.root.children->stored_name_length);
	EXPECT_EQ(0, memcmp("\xc1\x88\xc2\xaf\xc3\x44\x31", memory.listing.root.children->stored_name, 7));
}

TEST(inverse_and_flashing_names_are_shown_as_on_the_screen)
{
	format(35, 16, false);
	memcpy(save("", T, 10)->entry + 3, "\x08\x09\x31\x41\x60\x72\x7f\x87\xff\x20", 10);
	LIST();
	EXPECT_STREQ("HI1A 2?␇␡ ", memory.listing.root.children->name);
}

TEST(a_title_that_points_to_a_file_harms_neither)
{
	unsigned int i;

	for (i = 0; i < 8; i++) {
		format(35, 16, false);
		add_entry("BEFORE", i & 2 ? T : A, 559, i & 1);
		save("REAL", i & 4 ? T : B, 1000);
		add_entry("AFTER", i & 2 ? T : A, 559, i & 1);
		LIST();
		EXPECT_TRUE(is_right(&saved[1]));
		a2_for_each_file(file, &memory.listing.root)
			EXPECT_TRUE(is_whole(file));
	}
}

TEST(an_entry_that_points_nowhere_is_a_title_unless_its_file_is_left_over)
{
	format(35, 16, false);
	save("REAL", B, 1000);
	add_entry("HUGE", T, 35 * 16, 999);
	add_entry("SMALL", B, 35 * 16, 5);
	add_entry("CATALOG", A, 17 * 16 + 15, 2);
	LIST();
	a2_for_each_file(file, &memory.listing.root) {
		EXPECT_TRUE(is_whole(file));
		EXPECT_EQ(file == find("", saved) ? 1000 : 0, file->forks[A2_DATA_FORK].length);
	}
	saved->entry[0] = 99;
	LIST();
	EXPECT_TRUE(data_of(saved)->end_is_lost);
	EXPECT_TRUE(is_whole(file_in_memory(&memory, "HUGE")));
}

TEST(no_zeroed_pair_makes_a_wrong_file_pass_as_whole)
{
	static const u8 types[] = { T, I, A, B, S };
	unsigned int i, pair, to_the_end;

	for (i = 0; i < ARRAY_SIZE(types); i++) {
		for (pair = 0; pair < 8; pair++) {
			for (to_the_end = 0; to_the_end < 2; to_the_end++) {
				format(35, 16, false);
				save("HIT", types[i], types[i] == S ? 2048 : 2000);
				save("SOUND", B, 1000);
				memset(sector_at(saved->list) + 0x0c + 2 * pair, 0, to_the_end ? 100 : 2);
				LIST();
				EXPECT_FALSE(is_whole(find("", saved))) TH_LOG("%u, pair %u", i, pair);
				EXPECT_TRUE(is_right(&saved[1]));
			}
		}
	}
}

TEST(a_wrong_size_alone_does_not_show_that_sectors_are_lost)
{
	format(35, 16, false);
	save("FULL TEXT", T, 512)->entry[0x21] += 2;
	save("SPARSE", B, 1000);
	memset(sector_at(saved[1].list) + 0x0e, 0, 2);
	memset(saved[1].data + 252, 0, 256);
	set_free(saved[1].first - 1, true);
	LIST();
	EXPECT_TRUE(is_right(&saved[0]) && is_right(&saved[1]));

	/* Nor does a sector that nothing owns, if the size is right or is far too large. */
	allocate();
	saved[0].entry[0x21] = 200;
	saved[1].entry[0x21]--;
	LIST();
	EXPECT_TRUE(is_right(&saved[0]) && is_right(&saved[1]));
}

TEST(a_stray_byte_in_a_list_is_harmless_even_with_a_wrong_size)
{
	format(35, 16, false);
	save("POSITION", B, 600)->entry[0x21] = 0;
	sector_at(saved[0].list)[5] = 1;
	save("MOVED", A, 600)->entry[0x21] = 99;
	memcpy(sector_at(100), sector_at(saved[1].list), 256);
	put_pointer(saved[1].entry, 100);
	sector_at(100)[0] = 1;
	/* This entry points to what is now the second list of another file. */
	save("STALE", S, 600)->entry[0x21] = 2;
	sector_at(saved[2].list)[5] = 122;
	LIST();
	EXPECT_TRUE(is_right(&saved[0]) && is_right(&saved[1]));
	EXPECT_TRUE(data_of(&saved[2])->is_suspect);
}

TEST(files_that_the_catalog_leaves_out_get_a_warning)
{
	unsigned int way;

	for (way = 0; way < 2; way++) {
		format(35, 16, false);
		save_many(10, 600);
		LIST();
		EXPECT_EQ(NULL, memory.listing.warnings);
		*(way ? saved[1].entry : catalog(15) + 1) = 0;
		LIST();
		ASSERT_NE(NULL, memory.listing.warnings);
		EXPECT_CONTAINS(memory.listing.warnings->text, "--recover");
	}
}

TEST(what_the_catalog_does_not_list_can_show_the_order)
{
	unsigned int i;

	for (i = 0; i < 4; i++) {
		format(35, 16, i & 1);
		memset(sector_at(17 * 16) + 256, 0, 15 * 256);
		save("ONLY", S, 1024);
		if (i & 2)
			memcpy(sector_at(1), "\x8e\xe9\xb7", 3);
		else
			memset(save("ERASED", S, 1024)->entry, 0, 35);
		LIST();
		EXPECT_TRUE(is_right(&saved[0]));
	}
}

TEST(a_vtoc_needs_neither_its_sector_size_nor_the_usual_catalog)
{
	format(35, 16, false);
	files = 7;
	save("FILE", B, 600);
	catalog(0)[2] = 14;
	put_little(catalog(0) + 0x36, 2, 0xffff);
	LIST();
	EXPECT_TRUE(is_right(&saved[7]));
}

TEST(titles_are_empty_and_harm_no_file)
{
	unsigned int empty;

	format(35, 16, false);
	add_entry("BEFORE ITS LIST'S OWNER", T, 559, 0);
	save("REAL", B, 1000);
	add_entry("NOWHERE", T, 100 * 16, 0);
	add_entry("THE VTOC", A, 17 * 16, 0);
	add_entry("DATA", T, saved[1].first, 1);
	empty = allocate();
	add_entry("SHARED 1", T, empty, 1);
	add_entry("SHARED 2", T, empty, 1);
	LIST();
	EXPECT_EQ(7, files_in_memory(&memory));
	EXPECT_TRUE(is_right(&saved[1]));
	a2_for_each_file(file, &memory.listing.root) {
		EXPECT_TRUE(is_whole(file));
		EXPECT_EQ(file == find("", &saved[1]) ? 1000 : 0, file->forks[A2_DATA_FORK].length);
	}
}

TEST(entries_with_the_same_first_list_are_one_file_under_two_names)
{
	format(35, 16, false);
	save("FIRST NAME", B, 1000);
	add_entry("ALIAS", B, saved[0].list, saved[0].entry[0x21]);
	LIST();
	EXPECT_EQ(2, files_in_memory(&memory));
	EXPECT_TRUE(is_right(&saved[0]));
	a2_for_each_file(file, &memory.listing.root) {
		EXPECT_TRUE(is_whole(file));
		EXPECT_EQ(1000, file->forks[A2_DATA_FORK].length);
	}

	/* Both names are suspect once another file has one of the sectors. */
	put_pointer(sector_at(save("OTHER", B, 1000)->list) + 0x0e, saved[0].first - 1);
	LIST();
	a2_for_each_file(file, &memory.listing.root)
		EXPECT_TRUE(file->forks[A2_DATA_FORK].is_suspect);
}

TEST(a_wrong_size_or_junk_after_the_last_pair_is_harmless)
{
	format(35, 16, false);
	save("SIZE 0", B, 1000)->entry[0x21] = 0;
	save("SIZE 99", T, 1000)->entry[0x21] = 99;
	memset(sector_at(save("JUNK", S, 1024)->list) + 0x20, 0xee, 100);
	catalog(0)[0x27] = 0;
	LIST();
	EXPECT_TRUE(is_right(&saved[0]) && is_right(&saved[1]) && is_right(&saved[2]));
}

TEST(a_length_beyond_the_sectors_is_a_loss)
{
	format(35, 16, false);
	put_little(sector_at(save("SHORT", A, 300)->first), 2, 5000);
	LIST();
	EXPECT_EQ(5000, data_of(saved)->length);
	EXPECT_EQ(510, data_of(saved)->runs[data_of(saved)->count - 1].offset);
	EXPECT_CONTAINS(data_of(saved)->fault, "stated length");
	EXPECT_NE(NULL, fork_in_memory(&memory, raw_of(saved)));
}

TEST(the_end_is_lost_with_what_says_where_it_is)
{
	unsigned int i, zeroed;

	for (zeroed = 0; zeroed < 2; zeroed++) {
		u8 *victims[4];

		format(35, 16, false);
		/* So that the first file's list and its first sector are in different blocks. */
		allocate();
		victims[0] = sector_at(save("HEADER", B, 2000)->first);
		victims[1] = sector_at(save("TEXT", T, 3000)->first - 4);
		victims[2] = sector_at(save("LIST", A, 2000)->list);
		victims[3] = sector_at(save("SECOND LIST", T, 35000)->first - 122);
		save("SPACER", B, 1000);
		save("SOUND", B, 1000);
		for (i = 0; i < 4; i++) {
			if (zeroed)
				memset(victims[i], 0, 256);
			else
				lose(victims[i]);
		}
		LIST();
		for (i = 0; i < 4; i++)
			EXPECT_TRUE(data_of(&saved[i])->end_is_lost) TH_LOG("%s", saved[i].name);
		EXPECT_GT(data_of(&saved[1])->length, 3000);
		EXPECT_TRUE(is_right(&saved[5]));
	}
}

TEST(loops_and_garbled_lists_cost_only_their_files)
{
	format(35, 16, false);
	save("LOOP", T, 35000);
	put_pointer(sector_at(saved[0].list) + 1, saved[0].list);
	random_fill(&state, sector_at(save("GARBLED", B, 1000)->list), 256);
	save("SOUND", B, 1000);
	LIST();
	EXPECT_CONTAINS(data_of(&saved[0])->fault, "links back");
	EXPECT_CONTAINS(data_of(&saved[1])->fault, "holds something else");
	EXPECT_TRUE(is_right(&saved[2]));
}

TEST(a_catalog_that_loops_lists_each_file_once)
{
	format(35, 16, false);
	save_many(14, 500);
	catalog(14)[2] = 15;
	LIST();
	EXPECT_EQ(14, files_in_memory(&memory));
	EXPECT_CONTAINS(memory.listing.root.fault, "links back");
}

TEST(thousands_of_entries_for_one_file_take_few_reads)
{
	unsigned int sector, i;

	format(50, 32, false);
	save("TEXT", T, 39000);
	put_pointer(catalog(0) + 1, 32);
	for (sector = 32; sector < 17 * 32; sector++) {
		put_pointer(sector_at(sector) + 1, sector + 1 == 17 * 32 ? 0 : sector + 1);
		for (i = 0; i < 7; i++)
			memcpy(sector_at(sector) + 0x0b + 35 * i, saved->entry, 35);
	}
	LIST();
	EXPECT_EQ(512 * 7, files_in_memory(&memory));
	EXPECT_LT(memory.reads, 512 * 7 * 153 / 5);
}

TEST(what_follows_a_lost_catalog_sector_is_recovered)
{
	unsigned int way, i;

	for (way = 0; way < 4; way++) {
		char path[100];

		format(35, 16, true);
		save_many(30, 1000);
		if (way == 0)
			lose(catalog(12));
		else if (way == 1)
			memset(catalog(13), 0, 256);
		else
			memset(catalog(13), 0xdb, 256);
		if (way == 3)
			memcpy(catalog(13), "\1\5\5any data", 12);
		LIST();
		EXPECT_EQ(14, files_in_memory(&memory));
		EXPECT_CONTAINS(memory.listing.root.fault, "track 17, sector 13");
		RECOVER();
		EXPECT_EQ(30, files_in_memory(&memory));
		for (i = 0; i < 14; i++)
			EXPECT_TRUE(is_right(&saved[i]));
		EXPECT_TRUE(is_right_in("Recovered/sound/", &saved[29]));
		sprintf(path, "Recovered/doubtful/File at track %u, sector %u", saved[14].list / 16,
			saved[14].list % 16);
		EXPECT_TRUE(is_whole(file_in_memory(&memory, path)));
	}
}

TEST(a_lost_sector_after_the_last_entry_costs_nothing)
{
	format(35, 16, false);
	save_many(3, 1000);
	lose(catalog(10));
	lose(memory.bytes + 2 * SECTOR);
	LIST();
	EXPECT_EQ(NULL, memory.listing.root.fault);
	EXPECT_TRUE(is_right(&saved[2]));
}

TEST(entries_after_an_unused_one_are_only_recovered)
{
	format(35, 16, false);
	save_many(2, 1000);
	files++;
	save("HIDDEN", B, 1000);
	add_entry("OLD COPY", B, saved[0].list, 3);
	random_fill(&state, catalog(9) + 0x0b, 245);
	LIST();
	EXPECT_EQ(2, files_in_memory(&memory));
	RECOVER();
	EXPECT_EQ(3, files_in_memory(&memory));
	EXPECT_TRUE(is_right_in("Recovered/sound/", &saved[3]));
}

TEST(a_sector_that_was_cut_from_the_chain_is_only_recovered)
{
	format(35, 16, false);
	save_many(9, 1000);
	catalog(15)[1] = 0;
	LIST();
	EXPECT_EQ(7, files_in_memory(&memory));
	RECOVER();
	EXPECT_TRUE(is_right_in("Recovered/sound/", &saved[8]));
}

TEST(deleted_files_are_graded)
{
	format(35, 16, true);
	save("INTACT", B, 1000);
	save("REUSED", A, 1000);
	save("LIST GONE", T, 1000);
	save("OTHER LIST", T, 1000)->entry[0x21]--;
	for (unsigned int i = 0; i < 4; i++)
		delete(&saved[i]);
	memset(sector_at(saved[2].list), 0xc1, 256);
	next_free = saved[1].first - 1;
	save("NEW", B, 100);
	LIST();
	EXPECT_EQ(1, files_in_memory(&memory));
	RECOVER();
	EXPECT_TRUE(is_right(&saved[4]));
	EXPECT_TRUE(is_right_in("Recovered/sound/", &saved[0]));
	EXPECT_NE(NULL, find("Recovered/overwritten/", &saved[1]));
	EXPECT_NE(NULL, find("Recovered/overwritten/", &saved[2]));
	EXPECT_NE(NULL, find("Recovered/doubtful/", &saved[3]));
}

TEST(a_volume_without_its_vtoc_is_recovered)
{
	unsigned int way, i;

	for (way = 0; way < 3; way++) {
		format(50, way == 2 ? 32 : 16, way == 1);
		save_many(7, 3000);
		lose(catalog(0));
		EXPECT_EQ(-EMEDIUMTYPE, list_memory(&memory, false));
		RECOVER();
		EXPECT_EQ(7, files_in_memory(&memory));
		for (i = 0; i < files; i++)
			EXPECT_TRUE(is_right_in("Recovered/sound/", &saved[i]));
	}
}

static bool is_noted(enum a2_use use, const u8 *sector)
{
	const struct a2_structure *noted = memory.listing.structures;

	for (; noted < memory.listing.structures + memory.listing.structure_count; noted++) {
		if (noted->use == use && (u64)(sector - memory.bytes) - noted->place < noted->length)
			return true;
	}
	return false;
}

TEST(structures_are_noted_even_if_they_cannot_be_read)
{
	format(35, 16, true);
	save_many(10, 1000);
	lose(sector_at(saved[0].list));
	lose(catalog(12));
	LIST();
	EXPECT_TRUE(is_noted(A2_USE_HEADER, catalog(0)));
	for (unsigned int i = 1; i < 16; i++)
		EXPECT_TRUE(is_noted(A2_USE_DIRECTORY, catalog(i)));
	EXPECT_TRUE(is_noted(A2_USE_INDEX, sector_at(saved[0].list)));
	EXPECT_TRUE(is_noted(A2_USE_ALLOCATED, sector_at(next_free + 1)));
	EXPECT_TRUE(is_noted(A2_USE_FREE, sector_at(next_free)));
}

TEST_HARNESS_MAIN
