// SPDX-License-Identifier: GPL-2.0
/* Tests image containers, blank and missing sectors, and locking between two users of an image. */

#include <sys/mman.h>

#include "volumes/content.h"
#include "expect.h"
#include "layout.h"
#include "random.h"

#define FLOPPY	(280 * SECTOR)

/* Each test runs in a process of its own. */
static u8 *file;
static char path[32];
static struct a2_disk disk, second;
static struct a2_error error;

static void make_file(size_t size)
{
	int fd = memfd_create("image", 0);

	if (ftruncate(fd, size))
		abort();
	file = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
}

static void make_2mg(u32 format, u32 offset, u32 length)
{
	make_file(offset + FLOPPY + 1000);
	put_text(file, "2IMG");
	put_little(file + 0x08, 2, 52);
	put_little(file + 0x0c, 4, format);
	put_little(file + 0x14, 4, 280);
	put_little(file + 0x18, 4, offset);
	put_little(file + 0x1c, 4, length);
}

static int open_for_writing(struct a2_disk *which)
{
	return a2_disk_open_as(which, path, A2_DISK_WRITE, &error);
}

TEST(dos_order_follows_the_table)
{
	static const u8 halves[] = { 0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15 };
	u8 data[2 * 16][256], back[2 * 16][256];
	size_t i;

	make_file(FLOPPY);
	put_prodos_header(file + 0xb00, "A", 280);
	for (i = 0; i < ARRAY_SIZE(data); i++)
		memset(data[i], 1 + i, 256);
	ASSERT_DONE(open_for_writing(&disk), error.text);
	ASSERT_EQ(0, a2_disk_write(&disk, 8, 3, data));
	ASSERT_EQ(0, a2_disk_write(&disk, 11, 13, data[6]));
	for (i = 0; i < ARRAY_SIZE(data); i++)
		EXPECT_EQ(0, memcmp(data[i], file + (1 + i / 16) * 4096 + halves[i % 16] * 256, 256));
	ASSERT_EQ(0, a2_disk_read(&disk, 9, 15, back));
	EXPECT_EQ(0, memcmp(data[2], back, 15 * SECTOR));
}

TEST(a_2mg_goes_by_its_offset_and_survives_a_length_of_0)
{
	u8 sector[SECTOR];

	make_2mg(1, 100, 0);
	file[100 + 279 * SECTOR] = 42;
	ASSERT_DONE(open_for_writing(&disk), error.text);
	EXPECT_EQ(280, disk.medium.sectors);
	ASSERT_EQ(0, a2_disk_read(&disk, 279, 1, sector));
	EXPECT_EQ(42, sector[0]);
	/* The 2MG comment follows the last block, and must not be overwritten. */
	EXPECT_EQ(-ERANGE, a2_disk_write(&disk, 279, 2, file));
}

TEST(content_outranks_a_2mg_header_that_has_the_order_wrong)
{
	make_2mg(0, 64, FLOPPY);
	ASSERT_DONE(a2_disk_open(&disk, path, &error), error.text);
	EXPECT_TRUE(disk.container.dos_order);
	put_prodos_header(file + 64 + 2 * SECTOR, "A", 280);
	ASSERT_DONE(a2_disk_open(&disk, path, &error), error.text);
	EXPECT_FALSE(disk.container.dos_order);
}

TEST(a_locked_or_cut_2mg_can_only_be_read)
{
	make_2mg(1, 64, 2 * FLOPPY);
	EXPECT_EQ(-1, open_for_writing(&disk));
	EXPECT_CONTAINS(error.text, "shorter");
	make_2mg(1, 64, FLOPPY);
	file[0x13] = 0x80;
	EXPECT_EQ(-1, open_for_writing(&disk));
	EXPECT_EQ(EROFS, error.code);
	ASSERT_DONE(a2_disk_open(&disk, path, &error), error.text);
	EXPECT_EQ(-EROFS, a2_disk_write(&disk, 0, 1, file));
}

TEST(a_useless_2mg_is_refused_with_a_reason)
{
	make_2mg(2, 64, FLOPPY);
	EXPECT_EQ(-1, a2_disk_open(&disk, path, &error));
	EXPECT_CONTAINS(error.text, "nibbles");
	make_2mg(1, 8, FLOPPY);
	EXPECT_EQ(-1, a2_disk_open(&disk, path, &error));
	EXPECT_CONTAINS(error.text, "header is damaged");
}

TEST(a_diskcopy_checksum_follows_a_write)
{
	u8 sector[SECTOR] = { [508] = 0x12, 0x35, 0x00, 0x04 };

	make_file(0x54 + 1600 * (SECTOR + 12));
	put_big(file + 0x40, 4, 1600 * SECTOR);
	put_big(file + 0x44, 4, 1600 * 12);
	file[0x52] = 1;
	ASSERT_DONE(open_for_writing(&disk), error.text);
	EXPECT_EQ(1600, disk.medium.sectors);
	ASSERT_EQ(0, a2_disk_write(&disk, 1599, 1, sector));
	EXPECT_EQ(-EBADMSG, a2_verify_checksum(&disk));
	EXPECT_EQ(0, a2_disk_update_checksum(&disk));
	/* 1235 rotates to 8000091A; adding 4 and rotating gives this. */
	EXPECT_EQ(0x4000048f, get_unaligned_be32(file + 0x48));
	EXPECT_EQ(0, a2_verify_checksum(&disk));
}

TEST(a_diskcopy_image_has_any_length_of_tags)
{
	static const u32 lengths[] = { 0, 1, 9600, 19200, 38400 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		make_file(0x54 + 1600 * SECTOR + lengths[i]);
		put_big(file + 0x40, 4, 1600 * SECTOR);
		put_big(file + 0x44, 4, lengths[i]);
		file[0x52] = 1;
		ASSERT_DONE(a2_disk_open(&disk, path, &error), error.text);
		EXPECT_EQ(0x54, disk.container.offset);
		EXPECT_EQ(1600, disk.medium.sectors);
	}
}

/* Missing bytes are zero and all others are not, so a sector's contents show if any is missing. */
TEST(property_a_sector_reads_only_if_none_of_its_bytes_is_missing)
{
	uint64_t state = random_seed();
	u8 sector[SECTOR];

	for (int round = 0; round < 60; round++) {
		u32 offset = 64 + random_below(&state, 100), place = offset, size = offset + FLOPPY;
		struct a2_missing missing = {};
		FILE *map = tmpfile();

		make_2mg(round % 2, offset, FLOPPY);
		memset(file + offset, 1, FLOPPY);
		fprintf(map, "0 %% 1\n0 %u +\n", offset);
		while (place < size - 9000) {
			u32 good = random_below(&state, 6000), bad = random_below(&state, 700);

			fprintf(map, "%u %u +\n%u %u %c\n", place, good, place + good, bad,
				"?*/-"[random_below(&state, 4)]);
			memset(file + place + good, 0, bad);
			place += good + bad;
		}
		/* Bytes past the end of the mapfile were never read, so they are missing too. */
		memset(file + place, 0, size - place);
		rewind(map);
		ASSERT_DONE(a2_read_missing(&missing, map, "map", size, &error), error.text);
		fclose(map);
		ASSERT_DONE(a2_disk_open(&disk, path, &error) ?: a2_disk_open(&second, path, &error),
			    error.text);
		disk.missing = missing;
		for (u32 i = 0; i < 280; i++) {
			ASSERT_EQ(0, a2_disk_read(&second, i, 1, sector));
			bool is_hurt = memchr(sector, 0, sizeof(sector));

			ASSERT_EQ(is_hurt ? -EIO : 0, a2_disk_read(&disk, i, 1, sector));
		}
		a2_disk_close(&disk);
		a2_disk_close(&second);
	}
}

static enum a2_content_kind content_of_file(void)
{
	struct a2_content content = { .effort = A2_EFFORT_PROVE_BLANK };

	if (a2_disk_open(&disk, path, &error) ||
	    a2_examine_content(&disk, 0, disk.medium.sectors, &content, &error))
		abort();
	a2_disk_close(&disk);
	return content.kind;
}

TEST(property_one_changed_bit_is_not_blank)
{
	uint64_t state = random_seed();

	for (int round = 0; round < 100; round++) {
		size_t i, size = (1 + random_below(&state, 700)) * SECTOR;
		size_t place = random_below(&state, size), period = 1 + random_below(&state, 4);
		u8 pattern[4];

		/* With no fill, the file is all a hole. */
		make_file(size);
		random_fill(&state, pattern, sizeof(pattern));
		for (i = 0; round % 2 && i < size; i++)
			file[i] = pattern[i % SECTOR % period] | 0x80;
		ASSERT_EQ(A2_CONTENT_BLANK, content_of_file());
		file[round % 5 ? place : size - 1] ^= 1 << random_below(&state, 8);
		ASSERT_EQ(A2_CONTENT_UNKNOWN, content_of_file());
		munmap(file, size);
	}
}

TEST(boot_code_is_not_taken_for_a_signature)
{
	make_file(FLOPPY);
	put_text(file, "PK\3\4");
	EXPECT_EQ(-1, a2_disk_open(&disk, path, &error));
	put_prodos_header(file + 2 * SECTOR, "A", 280);
	EXPECT_EQ(0, a2_disk_open(&disk, path, &error));
}

TEST(writers_can_share_an_image_but_not_a_sector)
{
	make_file(FLOPPY);
	ASSERT_DONE(open_for_writing(&disk) ?: open_for_writing(&second), error.text);
	EXPECT_EQ(0, a2_disk_lock(&disk, 0, 100, &error));
	EXPECT_EQ(0, a2_disk_lock(&second, 100, 100, &error));
	EXPECT_EQ(-1, a2_disk_lock(&second, 99, 1, &error));
	EXPECT_EQ(EBUSY, error.code);
	a2_disk_close(&disk);
	EXPECT_EQ(0, a2_disk_lock(&second, 99, 1, &error));
}

TEST_HARNESS_MAIN
