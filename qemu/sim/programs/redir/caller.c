// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "caller.h"

void caller_accept(struct caller *caller, int listener)
{
	int socket = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	*caller = (struct caller){ .connected = socket >= 0, .socket = socket };
}

void caller_hang_up(struct caller *caller)
{
	if (!caller->connected)
		return;
	close(caller->socket);
	free(caller->reply);
	*caller = (struct caller){ 0 };
}

struct pollfd caller_interest(const struct caller *caller)
{
	return (struct pollfd){
		.fd = caller->connected ? caller->socket : -1,
		.events = caller->reply ? POLLOUT : POLLIN,
	};
}

static char *run_command(struct sim_usb *boards[MAX_BOARDS], char *line)
{
	unsigned long number;
	const char *mistake = take_port_number(&line, &number);

	if (mistake || !boards[number])
		return strdup(mistake ?: NO_SUCH_PORT);
	return sim_usb_control(boards[number], line);
}

static void answer_line(struct caller *caller, struct sim_usb *boards[MAX_BOARDS])
{
	if (caller->received < LONGEST_LINE) {
		caller->line[caller->received] = '\0';
		caller->reply = run_command(boards, caller->line);
	} else {
		caller->reply = strdup("error: the line is too long\n");
	}
	if (!caller->reply)
		errx(EXIT_FAILURE, "out of memory");
	caller->reply_length = strlen(caller->reply);
	caller->sent = 0;
	caller->received = 0;
}

/*
 * Stops after one command, so that QEMU hears of an unplug even when a plug
 * is already waiting behind it.
 */
static void receive(struct caller *caller, struct sim_usb *boards[MAX_BOARDS])
{
	ssize_t length;
	char letter;

	while ((length = recv(caller->socket, &letter, 1, 0)) > 0 &&
	       letter != '\n') {
		if (caller->received < LONGEST_LINE)
			caller->line[caller->received] = letter;
		caller->received++;
	}
	if (length > 0 || (!length && caller->received))
		answer_line(caller, boards);
	else if (!length || errno != EAGAIN)
		caller_hang_up(caller);
}

static void send_reply(struct caller *caller)
{
	ssize_t length = send(caller->socket, caller->reply + caller->sent,
			      caller->reply_length - caller->sent, MSG_NOSIGNAL);

	if (length < 0) {
		if (errno != EAGAIN)
			caller_hang_up(caller);
		return;
	}
	caller->sent += length;
	if (caller->sent == caller->reply_length) {
		free(caller->reply);
		caller->reply = NULL;
	}
}

void caller_serve(struct caller *caller, struct sim_usb *boards[MAX_BOARDS])
{
	if (caller->reply)
		send_reply(caller);
	else
		receive(caller, boards);
}
