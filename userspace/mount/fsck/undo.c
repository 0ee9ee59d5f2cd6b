// SPDX-License-Identifier: GPL-2.0
/* Records what a repair will overwrite, and puts it back if nothing else has changed. */

#include "disk/file/backup.h"
#include "fsck.h"

static bool has_checksum(const struct a2_disk *disk)
{
	return disk->container.kind == A2_CONTAINER_DISKCOPY;
}

/*
 * Returns the contents of an unchanged block for the undo file's CRCs, or NULL to leave it out.
 * An image is read in full. To limit wear on a drive, only blocks already read are used.
 */
static const u8 *unchanged_data(const struct plan *plan, u32 block, u8 *buffer)
{
	struct source *source = plan->source;

	if (plan->blocks[block].changed)
		return NULL;
	if (plan->blocks[block].data || S_ISBLK(source->disk.status.st_mode))
		return plan->blocks[block].data;
	return a2_disk_read(&source->disk, source->start + block, 1, buffer) ? NULL : buffer;
}

static void record_runs(struct undo *undo, const struct plan *plan)
{
	u8 buffer[PRODOS_BLOCK_SIZE];
	struct block_run *run = NULL;
	u32 block;

	for (block = 0; block < undo->volume_blocks; block++) {
		const u8 *data = unchanged_data(plan, block, buffer);

		if (!data) {
			run = NULL;
			continue;
		}
		if (!run) {
			run = &undo->runs[undo->run_count++];
			put_unaligned_be32(block, run->first);
		}
		put_unaligned_be32(get_unaligned_be32(run->count) + 1, run->count);
		put_unaligned_be32(a2_crc32(get_unaligned_be32(run->crc), data, PRODOS_BLOCK_SIZE),
				   run->crc);
	}
}

int prepare_undo(const struct plan *plan, const char *path, const struct source_request *request,
		 struct a2_error *error)
{
	const struct a2_disk *disk = &plan->source->disk;
	struct undo undo = {
		.writes = plan->writes,
		.write_count = plan->count,
		.disk_sectors = disk->medium.sectors,
		.volume_start = plan->source->start,
		.volume_blocks = min_u64(plan->medium.blocks, PRODOS_MAX_BLOCKS),
	};
	int result;

	if (has_checksum(disk) &&
	    a2_read_fully(disk->fd, undo.header.container_checksum,
			  sizeof(undo.header.container_checksum), a2_checksum_place(disk)))
		return fail(error, EIO, "%.300s: its header cannot be read, so nothing was changed",
			    request->path);
	undo.runs = calloc(PRODOS_MAX_BLOCKS, sizeof(*undo.runs));
	if (!undo.runs)
		return fail_errno(error, request->path);
	record_runs(&undo, plan);
	result = save_undo_file(&undo, path, request, error);
	free(undo.runs);
	return result;
}

struct undo_state {
	struct undo undo;
	struct a2_disk disk;
	const char *path;	/* of the undo file */
	struct a2_error *error;
};

/* How one block's present contents compare with the writes in the undo file. */
struct block_history {
	const struct block_write *first;
	bool recognised;	/* it matches its contents at some point of the repair */
	bool original;
};

static int read_block(struct undo_state *state, u32 block, u8 *data)
{
	if (!a2_disk_read(&state->disk, state->undo.volume_start + block, 1, data))
		return 0;
	return fail(state->error, EIO,
		    "%.300s: block %u cannot be read, so nothing was undone; copy the drive, and undo the copy",
		    state->disk.path, block);
}

static int fail_changed(struct undo_state *state)
{
	return fail(state->error, ESTALE,
		    "%.150s: it has changed since the repair, or %.150s is from another disk, so nothing was undone; undo later repairs first",
		    state->disk.path, state->path);
}

static int verify_run(struct undo_state *state, const struct block_run *run)
{
	u32 i, crc = 0, first = get_unaligned_be32(run->first);
	u8 data[PRODOS_BLOCK_SIZE];

	for (i = 0; i < get_unaligned_be32(run->count); i++) {
		if (read_block(state, first + i, data))
			return -1;
		crc = a2_crc32(crc, data, sizeof(data));
	}
	return crc == get_unaligned_be32(run->crc) ? 0 : fail_changed(state);
}

/* A repair or an undo may have been interrupted, so accept any of a block's versions. */
static int verify_writes(struct undo_state *state, struct block_history *histories)
{
	const struct block_write *write, *end = state->undo.writes + state->undo.write_count;
	u8 data[PRODOS_BLOCK_SIZE];

	for (write = state->undo.writes; write < end; write++) {
		struct block_history *history = &histories[get_unaligned_be32(write->block)];

		if (read_block(state, get_unaligned_be32(write->block), data))
			return -1;
		if (!history->first) {
			history->first = write;
			history->original = !memcmp(data, write->before, sizeof(data));
		}
		history->recognised |= history->original || !memcmp(data, write->after, sizeof(data));
	}
	for (write = state->undo.writes; write < end; write++) {
		if (!histories[get_unaligned_be32(write->block)].recognised)
			return fail_changed(state);
	}
	return 0;
}

/* Returns the number of blocks restored, or a negative errno. */
static int write_originals(struct undo_state *state, const struct block_history *histories)
{
	const struct undo *undo = &state->undo;
	struct a2_disk *disk = &state->disk;
	int err, restored = 0;
	u32 i;

	for (i = undo->write_count; i--;) {
		const struct block_write *write = &undo->writes[i];
		u32 block = get_unaligned_be32(write->block);

		if (histories[block].first != write || histories[block].original)
			continue;
		err = a2_disk_write(disk, undo->volume_start + block, 1, write->before);
		if (err)
			return err;
		restored++;
	}
	/* Update the checksum, then overwrite it with the original, which may have been wrong. */
	err = a2_disk_update_checksum(disk);
	if (!err && has_checksum(disk))
		err = a2_write_fully(disk->fd, undo->header.container_checksum,
				     sizeof(undo->header.container_checksum), a2_checksum_place(disk));
	if (!err)
		err = a2_disk_sync(disk);
	return err ? err : restored;
}

static int restore(struct undo_state *state, struct block_history *histories)
{
	const struct undo *undo = &state->undo;
	struct a2_disk *disk = &state->disk;
	int restored;
	u32 i;

	if (undo->disk_sectors != disk->medium.sectors)
		return fail(state->error, EMEDIUMTYPE,
			    "%.150s: it has %llu blocks, and %.150s is from another disk, of %llu; name the disk as the repair did",
			    disk->path, disk->medium.sectors, state->path, undo->disk_sectors);
	if (a2_disk_lock(disk, undo->volume_start, undo->volume_blocks, state->error) ||
	    verify_writes(state, histories))
		return -1;
	for (i = 0; i < undo->run_count; i++) {
		if (verify_run(state, &undo->runs[i]))
			return -1;
	}

	restored = write_originals(state, histories);
	if (restored < 0)
		return fail(state->error, -restored,
			    "%.300s: the undo stopped halfway (%s); the same command finishes it",
			    disk->path, strerror(-restored));
	printf("The repair is undone: %d block%s put back\n", restored, restored == 1 ? "" : "s");
	return 0;
}

int undo_repair(const char *path, const struct source_request *request, struct a2_error *error)
{
	unsigned int flags = A2_DISK_WRITE | (request->ignore_map ? A2_DISK_IGNORE_MAP : 0);
	struct block_history *histories = calloc(PRODOS_MAX_BLOCKS, sizeof(*histories));
	struct undo_state state = { .path = path, .error = error };
	int result = -1;

	if (!histories)
		return fail_errno(error, path);
	if (!load_undo_file(&state.undo, path, error) &&
	    !a2_disk_open_as(&state.disk, request->path, flags, error)) {
		result = restore(&state, histories);
		a2_disk_close(&state.disk);
	}
	free(state.undo.writes);
	free(state.undo.runs);
	free(histories);
	return result;
}
