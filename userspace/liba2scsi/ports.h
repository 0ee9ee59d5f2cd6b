/* SPDX-License-Identifier: GPL-2.0 */
/* Names for ports that outlast a reboot, as Linux's own numbers do not. */
#ifndef LIBA2SCSI_PORTS_H
#define LIBA2SCSI_PORTS_H

#include "internal.h"

#pragma GCC visibility push(hidden)

#define USB_PATH	"+([0-9])-+([0-9])*(.+([0-9]))"

struct a2_identity {
	struct a2_port port;
	char locator[A2_TEXT_SIZE];	/* its serial number, or else where it is plugged in */
	char name[3 * A2_TEXT_SIZE];	/* what it is, and the locator */
	bool has_serial;
};

/* Copy @text as one word that is safe in a path or a shell. */
void a2_safe_word(char *word, size_t size, const char *text);

/* These read only sysfs. False means that there is no such port. */
bool a2_identify_port(const struct a2_port *port, struct a2_identity *identity);
void a2_for_each_port(void (*visit)(const struct a2_identity *identity, void *context),
		      void *context);

bool a2_is_lasting_name(const char *name);
/* Fails with ENOENT if nothing has the name, and ENOTUNIQ if several do. */
int a2_find_lasting(const char *name, struct a2_port *port, struct a2_error *error);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_PORTS_H */
