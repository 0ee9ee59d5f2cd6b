// SPDX-License-Identifier: GPL-2.0

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "background.h"
#include "helpers.h"

#define POLLS		1500
#define POLL_US		20000

pid_t start(const char *format, ...)
{
	char command[1024] = "exec ";
	size_t used = strlen(command);
	pid_t program;
	va_list args;

	va_start(args, format);
	vsnprintf(command + used, sizeof(command) - used, format, args);
	va_end(args);
	program = fork();
	if (!program) {
		execl("/bin/sh", "sh", "-c", command, NULL);
		_exit(127);
	}
	return program;
}

int result_of(pid_t program)
{
	int status;

	for (int polls = 0; polls < POLLS; polls++) {
		if (waitpid(program, &status, WNOHANG) == program)
			return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
		usleep(POLL_US);
	}
	return STILL_RUNNING;
}

int result_of_killing(pid_t program)
{
	kill(program, SIGKILL);
	return result_of(program);
}

bool stat_comes_to(const char *name, unsigned long count)
{
	for (int polls = 0; polls < POLLS && sim_stat(0, name) < count; polls++)
		usleep(POLL_US);
	return sim_stat(0, name) >= count;
}

static bool is_blocked(pid_t program)
{
	const char *stack;

	if (strstr(text_of("/proc/%d/stat", program), ") R "))
		return false;
	stack = text_of("/proc/%d/stack", program);
	return strstr(stack, "[a2scsi") || strstr(stack, "blkdev_");
}

bool comes_to_block(pid_t program)
{
	for (int polls = 0; polls < POLLS; polls++) {
		if (is_blocked(program))
			return true;
		usleep(POLL_US);
	}
	return false;
}
