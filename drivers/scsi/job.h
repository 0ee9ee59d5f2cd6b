/* SPDX-License-Identifier: GPL-2.0 */
/* A command with its retries, as the parts of the drive layer see it. */
#ifndef A2SCSI_DRIVE_JOB_H
#define A2SCSI_DRIVE_JOB_H

#include "drive.h"
#include "sense.h"

enum a2scsi_verdict {
	VERDICT_DONE,
	VERDICT_ATTENTION,
	VERDICT_NOT_READY,
	VERDICT_NO_MEDIUM,
	VERDICT_UNFORMATTED,
	VERDICT_REJECTED,
	VERDICT_FAILED,
	VERDICT_NO_TARGET,
	VERDICT_NO_BUS,
	VERDICT_CALLED_OFF,
	VERDICT_BAD_BLOCK,
	VERDICT_RESIZED,	/* the same medium has blocks of another size now */
	/* Only a2scsi_job_attempt() returns these. */
	VERDICT_RETRY,
	VERDICT_BUSY,
	VERDICT_DEAF,		/* no answer yet, so soon after a reset */
};

struct a2scsi_job {
	struct a2scsi_command command;	/* a zero timeout means the usual one */
	bool exact;		/* anything but all of the data is a failure */
	bool uses_medium;	/* must not be repeated on another medium */
	bool addressed;		/* names blocks, so a bridge must know its geometry */
	bool optional;		/* a drive that hangs on it is not sent the same again */

	struct a2scsi_sense sense;	/* of the last attempt */
	bool slipped;
	unsigned int effort;
	unsigned int silences;	/* attempts that had no parity */
	unsigned int garbles;	/* and that had it wrong */
	u32 garbled_sum;	/* of the latest one's data */
	unsigned int echoes;	/* times in a row that it came just the same */
	bool corrected;		/* by a drive with four-byte sense */
	u32 corrected_sum;
};

/* How some drives reject a command that they do not know. */
static inline bool a2scsi_job_hung(const struct a2scsi_job *job)
{
	const struct a2scsi_result *result = &job->command.result;

	return !result->moved &&
	       (result->outcome == A2SCSI_TIMED_OUT || result->outcome == A2SCSI_PROTOCOL_ERROR);
}

static inline void a2scsi_learn(struct a2scsi_drive *drive, enum a2scsi_quirk quirk)
{
	WRITE_ONCE(drive->quirks, drive->quirks | quirk);
}

static inline void a2scsi_unlearn(struct a2scsi_drive *drive, u32 quirks)
{
	WRITE_ONCE(drive->quirks, drive->quirks & ~quirks);
}

static inline void a2scsi_count(unsigned long *counter, u32 amount)
{
	WRITE_ONCE(*counter, *counter + amount);
}

static inline enum a2scsi_verdict because(struct a2scsi_drive *drive, enum a2scsi_verdict verdict,
					  const char *fault)
{
	a2scsi_blame(drive, fault);
	return verdict;
}

/* job.c */
/* VERDICT_DONE if the command ran, whatever its result. */
enum a2scsi_verdict a2scsi_drive_execute(struct a2scsi_drive *drive,
					 struct a2scsi_command *command);
enum a2scsi_verdict a2scsi_job_run(struct a2scsi_drive *drive,
				   struct a2scsi_job *job);
enum a2scsi_verdict a2scsi_job_attempt(struct a2scsi_drive *drive, struct a2scsi_job *job);
bool a2scsi_job_may_retry(const struct a2scsi_job *job);
bool a2scsi_drive_pause_until(struct a2scsi_drive *drive, u64 deadline_us);
unsigned int a2scsi_spinup_ms(const struct a2scsi_drive *drive);
u64 a2scsi_spinup_deadline(const struct a2scsi_drive *drive);

/* hanging.c */
void a2scsi_note_hanging(struct a2scsi_drive *drive, u8 opcode, bool hangs);
void a2scsi_note_outcome(struct a2scsi_drive *drive, const struct a2scsi_job *job,
			 enum a2scsi_verdict verdict);
/* Blames the drive, if it returns true. */
bool a2scsi_must_not_risk(struct a2scsi_drive *drive, u8 opcode);

/* landmark.c */
u32 a2scsi_sum(const u8 *data, u32 length);
void a2scsi_note_transfer(struct a2scsi_drive *drive, const struct a2scsi_command *command,
			  u32 block, bool succeeded);
enum a2scsi_verdict a2scsi_check_landmark(struct a2scsi_drive *drive);

/* geometry.c */
enum a2scsi_verdict a2scsi_tell_geometry(struct a2scsi_drive *drive, struct a2scsi_job *job);

/* verdict.c */
enum a2scsi_verdict a2scsi_job_judge(struct a2scsi_drive *drive,
				     struct a2scsi_job *job);
void a2scsi_drive_set_changed(struct a2scsi_drive *drive);
void a2scsi_drive_note_attention(struct a2scsi_drive *drive, u8 asc);

/* writing.c */
void a2scsi_drive_lose_writes(struct a2scsi_drive *drive);
void a2scsi_drive_distrust(struct a2scsi_drive *drive);
int a2scsi_drive_learn_modes(struct a2scsi_drive *drive);

struct a2scsi_findings {
	struct a2scsi_identity identity;
	u32 block_size;
	u32 blocks;
	u32 claimed_blocks;
	u32 claimed_block_size;
	bool size_in_doubt;
	bool identified;
	bool loaded;
};

/* identity.c */
enum a2scsi_verdict a2scsi_drive_identify(struct a2scsi_drive *drive,
					  struct a2scsi_identity *identity);

/* capacity.c */
struct a2scsi_job a2scsi_capacity_job(const struct a2scsi_drive *drive);
enum a2scsi_verdict a2scsi_drive_measure(struct a2scsi_drive *drive,
					 struct a2scsi_findings *found);
u64 a2scsi_sectors_in(u32 blocks, u32 block_size);

/* startup.c */
struct a2scsi_job a2scsi_readiness_job(const struct a2scsi_drive *drive);
enum a2scsi_verdict a2scsi_drive_bring_up(struct a2scsi_drive *drive,
					  struct a2scsi_findings *found);
enum a2scsi_drive_state a2scsi_state_after(enum a2scsi_verdict verdict);
void a2scsi_drive_adopt(struct a2scsi_drive *drive, const struct a2scsi_findings *found,
			enum a2scsi_verdict verdict);

/* watch.c */
void a2scsi_drive_note_outage(struct a2scsi_drive *drive, enum a2scsi_verdict verdict,
			      u64 began_us);
/* Run a job on the medium that was probed, and on no other. */
enum a2scsi_verdict a2scsi_drive_access(struct a2scsi_drive *drive,
					struct a2scsi_job *job);

/* blocks.c: one READ or WRITE of the size that the drive takes, sent through @run. */
enum a2scsi_verdict a2scsi_transfer(struct a2scsi_drive *drive, struct a2scsi_job *job,
				    u32 block, u32 count,
				    enum a2scsi_verdict (*run)(struct a2scsi_drive *drive,
							       struct a2scsi_job *job));

/* recovery.c. Like a2scsi_drive_move_blocks(), these give -EAGAIN for VERDICT_RESIZED. */
int a2scsi_move_pages(struct a2scsi_drive *drive, const struct a2scsi_io *io);

/* faults.c */
enum a2scsi_cause {
	CAUSE_BAD_BLOCK,
	CAUSE_BUSY,
	CAUSE_CLASH,
	CAUSE_EMPTY,
	CAUSE_HARDWARE,
	CAUSE_NO_ANSWER,
	CAUSE_NO_LUN,
	CAUSE_NO_SIZE,
	CAUSE_NOT_READY,
	CAUSE_PARITY,
	CAUSE_RESET_HANG,
	CAUSE_TIMEOUT,
	CAUSE_UNFORMATTED,
};

struct a2scsi_fault {
	const char *cause;
	const char *text;
};

extern const struct a2scsi_fault a2scsi_faults[];

/* The address stands for the cause, so that both are read in one word and with no lock. */
#define FAULT(name)	(a2scsi_faults[CAUSE_##name].text)

#define SIX_BYTE_BLOCKS	BIT(21)
#define QUICKEST_SWAP_US 2000000

/* A job ends at this much effort. A cheap failure costs 1. */
#define EFFORT_LIMIT	8
#define EFFORT_COSTLY	4	/* slow, or hard on a failing drive */

#endif /* A2SCSI_DRIVE_JOB_H */
