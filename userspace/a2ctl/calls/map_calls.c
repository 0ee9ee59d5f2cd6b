// SPDX-License-Identifier: GPL-2.0
/* AssignPartitionOwner and SetPartitionMap, which the driver has no way to undo. */

#include <limits.h>

#include "api/api.h"
#include "calls.h"

/*
 * If this is false, no backup is needed: the driver will refuse the call with its own message,
 * or do nothing.
 */
static bool can_change_map(const struct target *target, const struct a2scsi_call *call)
{
	if (!target->drive || !target->drive->write_enabled)
		return false;
	if (call->code == A2SCSI_GS_SET_PARTITION_MAP)
		return !target->partition->number && !(call->request_count % A2SCSI_SECTOR_SIZE) &&
		       call->request_count <= A2SCSI_MAX_CALL_BYTES;
	return target->partition->number && !strcmp(target->drive->map->scheme, "apm");
}

static void report_backup(const char *drive, const struct a2_plan *plan)
{
	char backup[4 * PATH_MAX];

	a2_printable(backup, sizeof(backup), plan->backup);
	printf("The old map is saved. To put it back, run a2ctl partition %s restore %s\n",
	       drive, backup);
	warn_of(drive, plan->warnings);
}

static int save_and_call(const struct request *request, const char *drive,
			 struct a2_handle *handle, struct a2scsi_call *call)
{
	unsigned int sectors = 0;
	struct a2_error error;
	struct a2_plan *plan;
	int result;

	if (call->code == A2SCSI_GS_SET_PARTITION_MAP)
		sectors = call->request_count / A2SCSI_SECTOR_SIZE;
	if (a2_save_map(drive, sectors, option(request, "backup"), &plan, &error))
		return failed(&error);
	result = a2_gsos(handle, call, &error);
	/*
	 * A failed call may have written part of the map, so keep the backup unless nothing
	 * changed.
	 */
	if (result)
		a2_drop_unneeded_backup(plan);
	if (plan->backup)
		report_backup(drive, plan);
	a2_free_plan(plan);
	return result ? failed(&error) : EXIT_SUCCESS;
}

int change_map(const struct request *request, struct a2_handle *handle, struct a2scsi_call *call)
{
	struct target target = find_target(request->operands[0], 0, call->unit);
	struct a2_error error;
	int status;

	if (can_change_map(&target, call))
		status = save_and_call(request, target.drive->map->whole->node, handle, call);
	else
		status = a2_gsos(handle, call, &error) ? failed(&error) : EXIT_SUCCESS;
	a2_free_list(target.bus);
	return status;
}
