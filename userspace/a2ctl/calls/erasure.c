// SPDX-License-Identifier: GPL-2.0
/* Names what a format will erase, and asks. */

#include <inttypes.h>

#include "api/api.h"
#include "calls.h"

#define ACTION_SIZE	640

static void describe(char *action, const struct a2_drive *drive, const char *condition)
{
	const struct a2_partition *partition = drive->map->partitions ?: drive->map->whole;
	unsigned int named = 0;

	snprintf(action, ACTION_SIZE, "%serase all of %s (%s %s, %" PRIu64 " KiB)", condition,
		 drive->map->whole->node, drive->vendor, drive->product, drive->map->whole->sectors / 2);
	for (; partition; partition = partition->next) {
		const char *name = *partition->volume_name ? partition->volume_name : partition->name;
		size_t used = strlen(action);

		if (partition->number || *name)
			snprintf(action + used, ACTION_SIZE - used, "%s%s", named++ ? ", " : " with ",
				 *name ? name : partition->node);
	}
}

bool confirm_format(const struct request *request, const char *device, unsigned int unit,
		    unsigned int gsos_device, const char *condition)
{
	char action[ACTION_SIZE] = "erase the whole drive";
	struct target target = find_target(device, unit, gsos_device);
	bool confirmed;

	if (target.drive && !option(request, "yes")) {
		if (a2_may_have_volumes(target.drive) && !a2_why_busy(target.drive))
			a2_name_volumes(target.drive);
		describe(action, target.drive, condition);
	}
	confirmed = confirm(request, device, action);
	if (confirmed && target.drive)
		show_format_progress(target.drive);
	a2_free_list(target.bus);
	return confirmed;
}

bool confirm_reassign(const struct request *request)
{
	return confirm(request, request->operands[0], "lose what is in the blocks that it reassigns");
}
