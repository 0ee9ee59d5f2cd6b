// SPDX-License-Identifier: GPL-2.0
/* Shows the fields of a reply: a line for each, or one JSON object. */

#include <inttypes.h>

#include <a2scsi/text.h>

#include "fields.h"
#include "json_build.h"

#define LABEL_WIDTH	20

static json_object *root, *object;	/* NULL unless JSON is wanted */
static bool anything_shown;

void begin_report(const struct request *request)
{
	root = option(request, "json") ? new_object() : NULL;
	object = root;
}

void end_report(void)
{
	if (root)
		print_and_free(root);
}

void begin_item(const char *list)
{
	json_object *array;

	if (!root && anything_shown)
		putchar('\n');
	if (!root)
		return;
	if (!json_object_object_get_ex(root, list, &array))
		array = add_array(root, list);
	object = append(array, new_object());
}

void end_item(void)
{
	object = root;
}

static void print_label(const char *key)
{
	const char *letter;

	for (letter = key; *letter; letter++)
		putchar(*letter == '_' ? ' ' : *letter);
	printf(": %*s", LABEL_WIDTH - (int)min_t(size_t, strlen(key), LABEL_WIDTH), "");
	anything_shown = true;
}

void report_number(const char *key, uint64_t number)
{
	if (object) {
		add_number(object, key, number);
		return;
	}
	print_label(key);
	printf("%" PRIu64 "\n", number);
}

void report_flag(const char *key, bool flag)
{
	if (object)
		add_flag(object, key, flag);
	else
		report_string(key, flag ? "yes" : "no");
}

void report_text(const char *key, const void *bytes, size_t length)
{
	char *text = or_die(malloc(A2SCSI_ESCAPED_SIZE(length)));
	const char *characters = bytes;

	while (length && (characters[length - 1] == ' ' || !characters[length - 1]))
		length--;
	a2scsi_escape(text, bytes, length);
	if (object) {
		add_text(object, key, text);
	} else {
		print_label(key);
		puts(text);
	}
	free(text);
}

void report_code(const char *key, unsigned int code, int digits, const char *words)
{
	char name_key[64];

	if (!object) {
		print_label(key);
		printf("$%0*X%s%s\n", digits, code, words && *words ? " " : "", words ?: "");
		return;
	}
	add_number(object, key, code);
	snprintf(name_key, sizeof(name_key), "%s_name", key);
	if (words)
		add_text(object, name_key, words);
}

void report_bits(const char *key, unsigned int bits, int digits, const struct bit_name *names)
{
	char words[256] = "";

	for (; names->mask; names++) {
		const char *word = bits & names->mask ? names->set : names->clear;
		size_t used = strlen(words);

		if (word)
			snprintf(words + used, sizeof(words) - used, "%s%s", used ? ", " : "", word);
	}
	report_code(key, bits, digits, words);
}

void report_bytes(const char *key, const u8 *bytes, size_t length)
{
	char *text = or_die(calloc(length + 1, 3));
	size_t i;

	for (i = 0; i < length; i++)
		snprintf(text + 3 * i, 4, "%02x ", bytes[i]);
	report_string(key, text);
	free(text);
}

bool report_is_json(void)
{
	return root;
}

bool report_is_empty(void)
{
	return !anything_shown;
}
