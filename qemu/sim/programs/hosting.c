// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/parse.h"
#include "hosting.h"

#define VARIABLE "A2SIM_PORT"
#define PORT_PREFIX "port "

struct loader {
	port_maker make;
	void *context;
	unsigned int number;
	struct sim_port *port;
};

static const struct {
	const char *keyword;
	int (*add)(struct sim_port *port, const char *spec,
		   struct sim_error *error);
} devices[] = {
	{ "disk", sim_add_disk },
	{ "cdrom", sim_add_cdrom },
	{ "tape", sim_add_tape },
	{ "scanner", sim_add_scanner },
	{ "printer", sim_add_printer },
};

static int load_line(struct loader *loader, char *line, struct sim_error *error)
{
	const char *keyword = strsep(&line, " ");
	const char *argument = line ? line : "";
	bool is_port = !strcmp(keyword, "port");

	if (is_port && loader->port)
		return fail(error, "only the first line may be a port line");
	if (!loader->port)
		loader->port = loader->make(loader->context, loader->number,
					    is_port ? argument : "", error);
	if (!loader->port)
		return -1;
	if (is_port)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(devices); i++)
		if (!strcmp(keyword, devices[i].keyword))
			return devices[i].add(loader->port, argument, error);
	return fail(error,
		    "a line begins with port, disk, cdrom, tape, scanner or printer, not '%s'",
		    keyword);
}

static int load_port(struct loader *loader, const char *description,
		     struct sim_error *error)
{
	char *copy = strdup(description), *rest = copy;
	int result = 0;

	if (!copy)
		return fail(error, "out of memory");
	while (rest && !result) {
		char *line = strsep(&rest, "\n");

		if (*line)
			result = load_line(loader, line, error);
	}
	free(copy);
	if (!result && !loader->port)
		return fail(error, "a port's description is empty");
	return result;
}

int load_descriptions(port_maker make, void *context, struct sim_error *error)
{
	bool found = false;

	for (char **entry = environ; *entry; entry++) {
		struct loader loader = { .make = make, .context = context };
		const char *suffix;

		if (strncmp(*entry, VARIABLE, strlen(VARIABLE)) != 0)
			continue;
		suffix = *entry + strlen(VARIABLE);
		loader.number = *suffix - '0';
		if (loader.number >= MAX_PORTS || suffix[1] != '=')
			return fail(error, "%.*s: the ports are 0 and 1",
				    (int)strcspn(*entry, "="), *entry);
		if (load_port(&loader, suffix + 2, error))
			return -1;
		found = true;
	}
	return found ? 0 : fail(error, VARIABLE "0 is not set");
}

uint64_t monotonic_ns(void *context __gnu(unused))
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

const char *take_port_number(char **line, unsigned long *number)
{
	const char *digits;

	*number = 0;
	if (strncmp(*line, PORT_PREFIX, strlen(PORT_PREFIX)) != 0)
		return NULL;
	digits = *line + strlen(PORT_PREFIX);
	*number = strtoul(digits, line, 10);
	if (*line == digits || **line != ' ')
		return "error: usage: port N COMMAND\n";
	return *number < MAX_PORTS ? NULL : NO_SUCH_PORT;
}
