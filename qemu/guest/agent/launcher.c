// SPDX-License-Identifier: GPL-2.0
/* The agent's end of the channels to qemu/run. */
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent.h"

#define CHANNEL_WAIT_MS 30000
#define HEARTBEAT_MS 1000
#define PORTS "/sys/class/virtio-ports/"

static int control, output;
static atomic_bool stream_closed[STDERR_FILENO + 1];
static sem_t output_received;

static bool file_holds(const char *path, const char *word)
{
	FILE *file = fopen(path, "re");
	char text[32];
	bool found;

	if (!file)
		return false;
	found = fscanf(file, "%31s", text) == 1 && !strcmp(text, word);
	fclose(file);
	return found;
}

static int try_channel(const char *name)
{
	glob_t names;
	int fd = -1;

	if (glob(PORTS "*/name", 0, NULL, &names))
		return -1;
	for (size_t i = 0; i < names.gl_pathc && fd < 0; i++) {
		const char *port = names.gl_pathv[i] + strlen(PORTS);
		char node[64];

		if (!file_holds(names.gl_pathv[i], name))
			continue;
		snprintf(node, sizeof(node), "/dev/%.*s",
			 (int)strcspn(port, "/"), port);
		fd = open(node, O_RDWR | O_CLOEXEC);
	}
	globfree(&names);
	return fd;
}

/* A port gets its name before it is connected, and reads give end of file until it is. */
int open_channel(const char *name)
{
	int64_t deadline = now_ms() + CHANNEL_WAIT_MS;
	struct pollfd port = { .fd = -1, .events = POLLOUT };

	while (now_ms() < deadline) {
		if (port.fd < 0)
			port.fd = try_channel(name);
		if (poll(&port, 1, 0) > 0 && port.revents & POLLOUT)
			return port.fd;
		sleep_ms(5);
	}
	errx(EXIT_FAILURE, "the %s channel did not appear", name);
}

void launcher_event(const char *format, ...)
{
	char line[256];
	va_list arguments;
	size_t length;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	/* One write, since threads share the channel. */
	length = strlen(line);
	line[length] = '\n';
	write_all(control, line, length + 1);
}

void launcher_output(int stream, const void *data, size_t length)
{
	dprintf(output, "%d %zu\n", stream, length);
	write_all(output, data, length);
}

bool launcher_reads(int stream)
{
	return !stream_closed[stream];
}

/*
 * Output still queued at power-off would be lost, so wait until the launcher has
 * received it all. There is no deadline here, because the launcher enforces one.
 */
void launcher_finish(void)
{
	dprintf(output, "end\n");
	while (sem_wait(&output_received))
		;
}

static void *send_heartbeats(void *unused)
{
	for (;;) {
		launcher_event("alive");
		sleep_ms(HEARTBEAT_MS);
	}
	return unused;
}

static void show_blocked_tasks(void)
{
	write_setting("/proc/sys/kernel/printk", "7");
	write_setting("/proc/sysrq-trigger", "w");
}

static void *serve_requests(void *unused)
{
	FILE *requests = fdopen(control, "r");
	unsigned short rows, columns;
	char line[64];

	while (requests && fgets(line, sizeof(line), requests)) {
		if (sscanf(line, "size %hu %hu", &rows, &columns) == 2)
			child_resize_terminal(rows, columns);
		else if (!strcmp(line, "close 1\n"))
			stream_closed[STDOUT_FILENO] = true;
		else if (!strcmp(line, "close 2\n"))
			stream_closed[STDERR_FILENO] = true;
		else if (!strcmp(line, "show-blocked\n"))
			show_blocked_tasks();
		else if (!strcmp(line, "received\n"))
			sem_post(&output_received);
	}
	errx(EXIT_FAILURE, "the control channel closed");
	return unused;
}

void launcher_connect(void)
{
	control = open_channel("control");
	output = open_channel("output");
	sem_init(&output_received, 0, 0);
	start_thread(send_heartbeats);
	start_thread(serve_requests);
}
