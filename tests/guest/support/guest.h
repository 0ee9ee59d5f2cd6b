/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the guest's test programs share. tests/run gives each its drives, with
 * the images in $IMAGES, and attaches nothing.
 */
#ifndef TESTS_GUEST_H
#define TESTS_GUEST_H

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "expect.h"
#include "helpers.h"

/* The debug kernel on a busy host is very slow, and a real hang fails the run anyway. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 840

#define RUN(...) ASSERT_DONE(sh(__VA_ARGS__), output)

#define EXPECT_OUTPUT(expected, ...) do {					\
	sh(__VA_ARGS__);							\
	EXPECT_STREQ(expected, output);						\
} while (0)

/* The command must end with @status, and say @words in a single line. */
#define EXPECT_SAYS(status, words, ...) do {					\
	EXPECT_EQ(status, sh(__VA_ARGS__));					\
	EXPECT_TRUE(strstr(output, words) && !strchr(output, '\n'))		\
		TH_LOG("it said: %s", output);					\
} while (0)

#endif
