// SPDX-License-Identifier: GPL-2.0
/* Numbers as users type them: 3, 0x03 or $03. A leading zero does not mean octal. */

#include <ctype.h>

#include "private.h"

const char *a2_read_number(const char *text, uint64_t *number)
{
	static const char digits[] = "0123456789abcdef";
	size_t prefix = *text == '$' ? 1 : strncasecmp(text, "0x", 2) ? 0 : 2;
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
