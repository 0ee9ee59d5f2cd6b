/* SPDX-License-Identifier: GPL-2.0 */
/* Builds a command's JSON. Running out of memory ends the program. */
#ifndef A2CTL_OUTPUT_JSON_BUILD_H
#define A2CTL_OUTPUT_JSON_BUILD_H

#include <json.h>

#include "a2ctl/cli/cli.h"

struct json_object *new_object(void);

/* These return what they added. A NULL @value or @text is JSON's null. */
json_object *add_value(json_object *object, const char *key, json_object *value);
json_object *add_array(json_object *object, const char *key);
json_object *append(json_object *array, json_object *value);

void add_text(json_object *object, const char *key, const char *text);
void add_number(json_object *object, const char *key, uint64_t number);
void add_flag(json_object *object, const char *key, bool flag);
/* An array of @lines, each of which ends in a newline. */
void add_lines(json_object *object, const char *key, const char *lines);
void add_words(json_object *object, const char *key, const char *words);

void print_and_free(json_object *root);

/* json.c. Adds the fields of a map to @object. */
void add_map(json_object *object, const struct a2_map *map);

#endif /* A2CTL_OUTPUT_JSON_BUILD_H */
