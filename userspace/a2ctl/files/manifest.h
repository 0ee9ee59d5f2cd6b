/* SPDX-License-Identifier: GPL-2.0 */
/* The JSON of a2ctl extract. */
#ifndef A2CTL_FILES_MANIFEST_H
#define A2CTL_FILES_MANIFEST_H

#include "a2ctl/output/json_build.h"
#include "files/extract/extract.h"

/* Adds the source, the style of names, the disk's warnings and the list "volumes" to @object. */
void add_extracted_source(struct json_object *object, const struct extraction *extraction,
			  const struct tree_node *root);
/* The manifest's entry for a file or a folder. */
struct json_object *describe_copied(const struct copied *copied);
/* Turns @object into text, on one line unless @is_pretty, for the caller to free. */
char *json_text(struct json_object *object, bool is_pretty);

#endif /* A2CTL_FILES_MANIFEST_H */
