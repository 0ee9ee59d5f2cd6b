// SPDX-License-Identifier: GPL-2.0
/* --help, from the commands' own descriptions. */

#include <stdio.h>
#include <string.h>

#include "cli.h"

const char *usage_of(const struct command *command, const struct command *sub)
{
	const char *parts[3] = { command->usage, sub ? sub->name : NULL, sub ? sub->usage : NULL };
	static char usage[256];
	unsigned int i;

	snprintf(usage, sizeof(usage), "%s", command->name);
	for (i = 0; i < sizeof(parts) / sizeof(*parts); i++) {
		size_t used = strlen(usage);

		if (parts[i])
			snprintf(usage + used, sizeof(usage) - used, " %s", parts[i]);
	}
	return usage;
}

static void print_usage(const struct command *command, const struct command *only)
{
	const struct command *sub;

	if (command->run && !only)
		printf("  a2ctl %s\n      %s\n", usage_of(command, NULL), command->purpose);
	for (sub = command->subcommands; sub && sub->name; sub++) {
		if (!only || sub == only)
			printf("  a2ctl %s\n      %s\n", usage_of(command, sub), sub->purpose);
	}
}

/* Finds the subcommand for --help, even if the drive that should precede it was left out. */
static const struct command *action_asked_about(const struct request *request)
{
	const struct command *sub;

	if (!request->command || request->subcommand || !request->operand_count)
		return request->subcommand;
	for (sub = request->command->subcommands; sub && sub->name; sub++) {
		if (!strcmp(sub->name, request->operands[0]))
			return sub;
	}
	return NULL;
}

void explain_schemes_and_modes(void)
{
	explain_schemes();
	puts("MODE is one of: nibble ps2 epp (parallel port) handshake stream fast (USB)");
}

void print_help(const struct request *request)
{
	const struct command *only = request->command;
	void (*explain)(void) = only ? only->explain : explain_schemes_and_modes;
	const struct command *const *command;

	puts("usage:");
	for (command = request->commands; *command; command++) {
		if (!only || *command == only)
			print_usage(*command, action_asked_about(request));
	}
	if (explain) {
		putchar('\n');
		explain();
	}
	if (!only)
		puts("a2ctl COMMAND --help says more about one command; a2ctl --version, the version");
}

void print_version(void)
{
	puts("a2ctl (a2scsi) " A2SCSI_VERSION);
}
