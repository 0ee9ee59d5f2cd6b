// SPDX-License-Identifier: GPL-2.0
/* The data that a call sends or receives. */

#include <ctype.h>
#include <unistd.h>

#include "calls.h"

#define BYTES_PER_LINE	16

/* The buffer has one extra byte, to detect an input that is too long. */
struct data new_data(void)
{
	static _Alignas(u64) u8 bytes[A2SCSI_MAX_CALL_BYTES + 1];

	return (struct data){ bytes, 0 };
}

void add_bytes(struct data *data, uint64_t value, unsigned int size, bool big_endian)
{
	unsigned int i;

	if (data->length + size > A2SCSI_MAX_CALL_BYTES)
		wrong_usage("the list is too long");
	for (i = 0; i < size; i++)
		data->bytes[data->length++] = value >> 8 * (big_endian ? size - 1 - i : i);
}

void add_string(struct data *data, const char *text)
{
	if (strlen(text) > UINT8_MAX)
		wrong_usage("'%.40s...' is too long", text);
	add_bytes(data, strlen(text), sizeof(u16), false);
	while (*text)
		add_bytes(data, *text++, 1, false);
}

void add_hex(struct data *data, const char *what, const char *text)
{
	const char *at;

	for (at = text; *(at += strspn(at, " ,:")); at += 2) {
		char pair[3] = { at[0], at[1] };

		if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1]))
			wrong_usage("%s takes pairs of hexadecimal digits, not '%.300s'", what, text);
		add_bytes(data, strtoul(pair, NULL, 16), 1, false);
	}
}

void add_input(struct data *data, FILE *input, size_t most)
{
	data->length += fread(data->bytes + data->length, 1, most, input);
	if (ferror(input)) {
		complain("cannot read the input: %s", strerror(errno));
		exit(EXIT_FAILURE);
	}
}

bool add_given_list(struct data *data, const struct request *request)
{
	const char *hex = option(request, "list"), *path = option(request, "file");
	FILE *file = !path || !strcmp(path, "-") ? stdin : fopen(path, "rbe");

	if (hex && path)
		wrong_usage("choose --list or --file, not both");
	if (!file) {
		complain("%.300s: %s", path, strerror(errno));
		exit(EXIT_FAILURE);
	}
	if (hex)
		add_hex(data, "--list", hex);
	else if (path)
		add_input(data, file, A2SCSI_MAX_CALL_BYTES + 1);
	if (file != stdin)
		fclose(file);
	return hex || path;
}

void write_bytes(const u8 *bytes, size_t length)
{
	static size_t shown;
	size_t at, i;

	if (!isatty(STDOUT_FILENO)) {
		fwrite(bytes, 1, length, stdout);
		return;
	}
	for (at = 0; at < length; at += BYTES_PER_LINE) {
		size_t end = min_t(size_t, length, at + BYTES_PER_LINE);

		printf("%08zx ", shown + at);
		for (i = at; i < end; i++)
			printf(" %02x", bytes[i]);
		printf("%*s", (int)(at + BYTES_PER_LINE - end) * 3 + 2, "");
		for (i = at; i < end; i++)
			putchar(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.');
		putchar('\n');
	}
	shown += length;
}

void set_buffer(struct a2scsi_call *call, const struct data *data, size_t length)
{
	call->buffer = (uintptr_t)data->bytes;
	call->request_count = length;
}
