/* SPDX-License-Identifier: GPL-2.0 */
/* Reading options and commands. Functions that can fail return -1. */
#ifndef SIM_PARSE_H
#define SIM_PARSE_H

#include "host.h"
#include "util.h"

#define BLANKS " \t\r\n"

/* Always returns -1, for the caller to pass on. */
__printf(2, 3) int fail(struct sim_error *error, const char *format, ...);

/*
 * Cuts the next field off a comma-separated list, in place, turning ",," into
 * a comma. Returns NULL once the list is used up.
 */
char *next_field(char **list);

/* Returns the VALUE of "NAME=VALUE", or NULL if @field is anything else. */
const char *value_of(const char *field, const char *name);

int parse_decimal(const char *what, const char *text, uint64_t min,
		  uint64_t max, uint64_t *number, struct sim_error *error);

/* Whether @text is "PREFIXFIRST-SECOND", as the names of cable faults are. */
bool spells(const char *text, const char *prefix, const char *first,
	    const char *second);

/* Returns the value of exactly two hexadecimal digits at @text, or -1. */
int hex_pair(const char *text);

/* Returns the index of @text in @names, which ends with NULL. */
int parse_choice(const char *what, const char *text, const char *const *names,
		 struct sim_error *error);

/* An option that takes one of a few words. The first is its default. */
struct choice_option {
	const char *name;
	const char *choices[6];
};

struct option_set {
	const struct choice_option *options;
	int count;
	/* Takes the options that are not a plain choice, and refuses the rest. */
	int (*parse_other)(void *context, const char *field,
			   struct sim_error *error);
};

/* @text is "OPTION,...", empty or NULL. @chosen has a place for each option. */
int parse_option_set(const struct option_set *set, const char *text, int *chosen,
		     void *context, struct sim_error *error);

#endif
