// SPDX-License-Identifier: GPL-2.0
/*
 * Sends a Xebec bridge the geometry of its disk. The bridge forgets it at a reset or a
 * power cut without reporting that, and would then read the wrong blocks. So we send it
 * before every command that names blocks.
 */

#include "job.h"

#define GEOMETRY_LENGTH		8
#define GEOMETRY_ECC_SPAN	11

/* A failure is judged as a failure of @job, the command that was to follow. */
enum a2scsi_verdict a2scsi_send_geometry(struct a2scsi_context *ctx, struct a2scsi_job *job)
{
	struct a2scsi_drive *drive = ctx->drive;
	const struct a2scsi_layout *layout = &drive->settings.layout;
	u8 geometry[GEOMETRY_LENGTH];
	struct a2scsi_command command = {
		.cdb = { A2SCSI_XEBEC_SET_GEOMETRY },
		.cdb_length = 6,
		.direction = A2SCSI_DATA_OUT,
		.data = geometry,
		.length = sizeof(geometry),
	};
	enum a2scsi_verdict verdict;

	put_unaligned_be16(layout->cylinders, geometry);
	geometry[2] = layout->heads;
	/* The first cylinders with reduced current and precompensation matter only to writes. */
	put_unaligned_be16(layout->cylinders, geometry + 3);
	put_unaligned_be16(layout->cylinders, geometry + 5);
	geometry[7] = GEOMETRY_ECC_SPAN;
	verdict = a2scsi_issue_command(ctx, &command);
	if (verdict)
		return verdict;
	if (!a2scsi_result_errno(&command.result) &&
	    (command.result.status & A2SCSI_STATUS_MASK) == A2SCSI_GOOD)
		return VERDICT_DONE;

	job->command.result = command.result;
	job->command.result.moved = 0;
	job->command.burst = false;
	verdict = a2scsi_job_judge(drive, job);
	if (verdict != VERDICT_DONE && verdict != VERDICT_REJECTED)
		return verdict;
	return set_fault(drive, VERDICT_FAILED, FAULT_NO_GEOMETRY);
}
