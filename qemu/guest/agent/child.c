// SPDX-License-Identifier: GPL-2.0
/* Run a program with its standard streams joined to the launcher's. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent.h"

/* The launcher starts a process for each frame, so large frames are cheaper. */
#define PIPE_BYTES (256 * 1024)
/* How long to wait for output from a filter that the child left running. */
#define LINGER_MS 300
#define REAP_INTERVAL_MS 100

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127
#define EXIT_SIGNAL_BASE 128

enum { STREAMS = 3 };

static _Atomic int terminal = -1;
static int input_channel, input_sink;

void child_resize_terminal(unsigned short rows, unsigned short columns)
{
	struct winsize size = { .ws_row = rows, .ws_col = columns };

	ioctl(terminal, TIOCSWINSZ, &size);
}

static void *feed_input(void *unused)
{
	static char data[64 * 1024];

	for (;;) {
		ssize_t length = read(input_channel, data, sizeof(data));

		/* The port can report end of file just as the last bytes arrive. */
		if (!length)
			length = read(input_channel, data, sizeof(data));
		if (length <= 0 || !write_all(input_sink, data, length))
			break;
	}
	close(input_sink);
	return unused;
}

static int duplicate(int fd)
{
	return must(fcntl(fd, F_DUPFD_CLOEXEC, STREAMS), "dup");
}

static void open_streams(const char *terminal_streams, int *ours, int *theirs)
{
	int master = -1, slave = -1, ends[2];

	if (*terminal_streams) {
		must(openpty(&master, &slave, NULL, NULL, NULL), "openpty");
		terminal = duplicate(master);
	}
	for (int stream = 0; stream < STREAMS; stream++) {
		bool is_input = stream == STDIN_FILENO;

		if (strchr(terminal_streams, '0' + stream)) {
			/* All that a terminal shows counts as standard output. */
			ours[stream] = stream == STDERR_FILENO ? -1 : duplicate(master);
			theirs[stream] = duplicate(slave);
			continue;
		}
		must(pipe2(ends, O_CLOEXEC), "pipe");
		fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
		ours[stream] = ends[is_input];
		theirs[stream] = ends[!is_input];
	}
	if (master >= 0) {
		close(master);
		close(slave);
	}
}

static _Noreturn void become(const struct child *child, const int *streams)
{
	int error;

	signal(SIGPIPE, SIG_DFL);
	setsid();
	for (int stream = 0; stream < STREAMS; stream++)
		dup2(streams[stream], stream);
	if (*child->terminal_streams)
		ioctl(STDIN_FILENO, TIOCSCTTY, 0);

	if (chdir(child->directory)) {
		dprintf(STDERR_FILENO, "qemu/run: cannot enter %s: %m\n",
			child->directory);
		_exit(EXIT_CANNOT_RUN);
	}
	execvp(child->argv[0], child->argv);
	error = errno;
	dprintf(STDERR_FILENO, "qemu/run: %s: %s\n", child->argv[0],
		error == ENOENT ? "command not found" : strerror(error));
	_exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
}

static void close_watch(struct pollfd *watch)
{
	if (watch->fd >= 0)
		close(watch->fd);
	watch->fd = -1;
}

/* Returns the number of bytes sent. Closing a pipe gives its writer SIGPIPE. */
static size_t forward(struct pollfd *watches, int stream)
{
	static char data[PIPE_BYTES];
	ssize_t length = read(watches[stream].fd, data, sizeof(data));

	if (length <= 0 || !launcher_reads(stream)) {
		close_watch(&watches[stream]);
		return 0;
	}
	launcher_output(stream, data, length);
	return length;
}

static void forward_ready(struct pollfd *watches)
{
	if (poll(watches, STREAMS, REAP_INTERVAL_MS) <= 0)
		return;
	for (int stream = STDOUT_FILENO; stream < STREAMS; stream++)
		if (watches[stream].revents)
			forward(watches, stream);
}

/* Sends all that the child wrote, but waits for nothing that it left behind. */
static void forward_remains(struct pollfd *watches)
{
	int64_t deadline = now_ms() + LINGER_MS;

	while ((watches[STDOUT_FILENO].fd >= 0 || watches[STDERR_FILENO].fd >= 0) &&
	       now_ms() < deadline)
		forward_ready(watches);

	for (int stream = STDOUT_FILENO; stream < STREAMS; stream++) {
		size_t sent = 0;

		while (sent < PIPE_BYTES && poll(&watches[stream], 1, 0) > 0)
			sent += forward(watches, stream);
		close_watch(&watches[stream]);
	}
}

/* As init, we must reap orphans too. Returns whether @pid has exited. */
static bool reap(pid_t pid, int *exit_status)
{
	int status;
	pid_t dead;

	while ((dead = waitpid(-1, &status, WNOHANG)) > 0) {
		if (dead != pid)
			continue;
		*exit_status = WIFEXITED(status) ? WEXITSTATUS(status) :
			       EXIT_SIGNAL_BASE + WTERMSIG(status);
		return true;
	}
	return false;
}

int child_run(struct child *child)
{
	int ours[STREAMS], theirs[STREAMS], status = TIMED_OUT;
	struct pollfd watches[STREAMS];

	open_streams(child->terminal_streams, ours, theirs);
	if (child->takes_input) {
		input_channel = open_channel("input");
		input_sink = ours[STDIN_FILENO];
		launcher_event("started");
		start_thread(feed_input);
	} else {
		close(ours[STDIN_FILENO]);
	}

	child->pid = must(fork(), "fork");
	if (!child->pid)
		become(child, theirs);

	/* Standard input needs no polling, so its entry watches for the child's exit. */
	ours[STDIN_FILENO] = must(syscall(SYS_pidfd_open, child->pid, 0), "pidfd");
	for (int stream = 0; stream < STREAMS; stream++) {
		close(theirs[stream]);
		watches[stream] = (struct pollfd){ ours[stream], POLLIN, 0 };
	}
	while (!reap(child->pid, &status) && now_ms() < child->deadline_ms)
		forward_ready(watches);
	close_watch(&watches[STDIN_FILENO]);
	forward_remains(watches);
	return status;
}
