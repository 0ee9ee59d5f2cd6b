// SPDX-License-Identifier: GPL-2.0

#include "audit.h"

static void harm(struct audit *audit, const char *what)
{
	audit->harm = audit->harm ?: what;
}

static bool marked_free(const struct audit *audit, u32 block)
{
	const u8 *bitmap = (u8 *)(audit->disk->blocks + word_at(audit->disk->blocks[2] + 0x27));

	return bitmap[block / 8] >> (7 - block % 8) & 1;
}

static bool own(struct audit *audit, u32 block)
{
	if (block >= audit->disk->medium.blocks)
		harm(audit, "a wild pointer");
	else if (audit->owned[block])
		harm(audit, "a cross-link");
	else if (marked_free(audit, block))
		harm(audit, "a used block is marked free");
	if (audit->harm)
		return false;
	audit->owned[block] = true;
	return true;
}

static void audit_blocks(struct audit *audit, struct audited_fork *fork, int storage, u32 block,
			 u32 first)
{
	const u8 *index;
	u32 i;

	if (storage < 1 || storage > 3 || first >= AUDIT_FORK_BLOCKS)
		harm(audit, "a fork that was never written");
	if (!own(audit, block))
		return;
	index = audit->disk->blocks[block];
	if (storage == 1)
		fork->blocks[first] = block;
	for (i = 0; storage > 1 && i < 256; i++) {
		if (index[i] || index[256 + i])
			audit_blocks(audit, fork, storage - 1, index[i] | index[256 + i] << 8,
				     first + i * (storage == 3 ? 256 : 1));
	}
}

/* @fields are the key block, the blocks used and the length. */
static void audit_fork(struct audit *audit, struct audited_fork *fork, int storage, const u8 *fields)
{
	fork->eof = word_at(fields + 4) | fields[6] << 16;
	audit_blocks(audit, fork, storage, word_at(fields), 0);
}

static void audit_directory(struct audit *audit, const char *path, u32 key);

static void audit_entry(struct audit *audit, const char *path, u8 *entry, u32 block, u32 slot)
{
	struct audited_file *file = &audit->files[audit->count++];
	u8 *key_block;
	u32 key = word_at(entry + 0x11);

	must(AUDIT_FILES - 1L - audit->count);
	snprintf(file->path, sizeof(file->path), "%.100s%s%.*s", path, *path ? "/" : "",
		 entry[0] & 15, entry + 1);
	file->entry = entry;
	file->entry_block = block;
	if (entry[0] >> 4 == 0xd) {
		audit_directory(audit, file->path, key);
		if (!audit->harm && (word_at(audit->disk->blocks[key] + 0x27) != block ||
				     audit->disk->blocks[key][0x29] != slot + 1))
			harm(audit, "a wrong parent pointer");
	} else if (entry[0] >> 4 == 5) {
		if (!own(audit, key))
			return;
		key_block = audit->disk->blocks[key];
		audit_fork(audit, &file->forks[0], key_block[0], key_block + 1);
		audit_fork(audit, &file->forks[1], key_block[0x100], key_block + 0x101);
	} else {
		audit_fork(audit, &file->forks[0], entry[0] >> 4, entry + 0x11);
	}
}

static void audit_directory(struct audit *audit, const char *path, u32 key)
{
	u32 slot, block = key, previous = 0, entries = 0;

	while (block && own(audit, block)) {
		u8 *data = audit->disk->blocks[block];

		if (word_at(data) != previous || (!previous && data[4] >> 4 != (*path ? 0xe : 0xf)))
			harm(audit, "a block that is not the directory's");
		for (slot = !previous; slot < 13 && !audit->harm; slot++) {
			if (!data[4 + slot * 39])
				continue;
			entries++;
			if (word_at(data + 4 + slot * 39 + 0x25) != key)
				harm(audit, "a wrong owner pointer");
			audit_entry(audit, path, data + 4 + slot * 39, block, slot);
		}
		previous = block;
		block = word_at(data + 2);
	}
	if (!audit->harm && word_at(audit->disk->blocks[key] + 0x25) < entries)
		harm(audit, "a count that hides files");
}

struct audit *audit_disk(struct ramdisk *disk)
{
	struct audit *audit = calloc(1, sizeof(*audit));
	u32 block, total = word_at(disk->blocks[2] + 0x29);

	must(AUDIT_DISK_BLOCKS - (long)disk->medium.blocks);
	audit->disk = disk;
	own(audit, 0);
	own(audit, 1);
	for (block = 0; block * 4096 < total; block++)
		own(audit, word_at(disk->blocks[2] + 0x27) + block);
	audit_directory(audit, "", 2);
	for (block = 0; block < min_u64(total, disk->medium.blocks); block++)
		audit->leaked += !audit->owned[block] && !marked_free(audit, block);
	return audit;
}

const struct audited_file *audited(const struct audit *audit, const char *path)
{
	unsigned int i;

	for (i = 0; i < audit->count; i++) {
		if (!strcmp(audit->files[i].path, path))
			return &audit->files[i];
	}
	return NULL;
}

void audited_block(const struct audit *audit, const struct audited_fork *fork, u32 index, u8 *data)
{
	memset(data, 0, 512);
	if (index * 512 < fork->eof && fork->blocks[index])
		memcpy(data, audit->disk->blocks[fork->blocks[index]],
		       min_u64(512, fork->eof - index * 512));
}
