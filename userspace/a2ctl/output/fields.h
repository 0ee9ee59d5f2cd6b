/* SPDX-License-Identifier: GPL-2.0 */
/* Shows named fields: a line for each, or one JSON object. */
#ifndef A2CTL_OUTPUT_FIELDS_H
#define A2CTL_OUTPUT_FIELDS_H

#include "a2ctl/cli/cli.h"

/* The words for a bit when it is set and when it is clear. Either may be NULL. */
struct bit_name {
	unsigned int mask;
	const char *set;
	const char *clear;
};

/* The fields between these two calls form one report, which is JSON if --json was given. */
void begin_report(const struct request *request);
void end_report(void);
/* The fields between these two calls form one element of the array named @list. */
void begin_item(const char *list);
void end_item(void);
void report_number(const char *key, uint64_t number);
void report_flag(const char *key, bool flag);
void report_text(const char *key, const void *bytes, size_t length);
/* Shows @code in hexadecimal. If @words is given, JSON gets it as a second field, KEY_name. */
void report_code(const char *key, unsigned int code, int digits, const char *words);
void report_bits(const char *key, unsigned int bits, int digits, const struct bit_name *names);
void report_bytes(const char *key, const u8 *bytes, size_t length);
#define report_string(key, text)	report_text(key, text, strlen(text))
bool report_is_json(void);
/* For text: has no line been printed yet? */
bool report_is_empty(void);

#endif /* A2CTL_OUTPUT_FIELDS_H */
