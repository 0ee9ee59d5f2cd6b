/* SPDX-License-Identifier: GPL-2.0 */
/* Making ioctls from a seed. */
#ifndef TESTS_RANDOM_IOCTLS_H
#define TESTS_RANDOM_IOCTLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set once a call has filled more of its buffer than it was given. */
extern bool wrote_past_the_count;

void seed_ioctls(uint64_t seed);
/* Any ioctl, on one of @fds. Those meant for a bus mostly go to the first @buses of them. */
int random_ioctl(const int *fds, size_t count, size_t buses);
/*
 * A write through a partition's node, mostly near one of its ends. random_ioctl()
 * seldom makes one that is sound enough to reach the drive.
 */
void random_write(int fd, uint32_t start, uint32_t sectors, uint32_t own_block_size);

#endif
