/* SPDX-License-Identifier: GPL-2.0 */
/* The command that a drive is running: its data phase, and how it will end. */
#ifndef SIM_TASK_H
#define SIM_TASK_H

#include "base/log.h"
#include "sense.h"

struct drive;

/* Fills the drive's buffer with the next chunk of data, or consumes the chunk in it. */
typedef void (*chunk_handler)(struct drive *drive);

/**
 * struct task - the command in progress
 * @cdb: the command
 * @status: the status byte to send
 * @bad_lun: the command is for a LUN that does not exist
 * @hangs: the drive will hold the bus until a reset
 * @restarts_at_once: with quirk=read6-loop, another COMMAND phase takes the
 *	place of this command
 * @restarts_at_end: with quirk=read6-linger, another COMMAND phase follows it
 * @medium_removed: the medium was ejected during this command
 * @immediate: the status does not wait for a format to end
 * @status_delay_ns: a delay before the status
 * @busy_ns: a delay before the next byte only
 * @length: the bytes in the data phase
 * @receives: the data phase is DATA OUT
 * @handle_chunk: called for each chunk; NULL if the buffer holds the whole
 *	reply
 * @chunk_size: the bytes in each chunk, which is usually one block
 * @stopped: a failure has ended the data phase early
 * @takes_faults: injected faults apply, as they do only to reads and writes
 * @force_write: the command has the FUA bit
 * @first_block: where a block command starts
 * @next_block: the block that it will move next
 * @misreads: @misread_block will be read from another place on the medium
 * @misread_block: see @misreads
 */
struct task {
	uint8_t cdb[MAX_CDB_LENGTH];
	enum scsi_status status;
	bool bad_lun;
	bool hangs;
	bool restarts_at_once, restarts_at_end;
	bool medium_removed;
	bool immediate;
	uint64_t status_delay_ns;
	uint64_t busy_ns;
	uint64_t length;
	bool receives;

	chunk_handler handle_chunk;
	size_t chunk_size;
	bool stopped;

	bool takes_faults, force_write;
	uint32_t first_block, next_block;
	bool misreads;
	uint32_t misread_block;
};

/* These end the task in CHECK CONDITION. @information goes in the sense data. */
void drive_fail(struct drive *drive, enum sense_code code);
void drive_fail_at(struct drive *drive, enum sense_code code,
		   uint32_t information);

/**
 * drive_reply() - give the task a DATA IN phase whose bytes are all known
 * @drive: the drive
 * @bytes: the reply, which is copied
 * @length: its length
 * @allocation: the command's allocation length, which may shorten the reply
 */
void drive_reply(struct drive *drive, const uint8_t *bytes, size_t length,
		 size_t allocation);

/**
 * drive_send() - give the task a DATA IN phase that is produced a chunk at a
 *	time
 * @drive: the drive
 * @chunks: how many chunks to send
 * @chunk_size: the bytes in each
 * @fill: called before each chunk is sent
 */
void drive_send(struct drive *drive, uint64_t chunks, size_t chunk_size,
		chunk_handler fill);

/**
 * drive_receive() - give the task a DATA OUT phase, or extend it
 * @drive: the drive
 * @chunks: how many chunks to receive
 * @chunk_size: the bytes in each
 * @take: called after each chunk has arrived. It may call this function again
 *	to ask for more, as when a header gives the length of a list.
 */
void drive_receive(struct drive *drive, uint64_t chunks, size_t chunk_size,
		   chunk_handler take);

void drive_receive_and_discard(struct drive *drive, uint64_t length);

/* Calls the task's chunk handler. Returns false if the data phase must end here. */
bool drive_handle_chunk(struct drive *drive);

#endif
