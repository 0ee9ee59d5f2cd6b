/* SPDX-License-Identifier: GPL-2.0 */
/* Reading and writing a drive as 512-byte sectors. All of a user's I/O goes through an extent. */
#ifndef A2SCSI_IO_EXTENT_H
#define A2SCSI_IO_EXTENT_H

#include "scsi/drive.h"

/**
 * struct a2scsi_extent - a range of a drive's sectors, such as a partition
 * @start: its first sector
 * @sectors: its length
 * @written: it has been written since its last flush
 * @losses_seen: a2scsi_drive_losses() before the first of those writes
 */
struct a2scsi_extent {
	u64 start;
	u64 sectors;
	bool written;
	u32 losses_seen;
};

/**
 * struct a2scsi_io - a read or a write
 * @direction: which of the two
 * @sector: the first sector
 * @count: how many sectors
 * @data: a buffer that is safe for DMA
 * @pages: in place of @data, a block request whose pages are used directly
 */
struct a2scsi_io {
	enum a2scsi_direction direction;
	u64 sector;
	u32 count;
	u8 *data;
	struct request *pages;
};

int a2scsi_extent_move(struct a2scsi_context *ctx, struct a2scsi_extent *extent,
		       struct a2scsi_io io);
int a2scsi_extent_move_blocks(struct a2scsi_context *ctx, struct a2scsi_extent *extent,
			      enum a2scsi_direction direction, u32 block, u32 count, u8 *data);
int a2scsi_extent_blocks(const struct a2scsi_drive *drive, const struct a2scsi_extent *extent,
			 u32 *first, u32 *count);
int a2scsi_extent_flush(struct a2scsi_context *ctx, struct a2scsi_extent *extent);

static inline int a2scsi_extent_read(struct a2scsi_context *ctx, struct a2scsi_extent *extent,
				     u64 sector, u32 count, u8 *data)
{
	struct a2scsi_io io = { A2SCSI_DATA_IN, sector, count, data, NULL };

	return a2scsi_extent_move(ctx, extent, io);
}

#endif /* A2SCSI_IO_EXTENT_H */
