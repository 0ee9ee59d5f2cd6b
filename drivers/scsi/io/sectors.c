// SPDX-License-Identifier: GPL-2.0
/* Presents blocks of any size as 512-byte sectors. */

#include "internal.h"

#define HALF_SECTOR	(A2SCSI_SECTOR_SIZE / 2)

/* These three transfer as much of @io as one command can, and return the number of sectors. */

static int move_halves(struct a2scsi_context *ctx, const struct a2scsi_io *io)
{
	struct a2scsi_drive *drive = ctx->drive;
	static const u8 zeros[HALF_SECTOR];
	u32 count = min_t(u32, io->count,
			  drive->transport->max_transfer / A2SCSI_SECTOR_SIZE);
	u32 first = io->sector * 2;
	u32 blocks = min_t(u32, count * 2, drive->blocks - first);
	u8 *padding = io->data + blocks * HALF_SECTOR;
	int err;

	if (blocks & 1) {
		if (io->direction == A2SCSI_DATA_IN) {
			memset(padding, 0, HALF_SECTOR);
		} else if (memcmp(padding, zeros, HALF_SECTOR) != 0) {
			a2scsi_drive_set_fault(drive, FAULT_HALF_SECTOR);
			return -ENOSPC;
		}
	}
	err = a2scsi_drive_move_blocks(ctx, io->direction, first, blocks, io->data);
	if (err)
		return err;
	return (int)count;
}

/* A write reads first, so that the rest of each block stays as it was. */
static int move_parts(struct a2scsi_context *ctx, const struct a2scsi_io *io,
		      u32 block, u32 skip, u32 blocks)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 per_block = drive->block_size / A2SCSI_SECTOR_SIZE;
	u32 i, count = min_t(u32, io->count, blocks * per_block - skip);
	bool has_tags = drive->block_size % A2SCSI_SECTOR_SIZE;
	u32 offset = has_tags ? drive->settings.layout.data_offset : 0;
	u8 *buffer = drive->block_buffer;
	int err;

	err = a2scsi_drive_move_blocks(ctx, A2SCSI_DATA_IN, block, blocks, buffer);
	if (err)
		return err;

	for (i = 0; i < count; i++) {
		u8 *ours = io->data + i * A2SCSI_SECTOR_SIZE;
		u8 *theirs = buffer + (skip + i) / per_block * drive->block_size +
			     (skip + i) % per_block * A2SCSI_SECTOR_SIZE + offset;

		if (io->direction == A2SCSI_DATA_IN)
			memcpy(ours, theirs, A2SCSI_SECTOR_SIZE);
		else
			memcpy(theirs, ours, A2SCSI_SECTOR_SIZE);
	}
	if (io->direction == A2SCSI_DATA_OUT)
		err = a2scsi_drive_move_blocks(ctx, A2SCSI_DATA_OUT, block, blocks, buffer);
	if (err)
		return err;
	return (int)count;
}

static int move_some(struct a2scsi_context *ctx, const struct a2scsi_io *io)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 per_block = drive->block_size / A2SCSI_SECTOR_SIZE;
	u32 block, blocks, skip;
	int err;

	if (!per_block)
		return move_halves(ctx, io);

	block = div_u64_rem(io->sector, per_block, &skip);
	blocks = min_t(u32, io->count / per_block,
		       drive->transport->max_transfer / drive->block_size);
	if (skip || !blocks)
		return move_parts(ctx, io, block, skip, 1);
	if (drive->block_size % A2SCSI_SECTOR_SIZE)
		return move_parts(ctx, io, block, 0, blocks);
	err = a2scsi_drive_move_blocks(ctx, io->direction, block, blocks, io->data);
	if (err)
		return err;
	return (int)(blocks * per_block);
}

/* The sectors must lie on the medium. */
int a2scsi_drive_move(struct a2scsi_context *ctx, struct a2scsi_io io)
{
	unsigned int resizes = 0;

	if (io.pages)
		return a2scsi_move_pages(ctx, &io);

	while (io.count) {
		int moved = move_some(ctx, &io);

		if (moved == -EAGAIN && ++resizes < EFFORT_LIMIT)
			continue;
		if (moved < 0)
			return moved == -EAGAIN ? -EIO : moved;
		io.sector += moved;
		io.count -= moved;
		io.data += moved * A2SCSI_SECTOR_SIZE;
	}
	return 0;
}
