/* SPDX-License-Identifier: GPL-2.0 */
/* How a command is described, and what every command uses: options, numbers and messages. */
#ifndef A2CTL_CLI_CLI_H
#define A2CTL_CLI_CLI_H

#include <stdlib.h>

#include "common/complain.h"
#include "common/schemes.h"
#include "liba2scsi/unexported.h"

#define EXIT_USAGE	2

struct given_option {
	const char *name;		/* as in the command's table */
	const char *value;		/* "" if it takes none */
};

/**
 * struct request - A parsed command line
 * @commands: every command, ending in NULL; the first is the default. The caller sets this.
 * @command: the one that was named
 * @subcommand: the one that was named, or NULL
 * @operands: without the names of the command and the subcommand; ends in NULL
 * @operand_count: of @operands
 * @options: in the order given; ends in a NULL name
 * @help: --help was given
 * @version: --version was given
 */
struct request {
	const struct command *const *commands;
	const struct command *command;
	const struct command *subcommand;
	char **operands;
	unsigned int operand_count;
	struct given_option *options;
	bool help;
	bool version;
};

/* Long options, without their dashes. One that ends in "=" takes a value. */
#define OPTIONS(...)	((const char *const []){ __VA_ARGS__, NULL })

/**
 * struct command - A command or a subcommand
 * @name: the word that selects it
 * @usage: for --help: what follows the name, and precedes any subcommand
 * @purpose: one line for --help
 * @run: carries it out, and returns an exit status; NULL if a subcommand is required
 * @options: made with OPTIONS(), or NULL
 * @min_operands: the fewest that it accepts
 * @max_operands: the most that it accepts
 * @needs: describes the operands, for the message when there are too few
 * @takes_port: "usb 1-2" counts as one operand, if it comes first
 * @subcommands: optional; ends in a NULL name
 * @explain: optional; prints the end of its --help
 *
 * The name of a subcommand follows @min_operands operands of its command. A subcommand counts
 * only the operands after its name, and accepts its command's options as well as its own.
 */
struct command {
	const char *name;
	const char *usage;
	const char *purpose;
	int (*run)(const struct request *request);
	const char *const *options;
	unsigned int min_operands;
	unsigned int max_operands;
	const char *needs;
	bool takes_port;
	const struct command *subcommands;
	void (*explain)(void);
};

/* arguments.c. Wrong usage ends the program. */
void parse_arguments(struct request *request, char **arguments);
/* The last value given for an option, "" if it takes none, or NULL. */
const char *option(const struct request *request, const char *name);
/* For an option that can be repeated. Counts from 0, and returns NULL after the last. */
const char *nth_option(const struct request *request, const char *name, unsigned int index);
/* The value of --map, or NULL. An invalid scheme is wrong usage. */
const char *chosen_scheme(const struct request *request);

/* help.c */
/* Returns what follows "a2ctl" in a usage line. The text is valid until the next call. */
const char *usage_of(const struct command *command, const struct command *sub);
void print_help(const struct request *request);
void print_version(void);
void explain_schemes_and_modes(void);

/* number.c. These take 3, 0x03 and $03. */
bool parse_number(const char *text, uint64_t *number);
/* Ends the program with a usage error that names @what, unless @text is a number in range. */
uint64_t number_in_range(const char *what, const char *text, uint64_t min, uint64_t max);
/* The same for a count of 512-byte blocks, or a size that ends in K, M or G. */
uint64_t size_in_blocks(const char *what, const char *text, uint64_t max);

/*
 * confirm.c. Asks whether to @action, such as "erase the whole disk", unless --yes was given. If
 * it returns false, it has printed why, and the command should fail.
 */
bool confirm(const struct request *request, const char *subject, const char *action);

/* progress.c */

/* The seconds between two lines of progress, which are fewer on a terminal. */
double progress_interval(void);
void show_progress(const char *text);
/* Leaves the terminal at the start of an empty line. */
void clear_progress(void);

/* message.c */
extern int last_failure;		/* the errno of the latest failed() */
#define wrong_usage(...)	(complain(__VA_ARGS__), exit(EXIT_USAGE))
/* Prints @error, and returns EXIT_FAILURE. */
int failed(const struct a2_error *error);
/* Prints a warning about @subject for each of @lines, which all end in a newline. */
void warn_of(const char *subject, const char *lines);
_Noreturn void out_of_memory(void);
/* Returns @allocation, or ends the program if it is NULL. */
void *or_die(void *allocation);

#endif /* A2CTL_CLI_CLI_H */
