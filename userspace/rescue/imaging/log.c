// SPDX-License-Identifier: GPL-2.0
/* FILE.log holds the drive's identity, and then the events of each run. It is only appended to. */

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

#include "internal.h"

#define HEADING		"a2ctl image log"
#define STOP_KEY	"stopped at"
#define COPIED_WORDS	" after "
#define ASIDE_KEY	"set aside"
#define RESUMED		"resumed"
#define LINE_SIZE	1024
/* A run adds a line for each damaged file, which comes to a few MiB at worst. */
#define MAX_LOG_MIB	64

struct logged {
	struct identity identity;
	bool has_field[ID_FIELDS];
	bool has_heading;
	bool complete;
};

/* Returns NULL unless @line is "@key: value". */
static const char *value_of(const char *line, const char *key)
{
	size_t length = strlen(key);

	if (strncasecmp(line, key, length) != 0 || line[length] != ':')
		return NULL;
	return line + length + 1 + strspn(line + length + 1, " \t");
}

/* Returns what follows "@key: START+COUNT", or NULL if @line is not that. */
static const char *range_of(const struct rescue *rescue, const char *line, const char *key,
			    struct area *range)
{
	u64 first, count, sectors = sectors_in(rescue->source.size);
	const char *value = value_of(line, key);
	char *rest;

	if (!value)
		return NULL;
	first = strtoull(value, &rest, 10);
	count = *rest == '+' ? strtoull(rest + 1, &rest, 10) : 0;
	if (first >= sectors || !count || count > sectors - first)
		return NULL;
	*range = (struct area){ first * SECTOR, (first + count) * SECTOR, INSIDE };
	return rest;
}

/*
 * If the line does not say how much had been copied, the block becomes a suspect, but the stop
 * does not count as evidence of a hang.
 */
static void parse_stop(struct rescue *rescue, const struct area *read, const char *rest)
{
	struct stops *stops = &rescue->stops;
	struct stop stop = { .start = read->start };

	stops->checked_failures = USUAL_FAILED_READS;
	if (read->end - read->start > rescue->source.read_size)
		return;
	areas_set(&stops->suspects, read->start, read->end, INSIDE);
	if (strncasecmp(rest, COPIED_WORDS, strlen(COPIED_WORDS)) != 0)
		return;
	stop.copied = strtoull(rest + strlen(COPIED_WORDS), NULL, 10);
	remember_stop(stops, stop);
}

static void parse_ranges(struct rescue *rescue, const char *line)
{
	struct stops *stops = &rescue->stops;
	struct area range;
	const char *rest = range_of(rescue, line, STOP_KEY, &range);

	if (rest)
		parse_stop(rescue, &range, rest);
	else if (range_of(rescue, line, LOG_SUSPECT, &range))
		areas_set(&stops->suspects, range.start, range.end, INSIDE);
	else if (range_of(rescue, line, LOG_CLEARED, &range))
		areas_set(&stops->suspects, range.start, range.end, OUTSIDE);
	else if (range_of(rescue, line, LOG_HANG, &range))
		areas_set(&stops->hangs, range.start, range.end, INSIDE);
	else if (range_of(rescue, line, LOG_REREAD, &range))
		forget_stops(stops, range.start, range.end);
}

/*
 * Uses the first value of each identity field, and the last report. Unknown lines are ignored,
 * since they may be the user's notes.
 */
static void parse_line(struct rescue *rescue, struct logged *logged, const char *line)
{
	const char *value;
	unsigned int i;

	logged->has_heading |= !strcmp(line, HEADING);
	if (!logged->has_heading)
		return;
	for (i = 0; i < ID_FIELDS; i++) {
		value = value_of(line, id_field_names[i]);
		if (!value || logged->has_field[i])
			continue;
		logged->has_field[i] = true;
		snprintf(logged->identity.fields[i], A2_TEXT_SIZE, "%s", value);
	}
	parse_ranges(rescue, line);
	value = value_of(line, "result");
	if (value)
		logged->complete = !strcmp(value, "complete");
	/* A run that left no report may have written more than its map says. */
	if (value || (strstr(line, "Z: " RESUMED) && !logged->complete) ||
	    value_of(line, LOG_REREAD) || value_of(line, ASIDE_KEY))
		*rescue->logged_sha256 = '\0';
	value = value_of(line, "sectors");
	if (value)
		rescue->logged_rescued = strtoull(value, NULL, 10);
	value = value_of(line, "sha256");
	if (value)
		snprintf(rescue->logged_sha256, sizeof(rescue->logged_sha256), "%s", value);
}

/* Closes @file. Returns false if it could not be read. */
static bool parse_log(struct rescue *rescue, struct logged *logged, FILE *file)
{
	char buffer[LINE_SIZE];
	const char *line;
	bool unreadable;

	while (!interruptions && (line = a2_next_line(file, buffer, sizeof(buffer))))
		parse_line(rescue, logged, line);
	unreadable = ferror(file);
	fclose(file);
	return !unreadable;
}

void recall_log(struct rescue *rescue)
{
	struct logged logged = {};
	struct a2_error cause;
	FILE *file = a2_open_text(rescue->log_path, MAX_LOG_MIB, &cause);

	if (file && parse_log(rescue, &logged, file) &&
	    strtoull(logged.identity.fields[BYTES], NULL, 10) == rescue->image.map.size)
		rescue->identity = logged.identity;
	else
		*rescue->logged_sha256 = '\0';
}

int check_log(struct rescue *rescue)
{
	const char *path = rescue->log_path;
	struct logged logged = {};
	struct a2_error cause;
	struct stat status;
	bool unreadable;
	unsigned int i;
	FILE *file;

	rescue->log_is_new = lstat(path, &status);
	/* A crash or a full disk can leave it empty. */
	if (rescue->log_is_new || (S_ISREG(status.st_mode) && !status.st_size))
		return 0;
	file = a2_open_text(path, MAX_LOG_MIB, &cause);
	if (!file)
		return fail(&rescue->error, cause.code, "%.400s; move it away, or choose another name",
			    cause.text);
	unreadable = !parse_log(rescue, &logged, file);
	if (interruptions)
		return fail_interrupted(rescue);
	if (unreadable)
		return fail(&rescue->error, EIO, "%.300s: it cannot be read; move it away to resume without it",
			    path);
	if (!logged.has_heading)
		return fail(&rescue->error, EEXIST,
			    "%.300s: it exists, and has no line '" HEADING "' in UTF-8; move it away, or choose another name",
			    path);
	for (i = 0; i < ID_FIELDS; i++) {
		if (!logged.has_field[i])
			return fail(&rescue->error, EBADMSG,
				    "%.300s: it has lost its line '%s:'; move it away to resume without it",
				    path, id_field_names[i]);
	}
	return check_identity(rescue, &logged.identity, rescue->image.path) ?: 1;
}

__printf(3, 0)
static void log_text(struct rescue *rescue, const char *key, const char *format, va_list args)
{
	char text[LINE_SIZE], printable[LINE_SIZE];

	if (!rescue->log)
		return;
	vsnprintf(text, sizeof(text), format, args);
	a2_printable(printable, sizeof(printable), text);
	fprintf(rescue->log, "%s:%s%s\n", key, *printable ? " " : "", printable);
	fflush(rescue->log);
}

__printf(3, 4)
static void log_line(struct rescue *rescue, const char *key, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	log_text(rescue, key, format, args);
	va_end(args);
}

void log_range(struct rescue *rescue, const char *key, u64 start, u64 end)
{
	log_line(rescue, key, "%llu+%llu", start / SECTOR, sectors_in(end) - start / SECTOR);
}

void log_stop(struct rescue *rescue, u64 start, u64 end, u64 copied)
{
	log_line(rescue, STOP_KEY, "%llu+%llu" COPIED_WORDS "%llu sectors", start / SECTOR,
		 sectors_in(end) - start / SECTOR, copied);
}

void log_aside(struct rescue *rescue, const struct store *store, const struct area *piece, u64 offset)
{
	log_line(rescue, ASIDE_KEY, "%llu bytes from byte %llu of the %s, at byte %llu",
		 piece->end - piece->start, piece->start, store == &rescue->tags ? "tags" : "image",
		 offset);
}

void log_event(struct rescue *rescue, const char *format, ...)
{
	time_t now = time(NULL);
	char when[32];
	va_list args;

	strftime(when, sizeof(when), "%FT%TZ", gmtime(&now));
	va_start(args, format);
	log_text(rescue, when, format, args);
	va_end(args);
}

static void log_connection(struct rescue *rescue)
{
	char bus[A2SCSI_NAME_SIZE], hardware[A2_TEXT_SIZE], port[A2_TEXT_SIZE];
	const char *folder = rescue->source.folder;

	if (!*folder)
		return;
	a2_sysfs_text(bus, sizeof(bus), "%s/bus", folder);
	a2_sysfs_text(hardware, sizeof(hardware), BUS_CLASS "/%s/hardware", bus);
	a2_sysfs_text(port, sizeof(port), BUS_CLASS "/%s/port", bus);
	log_line(rescue, "connection", "SCSI ID %u, %s on %s",
		 (unsigned int)a2_sysfs_number("%s/scsi_id", folder), hardware, port);
}

int open_log(struct rescue *rescue)
{
	struct stat status;
	unsigned int i;

	rescue->log = fopen(rescue->log_path, "ae");
	if (!rescue->log || fstat(fileno(rescue->log), &status))
		return fail_errno(&rescue->error, rescue->log_path);
	rescue->log_size = status.st_size;
	if (!status.st_size) {
		fputs(HEADING "\n", rescue->log);
		for (i = 0; i < ID_FIELDS; i++)
			log_line(rescue, id_field_names[i], "%s", rescue->identity.fields[i]);
	}
	fputc('\n', rescue->log);
	log_event(rescue, "%s from %s%s%s", rescue->image.is_new ? "started" : RESUMED,
		  rescue->source.path, rescue->options.read_twice ? ", reading twice" : "",
		  rescue->options.ignores_map ? ", ignoring its map" : "");
	log_connection(rescue);
	return sync_log(rescue);
}

int sync_log(struct rescue *rescue)
{
	if (fflush(rescue->log) || ferror(rescue->log) || fsync(fileno(rescue->log)))
		return fail_to_write(rescue, rescue->log_path, errno);
	return 0;
}

void discard_log(struct rescue *rescue)
{
	if (!rescue->log)
		return;
	fclose(rescue->log);
	rescue->log = NULL;
	if (rescue->log_is_new)
		unlink(rescue->log_path);
	else if (truncate(rescue->log_path, rescue->log_size))
		notify(rescue, "%.300s: warning: it may end in an unfinished line", rescue->log_path);
}

int close_log(struct rescue *rescue)
{
	FILE *log = rescue->log;
	bool broken = log && (fflush(log) || ferror(log) || fsync(fileno(log)));

	rescue->log = NULL;
	if (log && (fclose(log) || broken))
		return fail(&rescue->error, EIO, "%.300s: it could not be written in full",
			    rescue->log_path);
	return 0;
}
