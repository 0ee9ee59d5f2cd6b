/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Apple's CD commands, carried out with those of SCSI-2. Frames count from the start of
 * the disc.
 */
#ifndef A2SCSI_SCSI_CD_INTERNAL_H
#define A2SCSI_SCSI_CD_INTERNAL_H

#include "scsi/internal.h"
#include "scsi/raw/raw.h"
#include "cd.h"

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

/* contents.c. This puts the reply in Apple's format, and returns its length. */
int a2scsi_cd_describe(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request,
		       u8 *reply);
/* Returns the frame where a track starts or, with @end, the frame after its last. */
int a2scsi_cd_find_track(struct a2scsi_context *ctx, u8 track, bool end);
/* Returns an enum a2scsi_audio_state. */
int a2scsi_cd_position(struct a2scsi_context *ctx, u32 *frame);

/* audio.c */
int a2scsi_cd_control_play(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request);

#endif /* A2SCSI_SCSI_CD_INTERNAL_H */
