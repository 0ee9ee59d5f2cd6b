// SPDX-License-Identifier: GPL-2.0
/* Bounds and write protection. */

#include "unit.h"

static bool fits(u64 first, u64 count, u64 size)
{
	return first <= size && count <= size - first;
}

/* The medium is checked too, since a rescan can find a smaller one. */
static bool in_bounds(const struct a2scsi_unit *unit, u64 sector, u32 count)
{
	return fits(sector, count, unit->sectors) &&
	       fits(unit->start + sector, count, unit->drive->sectors);
}

static int admit(struct a2scsi_unit *unit, enum a2scsi_direction direction)
{
	if (direction != A2SCSI_DATA_OUT)
		return 0;
	if (!READ_ONCE(unit->drive->write_enabled))
		return -EROFS;
	if (!unit->written)
		unit->losses_seen = unit->drive->losses;
	WRITE_ONCE(unit->written, true);
	return 0;
}

int a2scsi_unit_move(struct a2scsi_unit *unit, struct a2scsi_io io)
{
	if (!in_bounds(unit, io.sector, io.count))
		return -ERANGE;
	io.sector += unit->start;
	return admit(unit, io.direction) ?: a2scsi_drive_move(unit->drive, io);
}

int a2scsi_unit_move_blocks(struct a2scsi_unit *unit, enum a2scsi_direction direction, u32 block,
			    u32 count, u8 *data)
{
	u32 first, blocks;
	int err = a2scsi_unit_blocks(unit, &first, &blocks);

	if (err)
		return err;
	if (!fits(block, count, blocks))
		return -ERANGE;
	return admit(unit, direction) ?:
	       a2scsi_drive_move_blocks(unit->drive, direction, first + block, count, data);
}

int a2scsi_unit_blocks(const struct a2scsi_unit *unit, u32 *first, u32 *count)
{
	u32 skip, per_block = unit->drive->block_size / A2SCSI_SECTOR_SIZE;

	if (!unit->sectors || !in_bounds(unit, unit->sectors, 0))
		return -ERANGE;
	if (!per_block) {
		*first = unit->start * 2;
		*count = min_t(u64, unit->sectors * 2, unit->drive->blocks - *first);
		return 0;
	}
	*first = div_u64_rem(unit->start, per_block, &skip);
	*count = div_u64(unit->sectors, per_block);
	return skip ? -EINVAL : 0;
}

int a2scsi_unit_flush(struct a2scsi_unit *unit)
{
	int err;

	if (!unit->written)
		return 0;
	err = a2scsi_drive_flush(unit->drive, &unit->losses_seen);
	WRITE_ONCE(unit->written, err != 0);
	return err;
}
