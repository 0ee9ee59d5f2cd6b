// SPDX-License-Identifier: GPL-2.0
/*
 * Parses the command line into a request. Options may appear anywhere, even before the command
 * that defines them, so getopt() cannot do this.
 */

#include <stdio.h>
#include <string.h>

#include "cli.h"

/* A search for an option, which may be abbreviated to any unique prefix. */
struct search {
	const char *typed;
	const char *found;
	bool exact;
	bool ambiguous;
};

static size_t name_length(const char *name)
{
	return strcspn(name, "=");
}

static void search_table(struct search *search, const char *const *table)
{
	size_t length = name_length(search->typed);

	for (; length && table && *table && !search->exact; table++) {
		if (strncmp(*table, search->typed, length) != 0)
			continue;
		search->exact = name_length(*table) == length;
		if (search->exact || !search->found)
			search->found = *table;
		else if (strcmp(search->found, *table) != 0)
			search->ambiguous = true;
	}
}

static const char *find_own_option(const struct request *request, const char *typed)
{
	struct search search = { .typed = typed };

	if (request->command)
		search_table(&search, request->command->options);
	if (request->subcommand)
		search_table(&search, request->subcommand->options);
	if (search.ambiguous && !search.exact)
		wrong_usage("--%.300s could be more than one option; see a2ctl --help", typed);
	return search.found;
}

static const char *find_any_option(const struct request *request, const char *typed)
{
	struct search search = { .typed = typed };
	const struct command *const *command, *sub;

	search_table(&search, OPTIONS("help"));
	for (command = request->commands; *command; command++) {
		search_table(&search, (*command)->options);
		for (sub = (*command)->subcommands; sub && sub->name; sub++)
			search_table(&search, sub->options);
	}
	return search.found;
}

/* Whether an option takes the next word depends on the command, which may come later. */
static const char *find_later_option(const struct request *request, char **later, const char *typed)
{
	struct search search = { .typed = typed };
	const struct command *const *command;

	for (; *later && !search.found; later++) {
		for (command = request->commands; *command; command++) {
			if (!strcmp((*command)->name, *later))
				search_table(&search, (*command)->options);
		}
	}
	return search.found;
}

/*
 * Returns how many arguments it used. resolve_options() expands the name when the command is
 * known.
 */
static unsigned int take_option(struct request *request, char **arguments)
{
	const char *typed = *arguments + 2, *value = strchr(typed, '=');
	const char *name = find_own_option(request, typed);
	struct given_option *given = request->options;

	if (!name)
		name = find_later_option(request, arguments + 1, typed);
	if (!name)
		name = find_any_option(request, typed);
	if (!name || (value && !strchr(name, '=')))
		wrong_usage("there is no option '%.300s'; see a2ctl --help", *arguments);
	if (!strcmp(name, "help")) {
		request->help = true;
		return 1;
	}

	while (given->name)
		given++;
	*given = (struct given_option){ typed, value ? value + 1 : "" };
	if (value || !strchr(name, '='))
		return 1;
	given->value = arguments[1];
	/*
	 * If an empty shell variable leaves out the value, do not swallow an option such as
	 * --dry-run.
	 */
	if (!given->value || !strncmp(given->value, "--", 2))
		wrong_usage("%.300s needs a value", *arguments);
	return 2;
}

static void take_letters(struct request *request, const char *letters)
{
	for (; *letters; letters++) {
		if (*letters == 'h')
			request->help = true;
		else if (*letters == 'V')
			request->version = true;
		else
			wrong_usage("there is no option '-%c'; see a2ctl --help", *letters);
	}
}

static const struct command *find_command(const struct request *request, const char *name)
{
	const struct command *const *command;

	for (command = request->commands; *command; command++) {
		if (!strcmp((*command)->name, name))
			return *command;
	}
	wrong_usage("there is no command '%.300s'; see a2ctl --help", name);
}

static const struct command *find_subcommand(const struct command *command, const char *name)
{
	const struct command *sub;

	for (sub = command->subcommands; sub->name; sub++) {
		if (!strcmp(sub->name, name))
			return sub;
	}
	wrong_usage("%s has no action '%.300s'; see a2ctl %s --help", command->name, name,
		    command->name);
}

static bool awaits_usb_path(const struct request *request)
{
	return request->operand_count == 1 && request->command->takes_port &&
	       !strcmp(request->operands[0], "usb");
}

static void take_word(struct request *request, char *word)
{
	const struct command *command = request->command;
	static char usb_port[A2_TEXT_SIZE];

	if (!command && !strcmp(word, "help")) {
		request->help = true;
	} else if (!command) {
		request->command = find_command(request, word);
	} else if (awaits_usb_path(request)) {
		snprintf(usb_port, sizeof(usb_port), "usb %s", word);
		request->operands[0] = usb_port;
	} else if (command->subcommands && !request->subcommand &&
		   request->operand_count == command->min_operands) {
		request->subcommand = find_subcommand(command, word);
	} else {
		request->operands[request->operand_count++] = word;
	}
}

/* Otherwise "--id 3 --lun 1 --id 4" would apply the first drive's setting to the second. */
static void refuse_second_value(const struct request *request, const struct given_option *given)
{
	const struct given_option *earlier;

	if (!strchr(given->name, '=') || !strcmp(given->name, "reread=") ||
	    !strcmp(given->name, "unset="))
		return;
	for (earlier = request->options; earlier < given; earlier++) {
		if (!strcmp(earlier->name, given->name))
			wrong_usage("--%.*s can be given only once", (int)name_length(given->name),
				    given->name);
	}
}

static void resolve_options(struct request *request, const char *title)
{
	struct given_option *given;

	for (given = request->options; given->name; given++) {
		const char *name = find_own_option(request, given->name);

		if (!name) {
			name = find_any_option(request, given->name);
			wrong_usage("%s does not take --%.*s", title, (int)name_length(name), name);
		}
		given->name = name;
		refuse_second_value(request, given);
	}

	if (option(request, "json") && option(request, "tsv"))
		wrong_usage("choose --json or --tsv, not both");
	if (option(request, "json") && option(request, "raw"))
		wrong_usage("choose --json or --raw, not both");
}

static void check_operands(const struct request *request, const char *title)
{
	const struct command *command = request->command, *sub = request->subcommand;
	unsigned int count = request->operand_count - (sub ? command->min_operands : 0);
	const struct command *last = sub ?: command;

	if (awaits_usb_path(request))
		wrong_usage("usb needs the board's place in /sys/bus/usb/devices, like usb 1-2");
	if (count < last->min_operands)
		wrong_usage("%s needs %s", title, last->needs);
	if (count > last->max_operands)
		wrong_usage("too many arguments; usage: a2ctl %s", usage_of(command, sub));
}

void parse_arguments(struct request *request, char **arguments)
{
	bool only_words = false;
	size_t count = 0;
	char title[64];

	while (arguments[count])
		count++;
	request->operands = or_die(calloc(count + 1, sizeof(*request->operands)));
	request->options = or_die(calloc(count + 1, sizeof(*request->options)));

	for (; *arguments; arguments++) {
		char *argument = *arguments;

		if (only_words || argument[0] != '-' || !argument[1])
			take_word(request, argument);
		else if (argument[1] != '-')
			take_letters(request, argument + 1);
		else if (!strcmp(argument, "--version"))
			request->version = true;
		else if (argument[2])
			arguments += take_option(request, arguments) - 1;
		else
			only_words = true;
	}
	if (request->help || request->version)
		return;

	if (!request->command)
		request->command = request->commands[0];
	if (!request->subcommand && !request->command->run)
		wrong_usage("%s needs %s", request->command->name, request->command->needs);
	snprintf(title, sizeof(title), "%s%s%s", request->command->name,
		 request->subcommand ? " " : "", request->subcommand ? request->subcommand->name : "");
	resolve_options(request, title);
	check_operands(request, title);
}

static bool has_name(const struct given_option *given, const char *name)
{
	return name_length(given->name) == strlen(name) && !strncmp(given->name, name, strlen(name));
}

const char *option(const struct request *request, const char *name)
{
	const struct given_option *given;
	const char *value = NULL;

	for (given = request->options; given->name; given++) {
		if (has_name(given, name))
			value = given->value;
	}
	return value;
}

const char *nth_option(const struct request *request, const char *name, unsigned int index)
{
	const struct given_option *given;

	for (given = request->options; given->name; given++) {
		if (has_name(given, name) && !index--)
			return given->value;
	}
	return NULL;
}

const char *chosen_scheme(const struct request *request)
{
	const char *name = option(request, "map");
	struct a2_error error;

	if (a2_check_scheme(name, &error))
		wrong_usage("%s; see a2ctl --help", error.text);
	return name;
}
