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

/* Generous, since the debug kernel is slow on a busy host. A real hang fails the run anyway. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 840

/* The exit status of sg3_utils when a system call fails. */
#define SG_OS_ERROR(errnum)	(50 + (errnum))

/* Each of these runs a shell command, and checks its exit status. */
#define RUN(...) ASSERT_DONE(sh(__VA_ARGS__), output)

#define EXPECT_STATUS(status, ...) do {						\
	int exit_status = sh(__VA_ARGS__);					\
										\
	EXPECT_EQ(status, exit_status) TH_LOG("it said: %s", output);		\
} while (0)

#define EXPECT_STATUS_AND_OUTPUT(status, expected, ...) do {			\
	EXPECT_STATUS(status, __VA_ARGS__);					\
	EXPECT_STREQ(expected, output);						\
} while (0)

#define EXPECT_OUTPUT(expected, ...) EXPECT_STATUS_AND_OUTPUT(0, expected, __VA_ARGS__)

/* Its output must contain @words. */
#define EXPECT_FAILS(status, words, ...) do {					\
	EXPECT_STATUS(status, __VA_ARGS__);					\
	EXPECT_CONTAINS(output, words);						\
} while (0)

/* Its output must be a single line that contains @words. */
#define EXPECT_SAYS(status, words, ...) do {					\
	EXPECT_STATUS(status, __VA_ARGS__);					\
	EXPECT_TRUE(strstr(output, words) && !strchr(output, '\n'))		\
		TH_LOG("it said: %s", output);					\
} while (0)

#endif
