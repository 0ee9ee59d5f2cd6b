// SPDX-License-Identifier: GPL-2.0
/*
 * Runs ddrescue once, and monitors it. It works on a copy of the map, so that a sector is marked
 * bad only after we know that the drive was still answering. Every file is passed as a
 * descriptor, so that no path can be replaced meanwhile or mistaken for an option.
 */

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ddrescue.h"

#define PROGRAM		"ddrescue"
#define USUAL_PATH	"/usr/bin:/bin"
#define LAST_LINE	"# End time"
#define TICK_MS		250
#define MAX_ARGUMENTS	24
/* When many failures are allowed, this limits how long a drive that has stopped is read. */
#define FAILING_SECONDS	3

enum { MAP, DOMAIN, READS, MESSAGES_IN, MESSAGES_OUT, FILES };

struct child {
	pid_t pid;
	int fds[FILES];
	char message[ERROR_TEXT_SIZE];	/* the start of its standard error */
};

static char program[PATH_MAX];

static bool search_folders(const char *folders)
{
	for (; folders && *folders; folders += strspn(folders, ":")) {
		int length = strcspn(folders, ":");

		snprintf(program, sizeof(program), "%.*s/" PROGRAM, length, folders);
		if (length && !access(program, X_OK))
			return true;
		folders += length;
	}
	return false;
}

int find_ddrescue(struct rescue *rescue)
{
	if (search_folders(getenv("PATH") ?: USUAL_PATH))
		return 0;
	return fail(&rescue->error, ENOENT,
		    "GNU ddrescue does the copying, and is not on the PATH; on Debian, run apt install gddrescue");
}

/* Opens the file again, so that it has its own file position. */
static FILE *reopen(int fd, const char *mode)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	return fopen(path, mode);
}

static bool write_child_map(int fd, const struct areas *areas, struct a2_bookmark bookmark)
{
	FILE *file = reopen(fd, "we");
	bool written;

	if (!file)
		return false;
	print_mapfile(file, areas, bookmark);
	written = !ferror(file);
	return !fclose(file) && written;
}

/*
 * While ddrescue writes its map, we may read parts of two versions. Use it only if it is
 * complete.
 */
static void read_child_map(struct rescue *rescue, struct run *run, const struct child *child)
{
	FILE *file = reopen(child->fds[MAP], "re");
	unsigned int line;

	if (!file)
		return;
	run->map_fault = "the source has changed its size";
	if (parse_mapfile(file, &run->map, &run->bookmark, &line)) {
		run->map_fault = "its map cannot be understood, so it may be newer than 1.30";
		areas_reset(&run->map, 0, UNTRIED);
	}
	fclose(file);
	if (run->map.size == rescue->image.map.size)
		areas_paint(&rescue->image.map, &run->map, RESCUED, RESCUED);
}

static bool make_files(struct rescue *rescue, const struct run *run, struct child *child)
{
	unsigned int i;

	for (i = 0; i < MESSAGES_IN; i++) {
		child->fds[i] = memfd_create(PROGRAM, MFD_CLOEXEC);
		if (child->fds[i] < 0)
			return false;
	}
	return !pipe2(child->fds + MESSAGES_IN, O_CLOEXEC) &&
	       write_child_map(child->fds[MAP], &rescue->image.map, run->bookmark) &&
	       write_child_map(child->fds[DOMAIN], run->domain, FRESH_START);
}

__printf(1, 2) static char *argument(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		_exit(EXIT_FAILURE);
	va_end(args);
	return text;
}

static char *fd_argument(const char *option, int fd)
{
	fcntl(fd, F_SETFD, 0);
	return argument("%s/proc/self/fd/%d", option, fd);
}

static void exec_ddrescue(const struct rescue *rescue, const struct run *run,
			  const struct child *child)
{
	const char *arguments[MAX_ARGUMENTS] = { PROGRAM }, **next = arguments + 1;
	const struct source *source = &rescue->source;
	int nothing = open("/dev/null", O_RDWR);
	const char *const *option;
	sigset_t hangup;

	/*
	 * ddrescue catches SIGHUP even under nohup. Block it; we send SIGTERM when it should
	 * stop.
	 */
	sigemptyset(&hangup);
	sigaddset(&hangup, SIGHUP);
	sigprocmask(SIG_BLOCK, &hangup, NULL);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(nothing, STDIN_FILENO);
	dup2(nothing, STDOUT_FILENO);
	dup2(child->fds[MESSAGES_OUT], STDERR_FILENO);

	for (option = run->options; *option; option++)
		*next++ = *option;
	if (run->skips_nothing)
		*next++ = "--skip-size=0";
	if (run->allowed_failures > USUAL_FAILED_READS)
		*next++ = argument("--timeout=%us", FAILING_SECONDS);
	if (S_ISBLK(source->disk.status.st_mode))
		*next++ = "--idirect";
	*next++ = "--mapfile-interval=1";
	*next++ = argument("--sector-size=%u", source->read_size);
	*next++ = argument("--max-read-errors=%u", run->allowed_failures - 1);
	*next++ = fd_argument("--domain-mapfile=", child->fds[DOMAIN]);
	*next++ = fd_argument("--log-reads=", child->fds[READS]);
	*next++ = fd_argument("", source->disk.fd);
	*next++ = fd_argument("", rescue->image.fd);
	*next = fd_argument("", child->fds[MAP]);
	execv(program, (char **)arguments);
	dprintf(STDERR_FILENO, "%s\n", strerror(errno));
	_exit(EXIT_FAILURE);
}

/* Parses a line of the log of reads: position, size, bytes copied and bytes in error. */
static void note_read(struct run *run, char *line)
{
	u64 start, size, copied, failed;

	run->log_is_complete |= !strncmp(line, LAST_LINE, strlen(LAST_LINE));
	if (!*line || *line == '#')
		return;
	start = strtoull(line, &line, 0);
	size = strtoull(line, &line, 0);
	copied = strtoull(line, &line, 0);
	failed = strtoull(line, &line, 0);
	run->tried.start = min_u64(run->tried.start, start);
	if (run->tried.end < start + size)
		run->tried.end = start + size;
	run->copied += copied;
	if (copied)
		run->failure_count = 0;
	if (!failed)
		return;
	run->all_failures++;
	run->failures = grow_array(run->failures, run->failure_count, sizeof(*run->failures));
	run->failures[run->failure_count++] =
		(struct area){ .start = start + copied, .end = start + size };
}

static void parse_read_log(struct run *run, const struct child *child)
{
	FILE *file = reopen(child->fds[READS], "re");
	char buffer[128], *line;

	if (!file)
		return;
	while ((line = a2_next_line(file, buffer, sizeof(buffer))))
		note_read(run, line);
	fclose(file);
}

/* Waits up to TICK_MS for output from the child. Its pipe closes when it exits. */
static bool is_running(struct child *child)
{
	struct pollfd messages = { child->fds[MESSAGES_IN], POLLIN, 0 };
	size_t used = strlen(child->message);
	char text[ERROR_TEXT_SIZE];
	ssize_t length;

	if (poll(&messages, 1, TICK_MS) != 1)
		return true;
	length = read(messages.fd, text, sizeof(text));
	if (length > 0)
		snprintf(child->message + used, ERROR_TEXT_SIZE - used, "%.*s", (int)length, text);
	return length != 0;
}

/* On SIGTERM, ddrescue finishes its current read, which the driver's timeout limits. */
static int watch(struct rescue *rescue, struct run *run, struct child *child)
{
	double looked_at = seconds_now();
	int result = 0;

	while (is_running(child)) {
		if (interruptions > 1)
			kill(child->pid, SIGKILL);
		if (!run->stopped &&
		    (result || interruptions || !source_is_ready(&rescue->source, NULL))) {
			run->stopped = true;
			kill(child->pid, SIGTERM);
		}
		if (result || seconds_now() - looked_at < 1)
			continue;
		looked_at = seconds_now();
		read_child_map(rescue, run, child);
		note_progress(rescue, run->title, &rescue->image.map, 1);
		result = save_store_if_due(rescue, &rescue->image);
	}
	return result;
}

static void reap(struct run *run, struct child *child)
{
	char *text = child->message;
	const char *cause;
	int status = 0;

	while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
		;
	run->stopped |= interruptions != 0;
	*run->error_text = '\0';
	if (!status || run->stopped)
		return;
	if (WIFSIGNALED(status))
		snprintf(text, ERROR_TEXT_SIZE, "%s", strsignal(WTERMSIG(status)));

	/* Drop the /proc/self/fd path from the message, since it would mean nothing to the user. */
	text[strcspn(text, "\n")] = '\0';
	cause = strstr(text, "/proc/self/fd/");
	cause = cause ? cause + strcspn(cause, " ") : text;
	snprintf(run->error_text, sizeof(run->error_text), "%s", cause + strspn(cause, " "));
}

int run_ddrescue(struct rescue *rescue, struct run *run)
{
	struct child child = { .pid = -1, .fds = { [0 ... FILES - 1] = -1 } };
	unsigned int i;
	int result;

	run->tried = (struct area){ .start = UINT64_MAX };
	run->map_fault = "its map cannot be read";
	run->copied = 0;
	run->all_failures = 0;
	run->failure_count = 0;
	run->stopped = false;
	run->log_is_complete = false;
	areas_reset(&run->map, 0, UNTRIED);
	if (make_files(rescue, run, &child))
		child.pid = fork();
	if (!child.pid)
		exec_ddrescue(rescue, run, &child);

	if (child.pid < 0) {
		result = fail_errno(&rescue->error, "cannot start " PROGRAM);
	} else {
		close(child.fds[MESSAGES_OUT]);
		child.fds[MESSAGES_OUT] = -1;
		result = watch(rescue, run, &child);
		reap(run, &child);
		read_child_map(rescue, run, &child);
		parse_read_log(run, &child);
	}
	for (i = 0; i < FILES; i++) {
		if (child.fds[i] >= 0)
			close(child.fds[i]);
	}
	return result;
}
