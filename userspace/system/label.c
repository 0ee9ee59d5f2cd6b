// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a volume's label with as few reads as possible, and only if the label can have changed.
 * The kernel's sequence numbers show whether an event came before or after the last read.
 */

#include <blkid.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "a2scsi_id.h"
#include "volumes/volumes.h"

#define STATE_FOLDER		"/run/a2scsi"
/* Stop early, since labels are not worth the wear on a failing drive. */
#define MAX_FAILED_READS	2
/* Shorter than udev's timeout for an event. */
#define LOCK_SECONDS		100
#define LOCK_TRIES_PER_SECOND	50

/*
 * Counts a drive's failed reads, in a file. The file's lock also serialises the reads for its
 * nodes.
 */
struct failures {
	uint64_t diskseq;
	uint64_t last_event;
	uint64_t count;
};

static bool event_has(const char *key, const char *value)
{
	return !strcmp(getenv(key) ?: "", value);
}

static bool event_is_after(uint64_t number)
{
	return strtoull(getenv("SEQNUM") ?: "0", NULL, 10) > number;
}

static bool can_have_changed(const char *node, uint64_t read_at)
{
	if (!event_is_after(read_at))
		return false;
	/*
	 * udev does not see every kind of write, so read the label again whenever the drive
	 * becomes write-protected.
	 */
	if (event_has("DISK_MEDIA_CHANGE", "1") || event_has("DISK_RO", "1"))
		return true;
	return !getenv("DISK_RO") && !a2_sysfs_number("/sys/block/%s/ro", node);
}

static bool is_whole_cd(const char *node, const char *drive)
{
	char kind[A2SCSI_NAME_SIZE];

	read_attribute(kind, node, "kind");
	return !strcmp(node, drive) && !strcmp(kind, "cd");
}

static bool holds_plain_volume(const char *node, const char *drive)
{
	char text[A2_TEXT_SIZE];

	if (!strcmp(node, drive)) {
		read_attribute(text, node, "map_scheme");
		return !strcmp(text, a2scsi_scheme_name(A2SCSI_SCHEME_NONE));
	}
	read_attribute(text, node, "type");
	return strncasecmp(text, "Apple_Driver", strlen("Apple_Driver")) != 0 &&
	       strcasecmp(text, "Apple_Patches") != 0;
}

static bool may_hold_volume(const char *node, const char *drive)
{
	char wanted[A2SCSI_NAME_SIZE], found[A2SCSI_NAME_SIZE];

	read_attribute(wanted, node, "map_wanted");
	read_attribute(found, node, "map_scheme");
	/*
	 * The user has asked for no reads, or the map has not been read yet; that will cause
	 * another event.
	 */
	if (!strcmp(wanted, a2scsi_scheme_name(A2SCSI_SCHEME_NONE)) ||
	    !strcmp(found, a2scsi_scheme_name(A2SCSI_SCHEME_AUTO)))
		return false;
	return holds_plain_volume(node, drive) || is_whole_cd(node, drive);
}

static int read_sector(void *context, u64 sector, u8 *data)
{
	static u8 aligned[A2SCSI_SECTOR_SIZE] __attribute__((aligned(A2SCSI_SECTOR_SIZE)));

	if (a2_read_fully(*(int *)context, aligned, sizeof(aligned), sector * sizeof(aligned)))
		return -EIO;
	memcpy(data, aligned, sizeof(aligned));
	return 0;
}

static int name_by_sector(struct a2_partition *partition, const struct a2scsi_medium *medium,
			  unsigned int header_sector)
{
	struct a2_region region = { medium, partition->start, partition->sectors };
	struct a2_volume volume;
	int err = a2_recognise_at(&volume, &region, header_sector);

	a2_set_volume(partition, &volume);
	return err;
}

/* DOS 3.3 keeps its header in one of three places, of which a large volume has only one. */
static int name_dos_volume(struct a2_partition *partition, const struct a2scsi_medium *medium)
{
	const struct a2_filesystem *filesystem;
	unsigned int i, tried = 0;
	int err = 0;

	for (i = 0; !err && !partition->volume_format && (filesystem = a2_filesystem_at(i)); i++) {
		if (strcmp(filesystem->format, "dos33") != 0 || filesystem->header_sector == tried)
			continue;
		tried = filesystem->header_sector;
		err = name_by_sector(partition, medium, tried);
	}
	return err;
}

/*
 * Reads through the drive's node, since an open partition would block a rescan. Returns -EAGAIN
 * if no read was tried.
 */
static int name_volume(const char *node, const char *drive, struct a2_partition *volume)
{
	char path[PATH_MAX], state[A2SCSI_NAME_SIZE];
	int fd, err = 0;
	struct a2scsi_medium medium = { .read = read_sector, .context = &fd };

	read_attribute(state, node, "state");
	snprintf(path, sizeof(path), "/dev/%s", drive);
	fd = strcmp(state, "ready") ? -1 : open(path, O_RDONLY | O_DIRECT | O_CLOEXEC);
	if (fd < 0)
		return -EAGAIN;

	medium.sectors = a2_sysfs_number("/sys/block/%s/size", drive);
	volume->start = a2_node_number(node, "start");
	volume->sectors = a2_sysfs_number("/sys/block/%s/size", node);
	if (is_whole_cd(node, drive))
		err = name_by_sector(volume, &medium, a2_filesystem_of("iso9660")->header_sector);
	if (!err && !volume->volume_format && holds_plain_volume(node, drive))
		err = name_by_sector(volume, &medium, A2SCSI_VOLUME_SECTOR);
	if (!err && holds_plain_volume(node, drive) && !is_whole_cd(node, drive))
		err = name_dos_volume(volume, &medium);
	close(fd);
	return err;
}

static int lock_failures(const char *drive)
{
	unsigned int tries = LOCK_SECONDS * LOCK_TRIES_PER_SECOND;
	char path[PATH_MAX];
	int fd;

	mkdir(STATE_FOLDER, 0700);
	snprintf(path, sizeof(path), STATE_FOLDER "/%s", drive);
	fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	while (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB)) {
		if (!--tries) {
			close(fd);
			return -1;
		}
		usleep(1000000 / LOCK_TRIES_PER_SECOND);
	}
	return fd;
}

/* Returns the number of the last event before the read, or 0 if there was no read. */
static uint64_t read_unless_failing(const char *node, const char *drive,
				    struct a2_partition *volume)
{
	uint64_t now, diskseq = a2_sysfs_number("/sys/block/%s/diskseq", drive);
	int err = -EAGAIN, fd = lock_failures(drive);
	struct failures failures;

	if (fd < 0)
		return 0;
	now = a2_sysfs_number("/sys/kernel/uevent_seqnum");
	if (a2_read_fully(fd, &failures, sizeof(failures), 0) || failures.diskseq != diskseq ||
	    (event_has("DISK_MEDIA_CHANGE", "1") && event_is_after(failures.last_event)))
		failures = (struct failures){ .diskseq = diskseq };

	if (failures.count < MAX_FAILED_READS)
		err = name_volume(node, drive, volume);
	if (err && err != -EAGAIN) {
		failures.count++;
		failures.last_event = now;
	}
	a2_write_fully(fd, &failures, sizeof(failures), 0);
	close(fd);
	return err == -EAGAIN ? 0 : now;
}

/* What udev keeps for the next event is "EVENT [TYPE [LABEL ENCODED_LABEL]]". */
static void read_record(const char *node, const char *drive, char *record, size_t size)
{
	char safe[A2_TEXT_SIZE] = "", encoded[ENCODED_SIZE] = "";
	struct a2_partition volume = {};
	uint64_t read_at = read_unless_failing(node, drive, &volume);
	char *name = volume.volume_name, *end = name + strlen(name);

	while (end > name && end[-1] == ' ')
		*--end = '\0';
	blkid_safe_string(name, safe, sizeof(safe));
	blkid_encode_string(name, encoded, sizeof(encoded));
	if (read_at)
		snprintf(record, size, "%llu %s %s %s", (unsigned long long)read_at,
			 volume.volume_format ?: "", safe, encoded);
}

void print_volume(const char *node, const char *drive)
{
	static const char *const keys[] = { "ID_FS_TYPE", "ID_FS_LABEL", "ID_FS_LABEL_ENC" };
	const char *kept = getenv("A2SCSI_VOLUME") ?: "";
	char record[2 * ENCODED_SIZE] = "", *rest, *word;
	unsigned int i;

	if (!may_hold_volume(node, drive))
		*record = '\0';
	else if (!*kept || can_have_changed(node, strtoull(kept, NULL, 10)))
		read_record(node, drive, record, sizeof(record));
	else
		snprintf(record, sizeof(record), "%s", kept);

	printf("A2SCSI_VOLUME=%s\n", record);
	if (!strtok_r(record, " ", &rest))
		return;
	for (i = 0; i < ARRAY_SIZE(keys) && (word = strtok_r(NULL, " ", &rest)); i++)
		printf("%s=%s\n", keys[i], word);
	if (i)
		puts("ID_FS_USAGE=filesystem");
}
