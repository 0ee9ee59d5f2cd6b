// SPDX-License-Identifier: GPL-2.0
/* The control commands that change media, and the one that shows CD playback. */
#include <inttypes.h>

#include "base/parse.h"
#include "drive/tray.h"
#include "request.h"

static struct drive *removable_drive(const struct control_request *request)
{
	struct target *target = control_target(request);

	if (!target)
		return NULL;
	if (target->drive.spec.removable)
		return &target->drive;
	fail(request->error, "drive %u is not removable", target->drive.spec.id);
	return NULL;
}

static int parse_medium(const struct control_request *request, const struct drive *drive,
			uint64_t *medium)
{
	return parse_decimal("a cartridge", request->words[1], 0,
			     drive->tray.count - 1, medium, request->error);
}

int control_eject(const struct control_request *request)
{
	static const char *const only[] = { "force", NULL };
	struct drive *drive = removable_drive(request);
	const char *force = request->words[1];

	if (!drive || (force && parse_choice("word", force, only, request->error)))
		return -1;
	if (!force && drive->tray.prevented)
		return fail(request->error,
			    "the host prevents removal from drive %u",
			    drive->spec.id);
	tray_resolve_swap(drive);
	if (force)
		medium_discard_cache(drive->medium);
	tray_eject(drive);
	return 0;
}

int control_load(const struct control_request *request)
{
	struct drive *drive = removable_drive(request);
	bool is_named = request->words[1];
	uint64_t medium = 0;

	if (!drive || (is_named && parse_medium(request, drive, &medium)))
		return -1;
	tray_resolve_swap(drive);
	tray_load(drive, is_named ? medium : tray_current_medium(drive));
	return 0;
}

int control_swap(const struct control_request *request)
{
	const char *after = value_of(request->words[2], "after");
	struct drive *drive = removable_drive(request);
	uint64_t medium, commands;

	if (!drive || parse_medium(request, drive, &medium))
		return -1;
	if (!after)
		return fail(request->error, "usage: swap ID N after=K");
	if (parse_decimal("after", after, 0, UINT32_MAX, &commands, request->error))
		return -1;
	tray_resolve_swap(drive);
	drive->tray.swap.planned = true;
	drive->tray.swap.medium = medium;
	drive->tray.swap.commands_left = commands;
	return 0;
}

int control_audio(const struct control_request *request)
{
	static const char *const state_names[] = {
		[PLAY_IDLE] = "idle",
		[PLAY_PLAYING] = "playing",
		[PLAY_PAUSED] = "paused",
		[PLAY_FINISHED] = "finished",
	};
	struct target *target = control_target(request);
	struct player *player;

	if (!target)
		return -1;
	if (target->drive.spec.kind != KIND_CDROM)
		return fail(request->error, "drive %u is not a CD drive",
			    target->drive.spec.id);
	player = &target->drive.player;
	player_update(player);
	fprintf(request->reply, "%s %" PRIu64 " %" PRIu64 " %x\n",
		state_names[player->state], player->frame, player->end,
		player_mode(player));
	return 0;
}
