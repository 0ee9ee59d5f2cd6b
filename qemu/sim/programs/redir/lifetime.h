/* SPDX-License-Identifier: GPL-2.0 */
/* Signal handling, and the child command, which starts and ends with the server. */
#ifndef SIM_USB_LIFETIME_H
#define SIM_USB_LIFETIME_H

#include <stdbool.h>

/* Starts @command, unless it is empty. Returns a descriptor to poll. */
int lifetime_begin(char **command);

/* Call when @signals is readable. If true, exit with @status. */
bool lifetime_is_over(int signals, int *status);

#endif
