// SPDX-License-Identifier: GPL-2.0
/*
 * Recognises a removable medium after a reset, which can hide the unit attention of a
 * swap. The fingerprint is a checksum of the start of the latest block that was
 * transferred and was not blank.
 */

#include "internal.h"

/* The size of the smallest block. */
#define FINGERPRINT_BYTES	256

/* Updates the fingerprint after a READ or WRITE that began at @block. */
void a2scsi_note_transfer(struct a2scsi_drive *drive, const struct a2scsi_command *command,
			  u32 block, bool succeeded)
{
	struct a2scsi_fingerprint *fingerprint = &drive->fingerprint;
	u64 start = (u64)block * drive->block_size;
	u32 at;

	/* A failed write may outdate the fingerprint. We keep it, or any medium would pass. */
	if (!drive->identity.removable || !succeeded)
		return;
	if (command->direction == A2SCSI_DATA_OUT && fingerprint->offset - start < command->length)
		fingerprint->known = false;

	for (at = 0; at < command->length; at += drive->block_size) {
		const u8 *data = command->data + at;
		bool blank = !memcmp(data, data + 1, FINGERPRINT_BYTES - 1);

		if (blank && fingerprint->known)
			continue;
		fingerprint->offset = start + at;
		fingerprint->sum = a2scsi_sum(data, FINGERPRINT_BYTES);
		fingerprint->known = true;
		if (!blank)
			break;
	}
}

/* Records a media change unless the fingerprint matches. Fails only if the bus cannot be used. */
enum a2scsi_verdict a2scsi_check_fingerprint(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_fingerprint *fingerprint = &drive->fingerprint;
	struct a2scsi_job job = {
		.command = {
			.direction = A2SCSI_DATA_IN,
			.data = drive->sample_buffer,
			.length = drive->block_size,
		},
		.exact = true,
		.optional = true,
	};
	enum a2scsi_verdict verdict;
	u32 block, within;

	if (drive->pending_check != CHECK_FINGERPRINT)
		return VERDICT_DONE;
	if (fingerprint->known) {
		/* A reset can give a CD drive larger blocks. */
		block = div_u64_rem(fingerprint->offset, drive->block_size, &within);
		verdict = a2scsi_transfer(ctx, &job, block, 1, a2scsi_job_run);
		if (verdict == VERDICT_CANCELLED || verdict == VERDICT_NO_BUS)
			return verdict;
		if (verdict ||
		    a2scsi_sum(job.command.data + within, FINGERPRINT_BYTES) != fingerprint->sum)
			a2scsi_drive_set_changed(drive);
	}
	WRITE_ONCE(drive->pending_check, CHECK_IDENTITY);
	return VERDICT_DONE;
}
