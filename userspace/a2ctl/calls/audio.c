// SPDX-License-Identifier: GPL-2.0
/* Turns options into the fields of the AppleCD's commands. */

#include "calls.h"

#define FLAG		0x10
#define TYPE_SHIFT	6

static u32 parse_time(const char *text)
{
	static const unsigned long limits[] = { 99, 59, 74 };
	const char *at = text;
	unsigned int i;
	u32 bcd = 0;

	for (i = 0; i < ARRAY_SIZE(limits) && strspn(at, "0123456789"); i++) {
		char *end;
		unsigned long part = strtoul(at, &end, 10);

		if (part > limits[i])
			break;
		bcd |= to_bcd(part) << 8 * (2 - i);
		if (i && !*end)
			return bcd;
		if (*end != ':')
			break;
		at = end + 1;
	}
	wrong_usage("--time takes M:S or M:S:F, up to 99:59:74, not '%.300s'", text);
}

static u8 parse_channels(const char *text)
{
	static const struct {
		const char *name;
		u8 mode;
	} modes[] = {
		{ "stereo", STEREO }, { "mute", 0x0 }, { "left", 0xa }, { "right", 0x5 },
		{ "swapped", 0x6 }, { "mono", 0xf },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(modes); i++) {
		if (!strcasecmp(text, modes[i].name))
			return modes[i].mode;
	}
	return number_in_range("--channels (stereo, mute, left, right, swapped, mono or a mode)",
			       text, 0, 0xf);
}

static int count_addresses(const struct request *request)
{
	return !!option(request, "track") + !!option(request, "time") + !!option(request, "block");
}

bool has_audio_address(const struct request *request)
{
	return count_addresses(request);
}

static bool flag_for(const struct request *request, u8 opcode)
{
	switch (opcode) {
	case A2SCSI_APPLECD_SEARCH:
		return !option(request, "hold");
	case A2SCSI_APPLECD_PLAY:
		return option(request, "stop");
	case A2SCSI_APPLECD_PAUSE:
		return !option(request, "resume");
	default:
		return option(request, "reverse");
	}
}

static enum address_type address_type_of(const struct request *request)
{
	if (option(request, "track"))
		return BY_TRACK;
	if (option(request, "time") || option(request, "lead-out"))
		return BY_TIME;
	return BY_BLOCK;
}

struct audio audio_options(const struct request *request, u8 opcode)
{
	const char *track = option(request, "track"), *time = option(request, "time");
	const char *block = option(request, "block"), *channels = option(request, "channels");
	struct audio audio = {
		.flag = flag_for(request, opcode),
		.mode = channels ? parse_channels(channels) : STEREO,
		.type = address_type_of(request),
	};

	if (count_addresses(request) > 1)
		wrong_usage("choose one of " AUDIO_USAGE);
	if (track)
		audio.address = to_bcd(number_in_range("--track", track, 1, 99));
	else if (time)
		audio.address = parse_time(time);
	else if (block)
		audio.address = number_in_range("--block", block, 0, UINT32_MAX);
	return audio;
}

void put_command_data(struct a2scsi_call *call, const struct audio *audio)
{
	u8 *data = call->command_data, opcode = call->code;

	memset(data, 0, sizeof(call->command_data));
	data[0] = opcode;
	switch (opcode) {
	case A2SCSI_APPLECD_READ_TOC:
		data[2] = audio->type == BY_TRACK ? audio->address : 0;
		data[5] = audio->type;
		break;
	case A2SCSI_APPLECD_STOP:
		data[6] = audio->type << TYPE_SHIFT;
		put_unaligned_be32(audio->address, data + 2);
		break;
	case A2SCSI_APPLECD_READ_HEADER:
		put_unaligned_be32(audio->address, data + 2);
		break;
	case A2SCSI_APPLECD_PAUSE:
		data[2] = audio->flag ? FLAG : 0;
		break;
	case A2SCSI_APPLECD_SEARCH:
	case A2SCSI_APPLECD_PLAY:
	case A2SCSI_APPLECD_SCAN:
		data[2] = audio->flag ? FLAG : 0;
		data[3] = opcode == A2SCSI_APPLECD_SCAN ? 0 : audio->mode;
		put_unaligned_be32(audio->address, data + 4);
		data[8] = audio->type << TYPE_SHIFT;
		break;
	default:
		break;
	}
}
