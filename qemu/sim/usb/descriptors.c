// SPDX-License-Identifier: GPL-2.0
#include <linux/usb/ch9.h>
#include <string.h>

#include "descriptors.h"

#define USB_2_0 0x0200
#define CONTROL_PACKET 64
#define ENGLISH_US 0x0409
#define MILLIAMPS 500
#define CHANNEL_BYTES (USB_DT_INTERFACE_SIZE + 2 * USB_DT_ENDPOINT_SIZE)

enum { STRING_LANGUAGES, STRING_MAKER, STRING_PRODUCT, STRINGS };

static const char *const strings[STRINGS] = {
	[STRING_MAKER] = "FTDI",
	[STRING_PRODUCT] = "Dual RS232-HS",
};

static const uint8_t languages[] = {
	4, USB_DT_STRING, ENGLISH_US & 0xff, ENGLISH_US >> 8,
};

static const struct usb_device_descriptor device = {
	.bLength = sizeof(device),
	.bDescriptorType = USB_DT_DEVICE,
	.bcdUSB = __cpu_to_le16(USB_2_0),
	.bMaxPacketSize0 = CONTROL_PACKET,
	.idVendor = __cpu_to_le16(0x0403),
	.idProduct = __cpu_to_le16(0x6010),
	.bcdDevice = __cpu_to_le16(0x0700),
	.iManufacturer = STRING_MAKER,
	.iProduct = STRING_PRODUCT,
	.bNumConfigurations = 1,
};

static const struct usb_qualifier_descriptor qualifier = {
	.bLength = sizeof(qualifier),
	.bDescriptorType = USB_DT_DEVICE_QUALIFIER,
	.bcdUSB = __cpu_to_le16(USB_2_0),
	.bMaxPacketSize0 = CONTROL_PACKET,
	.bNumConfigurations = 1,
};

/* Each descriptor begins with its own length. */
static int copy(uint8_t *out, const void *descriptor)
{
	int length = *(const uint8_t *)descriptor;

	memcpy(out, descriptor, length);
	return length;
}

static int put_endpoint(uint8_t *out, uint8_t address, bool high_speed)
{
	const struct usb_endpoint_descriptor endpoint = {
		.bLength = USB_DT_ENDPOINT_SIZE,
		.bDescriptorType = USB_DT_ENDPOINT,
		.bEndpointAddress = address,
		.bmAttributes = USB_ENDPOINT_XFER_BULK,
		.wMaxPacketSize = __cpu_to_le16(bulk_packet_size(high_speed)),
	};

	return copy(out, &endpoint);
}

static int put_interface(uint8_t *out, enum channel channel, bool high_speed)
{
	const struct usb_interface_descriptor interface = {
		.bLength = sizeof(interface),
		.bDescriptorType = USB_DT_INTERFACE,
		.bInterfaceNumber = channel,
		.bNumEndpoints = 2,
		.bInterfaceClass = USB_CLASS_VENDOR_SPEC,
		.bInterfaceSubClass = USB_SUBCLASS_VENDOR_SPEC,
		.bInterfaceProtocol = 0xff,
		.iInterface = STRING_PRODUCT,
	};
	bool is_a = channel == CHANNEL_A;
	int length = copy(out, &interface);

	length += put_endpoint(out + length,
			       is_a ? ENDPOINT_A_IN : ENDPOINT_B_IN, high_speed);
	length += put_endpoint(out + length,
			       is_a ? ENDPOINT_A_OUT : ENDPOINT_B_OUT, high_speed);
	return length;
}

static int put_configuration(uint8_t *out, uint8_t type, bool high_speed)
{
	const struct usb_config_descriptor configuration = {
		.bLength = sizeof(configuration),
		.bDescriptorType = type,
		.wTotalLength = __cpu_to_le16(USB_DT_CONFIG_SIZE +
					      CHANNELS * CHANNEL_BYTES),
		.bNumInterfaces = CHANNELS,
		.bConfigurationValue = 1,
		.bmAttributes = USB_CONFIG_ATT_ONE,
		.bMaxPower = MILLIAMPS / 2,
	};
	int length = copy(out, &configuration);

	for (int channel = 0; channel < CHANNELS; channel++)
		length += put_interface(out + length, channel, high_speed);
	return length;
}

static int put_string(uint8_t *out, const char *text)
{
	int length = 2;

	for (; *text; text++) {
		out[length++] = *text;
		out[length++] = 0;
	}
	out[0] = length;
	out[1] = USB_DT_STRING;
	return length;
}

int descriptor_get(const struct sim_usb *usb, uint8_t type, uint8_t index,
		   uint8_t out[MAX_DESCRIPTOR_LENGTH])
{
	if (index >= (type == USB_DT_STRING ? STRINGS : 1))
		return SIM_USB_STALL;

	switch (type) {
	case USB_DT_DEVICE:
		return copy(out, &device);
	case USB_DT_DEVICE_QUALIFIER:
		return copy(out, &qualifier);
	case USB_DT_CONFIG:
		return put_configuration(out, type, board_is_high_speed(usb));
	case USB_DT_OTHER_SPEED_CONFIG:
		return put_configuration(out, type, !board_is_high_speed(usb));
	case USB_DT_STRING:
		if (index == STRING_LANGUAGES)
			return copy(out, languages);
		return put_string(out, strings[index]);
	default:
		return SIM_USB_STALL;
	}
}
