// SPDX-License-Identifier: GPL-2.0
/* Writes and reads an undo file: a header, the writes, the unchanged runs, and a CRC. */

#include <ctype.h>
#include <fcntl.h>
#include <unistd.h>

#include "disk/file/backup.h"
#include "fsck.h"

#define MAGIC_STEM	"a2scsi undo "
#define MAGIC		MAGIC_STEM "1\n"
#define CRC_SIZE	4

static void put_be64(u64 value, u8 *bytes)
{
	put_unaligned_be32(value >> 32, bytes);
	put_unaligned_be32(value, bytes + 4);
}

static u64 get_be64(const u8 *bytes)
{
	return (u64)get_unaligned_be32(bytes) << 32 | get_unaligned_be32(bytes + 4);
}

static size_t writes_size(const struct undo *undo)
{
	return undo->write_count * sizeof(*undo->writes);
}

static size_t runs_size(const struct undo *undo)
{
	return undo->run_count * sizeof(*undo->runs);
}

static u32 crc_of(const struct undo *undo)
{
	u32 crc = a2_crc32(0, &undo->header, sizeof(undo->header));

	crc = a2_crc32(crc, undo->writes, writes_size(undo));
	return a2_crc32(crc, undo->runs, runs_size(undo));
}

static bool write_part(FILE *file, const void *data, size_t length)
{
	return !length || fwrite(data, length, 1, file) == 1;
}

static bool write_undo(FILE *file, const void *context)
{
	const struct undo *undo = context;
	u8 crc[CRC_SIZE];

	put_unaligned_be32(crc_of(undo), crc);
	return write_part(file, &undo->header, sizeof(undo->header)) &&
	       write_part(file, undo->writes, writes_size(undo)) &&
	       write_part(file, undo->runs, runs_size(undo)) && write_part(file, crc, sizeof(crc));
}

/* Prints a path quoted for the shell, with no bytes that a terminal would interpret. */
static void print_path(const char *path)
{
	bool plain = true, printable = true;
	const char *c, *prefix = *path == '-' ? "./" : "";

	for (c = path; *c; c++) {
		plain &= isascii(*c) && (isalnum(*c) || strchr("+,-./:=@_", *c));
		printable &= isascii(*c) && isprint(*c) && *c != '\'';
	}
	if (printable) {
		printf(plain ? " %s%s" : " '%s%s'", prefix, path);
		return;
	}
	printf(" $'%s", prefix);
	for (c = path; *c; c++) {
		if (isascii(*c) && isprint(*c) && !strchr("'\\", *c))
			putchar(*c);
		else
			printf("\\x%02x", (u8)*c);
	}
	putchar('\'');
}

int save_undo_file(struct undo *undo, const char *path, const struct source_request *request,
		   struct a2_error *error)
{
	struct a2_backup backup = {
		.disk_path = request->path,
		.extension = "undo",
		.write = write_undo,
		.context = undo,
	};
	int err;

	memcpy(undo->header.magic, MAGIC, sizeof(MAGIC));
	put_be64(undo->disk_sectors, undo->header.disk_sectors);
	put_be64(undo->volume_start, undo->header.volume_start);
	put_unaligned_be32(undo->volume_blocks, undo->header.volume_blocks);
	put_unaligned_be32(undo->write_count, undo->header.write_count);
	put_unaligned_be32(undo->run_count, undo->header.run_count);
	err = a2_write_backup(&backup, path);
	if (err)
		return fail(error, err,
			    "%.150s: nothing was changed, since the undo file cannot be saved as %.150s: %s; name another with --undo-file",
			    request->path, backup.path, strerror(err));
	if (backup.fallback)
		complain("the working folder cannot be written, so the undo file is in %s; move it somewhere lasting",
			 backup.fallback);

	printf("To undo the repair: %s%s --undo", tool_name, request->ignore_map ? " --ignore-map" : "");
	print_path(backup.path);
	print_path(request->path);
	putchar('\n');
	/* Flush now, because the command matters most if the repair is interrupted. */
	fflush(stdout);
	return 0;
}

static int fail_damaged(const char *path, struct a2_error *error)
{
	return fail(error, EUCLEAN,
		    "%.300s: this undo file is damaged, or is no undo file; name the one that the repair printed",
		    path);
}

/* Runs must be in order and must not overlap, which limits how much reading they can cause. */
static bool has_sane_blocks(const struct undo *undo)
{
	u32 i, end = 0;

	for (i = 0; i < undo->write_count; i++) {
		if (get_unaligned_be32(undo->writes[i].block) >= undo->volume_blocks)
			return false;
	}
	for (i = 0; i < undo->run_count; i++) {
		u32 first = get_unaligned_be32(undo->runs[i].first);
		u32 count = get_unaligned_be32(undo->runs[i].count);

		if (first < end || (u64)first + count > undo->volume_blocks)
			return false;
		end = first + count;
	}
	return true;
}

static int read_header(struct undo *undo, int fd, const char *path, struct a2_error *error)
{
	static const char magic[sizeof(undo->header.magic)] = MAGIC;
	struct undo_header *header = &undo->header;

	if (a2_read_fully(fd, header, sizeof(*header), 0) ||
	    memcmp(header->magic, MAGIC_STEM, strlen(MAGIC_STEM)) != 0)
		return fail_damaged(path, error);
	if (memcmp(header->magic, magic, sizeof(magic)) != 0)
		return fail(error, EUCLEAN,
			    "%.300s: this undo file is of an unknown version; use the fsck.prodos that made it",
			    path);
	undo->disk_sectors = get_be64(header->disk_sectors);
	undo->volume_start = get_be64(header->volume_start);
	undo->volume_blocks = get_unaligned_be32(header->volume_blocks);
	undo->write_count = get_unaligned_be32(header->write_count);
	undo->run_count = get_unaligned_be32(header->run_count);
	if (undo->write_count > MAX_WRITES || undo->run_count > PRODOS_MAX_BLOCKS ||
	    undo->volume_blocks > PRODOS_MAX_BLOCKS || undo->volume_start > undo->disk_sectors ||
	    undo->volume_blocks > undo->disk_sectors - undo->volume_start)
		return fail_damaged(path, error);
	return 0;
}

static int read_undo(struct undo *undo, int fd, u64 size, const char *path, struct a2_error *error)
{
	u64 runs_at, crc_at;
	u8 crc[CRC_SIZE];

	if (read_header(undo, fd, path, error))
		return -1;
	runs_at = sizeof(undo->header) + writes_size(undo);
	crc_at = runs_at + runs_size(undo);
	if (size != crc_at + sizeof(crc))
		return fail_damaged(path, error);

	undo->writes = calloc(undo->write_count + 1, sizeof(*undo->writes));
	undo->runs = calloc(undo->run_count + 1, sizeof(*undo->runs));
	if (!undo->writes || !undo->runs)
		return fail_errno(error, path);
	if (a2_read_fully(fd, undo->writes, writes_size(undo), sizeof(undo->header)) ||
	    a2_read_fully(fd, undo->runs, runs_size(undo), runs_at) ||
	    a2_read_fully(fd, crc, sizeof(crc), crc_at) || get_unaligned_be32(crc) != crc_of(undo) ||
	    !has_sane_blocks(undo))
		return fail_damaged(path, error);
	return 0;
}

int load_undo_file(struct undo *undo, const char *path, struct a2_error *error)
{
	struct stat status;
	int fd, result;

	*undo = (struct undo){};
	if (stat(path, &status))
		return fail_errno(error, path);
	if (!S_ISREG(status.st_mode))
		return fail_damaged(path, error);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return fail_errno(error, path);
	result = read_undo(undo, fd, status.st_size, path, error);
	close(fd);
	return result;
}
