// SPDX-License-Identifier: GPL-2.0
/* The runs in which a2ctl image keeps its map, against a plain array. */

#include <kselftest_harness.h>

#include "random.h"
#include "rescue/areas/areas.h"

#define SIZE	97
#define STEPS	5000

static bool agrees(const struct areas *areas, const char *model)
{
	char previous = 0;
	u64 place = 0;

	for_each_area(area, areas) {
		if (area->start != place || area->end <= place || area->status == previous)
			return false;
		previous = area->status;
		for (; place < area->end; place++) {
			if (model[place] != previous)
				return false;
		}
	}
	return place == SIZE;
}

static const char *parse(const char *text, struct areas *areas, unsigned int *line)
{
	FILE *file = fmemopen((char *)text, strlen(text), "r");
	struct a2_bookmark bookmark;
	const char *fault = parse_mapfile(file, areas, &bookmark, line);

	fclose(file);
	return fault;
}

TEST(random_changes_agree_with_an_array)
{
	struct areas areas = {}, read_back = {};
	uint64_t state = random_seed();
	char model[2 * SIZE], text[8192];
	unsigned int step, line;

	memset(model, UNTRIED, sizeof(model));
	areas_reset(&areas, SIZE, UNTRIED);
	for (step = 0; step < STEPS; step++) {
		u64 i, count = 0, start = random_below(&state, SIZE + 2);
		u64 length = random_below(&state, step % 16 ? 6 : SIZE - 2);
		char status = "?*/-+"[random_below(&state, 5)];
		FILE *file = fmemopen(text, sizeof(text), "w");

		for (i = start; i < start + length && i < SIZE; i++)
			count += model[i] == status;
		ASSERT_EQ(count, areas_count_in(&areas, start, start + length, status));
		areas_set(&areas, start, start + length, status);
		memset(model + start, status, length);
		ASSERT_TRUE(agrees(&areas, model));

		print_mapfile(file, &areas, FRESH_START);
		fclose(file);
		ASSERT_EQ(NULL, parse(text, &read_back, &line));
		ASSERT_TRUE(agrees(&read_back, model));
	}
	areas_free(&areas);
	areas_free(&read_back);
}

TEST(numbers_in_any_base_and_comments)
{
	struct areas areas = {};
	unsigned int line;

	ASSERT_EQ(NULL, parse("# old\r0x0 ?\n\n0 01000 + # octal\n512\t0x200\t-", &areas, &line));
	EXPECT_EQ(1024, areas.size);
	EXPECT_EQ(512, areas_count(&areas, RESCUED));
	EXPECT_EQ(515, areas_nth(&areas, BAD, 3));
	areas_free(&areas);
}

TEST(faults_name_their_line)
{
	static const char *const texts[] = {
		"0 ? 1\n1 1 +\n",
		"0 ? 1\n0 -1 +\n",
		"0 ? 1\n0 1\n",
		"0 ? 1\n0 1 + +\n",
		"0 ? 1\n0 0xffffffffffffffff +\n",
		"#\r\n0 512 +\r\n",
	};
	struct areas areas = {};
	unsigned int i, line;

	for (i = 0; i < ARRAY_SIZE(texts); i++) {
		EXPECT_NE(NULL, parse(texts[i], &areas, &line));
		EXPECT_EQ(2, line);
	}
	areas_free(&areas);
}

TEST_HARNESS_MAIN
