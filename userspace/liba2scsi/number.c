// SPDX-License-Identifier: GPL-2.0
/* Parses numbers as users type them, and formats sizes. */

#include <ctype.h>

#include "unexported.h"

static size_t hex_prefix_length(const char *text)
{
	if (*text == '$')
		return 1;
	return strncasecmp(text, "0x", 2) ? 0 : 2;
}

const char *a2_read_number(const char *text, uint64_t *number)
{
	static const char digits[] = "0123456789abcdef";
	size_t prefix = hex_prefix_length(text);
	const char *digit, *first = text + prefix;
	unsigned int base = prefix ? 16 : 10;

	*number = 0;
	for (text = first; (digit = memchr(digits, tolower((unsigned char)*text), base)); text++) {
		if (__builtin_mul_overflow(*number, base, number) ||
		    __builtin_add_overflow(*number, digit - digits, number))
			return NULL;
	}
	return text == first ? NULL : text;
}

struct a2_size_text a2_format_size(uint64_t bytes)
{
	static const char prefixes[] = "KMGT";
	double size = (double)bytes / 1024;
	struct a2_size_text amount;
	unsigned int prefix = 0;

	for (; size >= 1024 && prefixes[prefix + 1]; prefix++)
		size /= 1024;
	snprintf(amount.text, sizeof(amount.text), "%.*f %ciB", prefix || bytes % 1024, size,
		 prefixes[prefix]);
	return amount;
}
