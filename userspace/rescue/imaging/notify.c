// SPDX-License-Identifier: GPL-2.0
/* Passes messages and progress to the hooks. */

#include "internal.h"

void notify(struct rescue *rescue, const char *format, ...)
{
	char text[4096];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	rescue->hooks->message(text);
}

void note_progress(struct rescue *rescue, const char *title, const struct areas *map, double scale)
{
	struct meter *meter = &rescue->meter;
	bool is_new = strcmp(title, meter->title) != 0;

	if (!is_new && !meter_is_due(meter))
		return;
	update_meter(meter, title, map, scale);
	if (!rescue->options.quiet)
		rescue->hooks->show_progress(meter->text);
	if (is_new)
		log_event(rescue, "%s", meter->text);
}

void end_progress(struct rescue *rescue)
{
	rescue->hooks->clear_progress();
	/* Restart the measurement, so that a pause does not lower the rate. */
	rescue->meter.map = NULL;
}
