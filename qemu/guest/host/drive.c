// SPDX-License-Identifier: GPL-2.0
/* The disk's commands and its faults. */

#include "drive.h"

#define ASC_BAD_OPCODE		0x20
#define ASC_BAD_ADDRESS		0x21
#define ASC_MEDIUM_CHANGED	0x28
#define ASC_RESET		0x29

#define CHECK(...)	.status = SAM_STAT_CHECK_CONDITION, .key = __VA_ARGS__

static const struct fault faults[] = {
	{ "hang", .hang = HANG_UNTIL_RESET },
	{ "die", .hang = HANG_UNTIL_OFF },
	{ "jam", .hang = HANG_WITH_BUS },
	{ "short", .stops_halfway = true },
	{ "busy", .status = SAM_STAT_BUSY },
	{ "bad-block", CHECK(MEDIUM_ERROR, .asc = 0x11) },
	{ "hardware", CHECK(HARDWARE_ERROR, .asc = 0x44) },
	{ "stopped", CHECK(NOT_READY, .asc = 0x04, .ascq = 0x02) },
	{ "no-sense", CHECK(NO_SENSE) },
	{ "garbled", .host_byte = DID_ERROR },
	{ "bus-reset", .host_byte = DID_RESET },
	{ "requeue", .host_byte = DID_REQUEUE },
};

const struct fault *drive_find_fault(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++)
		if (!strcmp(faults[i].name, name))
			return &faults[i];
	return NULL;
}

void drive_load(struct drive *drive, u8 serial)
{
	for (unsigned int block = 0; block < DRIVE_BLOCKS; block++)
		memset(drive->blocks[block], block + serial, SECTOR_SIZE);
	if (drive->removable)
		drive->attention = ASC_MEDIUM_CHANGED;
}

void drive_switch(struct drive *drive, bool on)
{
	drive->on = on;
	drive->hang = HANG_NONE;
	drive_reset(drive);
}

void drive_reset(struct drive *drive)
{
	if (drive->hang == HANG_UNTIL_RESET)
		drive->hang = HANG_NONE;
	drive->attention = drive->no_attention ? 0 : ASC_RESET;
}

static void set_sense(struct drive *drive, u8 key, u8 asc, u8 ascq)
{
	u8 extended[DRIVE_SENSE_SIZE] = { 0x70, [2] = key, [7] = 10, [12] = asc, ascq };
	u8 four_bytes[DRIVE_SENSE_SIZE] = { asc };

	memcpy(drive->sense, drive->short_sense ? four_bytes : extended, DRIVE_SENSE_SIZE);
}

void drive_take_sense(struct drive *drive, u8 *sense)
{
	memcpy(sense, drive->sense, DRIVE_SENSE_SIZE);
	set_sense(drive, NO_SENSE, 0, 0);
}

static struct reply fail(struct drive *drive, u8 key, u8 asc)
{
	set_sense(drive, key, asc, 0);
	return (struct reply){ .status = SAM_STAT_CHECK_CONDITION };
}

static struct reply send(struct scsi_cmnd *scmd, const void *data, unsigned int length)
{
	return (struct reply){ .moved = scsi_sg_copy_from_buffer(scmd, data, length) };
}

static u32 first_block(const u8 *cdb)
{
	return cdb[2] << 24 | cdb[3] << 16 | cdb[4] << 8 | cdb[5];
}

static u32 block_count(const u8 *cdb)
{
	return cdb[7] << 8 | cdb[8];
}

static struct reply move_blocks(struct drive *drive, struct scsi_cmnd *scmd, bool halfway)
{
	u32 block = first_block(scmd->cmnd), count = block_count(scmd->cmnd);
	unsigned int length = count * SECTOR_SIZE / (halfway ? 2 : 1);

	if (block >= DRIVE_BLOCKS || count > DRIVE_BLOCKS - block)
		return fail(drive, ILLEGAL_REQUEST, ASC_BAD_ADDRESS);
	if (scmd->cmnd[0] == READ_10)
		return send(scmd, drive->blocks[block], length);
	return (struct reply){ .moved = scsi_sg_copy_to_buffer(scmd, drive->blocks[block], length) };
}

static struct reply inquire(struct drive *drive, struct scsi_cmnd *scmd)
{
	u8 data[36] = { TYPE_DISK, drive->removable ? 0x80 : 0, 2, 2, sizeof(data) - 5 };

	memcpy(data + 8, "A2SIM   MEMORY DISK     1.0 ", sizeof(data) - 8);
	return send(scmd, data, sizeof(data));
}

static struct reply obey(struct drive *drive, struct scsi_cmnd *scmd)
{
	static const u8 capacity[8] = { [3] = DRIVE_BLOCKS - 1, [6] = SECTOR_SIZE >> 8 };
	/* The caching page alone, which says that writes are cached. */
	static const u8 modes[16] = { sizeof(modes) - 1, [4] = 0x08, 10, 0x04 };

	switch (scmd->cmnd[0]) {
	case TEST_UNIT_READY:
	case FORMAT_UNIT:
	case START_STOP:
	case ALLOW_MEDIUM_REMOVAL:
	case SYNCHRONIZE_CACHE:
		return (struct reply){};
	case INQUIRY:
		return inquire(drive, scmd);
	case MODE_SENSE:
		return send(scmd, modes, sizeof(modes));
	case READ_CAPACITY:
		return send(scmd, capacity, sizeof(capacity));
	case READ_10:
	case WRITE_10:
		return move_blocks(drive, scmd, false);
	default:
		return fail(drive, ILLEGAL_REQUEST, ASC_BAD_OPCODE);
	}
}

static bool meets_fault(const struct drive *drive, const u8 *cdb)
{
	if (!drive->faults_left || cdb[0] != drive->fault_opcode)
		return false;
	return drive->fault_block == ANY_BLOCK ||
	       drive->fault_block - first_block(cdb) < block_count(cdb);
}

static struct reply suffer(struct drive *drive, struct scsi_cmnd *scmd)
{
	const struct fault *fault = drive->fault;

	drive->faults_left--;
	if (fault->stops_halfway)
		return move_blocks(drive, scmd, true);
	if (fault->host_byte == DID_RESET)
		drive_reset(drive);
	drive->hang = fault->hang;
	set_sense(drive, fault->key, fault->asc, fault->ascq);
	return (struct reply){ .host_byte = fault->host_byte, .status = fault->status };
}

struct reply drive_run(struct drive *drive, struct scsi_cmnd *scmd)
{
	u8 opcode = scmd->cmnd[0], attention = drive->attention;
	u8 sense[DRIVE_SENSE_SIZE];

	drive->commands[opcode]++;
	if (drive->hang)
		return (struct reply){};

	drive_take_sense(drive, sense);
	if (opcode == REQUEST_SENSE)
		return send(scmd, sense, drive->short_sense ? 4 : sizeof(sense));
	if (attention && opcode != INQUIRY) {
		drive->attention = 0;
		return fail(drive, UNIT_ATTENTION, attention);
	}
	return meets_fault(drive, scmd->cmnd) ? suffer(drive, scmd) : obey(drive, scmd);
}
