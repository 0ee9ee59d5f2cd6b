// SPDX-License-Identifier: GPL-2.0
/* Puts the progress of a long read into one line of text. */

#include <time.h>

#include "liba2scsi/unexported.h"
#include "meter.h"

#define RATE_MEMORY_SECONDS	20
#define LONGEST_ESTIMATE	(100 * 3600)

double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* In bytes a second, or less than 0 while it is too early to say. */
static double measure_rate(struct meter *meter, const struct areas *map, double rescued, double now)
{
	double seconds = now - meter->measured_at;
	double kept = RATE_MEMORY_SECONDS / (RATE_MEMORY_SECONDS + seconds);

	if (map == meter->map) {
		meter->recent_bytes = meter->recent_bytes * kept + rescued - meter->rescued;
		meter->recent_seconds = meter->recent_seconds * kept + seconds;
	} else {
		meter->recent_bytes = 0;
		meter->recent_seconds = 0;
	}
	meter->map = map;
	meter->measured_at = now;
	meter->rescued = rescued;
	return meter->recent_seconds > 0 ? meter->recent_bytes / meter->recent_seconds : -1;
}

static void describe(struct meter *meter, FILE *line, const struct areas *map, double scale)
{
	double rescued = areas_count(map, RESCUED) * scale, size = map->size * scale;
	double bad = areas_count(map, BAD) * scale, left = size - rescued - bad;
	double rate = measure_rate(meter, map, rescued, meter->updated_at);

	/* Never rounded up to 100%. */
	fprintf(line, "%s: %.1f%% of %s", meter->title, (u64)(1000 * rescued / size) / 10.0,
		a2_format_size(size).text);
	if (rate >= 0)
		fprintf(line, ", %s/s", a2_format_size(rate).text);
	if (left > 0 && rate * LONGEST_ESTIMATE > left) {
		unsigned int seconds = left / rate + 1;

		fprintf(line, ", %u:%02u:%02u left", seconds / 3600, seconds / 60 % 60, seconds % 60);
	}
	if (bad > 0)
		fprintf(line, ", %llu bad", (u64)bad / SECTOR ?: 1);
}

bool meter_is_due(struct meter *meter)
{
	if (!meter->updated_at)
		meter->updated_at = seconds_now();
	return seconds_now() - meter->updated_at >= meter->interval;
}

void update_meter(struct meter *meter, const char *title, const struct areas *map, double scale)
{
	FILE *line = must_have(fmemopen(meter->text, sizeof(meter->text) - 1, "w"));

	meter->updated_at = seconds_now();
	snprintf(meter->title, sizeof(meter->title), "%s", title);
	describe(meter, line, map, scale);
	fclose(line);
}
