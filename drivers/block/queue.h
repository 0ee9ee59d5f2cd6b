/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's queue of block requests. */
#ifndef A2SCSI_BLOCK_QUEUE_H
#define A2SCSI_BLOCK_QUEUE_H

#include <linux/blk-mq.h>

#include "adapters/linux/adapter.h"
#include "scsi/drive.h"

struct a2scsi_slot;

struct a2scsi_queue {
	struct workqueue_struct *worker;
	struct work_struct work;
	struct delayed_work watchdog;
	atomic_t failed_writes;		/* since write-protect last reported them */

	/* Guards @waiting, @detachable and each node's @reader. */
	spinlock_t lock;
	struct list_head waiting;
	struct request *detachable;	/* a read into the bounce buffer; the watchdog may end it */

	/* Guarded by the slot's io_lock. The watchdog uses it too, while @detachable is set. */
	struct a2scsi_attempt *attempt;	/* the request being served, or NULL */
};

int a2scsi_alloc_tags(struct blk_mq_tag_set *tags, const struct a2scsi_adapter *adapter);
int a2scsi_queue_start(struct a2scsi_slot *slot);
void a2scsi_queue_stop(struct a2scsi_slot *slot);

/* request.c */
int a2scsi_serve_request(struct a2scsi_context *ctx, struct request *rq, u32 sectors);

#endif /* A2SCSI_BLOCK_QUEUE_H */
