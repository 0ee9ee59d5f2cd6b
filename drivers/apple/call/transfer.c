// SPDX-License-Identifier: GPL-2.0
/* Reads and writes blocks for a call. This bypasses the page cache, and keeps it coherent. */

#include "block/cache.h"
#include "call.h"

/*
 * The block size that a device reports. A partition always has 512, since it may start
 * within one of the drive's larger blocks.
 */
u32 call_block_size(const struct call *call)
{
	u32 size = call->slot ? a2scsi_drive_block_size(call->slot->drive) : 0;

	return size && !(size % A2SCSI_SECTOR_SIZE) && !call->device->entry ?
	       size : A2SCSI_SECTOR_SIZE;
}

u32 call_block_count(const struct call *call, u32 block_size)
{
	u64 sectors = call->node ? call->node->extent.sectors : 0;
	u32 first, count;

	if (sectors && block_size < A2SCSI_SECTOR_SIZE) {
		if (a2scsi_extent_blocks(call->slot->drive, &call->node->extent, &first, &count))
			return 0;
		return count;
	}
	return min_t(u64, div_u64(sectors, block_size / A2SCSI_SECTOR_SIZE), U32_MAX);
}

/* The SCSI layer returns -EIO for any failure of the drive. A call needs a more exact errno. */
static int errno_of_move(struct a2scsi_context *ctx, enum a2scsi_direction direction, int err)
{
	struct a2scsi_drive *drive = ctx->drive;

	if (err == -EROFS)
		a2scsi_drive_set_fault(drive, FAULT_PROTECTED);
	if (err != -EIO)
		return err;
	if (a2scsi_drive_state(drive) == A2SCSI_MISSING)
		return -ENODEV;
	err = a2scsi_last_errno(ctx);
	if (!err && direction == A2SCSI_DATA_OUT && !a2scsi_drive_is_write_enabled(drive))
		return -EROFS;
	return err ?: -EIO;
}

/*
 * A transfer in 512-byte sectors, or in the drive's own blocks if their size is no
 * multiple of that.
 */
struct span {
	enum a2scsi_direction direction;
	u32 block_size;
	u64 block;
	u32 count;
	u8 *data;
};

static bool is_native(u32 block_size)
{
	return block_size % A2SCSI_SECTOR_SIZE;
}

static int move_chunk(struct call *call, struct a2scsi_extent *extent, const struct span *chunk,
		      bool is_last, bool *met_bad_block)
{
	size_t bytes = chunk->count * chunk->block_size;
	bool writing = chunk->direction == A2SCSI_DATA_OUT;
	struct a2scsi_context *ctx = &call->ctx;
	u8 *bounce = call->bus->bounce;
	struct a2scsi_io io = { chunk->direction, chunk->block, chunk->count, bounce };
	int err = call_lock_drive(call);

	*met_bad_block = false;
	if (err)
		return err;
	/* Some controllers do not report a short transfer, and the buffer has others' data. */
	if (writing)
		memcpy(bounce, chunk->data, bytes);
	else
		memset(bounce, 0, bytes);
	if (!is_native(chunk->block_size))
		err = a2scsi_extent_move(ctx, extent, io);
	else if (chunk->block_size == a2scsi_drive_block_size(ctx->drive))
		err = a2scsi_extent_move_blocks(ctx, extent, chunk->direction, chunk->block,
						chunk->count,
						bounce);
	else
		err = -ESTALE;
	*met_bad_block = err == -EIO && ctx->bad_block;
	if (err == -EIO && writing)
		atomic_inc(&call->slot->queue.failed_writes);
	if (!err && writing && is_last)
		err = a2scsi_extent_flush(ctx, extent);
	if (!err && !writing)
		memcpy(chunk->data, bounce, bytes);
	return call_unlock_drive(call, errno_of_move(ctx, chunk->direction, err));
}

static int move_span(struct call *call, struct a2scsi_node *node, struct span span, u32 *done)
{
	/*
	 * Use a copy of the extent, or our flush would consume a report of lost writes
	 * that the node's users need.
	 */
	struct a2scsi_extent extent = {
		.start = node->extent.start,
		.sectors = node->extent.sectors,
	};
	const u32 *switches = &apple_bus(call->bus)->switches[a2scsi_slot_index(call->slot)];
	u32 left = span.count, count = span.count, switches_before = *switches;
	u32 most = is_native(span.block_size) ? call->bus->adapter->transport->max_transfer :
						A2SCSI_MAX_TRANSFER;
	/* The sectors that the span touches. A 256-byte block is half of one. */
	u64 first = extent.start + (span.block >> (span.block_size < A2SCSI_SECTOR_SIZE));
	u64 sectors = span.block_size < A2SCSI_SECTOR_SIZE ? count / 2 + 1 : count;
	int err = 0;

	most /= span.block_size;
	if (a2scsi_write_back_sectors(call->slot, first, sectors))
		err = call_fail(call, -EIO,
				"earlier writes to these blocks have failed; see dmesg");
	while (!err && left) {
		bool met_bad_block = false;

		span.count = min(left, most);
		/* The medium may have changed since the previous chunk. */
		if (*switches != switches_before)
			err = call_report_switch(call, -ESTALE);
		else
			err = move_chunk(call, &extent, &span, span.count == left, &met_bad_block);
		/* Go on one block at a time, so that the caller gets all before the bad one. */
		if (met_bad_block && done && span.count > 1 && span.direction == A2SCSI_DATA_IN) {
			most = 1;
			err = 0;
		} else if (!err) {
			span.block += span.count;
			span.data += span.count * span.block_size;
			left -= span.count;
		}
	}
	if (span.direction == A2SCSI_DATA_OUT)
		a2scsi_invalidate_sectors(call->slot, first, sectors);
	if (done)
		*done = count - left;
	return err;
}

/**
 * call_move_drive_sectors() - read or write sectors of the call's whole drive
 * @call: the call
 * @direction: whether to read or to write
 * @sector: the first sector
 * @count: how many sectors
 * @data: the buffer
 * @done: receives how many were transferred, unless it is %NULL
 *
 * Return: 0 or an errno.
 */
int call_move_drive_sectors(struct call *call, enum a2scsi_direction direction, u64 sector,
			    u32 count, u8 *data, u32 *done)
{
	struct span span = { direction, A2SCSI_SECTOR_SIZE, sector, count, data };

	return move_span(call, call->slot->nodes[0], span, done);
}

/**
 * call_move_blocks() - read or write the call's device, from the block in the call's
 * arguments
 * @call: the call
 * @direction: whether to read or to write
 * @block_size: the size of the blocks that the caller counts in
 * @bytes: how much to transfer
 *
 * A transfer that runs past the end moves the blocks before it, and then fails with
 * -ERANGE.
 *
 * Return: 0 or an errno.
 */
int call_move_blocks(struct call *call, enum a2scsi_direction direction, u32 block_size, u32 bytes)
{
	u32 step = is_native(block_size) ? block_size : A2SCSI_SECTOR_SIZE;
	u32 done, blocks, wanted = DIV_ROUND_UP(bytes, step);
	u32 per_block = block_size / step, block = call->args->block;
	struct span span = { direction, step, (u64)block * per_block, 0, call->data };
	int err = call_need_blocks(call);

	if (!err && direction == A2SCSI_DATA_OUT)
		err = call_need_write_enabled(call);
	if (err)
		return err;

	blocks = call_block_count(call, block_size);
	if (block < blocks) {
		span.count = min_t(u64, wanted, (u64)(blocks - block) * per_block);
		err = move_span(call, call->node, span, &done);
		call->moved = min(bytes, done * step);
		call->replied = direction == A2SCSI_DATA_IN;
	}
	if (!err && (block >= blocks || span.count < wanted))
		return call_fail(call, -ERANGE, "block %u is past the end; there are %u",
				 max(block, blocks), blocks);
	return err;
}
