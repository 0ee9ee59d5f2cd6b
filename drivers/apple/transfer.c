// SPDX-License-Identifier: GPL-2.0
/* Reads and writes blocks, past the page cache but in step with it. */

#include "calls.h"

/* A partition may start within a large block, so its own blocks are sectors. */
u32 call_block_size(const struct call *call)
{
	u32 size = call->slot ? call->slot->drive.block_size : 0;

	return size && !(size % A2SCSI_SECTOR_SIZE) && !call->device->entry ?
	       size : A2SCSI_SECTOR_SIZE;
}

u32 call_block_count(const struct call *call, u32 block_size)
{
	u64 sectors = call->node ? call->node->unit.sectors : 0;
	u32 first, count;

	if (sectors && block_size < A2SCSI_SECTOR_SIZE)
		return a2scsi_unit_blocks(&call->node->unit, &first, &count) ? 0 : count;
	return min_t(u64, div_u64(sectors, block_size / A2SCSI_SECTOR_SIZE), U32_MAX);
}

/* The drive layer has one errno for every failure of the drive. */
static int errno_of_move(struct a2scsi_drive *drive, enum a2scsi_direction direction, int err)
{
	if (err == -EROFS)
		a2scsi_blame(drive, FAULT_PROTECTED);
	if (err != -EIO)
		return err;
	if (drive->state == A2SCSI_MISSING)
		return -ENODEV;
	err = a2scsi_drive_errno(drive);
	if (!err && direction == A2SCSI_DATA_OUT && !READ_ONCE(drive->write_enabled))
		return -EROFS;
	return err ?: -EIO;
}

/* Blocks of the call's own size, which may be the drive's odd ones. */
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

static int move_chunk(struct call *call, struct a2scsi_unit *unit, const struct span *chunk,
		      bool is_last, bool *met_bad_block)
{
	size_t bytes = chunk->count * chunk->block_size;
	bool writing = chunk->direction == A2SCSI_DATA_OUT;
	u8 *bounce = call->bus->bounce;
	int err = call_lock_drive(call);

	*met_bad_block = false;
	if (err)
		return err;
	/* Some controllers do not tell of a short transfer, and the buffer is everyone's. */
	if (writing)
		memcpy(bounce, chunk->data, bytes);
	else
		memset(bounce, 0, bytes);
	if (!is_native(chunk->block_size))
		err = a2scsi_unit_move(unit, (struct a2scsi_io){ chunk->direction, chunk->block,
								 chunk->count, bounce });
	else if (chunk->block_size == unit->drive->block_size)
		err = a2scsi_unit_move_blocks(unit, chunk->direction, chunk->block, chunk->count,
					      bounce);
	else
		err = -ESTALE;
	*met_bad_block = err == -EIO && unit->drive->met_bad_block;
	if (err == -EIO && writing)
		atomic_inc(&call->slot->queue.failed_writes);
	if (!err && writing && is_last)
		err = a2scsi_unit_flush(unit);
	if (!err && !writing)
		memcpy(chunk->data, bounce, bytes);
	return call_unlock_drive(call, errno_of_move(unit->drive, chunk->direction, err));
}

static int move_span(struct call *call, struct a2scsi_node *node, struct span span, u32 *done)
{
	/* Its own, so as not to take the news of a lost write from the node's users. */
	struct a2scsi_unit unit = {
		.drive = node->unit.drive,
		.start = node->unit.start,
		.sectors = node->unit.sectors,
	};
	const u32 *switches = &call->bus->switches[a2scsi_slot_index(call->slot)];
	u32 left = span.count, count = span.count, switches_before = *switches;
	u32 most = is_native(span.block_size) ? call->bus->adapter->transport->max_transfer :
						A2SCSI_MAX_TRANSFER;
	/* Every sector that a block of 256 bytes can be part of. */
	u64 first = unit.start + (span.block >> (span.block_size < A2SCSI_SECTOR_SIZE));
	u64 sectors = span.block_size < A2SCSI_SECTOR_SIZE ? count / 2 + 1 : count;
	int err = 0;

	most /= span.block_size;
	if (a2scsi_write_back_sectors(call->slot, first, sectors))
		err = call_fail(call, -EIO, "earlier writes to these blocks have failed; see dmesg");
	while (!err && left) {
		bool met_bad_block = false;

		span.count = min(left, most);
		/* A block request may have met a change between two chunks. */
		err = *switches != switches_before ? call_tell_switch(call, -ESTALE) :
		      move_chunk(call, &unit, &span, span.count == left, &met_bad_block);
		/* So that the caller gets every block before the bad one. */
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
		a2scsi_forget_sectors(call->slot, first, sectors);
	if (done)
		*done = count - left;
	return err;
}

int call_move_sectors(struct call *call, struct a2scsi_node *node, struct a2scsi_io io,
		      u32 *done)
{
	return move_span(call, node, (struct span){ io.direction, A2SCSI_SECTOR_SIZE, io.sector,
						    io.count, io.data }, done);
}

/* A transfer that runs off the end moves the blocks before it. */
int call_move_blocks(struct call *call, enum a2scsi_direction direction, u32 block_size,
		     u32 bytes)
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
