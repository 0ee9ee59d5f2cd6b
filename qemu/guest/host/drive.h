/* SPDX-License-Identifier: GPL-2.0 */
/* A SCSI-2 disk in memory, which can be made to fail. Its callers do the locking. */
#ifndef A2SIM_HOST_DRIVE_H
#define A2SIM_HOST_DRIVE_H

#include <scsi/scsi_cmnd.h>

#define DRIVE_BLOCKS		256
#define DRIVE_SENSE_SIZE	18
#define ANY_BLOCK		(-1)

/* In rising order of what it takes to end one. */
enum hang {
	HANG_NONE,
	HANG_UNTIL_RESET,
	HANG_UNTIL_OFF,
	HANG_WITH_BUS,		/* the same, and the controller's resets fail */
};

struct fault {
	const char *name;
	enum hang hang;
	bool stops_halfway;	/* through the data, with GOOD status */
	u8 host_byte;
	u8 status;
	u8 key, asc, ascq;
};

struct drive {
	bool removable;
	bool short_sense;	/* four bytes, as before SCSI-2 */
	bool no_attention;	/* as a jumper sets for the Macintosh Plus */

	bool on;
	enum hang hang;
	u8 attention;		/* the additional code of a pending unit attention */
	u8 sense[DRIVE_SENSE_SIZE];

	const struct fault *fault;
	u8 fault_opcode;
	int fault_block;	/* that a READ or WRITE must include, or ANY_BLOCK */
	unsigned int faults_left;

	unsigned int commands[256];	/* received, by opcode */
	u8 blocks[DRIVE_BLOCKS][SECTOR_SIZE];
};

struct reply {
	u8 host_byte;
	u8 status;
	unsigned int moved;
};

const struct fault *drive_find_fault(const char *name);
/* Fills each block with its number plus @serial. */
void drive_load(struct drive *drive, u8 serial);
void drive_switch(struct drive *drive, bool on);
void drive_reset(struct drive *drive);
/* The reply means nothing if this leaves the drive hanging. */
struct reply drive_run(struct drive *drive, struct scsi_cmnd *scmd);
void drive_take_sense(struct drive *drive, u8 *sense);

#endif
