// SPDX-License-Identifier: GPL-2.0
/* Runs commands through Linux's SCSI layer, with its retries turned off. */

#include "host.h"

#define INQUIRY_LENGTH	36
#define ATTENTION_RESET	0x29	/* the additional sense code for power-on or a reset */
/* As long as the error handler gives its own commands. */
#define INTERNAL_TIMEOUT_MS	10000U

/*
 * Even with no retries allowed, Linux repeats a command after BUSY, and some commands
 * after DID_RESET. It also resets a drive after a selection timeout, or after sense
 * data or a status that it does not understand. It does none of that for a command that
 * is older than its timeout, so backdate this one. Its timer still runs in full.
 */
static void forbid_retries(struct scsi_cmnd *scmd)
{
	scmd->allowed = 0;
	scmd->jiffies_at_alloc -= scsi_cmd_to_rq(scmd)->timeout + 1;
}

static void run_request(struct host_adapter *self, struct request *rq,
			struct a2scsi_command *command)
{
	struct scsi_cmnd *scmd = blk_mq_rq_to_pdu(rq);
	enum host_ending ending;
	blk_status_t status;

	scmd->cmd_len = command->cdb_length;
	memcpy(scmd->cmnd, command->cdb, command->cdb_length);
	scmd->result = 0;
	rq->timeout = msecs_to_jiffies(command->timeout_ms);
	rq->rq_flags |= RQF_QUIET;
	forbid_retries(scmd);

	host_begin_command(self);
	status = blk_execute_rq(rq, false);
	ending = host_end_command(self);

	if (ending == HOST_IN_TIME) {
		self->host_byte = get_host_byte(scmd);
		host_read_result(scmd, status, command);
		if (command->result.outcome == A2SCSI_COMPLETED)
			self->set_online = false;
		return;
	}
	command->result.outcome = ending == HOST_OFFLINED ? A2SCSI_NO_TARGET : A2SCSI_TIMED_OUT;
	/* The error handler reuses the command for its own TEST UNIT READY. */
	if (scmd->submitter == SUBMITTED_BY_SCSI_ERROR_HANDLER)
		self->attention_lost = true;
}

/*
 * Like blk_rq_prep_clone(), which we cannot use because it needs the queue to have a
 * disk. The clones have the same segments as the originals, so their count is copied.
 */
static int borrow_pages(struct host_adapter *self, struct request *rq, struct request *owner)
{
	struct bio *bio;

	__rq_for_each_bio(bio, owner) {
		struct bio *clone = bio_alloc_clone(NULL, bio, GFP_NOIO, &self->clones);

		if (!clone)
			return -ENOMEM;
		clone->bi_opf = req_op(rq);
		clone->bi_end_io = bio_put;
		if (rq->bio)
			rq->biotail->bi_next = clone;
		else
			rq->bio = clone;
		rq->biotail = clone;
	}
	rq->__data_len = blk_rq_bytes(owner);
	rq->nr_phys_segments = owner->nr_phys_segments;
	return 0;
}

/* As blk_rq_unprep_clone(), which a kernel without the device mapper lacks. */
static void put_bios(struct request *rq)
{
	while (rq->bio) {
		struct bio *bio = rq->bio;

		rq->bio = bio->bi_next;
		bio_put(bio);
	}
}

static int map_data(struct host_adapter *self, struct request *rq,
		    const struct a2scsi_command *command)
{
	if (command->pages)
		return borrow_pages(self, rq, command->pages);
	if (command->length)
		return compat_rq_map_kern(rq, command->data, command->length, GFP_NOIO);
	return 0;
}

static void send(struct host_adapter *self, struct a2scsi_command *command)
{
	bool sending = command->direction == A2SCSI_DATA_OUT;
	struct request *rq;

	command->result.outcome = A2SCSI_NO_ADAPTER;
	rq = scsi_alloc_request(self->sdev->request_queue,
				sending ? REQ_OP_DRV_OUT : REQ_OP_DRV_IN, 0);
	if (IS_ERR(rq))
		return;
	if (map_data(self, rq, command))
		put_bios(rq);
	else
		run_request(self, rq, command);
	blk_mq_free_request(rq);
}

/*
 * Send a six-byte command of our own, on behalf of @cause. @reply may be on the stack,
 * since the block layer then uses a bounce buffer.
 */
static struct a2scsi_result send_internal(struct host_adapter *self,
					  const struct a2scsi_command *cause,
					  u8 opcode, u8 *reply, u8 length)
{
	struct a2scsi_command command = {
		.cdb = { opcode, 0, 0, 0, length },
		.cdb_length = 6,
		.direction = A2SCSI_DATA_IN,
		.data = reply,
		.length = length,
		.timeout_ms = min(cause->timeout_ms, INTERNAL_TIMEOUT_MS),
	};

	send(self, &command);
	return command.result;
}

/*
 * Drivers such as ppa leave REQUEST SENSE to the error handler, which forbid_retries()
 * prevents from running.
 */
static void fetch_sense(struct host_adapter *self, struct a2scsi_command *command)
{
	struct a2scsi_result *result = &command->result;
	u8 sense[A2SCSI_SENSE_SIZE] = {};
	struct a2scsi_result reply;

	reply = send_internal(self, command, A2SCSI_REQUEST_SENSE, sense, sizeof(sense));
	if (reply.outcome != A2SCSI_COMPLETED || (reply.status & A2SCSI_STATUS_MASK) != A2SCSI_GOOD)
		return;
	memcpy(result->sense, sense, reply.moved);
	result->sense_length = reply.moved;
}

/*
 * An eUSCSI bridge reports the same error for a drive that is switched off as for a
 * corrupted transfer. INQUIRY tells them apart, and does not clear a pending unit
 * attention.
 */
static bool is_present(struct host_adapter *self, const struct a2scsi_command *command)
{
	u8 data[INQUIRY_LENGTH];
	struct a2scsi_result reply;

	reply = send_internal(self, command, A2SCSI_INQUIRY, data, sizeof(data));
	return reply.outcome == A2SCSI_COMPLETED;
}

/*
 * A unit attention that the error handler consumed may have reported its own reset, but
 * also a power cycle or a media change. So fail the next command with a unit attention,
 * as the drive would have done.
 */
static bool replay_attention(struct host_adapter *self, struct a2scsi_command *command)
{
	struct a2scsi_result *result = &command->result;

	if (!self->attention_lost || command->cdb[0] == A2SCSI_INQUIRY ||
	    command->cdb[0] == A2SCSI_REQUEST_SENSE)
		return false;
	self->attention_lost = false;
	result->status = A2SCSI_CHECK_CONDITION;
	result->sense_length = A2SCSI_EXTENDED_SENSE_LENGTH;
	scsi_build_sense_buffer(0, result->sense, UNIT_ATTENTION, ATTENTION_RESET, 0);
	return true;
}

/* In these states Linux would queue a request indefinitely, with no timer running. */
static bool is_paused(struct scsi_device *sdev)
{
	return scsi_device_blocked(sdev) || sdev->sdev_state == SDEV_QUIESCE;
}

/*
 * transport->resets stays 0. The layer above attributes a unit attention to a reset
 * that is counted there, so counting Linux's resets could hide a power cycle.
 */
static void execute(struct a2scsi_transport *transport,
		    struct a2scsi_command *command)
{
	struct host_adapter *self = container_of(transport, typeof(*self), transport);
	struct a2scsi_result *result = &command->result;
	u64 mark;

	if (is_paused(self->sdev)) {
		result->status = A2SCSI_BUSY;
		return;
	}
	if (replay_attention(self, command))
		return;

	mark = host_set_mark(command);
	send(self, command);
	host_check_mark(command, mark);

	if (result->outcome == A2SCSI_BUS_FREE && self->host_byte == DID_ERROR &&
	    !is_present(self, command))
		result->outcome = A2SCSI_NO_TARGET;
	if ((result->status & A2SCSI_STATUS_MASK) == A2SCSI_CHECK_CONDITION && !result->sense_length)
		fetch_sense(self, command);
}

int host_init_transport(struct host_adapter *self)
{
	struct request_queue *queue = self->sdev->request_queue;
	u64 by_sectors = (u64)queue_max_hw_sectors(queue) << SECTOR_SHIFT;
	/* A buffer that starts within a page needs one segment more. */
	u64 by_segments = (u64)max(queue_max_segments(queue) - 1, 1) * PAGE_SIZE;

	self->transport.execute = execute;
	self->transport.max_transfer = min3(by_sectors, by_segments,
					    (u64)A2SCSI_MAX_TRANSFER);
	self->adapter.transport = &self->transport;

	/*
	 * Pass block requests' pages straight on only if the controller can reach any
	 * sector of any page.
	 */
	if (!IS_ENABLED(CONFIG_HIGHMEM) && queue_dma_alignment(queue) < SECTOR_SIZE)
		self->adapter.limits = &queue->limits;
	return bioset_init(&self->clones, queue_max_segments(queue), 0, 0);
}

void host_exit_transport(struct host_adapter *self)
{
	bioset_exit(&self->clones);
}
