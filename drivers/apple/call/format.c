// SPDX-License-Identifier: GPL-2.0
/* Formats a whole drive. */

#include <linux/mm.h>

#include "block/cache.h"
#include "block/scan/scan.h"
#include "map/apm.h"
#include "scsi/sense.h"
#include "call.h"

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
	/* If the command is refused unsent, an earlier command's sense must not be reported. */
	memset(&call->result, 0, sizeof(call->result));
	call->data = header;
	err = call_send_to_whole_drive(call, &command);
	call->data = callers_data;
	call->moved = 0;
	return err;
}

/* Sends FORMAT UNIT to the call's whole drive, and waits for the format to end. */
int call_format_unit(struct call *call, u16 interleave)
{
	const struct a2scsi_identity *identity;
	int err = call_need_drive(call);

	if (err)
		return err;
	/*
	 * Try an immediate format first, but only on a standard disk: a tape or an older
	 * bridge could take its parameter list for something else.
	 */
	identity = a2scsi_drive_identity(call->slot->drive);
	if (identity->kind == A2SCSI_KIND_DISK && identity->version) {
		err = send_format(call, interleave, true);
		if (a2scsi_sense_of(&call->result).key != KEY_ILLEGAL_REQUEST)
			return err;
	}
	return send_format(call, interleave, false);
}

/* We ask again, since a drive that started badly may have given a wrong answer to the probe. */
static bool says_unformatted(struct call *call)
{
	bool unformatted;

	if (call_lock_drive(call))
		return false;
	unformatted = a2scsi_drive_says_unformatted(&call->ctx);
	call_unlock_drive(call, 0);
	return unformatted;
}

/* Returns 1 if there are partitions. A disk that we cannot read is not taken for blank. */
static int find_partitions(struct call *call, struct a2scsi_map *map)
{
	struct a2scsi_slot *slot = call->slot;
	enum a2scsi_scheme schemes[] = { A2SCSI_SCHEME_AUTO, slot->scheme };
	unsigned int i, entry;

	if (!a2scsi_drive_sectors(slot->drive) && says_unformatted(call))
		return 0;
	if (!a2scsi_drive_sectors(slot->drive) || a2scsi_write_back_sectors(slot, 0, U64_MAX))
		return call_fail(call, -EIO,
				 "the disk could not be read, and may hold partitions; try a2ctl rescan");

	for (i = 0; i < (slot->scheme == A2SCSI_SCHEME_AUTO ? 1 : ARRAY_SIZE(schemes)); i++) {
		if (a2scsi_slot_read_map(slot, map, schemes[i]) == -E2BIG)
			return 1;
		for (entry = 0; entry < map->count; entry++) {
			if (a2scsi_entry_has_node(&map->entries[entry]))
				return 1;
		}
		if (map->read_failed)
			return call_fail(call, -EIO,
					 "the place of the map cannot be read, and may hold one");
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
					      a2scsi_drive_sectors(call->slot->drive));
	if (err)
		err = call_fail(call, -EIO, "the disk is too small or too large for a map");
	else
		err = call_write_map(call, 0, A2SCSI_APM_FRESH_SECTORS, sectors);
	kvfree(sectors);
	return err;
}

/*
 * SmartPort's and ProDOS's Format. A disk that has partitions is left as it is; a blank
 * one is formatted and given a map.
 */
int call_format_if_blank(struct call *call)
{
	int err = call_need_medium(call);

	if (err)
		return err;
	err = call_need_privilege(call, "a format");
	if (err)
		return err;
	err = call_need_write_enabled(call);
	if (err)
		return err;
	err = a2scsi_slot_check_use(call->slot, call->caller, USE_OPEN_PARTITION, call->reason);
	if (err)
		return err;
	err = call_with_map(call, find_partitions);
	if (err)
		return min(err, 0);

	err = call_format_unit(call, 0);
	if (!err)
		err = write_fresh_map(call);
	/* The caller made this change, so do not report it as a switch. */
	if (!err)
		call_take_switch(call);
	return err;
}
