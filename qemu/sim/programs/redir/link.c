// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <linux/usb/ch9.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "announce.h"
#include "base/util.h"
#include "link.h"

/* QEMU requires the last three for any device on an xHCI controller. */
static const int capabilities[] = {
	usb_redir_cap_connect_device_version,
	usb_redir_cap_ep_info_max_packet_size,
	usb_redir_cap_64bits_ids,
	usb_redir_cap_32bits_bulk_length,
};

static void log_message(void *context, int level, const char *message)
{
	(void)context;
	if (level <= usbredirparser_warning)
		warnx("%s", message);
}

/* The parser expects 0 for "try again later", and -1 for a closed connection. */
static int for_parser(ssize_t moved)
{
	if (moved < 0 && errno == EAGAIN)
		return 0;
	return moved > 0 ? moved : -1;
}

static int read_socket(void *context, uint8_t *data, int count)
{
	const struct link *link = context;

	return for_parser(recv(link->socket, data, count, 0));
}

static int write_socket(void *context, uint8_t *data, int count)
{
	const struct link *link = context;

	return for_parser(send(link->socket, data, count, MSG_NOSIGNAL));
}

static void reset_port(void *context)
{
	struct link *link = context;

	transfers_fail_all(&link->transfers);
	sim_usb_reset(link->board);
}

static void control_transfer(void *context, uint64_t id,
			     struct usb_redir_control_packet_header *header,
			     uint8_t *data, int data_length)
{
	static uint8_t reply[UINT16_MAX];
	struct link *link = context;
	const struct sim_usb_setup setup = {
		header->requesttype, header->request, header->value,
		header->index, header->length,
	};
	int result = sim_usb_request(link->board, &setup, reply);

	/* The board stalls every request that brings data. */
	(void)data_length;
	usbredirparser_free_packet_data(link->parser, data);
	header->status = transfer_status(result);
	header->length = result > 0 ? result : 0;
	usbredirparser_send_control_packet(link->parser, id, header,
					   result > 0 ? reply : NULL,
					   header->length);
}

/* The protocol has messages of its own for four of the standard requests. */
static uint8_t standard_request(struct link *link, uint8_t type, uint8_t request,
				uint8_t value, uint8_t index, uint8_t *reply)
{
	const struct sim_usb_setup setup = {
		type, request, value, index, reply ? 1 : 0,
	};

	return transfer_status(sim_usb_request(link->board, &setup, reply));
}

static void set_configuration(void *context, uint64_t id,
			      struct usb_redir_set_configuration_header *header)
{
	struct link *link = context;
	struct usb_redir_configuration_status_header answer = {
		.status = standard_request(link, USB_DIR_OUT,
					   USB_REQ_SET_CONFIGURATION,
					   header->configuration, 0, NULL),
		.configuration = header->configuration,
	};

	usbredirparser_send_configuration_status(link->parser, id, &answer);
}

static void get_configuration(void *context, uint64_t id)
{
	struct link *link = context;
	struct usb_redir_configuration_status_header answer = { 0 };

	answer.status = standard_request(link, USB_DIR_IN,
					 USB_REQ_GET_CONFIGURATION, 0, 0,
					 &answer.configuration);
	usbredirparser_send_configuration_status(link->parser, id, &answer);
}

static void set_alt_setting(void *context, uint64_t id,
			    struct usb_redir_set_alt_setting_header *header)
{
	struct link *link = context;
	struct usb_redir_alt_setting_status_header answer = {
		.status = standard_request(link, USB_RECIP_INTERFACE,
					   USB_REQ_SET_INTERFACE, header->alt,
					   header->interface, NULL),
		.interface = header->interface,
	};

	usbredirparser_send_alt_setting_status(link->parser, id, &answer);
}

static void get_alt_setting(void *context, uint64_t id,
			    struct usb_redir_get_alt_setting_header *header)
{
	struct link *link = context;
	struct usb_redir_alt_setting_status_header answer = {
		.interface = header->interface,
	};

	answer.status = standard_request(link, USB_DIR_IN | USB_RECIP_INTERFACE,
					 USB_REQ_GET_INTERFACE, 0,
					 header->interface, &answer.alt);
	usbredirparser_send_alt_setting_status(link->parser, id, &answer);
}

/* Start the transfer at once, so that a later request or cancel cannot overtake it. */
static void bulk_transfer(void *context, uint64_t id,
			  struct usb_redir_bulk_packet_header *header,
			  uint8_t *data, int data_length)
{
	struct link *link = context;

	(void)data_length;
	transfers_submit(&link->transfers, id, header, data);
	transfers_run(&link->transfers);
}

static void cancel_transfer(void *context, uint64_t id)
{
	struct link *link = context;

	transfers_cancel(&link->transfers, id);
}

static void accept_connection(struct link *link)
{
	uint32_t offered[USB_REDIR_CAPS_SIZE] = { 0 };
	struct usbredirparser *parser;

	link->socket = accept4(link->listener, NULL, NULL,
			       SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (link->socket < 0)
		return;
	parser = usbredirparser_create();
	if (!parser)
		errx(EXIT_FAILURE, "out of memory");
	parser->priv = link;
	parser->log_func = log_message;
	parser->read_func = read_socket;
	parser->write_func = write_socket;
	parser->reset_func = reset_port;
	parser->control_packet_func = control_transfer;
	parser->set_configuration_func = set_configuration;
	parser->get_configuration_func = get_configuration;
	parser->set_alt_setting_func = set_alt_setting;
	parser->get_alt_setting_func = get_alt_setting;
	parser->bulk_packet_func = bulk_transfer;
	parser->cancel_data_packet_func = cancel_transfer;

	for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
		usbredirparser_caps_set_cap(offered, capabilities[i]);
	usbredirparser_init(parser, "a2sim-usb", offered, USB_REDIR_CAPS_SIZE,
			    usbredirparser_fl_usb_host);
	link->parser = parser;
	link->announced = false;
	transfers_init(&link->transfers, link->board, parser);
}

void link_disconnect(struct link *link)
{
	if (!link->parser)
		return;
	reset_port(link);
	usbredirparser_destroy(link->parser);
	link->parser = NULL;
	close(link->socket);
}

static void update_plug_state(struct link *link)
{
	bool plugged = sim_usb_is_plugged(link->board);

	if (plugged == link->announced ||
	    !usbredirparser_have_peer_caps(link->parser))
		return;
	link->announced = plugged;
	if (plugged) {
		announce_board(link->parser, link->board);
	} else {
		transfers_fail_all(&link->transfers);
		usbredirparser_send_device_disconnect(link->parser);
	}
}

uint64_t link_advance(struct link *link)
{
	uint64_t next;

	if (!link->parser)
		return SIM_USB_NEVER;
	update_plug_state(link);
	next = transfers_run(&link->transfers);
	if (usbredirparser_do_write(link->parser))
		link_disconnect(link);
	return next;
}

struct pollfd link_pollfd(const struct link *link)
{
	struct pollfd interest = { .fd = -1, .events = POLLIN };

	if (link->board)
		interest.fd = link->parser ? link->socket : link->listener;
	if (link->parser && usbredirparser_has_data_to_write(link->parser))
		interest.events |= POLLOUT;
	return interest;
}

void link_serve(struct link *link)
{
	int result;

	if (!link->parser) {
		accept_connection(link);
		return;
	}
	result = usbredirparser_do_read(link->parser);
	if (result == usbredirparser_read_parse_error)
		errx(EXIT_FAILURE, "QEMU sent a malformed usbredir packet");
	if (result)
		link_disconnect(link);
}
