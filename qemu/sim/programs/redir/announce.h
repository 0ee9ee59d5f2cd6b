/* SPDX-License-Identifier: GPL-2.0 */
/* Sends QEMU the description of a board that has been plugged in. */
#ifndef SIM_USB_ANNOUNCE_H
#define SIM_USB_ANNOUNCE_H

#include "transfers.h"

void announce_board(struct usbredirparser *parser, const struct sim_usb *board);

#endif
