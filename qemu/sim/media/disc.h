/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The layout of a CD: a data track, then audio tracks, with no gaps. Frames
 * count from 0, which is the time 00:02:00, and tracks from 1.
 */
#ifndef SIM_DISC_H
#define SIM_DISC_H

#include "medium.h"

#define FRAMES_PER_SECOND 75
#define LEAD_IN_FRAMES 150

struct disc {
	const struct spec *spec;
	const struct medium *medium;
};

unsigned int disc_last_track(const struct disc *disc);
bool disc_has_track(const struct disc *disc, unsigned int track);
/* Returns the first frame of @track. The track after the last is the lead-out. */
uint64_t disc_track_start(const struct disc *disc, unsigned int track);
uint64_t disc_lead_out(const struct disc *disc);
uint64_t disc_audio_start(const struct disc *disc);
/* The lead-out counts as part of the last track. */
unsigned int disc_track_at(const struct disc *disc, uint64_t frame);
/* The control field of the Q subcode. */
uint8_t disc_control(const struct disc *disc, unsigned int track);
/* Whether the disc ends by 99:59:74, the last address that MSF can express. */
bool disc_fits_msf(const struct disc *disc);

/* These convert frames to and from blocks of the size that the host has selected. */
uint64_t disc_block_of(const struct disc *disc, uint64_t frame);
uint64_t disc_frame_of(const struct disc *disc, uint64_t block);

/* Writes an MSF address: three bytes, for minute, second and frame, in binary. */
void msf_put(uint8_t *time, uint64_t frames);
/* Returns false if the second or the frame is out of range. */
bool msf_get(const uint8_t *time, uint64_t *frames);

#endif
