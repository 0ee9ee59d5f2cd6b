/* SPDX-License-Identifier: GPL-2.0 */
/* Additions to the kernel's harness. */
#ifndef TESTS_EXPECT_H
#define TESTS_EXPECT_H

#include <kselftest_harness.h>

/* Tests on an emulated processor need a longer time limit. */
#ifdef TEST_SECONDS
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	TEST_SECONDS
#endif

#define EXPECT_CONTAINS(text, words) do {					\
	const char *whole_text = (text);						\
										\
	EXPECT_TRUE(whole_text && strstr(whole_text, words))			\
		TH_LOG("in: %s", whole_text ?: "");				\
} while (0)

/* A call must return 0; @why is evaluated only if it does not. */
#define ASSERT_DONE(call, why) do {						\
	int call_result = (call);						\
										\
	ASSERT_EQ(0, call_result) TH_LOG("%s", why);				\
} while (0)

#endif
