/* SPDX-License-Identifier: GPL-2.0 */
/* The boards that A2SIM_PORT<N> describe. */
#ifndef SIM_USB_BOARDS_H
#define SIM_USB_BOARDS_H

#include "programs/hosting.h"
#include "usb/sim_usb.h"

#define MAX_BOARDS MAX_PORTS

/* Leaves NULL where none is described. A breach ends the process. */
int boards_load(struct sim_usb *boards[MAX_BOARDS], struct sim_error *error);
void boards_release(struct sim_usb *boards[MAX_BOARDS]);

#endif
