// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <linux/usb/ch9.h>
#include <string.h>

#include "announce.h"
#include "usb/descriptors.h"

struct layout {
	struct usb_redir_interface_info_header interfaces;
	struct usb_redir_ep_info_header endpoints;
};

static void add_interface(struct layout *layout,
			  const struct usb_interface_descriptor *interface)
{
	struct usb_redir_interface_info_header *list = &layout->interfaces;
	unsigned int index = list->interface_count++;

	list->interface[index] = interface->bInterfaceNumber;
	list->interface_class[index] = interface->bInterfaceClass;
	list->interface_subclass[index] = interface->bInterfaceSubClass;
	list->interface_protocol[index] = interface->bInterfaceProtocol;
}

static void add_endpoint(struct layout *layout,
			 const struct usb_endpoint_descriptor *endpoint)
{
	struct usb_redir_ep_info_header *list = &layout->endpoints;
	unsigned int slot = endpoint_slot(endpoint->bEndpointAddress);

	list->type[slot] = usb_endpoint_type(endpoint);
	list->interface[slot] = layout->interfaces.interface_count - 1;
	list->max_packet_size[slot] = le16toh(endpoint->wMaxPacketSize);
}

static void announce_layout(struct usbredirparser *parser,
			    const struct sim_usb *board)
{
	uint8_t bytes[MAX_DESCRIPTOR_LENGTH];
	int length = descriptor_get(board, USB_DT_CONFIG, 0, bytes);
	struct layout layout = { 0 };

	memset(layout.endpoints.type, usb_redir_type_invalid, ENDPOINT_SLOTS);
	layout.endpoints.type[endpoint_slot(USB_DIR_OUT)] = usb_redir_type_control;
	layout.endpoints.type[endpoint_slot(USB_DIR_IN)] = usb_redir_type_control;
	for (int at = 0; at < length; at += bytes[at]) {
		if (bytes[at + 1] == USB_DT_INTERFACE)
			add_interface(&layout, (const void *)(bytes + at));
		else if (bytes[at + 1] == USB_DT_ENDPOINT)
			add_endpoint(&layout, (const void *)(bytes + at));
	}
	usbredirparser_send_interface_info(parser, &layout.interfaces);
	usbredirparser_send_ep_info(parser, &layout.endpoints);
}

void announce_board(struct usbredirparser *parser, const struct sim_usb *board)
{
	uint8_t bytes[MAX_DESCRIPTOR_LENGTH];
	const struct usb_device_descriptor *device = (const void *)bytes;
	struct usb_redir_device_connect_header connect;

	descriptor_get(board, USB_DT_DEVICE, 0, bytes);
	connect = (struct usb_redir_device_connect_header){
		.speed = board_is_high_speed(board) ? usb_redir_speed_high :
						      usb_redir_speed_full,
		.vendor_id = le16toh(device->idVendor),
		.product_id = le16toh(device->idProduct),
		.device_version_bcd = le16toh(device->bcdDevice),
	};
	announce_layout(parser, board);
	usbredirparser_send_device_connect(parser, &connect);
}
