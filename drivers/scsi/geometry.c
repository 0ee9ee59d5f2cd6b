// SPDX-License-Identifier: GPL-2.0
/*
 * Tells a Xebec bridge the shape of its disk. It forgets this when it is reset or
 * switched off, does not say so, and would then read other blocks than those asked for.
 */

#include "job.h"

#define GEOMETRY_LENGTH		8
#define GEOMETRY_ECC_SPAN	11

/* A failure counts as one of @job, which was to follow. */
enum a2scsi_verdict a2scsi_tell_geometry(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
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
	/* Where reduced current and precompensation begin matters only to writes. */
	put_unaligned_be16(layout->cylinders, geometry + 3);
	put_unaligned_be16(layout->cylinders, geometry + 5);
	geometry[7] = GEOMETRY_ECC_SPAN;
	verdict = a2scsi_drive_execute(drive, &command);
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
	return because(drive, VERDICT_FAILED, "the drive takes no geometry; attach it without one");
}
