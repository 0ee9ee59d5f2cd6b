// SPDX-License-Identifier: GPL-2.0
/* Distinguishes blank media from data, and identifies the data where possible. */

#include <stdlib.h>

#include "content.h"

#define CHUNK_SECTORS		128
#define SECTORS_IN_MIB		2048
#define QUICK_DRIVE_SECTORS		(4 * SECTORS_IN_MIB)
#define QUICK_FILE_SECTORS		(256 * SECTORS_IN_MIB)
/* Formatters fill a disk with one byte, or with a pattern such as 6D B6 DB. */
#define MAX_FILL_PERIOD		4

#define SCAN_ADVICE		"a2ctl scan searches it for volumes"

struct examiner {
	struct a2_disk *disk;
	struct a2_content *content;
	u64 start;
	u64 sectors;
	u64 sectors_read;
	bool has_data;
	u8 fill[A2SCSI_SECTOR_SIZE];	/* the first sector */
	u8 chunk[CHUNK_SECTORS * A2SCSI_SECTOR_SIZE];
};

__printf(4, 5)
static void set_result(struct a2_content *content, enum a2_content_kind kind, const char *advice,
		       const char *format, ...)
{
	va_list args;

	content->kind = kind;
	content->advice = advice;
	va_start(args, format);
	vsnprintf(content->what.text, sizeof(content->what.text), format, args);
	va_end(args);
}

bool a2_is_fill(const u8 *sector)
{
	unsigned int period;

	for (period = 1; period <= MAX_FILL_PERIOD; period++) {
		if (!memcmp(sector, sector + period, A2SCSI_SECTOR_SIZE - period))
			return true;
	}
	return false;
}

/* Returns true if the sector was recognised, and the result has been set. */
static bool examine_sector(struct examiner *examiner, u64 number, const u8 *sector)
{
	const struct a2_filesystem *filesystem;
	struct a2_volume volume;
	const char *file;

	if (!number) {
		memcpy(examiner->fill, sector, sizeof(examiner->fill));
		examiner->has_data = !a2_is_fill(sector);
	} else if (memcmp(examiner->fill, sector, sizeof(examiner->fill)) != 0) {
		examiner->has_data = true;
	}
	if (!examiner->has_data)
		return false;

	file = number ? NULL : a2_name_image_file(sector, examiner->sectors * A2SCSI_SECTOR_SIZE);
	if (file) {
		set_result(examiner->content, A2_CONTENT_VOLUME, "copy it into a file, and open that",
			   "%s that was copied in with its header", file);
		return true;
	}
	if (a2_recognise_header(&volume, sector)) {
		set_result(examiner->content, A2_CONTENT_REMAINS, SCAN_ADVICE,
			   "the header of %s, in block %llu", volume.filesystem->description, number);
		return true;
	}
	filesystem = a2_recognise_structure(sector);
	if (filesystem)
		set_result(examiner->content, A2_CONTENT_REMAINS, SCAN_ADVICE,
			   "what look like the remains of %s, such as block %llu",
			   filesystem->description, number);
	return filesystem;
}

static bool has_read_enough(const struct examiner *examiner)
{
	enum a2_effort effort = examiner->content->effort;
	bool is_drive = S_ISBLK(examiner->disk->status.st_mode);

	if (effort == A2_EFFORT_SEARCH)
		return false;
	if (!examiner->has_data && (effort == A2_EFFORT_PROVE_BLANK || !is_drive))
		return false;
	return examiner->sectors_read >= (is_drive ? QUICK_DRIVE_SECTORS : QUICK_FILE_SECTORS);
}

static void set_unreadable(struct a2_content *content, u64 sector)
{
	set_result(content, A2_CONTENT_UNREADABLE, SCAN_ADVICE,
		   "blocks that cannot be read, after block %llu, and so perhaps a volume", sector);
}

static void scan_sectors(struct examiner *examiner)
{
	struct a2_content *content = examiner->content;
	u64 i, done = 0;

	while (done < examiner->sectors && !has_read_enough(examiner)) {
		u64 place = examiner->start + done, left = examiner->sectors - done;
		u64 hole = a2_disk_count_hole(examiner->disk, place, left);
		/* A hole in an image file is all zeros, so reading one sector of it is enough. */
		u64 count = hole ? 1 : min_u64(left, CHUNK_SECTORS);

		if (a2_disk_read(examiner->disk, place, count, examiner->chunk)) {
			set_unreadable(content, done);
			return;
		}
		for (i = 0; i < count; i++) {
			if (examine_sector(examiner, done + i, examiner->chunk + i * A2SCSI_SECTOR_SIZE))
				return;
		}
		examiner->sectors_read += count;
		done += hole ?: count;
		if (content->progress)
			content->progress(done, examiner->sectors);
	}
	if (examiner->has_data)
		set_result(content, A2_CONTENT_UNKNOWN, SCAN_ADVICE, "data of an unknown kind");
	else if (done < examiner->sectors)
		set_result(content, A2_CONTENT_BLANK_SO_FAR, SCAN_ADVICE,
			   "whatever follows its first %llu MiB, which are blank", done / SECTORS_IN_MIB);
	else
		set_result(content, A2_CONTENT_BLANK, NULL, "nothing");
}

/* Returns true if the result has been set, because a volume begins here or a read failed. */
static bool recognise_start(struct a2_disk *disk, u64 start, u64 sectors,
			    struct a2_content *content)
{
	struct a2_region region = { &disk->medium, start, sectors };
	struct a2_volume volume;

	if (a2_recognise(&volume, &region)) {
		set_unreadable(content, 0);
		return true;
	}
	if (!volume.filesystem)
		return false;
	a2_set_volume(&content->volume, &volume);
	if (volume.filesystem->name_starts_paths)
		set_result(content, A2_CONTENT_VOLUME, volume.filesystem->advice, "%s",
			   a2_volume_phrase(&content->volume).text);
	else
		set_result(content, A2_CONTENT_VOLUME, volume.filesystem->advice, "%s",
			   volume.filesystem->description);
	return true;
}

int a2_examine_content(struct a2_disk *disk, u64 start, u64 sectors, struct a2_content *content,
		       struct a2_error *error)
{
	struct examiner *examiner;
	struct a2_phrase foreign;

	content->volume = (struct a2_partition){};
	if (recognise_start(disk, start, sectors, content))
		return 0;

	examiner = calloc(1, sizeof(*examiner));
	if (!examiner)
		return fail_errno(error, disk->path);
	examiner->disk = disk;
	examiner->content = content;
	examiner->start = start;
	examiner->sectors = sectors;
	scan_sectors(examiner);
	free(examiner);
	if (content->kind != A2_CONTENT_UNKNOWN && content->kind != A2_CONTENT_REMAINS)
		return 0;

	/*
	 * The user may have named the wrong drive. Another system's volume takes precedence over
	 * Apple structures, which may be just disk images stored on it.
	 */
	if (a2_name_foreign_volume(disk, start, sectors, &foreign, error))
		return -1;
	if (*foreign.text)
		set_result(content, A2_CONTENT_VOLUME, "check that this is the disk that you meant",
			   "%s", foreign.text);
	return 0;
}
