/* SPDX-License-Identifier: GPL-2.0 */
/* Programs that a test runs in the background. */
#ifndef TESTS_BACKGROUND_H
#define TESTS_BACKGROUND_H

#include <stdbool.h>
#include <sys/types.h>

#define STILL_RUNNING	(-1)

/* The shell execs the command, so a signal to the returned ID reaches the command itself. */
__attribute__((format(printf, 1, 2))) pid_t start(const char *format, ...);
/* Waits some seconds for its status, which after a signal is 128 plus the number. */
int result_of(pid_t program);
int result_of_killing(pid_t program);
/* Waits some seconds for one of the first simulated port's counts to reach @count. */
bool stat_comes_to(const char *name, unsigned long count);
/* Waits some seconds for a program to be asleep in our driver, or in I/O on a block device. */
bool comes_to_block(pid_t program);

#endif
