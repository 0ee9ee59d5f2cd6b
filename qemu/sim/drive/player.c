// SPDX-License-Identifier: GPL-2.0
#include "player.h"

#define SCAN_SPEED 10

const struct audio_settings default_audio_settings = {
	.left = { 0x01, 0xff },
	.right = { 0x02, 0xff },
};

void player_update(struct player *player)
{
	bool reverses = player->motion == MOTION_FAST_REVERSE;
	uint32_t speed = player->motion == MOTION_NORMAL ? 1 : SCAN_SPEED;
	uint64_t origin = player->origin, moved, room;

	if (player->state != PLAY_PLAYING)
		return;
	moved = count_at_rate(world_now(player->world) - player->origin_ns,
			      speed * FRAMES_PER_SECOND);
	if (reverses)
		room = origin - disc_audio_start(&player->disc);
	else if (player->end > player->frame)
		room = player->end - origin;
	else	/* The stop address is now behind the current position. */
		room = player->frame - origin;
	if (moved >= room) {
		moved = room;
		player->state = PLAY_FINISHED;
	}
	player->frame = reverses ? origin - moved : origin + moved;
}

void player_rewind(struct player *player)
{
	player->state = PLAY_IDLE;
	player->frame = 0;
	player->end = disc_lead_out(&player->disc);
}

void player_reset(struct player *player)
{
	player_rewind(player);
	player->settings = default_audio_settings;
}

void player_play(struct player *player, uint64_t start, uint64_t end,
		 enum motion motion)
{
	player->state = PLAY_PLAYING;
	player->motion = motion;
	player->frame = start;
	player->end = end;
	player->origin = start;
	player->origin_ns = world_now(player->world);
	player->finish_reported = false;
}

bool player_pause(struct player *player, bool pause)
{
	if (player->state != PLAY_PLAYING && player->state != PLAY_PAUSED)
		return false;
	if (pause)
		player->state = PLAY_PAUSED;
	else if (player->state == PLAY_PAUSED || player->motion != MOTION_NORMAL)
		player_play(player, player->frame, player->end, MOTION_NORMAL);
	return true;
}

void player_stop(struct player *player)
{
	player->state = PLAY_IDLE;
}

/* Apple has the left channel in the higher bit of each pair. */
static uint8_t swap_channels(uint8_t pair)
{
	return (pair & 1) << 1 | (pair >> 1 & 1);
}

uint8_t player_mode(const struct player *player)
{
	return swap_channels(player->settings.left.channels) << 2 |
	       swap_channels(player->settings.right.channels);
}

void player_set_mode(struct player *player, uint8_t mode)
{
	player->settings.left.channels = swap_channels(mode >> 2);
	player->settings.right.channels = swap_channels(mode);
}
