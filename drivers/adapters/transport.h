/* SPDX-License-Identifier: GPL-2.0 */
/* What an adapter does for the drive layer: run one SCSI command. */
#ifndef A2SCSI_TRANSPORT_H
#define A2SCSI_TRANSPORT_H

#include <a2scsi/portable.h>
#include <a2scsi/scsi.h>
#include <linux/a2scsi.h>

#define A2SCSI_MAX_TRANSFER	(64U * 1024)
/* For a link that would keep other drives waiting for minutes. It holds any block. */
#define A2SCSI_SLOW_TRANSFER	(8U * 1024)

enum a2scsi_outcome {
	A2SCSI_COMPLETED,	/* the target gave a status */
	A2SCSI_NO_TARGET,
	A2SCSI_TIMED_OUT,
	A2SCSI_BUS_FREE,	/* bus free before the command ended */
	A2SCSI_PARITY_ERROR,
	A2SCSI_PROTOCOL_ERROR,
	A2SCSI_BURST_ERROR,		/* a burst may have lost or gained a byte */
	A2SCSI_BUS_STUCK,
	A2SCSI_PORT_BUSY,
	A2SCSI_NO_ADAPTER,
	A2SCSI_IGNORED,		/* the target would not take a reset message */
};

enum a2scsi_parity {
	A2SCSI_PARITY_CHECKED,
	A2SCSI_PARITY_IF_SENT,
	A2SCSI_PARITY_IGNORED,
};

struct request;

struct a2scsi_command {
	unsigned int id;
	unsigned int lun;	/* only for a transport that @owns_bus */
	bool identify;		/* select with ATN, if the transport has the choice */
	u8 cdb[A2SCSI_MAX_CDB];
	u8 cdb_length;
	enum a2scsi_direction direction;
	u8 *data;
	struct request *pages;	/* in place of @data, if the adapter takes them */
	u32 length;
	/* Time that the target may keep us waiting; a slow port is not its fault. */
	unsigned int timeout_ms;
	/*
	 * Allows the fastest bursts. Set it only if anything but exactly @length
	 * bytes counts as a failure, since that is how a lost byte comes to light.
	 */
	bool burst;
	bool by_handshake;	/* no bursts of any kind */
	enum a2scsi_parity parity;

	struct a2scsi_result {
		enum a2scsi_outcome outcome;
		u8 status;
		u32 moved;
		bool overran;		/* the target sent more than @length */
		bool sent_no_parity;	/* the target left the line alone where it was due */
		u8 sense[A2SCSI_SENSE_SIZE];	/* after CHECK CONDITION */
		u8 sense_length;
	} result;
};

struct a2scsi_transport {
	/*
	 * Run a command to its end and fill in its result, which starts zeroed.
	 * Fetches sense, and resets a bus that the command has left stuck. It
	 * may sleep, never retries, and is called for one command at a time.
	 */
	void (*execute)(struct a2scsi_transport *transport,
			struct a2scsi_command *command);
	/*
	 * Reset one target, or with A2SCSI_ALL_DRIVES the bus. A2SCSI_COMPLETED
	 * means that it was done. NULL if the bus is not ours alone.
	 */
	enum a2scsi_outcome (*reset)(struct a2scsi_transport *transport, u32 id);
	/* Test the idle bus; returns an errno as the UAPI lists them. NULL likewise. */
	int (*check_bus)(struct a2scsi_transport *transport, char *reason);
	bool owns_bus;		/* so LUN, handshake and parity are for us to choose */
	u32 max_transfer;	/* bytes, at most A2SCSI_MAX_TRANSFER */
	const char *mode;	/* of the link, or NULL; use READ_ONCE */
	u32 resets;		/* how often it has itself reset the bus */
	u64 settle_until_us;	/* targets may still be recovering from the latest */
	bool closing;		/* start no more commands; set without a lock */
};

#endif /* A2SCSI_TRANSPORT_H */
