// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

int fail(struct sim_error *error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);

	/* The message quotes the user's input, but must stay on one line. */
	for (char *c = error->text; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	return -1;
}

char *next_field(char **list)
{
	char *field = *list, *from = field, *to = field;

	if (!field)
		return NULL;
	while (*from && (from[0] != ',' || from[1] == ',')) {
		*to++ = *from;
		from += *from == ',' ? 2 : 1;
	}
	*list = *from ? from + 1 : NULL;
	*to = '\0';
	return field;
}

const char *value_of(const char *field, const char *name)
{
	size_t length = strlen(name);

	if (strncmp(field, name, length) != 0 || field[length] != '=')
		return NULL;
	return field + length + 1;
}

int parse_decimal(const char *what, const char *text, uint64_t min,
		  uint64_t max, uint64_t *number, struct sim_error *error)
{
	char *end;

	errno = 0;
	*number = strtoull(text, &end, 10);
	if (isdigit((unsigned char)*text) && !*end && !errno &&
	    *number >= min && *number <= max)
		return 0;
	return fail(error,
		    "%s is a number from %" PRIu64 " to %" PRIu64 ", not '%s'",
		    what, min, max, text);
}

bool name_matches(const char *text, const char *prefix, const char *first,
		  const char *second)
{
	char name[32];

	snprintf(name, sizeof(name), "%s%s-%s", prefix, first, second);
	return !strcmp(text, name);
}

int hex_pair(const char *text)
{
	char digits[3] = "";

	if (!isxdigit((unsigned char)text[0]) ||
	    !isxdigit((unsigned char)text[1]))
		return -1;
	memcpy(digits, text, 2);
	return strtol(digits, NULL, 16);
}

int parse_choice(const char *what, const char *text, const char *const *names,
		 struct sim_error *error)
{
	for (int i = 0; names[i]; i++)
		if (!strcmp(text, names[i]))
			return i;

	fail(error, "unknown %s '%.40s'; choose", what, text);
	for (int i = 0; names[i]; i++) {
		size_t used = strlen(error->text);
		const char *joint = names[i + 1] ? "," : " or";

		snprintf(error->text + used, sizeof(error->text) - used,
			 "%s %s", i ? joint : "", names[i]);
	}
	return -1;
}

static int parse_option(const struct option_set *set, const char *field,
			int *chosen, void *context, struct sim_error *error)
{
	for (int i = 0; i < set->count; i++) {
		const struct choice_option *option = &set->options[i];
		const char *value = value_of(field, option->name);

		if (!value)
			continue;
		chosen[i] = parse_choice(option->name, value, option->choices,
					 error);
		return chosen[i] < 0 ? -1 : 0;
	}
	return set->parse_other(context, field, error);
}

int parse_option_set(const struct option_set *set, const char *text, int *chosen,
		     void *context, struct sim_error *error)
{
	char *copy, *list;
	int result = 0;

	if (!text || !*text)
		return 0;
	copy = strdup(text);
	if (!copy)
		return fail(error, "out of memory");
	for (list = copy; list && !result;)
		result = parse_option(set, next_field(&list), chosen, context,
				      error);
	free(copy);
	return result;
}
