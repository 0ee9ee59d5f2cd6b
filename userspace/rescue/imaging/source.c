// SPDX-License-Identifier: GPL-2.0
/* The drive, or the file, that is being imaged. */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <a2scsi/text.h>

#include "internal.h"

#define NAME_LENGTH	32

const char *const id_field_names[ID_FIELDS] = {
	[VENDOR] = "vendor",
	[PRODUCT] = "product",
	[REVISION] = "revision",
	[BYTES] = "bytes",
	[BLOCK_SIZE] = "block size",
	[FIRST_SECTOR] = "first sector",
};

/* A file is copied as it is, whatever container it may be. */
static int open_file(struct source *source, struct a2_error *error)
{
	struct a2_disk *disk = &source->disk;

	disk->fd = open(source->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (disk->fd < 0)
		return fail_errno(error, source->path);
	source->is_open = true;
	source->size = disk->status.st_size;
	if (!source->size)
		return fail(error, ENOMEDIUM, "%.300s: the file is empty", source->path);
	return a2_disk_lock(disk, 0, 0, error);
}

/* Opens it exclusively, so that nobody can mount it during the rescue. */
static int open_device(struct source *source, struct a2_error *error)
{
	if (a2_disk_open_as(&source->disk, source->path, A2_DISK_EXCLUSIVE | A2_DISK_IGNORE_MAP,
			    error))
		return -1;
	source->is_open = true;
	source->size = source->disk.medium.sectors * SECTOR;
	return 0;
}

static void read_name(struct source *source, enum id_field field, const char *folder,
		      const char *file)
{
	char text[A2_TEXT_SIZE], *name = source->identity.fields[field];
	const char *start;
	size_t length;

	a2_sysfs_text(text, sizeof(text), "%s/%s", folder, file);
	start = text + strspn(text, " ");
	length = strlen(start);
	while (length && start[length - 1] == ' ')
		length--;
	if (*source->folder)
		snprintf(name, A2_TEXT_SIZE, "%.*s", (int)length, start);
	else
		a2scsi_escape(name, start, min_u64(length, NAME_LENGTH));
}

void identify_source(struct source *source)
{
	char folder[A2_TEXT_SIZE / 2], bus[A2SCSI_NAME_SIZE];
	u64 start = 0;

	source->identity = (struct identity){};
	source->block_size = source->disk.block_size;
	source->read_size = source->block_size;
	*source->folder = '\0';
	if (!a2_sysfs_folder_of(folder, sizeof(folder), &source->disk.status)) {
		/*
		 * A file has no vendor or product, and its path may change, so those fields stay
		 * empty.
		 */
	} else if (a2_sysfs_text(bus, sizeof(bus), "%s/a2scsi/bus", folder)) {
		snprintf(source->folder, sizeof(source->folder), "%s/a2scsi", folder);
		read_name(source, VENDOR, source->folder, "vendor");
		read_name(source, PRODUCT, source->folder, "product");
		read_name(source, REVISION, source->folder, "revision");
		source->block_size = a2_sysfs_number("%s/block_size", source->folder) ?: SECTOR;
		start = a2_sysfs_number("%s/start", source->folder);
	} else {
		read_name(source, VENDOR, folder, "device/vendor");
		read_name(source, PRODUCT, folder, "device/model");
		read_name(source, REVISION, folder, "device/rev");
		start = a2_sysfs_number("%s/start", folder);
	}

	/*
	 * Read whole blocks. Otherwise a large block would be read, or fail, once for each of
	 * its sectors.
	 */
	if (!(source->block_size % SECTOR) && !(start * SECTOR % source->block_size) &&
	    source->block_size <= MAX_READ_SIZE)
		source->read_size = source->block_size;
	snprintf(source->identity.fields[BYTES], A2_TEXT_SIZE, "%llu", source->size);
	snprintf(source->identity.fields[BLOCK_SIZE], A2_TEXT_SIZE, "%u", source->block_size);
	snprintf(source->identity.fields[FIRST_SECTOR], A2_TEXT_SIZE, "%llu", start);
}

static int check_source(struct rescue *rescue)
{
	struct source *source = &rescue->source;

	if (source->read_size > MAX_READ_SIZE)
		return fail(&rescue->error, EINVAL, "%.300s: blocks of %u bytes are not supported",
			    source->path, source->read_size);
	if (*source->folder && a2_sysfs_number("%s/write_enabled", source->folder))
		return fail(&rescue->error, EPERM,
			    "%.300s: the drive is write-enabled, so it could change under the copy; run a2ctl write-protect first",
			    source->path);
	return 0;
}

/* The driver turns this off when the node is closed, so even SIGKILL cannot leave it on. */
static int begin_reading_twice(struct rescue *rescue)
{
	struct source *source = &rescue->source;
	struct a2scsi_settings settings;

	if (!rescue->options.read_twice)
		return 0;
	if (!*source->folder)
		return fail(&rescue->error, EOPNOTSUPP,
			    "%.300s: --read-twice needs a node of this driver; see a2ctl attach",
			    source->path);
	if (!ioctl(source->disk.fd, A2SCSI_IOC_READ_TWICE))
		return 0;
	if (errno != ENOTTY)
		return fail_errno(&rescue->error, source->path);

	if (a2_get_settings(source->path, &settings, &rescue->error))
		return -1;
	if (settings.flags & A2SCSI_SETTING_READ_TWICE)
		return 0;
	return fail(&rescue->error, ENOTTY,
		    "%.300s: the loaded driver is older than a2ctl; run a2ctl set --read-twice on the drive first",
		    source->path);
}

int open_source(struct rescue *rescue)
{
	struct source *source = &rescue->source;
	struct a2_disk *disk = &source->disk;
	int result;

	*disk = (struct a2_disk){ .path = source->path, .block_size = SECTOR };
	if (stat(source->path, &disk->status))
		return fail_errno(&rescue->error, source->path);
	result = S_ISREG(disk->status.st_mode) ? open_file(source, &rescue->error) :
						 open_device(source, &rescue->error);
	if (!result) {
		identify_source(source);
		result = check_source(rescue) ?: begin_reading_twice(rescue);
	}
	if (result)
		close_source(rescue);
	return result;
}

void close_source(struct rescue *rescue)
{
	struct source *source = &rescue->source;

	if (source->is_open)
		a2_disk_close(&source->disk);
	source->is_open = false;
}

bool source_is_ready(const struct source *source, char why[A2_TEXT_SIZE])
{
	char state[A2SCSI_NAME_SIZE];

	if (!*source->folder)
		return true;
	a2_sysfs_text(state, sizeof(state), "%s/state", source->folder);
	if (!strcmp(state, "ready"))
		return true;
	if (why && !a2_sysfs_text(why, A2_TEXT_SIZE, "%s/fault", source->folder))
		snprintf(why, A2_TEXT_SIZE, "the drive has been detached; attach it again");
	return false;
}

int check_identity(struct rescue *rescue, const struct identity *expected, const char *other)
{
	const struct source *source = &rescue->source;
	unsigned int i;

	for (i = 0; i < ID_FIELDS; i++) {
		if (strcmp(source->identity.fields[i], expected->fields[i]) != 0)
			return fail(&rescue->error, EMEDIUMTYPE,
				    "%.130s: this is not the drive of %.130s (%s '%s', not '%s'); choose another name for its image",
				    source->path, other, id_field_names[i], source->identity.fields[i],
				    expected->fields[i]);
	}
	return 0;
}
