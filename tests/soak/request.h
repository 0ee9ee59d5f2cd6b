/* SPDX-License-Identifier: GPL-2.0 */
/* Making and checking one request of the soak. A function that returns false has printed why. */
#ifndef TESTS_SOAK_REQUEST_H
#define TESTS_SOAK_REQUEST_H

#include "faults.h"
#include "notes.h"

struct soak_run {
	uint64_t seed;
	struct soak_drive drive;
	unsigned int round;
	unsigned int cartridge;		/* that the requests are meant for */
	uint64_t longest_seconds;
	struct notes notes;		/* of this round */
};

extern struct soak_run run;

void run_begin(const char *adapter);
/* Switches to another kind of drive every few rounds. */
bool round_begin(bool removable);
__attribute__((format(printf, 1, 2))) bool wrong(const char *format, ...);

/* The caller frees its data. */
void request_choose(struct soak_request *request);
/* Ends the faults of @plan too, unless that is NULL. Returns the cause of a failure. */
const char *request_make(struct soak_request *request, const struct plan *plan);
/* Checks its data, and every medium of the drive. */
bool request_judge(const struct soak_request *request, bool done);
/* Makes and judges one that must succeed. */
bool request_undisturbed(struct soak_request *request);

#endif
