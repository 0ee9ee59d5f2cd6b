// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "geometry.h"
#include "surface.h"

#define GARBLED_BYTE_ODDS 8

/* A scratch on a CD stays where it is when the block size changes. */
static uint64_t flaw_address(const struct drive *drive, uint64_t block,
			     size_t byte)
{
	if (drive->spec.kind != KIND_CDROM)
		return block;
	return (block * drive->medium->block_size + byte) / drive->spec.block_size;
}

static const struct flaw *find_flaw(const struct drive *drive, uint32_t place)
{
	const struct medium *medium = drive->medium;

	if (medium != drive->tray.media || medium_is_reassigned(medium, place))
		return NULL;
	return spec_find_flaw(&drive->spec, flaw_address(drive, place, 0),
			      flaw_address(drive, place, medium->block_size - 1));
}

static bool weak_block_fails(struct drive *drive, const struct flaw *flaw,
			     uint32_t place)
{
	uint64_t address = flaw_address(drive, place, 0), failures = 0;
	const struct held_block *held = block_map_find(&drive->failures, address);

	if (held)
		memcpy(&failures, held->bytes, sizeof(failures));
	if (failures++ >= flaw->failures)
		return false;
	block_map_store(&drive->failures, address, (const uint8_t *)&failures,
			sizeof(failures));
	return true;
}

static bool give_up(struct drive *drive, enum sense_code code, uint32_t block)
{
	drive->task.busy_ns += drive->spec.bad_ms * NS_PER_MS;
	drive_fail_at(drive, code, block);
	return false;
}

static bool hang(struct drive *drive)
{
	drive->task.hangs = true;
	drive->task.stopped = true;
	return false;
}

static uint32_t another_place(struct drive *drive, uint32_t place)
{
	uint64_t count = drive->medium->block_count;

	if (count == 1)
		return place;
	return (place + 1ULL + random_below(&drive->random, count - 1)) % count;
}

bool surface_read(struct drive *drive, uint32_t block, uint8_t *bytes)
{
	const struct flaw *flaw;
	uint32_t place = block;

	if (drive_is_dead(drive)) {
		drive_fail(drive, SENSE_INTERNAL_FAILURE);
		return false;
	}
	if (!geometry_locate(drive, &place))
		return give_up(drive, SENSE_NOT_FOUND, block);
	flaw = find_flaw(drive, place);
	if (flaw && flaw->kind == FLAW_HANG)
		return hang(drive);
	if (flaw && flaw->kind == FLAW_MISSING)
		return give_up(drive, SENSE_NOT_FOUND, block);
	if (flaw && (flaw->kind == FLAW_BAD ||
		     (flaw->kind == FLAW_WEAK && weak_block_fails(drive, flaw, place))))
		return give_up(drive, SENSE_READ_ERROR, block);

	if (drive->task.strays && block == drive->task.stray_block)
		place = another_place(drive, place);
	if (!medium_read(drive->medium, place, bytes))
		return give_up(drive, SENSE_READ_ERROR, block);
	if (flaw && flaw->kind == FLAW_SOFT) {
		drive_fail_at(drive, SENSE_RECOVERED, block);
		drive->task.stopped = false;
	}
	drive->blocks_since_power_on++;
	return true;
}

bool surface_write(struct drive *drive, uint32_t block, const uint8_t *bytes)
{
	const struct flaw *flaw;
	uint32_t place = block;

	if (!geometry_locate(drive, &place))
		return give_up(drive, SENSE_NOT_FOUND, block);
	flaw = find_flaw(drive, place);
	if (flaw && flaw->kind == FLAW_HANG)
		return hang(drive);
	if (flaw && flaw->kind == FLAW_MISSING)
		return give_up(drive, SENSE_NOT_FOUND, block);
	if ((flaw && flaw->kind == FLAW_BAD) ||
	    !medium_write(drive->medium, place, bytes, drive->task.force_write))
		return give_up(drive, SENSE_WRITE_ERROR, block);
	return true;
}

void surface_garble(struct drive *drive, uint32_t block, uint8_t *bytes)
{
	size_t size = drive->medium->block_size;

	if (!geometry_locate(drive, &block) ||
	    !medium_read(drive->medium, block, bytes))
		memset(bytes, 0, size);
	for (size_t i = 0; i < size; i++)
		if (!i || !random_below(&drive->random, GARBLED_BYTE_ODDS))
			bytes[i] ^= 1 + random_below(&drive->random, UINT8_MAX);
}
