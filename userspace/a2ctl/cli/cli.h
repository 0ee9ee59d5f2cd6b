/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of a2ctl share. */
#ifndef A2CTL_CLI_CLI_H
#define A2CTL_CLI_CLI_H

#include <stdlib.h>

#include "common/complain.h"
#include "common/schemes.h"
#include "liba2scsi/internal.h"

#define EXIT_USAGE	2

struct given_option {
	const char *name;		/* as in the command's table */
	const char *value;		/* "" if it takes none */
};

struct request {
	const struct command *const *commands;	/* all of them; the first is the default */
	const struct command *command;
	const struct command *subcommand;	/* or NULL */
	char **operands;		/* less the subcommand's word; ends in NULL */
	unsigned int operand_count;
	struct given_option *options;	/* ends in a NULL name */
	bool help;
	bool version;
};

/* Long options, without their dashes. One that ends in "=" takes a value. */
#define OPTIONS(...)	((const char *const []){ __VA_ARGS__, NULL })

/*
 * The word of a subcommand follows @min_operands operands of its command. A
 * subcommand counts only the operands after that word, and takes its command's
 * options beside its own.
 */
struct command {
	const char *name;
	const char *usage;		/* what follows the name, or precedes a subcommand */
	const char *purpose;
	int (*run)(const struct request *request);	/* returns an exit status */
	const char *const *options;	/* or NULL */
	unsigned int min_operands;
	unsigned int max_operands;
	const char *needs;		/* the operands, in words, for when there are too few */
	bool takes_port;		/* "usb 1-2" is one operand, if it comes first */
	const struct command *subcommands;	/* ends in a NULL name */
	void (*explain)(void);		/* prints the end of its --help */
};

/* arguments.c. Wrong usage ends the program. */
void parse_arguments(struct request *request, char **arguments);
/* The last value given for an option, "" if it takes none, or NULL. */
const char *option(const struct request *request, const char *name);
/* For an option that can be repeated. Counts from 0, and returns NULL after the last. */
const char *nth_option(const struct request *request, const char *name, unsigned int index);
/* The value of --map, or NULL. One that is no scheme is wrong usage. */
const char *chosen_scheme(const struct request *request);

/* help.c */
/* What follows "a2ctl" in a line of usage. It lasts until the next call. */
const char *usage_of(const struct command *command, const struct command *sub);
void print_help(const struct request *request);
void print_version(void);
void explain_schemes_and_modes(void);

/* number.c. These take 3, 0x03 and $03. */
bool parse_number(const char *text, uint64_t *number);
/* Anything else, or a number out of range, is wrong usage that names @what. */
uint64_t number_in_range(const char *what, const char *text, uint64_t min, uint64_t max);
/* The same for a count of 512-byte blocks, or a size that ends in K, M or G. */
uint64_t size_in_blocks(const char *what, const char *text, uint64_t max);

/*
 * confirm.c. Asks whether to @action, as in "erase the whole disk", unless --yes
 * was given. After false the user has been told why, and the command should fail.
 */
bool confirm(const struct request *request, const char *subject, const char *action);

/* message.c */
extern int last_failure;		/* the errno of the latest failed() */
#define wrong_usage(...)	(complain(__VA_ARGS__), exit(EXIT_USAGE))
/* Prints @error, and returns EXIT_FAILURE. */
int failed(const struct a2_error *error);
/* Each of @lines ends in a newline. */
void warn_of(const char *subject, const char *lines);
_Noreturn void out_of_memory(void);
/* Returns @allocation, or ends the program if it is NULL. */
void *or_die(void *allocation);

#endif /* A2CTL_CLI_CLI_H */
