// SPDX-License-Identifier: GPL-2.0
/* Keeps reads and writes within their extent, and away from a write-protected drive. */

#include "internal.h"

static bool fits(u64 first, u64 count, u64 size)
{
	return first <= size && count <= size - first;
}

/* The medium's size is checked too, since a rescan can find a smaller one. */
static bool in_bounds(const struct a2scsi_drive *drive, const struct a2scsi_extent *extent,
		      u64 sector, u32 count)
{
	return fits(sector, count, extent->sectors) &&
	       fits(extent->start + sector, count, drive->sectors);
}

/* Refuses a write to a protected drive, and otherwise records it for the next flush. */
static int begin_transfer(const struct a2scsi_drive *drive, struct a2scsi_extent *extent,
			  enum a2scsi_direction direction)
{
	if (direction != A2SCSI_DATA_OUT)
		return 0;
	if (!READ_ONCE(drive->write_enabled))
		return -EROFS;
	if (!extent->written)
		extent->losses_seen = drive->losses;
	WRITE_ONCE(extent->written, true);
	return 0;
}

/**
 * a2scsi_extent_move() - read or write sectors of an extent
 * @ctx: the locked drive, and how to use it
 * @extent: the extent
 * @io: the transfer; its sectors count from the start of the extent
 *
 * Return: 0, or
 * * %-ERANGE - the sectors are not all within the extent
 * * %-EROFS - the drive is write-protected
 * * %-EOPNOTSUPP - the drive cannot use @io.pages; try again with @io.data
 * * %-ENOSPC - the write has data beyond the end of a disk that ends in half a sector
 * * %-EIO - the drive failed; a2scsi_last_errno() and a2scsi_drive_fault() say more
 */
int a2scsi_extent_move(struct a2scsi_context *ctx, struct a2scsi_extent *extent,
		       struct a2scsi_io io)
{
	int err;

	if (!in_bounds(ctx->drive, extent, io.sector, io.count))
		return -ERANGE;
	err = begin_transfer(ctx->drive, extent, io.direction);
	if (err)
		return err;
	io.sector += extent->start;
	return a2scsi_drive_move(ctx, io);
}

/**
 * a2scsi_extent_move_blocks() - read or write the drive's own blocks, with their tag bytes
 * @ctx: the locked drive, and how to use it
 * @extent: the extent
 * @direction: whether to read or to write
 * @block: the first block, counted from the start of the extent
 * @count: how many blocks; they must fit in one transfer
 * @data: a buffer that suits DMA
 *
 * Return: as a2scsi_extent_blocks() and a2scsi_extent_move(), or -EAGAIN if the block size
 * has just changed.
 */
int a2scsi_extent_move_blocks(struct a2scsi_context *ctx, struct a2scsi_extent *extent,
			      enum a2scsi_direction direction, u32 block, u32 count, u8 *data)
{
	u32 first, blocks;
	int err = a2scsi_extent_blocks(ctx->drive, extent, &first, &blocks);

	if (err)
		return err;
	if (!fits(block, count, blocks))
		return -ERANGE;
	err = begin_transfer(ctx->drive, extent, direction);
	if (err)
		return err;
	return a2scsi_drive_move_blocks(ctx, direction, first + block, count, data);
}

/**
 * a2scsi_extent_blocks() - express an extent in the drive's own blocks
 * @drive: the drive
 * @extent: the extent
 * @first: receives the first block
 * @count: receives the number of whole blocks
 *
 * Return: 0, -ERANGE if the extent is not on the medium, or -EINVAL if it starts within a
 * block.
 */
int a2scsi_extent_blocks(const struct a2scsi_drive *drive, const struct a2scsi_extent *extent,
			 u32 *first, u32 *count)
{
	u32 skip, per_block = drive->block_size / A2SCSI_SECTOR_SIZE;

	if (!extent->sectors || !in_bounds(drive, extent, extent->sectors, 0))
		return -ERANGE;
	if (!per_block) {
		*first = extent->start * 2;
		*count = min_t(u64, extent->sectors * 2, drive->blocks - *first);
		return 0;
	}
	*first = div_u64_rem(extent->start, per_block, &skip);
	*count = div_u64(extent->sectors, per_block);
	return skip ? -EINVAL : 0;
}

/**
 * a2scsi_extent_flush() - make sure that an extent's writes are on the medium
 * @ctx: the locked drive, and how to use it
 * @extent: the extent
 *
 * Return: 0, or -EIO if any write to this extent since its last flush may have been lost.
 */
int a2scsi_extent_flush(struct a2scsi_context *ctx, struct a2scsi_extent *extent)
{
	int err;

	if (!extent->written)
		return 0;
	err = a2scsi_drive_flush(ctx, &extent->losses_seen);
	WRITE_ONCE(extent->written, err != 0);
	return err;
}
