/* SPDX-License-Identifier: GPL-2.0 */
/* A range of a drive. Everything that a user reads or writes comes this way. */
#ifndef A2SCSI_DRIVE_UNIT_H
#define A2SCSI_DRIVE_UNIT_H

#include "drive.h"

struct a2scsi_unit {
	struct a2scsi_drive *drive;
	u64 start;
	u64 sectors;
	bool written;		/* since its last flush */
	u32 losses_seen;
};

/* Besides the drive's errors: -ERANGE outside the unit, -EROFS if protected. */
int a2scsi_unit_move(struct a2scsi_unit *unit, struct a2scsi_io io);

static inline int a2scsi_unit_read(struct a2scsi_unit *unit, u64 sector, u32 count, u8 *data)
{
	return a2scsi_unit_move(unit, (struct a2scsi_io){ A2SCSI_DATA_IN, sector, count, data, NULL });
}

/* The unit in the drive's own blocks; -EINVAL if it starts within one. */
int a2scsi_unit_blocks(const struct a2scsi_unit *unit, u32 *first, u32 *count);

/* Moves some of those whole, with their tag bytes; no more than one transfer holds. */
int a2scsi_unit_move_blocks(struct a2scsi_unit *unit, enum a2scsi_direction direction, u32 block,
			    u32 count, u8 *data);

/* Fails if any write to this unit since its last flush may have been lost. */
int a2scsi_unit_flush(struct a2scsi_unit *unit);

#endif /* A2SCSI_DRIVE_UNIT_H */
