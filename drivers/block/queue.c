// SPDX-License-Identifier: GPL-2.0
/*
 * Queues block requests for each drive's worker. A task cannot be killed while it waits
 * for a direct read or in a last close, so a watchdog ends the reads that nobody wants
 * any more.
 */

#include "node.h"

/* A drive serves requests in order, so this is the most that one node can make another wait for. */
#define QUEUE_DEPTH	4

#define WATCHDOG_PERIOD	(HZ / 4)

struct waiting_request {
	struct list_head link;
	bool by_bios;		/* it met a bad block, so serve one bio at a time */
};

/*
 * A request does not say which task made it. So we know that its task was killed only if
 * the node has a single user. A mounted file system reads on behalf of many tasks, so its
 * requests are never dropped.
 */
static bool is_unwanted(struct request *rq)
{
	struct a2scsi_node *node = rq->q->queuedata;
	unsigned int openers = disk_openers(node->disk);
	struct task_struct *reader;
	bool killed;

	lockdep_assert_held(&node->slot->queue.lock);
	if (req_op(rq) != REQ_OP_READ || openers > 1)
		return false;
	if (!openers)
		return true;

	rcu_read_lock();
	reader = pid_task(node->reader, PIDTYPE_PID);
	killed = reader && fatal_signal_pending(reader) && !(reader->flags & PF_EXITING);
	rcu_read_unlock();
	return killed && !a2scsi_node_is_held(node);
}

static void end_unwanted(struct request *rq)
{
	rq->rq_flags |= RQF_QUIET;
	blk_mq_end_request(rq, BLK_STS_IOERR);
}

static void watch(struct work_struct *work)
{
	struct a2scsi_queue *queue = container_of(work, struct a2scsi_queue, watchdog.work);
	struct waiting_request *waiting, *next;
	LIST_HEAD(unwanted);

	spin_lock(&queue->lock);
	list_for_each_entry_safe(waiting, next, &queue->waiting, link) {
		if (is_unwanted(blk_mq_rq_from_pdu(waiting)))
			list_move_tail(&waiting->link, &unwanted);
	}
	if (queue->detachable && is_unwanted(queue->detachable)) {
		waiting = blk_mq_rq_to_pdu(queue->detachable);
		list_add(&waiting->link, &unwanted);
		queue->detachable = NULL;
		WRITE_ONCE(queue->attempt->abandoned, true);
	}
	if (!list_empty(&queue->waiting) || work_busy(&queue->work))
		schedule_delayed_work(&queue->watchdog, WATCHDOG_PERIOD);
	spin_unlock(&queue->lock);

	list_for_each_entry_safe(waiting, next, &unwanted, link)
		end_unwanted(blk_mq_rq_from_pdu(waiting));
}

static void enqueue(struct a2scsi_queue *queue, struct request *rq)
{
	struct waiting_request *waiting = blk_mq_rq_to_pdu(rq);
	bool unwanted;

	spin_lock(&queue->lock);
	unwanted = is_unwanted(rq);
	if (!unwanted) {
		list_add_tail(&waiting->link,
			      waiting->by_bios ? queue->waiting.next : &queue->waiting);
		queue_work(queue->worker, &queue->work);
		schedule_delayed_work(&queue->watchdog, WATCHDOG_PERIOD);
	}
	spin_unlock(&queue->lock);
	if (unwanted)
		end_unwanted(rq);
}

static struct request *dequeue(struct a2scsi_queue *queue)
{
	struct waiting_request *waiting;

	spin_lock(&queue->lock);
	waiting = list_first_entry_or_null(&queue->waiting, struct waiting_request, link);
	if (waiting)
		list_del(&waiting->link);
	spin_unlock(&queue->lock);
	return waiting ? blk_mq_rq_from_pdu(waiting) : NULL;
}

/* Ends the first @sectors of the request, and queues what is left. */
static void end_sectors(struct a2scsi_queue *queue, struct request *rq, u32 sectors, int err)
{
	blk_status_t status = errno_to_blk_status(err);

	if (err && req_op(rq) == REQ_OP_WRITE)
		atomic_inc(&queue->failed_writes);
	if (sectors == blk_rq_sectors(rq)) {
		blk_mq_end_request(rq, status);
		return;
	}
	blk_update_request(rq, status, sectors << SECTOR_SHIFT);
	enqueue(queue, rq);
}

/*
 * After a bad block we serve the request again one bio at a time, so that only the bio
 * with that block fails. We do not read the rest of that bio, since its owner gets only
 * the error.
 */
static void serve_and_unlock(struct a2scsi_slot *slot, struct a2scsi_context *ctx,
			     struct request *rq)
{
	struct waiting_request *waiting = blk_mq_rq_to_pdu(rq);
	u32 sectors = waiting->by_bios ? bio_sectors(rq->bio) : blk_rq_sectors(rq);
	int err = a2scsi_serve_request(ctx, rq, sectors);
	bool met_bad_block = err == -EIO && ctx->bad_block;

	a2scsi_unlock_drive(slot);
	if (err == -ECANCELED)
		return;
	if (met_bad_block && !waiting->by_bios && rq->bio != rq->biotail) {
		waiting->by_bios = true;
		enqueue(&slot->queue, rq);
	} else {
		end_sectors(&slot->queue, rq, sectors, err);
	}
}

static void serve_waiting(struct work_struct *work)
{
	struct a2scsi_slot *slot = container_of(work, struct a2scsi_slot, queue.work);

	while (!list_empty_careful(&slot->queue.waiting)) {
		struct a2scsi_context ctx;
		struct gendisk *disk;
		struct request *rq;

		/* Lock before dequeuing, so that the watchdog can end the request meanwhile. */
		a2scsi_lock_drive_in_worker(slot, &ctx);
		rq = dequeue(&slot->queue);
		if (!rq) {
			a2scsi_unlock_drive(slot);
			break;
		}
		/* The watchdog may end the request, and then only this keeps the node alive. */
		disk = rq->q->disk;
		get_device(disk_to_dev(disk));
		serve_and_unlock(slot, &ctx, rq);
		put_disk(disk);
		cond_resched();
	}
}

/*
 * With a fast controller, waking the worker costs as much as the I/O, so we serve the
 * request in the submitter's context. Not in kblockd, though, which the controller's own
 * queue needs.
 */
static bool may_serve_at_once(struct blk_mq_hw_ctx *hctx, struct request *rq)
{
	const struct a2scsi_node *node = hctx->queue->queuedata;

	/*
	 * A removable disk's data is copied anyway, and in the worker the watchdog can
	 * end its reads.
	 */
	if (node->disk->flags & GENHD_FL_REMOVABLE)
		return false;
	return (hctx->flags & BLK_MQ_F_BLOCKING) && !(rq->cmd_flags & (REQ_RAHEAD | REQ_NOWAIT)) &&
	       !(current->flags & PF_WQ_WORKER) && list_empty_careful(&node->slot->queue.waiting);
}

static blk_status_t queue_request(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *data)
{
	struct waiting_request *waiting = blk_mq_rq_to_pdu(data->rq);
	struct a2scsi_node *node = hctx->queue->queuedata;
	struct a2scsi_slot *slot = node->slot;
	struct request *rq = data->rq;
	struct a2scsi_context ctx;

	blk_mq_start_request(rq);
	waiting->by_bios = false;
	if (READ_ONCE(slot->format.running))
		end_sectors(&slot->queue, rq, blk_rq_sectors(rq), -EIO);
	else if (may_serve_at_once(hctx, rq) && a2scsi_trylock_drive(slot, &ctx))
		serve_and_unlock(slot, &ctx, rq);
	else
		enqueue(&slot->queue, rq);
	return BLK_STS_OK;
}

/* There is no timeout handler, since every wait in the layers below has its own deadline. */
static const struct blk_mq_ops queue_ops = {
	.queue_rq	= queue_request,
};

/*
 * Each node needs its own tag set. After a dispatch that may sleep, Linux 6.1 finds the
 * queue to unlock through the request, and with shared tags another queue could own that
 * request by then.
 */
int a2scsi_alloc_tags(struct blk_mq_tag_set *tags, const struct a2scsi_adapter *adapter)
{
	tags->ops = &queue_ops;
	tags->nr_hw_queues = 1;
	tags->queue_depth = QUEUE_DEPTH;
	tags->cmd_size = sizeof(struct waiting_request);
	tags->numa_node = NUMA_NO_NODE;
	tags->flags = BLK_MQ_F_SHOULD_MERGE;
	if (adapter->limits)
		tags->flags |= BLK_MQ_F_BLOCKING | BLK_MQ_F_NO_SCHED_BY_DEFAULT;
	return blk_mq_alloc_tag_set(tags);
}

int a2scsi_queue_start(struct a2scsi_slot *slot)
{
	struct a2scsi_queue *queue = &slot->queue;

	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->waiting);
	INIT_WORK(&queue->work, serve_waiting);
	INIT_DELAYED_WORK(&queue->watchdog, watch);
	queue->worker = alloc_ordered_workqueue("%s", WQ_MEM_RECLAIM, slot->name);
	return queue->worker ? 0 : -ENOMEM;
}

/* The drive's nodes have been removed, so no request can come. */
void a2scsi_queue_stop(struct a2scsi_slot *slot)
{
	destroy_workqueue(slot->queue.worker);
	cancel_delayed_work_sync(&slot->queue.watchdog);
}
