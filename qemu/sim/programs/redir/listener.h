/* SPDX-License-Identifier: GPL-2.0 */
/* Listening Unix sockets, which are unlinked when the process exits. */
#ifndef SIM_USB_LISTENER_H
#define SIM_USB_LISTENER_H

/* Listens at @path followed by @suffix. A failure ends the process. */
int listener_open(const char *path, const char *suffix);

#endif
