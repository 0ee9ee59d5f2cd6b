/* SPDX-License-Identifier: GPL-2.0 */
/* The page caches of a drive's nodes. */
#ifndef A2SCSI_BLOCK_CACHE_H
#define A2SCSI_BLOCK_CACHE_H

#include "node.h"

void a2scsi_write_back_work(struct work_struct *work);
int a2scsi_node_start_write_back(struct a2scsi_node *node);
bool a2scsi_node_is_written_back(struct a2scsi_node *node, int ticket);
int a2scsi_node_write_back(struct a2scsi_node *node);
int a2scsi_write_back_sectors(struct a2scsi_slot *slot, u64 start, u64 count);
void a2scsi_invalidate_sectors(struct a2scsi_slot *slot, u64 start, u64 count);

#endif /* A2SCSI_BLOCK_CACHE_H */
