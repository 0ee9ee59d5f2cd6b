// SPDX-License-Identifier: GPL-2.0
/* Signals that ask a rescue to stop. It saves and reports what it has first. */

#include "internal.h"

/* The sender of SIGTERM may follow it with SIGKILL, so limit the time spent on cleaning up. */
#define SECONDS_AFTER_SIGTERM	2

atomic_int interruptions;
static atomic_bool terminated;

static void count_interruption(int number)
{
	if (number == SIGTERM)
		terminated = true;
	interruptions++;
}

void catch_signals(void)
{
	static const int stop_signals[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction old, action = { .sa_handler = count_interruption, .sa_flags = SA_RESTART };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(stop_signals); i++) {
		/* Under nohup, SIGHUP must stay ignored. */
		if (!sigaction(stop_signals[i], NULL, &old) &&
		    (old.sa_handler != SIG_IGN || stop_signals[i] != SIGHUP))
			sigaction(stop_signals[i], &action, NULL);
	}
	/* A closed pipe or a file size limit must not kill the rescue. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGCHLD, SIG_DFL);
}

bool is_interrupted(void)
{
	return interruptions;
}

int fail_interrupted(struct rescue *rescue)
{
	return fail(&rescue->error, EINTR, "%.300s: interrupted; run the same command to resume",
		    rescue->image.path);
}

bool must_stop_now(const struct rescue *rescue)
{
	if (!rescue->interrupted_at)
		return interruptions;
	return interruptions > 1 ||
	       (terminated && seconds_now() - rescue->interrupted_at > SECONDS_AFTER_SIGTERM);
}
