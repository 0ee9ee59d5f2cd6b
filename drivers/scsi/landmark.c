// SPDX-License-Identifier: GPL-2.0
/*
 * Knows a removable medium again after a reset, which can hide the drive's report of
 * a swap. The landmark is the start of the latest block moved that was not blank.
 */

#include "job.h"

/* The smallest block. */
#define LANDMARK_BYTES	256

u32 a2scsi_sum(const u8 *data, u32 length)
{
	u32 i, sum = length;

	for (i = 0; i < length; i++)
		sum = sum * 31 + data[i];
	return sum;
}

void a2scsi_note_transfer(struct a2scsi_drive *drive, const struct a2scsi_command *command,
			  u32 block, bool succeeded)
{
	struct a2scsi_landmark *landmark = &drive->landmark;
	u64 start = (u64)block * drive->block_size;
	u32 at;

	/* After a failed write the landmark may be out of date, but without one any medium would pass. */
	if (!drive->identity.removable || !succeeded)
		return;
	if (command->direction == A2SCSI_DATA_OUT && landmark->offset - start < command->length)
		landmark->known = false;

	for (at = 0; at < command->length; at += drive->block_size) {
		const u8 *data = command->data + at;
		bool blank = !memcmp(data, data + 1, LANDMARK_BYTES - 1);

		if (blank && landmark->known)
			continue;
		landmark->offset = start + at;
		landmark->sum = a2scsi_sum(data, LANDMARK_BYTES);
		landmark->known = true;
		if (!blank)
			break;
	}
}

/* Marks the medium as changed unless it has the landmark. Fails if we cannot ask. */
enum a2scsi_verdict a2scsi_check_landmark(struct a2scsi_drive *drive)
{
	struct a2scsi_landmark *landmark = &drive->landmark;
	struct a2scsi_job job = {
		.command = {
			.direction = A2SCSI_DATA_IN,
			.data = drive->link->sample,
			.length = drive->block_size,
		},
		.exact = true,
		.optional = true,
	};
	enum a2scsi_verdict verdict;
	u32 block, within;

	if (!landmark->must_match)
		return VERDICT_DONE;
	if (landmark->known) {
		/* A reset can give a CD drive larger blocks. */
		block = div_u64_rem(landmark->offset, drive->block_size, &within);
		verdict = a2scsi_transfer(drive, &job, block, 1, a2scsi_job_run);
		if (verdict == VERDICT_CALLED_OFF || verdict == VERDICT_NO_BUS)
			return verdict;
		if (verdict || a2scsi_sum(job.command.data + within, LANDMARK_BYTES) != landmark->sum)
			a2scsi_drive_set_changed(drive);
	}
	landmark->must_match = false;
	return VERDICT_DONE;
}
