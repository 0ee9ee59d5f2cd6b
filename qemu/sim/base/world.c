// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>

#include "world.h"

void world_excuse(struct world *world, enum excuse excuse, bool applies)
{
	if (applies)
		world->excuses |= excuse;
	else
		world->excuses &= ~excuse;
}

void world_breach(struct world *world, const char *format, ...)
{
	char message[200];
	va_list arguments;

	if (world->excuses)
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	world->stats.breaches++;
	world->host.breach(world->host.context, message);
}
