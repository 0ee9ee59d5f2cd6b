// SPDX-License-Identifier: GPL-2.0
/* Carries out one block request on its drive. */

#include <linux/highmem.h>
#include <linux/pagemap.h>

#include "node.h"

/* Copies between @io's buffer and the matching part of the request. */
static void copy_part(struct request *rq, const struct a2scsi_io *io)
{
	size_t from = (io->sector - blk_rq_pos(rq)) << SECTOR_SHIFT;
	size_t to = from + (io->count << SECTOR_SHIFT), at = 0;
	struct req_iterator iter;
	struct bio_vec segment;

	rq_for_each_segment(segment, rq, iter) {
		size_t first = max(at, from), end = min(at + segment.bv_len, to);
		struct bio_vec part = segment;

		part.bv_offset += first - at;
		part.bv_len = end - first;
		at += segment.bv_len;
		if (first >= end)
			continue;
		if (io->direction == A2SCSI_DATA_OUT)
			memcpy_from_bvec(io->data + first - from, &part);
		else
			memcpy_to_bvec(&part, io->data + first - from);
	}
}

/*
 * Reads into the bounce buffer. The drive then has none of the request's pages, so the
 * watchdog may end the request meanwhile.
 */
static int read_detached(struct a2scsi_context *ctx, struct a2scsi_node *node, struct request *rq,
			 struct a2scsi_io io)
{
	struct a2scsi_queue *queue = &node->slot->queue;
	int err;

	spin_lock(&queue->lock);
	queue->detachable = rq;
	spin_unlock(&queue->lock);

	err = a2scsi_extent_move(ctx, &node->extent, io);

	spin_lock(&queue->lock);
	queue->detachable = NULL;
	spin_unlock(&queue->lock);
	if (!err && !queue->attempt->abandoned)
		copy_part(rq, &io);
	return err;
}

static int move_by_copying(struct a2scsi_context *ctx, struct a2scsi_node *node, struct request *rq,
			   struct a2scsi_io io)
{
	struct a2scsi_slot *slot = node->slot;
	u64 end = io.sector + io.count;
	int err = 0;

	io.data = slot->share.bounce;
	io.pages = NULL;
	for (; !err && !slot->queue.attempt->abandoned && io.sector < end; io.sector += io.count) {
		io.count = min_t(u64, end - io.sector, A2SCSI_MAX_TRANSFER >> SECTOR_SHIFT);
		if (io.direction == A2SCSI_DATA_IN) {
			err = read_detached(ctx, node, rq, io);
		} else {
			copy_part(rq, &io);
			err = a2scsi_extent_move(ctx, &node->extent, io);
		}
	}
	return err;
}

/*
 * A failed flush is reported to one descriptor only, but lost writes concern all of them.
 * So we also record the error in the page cache, where each descriptor's next fsync finds
 * it. An fsync that has passed that check already fails on its own flush instead.
 */
static int flush(struct a2scsi_context *ctx, struct a2scsi_node *node)
{
	u32 losses_seen = node->extent.losses_seen;
	int err = a2scsi_extent_flush(ctx, &node->extent);

	if (node->extent.losses_seen != losses_seen && READ_ONCE(node->users) > 1) {
		errseq_set(&compat_bdev_mapping(node->disk->part0)->wb_err, -EIO);
		node->flushes_fail = true;
	}
	return node->flushes_fail ? -EIO : err;
}

static int move(struct a2scsi_context *ctx, struct a2scsi_node *node, struct request *rq,
		u32 sectors)
{
	struct a2scsi_io io = {
		.direction = req_op(rq) == REQ_OP_WRITE ? A2SCSI_DATA_OUT : A2SCSI_DATA_IN,
		.sector = blk_rq_pos(rq),
		.count = sectors,
		.pages = rq,
	};
	int err = -EOPNOTSUPP;

	if (req_op(rq) == REQ_OP_WRITE) {
		atomic_set(&node->written, 1);
		node->flushes_fail = false;
	} else if (req_op(rq) != REQ_OP_READ) {
		return -EOPNOTSUPP;
	}
	if (node->slot->bus->adapter->limits && sectors == blk_rq_sectors(rq))
		err = a2scsi_extent_move(ctx, &node->extent, io);
	return err == -EOPNOTSUPP ? move_by_copying(ctx, node, rq, io) : err;
}

/**
 * a2scsi_serve_request() - carry out a block request, without ending it
 * @ctx: the locked drive, and how to use it
 * @rq: the request
 * @sectors: how many of its sectors to transfer, from its start
 *
 * Return: 0, -ECANCELED if the watchdog has ended the request meanwhile, or another errno.
 */
int a2scsi_serve_request(struct a2scsi_context *ctx, struct request *rq, u32 sectors)
{
	struct a2scsi_node *node = rq->q->queuedata;
	struct a2scsi_slot *slot = node->slot;
	struct a2scsi_attempt attempt = {
		.flags = rq->cmd_flags,
		.start = node->extent.start + blk_rq_pos(rq),
		.count = sectors,
		.queued_ns = rq->start_time_ns,
		/* The page cache locks what it reads into, and direct I/O does not. */
		.fills_cache = sectors && PageLocked(bio_page(rq->bio)),
	};
	int err;

	lockdep_assert_held(&slot->io_lock);
	if (READ_ONCE(slot->gone) || READ_ONCE(node->stale))
		return -EIO;
	WRITE_ONCE(node->opened_for_io, true);
	if (a2scsi_hangs_refuse(slot, &attempt))
		return -EIO;

	slot->queue.attempt = &attempt;
	err = req_op(rq) == REQ_OP_FLUSH ? flush(ctx, node) : move(ctx, node, rq, sectors);
	slot->queue.attempt = NULL;
	a2scsi_hangs_note(slot, &attempt, err);
	return attempt.abandoned ? -ECANCELED : err;
}
