// SPDX-License-Identifier: GPL-2.0
/* Decodes the replies of the AppleCD's commands. */

#include "decode.h"

u8 to_bcd(unsigned int number)
{
	return (number / 10) << 4 | number % 10;
}

unsigned int from_bcd(u8 bcd)
{
	return (bcd >> 4) * 10 + (bcd & 0xf);
}

static void report_control(u8 control)
{
	static const struct bit_name bits[] = {
		{ DATA_TRACK, "data", "audio" }, { 0x8, "four channels", NULL },
		{ 0x1, "pre-emphasis", NULL }, { 0x2, "copying allowed", NULL }, {}
	};

	report_bits("control", control & 0xf, 1, bits);
}

void report_time(const char *key, const u8 *bcd)
{
	char text[16];

	snprintf(text, sizeof(text), "%02x:%02x:%02x", bcd[0], bcd[1], bcd[2]);
	report_string(key, text);
}

void report_track_start(const u8 *entry)
{
	report_time("start", entry + 1);
	report_control(entry[0]);
}

/* The three kinds of reply differ in length. */
void decode_toc(const struct reply *reply)
{
	const u8 *entry;

	if (reply->length == 2) {
		report_number("first_track", from_bcd(reply->bytes[0]));
		report_number("last_track", from_bcd(reply->bytes[1]));
	} else if (reply->length == 3) {
		report_time("lead_out", reply->bytes);
	}
	for (entry = reply->bytes; entry + TOC_ENTRY_LENGTH <= end_of(reply);
	     entry += TOC_ENTRY_LENGTH) {
		begin_item("tracks");
		report_track_start(entry);
		end_item();
	}
}

void decode_subcode(const struct reply *reply)
{
	if (reply->length < 9)
		return;
	report_control(reply->bytes[0]);
	report_number("track", from_bcd(reply->bytes[1]));
	report_number("index", from_bcd(reply->bytes[2]));
	report_time("track_time", reply->bytes + 3);
	report_time("disc_time", reply->bytes + 6);
}

void decode_header(const struct reply *reply)
{
	if (reply->length < 4)
		return;
	report_time("disc_time", reply->bytes);
	report_number("data_mode", reply->bytes[3]);
}

void decode_audio_status(const struct reply *reply)
{
	static const char *const states[] = { "playing", "paused", "muted", "finished", "error", "idle" };
	static const struct bit_name channels[] = {
		{ 0x8, "left to left", NULL }, { 0x4, "right to left", NULL },
		{ 0x2, "left to right", NULL }, { 0x1, "right to right", NULL }, {}
	};

	if (reply->length < 6)
		return;
	report_code("state", reply->bytes[0], 2, reply->bytes[0] < ARRAY_SIZE(states) ? states[reply->bytes[0]] : "unknown");
	report_bits("channels", reply->bytes[1] & 0xf, 1, channels);
	report_control(reply->bytes[2]);
	report_time("disc_time", reply->bytes + 3);
}
