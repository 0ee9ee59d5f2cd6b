/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Audio playback: tracks the position of a CD drive's pickup over time. No
 * sound is produced.
 */
#ifndef SIM_PLAYER_H
#define SIM_PLAYER_H

#include "base/world.h"
#include "media/disc.h"

enum play_state { PLAY_IDLE, PLAY_PLAYING, PLAY_PAUSED, PLAY_FINISHED };
enum motion { MOTION_NORMAL, MOTION_FAST_FORWARD, MOTION_FAST_REVERSE };

/* As in mode page 0E. */
struct audio_output {
	uint8_t channels;	/* bit 0 is the left, and bit 1 the right */
	uint8_t volume;
};

struct audio_settings {
	struct audio_output left, right;
	bool stops_at_track_end;
};

extern const struct audio_settings default_audio_settings;

/**
 * struct player - the audio state of a CD drive
 * @world: for the clock
 * @disc: the layout of the loaded disc
 * @settings: mode page 0E
 * @state: as of the latest player_update()
 * @frame: the pickup's position, likewise
 * @end: the first frame that will not be played
 * @finish_reported: READ SUB-CHANNEL has reported that the play finished
 * @motion: normal play, or a scan in either direction
 * @origin: the frame at which the pickup last started to move
 * @origin_ns: when it did
 */
struct player {
	const struct world *world;
	struct disc disc;
	struct audio_settings settings;
	enum play_state state;
	uint64_t frame;
	uint64_t end;
	bool finish_reported;

	enum motion motion;
	uint64_t origin, origin_ns;
};

/* Brings the state and the position up to date with the clock. */
void player_update(struct player *player);

/*
 * These go idle at frame 0, with no stop address. A reset also restores the
 * settings.
 */
void player_rewind(struct player *player);
void player_reset(struct player *player);

void player_play(struct player *player, uint64_t start, uint64_t end,
		 enum motion motion);
/* Returns false unless a play is under way or paused. */
bool player_pause(struct player *player, bool pause);
void player_stop(struct player *player);

/* The routing of channels to outputs, in Apple's four bits. */
uint8_t player_mode(const struct player *player);
void player_set_mode(struct player *player, uint8_t mode);

#endif
