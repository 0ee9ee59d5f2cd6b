// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bench.h"

struct bench bench;

static int image = -1;
static bool reversed;

static noreturn void give_up(const char *what, const char *why)
{
	warnx("%s: %s", what, why);
	abort();
}

uint8_t pattern(uint64_t offset)
{
	return offset * 7 + offset / 256;
}

bool holds_pattern(const uint8_t *bytes, uint64_t offset, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (bytes[i] != pattern(offset + i))
			return false;
	return true;
}

const char *image_path(void)
{
	static uint8_t bytes[IMAGE_BYTES];
	static char path[32];

	if (image >= 0)
		return path;
	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = pattern(i);
	image = memfd_create("image", 0);
	if (write(image, bytes, sizeof(bytes)) != sizeof(bytes))
		give_up("image", "cannot write");
	snprintf(path, sizeof(path), "/proc/self/fd/%d", image);
	return path;
}

uint8_t image_byte(uint64_t offset)
{
	uint8_t byte;

	if (pread(image, &byte, 1, offset) != 1)
		give_up("image", "cannot read");
	return byte;
}

static uint64_t read_clock(void *context)
{
	return bench.now_ns;
}

static void note_breach(void *context, const char *message)
{
	if (!bench.breaches++)
		snprintf(bench.breach, sizeof(bench.breach), "%s", message);
}

const struct sim_host bench_host = { read_clock, note_breach, NULL };

void tear_down(void)
{
	sim_port_destroy(bench.port);
	bench = (struct bench){ 0 };
	reversed = false;
}

bool try_port(const char *options)
{
	tear_down();
	bench.port = sim_port_create(options, &bench_host, &bench.error);
	return bench.port;
}

bool try_drive(int id, bool cdrom, const char *options)
{
	char spec[300];

	snprintf(spec, sizeof(spec), "%d:%s%s%s", id, image_path(),
		 *options ? "," : "", options);
	if (cdrom)
		return !sim_add_cdrom(bench.port, spec, &bench.error);
	return !sim_add_disk(bench.port, spec, &bench.error);
}

void set_up(const char *port_options, const char *disk_options)
{
	if (!try_port(port_options) ||
	    (disk_options && !try_drive(DISK_ID, false, disk_options)))
		give_up("set-up", bench.error.text);
}

const char *ask(const char *line)
{
	static char *reply;

	free(reply);
	reply = sim_control(bench.port, line);
	if (!reply)
		give_up(line, "no reply");
	return reply;
}

void order(const char *line)
{
	const char *reply = ask(line);

	if (strcmp(reply, "ok\n") != 0)
		give_up(line, reply);
}

unsigned long statistic(const char *name)
{
	const char *line = strstr(ask("stats"), name);

	if (!line)
		give_up(name, "not counted");
	return strtoul(line + strlen(name), NULL, 10);
}

bool breached(const char *words)
{
	return strstr(bench.breach, words);
}

void pass_us(uint64_t microseconds)
{
	bench.now_ns += microseconds * 1000;
}

void put_data(uint8_t value)
{
	pass_us(1);
	sim_write_data(bench.port, value);
}

void put_control(uint8_t value)
{
	bool reverse = value & 0x20;

	pass_us(1);
	if (reverse && !reversed)
		sim_set_direction(bench.port, true);
	sim_write_control(bench.port, value);
	if (!reverse && reversed)
		sim_set_direction(bench.port, false);
	reversed = reverse;
}

uint8_t get_data(void)
{
	pass_us(1);
	return sim_read_data(bench.port);
}

uint8_t get_status(void)
{
	pass_us(1);
	return sim_read_status(bench.port);
}
