/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of a probe, and the checks that I/O makes on its medium. */
#ifndef A2SCSI_PROBE_INTERNAL_H
#define A2SCSI_PROBE_INTERNAL_H

#include "scsi/job/job.h"
#include "probe.h"

/* What a probe or a check has found so far. The drive's own copy changes only at the end. */
struct a2scsi_findings {
	struct a2scsi_identity identity;
	bool identified;
	enum a2scsi_medium_state medium;
	u32 block_size;
	u32 blocks;
	u32 reported_blocks;
	u32 reported_block_size;
};

/* identity.c */
enum a2scsi_verdict a2scsi_drive_identify(struct a2scsi_context *ctx,
					  struct a2scsi_identity *identity);

/* capacity.c */
u64 a2scsi_sectors_in(u32 blocks, u32 block_size);
struct a2scsi_job a2scsi_capacity_job(const struct a2scsi_drive *drive);
enum a2scsi_verdict a2scsi_drive_measure(struct a2scsi_context *ctx, struct a2scsi_findings *found);

/* startup.c */
struct a2scsi_job a2scsi_readiness_job(const struct a2scsi_drive *drive);
enum a2scsi_verdict a2scsi_drive_bring_up(struct a2scsi_context *ctx,
					  struct a2scsi_findings *found);
enum a2scsi_drive_state a2scsi_state_after(enum a2scsi_verdict verdict);
void a2scsi_drive_adopt(struct a2scsi_drive *drive, const struct a2scsi_findings *found,
			enum a2scsi_verdict verdict);

/* fingerprint.c */
void a2scsi_note_transfer(struct a2scsi_drive *drive, const struct a2scsi_command *command,
			  u32 block, bool succeeded);
enum a2scsi_verdict a2scsi_check_fingerprint(struct a2scsi_context *ctx);

/* watch.c */
void a2scsi_drive_note_outage(struct a2scsi_drive *drive, enum a2scsi_verdict verdict,
			      u64 began_us);
enum a2scsi_verdict a2scsi_job_run_on_medium(struct a2scsi_context *ctx, struct a2scsi_job *job);

#endif /* A2SCSI_PROBE_INTERNAL_H */
