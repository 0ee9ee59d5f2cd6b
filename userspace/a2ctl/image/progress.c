// SPDX-License-Identifier: GPL-2.0
/* Progress on standard error: one line kept up to date on a terminal, or a line now and then. */

#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "image.h"

#define TERMINAL_SECONDS	0.5
#define PLAIN_SECONDS		10
#define RATE_MEMORY_SECONDS	20
#define LONGEST_ESTIMATE	(100 * 3600)

static struct {
	char title[32];
	char text[128];
	double shown_at;
	int width;			/* of the line that is on the terminal */
	const struct areas *map;	/* that the rate is of */
	double measured_at;
	double rescued;
	double recent_bytes;
	double recent_seconds;
} meter;

double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* In bytes a second, or less than 0 while it is too early to say. */
static double measure_rate(const struct areas *map, double rescued, double now)
{
	double seconds = now - meter.measured_at;
	double kept = RATE_MEMORY_SECONDS / (RATE_MEMORY_SECONDS + seconds);

	if (map == meter.map) {
		meter.recent_bytes = meter.recent_bytes * kept + rescued - meter.rescued;
		meter.recent_seconds = meter.recent_seconds * kept + seconds;
	} else {
		meter.recent_bytes = 0;
		meter.recent_seconds = 0;
	}
	meter.map = map;
	meter.measured_at = now;
	meter.rescued = rescued;
	return meter.recent_seconds > 0 ? meter.recent_bytes / meter.recent_seconds : -1;
}

static void describe(FILE *line, const struct areas *map, double scale, double now)
{
	double rescued = areas_count(map, RESCUED) * scale, size = map->size * scale;
	double bad = areas_count(map, BAD) * scale, left = size - rescued - bad;
	double rate = measure_rate(map, rescued, now);

	/* Never rounded up to 100%. */
	fprintf(line, "%s: %.1f%% of %s", meter.title, (u64)(1000 * rescued / size) / 10.0,
		amount_of(size).text);
	if (rate >= 0)
		fprintf(line, ", %s/s", amount_of(rate).text);
	if (left > 0 && rate * LONGEST_ESTIMATE > left) {
		unsigned int seconds = left / rate + 1;

		fprintf(line, ", %u:%02u:%02u left", seconds / 3600, seconds / 60 % 60, seconds % 60);
	}
	if (bad > 0)
		fprintf(line, ", %llu bad", (u64)bad / SECTOR ?: 1);
}

static void show_on_terminal(const char *text)
{
	struct winsize window = {};
	int room, length;

	/* A line that wrapped could not be overwritten. */
	ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
	room = (window.ws_col ?: 80) - 1;
	length = min_t(int, strlen(text), room);
	fprintf(stderr, "\r%-*.*s", min_t(int, meter.width, room), length, text);
	meter.width = length;
}

bool is_time_for_progress(void)
{
	meter.shown_at = meter.shown_at ?: seconds_now();
	return seconds_now() - meter.shown_at >=
	       (isatty(STDERR_FILENO) ? TERMINAL_SECONDS : PLAIN_SECONDS);
}

static void compose(const char *title, const struct areas *map, double scale)
{
	FILE *line = or_die(fmemopen(meter.text, sizeof(meter.text) - 1, "w"));

	meter.shown_at = seconds_now();
	snprintf(meter.title, sizeof(meter.title), "%s", title);
	describe(line, map, scale, meter.shown_at);
	fclose(line);
}

void show_progress(const char *title, const struct areas *map, double scale)
{
	compose(title, map, scale);
	if (isatty(STDERR_FILENO))
		show_on_terminal(meter.text);
	else
		fprintf(stderr, "%s\n", meter.text);
}

void note_progress(struct rescue *rescue, const char *title, const struct areas *map, double scale)
{
	bool is_new = strcmp(title, meter.title) != 0;

	if (!is_new && !is_time_for_progress())
		return;
	if (rescue->quiet)
		compose(title, map, scale);
	else
		show_progress(title, map, scale);
	if (is_new)
		log_event(rescue, "%s", meter.text);
}

void end_progress(void)
{
	if (meter.width)
		fprintf(stderr, "\r%*s\r", meter.width, "");
	meter.width = 0;
	/* A pause is no part of the rate. */
	meter.map = NULL;
}
