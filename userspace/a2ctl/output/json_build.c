// SPDX-License-Identifier: GPL-2.0
/* json-c, with every failure checked. */

#include <stdio.h>
#include <string.h>

#include "json_build.h"

json_object *new_object(void)
{
	return or_die(json_object_new_object());
}

json_object *add_value(json_object *object, const char *key, json_object *value)
{
	or_die(json_object_object_add(object, key, value) ? NULL : object);
	return value;
}

json_object *add_array(json_object *object, const char *key)
{
	return add_value(object, key, or_die(json_object_new_array()));
}

json_object *append(json_object *array, json_object *value)
{
	return or_die(json_object_array_add(array, value) ? NULL : value);
}

void add_text(json_object *object, const char *key, const char *text)
{
	add_value(object, key, text ? or_die(json_object_new_string(text)) : NULL);
}

void add_number(json_object *object, const char *key, uint64_t number)
{
	add_value(object, key, or_die(json_object_new_uint64(number)));
}

void add_flag(json_object *object, const char *key, bool flag)
{
	add_value(object, key, or_die(json_object_new_boolean(flag)));
}

static void add_parts(json_object *object, const char *key, const char *text, char separator)
{
	json_object *array = add_array(object, key);

	while (*text) {
		const char *end = strchrnul(text, separator);

		append(array, json_object_new_string_len(text, end - text));
		text = end + !!*end;
	}
}

void add_lines(json_object *object, const char *key, const char *lines)
{
	add_parts(object, key, lines, '\n');
}

void add_words(json_object *object, const char *key, const char *words)
{
	add_parts(object, key, words, ' ');
}

void print_and_free(json_object *root)
{
	int flags = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
		    JSON_C_TO_STRING_NOSLASHESCAPE;

	puts(or_die((char *)json_object_to_json_string_ext(root, flags)));
	json_object_put(root);
}
