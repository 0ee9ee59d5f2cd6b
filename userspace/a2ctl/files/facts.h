/* SPDX-License-Identifier: GPL-2.0 */
/* Describes volumes and files in JSON. */
#ifndef A2CTL_FILES_FACTS_H
#define A2CTL_FILES_FACTS_H

#include "a2ctl/output/json_build.h"
#include "files.h"

/* a2ctl extract calls these from two threads at once, so they must keep no state. */

void add_volume_facts(struct json_object *object, const struct source_volume *volume);
/* Adds the names, types, dates and origin of a file or a folder. */
void add_file_facts(struct json_object *entry, const struct source_volume *volume,
		    const struct a2_file *file);
void add_fork_faults(struct json_object *object, const struct a2_layout *fork);
/* Adds at most 255 bytes as hex digits, or nothing if there are none. */
void add_hex_bytes(struct json_object *object, const char *key, const u8 *bytes, size_t length);

#endif /* A2CTL_FILES_FACTS_H */
