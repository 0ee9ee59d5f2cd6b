// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "devices.h"

#define MAX_SPEC_LENGTH 2000

static int add_device(device_adder add, const char *options)
{
	char spec[MAX_SPEC_LENGTH];

	start("", NULL);
	snprintf(spec, sizeof(spec), "%d:%s%s%s", DISK_ID, image_path(),
		 *options ? "," : "", options);
	return add(bench.port, spec, &bench.error);
}

void start_device(device_adder add, const char *options, ...)
{
	char expanded[MAX_SPEC_LENGTH / 2];
	va_list arguments;

	va_start(arguments, options);
	vsnprintf(expanded, sizeof(expanded), options, arguments);
	va_end(arguments);
	if (add_device(add, expanded)) {
		warnx("%s", bench.error.text);
		abort();
	}
	sense();
	order("log clear");
	order("stats clear");
}

bool is_refused(device_adder add, const char *options, const char *complaint)
{
	return add_device(add, options) && strstr(bench.error.text, complaint);
}

const char *new_image(size_t length, uint8_t fill)
{
	static char path[32];
	int image = memfd_create("cartridge", 0);

	while (length--)
		if (write(image, &fill, 1) != 1)
			abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", image);
	return path;
}

uint32_t outcome(const uint8_t *cdb)
{
	int status = run(cdb);

	if (status == CHECK_CONDITION)
		return sense() ?: UINT32_MAX;
	return status == GOOD ? 0 : UINT32_MAX;
}

uint32_t outcome_with(const uint8_t *cdb, struct bytes data)
{
	uint32_t code;

	memcpy(exchange.data, data.start, data.length);
	code = outcome(cdb);
	return code || exchange.length == data.length ? code : UINT32_MAX;
}

bool returns(const uint8_t *cdb, struct bytes data)
{
	int status = run(cdb);

	if (status == GOOD && exchange.length == data.length &&
	    !memcmp(exchange.data, data.start, data.length))
		return true;
	printf("# status %d, and data", status);
	for (size_t i = 0; i < exchange.length && i < 48; i++)
		printf(" %02x", exchange.data[i]);
	putchar('\n');
	return false;
}

uint32_t select_block_size(uint32_t size)
{
	return outcome_with(CDB(0x15, 0x10, 0, 0, 12),
			    DATA(0, 0, 0, 8, 0, 0, 0, 0, 0, size >> 16, size >> 8, size));
}

int fill_of(uint8_t block)
{
	if (run(READ6(block, 1)) != GOOD ||
	    memcmp(exchange.data, exchange.data + 1, exchange.length - 1) != 0)
		return -1;
	return exchange.data[0];
}

uint32_t fill_block(uint8_t block, uint8_t fill)
{
	memset(exchange.data, fill, sizeof(exchange.data));
	return outcome(WRITE6(block, 1));
}
