// SPDX-License-Identifier: GPL-2.0
/* Finds the image in a gzip or zip file, and its ddrescue mapfile. */

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "disk.h"
#include "disk/file/packed.h"

#define SMALLEST_FLOPPY		(35 * 13 * 256)
#define TWOIMG_HEADER_SIZE	64
#define DISKCOPY_HEADER_SIZE	84
/* For every size of floppy, the length of the tags is a multiple of this. */
#define DISKCOPY_MULTIPLE	128

/* Names in a zip archive need not be unique. */
struct member {
	char name[PATH_MAX + sizeof(".map.gz")];
	unsigned int number;	/* or 0 for the first of that name */
};

static bool ends_in(const char *name, const char *ending)
{
	size_t length = strlen(name);

	return length >= strlen(ending) && !strcasecmp(name + length - strlen(ending), ending);
}

static void drop_ending(char *name, const char *ending)
{
	if (ends_in(name, ending))
		name[strlen(name) - strlen(ending)] = '\0';
}

/* The files that macOS adds to an archive by itself. */
static bool is_finder_metadata(const char *name)
{
	const char *slash = strrchr(name, '/'), *last = slash ? slash + 1 : name;

	return !strncmp(last, "._", 2) || !strcmp(last, ".DS_Store");
}

/* Archives often hold notes and pictures too, so guess by the name and the size. */
static bool looks_like_image(const char *name, u64 size)
{
	static const char *const endings[] = {
		".po", ".hdv", ".hda", ".img", ".image", ".iso", ".dsk", ".do", ".d13", ".2mg",
		".2img", ".dc", ".dc42", ".bin", ".gz", ".woz", ".nib", ".sdk", ".chd",
	};
	size_t i;

	if (ends_in(name, ".map.gz") || ends_in(name, ".log.gz"))
		return false;
	for (i = 0; i < ARRAY_SIZE(endings); i++) {
		if (ends_in(name, endings[i]))
			return true;
	}
	return size >= SMALLEST_FLOPPY &&
	       (!(size % A2SCSI_SECTOR_SIZE) || size % A2SCSI_SECTOR_SIZE == TWOIMG_HEADER_SIZE ||
		size % DISKCOPY_MULTIPLE == DISKCOPY_HEADER_SIZE);
}

/* Chooses the only member that looks like an image, or else the only file. */
static int choose_member(struct a2_packed *packed, struct member *chosen)
{
	unsigned int files = 0, images = 0;
	int found = a2_packed_rewind(packed);

	while (found >= 0 && (found = a2_packed_next(packed)) > 0) {
		const char *name = a2_packed_name(packed);
		bool is_image = looks_like_image(name, a2_packed_size(packed));

		if (is_finder_metadata(name))
			continue;
		if (is_image && images++)
			return fail(packed->error, EMEDIUMTYPE,
				    "%.200s: this zip archive holds more than one image, such as %.100s and %.100s; unpack it with unzip",
				    packed->path, chosen->name, name);
		if (!files++ || is_image) {
			snprintf(chosen->name, PATH_MAX, "%s", name);
			chosen->number = packed->member;
		}
	}
	if (found || images || files == 1)
		return found;
	return fail(packed->error, EMEDIUMTYPE,
		    "%.300s: this is a zip archive of %u files, none of which looks like a disk image; unpack it with unzip",
		    packed->path, files);
}

/* Moves to the member. Returns 1, 0 if there is no such member, or -1. */
static int find_member(struct a2_packed *zip, const struct member *member)
{
	int found = a2_packed_rewind(zip);

	while (found >= 0 && (found = a2_packed_next(zip)) > 0) {
		if (zip->member >= member->number && !strcmp(a2_packed_name(zip), member->name))
			break;
	}
	return found;
}

/* Puts the descriptor of the member in *@fd, or -1 if there is none. */
static int extract(struct a2_packed *zip, const struct member *member, unsigned int max_mib,
		   int *fd)
{
	struct a2_unpacked unpacked = { .fd = -1 };
	int result = find_member(zip, member);

	if (result > 0)
		result = a2_packed_copy(zip, max_mib, &unpacked);
	if (result && unpacked.fd >= 0)
		close(unpacked.fd);
	*fd = result ? -1 : unpacked.fd;
	return result;
}

/* The image's mapfile may be in the same archive, or beside the archive. */
static int find_map_of_member(struct a2_disk *disk, struct a2_packed *zip, const char *name)
{
	const char *folder_end = strrchr(disk->path, '/'), *slash = strrchr(name, '/');
	static const char *const endings[] = { ".map", ".map.gz" };
	struct member map = {};
	char path[PATH_MAX];
	size_t i;
	int fd;

	for (i = 0; i < ARRAY_SIZE(endings); i++) {
		snprintf(map.name, sizeof(map.name), "%.*s%s", PATH_MAX, name, endings[i]);
		if (extract(zip, &map, A2_MAX_MAPFILE_MIB, &fd))
			return -1;
		if (fd >= 0)
			return a2_take_missing(&disk->missing, fd, disk->path, disk->status.st_size,
					       zip->error);
	}
	/* If the path is too long, there can be no such mapfile. */
	if (snprintf(path, sizeof(path), "%.*s%s", folder_end ? (int)(folder_end + 1 - disk->path) : 0,
		     disk->path, slash ? slash + 1 : name) >= (int)sizeof(path))
		return 0;
	return a2_load_missing(&disk->missing, path, disk->status.st_size, zip->error);
}

static int gunzip_image(struct a2_disk *disk, struct a2_error *error)
{
	if (a2_gunzip_if_packed(&disk->fd, disk->path, A2_MAX_UNPACKED_MIB, error))
		return -1;
	disk->status.st_size = lseek(disk->fd, 0, SEEK_END);
	return 0;
}

static int unpack_zip(struct a2_disk *disk, struct a2_packed *zip, bool use_map)
{
	struct member image = {};
	int fd;

	if (choose_member(zip, &image) || extract(zip, &image, A2_MAX_UNPACKED_MIB, &fd))
		return -1;
	if (fd < 0)
		return fail(zip->error, ESTALE, "%.300s: it changed while it was read", disk->path);
	disk->fd = fd;
	if (gunzip_image(disk, zip->error))
		return -1;
	drop_ending(image.name, ".gz");
	return use_map ? find_map_of_member(disk, zip, image.name) : 0;
}

/* Compressing FILE leaves its mapfile as FILE.map, beside FILE.gz. */
static int unpack_gzip(struct a2_disk *disk, bool use_map, struct a2_error *error)
{
	char path[PATH_MAX];

	if (gunzip_image(disk, error))
		return -1;
	if (!use_map || !realpath(disk->path, path) || !ends_in(path, ".gz"))
		return 0;
	drop_ending(path, ".gz");
	return a2_load_missing(&disk->missing, path, disk->status.st_size, error);
}

const char *a2_packing_of(const u8 *head)
{
	if (a2_is_gzip(head))
		return "a gzip archive";
	return memcmp(head, "PK\3\4", 4) ? NULL : "a zip archive";
}

bool a2_has_packed_name(const char *path)
{
	char real[PATH_MAX];

	return realpath(path, real) && (ends_in(real, ".gz") || ends_in(real, ".zip"));
}

int a2_unpack(struct a2_disk *disk, const u8 *head, bool use_map, struct a2_error *error)
{
	struct a2_packed packed = {
		.path = disk->path, .fd = disk->fd, .is_zip = !a2_is_gzip(head), .error = error,
	};
	int result;

	if (disk->missing.count)
		return fail(error, EIO, "%.300s: the rescue's map says that part of this archive is missing; unpack what you can of it",
			    disk->path);
	/* A mapfile of the archive says nothing about the image inside it. */
	a2_free_missing(&disk->missing);
	if ((u64)disk->status.st_size > (u64)A2_MAX_UNPACKED_MIB << 20)
		return a2_packed_too_large(&packed, A2_MAX_UNPACKED_MIB);
	if (!packed.is_zip)
		return unpack_gzip(disk, use_map, error);

	result = unpack_zip(disk, &packed, use_map);
	a2_packed_end(&packed);
	if (disk->fd != packed.fd)
		close(packed.fd);
	return result;
}
