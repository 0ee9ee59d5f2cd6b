// SPDX-License-Identifier: GPL-2.0
/* Reports faults, and notes what would mend them. */

#include "internal.h"

#define TEXT_SIZE	160
#define MAX_MENDS	65536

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

	if (severity != PRODOS_REMARK) {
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
			       &(struct prodos_fault){ severity, text, remedy });
}

void report_unreadable(struct prodos_volume *volume, const struct prodos_node *node, u32 block)
{
	report_fault(volume, node, PRODOS_DAMAGE, NULL, "block %u %s", block,
		     block < volume->usable_blocks ? "cannot be read" :
						     "lies past the end of the disk");
}

static bool grow_mends(struct prodos_volume *volume)
{
	u32 capacity = 2 * volume->mend_capacity ?: 16;
	struct mend *mends;

	if (capacity > MAX_MENDS)
		return false;
	mends = reallocarray(volume->mends, capacity, sizeof(*mends));
	if (!mends) {
		volume->out_of_memory = true;
		return false;
	}
	volume->mends = mends;
	volume->mend_capacity = capacity;
	return true;
}

/* Keeps only the earliest stage. When the list is full, a later pass takes the rest. */
static struct mend *next_mend(struct prodos_volume *volume, enum mend_stage stage)
{
	if (!volume->repairing || stage < volume->first_stage ||
	    (stage >= MEND_ODDITIES && volume->options.keep_oddities))
		return NULL;
	if (volume->mend_count && stage > volume->mends[0].stage)
		return NULL;
	while (volume->mend_count && stage < volume->mends[0].stage)
		free(volume->mends[--volume->mend_count].notice);
	if (volume->mend_count == volume->mend_capacity && !grow_mends(volume))
		return NULL;
	return &volume->mends[volume->mend_count++];
}

struct mend *plan_mend(struct prodos_volume *volume, enum mend_stage stage, struct place place,
		       const void *bytes, size_t length)
{
	struct mend *mend = next_mend(volume, stage);

	if (mend) {
		*mend = (struct mend){ .stage = stage, .place = place, .length = length };
		memcpy(mend->bytes, bytes, length);
	}
	return mend;
}

struct mend *plan_number(struct prodos_volume *volume, enum mend_stage stage, struct place place,
			 u32 value, size_t length)
{
	u8 bytes[3];

	put_le24(value, bytes);
	return plan_mend(volume, stage, place, bytes, length);
}

struct mend *plan_new_block(struct prodos_volume *volume, enum mend_stage stage, struct place place,
			    u32 original)
{
	struct mend *mend = plan_number(volume, stage, place, original, 2);

	if (mend)
		mend->needs_block = true;
	return mend;
}

void plan_loss(struct prodos_node *node, struct place place, u32 value, size_t length,
	       const char *cost)
{
	struct mend *mend;

	if (!node->volume->options.accept_loss)
		return;
	mend = plan_number(node->volume, MEND_STRUCTURE, place, value, length);
	if (cost)
		note_cost(mend, node, cost);
}

void note_cost(struct mend *mend, const struct prodos_node *node, const char *cost)
{
	char path[PATH_SIZE];

	if (mend && asprintf(&mend->notice, "%s: %s", prodos_path(node, path, sizeof(path)), cost) < 0) {
		mend->notice = NULL;
		node->volume->out_of_memory = true;
	}
}

void report_useless(struct prodos_node *node, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	report_fault(node->volume, node, PRODOS_LOSS, "remove the entry", "%s", text);
	plan_loss(node, entry_place(node, ENTRY_KIND), 0, 1, "removed");
}

void expect_number(struct prodos_node *node, enum prodos_severity severity, const char *what,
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
	plan_number(node->volume, MEND_COUNTS, place, right, length);
}
