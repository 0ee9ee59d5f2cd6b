// SPDX-License-Identifier: GPL-2.0
/* Reading partition maps and volume headers, both intact and damaged. */

#include "map/apm.h"
#include <a2scsi/text.h>

#include "expect.h"
#include "layout.h"
#include "random.h"

#define MAX_WRITTEN	400
#define SLOT		65536ULL
#define HFS		"Apple_HFS"
#define PRODOS		"Apple_PRODOS"

/* A sparse disk. Each test runs in a process of its own, and so gets a new one. */
static struct {
	u64 number;
	bool bad;
	unsigned int reads;
	u8 data[SECTOR];
} written[MAX_WRITTEN];
static unsigned int written_count, reads;
static u64 disk_sectors = 10000;
static struct a2scsi_map map;

static unsigned int index_of(u64 number)
{
	unsigned int i = 0;

	while (i < written_count && written[i].number != number)
		i++;
	return i;
}

static u8 *block(u64 number)
{
	unsigned int i = index_of(number);

	if (i == written_count)
		written[written_count++].number = number;
	return written[i].data;
}

static void make_unreadable(u64 number)
{
	block(number);
	written[index_of(number)].bad = true;
}

static void erase(void)
{
	memset(written, 0, sizeof(written));
	written_count = 0;
	reads = 0;
}

static int read_sector(void *context, u64 sector, u8 *data)
{
	unsigned int i = index_of(sector);

	if (sector >= disk_sectors)
		abort();
	reads++;
	written[i].reads++;
	memcpy(data, written[i].data, SECTOR);
	return written[i].bad ? -EIO : 0;
}

static int read_as(enum a2scsi_scheme scheme)
{
	struct a2scsi_medium medium = { .sectors = disk_sectors, .read = read_sector };

	return a2scsi_map_read(&map, &medium, scheme);
}

/* The entries that get nodes, as "number:start+sectors ...". */
static const char *nodes(void)
{
	static char text[8192];
	char *end = text;

	*end = '\0';
	for (unsigned int i = 0; i < map.count; i++) {
		const struct a2scsi_map_entry *entry = &map.entries[i];

		if (a2scsi_entry_has_node(entry))
			end += sprintf(end, "%s%u:%llu+%llu", end == text ? "" : " ",
				       entry->number, entry->start, entry->present);
	}
	return text;
}

static const char *guess(void)
{
	return read_as(A2SCSI_SCHEME_AUTO) ? "error" : nodes();
}

#define EXPECT_WARNING(words)	EXPECT_CONTAINS(map.warnings, words)
#define USUAL_NODES		"2:64+1000 3:1064+2000"

static void usual_apm(unsigned int stride)
{
	put_descriptor(block(0), stride * SECTOR, disk_sectors / stride);
	put_apm_entry(block(1ULL * stride), 4, 1, 63 / stride, "Apple_partition_map", "Apple");
	put_apm_entry(block(2ULL * stride), 4, 64 / stride, 1000 / stride, PRODOS, "One");
	put_apm_entry(block(3ULL * stride), 4, 1064 / stride, 2000 / stride, HFS, "Two");
	put_apm_entry(block(4ULL * stride), 4, 3064 / stride, 6936 / stride, "Apple_Free", "");
}

TEST(apm_numbers_every_entry_and_hides_map_and_free_space)
{
	usual_apm(1);
	EXPECT_STREQ(USUAL_NODES, guess());
	EXPECT_EQ(4, map.count);
	EXPECT_STREQ("Two", map.entries[2].name);
	EXPECT_STREQ("", map.warnings);
}

TEST(apm_in_units_of_2048)
{
	usual_apm(4);
	EXPECT_STREQ(USUAL_NODES, guess());
}

TEST(apm_whatever_the_descriptor_says)
{
	usual_apm(1);
	put_descriptor(block(0), 2048, 5);
	EXPECT_STREQ(USUAL_NODES, guess());
	put_descriptor(block(0), 0, 0);
	EXPECT_STREQ(USUAL_NODES, guess());
	memset(block(0), 0, SECTOR);
	EXPECT_STREQ(USUAL_NODES, guess());
}

TEST(apm_takes_the_first_entrys_count)
{
	usual_apm(1);
	put_apm_entry(block(4), 5, 3064, 10, HFS, "Last");
	put_apm_entry(block(5), 5, 4000, 10, HFS, "Leftover");
	EXPECT_STREQ(USUAL_NODES " 4:3064+10", guess());
}

TEST(apm_stops_at_a_bad_signature)
{
	usual_apm(1);
	block(3)[0] = 'X';
	EXPECT_STREQ("2:64+1000", guess());
	EXPECT_WARNING("claims 4 entries but ends after 2");
}

TEST(apm_by_name_goes_on_past_bad_signatures)
{
	usual_apm(1);
	block(1)[0] = 'X';
	EXPECT_STREQ("", guess());
	EXPECT_WARNING("--map apm");
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_APM));
	EXPECT_STREQ(USUAL_NODES, nodes());
	block(1)[0] = 'P';
	block(2)[0] = 'X';
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_APM));
	EXPECT_STREQ("3:1064+2000", nodes());
	EXPECT_WARNING("entry 2 has no signature");
}

TEST(an_unreadable_disk_gets_only_a_few_reads)
{
	disk_sectors = 100 * SLOT;
	for (u64 i = 0; i < 100; i++) {
		make_unreadable(i);
		make_unreadable(i * SLOT + 2);
	}
	EXPECT_EQ(-EIO, read_as(A2SCSI_SCHEME_AUTO));
	EXPECT_EQ(8, reads);
}

TEST(apm_with_an_absurd_count_keeps_its_entries)
{
	usual_apm(1);
	put_big(block(1) + 4, 4, 0xffffffff);
	EXPECT_STREQ(USUAL_NODES, guess());
	EXPECT_WARNING("ends after 4");
}

TEST(apm_unsorted_with_gaps_and_no_entry_of_its_own)
{
	put_apm_entry(block(1), 2, 5001, 7, HFS, "");
	put_apm_entry(block(2), 2, 150, 33, HFS, "");
	EXPECT_STREQ("1:5001+7 2:150+33", guess());
	EXPECT_STREQ("", map.warnings);
}

TEST(apm_clamps_to_the_disk)
{
	put_apm_entry(block(1), 4, 9000, 2000, HFS, "");
	put_apm_entry(block(2), 4, 10000, 5, HFS, "");
	put_apm_entry(block(3), 4, 0xffffffff, 0xffffffff, HFS, "");
	put_apm_entry(block(4), 4, 64, 0, HFS, "");
	EXPECT_STREQ("1:9000+1000", guess());
	EXPECT_EQ(2000, map.entries[0].length);
	EXPECT_WARNING("entry 1 runs past the end");
	EXPECT_WARNING("entry 2 starts past the end");
	EXPECT_WARNING("entry 4 has no blocks");
}

TEST(apm_warns_of_overlaps)
{
	put_apm_entry(block(1), 2, 100, 100, HFS, "");
	put_apm_entry(block(2), 2, 199, 100, HFS, "");
	EXPECT_STREQ("1:100+100 2:199+100", guess());
	EXPECT_WARNING("entry 2 overlaps entry 1");
}

TEST(free_space_past_the_end_is_no_fault_and_hides_none)
{
	for (unsigned int i = 1; i <= 50; i++)
		put_apm_entry(block(i), 50, 20000, 1, "Apple_Free", "");
	EXPECT_STREQ("", guess());
	EXPECT_WARNING("more faults than fit");
	EXPECT_STREQ("", map.fault);
	put_apm_entry(block(49), 50, 100, 0, HFS, "");
	put_apm_entry(block(50), 50, 100, 0, HFS, "");
	EXPECT_STREQ("", guess());
	EXPECT_STREQ("entry 49 has no blocks", map.fault);
}

TEST(apm_types_match_as_on_apples_card)
{
	put_apm_entry(block(1), 5, 100, 1, "Apple_ProDOS", "");
	put_apm_entry(block(2), 5, 101, 1, "Apple PROD", "Apple //");
	put_apm_entry(block(3), 5, 102, 1, "Apple_FREE", "");
	put_apm_entry(block(4), 5, 103, 1, "APPLE_PARTITION_MAP", "");
	put_apm_entry(block(5), 5, 104, 1, "Apple_Patches", "");
	EXPECT_STREQ("1:100+1 2:101+1 5:104+1", guess());
	EXPECT_EQ(A2SCSI_ENTRY_PRODOS, map.entries[0].kind);
	EXPECT_EQ(A2SCSI_ENTRY_PRODOS, map.entries[1].kind);
	EXPECT_EQ(A2SCSI_ENTRY_DATA, map.entries[4].kind);
}

TEST(apm_text_without_a_terminator)
{
	const char *full = "0123456789abcdef0123456789ABCDEF";

	put_apm_entry(block(1), 1, 100, 1, full, full);
	memset(block(1) + 0x50, 0xff, 16);
	ASSERT_STREQ("1:100+1", guess());
	EXPECT_STREQ(full, map.entries[0].name);
	EXPECT_STREQ(full, map.entries[0].type);
}

TEST(apm_loses_only_the_entry_in_a_bad_block)
{
	usual_apm(1);
	make_unreadable(2);
	EXPECT_STREQ("3:1064+2000", guess());
	EXPECT_WARNING("block 2 cannot be read");
}

TEST(apm_survives_bad_blocks_0_and_1_and_tries_each_once)
{
	usual_apm(1);
	make_unreadable(0);
	make_unreadable(1);
	EXPECT_STREQ(USUAL_NODES, guess());
	EXPECT_EQ(1, written[index_of(0)].reads);
	EXPECT_EQ(1, written[index_of(1)].reads);
}

static void long_apm(unsigned int count)
{
	for (unsigned int i = 1; i <= count; i++)
		put_apm_entry(block(i), count, 1000 + i, 1, HFS, "");
}

TEST(apm_of_255_entries_is_read_and_of_256_refused)
{
	long_apm(255);
	EXPECT_EQ(0, read_as(A2SCSI_SCHEME_AUTO));
	EXPECT_EQ(255, map.count);
	long_apm(256);
	EXPECT_EQ(-E2BIG, read_as(A2SCSI_SCHEME_AUTO));
	EXPECT_EQ(0, map.count);
	EXPECT_WARNING("more than 255 entries");
}

TEST(ts_ends_at_a_zero_start_despite_junk)
{
	u8 *records = block(1) + 2;

	put_descriptor(block(0), SECTOR, 10000);
	put_text(block(1), "TS");
	put_big(records, 8, 16ULL << 32 | 800);
	put_text(records + 8, "TFS1");
	put_big(records + 12, 8, 816ULL << 32 | 100);
	put_big(records + 24, 8, 77);
	put_big(records + 36, 8, 2000ULL << 32 | 100);
	EXPECT_STREQ("1:16+800 2:816+100", guess());
	EXPECT_EQ(A2SCSI_SCHEME_TS, map.scheme);
	EXPECT_STREQ("TFS1", map.entries[0].type);
}

static void focusdrive(const char *signature, unsigned int count)
{
	u8 image[3 * SECTOR] = {};

	put_text(image, signature);
	image[0xf] = count;
	for (unsigned int i = 0; i < count; i++) {
		put_little(image + 0x20 + 16 * i, 4, 3 + 300 * i);
		put_little(image + 0x24 + 16 * i, 4, 300);
		sprintf((char *)image + 0x220 + 32 * i, "PART%u", i + 1);
	}
	for (unsigned int i = 0; i < 3; i++)
		memcpy(block(i), image + i * SECTOR, SECTOR);
}

TEST(focusdrive_and_zipdrive_with_names_in_two_blocks)
{
	focusdrive("Zip Technolog.", 2);
	EXPECT_STREQ("1:3+300 2:303+300", guess());
	focusdrive("Parsons Engin.", 30);
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_AUTO));
	ASSERT_EQ(30, map.count);
	EXPECT_STREQ("PART15", map.entries[14].name);
	EXPECT_STREQ("PART16", map.entries[15].name);
	EXPECT_EQ(8703, map.entries[29].start);
}

TEST(microdrive_reads_both_tables_and_masks_lengths)
{
	u8 *table = block(0);

	put_big(table, 2, 0xcacc);
	table[0xc] = 1;
	table[0xd] = 1;
	put_little(table + 0x20, 4, 256);
	put_little(table + 0x40, 4, 0x01000000 | 1000);
	put_little(table + 0x80, 4, 1256);
	put_little(table + 0xa0, 4, 500);
	EXPECT_STREQ("1:256+1000 2:1256+500", guess());
	table[0xc] = 200;
	EXPECT_STREQ("1:256+1000 2:1256+500", guess());
	EXPECT_WARNING("claims 200 entries");
}

TEST(cffa_keeps_blank_and_short_slots)
{
	disk_sectors = 2 * SLOT + 1600;
	put_prodos_header(block(2), "A", 65535);
	put_hfs_header(block(2 * SLOT + 2), "C", 1600);
	EXPECT_STREQ("1:0+65536 2:65536+65536 3:131072+1600", guess());
}

TEST(a_map_knows_how_many_sectors_it_takes)
{
	usual_apm(4);
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_AUTO));
	EXPECT_EQ(20, a2scsi_map_own_sectors(&map));
	erase();
	focusdrive("Parsons Engin.", 2);
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_AUTO));
	EXPECT_EQ(1, a2scsi_map_own_sectors(&map));
	ASSERT_EQ(0, read_as(A2SCSI_SCHEME_CFFA4));
	EXPECT_EQ(0, a2scsi_map_own_sectors(&map));
}

TEST(cffa_with_large_slots)
{
	disk_sectors = 2359296 + 100000;
	put_prodos_header(block(2), "A", 65535);
	put_hfs_header(block(262144 + 2), "Large", 2000000);
	EXPECT_STREQ("1:0+65536 2:65536+65536 3:131072+65536 4:196608+65536 5:262144+2097152 6:2359296+100000",
		     guess());
}

TEST(one_volume_is_not_taken_for_cffa)
{
	disk_sectors = 3 * SLOT;
	put_prodos_header(block(2), "ALONE", 65535);
	EXPECT_STREQ("", guess());
	put_hfs_header(block(2), "Holds an image", 3 * SLOT);
	put_prodos_header(block(SLOT + 2), "INNER", 1600);
	EXPECT_STREQ("", guess());
	EXPECT_EQ(A2SCSI_SCHEME_NONE, map.scheme);
}

TEST(an_override_beats_the_guess)
{
	disk_sectors = SLOT + 5;
	usual_apm(1);
	EXPECT_EQ(0, read_as(A2SCSI_SCHEME_CFFA8));
	EXPECT_STREQ("1:0+65536 2:65536+5", nodes());
	EXPECT_EQ(0, read_as(A2SCSI_SCHEME_NONE));
	EXPECT_STREQ("", nodes());
	EXPECT_EQ(-ENOMSG, read_as(A2SCSI_SCHEME_FOCUSDRIVE));
	EXPECT_WARNING("no focusdrive map");
}

TEST(an_unreadable_start_is_not_reported_as_having_no_map)
{
	make_unreadable(0);
	EXPECT_EQ(-EIO, read_as(A2SCSI_SCHEME_AUTO));
}

TEST(volume_names_take_case_bits)
{
	struct a2scsi_volume_header volume;

	put_prodos_header(block(2), "MIXED.DISK", 1600);
	put_little(block(2) + 0x1a, 2, 0xbce0);
	ASSERT_TRUE(a2scsi_volume_recognise(&volume, block(2)));
	EXPECT_EQ(0, memcmp(volume.name, "Mixed.Disk", 10));
	block(2)[6] = '/';
	EXPECT_FALSE(a2scsi_volume_recognise(&volume, block(2)));
}

TEST(a_header_that_has_lost_its_first_byte_is_damaged_but_known)
{
	struct a2scsi_volume_header volume;

	put_prodos_header(block(2), "DISK", 1600);
	block(2)[4] = 0;
	EXPECT_TRUE(a2scsi_is_prodos_header(block(2)));
	ASSERT_TRUE(a2scsi_volume_recognise(&volume, block(2)));
	EXPECT_EQ(4, volume.name_length);
	block(2)[6] = '/';
	EXPECT_FALSE(a2scsi_is_prodos_header(block(2)));
	block(2)[5] = 0;
	EXPECT_FALSE(a2scsi_is_prodos_header(block(2)));
}

TEST(a_deleted_subdirectory_is_no_volume)
{
	put_prodos_header(block(2), "FOLDER", 39 << 8 | 2);
	block(2)[4] = 0;
	EXPECT_FALSE(a2scsi_is_prodos_header(block(2)));
}

TEST(property_written_maps_read_back)
{
	uint64_t seed = random_seed();

	for (int round = 0; round < 300; round++) {
		unsigned int stride = random_below(&seed, 2) ? 1 : 4;
		unsigned int count = 1 + random_below(&seed, 40);
		char expected[2048] = "", *end = expected;

		erase();
		put_descriptor(block(0), stride * SECTOR, random_next(&seed));
		for (unsigned int i = 1; i <= count; i++) {
			u32 start = random_below(&seed, 1000), length = 1 + random_below(&seed, 1000);

			put_apm_entry(block((u64)i * stride), count, start, length, HFS, "");
			end += sprintf(end, "%s%u:%u+%u", i == 1 ? "" : " ", i, start * stride,
				       length * stride);
		}
		ASSERT_STREQ(expected, guess());
	}
}

TEST(property_no_damage_yields_a_node_outside_the_disk)
{
	static const char *const signatures[] = { "ER", "Parsons Engin.", "\xca\xcc", "" };
	uint64_t seed = random_seed();
	unsigned int seen = 0;

	for (int round = 0; round < 3000; round++) {
		erase();
		disk_sectors = 1 + (random_next(&seed) >> (30 + random_below(&seed, 34)));
		for (unsigned int i = 0; i < 8; i++) {
			/*
			 * Write mostly zeros, since random numbers would nearly all be
			 * out of range.
			 */
			for (unsigned int n = random_below(&seed, 300); n; n--)
				block(i)[random_below(&seed, SECTOR)] = random_next(&seed);
			if (i && random_below(&seed, 3))
				put_text(block(i), random_below(&seed, 4) ? "PM" : "TS");
			if (!random_below(&seed, 16))
				make_unreadable(i);
		}
		put_text(block(0), signatures[random_below(&seed, 4)]);
		read_as(random_below(&seed, 2) ? 0 : random_below(&seed, 9));

		ASSERT_LE(reads, 300);
		ASSERT_LT(strlen(map.warnings), sizeof(map.warnings));
		for (unsigned int i = 0; i < map.count; i++) {
			const struct a2scsi_map_entry *entry = &map.entries[i];

			ASSERT_GT(entry->number, i ? entry[-1].number : 0);
			if (entry->present)
				ASSERT_LE(entry->start + entry->present, disk_sectors);
			seen += entry->present != 0;
		}
	}
	EXPECT_GT(seen, 1000);
}

TEST(property_escaped_text_is_printable_and_loses_nothing)
{
	uint64_t seed = random_seed();

	for (int round = 0; round < 1000; round++) {
		char text[A2SCSI_ESCAPED_SIZE(32)], *next = text;
		u8 bytes[32];

		random_fill(&seed, bytes, sizeof(bytes));
		a2scsi_escape(text, bytes, sizeof(bytes));
		for (unsigned int i = 0; i < sizeof(bytes); i++, next++) {
			unsigned int value = (u8)*next;

			ASSERT_TRUE(*next >= ' ' && *next <= '~');
			if (*next == '\\') {
				value = strtoul((char[]){ next[2], next[3], 0 }, NULL, 16);
				next += 3;
			}
			ASSERT_EQ(bytes[i], value);
		}
		ASSERT_EQ(0, *next);
	}
}

TEST(a_fresh_map_has_one_prodos_partition)
{
	static const struct {
		u64 sectors;
		u32 blocks, prodos;
	} disks[] = {
		{ 65, 65, 1 },
		{ 82029, 82029, 81965 },
		{ 1ULL << 33, 0xffffffff, 0xffffffbf },
	};
	u8 sector[SECTOR];

	EXPECT_EQ(-ENOSPC, a2scsi_apm_fresh_sector(sector, 0, 64));
	for (size_t i = 0; i < ARRAY_SIZE(disks); i++) {
		u8 wanted[64][SECTOR] = {};

		put_descriptor(wanted[0], SECTOR, disks[i].blocks);
		put_apm_entry(wanted[1], 2, 1, 63, "Apple_partition_map", "Apple");
		put_apm_entry(wanted[2], 2, 64, disks[i].prodos, PRODOS, "Apple //");
		for (u32 number = 1; number <= 2; number++) {
			memcpy(wanted[number] + 84, wanted[number] + 12, 4);
			wanted[number][91] = 0x37;
		}
		for (unsigned int index = 0; index < 64; index++) {
			ASSERT_EQ(0, a2scsi_apm_fresh_sector(sector, index, disks[i].sectors));
			EXPECT_EQ(0, memcmp(wanted[index], sector, SECTOR));
		}
	}
}

TEST_HARNESS_MAIN
