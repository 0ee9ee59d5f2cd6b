// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lifetime.h"

#define EXIT_NOT_RUN 127
#define EXIT_SIGNALLED 128

static pid_t child;

/* After a breach, the guest must not run on and report success. */
static void kill_child(void)
{
	if (!child)
		return;
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

static void start_child(char **command, const sigset_t *original_mask)
{
	pid_t server = getpid();

	child = fork();
	if (child < 0)
		err(EXIT_FAILURE, "fork");
	if (child) {
		atexit(kill_child);
		return;
	}
	/*
	 * The child must also die if the server crashes, when no atexit handler
	 * runs.
	 */
	if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != server)
		_exit(EXIT_NOT_RUN);
	sigprocmask(SIG_SETMASK, original_mask, NULL);
	execvp(command[0], command);
	warn("%s", command[0]);
	_exit(EXIT_NOT_RUN);
}

int lifetime_begin(char **command)
{
	sigset_t watched, original_mask;
	int signals;

	sigemptyset(&watched);
	sigaddset(&watched, SIGCHLD);
	sigaddset(&watched, SIGHUP);
	sigaddset(&watched, SIGINT);
	sigaddset(&watched, SIGTERM);
	/* If it were inherited as ignored, the child's status would be lost. */
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &watched, &original_mask);
	signals = signalfd(-1, &watched, SFD_CLOEXEC);
	if (signals < 0)
		err(EXIT_FAILURE, "signalfd");
	if (command[0])
		start_child(command, &original_mask);
	return signals;
}

bool lifetime_is_over(int signals, int *status)
{
	struct signalfd_siginfo received;
	int wait_status;

	if (read(signals, &received, sizeof(received)) != sizeof(received))
		err(EXIT_FAILURE, "reading a signal");
	*status = 0;
	if (!child)
		return received.ssi_signo != SIGCHLD;
	if (received.ssi_signo != SIGCHLD)
		kill(child, received.ssi_signo);
	if (waitpid(child, &wait_status, WNOHANG) != child)
		return false;
	child = 0;
	*status = WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) :
				      EXIT_SIGNALLED + WTERMSIG(wait_status);
	return true;
}
