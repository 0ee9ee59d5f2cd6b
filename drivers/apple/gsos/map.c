// SPDX-License-Identifier: GPL-2.0
/* GS/OS's calls on an Apple partition map. */

#include "block/cache.h"
#include "block/scan/scan.h"
#include "map/apm.h"
#include "gsos.h"

/* Returns how many sectors each entry occupies, 0 if there is no Apple map, or an errno. */
static int read_apple_map(struct call *call, struct a2scsi_map *map)
{
	int err = a2scsi_write_back_sectors(call->slot, 0, U64_MAX);

	if (!err)
		err = a2scsi_slot_read_map(call->slot, map, A2SCSI_SCHEME_APM);
	if (map->read_failed || (err && err != -ENOMSG))
		return call_fail(call, -EIO, "the map cannot be read; see a2ctl map");
	return err ? 0 : map->stride;
}

static int need_head(struct call *call)
{
	if (!call_has_blocks(call))
		return call_fail(call, -ENOTBLK, "a character device has no map");
	if (call->device->entry)
		return call_fail(call, -ENXIO,
				 "only the head device, the whole drive, has the map");
	if (call->length % A2SCSI_SECTOR_SIZE)
		return call_refuse(call, A2SCSI_ERR_BAD_BYTE_COUNT, -EINVAL,
				   "a map is whole blocks of 512 bytes");
	return 0;
}

static int need_right_to_change(struct call *call)
{
	int err = call_need_whole_drive(call);

	if (err)
		return err;
	err = call_need_privilege(call, "changing a map");
	if (err)
		return err;
	return call_need_write_enabled(call);
}

static int get_map(struct call *call, struct a2scsi_map *map)
{
	int err, stride = read_apple_map(call, map);
	u32 count, done;

	if (stride <= 0 || !map->count)
		return min(stride, 0);
	count = min(call->length / A2SCSI_SECTOR_SIZE,
		    map->entries[map->count - 1].number * stride);
	err = call_move_drive_sectors(call, A2SCSI_DATA_IN, stride, count, call->data, &done);
	call->moved = done * A2SCSI_SECTOR_SIZE;
	call->replied = true;
	return err;
}

int call_get_map(struct call *call)
{
	int err = need_head(call);

	if (!err)
		err = call_need_medium(call);
	/* To a status call, an empty drive is no error. */
	if (err == -ENOMEDIUM && a2scsi_drive_state(call->slot->drive) == A2SCSI_EMPTY)
		return 0;
	if (err)
		return err;
	if (!call->node->extent.sectors)
		return call_fail(call, -EIO, "%s", a2scsi_drive_fault(call->slot->drive));
	/*
	 * Bind, so that this map cannot be written to the next disk. A stale node may
	 * still read the map, so ignore a failure.
	 */
	call_bind_to_medium(call);
	return call_with_map(call, get_map);
}

/* The disk as it would be after the write: block 0, the caller's list, and zeros. */
struct proposal {
	const struct call *call;
	const u8 *block0;
	u32 stride;
};

static int read_proposal(void *context, u64 sector, u8 *data)
{
	const struct proposal *proposal = context;
	u64 offset = (sector - proposal->stride) * A2SCSI_SECTOR_SIZE;

	if (!sector)
		memcpy(data, proposal->block0, A2SCSI_SECTOR_SIZE);
	else if (sector >= proposal->stride && offset < proposal->call->length)
		memcpy(data, proposal->call->data + offset, A2SCSI_SECTOR_SIZE);
	else
		memset(data, 0, A2SCSI_SECTOR_SIZE);
	return 0;
}

static int check_proposal(struct call *call, struct a2scsi_map *map, struct proposal *proposal)
{
	struct a2scsi_medium medium = {
		.sectors = a2scsi_drive_sectors(call->slot->drive),
		.read = read_proposal,
		.context = proposal,
	};
	u32 i, count = call->length / A2SCSI_SECTOR_SIZE;

	if (a2scsi_map_read(map, &medium, A2SCSI_SCHEME_APM) || *map->warnings || !map->count ||
	    map->stride != proposal->stride || count > medium.sectors - proposal->stride)
		return call_fail(call, -EINVAL, "the list is not a sound map for this disk: %.*s",
				 (int)strcspn(map->warnings, "\n"), map->warnings);
	for (i = 0; i < map->count; i++) {
		const struct a2scsi_map_entry *entry = &map->entries[i];

		if (a2scsi_entry_has_node(entry) &&
		    a2scsi_ranges_overlap(entry->start, entry->length, 0, proposal->stride + count))
			return call_fail(call, -EINVAL,
					 "the list would be written over partition %u",
					 entry->number);
	}
	return 0;
}

static int set_map(struct call *call, struct a2scsi_map *map)
{
	u8 block0[A2SCSI_SECTOR_SIZE];
	struct proposal proposal = { call, block0 };
	int err, stride = read_apple_map(call, map);

	if (stride < 0)
		return stride;
	proposal.stride = max(stride, 1);
	err = call_move_drive_sectors(call, A2SCSI_DATA_IN, 0, 1, block0, NULL);
	if (!err)
		err = check_proposal(call, map, &proposal);
	if (!err)
		err = call_write_map(call, proposal.stride, call->length / A2SCSI_SECTOR_SIZE,
				     call->data);
	if (!err)
		call->moved = call->length;
	return err;
}

int call_set_map(struct call *call)
{
	int err = need_head(call);

	if (err)
		return err;
	err = call_need_blocks(call);
	if (err)
		return err;
	err = need_right_to_change(call);
	if (err)
		return err;
	return call_with_map(call, set_map);
}

/* The manual's chapters disagree on whether the length counts a final NUL, so take both. */
static int read_owner(struct call *call, char *owner)
{
	u32 i, length = call->length >= sizeof(u16) ? get_unaligned_le16(call->data) : 0;
	const u8 *text = call->data + sizeof(u16);

	if (length + sizeof(u16) > call->length)
		return call_fail(call, -EINVAL,
				 "the list is a length word and that many characters");
	call->moved = length + sizeof(u16);
	for (i = 0; i < length && text[i]; i++) {
		if (i == A2SCSI_MAP_TEXT_LENGTH || !isascii(text[i]) || !isprint(text[i]))
			return call_fail(call, -EINVAL, "an owner has at most %u ASCII characters",
					 A2SCSI_MAP_TEXT_LENGTH);
		owner[i] = text[i];
	}
	return 0;
}

static int set_owner(struct call *call, struct a2scsi_map *map)
{
	char owner[A2SCSI_MAP_TEXT_LENGTH + 1] = "";
	u8 entry[A2SCSI_SECTOR_SIZE];
	int stride, err = read_owner(call, owner);
	unsigned int i;
	u64 sector;

	if (err)
		return err;
	stride = read_apple_map(call, map);
	if (stride < 0)
		return stride;
	if (!stride)
		return call_refuse(call, A2SCSI_ERR_BAD_REQUEST, -EOPNOTSUPP,
				   "only an Apple map has owners");
	for (i = 0; call->node && i < map->count; i++) {
		if (!memcmp(&map->entries[i], &call->node->entry, sizeof(call->node->entry)))
			break;
	}
	if (!call->node || i == map->count)
		return call_fail(call, -ESTALE, "the map has changed; run a2ctl rescan");

	sector = (u64)call->device->entry * stride;
	err = call_move_drive_sectors(call, A2SCSI_DATA_IN, sector, 1, entry, NULL);
	if (err)
		return err;
	a2scsi_apm_set_text(entry, A2SCSI_APM_TYPE, owner);
	return call_write_map(call, sector, 1, entry);
}

int call_set_owner(struct call *call)
{
	int err;

	if (!call->device->entry)
		return 0;
	err = call_need_blocks(call);
	if (!err)
		err = need_right_to_change(call);
	if (!err)
		err = call_with_map(call, set_owner);
	if (err)
		call->moved = 0;
	return err;
}
