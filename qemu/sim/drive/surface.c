// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "geometry.h"
#include "surface.h"

#define CORRUPT_BYTE_ODDS 8

/*
 * Returns the address that the drive's options use for this byte of @block. A
 * flaw on a CD must stay in the same place when the host changes the block
 * size.
 */
static uint64_t flaw_address(const struct drive *drive, uint64_t block,
			     size_t byte)
{
	if (drive->spec.kind != KIND_CDROM)
		return block;
	return (block * drive->medium->block_size + byte) / drive->spec.block_size;
}

static const struct flaw *find_flaw(const struct drive *drive, uint32_t physical)
{
	const struct medium *medium = drive->medium;

	if (medium != drive->tray.media || medium_is_reassigned(medium, physical))
		return NULL;
	return spec_find_flaw(&drive->spec, flaw_address(drive, physical, 0),
			      flaw_address(drive, physical, medium->block_size - 1));
}

static bool weak_block_fails(struct drive *drive, const struct flaw *flaw,
			     uint32_t physical)
{
	uint64_t address = flaw_address(drive, physical, 0), failures = 0;
	const struct stored_block *stored = block_map_find(&drive->failures, address);

	if (stored)
		memcpy(&failures, stored->bytes, sizeof(failures));
	if (failures++ >= flaw->failures)
		return false;
	block_map_store(&drive->failures, address, (const uint8_t *)&failures,
			sizeof(failures));
	return true;
}

static bool fail_block(struct drive *drive, enum sense_code code, uint32_t block)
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

static uint32_t random_other_block(struct drive *drive, uint32_t physical)
{
	uint64_t count = drive->medium->block_count;

	if (count == 1)
		return physical;
	return (physical + 1ULL + random_below(&drive->random, count - 1)) % count;
}

bool surface_read(struct drive *drive, uint32_t block, uint8_t *bytes)
{
	const struct flaw *flaw;
	uint32_t physical = block;

	if (drive_is_dead(drive)) {
		drive_fail(drive, SENSE_INTERNAL_FAILURE);
		return false;
	}
	if (!geometry_locate(drive, &physical))
		return fail_block(drive, SENSE_NOT_FOUND, block);
	flaw = find_flaw(drive, physical);
	if (flaw && flaw->kind == FLAW_HANG)
		return hang(drive);
	if (flaw && flaw->kind == FLAW_MISSING)
		return fail_block(drive, SENSE_NOT_FOUND, block);
	if (flaw && (flaw->kind == FLAW_BAD ||
		     (flaw->kind == FLAW_WEAK && weak_block_fails(drive, flaw, physical))))
		return fail_block(drive, SENSE_READ_ERROR, block);

	if (drive->task.misreads && block == drive->task.misread_block)
		physical = random_other_block(drive, physical);
	if (!medium_read(drive->medium, physical, bytes))
		return fail_block(drive, SENSE_READ_ERROR, block);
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
	uint32_t physical = block;

	if (!geometry_locate(drive, &physical))
		return fail_block(drive, SENSE_NOT_FOUND, block);
	flaw = find_flaw(drive, physical);
	if (flaw && flaw->kind == FLAW_HANG)
		return hang(drive);
	if (flaw && flaw->kind == FLAW_MISSING)
		return fail_block(drive, SENSE_NOT_FOUND, block);
	if ((flaw && flaw->kind == FLAW_BAD) ||
	    !medium_write(drive->medium, physical, bytes, drive->task.force_write))
		return fail_block(drive, SENSE_WRITE_ERROR, block);
	return true;
}

void surface_read_corrupted(struct drive *drive, uint32_t block, uint8_t *bytes)
{
	size_t size = drive->medium->block_size;

	if (!geometry_locate(drive, &block) ||
	    !medium_read(drive->medium, block, bytes))
		memset(bytes, 0, size);
	for (size_t i = 0; i < size; i++)
		if (!i || !random_below(&drive->random, CORRUPT_BYTE_ODDS))
			bytes[i] ^= 1 + random_below(&drive->random, UINT8_MAX);
}
