// SPDX-License-Identifier: GPL-2.0
/* Formats a whole drive. */

#include <linux/mm.h>

#include "map/apm.h"

#include "calls.h"
#include "scsi/sense.h"

static int send_format(struct call *call, u16 interleave, bool immediate)
{
	u8 header[A2SCSI_FORMAT_HEADER_LENGTH] = { [1] = A2SCSI_FORMAT_IMMEDIATE };
	struct a2scsi_command command = {
		.cdb = { A2SCSI_FORMAT_UNIT, immediate ? A2SCSI_FORMAT_HAS_LIST : 0 },
		.direction = A2SCSI_DATA_OUT,
		.length = immediate ? sizeof(header) : 0,
	};
	u8 *callers_data = call->data;
	int err;

	put_unaligned_be16(interleave, command.cdb + 3);
	/* A refusal sends nothing, and must not be left with an earlier command's sense. */
	memset(&call->result, 0, sizeof(call->result));
	call->data = header;
	err = call_drive_command(call, &command);
	call->data = callers_data;
	call->moved = 0;
	return err;
}

int call_format_unit(struct call *call, u16 interleave)
{
	const struct a2scsi_identity *identity;
	int err = call_need_drive(call);

	if (err)
		return err;
	/* To a bridge from before the standard, and to a tape, a list may mean anything. */
	identity = &call->slot->drive.identity;
	if (identity->kind == A2SCSI_KIND_DISK && identity->version) {
		err = send_format(call, interleave, true);
		if (a2scsi_sense_of(&call->result).key != KEY_ILLEGAL_REQUEST)
			return err;
	}
	return send_format(call, interleave, false);
}

/* What the drive said at its probe is not enough: it may have been a bad start. */
static bool says_unformatted(struct call *call)
{
	bool unformatted;

	if (call_lock_drive(call))
		return false;
	unformatted = a2scsi_drive_says_unformatted(&call->slot->drive);
	call_unlock_drive(call, 0);
	return unformatted;
}

/* Returns 1 if there are partitions. A disk that we cannot read is not taken for blank. */
static int find_partitions(struct call *call, struct a2scsi_map *map)
{
	struct a2scsi_slot *slot = call->slot;
	enum a2scsi_scheme schemes[] = { A2SCSI_SCHEME_AUTO, slot->scheme };
	unsigned int i, entry;

	if (!slot->drive.sectors && says_unformatted(call))
		return 0;
	if (!slot->drive.sectors || a2scsi_write_back_sectors(slot, 0, U64_MAX))
		return call_fail(call, -EIO, "the disk could not be read, and may hold partitions; try a2ctl rescan");

	for (i = 0; i < (slot->scheme == A2SCSI_SCHEME_AUTO ? 1 : ARRAY_SIZE(schemes)); i++) {
		if (a2scsi_slot_read_map(slot, map, schemes[i]) == -E2BIG)
			return 1;
		for (entry = 0; entry < map->count; entry++) {
			if (a2scsi_entry_has_node(&map->entries[entry]))
				return 1;
		}
		if (map->read_failed)
			return call_fail(call, -EIO, "the place of the map cannot be read, and may hold one");
	}
	return 0;
}

static int write_fresh_map(struct call *call)
{
	u8 *sectors = kvzalloc(A2SCSI_APM_FRESH_SECTORS * A2SCSI_SECTOR_SIZE, GFP_KERNEL);
	unsigned int i;
	int err = 0;

	if (!sectors)
		return -ENOMEM;
	for (i = 0; !err && i < A2SCSI_APM_FRESH_SECTORS; i++)
		err = a2scsi_apm_fresh_sector(sectors + i * A2SCSI_SECTOR_SIZE, i,
					      call->slot->drive.sectors);
	if (err)
		err = call_fail(call, -EIO, "the disk is too small or too large for a map");
	else
		err = call_write_map(call, 0, A2SCSI_APM_FRESH_SECTORS, sectors);
	kvfree(sectors);
	return err;
}

int call_format_if_blank(struct call *call)
{
	int err = call_need_medium(call) ?: call_need_privilege(call, "a format") ?:
		  call_need_write_enabled(call) ?:
		  a2scsi_slot_check_use(call->slot, USE_OPEN_PARTITION, call->reason);

	if (err)
		return err;
	err = call_with_map(call, find_partitions);
	if (err)
		return min(err, 0);

	err = call_format_unit(call, 0) ?: write_fresh_map(call);
	/* The caller knows of this change. */
	if (!err)
		call_take_switch(call);
	return err;
}
