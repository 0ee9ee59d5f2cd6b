/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the progress of a long read into one line of text. */
#ifndef A2_RESCUE_AREAS_METER_H
#define A2_RESCUE_AREAS_METER_H

#include "areas.h"

/**
 * struct meter - Measures the rate of a read. Begin with all zeros but @interval.
 * @interval: the seconds between updates
 * @title: of the last update
 * @text: the line that the last update made
 * @updated_at: when that was, by seconds_now()
 * @map: the one whose rate is being measured; set it to NULL to leave out a pause
 * @measured_at: when @rescued was taken
 * @rescued: the bytes that @map had then
 * @recent_bytes: with @recent_seconds, a moving average of the rate
 * @recent_seconds: see @recent_bytes
 */
struct meter {
	double interval;
	char title[32];
	char text[128];
	double updated_at;

	const struct areas *map;
	double measured_at;
	double rescued;
	double recent_bytes;
	double recent_seconds;
};

/* By the monotonic clock. */
double seconds_now(void);
/* True once the interval has passed since the last update, or since the first call. */
bool meter_is_due(struct meter *meter);
/* Makes a new line of text. Each byte of @map stands for @scale bytes read from the drive. */
void update_meter(struct meter *meter, const char *title, const struct areas *map, double scale);

#endif /* A2_RESCUE_AREAS_METER_H */
