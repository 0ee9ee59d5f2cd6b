// SPDX-License-Identifier: GPL-2.0
/* Data chains and transfer instruction blocks. */

#include "expect.h"
#include "liba2scsi/scatter/program.h"
#include "random.h"

#define PROGRAM		0x100
#define MAX_ENTRIES	10
#define LOOP		0xffffffff

static u8 bytes[0x10000], before[sizeof(bytes)];
static const struct a2_memory memory = { bytes, sizeof(bytes) };
static uint64_t state;

struct entries {
	u32 longs[MAX_ENTRIES][4];
};

static struct a2_run load_chain(const struct entries *entries, bool sending)
{
	random_fill(&state, bytes, sizeof(bytes));
	for (size_t i = 0; i < 4 * MAX_ENTRIES; i++)
		put_unaligned_le32(entries->longs[i / 4][i % 4], bytes + PROGRAM + 4 * i);
	memcpy(before, bytes, sizeof(bytes));
	return (struct a2_run){ .memory = &memory, .start = PROGRAM, .step = a2_chain_step, .sending = sending };
}

static struct a2_run load_tib(const struct entries *entries, bool sending)
{
	random_fill(&state, bytes, sizeof(bytes));
	for (size_t i = 0; i < MAX_ENTRIES; i++) {
		put_unaligned_be16(entries->longs[i][0], bytes + PROGRAM + 10 * i);
		put_unaligned_be32(entries->longs[i][1], bytes + PROGRAM + 10 * i + 2);
		put_unaligned_be32(entries->longs[i][2], bytes + PROGRAM + 10 * i + 6);
	}
	memcpy(before, bytes, sizeof(bytes));
	return (struct a2_run){ .memory = &memory, .start = PROGRAM, .step = a2_tib_step, .sending = sending };
}

/* What follows the last entry is zeros. */
#define CHAIN(sending, ...)	load_chain(&(struct entries){ { __VA_ARGS__ } }, sending)
#define TIB(sending, ...)	load_tib(&(struct entries){ { __VA_ARGS__ } }, sending)

/* The manual's printer, with smaller pages: a count of $19 makes $1A passes. */
TEST(a_chain_sends_a_header_before_each_page)
{
	struct a2_run run = CHAIN(true, { 0x1000, 0x200, 0 }, { 0x2000, 0x400, 0x400 }, { LOOP, 0x19, -2 }, {});

	ASSERT_DONE(a2_run_check(&run, 0x1a * 0x600), run.fault);
	ASSERT_EQ(0x1a * 0x600, run.length);
	EXPECT_EQ(0, memcmp(before, bytes, sizeof(bytes)));
	for (int page = 0; page < 0x1a; page++) {
		EXPECT_EQ(0, memcmp(run.data + page * 0x600, bytes + 0x1000, 0x200));
		EXPECT_EQ(0, memcmp(run.data + page * 0x600 + 0x200, bytes + 0x2000 + page * 0x400, 0x400));
	}
	ASSERT_EQ(0, a2_run_finish(&run, run.length));
	EXPECT_EQ(0x2000 + 0x1a * 0x400, get_unaligned_le32(bytes + PROGRAM + 16));
	EXPECT_EQ(0, get_unaligned_le32(bytes + PROGRAM + 36));
}

/* The manual's first 64 lines of the Hi-Res screen, where line 9 is at $2480. */
TEST(a_chain_fills_the_hi_res_screen)
{
	struct a2_run run = CHAIN(false, { 0x2000, 0x28, 0x80 }, { 0x2400, 0x28, 0x80 },
				  { 0x2800, 0x28, 0x80 }, { 0x2c00, 0x28, 0x80 }, { 0x3000, 0x28, 0x80 },
				  { 0x3400, 0x28, 0x80 }, { 0x3800, 0x28, 0x80 }, { 0x3c00, 0x28, 0x80 },
				  { LOOP, 7, -8 }, {});

	ASSERT_DONE(a2_run_check(&run, 8192), run.fault);
	ASSERT_EQ(64 * 40, run.length);
	for (int line = 0; line < 64; line++)
		memset(run.data + 40 * line, line, 40);
	ASSERT_EQ(0, a2_run_finish(&run, 63 * 40 + 1));
	EXPECT_EQ(9, bytes[0x2480]);
	EXPECT_EQ(62, bytes[0x3b80 + 39]);
	EXPECT_EQ(63, bytes[0x3f80]);
	EXPECT_EQ(0, memcmp(bytes + 0x3f81, before + 0x3f81, 39));
}

TEST(an_inner_count_is_not_loaded_again)
{
	struct a2_run run = CHAIN(true, { 0x1000, 1, 1 }, { LOOP, 7, -1 }, { LOOP, 2, -2 }, {});

	ASSERT_EQ(0, a2_run_check(&run, 100));
	EXPECT_EQ(8 + 1 + 1, run.length);
	a2_run_finish(&run, 0);
}

/* Inside Macintosh's blind read: the count is of all the passes. */
TEST(a_tib_loops_over_blocks)
{
	struct a2_run run = TIB(false, { 1, 0x1000, 512 }, { 6 }, { 5, -20, 3 }, { 7 });

	ASSERT_DONE(a2_run_check(&run, 8192), run.fault);
	ASSERT_EQ(3 * 512, run.length);
	memset(run.data, 0x11, run.length);
	run.data[1535] = 0x22;
	ASSERT_EQ(0, a2_run_finish(&run, run.length));
	EXPECT_EQ(0x22, bytes[0x15ff]);
	EXPECT_EQ(before[0x1600], bytes[0x1600]);
}

TEST(a_tib_can_change_its_own_addresses)
{
	struct a2_run run = TIB(true, { 4, PROGRAM + 42, PROGRAM + 12 }, { 2, 0, 4 },
				{ 3, PROGRAM + 12, 0x100 }, { 5, -20, 2 }, { 7, 0x3000 });

	ASSERT_DONE(a2_run_check(&run, 100), run.fault);
	ASSERT_EQ(8, run.length);
	EXPECT_EQ(0, memcmp(run.data, bytes + 0x3000, 4));
	EXPECT_EQ(0, memcmp(run.data + 4, bytes + 0x3100, 4));
	a2_run_finish(&run, 0);
}

TEST(a_tib_compares_without_storing)
{
	for (int wrong = 0; wrong < 2; wrong++) {
		struct a2_run run = TIB(false, { 8, 0x1000, 16 }, { 7 });

		ASSERT_EQ(0, a2_run_check(&run, 16));
		memcpy(run.data, bytes + 0x1000, 16);
		run.data[15] ^= wrong;
		EXPECT_EQ(-wrong, a2_run_finish(&run, 16));
		EXPECT_EQ(before[0x100f], bytes[0x100f]);
	}
}

#define EXPECT_REFUSED(words, program) do {					\
	struct a2_run run = program;						\
										\
	ASSERT_EQ(-1, a2_run_check(&run, 512));				\
	EXPECT_CONTAINS(run.fault, words);					\
	EXPECT_EQ(0, memcmp(before, bytes, sizeof(bytes)));			\
} while (0)

TEST(unsound_programs_are_refused_and_change_nothing)
{
	EXPECT_REFUSED("DCSpecial", CHAIN(false, { 0x1000, 4, 4 }, { 0, 0x300 }, {}));
	EXPECT_REFUSED("more bytes", CHAIN(false, { 0x1000, 0x100, 4 }, { LOOP, 2, -1 }, {}));
	EXPECT_REFUSED("outside", CHAIN(true, { 0xffff, 2 }, {}));
	EXPECT_REFUSED("outside", CHAIN(true, { 0xfffffffe, 4 }, {}));
	EXPECT_REFUSED("outside", CHAIN(true, { LOOP, 1, 0x1000 }, {}));
	EXPECT_REFUSED("an end", CHAIN(true, { LOOP, LOOP, 0 }, {}));
	EXPECT_REFUSED("not zero", CHAIN(true, { 0x1000, 1, 0, 1 }, {}));
	EXPECT_REFUSED("opcode", TIB(false, { 1, 0x1000, 4 }, { 9 }));
	EXPECT_REFUSED("multiple of ten", TIB(false, { 5, -8, 2 }, { 7 }));
	EXPECT_REFUSED("outside", TIB(false, { 4, 0xfffd, 0 }, { 7 }));
	EXPECT_REFUSED("compared", TIB(true, { 8, 0x1000, 4 }, { 7 }));
}

TEST(random_programs_end_and_stay_in_their_memory)
{
	unsigned int sound = 0;

	state = random_seed();
	for (int round = 0; round < 20000; round++) {
		size_t size = 256 + random_below(&state, 64);
		struct a2_memory small = { calloc(size, 1), size };
		struct a2_run run = { .memory = &small, .sending = round & 1 };
		u8 *place = small.bytes;

		run.step = round & 2 ? a2_chain_step : a2_tib_step;
		for (int i = 0; i < 5; i++, place += round & 2 ? 16 : 10) {
			u32 address = random_below(&state, 300), count = random_below(&state, 40);
			u32 back = -random_below(&state, 4), opcode = 1 + random_below(&state, 8);

			if (round & 2) {
				put_unaligned_le32(opcode == 5 ? LOOP : address, place);
				put_unaligned_le32(count, place + 4);
				put_unaligned_le32(back, place + 8);
			} else {
				put_unaligned_be16(i == 4 ? 7 : opcode, place);
				put_unaligned_be32(opcode == 5 ? 10 * back : address, place + 2);
				put_unaligned_be32(count, place + 6);
			}
		}
		memcpy(before, small.bytes, size);
		if (!a2_run_check(&run, 1000)) {
			sound++;
			ASSERT_EQ(0, memcmp(before, small.bytes, size));
			ASSERT_LE(run.length, 1000);
			random_fill(&state, run.data, run.length);
			a2_run_finish(&run, random_below(&state, 1200));
		}
		free(small.bytes);
	}
	EXPECT_GT(sound, 2000);
}

TEST_HARNESS_MAIN
