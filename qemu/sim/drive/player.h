/* SPDX-License-Identifier: GPL-2.0 */
/* Where a CD drive's pickup is as the clock runs. It makes no sound. */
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

struct player {
	const struct world *world;
	struct disc disc;
	struct audio_settings settings;
	/* These two are as of the latest player_update(). */
	enum play_state state;
	uint64_t frame;
	uint64_t end;		/* the first frame that will not be played */
	bool finish_reported;

	enum motion motion;
	uint64_t origin, origin_ns;
};

void player_update(struct player *player);

/* Idle at frame 0, with no stop address. A reset also restores the settings. */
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
