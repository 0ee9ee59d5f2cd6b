/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of a2ctl share. */
#ifndef A2CTL_H
#define A2CTL_H

#include <stdlib.h>

#include <liba2scsi.h>

#include "../common/complain.h"
#include "../common/schemes.h"

#define EXIT_USAGE	2

/* A way to show results on standard output. */
struct format {
	void (*buses)(const struct a2_bus *buses);
	void (*map)(const char *path, const struct a2_map *map);
};

extern const struct format text_format;
extern const struct format json_format;
extern const struct format tsv_format;	/* maps only */

struct given_option {
	const char *name;		/* as in the command's table */
	const char *value;		/* "" if it takes none */
};

struct request {
	const struct command *command;
	const struct command *subcommand;	/* or NULL */
	char **operands;		/* less the subcommand's word; ends in NULL */
	unsigned int operand_count;
	struct given_option *options;	/* ends in a NULL name */
	const struct format *format;	/* as --json or --tsv chose */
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

/* main.c. Ends in NULL. */
extern const struct command *const commands[];

/* commands.c */
extern const struct command list_command, attach_command, detach_command, rescan_command;
extern const struct command map_command, write_enable_command, write_protect_command;
void warn_of_buses(const struct a2_bus *bus);

/* Those that make Apple's calls; see calls.h. */
extern const struct command dinfo_command, dstatus_command, dcontrol_command, drename_command;
extern const struct command dread_command, dwrite_command, dopen_command, dclose_command;
extern const struct command smartport_command, prodos_command, targets_command, scsi_command;
extern const struct command cd_command;

/* modules.c. Loads what @port needs, if it is not there yet. Returns 0 or -1. */
int load_modules(const char *port, struct a2_error *error);
/* After a failure to attach, names whoever is holding a parallel port. */
void explain_held_port(const char *port, struct a2_error *error);

/* settings.c */
#define SETTING_OPTIONS	"size=", "block-size=", "data-offset=", "lun=", "geometry=", "timeout=", \
			"spinup-timeout=", "retries=", "read-twice", "handshake", "ignore-parity", \
			"no-sparing"
extern const struct command set_command;
void take_settings(const struct request *request, struct a2scsi_settings *settings);
void explain_settings(void);

/* doctor.c */
extern const struct command doctor_command;

/* ports.c and attach_all.c */
extern const struct command ports_command, attach_all_command;

/* partition.c */
extern const struct command partition_command;

/* image/command.c and image/scan.c */
extern const struct command image_command, scan_command;

/* arguments.c. Wrong usage ends the program. */
void parse_arguments(struct request *request, char **arguments);
/* The last value given for an option, "" if it takes none, or NULL. */
const char *option(const struct request *request, const char *name);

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

struct amount {
	char text[24];
};

/* Like "800 KiB" or "4.0 MiB". */
struct amount amount_of(uint64_t bytes);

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
void *or_die(void *allocation);

#endif /* A2CTL_H */
