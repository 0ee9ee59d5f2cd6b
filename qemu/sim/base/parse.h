/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Helpers for parsing options and control commands. Those that take a struct
 * sim_error fill it in and return -1 on failure.
 */
#ifndef SIM_PARSE_H
#define SIM_PARSE_H

#include "host.h"
#include "util.h"

#define BLANKS " \t\r\n"

/* Formats a message into @error. Always returns -1, for the caller to pass on. */
__printf(2, 3) int fail(struct sim_error *error, const char *format, ...);

/*
 * Cuts the next field off a comma-separated list, in place, turning ",," into
 * a comma. Returns NULL once the list is used up.
 */
char *next_field(char **list);

/* Returns the VALUE of "NAME=VALUE", or NULL if @field is anything else. */
const char *value_of(const char *field, const char *name);

/**
 * parse_decimal() - parse an unsigned decimal number within limits
 * @what: what the error message calls the number
 * @text: the digits, with nothing before or after them
 * @min: the lowest value allowed
 * @max: the highest
 * @number: receives the value
 * @error: receives the reason for a failure
 *
 * Return: 0 or -1.
 */
int parse_decimal(const char *what, const char *text, uint64_t min,
		  uint64_t max, uint64_t *number, struct sim_error *error);

/* Whether @text is @prefix, @first, a hyphen and @second, as in "reverse-d0-low". */
bool name_matches(const char *text, const char *prefix, const char *first,
		  const char *second);

/* Returns the value of exactly two hexadecimal digits at @text, or -1. */
int hex_pair(const char *text);

/**
 * parse_choice() - find a word in a list
 * @what: what the error message calls the word
 * @text: the word
 * @names: the choices, ending with NULL
 * @error: on failure, receives a message that lists the choices
 *
 * Return: the index of @text in @names, or -1.
 */
int parse_choice(const char *what, const char *text, const char *const *names,
		 struct sim_error *error);

/* An option that takes one of a few words. The first is its default. */
struct choice_option {
	const char *name;
	const char *choices[6];
};

/**
 * struct option_set - the options of one kind of port
 * @options: those that choose among a few words
 * @count: how many of those there are
 * @parse_other: called for any other field; it must refuse one that is unknown
 */
struct option_set {
	const struct choice_option *options;
	int count;
	int (*parse_other)(void *context, const char *field,
			   struct sim_error *error);
};

/**
 * parse_option_set() - parse a comma-separated list of options
 * @set: the options that are allowed
 * @text: "OPTION,...", empty or NULL
 * @chosen: an array parallel to @set->options. Each option that is given stores
 *	the index of its choice here; the rest are left alone.
 * @context: passed to @set->parse_other
 * @error: receives the reason for a failure
 *
 * Return: 0 or -1.
 */
int parse_option_set(const struct option_set *set, const char *text, int *chosen,
		     void *context, struct sim_error *error);

#endif
