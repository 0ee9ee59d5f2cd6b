// SPDX-License-Identifier: GPL-2.0
/* What each known command does. An opcode means different things to different devices. */

#include "scsi/internal.h"
#include "opcodes.h"

#define CD		BIT(A2SCSI_KIND_CD)
#define TAPE		BIT(A2SCSI_KIND_TAPE)
#define SCANNER		BIT(A2SCSI_KIND_SCANNER)
#define PRINTER		BIT(A2SCSI_KIND_PRINTER)
#define APPLECD		BIT(A2SCSI_KIND_OTHER + 1)
#define STREAMER	BIT(A2SCSI_KIND_OTHER + 2)
#define BLOCKS		(BIT(A2SCSI_KIND_DISK) | CD | TAPE)
#define ANY		(BLOCKS | SCANNER | PRINTER | BIT(A2SCSI_KIND_OTHER))

#define NONE		A2SCSI_NO_DATA
#define IN		A2SCSI_DATA_IN
#define OUT		A2SCSI_DATA_OUT

#define HARMLESS	0
#define READS		(TRAIT_USES_MEDIUM | TRAIT_ADDRESSED)
/* These cannot write, but may hang an old drive, or send more than we can take. */
#define RISKY_READS	(TRAIT_PRIVILEGED | TRAIT_USES_MEDIUM)
#define UNKNOWN		(TRAIT_PRIVILEGED | TRAIT_ALTERS | TRAIT_USES_MEDIUM)
#define WRITES		(UNKNOWN | TRAIT_ADDRESSED)

#define ADDRESS_6_MASK		0x1fffff
#define READ_CAPACITY_16	0x10
#define FIXED_BLOCKS		0x01
/* A raw sector, its error flags and its subchannel. */
#define LARGEST_CD_FRAME	(2352 + 296 + 96)

static const struct operation {
	u8 opcode;
	u8 devices;
	u8 direction;
	u8 traits;
	u8 count_at;	/* where the CDB has a count of bytes */
	u8 count_size;
} operations[] = {
	{ A2SCSI_TEST_UNIT_READY,	ANY, NONE, TRAIT_REVEALS_NO_DATA, 0, 0 },
	{ A2SCSI_INQUIRY,		ANY, IN, TRAIT_REVEALS_NO_DATA, 4, 1 },
	{ A2SCSI_REQUEST_SENSE,		ANY, IN, HARMLESS, 4, 1 },
	{ A2SCSI_MODE_SENSE,		ANY, IN, HARMLESS, 4, 1 },
	{ A2SCSI_MODE_SENSE_10,		ANY, IN, HARMLESS, 7, 2 },
	{ A2SCSI_RECEIVE_DIAGNOSTIC,	ANY, IN, HARMLESS, 3, 2 },
	{ A2SCSI_READ_BUFFER,		ANY, IN, TRAIT_PRIVILEGED, 6, 3 },
	{ A2SCSI_LOG_SENSE,		ANY, IN, TRAIT_PRIVILEGED, 7, 2 },
	{ A2SCSI_REPORT_LUNS,		ANY, IN, TRAIT_PRIVILEGED, 6, 4 },
	{ A2SCSI_RESERVE,		ANY, NONE, TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_RELEASE,		ANY, NONE, TRAIT_PRIVILEGED, 0, 0 },
	/* Modes can turn on block sparing, and a self-test can write. */
	{ A2SCSI_MODE_SELECT,		ANY, OUT, UNKNOWN | TRAIT_SETS_MODES, 4, 1 },
	{ A2SCSI_MODE_SELECT_10,	ANY, OUT, UNKNOWN | TRAIT_SETS_MODES, 7, 2 },
	{ A2SCSI_SEND_DIAGNOSTIC,	ANY, OUT, UNKNOWN, 3, 2 },

	{ A2SCSI_READ_CAPACITY,		BLOCKS, IN, HARMLESS, 0, 0 },
	{ A2SCSI_SERVICE_ACTION_IN,	BLOCKS, IN, HARMLESS, 10, 4 },
	{ A2SCSI_READ_DEFECT_DATA,	BLOCKS, IN, HARMLESS, 7, 2 },
	{ A2SCSI_READ_DEFECT_DATA_12,	BLOCKS, IN, TRAIT_PRIVILEGED, 6, 4 },
	{ A2SCSI_REZERO_UNIT,		BLOCKS, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_START_STOP_UNIT,	BLOCKS, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_PREVENT_ALLOW,		BLOCKS, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_SYNCHRONIZE_CACHE,	BLOCKS, NONE, TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_READ_6,		BLOCKS, IN, READS, 0, 0 },
	{ A2SCSI_READ_10,		BLOCKS, IN, READS, 0, 0 },
	{ A2SCSI_READ_12,		BLOCKS, IN, READS | TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_READ_16,		BLOCKS, IN, RISKY_READS, 0, 0 },
	{ A2SCSI_READ_LONG,		BLOCKS, IN, RISKY_READS, 7, 2 },
	{ A2SCSI_SEEK_6,		BLOCKS, NONE, READS, 0, 0 },
	{ A2SCSI_SEEK_10,		BLOCKS, NONE, READS, 0, 0 },
	{ A2SCSI_VERIFY,		BLOCKS, NONE, READS, 0, 0 },
	{ A2SCSI_WRITE_6,		BLOCKS, OUT, WRITES, 0, 0 },
	{ A2SCSI_WRITE_10,		BLOCKS, OUT, WRITES, 0, 0 },
	{ A2SCSI_WRITE_AND_VERIFY,	BLOCKS, OUT, WRITES, 0, 0 },
	{ A2SCSI_REASSIGN_BLOCKS,	BLOCKS, OUT, UNKNOWN, 0, 0 },
	{ A2SCSI_FORMAT_UNIT,		BLOCKS, OUT, UNKNOWN | TRAIT_ERASES, 0, 0 },
	{ A2SCSI_TAPE_SYSTEM_DATA,	TAPE, IN, HARMLESS, 0, 0 },

	{ A2SCSI_READ_SUBCHANNEL,	CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_READ_TOC,		CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_READ_HEADER,		CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_GET_CONFIGURATION,	CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_GET_EVENT_STATUS,	CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_READ_DISC_INFORMATION,	CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_READ_TRACK_INFORMATION, CD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_MECHANISM_STATUS,	CD, IN, HARMLESS, 8, 2 },
	{ A2SCSI_READ_CD,		CD, IN, TRAIT_USES_MEDIUM, 0, 0 },
	{ A2SCSI_READ_CD_MSF,		CD, IN, RISKY_READS, 0, 0 },
	{ A2SCSI_PLAY_AUDIO,		CD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_PLAY_AUDIO_MSF,	CD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_PLAY_AUDIO_TRACK,	CD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_PAUSE_RESUME,		CD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_STOP_PLAY,		CD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_MMC_SCAN,		CD, NONE, HARMLESS, 0, 0 },

	{ A2SCSI_APPLECD_EJECT,		APPLECD, NONE, TRAIT_EJECTS, 0, 0 },
	{ A2SCSI_APPLECD_READ_TOC,	APPLECD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_APPLECD_READ_SUBCODE,	APPLECD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_APPLECD_READ_HEADER,	APPLECD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_APPLECD_STATUS,	APPLECD, IN, HARMLESS, 7, 2 },
	{ A2SCSI_APPLECD_SEARCH,	APPLECD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_APPLECD_PLAY,		APPLECD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_APPLECD_PAUSE,		APPLECD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_APPLECD_STOP,		APPLECD, NONE, HARMLESS, 0, 0 },
	{ A2SCSI_APPLECD_SCAN,		APPLECD, NONE, HARMLESS, 0, 0 },

	{ A2SCSI_READ_BLOCK_LIMITS,	STREAMER, IN, HARMLESS, 0, 0 },
	{ A2SCSI_READ_POSITION,		STREAMER, IN, HARMLESS, 0, 0 },
	{ A2SCSI_PREVENT_ALLOW,		STREAMER, NONE, HARMLESS, 0, 0 },
	/* These move the tape, and so decide where another program's writes go. */
	{ A2SCSI_READ_6,		STREAMER, IN, RISKY_READS, 2, 3 },
	{ A2SCSI_READ_REVERSE,		STREAMER, IN, RISKY_READS, 2, 3 },
	{ A2SCSI_REWIND,		STREAMER, NONE, TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_SPACE,			STREAMER, NONE, TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_LOCATE,		STREAMER, NONE, TRAIT_PRIVILEGED, 0, 0 },
	{ A2SCSI_LOAD_UNLOAD,		STREAMER, NONE, TRAIT_PRIVILEGED, 0, 0 },

	{ A2SCSI_SCAN,			SCANNER, OUT, HARMLESS, 4, 1 },
	{ A2SCSI_SET_WINDOW,		SCANNER, OUT, HARMLESS, 6, 3 },
	{ A2SCSI_GET_WINDOW,		SCANNER, IN, HARMLESS, 6, 3 },
	{ A2SCSI_READ_10,		SCANNER, IN, HARMLESS, 6, 3 },
	{ A2SCSI_GET_BUFFER_STATUS,	SCANNER, IN, HARMLESS, 7, 2 },
	{ A2SCSI_PRINT,			PRINTER, OUT, TRAIT_PRIVILEGED, 2, 3 },
};

static const struct operation *find_operation(const struct a2scsi_drive *drive, u8 opcode)
{
	unsigned int devices = BIT(drive->identity.kind);
	const struct operation *operation;

	if (a2scsi_is_applecd(&drive->identity))
		devices |= APPLECD;
	if (drive->identity.kind == A2SCSI_KIND_OTHER && drive->identity.type == A2SCSI_TYPE_TAPE)
		devices |= STREAMER;
	for (operation = operations; operation < operations + ARRAY_SIZE(operations); operation++) {
		if (operation->opcode == opcode && (operation->devices & devices))
			return operation;
	}
	return NULL;
}

/* The standard leaves the last two groups to vendors. Linux and the AppleCD use ten bytes. */
static unsigned int cdb_length_of(u8 opcode)
{
	static const u8 lengths[] = { 6, 10, 10, 0, 16, 12, 10, 10 };

	return lengths[opcode >> 5];
}

static u32 get_count(const struct operation *operation, const u8 *cdb)
{
	u32 i, count = 0;

	for (i = 0; i < operation->count_size; i++)
		count = count << 8 | cdb[operation->count_at + i];
	return count;
}

static void put_count(const struct operation *operation, u8 *cdb, u32 count)
{
	unsigned int i = operation->count_size;

	for (; i--; count >>= 8)
		cdb[operation->count_at + i] = count;
}

static u32 get_blocks(const u8 *cdb)
{
	if (cdb[0] == A2SCSI_READ_CD)
		return get_unaligned_be24(cdb + 6);
	switch (cdb_length_of(cdb[0])) {
	case 6:
		return cdb[4];
	case 10:
		return get_unaligned_be16(cdb + 7);
	default:
		return get_unaligned_be32(cdb + 6);
	}
}

static u32 blocks_named(const u8 *cdb)
{
	if (cdb[0] == A2SCSI_SEEK_6 || cdb[0] == A2SCSI_SEEK_10)
		return 1;
	if (cdb_length_of(cdb[0]) == 6 && !get_blocks(cdb))
		return 256;
	return get_blocks(cdb);
}

static bool moves_blocks(const struct operation *operation)
{
	return (operation->traits & TRAIT_ADDRESSED) && operation->direction != NONE;
}

static u64 bytes_named(const struct a2scsi_drive *drive, const struct operation *operation,
		       const u8 *cdb)
{
	if (moves_blocks(operation))
		return (u64)blocks_named(cdb) * drive->block_size;
	return get_count(operation, cdb);
}

/* A target that wants more bytes than there are can only be stopped by a reset. */
static bool data_fits(const struct a2scsi_drive *drive, const struct operation *operation,
		      const struct a2scsi_command *command)
{
	u64 bytes = bytes_named(drive, operation, command->cdb);

	if (command->length && command->direction != operation->direction)
		return false;
	return bytes <= (operation->direction == OUT ? command->length : A2SCSI_MAX_TRANSFER);
}

/* Is the CDB free of flags, such as Link, that change what the command means? */
static bool is_plain(const struct operation *operation, const struct a2scsi_command *command)
{
	const u8 *cdb = command->cdb;

	if (command->cdb_length != cdb_length_of(cdb[0]))
		return false;
	if (cdb[0] == A2SCSI_SERVICE_ACTION_IN && cdb[1] != READ_CAPACITY_16)
		return false;
	/* These bits ask for a relative address, or for a comparison that needs data. */
	if ((operation->traits & TRAIT_ADDRESSED) && command->cdb_length != 6 && (cdb[1] & 0x07))
		return false;
	return !cdb[command->cdb_length - 1] || operation->devices == APPLECD ||
	       cdb[0] == A2SCSI_READ_TOC;
}

/* Another LUN can be a device of any type, so we know only the commands that all types share. */
static bool reads_on_any_device(u8 opcode)
{
	switch (opcode) {
	case A2SCSI_TEST_UNIT_READY:
	case A2SCSI_REQUEST_SENSE:
	case A2SCSI_INQUIRY:
	case A2SCSI_MODE_SENSE:
	case A2SCSI_READ_CAPACITY:
	case A2SCSI_READ_6:
	case A2SCSI_READ_10:
		return true;
	default:
		return false;
	}
}

static unsigned int traits_of_start(const struct a2scsi_drive *drive, const u8 *cdb)
{
	unsigned int traits = cdb[4] & ~(A2SCSI_START_SPIN | A2SCSI_START_LOAD_EJECT) ?
			      TRAIT_PRIVILEGED : HARMLESS;

	if (cdb[4] & A2SCSI_START_SPIN)
		return traits;
	/* An old fixed disk that is stopped may never start again. */
	if (!drive->identity.removable)
		return TRAIT_PRIVILEGED;
	return traits | (cdb[4] & A2SCSI_START_LOAD_EJECT ? TRAIT_EJECTS : 0);
}

/* A CD drive cannot be write-enabled, so allow these commands, which cannot write to a CD. */
static bool is_harmless_on_cd(const u8 *cdb, unsigned int traits)
{
	return (traits & TRAIT_SETS_MODES) ? !(cdb[1] & A2SCSI_MODE_SAVE) :
	       cdb[0] == A2SCSI_SEND_DIAGNOSTIC && cdb[1] == A2SCSI_SELF_TEST;
}

/**
 * a2scsi_command_traits() - tell what a complete command can do to a drive
 * @drive: the drive
 * @command: the command
 *
 * Whatever we do not recognise is assumed to be dangerous.
 *
 * Return: a set of &enum a2scsi_trait.
 */
unsigned int a2scsi_command_traits(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command)
{
	const struct operation *operation = find_operation(drive, command->cdb[0]);
	unsigned int traits = operation ? operation->traits : UNKNOWN;
	unsigned int worst = UNKNOWN | (traits & (TRAIT_ERASES | TRAIT_SETS_MODES));
	const u8 *cdb = command->cdb;
	u8 kind = drive->identity.kind;

	if (!operation || !is_plain(operation, command) || !data_fits(drive, operation, command))
		traits = worst;
	else if (cdb[1] & A2SCSI_LUN_MASK)
		traits = reads_on_any_device(cdb[0]) ? RISKY_READS : worst;
	else if (cdb[0] == A2SCSI_START_STOP_UNIT && a2scsi_has_blocks(&drive->identity))
		traits = traits_of_start(drive, cdb);
	else if (cdb[0] == A2SCSI_READ_CD &&
		 get_blocks(cdb) > A2SCSI_MAX_TRANSFER / LARGEST_CD_FRAME)
		traits = RISKY_READS;
	else if (kind == A2SCSI_KIND_CD && is_harmless_on_cd(cdb, traits))
		traits &= ~TRAIT_ALTERS;

	/* Scanners and printers have no medium to alter. */
	if (kind == A2SCSI_KIND_SCANNER || kind == A2SCSI_KIND_PRINTER)
		traits &= ~TRAIT_ALTERS;
	return traits;
}

/* Also true of an opcode that we do not know. */
bool a2scsi_opcode_uses_medium(const struct a2scsi_drive *drive, u8 opcode)
{
	const struct operation *operation = find_operation(drive, opcode);

	return !operation || (operation->traits & TRAIT_USES_MEDIUM);
}

/* Is it a known read that asks for more than any transfer can hold? */
bool a2scsi_command_reads_too_much(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command)
{
	const struct operation *operation = find_operation(drive, command->cdb[0]);

	return operation && operation->direction == IN &&
	       bytes_named(drive, operation, command->cdb) > A2SCSI_MAX_TRANSFER;
}

/* Is it a READ or WRITE whose count of blocks has been left zero? */
bool a2scsi_command_lacks_blocks(const struct a2scsi_drive *drive,
				 const struct a2scsi_command *command)
{
	const struct operation *operation = find_operation(drive, command->cdb[0]);

	return operation && moves_blocks(operation) && operation->direction == command->direction &&
	       !get_blocks(command->cdb);
}

/* One transfer has at most 256 blocks, which a six-byte CDB writes as zero. */
void a2scsi_command_set_blocks(struct a2scsi_command *command, u32 count)
{
	u8 *cdb = command->cdb;

	if (cdb_length_of(cdb[0]) == 6)
		cdb[4] = count;
	else if (cdb_length_of(cdb[0]) == 10)
		put_unaligned_be16(count, cdb + 7);
	else
		put_unaligned_be32(count, cdb + 6);
}

/**
 * a2scsi_command_complete() - fill in the lengths that follow from a command's opcode
 * @drive: the drive
 * @command: the command
 *
 * This sets the length of the CDB, and any count of bytes in it that was left zero. The
 * length of a reply may be reduced to fit that count.
 *
 * Return: 0, -EOPNOTSUPP if the CDB's length is unknown or the data goes the other way, or
 * -EINVAL if there is too much data to send.
 */
int a2scsi_command_complete(const struct a2scsi_drive *drive, struct a2scsi_command *command)
{
	const struct operation *operation = find_operation(drive, command->cdb[0]);
	u32 most;

	command->cdb_length = cdb_length_of(command->cdb[0]);
	if (!command->cdb_length)
		return -EOPNOTSUPP;
	if (!operation)
		return 0;

	if (operation->direction == NONE)
		command->length = 0;
	else if (operation->direction != command->direction)
		return -EOPNOTSUPP;
	if (!operation->count_size || get_count(operation, command->cdb))
		return 0;
	/* With the Fixed bit the count is of blocks, whose size we do not know. */
	if (operation->devices == STREAMER && (command->cdb[1] & FIXED_BLOCKS))
		return 0;

	most = ~0U >> 8 * (sizeof(u32) - operation->count_size);
	if (command->length > most && command->direction == OUT)
		return -EINVAL;
	command->length = min_t(u32, command->length, most);
	put_count(operation, command->cdb, command->length);
	return 0;
}

/**
 * a2scsi_command_relocate() - convert a command's address within an extent to one on the
 * drive
 * @drive: the drive
 * @extent: the extent
 * @command: a command with %TRAIT_ADDRESSED
 *
 * Return: 0, -ERANGE if its blocks are not all within the extent, or as
 * a2scsi_extent_blocks().
 */
int a2scsi_command_relocate(const struct a2scsi_drive *drive, const struct a2scsi_extent *extent,
			    struct a2scsi_command *command)
{
	bool is_short = command->cdb_length == 6;
	u8 *cdb = command->cdb;
	u64 block = is_short ? get_unaligned_be24(cdb + 1) : get_unaligned_be32(cdb + 2);
	u32 first, count;
	int err = a2scsi_extent_blocks(drive, extent, &first, &count);

	if (err)
		return err;
	/* By some accounts a count of zero means "to the end". */
	if (!blocks_named(cdb) || block + blocks_named(cdb) > count)
		return -ERANGE;

	block += first;
	if (is_short && block + blocks_named(cdb) > ADDRESS_6_MASK + 1)
		return -ERANGE;
	if (is_short)
		put_unaligned_be24(block, cdb + 1);
	else
		put_unaligned_be32(block, cdb + 2);
	return 0;
}
