/* SPDX-License-Identifier: GPL-2.0 */
/* Apple's commands in terms of SCSI-2's. A frame counts from the start of the disc. */
#ifndef A2SCSI_CD_STANDARD_H
#define A2SCSI_CD_STANDARD_H

#include "cd.h"
#include "scsi/raw.h"

#define FRAMES_PER_SECOND	75
#define FRAMES_PER_MINUTE	(60 * FRAMES_PER_SECOND)
#define FIRST_BLOCK_FRAME	(2 * FRAMES_PER_SECOND)
#define BYTES_PER_FRAME		2048
#define LEAD_OUT_TRACK		0xaa

enum a2scsi_audio_state {
	AUDIO_PLAYING,
	AUDIO_PAUSED,
	AUDIO_MUTED,
	AUDIO_FINISHED,
	AUDIO_FAILED,
	AUDIO_IDLE,
};

static inline u8 from_bcd(u8 bcd)
{
	return (bcd >> 4) * 10 + (bcd & 0xf);
}

/* contents.c. The reply is in Apple's form, and its length is returned. */
int a2scsi_cd_describe(struct a2scsi_drive *drive, const struct a2scsi_cd_request *request,
		       u8 *reply);
/* The frame where a track starts, or with @end the frame after its last. */
int a2scsi_cd_find_track(struct a2scsi_drive *drive, u8 track, bool end);
/* Returns the state of play. */
int a2scsi_cd_position(struct a2scsi_drive *drive, u32 *frame);

/* audio.c */
int a2scsi_cd_steer(struct a2scsi_drive *drive, const struct a2scsi_cd_request *request);

#endif /* A2SCSI_CD_STANDARD_H */
