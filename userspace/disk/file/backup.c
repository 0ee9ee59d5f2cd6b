// SPDX-License-Identifier: GPL-2.0
/* Chooses a name for a backup, and writes it so that it survives a crash. */

#include <ctype.h>
#include <time.h>
#include <unistd.h>

#include "backup.h"

#define CRC32_POLYNOMIAL 0xedb88320

u32 a2_crc32(u32 crc, const void *data, size_t length)
{
	const u8 *byte;
	unsigned int bit;

	crc = ~crc;
	for (byte = data; length--; byte++) {
		crc ^= *byte;
		for (bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? CRC32_POLYNOMIAL : 0);
	}
	return ~crc;
}

static int save(struct a2_backup *backup)
{
	FILE *file = fopen(backup->path, "wxe");
	int err = 0;

	if (!file)
		return errno;
	if (!backup->write(file, backup->context) || fflush(file) || fsync(fileno(file)))
		err = errno;
	if (fclose(file) && !err)
		err = errno;
	if (!err)
		err = a2_sync_folder_of(backup->path);
	if (err)
		unlink(backup->path);
	return err;
}

/* Makes a name that needs no quoting in a shell, whatever the image is called. */
static int save_in(struct a2_backup *backup, const char *folder)
{
	const char *slash = strrchr(backup->disk_path, '/');
	char name[64], date[32] = "", *c;
	time_t now = time(NULL);
	unsigned int serial = 0;
	struct tm fields;
	int err;

	snprintf(name, sizeof(name), "%s", slash ? slash + 1 : backup->disk_path);
	for (c = name; *c; c++) {
		if (!isascii(*c) || !(isalnum(*c) || (c > name && strchr(".-", *c))))
			*c = '_';
	}
	if (localtime_r(&now, &fields))
		strftime(date, sizeof(date), "%Y%m%d-%H%M%S", &fields);
	do {
		snprintf(backup->path, sizeof(backup->path), "%s%s-%s-%02u.%s", folder, name, date,
			 ++serial, backup->extension);
		err = save(backup);
	} while (err == EEXIST);
	return err;
}

static int save_anywhere(struct a2_backup *backup)
{
	static const char *const folders[] = { "", "/var/tmp/", "/tmp/" };
	unsigned int i = 0;
	int err;

	do {
		err = save_in(backup, folders[i]);
	} while ((err == EROFS || err == EACCES || err == ENOENT) && ++i < ARRAY_SIZE(folders));
	if (!err && i)
		backup->fallback = folders[i];
	return err;
}

int a2_write_backup(struct a2_backup *backup, const char *path)
{
	backup->fallback = NULL;
	if (!path)
		return save_anywhere(backup);
	snprintf(backup->path, sizeof(backup->path), "%s", path);
	return strlen(path) < sizeof(backup->path) ? save(backup) : ENAMETOOLONG;
}
