/* SPDX-License-Identifier: GPL-2.0 */
/* Decodes the replies of Apple's calls and of SCSI commands into named fields. */
#ifndef A2CTL_DECODE_DECODE_H
#define A2CTL_DECODE_DECODE_H

#include <a2scsi/scsi.h>

#include "a2ctl/output/fields.h"

struct reply {
	const u8 *bytes;
	size_t length;
	const struct a2scsi_call *call;	/* NULL for a raw command */
};

static inline const u8 *end_of(const struct reply *reply)
{
	return reply->bytes + reply->length;
}

/* Adds the fields of a reply to the current report. */
typedef void decoder(const struct reply *reply);

/* apple.c */
decoder decode_dinfo, decode_device_status, decode_config, decode_wait_status;
decoder decode_format_options, decode_partition_map, decode_last_result;
decoder decode_smartport_status, decode_block_size, decode_prodos_status;

/* scsi.c */
decoder decode_sense, decode_inquiry, decode_capacity, decode_modes, decode_defects;
void report_scsi_status(const char *key, u8 status);
void report_sense_key(u8 key);
void report_device_type(u8 type);

/* cd.c */
decoder decode_toc, decode_subcode, decode_header, decode_audio_status;
void report_track_start(const u8 *entry);
void report_time(const char *key, const u8 *bcd);
u8 to_bcd(unsigned int number);
unsigned int from_bcd(u8 bcd);

/* An entry of a CD's table of contents, and a bit of its first byte. */
#define TOC_ENTRY_LENGTH	4
#define DATA_TRACK		0x04

#endif /* A2CTL_DECODE_DECODE_H */
