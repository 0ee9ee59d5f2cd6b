// SPDX-License-Identifier: GPL-2.0
#include "disc.h"

#define SECONDS_PER_MINUTE 60
#define FRAMES_PER_MINUTE 4500ULL
#define LATEST_TIME (100 * FRAMES_PER_MINUTE - 1)
#define CONTROL_DATA_TRACK 0x04

/* If the block size does not divide 2048, as with 2352, each block is one frame. */
static uint64_t blocks_per_frame(const struct disc *disc)
{
	size_t size = disc->medium->block_size;

	return CD_FRAME_BYTES % size ? 1 : CD_FRAME_BYTES / size;
}

static unsigned int data_tracks(const struct disc *disc)
{
	return disc->spec->audio_only ? 0 : 1;
}

unsigned int disc_last_track(const struct disc *disc)
{
	return data_tracks(disc) + disc->spec->audio_tracks;
}

bool disc_has_track(const struct disc *disc, unsigned int track)
{
	return track && track <= disc_last_track(disc);
}

/*
 * This uses the image's own block size, so that MODE SELECT does not move the
 * tracks.
 */
uint64_t disc_audio_start(const struct disc *disc)
{
	uint64_t size = disc->spec->block_size;
	uint64_t blocks = disc->medium->file_bytes / size;

	if (disc->spec->audio_only)
		return 0;
	if (CD_FRAME_BYTES % size)
		return blocks;
	return (blocks * size + CD_FRAME_BYTES - 1) / CD_FRAME_BYTES;
}

uint64_t disc_track_start(const struct disc *disc, unsigned int track)
{
	uint64_t frame = disc_audio_start(disc);

	if (track <= data_tracks(disc))
		return 0;
	for (unsigned int i = 0; i < track - data_tracks(disc) - 1; i++)
		frame += disc->spec->audio_frames[i];
	return frame;
}

uint64_t disc_lead_out(const struct disc *disc)
{
	return disc_track_start(disc, disc_last_track(disc) + 1);
}

unsigned int disc_track_at(const struct disc *disc, uint64_t frame)
{
	unsigned int track = disc_last_track(disc);

	while (disc_track_start(disc, track) > frame)
		track--;
	return track;
}

uint8_t disc_control(const struct disc *disc, unsigned int track)
{
	track = min_u64(track, disc_last_track(disc));
	return track <= data_tracks(disc) ? CONTROL_DATA_TRACK : 0;
}

bool disc_fits_msf(const struct disc *disc)
{
	return LEAD_IN_FRAMES + disc_lead_out(disc) <= LATEST_TIME;
}

uint64_t disc_block_of(const struct disc *disc, uint64_t frame)
{
	return frame * blocks_per_frame(disc);
}

uint64_t disc_frame_of(const struct disc *disc, uint64_t block)
{
	return block / blocks_per_frame(disc);
}

void msf_put(uint8_t *time, uint64_t frames)
{
	frames = min_u64(frames, LATEST_TIME);
	time[0] = frames / FRAMES_PER_MINUTE;
	time[1] = frames / FRAMES_PER_SECOND % SECONDS_PER_MINUTE;
	time[2] = frames % FRAMES_PER_SECOND;
}

bool msf_get(const uint8_t *time, uint64_t *frames)
{
	*frames = time[0] * FRAMES_PER_MINUTE +
		  (uint64_t)time[1] * FRAMES_PER_SECOND + time[2];
	return time[1] < SECONDS_PER_MINUTE && time[2] < FRAMES_PER_SECOND;
}
