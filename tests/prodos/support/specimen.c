// SPDX-License-Identifier: GPL-2.0

#include "layout.h"
#include "specimen.h"

struct ramdisk *disk;
struct audit *sound;
char reports[REPORTS_SIZE];

u8 *entry(const char *path)
{
	return disk->blocks[0] + (audited(sound, path)->entry - sound->disk->blocks[0]);
}

u16 key(const char *path)
{
	return word_at(audited(sound, path)->entry + 0x11);
}

u16 data_block(const char *path, u32 index)
{
	return audited(sound, path)->forks[0].blocks[index];
}

u8 *key_block(const char *path)
{
	return disk->blocks[key(path)];
}

u16 second_block(void)
{
	return audited(sound, "DIR/F12")->entry_block;
}

void point(const char *path, u32 i, u16 block)
{
	key_block(path)[i] = block;
	key_block(path)[256 + i] = block >> 8;
}

void set_word(u8 *at, u16 value)
{
	put_little(at, 2, value);
}

void start(void)
{
	disk = new_sample(DISK_BLOCKS);
	take_as_sound();
}

void take_as_sound(void)
{
	sound = audit_disk(copy_ramdisk(disk));
	disk->writes = 0;
}

void mark_free(u32 block)
{
	disk->blocks[6][block / 8] |= 0x80 >> block % 8;
}

static void keep_report(void *context, const struct prodos_fault *fault)
{
	size_t used = strlen(reports);

	snprintf(reports + used, sizeof(reports) - used, "%s\n", fault->text);
}

struct prodos_volume *open_unchecked(bool salvage)
{
	struct prodos_options options = { .salvage = salvage, .report = keep_report };
	struct prodos_volume *volume;

	must(prodos_open(&disk->medium, &options, &volume));
	return volume;
}

struct prodos_volume *open_checked(bool salvage)
{
	struct prodos_volume *volume = open_unchecked(salvage);

	must(prodos_check(volume));
	return volume;
}

bool is_as_it_was(void)
{
	return !memcmp(disk->blocks, sound->disk->blocks, disk->medium.blocks * PRODOS_BLOCK_SIZE);
}

/* Returns 0, an errno, or 1 for wrong data. */
static int compare_fork(struct prodos_node *node, const struct audited_file *file, int id)
{
	static u8 data[AUDIT_FORK_BLOCKS * 512];
	ssize_t length = prodos_read(node, id, data, sizeof(data), 0);
	u8 right[512];
	u32 i;

	if (length != file->forks[id].eof)
		return length < 0 ? length : 1;
	for (i = 0; i * 512 < length; i++) {
		audited_block(sound, &file->forks[id], i, right);
		if (memcmp(right, data + i * 512, min_u64(512, length - i * 512)) != 0)
			return 1;
	}
	return 0;
}

static const char *loss_mark(int result)
{
	if (result == -EIO)
		return "!";
	return result > 0 ? "?" : "";
}

const char *losses(struct prodos_volume *volume)
{
	static char text[1024];
	const struct audited_file *file;
	size_t used = 0;

	*text = '\0';
	for (file = sound->files; file < sound->files + sound->count; file++) {
		struct prodos_node *node = node_at(volume, file->path);
		int result = -ENOENT;

		if (file->entry[0] >> 4 == 0xd)
			continue;
		if (node)
			result = compare_fork(node, file, 0);
		if (!result && file->forks[1].eof)
			result = compare_fork(node, file, 1);
		if (result)
			used += sprintf(text + used, "%s%.30s%s", used ? " " : "", file->path,
					loss_mark(result));
	}
	prodos_close(volume);
	return text;
}
