// SPDX-License-Identifier: GPL-2.0
/* The guest tests' own helpers must notice a command that fails. This runs on the host. */

#include "support/guest.h"
#include "support/table.h"

/* Runs a check as another test would, with its messages discarded, and expects it to fail. */
#define EXPECT_REJECTED(check) do {						\
	struct __test_metadata scratch = { .name = "" };			\
	int saved_stderr = dup(STDERR_FILENO);					\
	int null = must_open("/dev/null", O_WRONLY);				\
										\
	dup2(null, STDERR_FILENO);						\
	{									\
		struct __test_metadata *_metadata = &scratch;			\
										\
		check;								\
	}									\
	dup2(saved_stderr, STDERR_FILENO);					\
	EXPECT_FALSE(__test_passed(&scratch));					\
} while (0)

TEST(a_failure_anywhere_in_a_command_fails_it)
{
	EXPECT_EQ(3, sh("exit 3"));
	EXPECT_EQ(1, sh("false; true"));
	EXPECT_EQ(1, sh("false | cat"));
	EXPECT_EQ(1, sh("for word in false true; do $word; done"));
	EXPECT_EQ(127, sh("no-such-program | cat"));
}

TEST(try_sh_goes_on_after_a_failure)
{
	try_sh("false; echo next");
	EXPECT_STREQ("next", output);
}

TEST(the_right_output_needs_the_right_status)
{
	EXPECT_OUTPUT("out\nerr", "echo out; echo err >&2");
	EXPECT_REJECTED(EXPECT_OUTPUT("", "false"));
	EXPECT_REJECTED(EXPECT_OUTPUT("0", "false | wc -l"));
	EXPECT_REJECTED(EXPECT_OUTPUT("one", "echo two"));
}

TEST(an_expected_failure_needs_its_status_and_its_words)
{
	EXPECT_FAILS(2, "why", "echo first; echo why; exit 2");
	EXPECT_REJECTED(EXPECT_FAILS(2, "why", "echo why; exit 1"));
	EXPECT_REJECTED(EXPECT_FAILS(2, "why", "exit 2"));
	EXPECT_REJECTED(EXPECT_SAYS(2, "why", "echo first; echo why; exit 2"));
}

TEST(a_tables_shell_rows_are_as_strict)
{
	static const struct row rows[] = {
		SHELL("true"),
		SHELL_FAILS(1, "why", "echo why; false"),
		/* These three fail. */
		SHELL("false | cat"),
		SHELL_FAILS(1, "why", "echo why"),
		SHELL_FAILS(1, "why", "false"),
		END_OF_ROWS
	};

	EXPECT_EQ(3, run_rows(rows));
}

TEST_HARNESS_MAIN
