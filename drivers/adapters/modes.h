/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The names of each adapter's transfer modes. The driver and a2ctl attach-all --check
 * both compile this, so they cannot disagree.
 */
#ifndef A2SCSI_ADAPTERS_MODES_H
#define A2SCSI_ADAPTERS_MODES_H

#include <a2scsi/reason.h>

/* In the order of enum trantor_mode and enum board_mode. "" lets the driver choose. */
#define A2SCSI_PARPORT_MODES	"nibble", "ps2", "epp", ""
#define A2SCSI_USB_MODES	"handshake", "stream", "fast", ""

/**
 * a2scsi_find_mode() - look up a transfer mode by name
 * @driver: the name of an adapter's driver
 * @mode: the name, in any case; empty to let the driver choose
 * @reason: receives the cause of a failure
 *
 * Return: the mode's index in the driver's list, or -EINVAL.
 */
static inline int a2scsi_find_mode(const char *driver, const char *mode, char *reason)
{
	static const char *const parport[] = { A2SCSI_PARPORT_MODES };
	static const char *const usb[] = { A2SCSI_USB_MODES };
	const char *const *names;
	int i;

	if (!strcmp(driver, "parport"))
		names = parport;
	else if (!strcmp(driver, "usb"))
		names = usb;
	else if (!*mode)
		return 0;
	else if (!strcmp(driver, "host"))
		return a2scsi_fail(reason, -EINVAL, "a device that Linux already sees has no modes");
	else
		return a2scsi_fail(reason, -EINVAL, "this adapter has no modes");

	for (i = 0; strcasecmp(mode, names[i]) != 0; i++) {
		if (!*names[i])
			return a2scsi_fail(reason, -EINVAL, "there is no such mode; use %s, %s or %s",
					   names[0], names[1], names[2]);
	}
	return i;
}

#endif /* A2SCSI_ADAPTERS_MODES_H */
