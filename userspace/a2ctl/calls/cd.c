// SPDX-License-Identifier: GPL-2.0
/* Audio CDs, by GS/OS's calls for the AppleCD. */

#include "calls.h"

#define TOC_LENGTH	(99 * TOC_ENTRY_LENGTH)
#define STATE_PAUSED	1
#define STATUS_TIME	3

struct player {
	const struct request *request;
	const char *name;
	struct a2_handle *handle;
	struct a2scsi_call call;
	struct data data;
	struct a2_error error;
};

/* Retries once after a disk-switched error, which is safe because nothing here writes. */
static int send(struct player *player, u16 number, u16 code, const struct audio *audio)
{
	unsigned int tries = 2;
	int result;

	do {
		player->call = (struct a2scsi_call){ .call = number, .code = code };
		set_buffer(&player->call, &player->data,
			   number == A2SCSI_GS_DSTATUS ? TOC_LENGTH : 0);
		put_command_data(&player->call, audio);
		result = a2_gsos(player->handle, &player->call, &player->error);
	} while (player->call.error == A2SCSI_ERR_SWITCHED && --tries);
	return result;
}

static int dstatus(struct player *player, u8 opcode, enum address_type type, u32 address)
{
	return send(player, A2SCSI_GS_DSTATUS, A2SCSI_GS_SCSI + opcode,
		    &(struct audio){ .type = type, .address = address });
}

static int dcontrol(struct player *player, u8 opcode, const struct audio *audio)
{
	return send(player, A2SCSI_GS_DCONTROL, A2SCSI_GS_SCSI + opcode, audio);
}

/* Reads an entry for each track into the player's data. Returns the first track's number, or -1. */
static int read_tracks(struct player *player)
{
	u8 first;

	if (dstatus(player, A2SCSI_APPLECD_READ_TOC, BY_BLOCK, 0))
		return -1;
	first = player->data.bytes[0];
	if (dstatus(player, A2SCSI_APPLECD_READ_TOC, BY_TRACK, first))
		return -1;
	return from_bcd(first);
}

static int show_toc(struct player *player)
{
	const u8 *reply = player->data.bytes;
	u8 lead_out[3];
	unsigned int at;
	int track;

	if (dstatus(player, A2SCSI_APPLECD_READ_TOC, BY_TIME, 0))
		return -1;
	memcpy(lead_out, reply, sizeof(lead_out));
	track = read_tracks(player);
	if (track < 0)
		return -1;

	begin_report(player->request);
	report_time("lead_out", lead_out);
	for (at = 0; at + TOC_ENTRY_LENGTH <= player->call.transfer_count; at += TOC_ENTRY_LENGTH) {
		begin_item("tracks");
		report_number("track", track++);
		report_track_start(reply + at);
		end_item();
	}
	end_report();
	return 0;
}

static int find_first_audio(struct player *player, struct audio *audio)
{
	int track = read_tracks(player);
	unsigned int at;

	if (track < 0)
		return -1;
	for (at = 0; at + TOC_ENTRY_LENGTH <= player->call.transfer_count;
	     at += TOC_ENTRY_LENGTH, track++) {
		if (!(player->data.bytes[at] & DATA_TRACK)) {
			audio->type = BY_TRACK;
			audio->address = to_bcd(track);
			return 0;
		}
	}
	snprintf(player->error.text, sizeof(player->error.text), "%.300s: the disc has no audio track",
		 player->name);
	return -1;
}

/* The drive would refuse it too, but only after we had stopped what is playing. */
static int check_track(struct player *player, u8 track, bool must_be_audio)
{
	if (dstatus(player, A2SCSI_APPLECD_READ_TOC, BY_TRACK, track))
		return -1;
	if (!must_be_audio || !(player->data.bytes[0] & DATA_TRACK))
		return 0;
	snprintf(player->error.text, sizeof(player->error.text),
		 "%.300s: track %u is data; a2ctl cd toc lists the tracks", player->name,
		 from_bcd(track));
	return -1;
}

static int play(struct player *player)
{
	const char *last = option(player->request, "to");
	struct audio start = audio_options(player->request, A2SCSI_APPLECD_PLAY);
	struct audio end = { .flag = true, .mode = start.mode, .type = BY_TRACK };

	if (last)
		end.address = to_bcd(number_in_range("--to", last, 1, 99));
	if (!has_audio_address(player->request)) {
		if (!last && !dstatus(player, A2SCSI_APPLECD_STATUS, BY_BLOCK, 0) &&
		    player->data.bytes[0] == STATE_PAUSED)
			return dcontrol(player, A2SCSI_APPLECD_PAUSE, &(struct audio){});
		if (find_first_audio(player, &start))
			return -1;
	}
	if (option(player->request, "track") && check_track(player, start.address, true))
		return -1;
	if (last && check_track(player, end.address, false))
		return -1;
	/* Stop first, to clear the stop address of the previous play. */
	if (dcontrol(player, A2SCSI_APPLECD_STOP, &(struct audio){}))
		return -1;
	if (last && dcontrol(player, A2SCSI_APPLECD_PLAY, &end))
		return -1;
	return dcontrol(player, A2SCSI_APPLECD_PLAY, &start);
}

static int pause_play(struct player *player)
{
	struct audio audio = audio_options(player->request, A2SCSI_APPLECD_PAUSE);

	return dcontrol(player, A2SCSI_APPLECD_PAUSE, &audio);
}

static int stop(struct player *player)
{
	struct audio audio = audio_options(player->request, A2SCSI_APPLECD_STOP);

	return dcontrol(player, A2SCSI_APPLECD_STOP, &audio);
}

static int scan(struct player *player)
{
	struct audio audio = audio_options(player->request, A2SCSI_APPLECD_SCAN);

	if (!has_audio_address(player->request)) {
		if (dstatus(player, A2SCSI_APPLECD_STATUS, BY_BLOCK, 0))
			return -1;
		audio.type = BY_TIME;
		audio.address = get_unaligned_be24(player->data.bytes + STATUS_TIME);
	}
	return dcontrol(player, A2SCSI_APPLECD_SCAN, &audio);
}

static int show_status(struct player *player)
{
	const u8 *reply = player->data.bytes;
	u8 status[6];

	if (dstatus(player, A2SCSI_APPLECD_STATUS, BY_BLOCK, 0))
		return -1;
	memcpy(status, reply, sizeof(status));
	if (dstatus(player, A2SCSI_APPLECD_READ_SUBCODE, BY_BLOCK, 0))
		return -1;
	begin_report(player->request);
	decode_audio_status(&(struct reply){ status, sizeof(status), NULL });
	report_number("track", from_bcd(reply[1]));
	report_time("track_time", reply + 3);
	end_report();
	return 0;
}

static int eject(struct player *player)
{
	return send(player, A2SCSI_GS_DCONTROL, A2SCSI_GS_EJECT_MEDIUM, &(struct audio){});
}

static const struct action {
	const char *name;
	int (*run)(struct player *player);
	const char *help;
} actions[] = {
	{ "toc", show_toc, "lists the tracks" },
	{ "play", play,
	  "[ADDRESS] [--to TRACK] [--channels C]; resumes a pause, or starts at the first audio" },
	{ "pause", pause_play, "[--resume]" },
	{ "stop", stop, "[ADDRESS]; now, or on reaching that" },
	{ "scan", scan, "[ADDRESS] [--reverse]" },
	{ "status", show_status, "shows the state of play and the position" },
	{ "eject", eject, "gives the disc back" },
	{}
};

static const struct action *find_action(const char *name)
{
	const struct action *action;

	for (action = actions; name && action->name; action++) {
		if (!strcmp(action->name, name))
			return action;
	}
	return NULL;
}

static const char *only_cd_drive(void)
{
	static char node[A2_TEXT_SIZE];
	const struct a2_drive *drive;
	struct a2_bus *buses, *bus;
	unsigned int count = 0;
	struct a2_error error;

	if (a2_list(NULL, 0, &buses, &error))
		exit(failed(&error));
	for (bus = buses; bus; bus = bus->next) {
		for (drive = bus->drives; drive; drive = drive->next) {
			if (!strcmp(drive->kind, "cd") && !count++)
				memcpy(node, drive->map->whole->node, sizeof(node));
		}
	}
	a2_free_list(buses);
	if (count == 1)
		return node;
	complain(count ? "there is more than one CD drive; name one" : "no CD drive is attached");
	exit(EXIT_FAILURE);
}

static int run_cd(const struct request *request)
{
	char *const *words = request->operands;
	const struct action *action = find_action(words[0]) ?: find_action(words[1]);
	struct player player = { .request = request, .data = new_data() };
	int result;

	if (!action)
		wrong_usage("cd needs %s", request->command->needs);
	check_call_options(request, action->name, action->help);
	player.name = words[!!find_action(words[0])] ?: only_cd_drive();
	result = a2_open(player.name, 0, &player.handle, &player.error) ?: action->run(&player);
	a2_close(player.handle);
	return result ? failed(&player.error) : EXIT_SUCCESS;
}

static void explain_cd(void)
{
	const struct action *action;

	for (action = actions; action->name; action++)
		printf("  %-7s %s\n", action->name, action->help);
	puts("DEV can be left out if there is one CD drive. ADDRESS is " AUDIO_USAGE ".\n"
	     "C is one of: stereo mute left right swapped mono");
}

const struct command cd_command = {
	.name = "cd",
	.usage = "toc|play|pause|stop|scan|status|eject [--json] [DEV]",
	.purpose = "Play an audio CD through the drive's own sockets",
	.run = run_cd,
	.options = OPTIONS("track=", "time=", "block=", "to=", "channels=", "resume", "reverse", "json"),
	.min_operands = 1,
	.max_operands = 2,
	.needs = "one of toc, play, pause, stop, scan, status and eject",
	.explain = explain_cd,
};
