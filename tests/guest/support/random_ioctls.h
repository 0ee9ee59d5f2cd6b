/* SPDX-License-Identifier: GPL-2.0 */
/* Random ioctls, which a seed makes repeatable. */
#ifndef TESTS_RANDOM_IOCTLS_H
#define TESTS_RANDOM_IOCTLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set once a call has written beyond the count that it was given. */
extern bool wrote_past_the_count;

void seed_ioctls(uint64_t seed);
/* Any ioctl, on one of @fds. Those meant for a bus mostly go to the first @buses of them. */
int random_ioctl(const int *fds, size_t count, size_t buses);
/*
 * A write through a partition's node, mostly near one of its ends. random_ioctl()
 * seldom makes one that is valid enough to reach the drive.
 */
void random_write(int fd, uint32_t start, uint32_t sectors, uint32_t own_block_size);

#endif
