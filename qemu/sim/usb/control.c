// SPDX-License-Identifier: GPL-2.0
/* The control commands that differ on USB. The rest go to sim_control(). */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board.h"

#define OK "ok\n"
#define STAT(name) name " %" PRIu64 "\n"

/* Enough of a line to tell whether it is one of ours, and well formed. */
struct words {
	const char *name, *argument, *excess;
};

static __printf(1, 2) char *format_reply(const char *format, ...)
{
	va_list arguments;
	char *reply;
	int length;

	va_start(arguments, format);
	length = vasprintf(&reply, format, arguments);
	va_end(arguments);
	return length < 0 ? NULL : reply;
}

static char *plug(struct sim_usb *usb, const struct words *words, bool plugged)
{
	if (words->argument)
		return format_reply("error: usage: %s\n", words->name);
	board_plug(usb, plugged);
	return strdup(OK);
}

static char *miswire(struct sim_usb *usb, const struct words *words)
{
	struct sim_error error;

	if (!words->argument || words->excess)
		return strdup("error: usage: cable FAULT|none\n");
	if (wiring_parse(&usb->options.wiring, words->argument, &error))
		return format_reply("error: %s\n", error.text);
	return strdup(OK);
}

static char *stats(struct sim_usb *usb, const struct words *words,
		   const char *line)
{
	char *common = sim_control(usb->port, line), *reply;

	if (!common || words->argument) {
		if (common && !strcmp(common, OK))
			usb->stats = (struct usb_stats){ 0 };
		return common;
	}
	reply = format_reply("%.*s" STAT("usb-bytes-out") STAT("usb-bytes-in")
			     STAT("usb-out-transfers")
			     STAT("usb-control-requests") OK,
			     (int)(strlen(common) - strlen(OK)), common,
			     usb->stats.bytes_out, usb->stats.bytes_in,
			     usb->stats.out_transfers,
			     usb->stats.control_requests);
	free(common);
	return reply;
}

static char *run_line(struct sim_usb *usb, const struct words *words,
		      const char *line)
{
	const char *name = words->name ? words->name : "";

	if (!strcmp(name, "plug"))
		return plug(usb, words, true);
	if (!strcmp(name, "unplug"))
		return plug(usb, words, false);
	if (!strcmp(name, "cable"))
		return miswire(usb, words);
	if (!strcmp(name, "stats"))
		return stats(usb, words, line);
	return sim_control(usb->port, line);
}

char *sim_usb_control(struct sim_usb *usb, const char *line)
{
	char *copy = strdup(line), *rest, *reply;
	struct words words;

	if (!copy)
		return NULL;
	words.name = strtok_r(copy, BLANKS, &rest);
	words.argument = strtok_r(NULL, BLANKS, &rest);
	words.excess = strtok_r(NULL, BLANKS, &rest);

	sim_usb_catch_up(usb);
	reply = run_line(usb, &words, line);
	board_refresh(usb);
	free(copy);
	return reply;
}
