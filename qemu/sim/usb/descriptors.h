/* SPDX-License-Identifier: GPL-2.0 */
/* The descriptors of an FT2232H that has no EEPROM. */
#ifndef SIM_USB_DESCRIPTORS_H
#define SIM_USB_DESCRIPTORS_H

#include "board.h"

#define MAX_DESCRIPTOR_LENGTH 64

/* Fills @out and returns its length, or returns SIM_USB_STALL. */
int descriptor_get(const struct sim_usb *usb, uint8_t type, uint8_t index,
		   uint8_t out[MAX_DESCRIPTOR_LENGTH]);

#endif
