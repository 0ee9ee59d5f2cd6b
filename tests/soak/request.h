/* SPDX-License-Identifier: GPL-2.0 */
/* Making one request of the soak, and judging it. A false result has been reported. */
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
/* Takes another drive every so often. */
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
