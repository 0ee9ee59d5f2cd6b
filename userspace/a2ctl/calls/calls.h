/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands that make Apple's calls share. */
#ifndef A2CTL_CALLS_CALLS_H
#define A2CTL_CALLS_CALLS_H

#include <a2scsi/portable.h>
#include <a2scsi/scsi.h>
#include <linux/a2scsi.h>

#include "a2ctl/decode/decode.h"

extern const struct command dinfo_command, dstatus_command, dcontrol_command, drename_command;
extern const struct command dread_command, dwrite_command, dopen_command, dclose_command;
extern const struct command smartport_command, prodos_command, targets_command, scsi_command;
extern const struct command cd_command;

#define CODE_WRITES	0x1	/* needs a descriptor that is open for writing */
#define CODE_FORMATS	0x2

/**
 * struct code - One of Apple's calls, or one of a call's status or control codes
 * @name: as Apple's documents have it; NULL for a number that is not in the table
 * @number: its value
 * @reply_length: how many bytes to ask for, unless --count is given
 * @decode: decodes the reply, or is NULL
 * @flags: CODE_WRITES and CODE_FORMATS
 * @arguments: for --help. It also decides which options are accepted.
 * @cdb: bits to set in the CDB when it is selected by name, as Start differs from Stop
 */
struct code {
	const char *name;
	u16 number;
	u16 reply_length;
	decoder *decode;
	unsigned int flags;
	const char *arguments;
	u8 cdb[5];
};

/* codes.c. Tables end in a NULL name. */
extern const struct code gsos_statuses[], gsos_controls[];
extern const struct code smartport_calls[], smartport_statuses[], smartport_controls[];
extern const struct code prodos_calls[];
/*
 * Finds a code by its name in any case, or by number. An unknown number gives a code with no
 * name.
 */
struct code find_code(const struct code *table, const char *what, const char *text, u16 max);
void explain_codes(const char *title, const struct code *table);
/*
 * Exits with a usage error if any of @options was given, since ignoring one such as --block
 * could send a write to the wrong place. @name is that of the call, or NULL.
 */
void refuse_options(const struct request *request, const char *name, const char *const *options);
/* Does so for each of the call-specific options that @arguments does not mention. */
void check_call_options(const struct request *request, const char *name, const char *arguments);

/* data.c */
struct data {
	u8 *bytes;	/* A2SCSI_MAX_CALL_BYTES, zeroed */
	size_t length;
};

struct data new_data(void);
void add_bytes(struct data *data, uint64_t value, unsigned int size, bool big_endian);
void add_string(struct data *data, const char *text);
void add_hex(struct data *data, const char *what, const char *text);
/* Reads up to @most bytes. Failure ends the program. */
void add_input(struct data *data, FILE *input, size_t most);
/* Adds the bytes of --list or --file, or returns false if neither was given. */
bool add_given_list(struct data *data, const struct request *request);
/* Writes raw bytes to standard output, or a hex dump if that is a terminal. */
void write_bytes(const u8 *bytes, size_t length);
void set_buffer(struct a2scsi_call *call, const struct data *data, size_t length);

/* reply.c */
/* Reports whether the drive had more data than was asked for. */
void report_overrun(bool overran);
void write_raw_reply(const struct request *request, const u8 *bytes, size_t length, bool overran);
/* Shows a call's reply: raw with --raw, and otherwise decoded as text or JSON. */
void show_reply(const struct request *request, const struct a2scsi_call *call, decoder *decode,
		const struct data *data);

/* audio.c: the options of the calls that play a CD. */
#define AUDIO_OPTIONS	"track=", "time=", "block=", "channels=", "hold", "stop", "resume", \
			"reverse", "lead-out"
#define AUDIO_USAGE	"--track N|--time M:S[:F]|--block N"
#define STEREO		0x09

enum address_type { BY_BLOCK, BY_TIME, BY_TRACK };

struct audio {
	/* The CDB's flag bit: play after a search, stop address, pause or scan backwards. */
	bool flag;
	u8 mode;
	enum address_type type;
	u32 address;
};

bool has_audio_address(const struct request *request);
struct audio audio_options(const struct request *request, u8 opcode);
void put_command_data(struct a2scsi_call *call, const struct audio *audio);

/* drive.c */
struct target {
	struct a2_bus *bus;		/* for a2_free_list() */
	/* NULL unless the target is a drive or one of its partitions. */
	struct a2_drive *drive;
	struct a2_partition *partition;	/* or the whole drive */
};

/*
 * Finds the SmartPort @unit or the @gsos_device on the bus of @device. If both are 0, finds
 * @device itself.
 */
struct target find_target(const char *device, unsigned int unit, unsigned int gsos_device);

/* map_calls.c. Backs up the map, and makes a call that changes it. Returns an exit status. */
int change_map(const struct request *request, struct a2_handle *handle, struct a2scsi_call *call);

/* format_progress.c. Shows the progress of a format until a2ctl exits. */
void show_format_progress(const struct a2_drive *drive);

/*
 * erasure.c. Asks before a format, and starts showing its progress if the user agrees. The drive
 * is selected as for find_target(). @condition goes before "erase" in the question.
 */
bool confirm_format(const struct request *request, const char *device, unsigned int unit,
		    unsigned int gsos_device, const char *condition);
bool confirm_reassign(const struct request *request);

/* gsos.c. Opens DEV, or with --device its bus, and fills in the call's unit. */
int open_device(const struct request *request, unsigned int flags, struct a2_handle **handle,
		struct a2scsi_call *call, struct a2_error *error);
/*
 * Makes a DInfo call, and returns zeros if it fails. No command goes to the drive, so a pending
 * disk-switched error stays pending.
 */
struct a2scsi_dinfo describe_device(struct a2_handle *handle, unsigned int number);

/* command_data.c */
void fill_command_data(const struct request *request, const struct code *code,
		       struct a2scsi_call *call);

/* arm_signal.c */
int wait_for_signal(const struct request *request, struct a2_handle *handle,
		    struct a2scsi_call *call);

#endif /* A2CTL_CALLS_CALLS_H */
