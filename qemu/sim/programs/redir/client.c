// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "client.h"

void client_accept(struct client *client, int listener)
{
	int socket = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	*client = (struct client){ .connected = socket >= 0, .socket = socket };
}

void client_disconnect(struct client *client)
{
	if (!client->connected)
		return;
	close(client->socket);
	free(client->reply);
	*client = (struct client){ 0 };
}

struct pollfd client_pollfd(const struct client *client)
{
	return (struct pollfd){
		.fd = client->connected ? client->socket : -1,
		.events = client->reply ? POLLOUT : POLLIN,
	};
}

static char *run_command(struct sim_usb *boards[MAX_BOARDS], char *line)
{
	unsigned long number;
	const char *error_reply = take_port_number(&line, &number);

	if (error_reply || !boards[number])
		return strdup(error_reply ?: NO_SUCH_PORT);
	return sim_usb_control(boards[number], line);
}

static void answer_line(struct client *client, struct sim_usb *boards[MAX_BOARDS])
{
	if (client->received < MAX_LINE_LENGTH) {
		client->line[client->received] = '\0';
		client->reply = run_command(boards, client->line);
	} else {
		client->reply = strdup("error: the line is too long\n");
	}
	if (!client->reply)
		errx(EXIT_FAILURE, "out of memory");
	client->reply_length = strlen(client->reply);
	client->sent = 0;
	client->received = 0;
}

/*
 * Reads at most one command, so that QEMU is notified of an "unplug" even when
 * a "plug" is already waiting behind it.
 */
static void receive(struct client *client, struct sim_usb *boards[MAX_BOARDS])
{
	ssize_t length;
	char c;

	while ((length = recv(client->socket, &c, 1, 0)) > 0 &&
	       c != '\n') {
		if (client->received < MAX_LINE_LENGTH)
			client->line[client->received] = c;
		client->received++;
	}
	if (length > 0 || (!length && client->received))
		answer_line(client, boards);
	else if (!length || errno != EAGAIN)
		client_disconnect(client);
}

static void send_reply(struct client *client)
{
	ssize_t length = send(client->socket, client->reply + client->sent,
			      client->reply_length - client->sent, MSG_NOSIGNAL);

	if (length < 0) {
		if (errno != EAGAIN)
			client_disconnect(client);
		return;
	}
	client->sent += length;
	if (client->sent == client->reply_length) {
		free(client->reply);
		client->reply = NULL;
	}
}

void client_serve(struct client *client, struct sim_usb *boards[MAX_BOARDS])
{
	if (client->reply)
		send_reply(client);
	else
		receive(client, boards);
}
