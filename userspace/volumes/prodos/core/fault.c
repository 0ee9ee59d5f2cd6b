// SPDX-License-Identifier: GPL-2.0
/* Reports faults, and records the fixes for them. */

#include "internal.h"

#define TEXT_SIZE	160
#define MAX_FIXES	65536

const char *prodos_path(const struct prodos_node *node, char *buffer, size_t size)
{
	char *start = buffer + size - 1;

	*start = '\0';
	for (; node; node = node->parent) {
		size_t length = strlen(node->name);

		if ((size_t)(start - buffer) < length + sizeof(".../"))
			return memset(start - 3, '.', 3);
		start = memcpy(start - length, node->name, length);
		*--start = '/';
	}
	return start;
}

void report_fault(struct prodos_volume *volume, const struct prodos_node *node,
		  enum prodos_severity severity, const char *remedy, const char *format, ...)
{
	char path[PATH_SIZE], text[PATH_SIZE + TEXT_SIZE];
	int length = 0;
	va_list args;

	if (severity != PRODOS_WARNING) {
		volume->faults++;
		volume->beyond_repair |= !remedy;
	}
	if (!volume->options.report)
		return;

	if (node)
		length = snprintf(text, sizeof(text), "%s: ", prodos_path(node, path, sizeof(path)));
	va_start(args, format);
	vsnprintf(text + length, sizeof(text) - length, format, args);
	va_end(args);
	volume->options.report(volume->options.context,
			       &(struct prodos_fault){ severity, text, remedy, node, text + length });
}

void report_unreadable(struct prodos_volume *volume, const struct prodos_node *node, u32 block)
{
	report_fault(volume, node, PRODOS_DAMAGE, NULL, "block %u %s", block,
		     block < volume->usable_blocks ? "cannot be read" :
						     "lies past the end of the disk");
}

static bool grow_fixes(struct prodos_volume *volume)
{
	u32 capacity = volume->fix_capacity ? 2 * volume->fix_capacity : 16;
	struct fix *fixes;

	if (capacity > MAX_FIXES)
		return false;
	fixes = reallocarray(volume->fixes, capacity, sizeof(*fixes));
	if (!fixes) {
		volume->out_of_memory = true;
		return false;
	}
	volume->fixes = fixes;
	volume->fix_capacity = capacity;
	return true;
}

/*
 * Only the fixes of the earliest stage are kept. If the list is full, a later pass does the
 * rest.
 */
static struct fix *next_fix(struct prodos_volume *volume, enum fix_stage stage)
{
	if (!volume->repairing || stage < volume->first_stage ||
	    (stage >= FIX_WARNINGS && volume->options.keep_warnings))
		return NULL;
	if (volume->fix_count && stage > volume->fixes[0].stage)
		return NULL;
	while (volume->fix_count && stage < volume->fixes[0].stage)
		free(volume->fixes[--volume->fix_count].notice);
	if (volume->fix_count == volume->fix_capacity && !grow_fixes(volume))
		return NULL;
	return &volume->fixes[volume->fix_count++];
}

struct fix *plan_fix(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		     const void *bytes, size_t length)
{
	struct fix *fix = next_fix(volume, stage);

	if (fix) {
		*fix = (struct fix){ .stage = stage, .place = place, .length = length };
		memcpy(fix->bytes, bytes, length);
	}
	return fix;
}

struct fix *plan_field(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		       u32 value, size_t length)
{
	u8 bytes[3];

	put_le24(value, bytes);
	return plan_fix(volume, stage, place, bytes, length);
}

struct fix *plan_new_block(struct prodos_volume *volume, enum fix_stage stage, struct place place,
			   u32 original)
{
	struct fix *fix = plan_field(volume, stage, place, original, 2);

	if (fix)
		fix->needs_block = true;
	return fix;
}

void plan_lossy_fix(struct prodos_node *node, struct place place, u32 value, size_t length,
		    const char *cost)
{
	struct fix *fix;

	if (!node->volume->options.accept_loss)
		return;
	fix = plan_field(node->volume, FIX_STRUCTURE, place, value, length);
	if (cost)
		set_loss_notice(fix, node, cost);
}

void set_loss_notice(struct fix *fix, const struct prodos_node *node, const char *cost)
{
	char path[PATH_SIZE];

	if (fix && asprintf(&fix->notice, "%s: %s", prodos_path(node, path, sizeof(path)), cost) < 0) {
		fix->notice = NULL;
		node->volume->out_of_memory = true;
	}
}

void report_dangling_entry(struct prodos_node *node, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	report_fault(node->volume, node, PRODOS_LOSS, "remove the entry", "%s", text);
	plan_lossy_fix(node, entry_place(node, ENTRY_KIND), 0, 1, "removed");
}

void check_field(struct prodos_node *node, enum prodos_severity severity, const char *what,
		 struct place place, size_t length, u32 right)
{
	const u8 *bytes = loaded_block(node->volume, place.block) + place.offset;
	u32 found = 0;
	size_t i;

	right = min_t(u32, right, BIT(8 * length) - 1);
	for (i = 0; i < length; i++)
		found |= (u32)bytes[i] << 8 * i;
	if (found == right)
		return;
	report_fault(node->volume, node, severity, "correct it", "%s is %u, and should be %u", what,
		     found, right);
	plan_field(node->volume, FIX_COUNTS, place, right, length);
}
