/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of udev's helper share. */
#ifndef A2SCSI_ID_H
#define A2SCSI_ID_H

#include "liba2scsi/ports.h"

#define read_text(array, ...)			a2_sysfs_text(array, sizeof(array), __VA_ARGS__)
#define read_attribute(array, node, name)	a2_node_attribute(array, sizeof(array), node, name)

/* Room for any text with each byte as \xNN. */
#define ENCODED_SIZE	(4 * A2_TEXT_SIZE)

/* label.c. Prints the properties of the volume on @node, reading it only if need be. */
void print_volume(const char *node, const char *drive);

#endif /* A2SCSI_ID_H */
