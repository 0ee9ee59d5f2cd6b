// SPDX-License-Identifier: GPL-2.0
/*
 * The a2scsi_usb module: attaches an FT2232H board that the user names. Many unrelated
 * boards have the same USB IDs, so there is no ID table and nothing is bound
 * automatically.
 */

#include <linux/mm.h>
#include <linux/slab.h>

#include "adapters/linux/adapter.h"
#include <a2scsi/reason.h>

#include "adapters/modes.h"
#include "adapters/usb/board.h"
#include "adapters/usb/wire/pipes.h"

#define FTDI_VENDOR	0x0403
#define FT2232_PRODUCT	0x6010
#define FT2232H_RELEASE	0x0700
#define CHANNELS	2
#define MAX_WANTED	8

struct usb_adapter {
	struct a2scsi_adapter adapter;
	struct wire wire;
	struct board *board;
	/* NULL once released. Guarded by the USB device's lock. */
	struct usb_interface *channels[CHANNELS];
};

static char *wanted_boards[MAX_WANTED];
static unsigned int wanted_count;
module_param_array_named(boards, wanted_boards, charp, &wanted_count, 0444);
MODULE_PARM_DESC(boards, "USB devices to attach at once, such as 1-2");

static int channel_probe(struct usb_interface *interface, const struct usb_device_id *id)
{
	return -ENODEV;
}

static void channel_disconnect(struct usb_interface *interface)
{
	struct usb_adapter *self = usb_get_intfdata(interface);

	device_lock_assert(&interface_to_usbdev(interface)->dev);
	self->channels[interface == self->channels[1]] = NULL;
	a2scsi_adapter_gone(&self->adapter);
	wire_disconnect(&self->wire);
}

/* The USB core calls us for both channels. Return NULL for channel B, so we act only once. */
static struct wire *wire_of(struct usb_interface *interface)
{
	struct usb_adapter *self = usb_get_intfdata(interface);

	return interface == self->wire.interface ? &self->wire : NULL;
}

static int channel_pause(struct usb_interface *interface)
{
	if (wire_of(interface))
		wire_pause(wire_of(interface));
	return 0;
}

/* Autosuspend happens only between commands, and the next command resumes the board. */
static int channel_suspend(struct usb_interface *interface, pm_message_t message)
{
	return PMSG_IS_AUTO(message) ? 0 : channel_pause(interface);
}

static int channel_resume(struct usb_interface *interface)
{
	if (wire_of(interface))
		wire_resume(wire_of(interface));
	return 0;
}

static struct usb_driver channel_driver = {
	.name		= KBUILD_MODNAME,
	.probe		= channel_probe,
	.disconnect	= channel_disconnect,
	.suspend	= channel_suspend,
	.resume		= channel_resume,
	.reset_resume	= channel_resume,
	.pre_reset	= channel_pause,
	.post_reset	= channel_resume,
	.no_dynamic_id	= 1,
	.supports_autosuspend = 1,
};

struct search {
	const char *name;
	struct usb_device *found;
};

static int match_name(struct usb_device *udev, void *data)
{
	struct search *search = data;

	if (strcmp(dev_name(&udev->dev), search->name))
		return 0;
	search->found = usb_get_dev(udev);
	return 1;
}

static int check_device(struct usb_device *udev, char *reason)
{
	const struct usb_device_descriptor *descriptor = &udev->descriptor;
	unsigned int i;

	if (le16_to_cpu(descriptor->idVendor) != FTDI_VENDOR ||
	    le16_to_cpu(descriptor->idProduct) != FT2232_PRODUCT ||
	    le16_to_cpu(descriptor->bcdDevice) != FT2232H_RELEASE)
		return a2scsi_fail(reason, -ENODEV, "this is not an FT2232H (0403:6010, release 7.00)");

	for (i = 0; i < CHANNELS; i++) {
		struct usb_interface *interface = usb_ifnum_to_if(udev, i);

		if (!interface)
			return a2scsi_fail(reason, -ENODEV, "the board lacks one of its two channels");
		if (interface->dev.driver && strcmp(interface->dev.driver->name, "ftdi_sio"))
			return a2scsi_fail(reason, -EBUSY, "%s is using the board; stop it first",
					   strcmp(interface->dev.driver->name, "usbfs") ?
					   interface->dev.driver->name : "a program");
	}
	return 0;
}

/* Claim channel B too: its pins are our strobes, so it must not be used as a serial port. */
static int take_channels(struct usb_adapter *self, struct usb_device *udev, char *reason)
{
	unsigned int i;
	int err;

	usb_lock_device(udev);
	err = check_device(udev, reason);
	if (!err)
		err = wire_open(&self->wire, usb_ifnum_to_if(udev, 0));
	for (i = 0; !err && i < CHANNELS; i++) {
		struct usb_interface *interface = usb_ifnum_to_if(udev, i);

		device_release_driver(&interface->dev);
		err = usb_driver_claim_interface(&channel_driver, interface, self);
		if (!err)
			self->channels[i] = interface;
	}
	/*
	 * A suspended FT2232H stops driving the 53C80's pins, so leave autosuspend off
	 * unless the user turns it on again.
	 */
	if (!err)
		usb_disable_autosuspend(udev);
	usb_unlock_device(udev);
	return err;
}

/* A board that failed its test may be an unrelated one, so @hand_back rebinds its driver. */
static void free_adapter(struct usb_adapter *self, bool hand_back)
{
	struct usb_device *udev = self->wire.udev;
	unsigned int i;

	if (udev) {
		usb_lock_device(udev);
		for (i = 0; i < CHANNELS; i++) {
			struct usb_interface *interface = self->channels[i];

			if (!interface)
				continue;
			usb_driver_release_interface(&channel_driver, interface);
			if (hand_back && device_attach(&interface->dev) < 0)
				dev_warn(&interface->dev, "cannot hand the channel back\n");
		}
		usb_unlock_device(udev);
		wire_close(&self->wire);
	}
	kvfree(self->board);
	kfree(self);
}

static int start_board(struct usb_adapter *self, const char *port, enum board_mode wanted,
		       char *reason)
{
	struct search search = { .name = port };
	int err;

	usb_for_each_dev(&search, match_name);
	if (!search.found)
		return a2scsi_fail(reason, -ENODEV,
				   "there is no such USB device; see /sys/bus/usb/devices");

	err = take_channels(self, search.found, reason);
	usb_put_dev(search.found);
	if (err)
		return err;
	return board_detect(self->board, &self->wire, wanted, reason);
}

static struct a2scsi_adapter *open_adapter(const char *port, const char *mode, char *reason)
{
	struct usb_adapter *self;
	int wanted, err = -ENOMEM;

	wanted = a2scsi_find_mode("usb", mode, reason);
	if (wanted < 0)
		return ERR_PTR(wanted);
	self = kzalloc(sizeof(*self), GFP_KERNEL);
	if (!self)
		return ERR_PTR(-ENOMEM);

	self->board = kvzalloc(sizeof(*self->board), GFP_KERNEL);
	if (self->board) {
		self->adapter.transport = &self->board->chip.initiator.transport;
		err = start_board(self, port, wanted, reason);
	}
	if (err) {
		free_adapter(self, true);
		return ERR_PTR(err);
	}

	if (*reason)
		dev_warn(&self->wire.udev->dev, "%s\n", reason);
	strscpy(self->adapter.port, port, sizeof(self->adapter.port));
	self->adapter.hardware = "FT2232H with 53C80";
	self->adapter.id_count = INITIATOR_ID;
	return &self->adapter;
}

static void close_adapter(struct a2scsi_adapter *adapter)
{
	struct usb_adapter *self = container_of(adapter, typeof(*self), adapter);
	bool needs_restart;

	if (!wire_claim(&self->wire, &needs_restart)) {
		self->board->failed |= needs_restart;
		ft_stop(self->board);
		wire_release(&self->wire);
	}
	free_adapter(self, false);
}

static struct a2scsi_driver adapter_driver = {
	.name	= "usb",
	.owner	= THIS_MODULE,
	.open	= open_adapter,
	.close	= close_adapter,
};

static int __init a2scsi_usb_init(void)
{
	int err = usb_register(&channel_driver);

	if (!err)
		a2scsi_register_driver(&adapter_driver, wanted_boards, wanted_count);
	return err;
}
module_init(a2scsi_usb_init);

static void __exit a2scsi_usb_exit(void)
{
	a2scsi_unregister_driver(&adapter_driver);
	usb_deregister(&channel_driver);
}
module_exit(a2scsi_usb_exit);

MODULE_DESCRIPTION("a2scsi on an FT2232H board with a 53C80");
MODULE_LICENSE("GPL");
MODULE_VERSION(A2SCSI_VERSION);
