// SPDX-License-Identifier: GPL-2.0
/* Reads gzip and zip files with libarchive, into temporary files that have no name. */

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "loader.h"
#include "packed.h"

#define BUFFER_SIZE		65536
#define MAX_MEMBERS		10000
#define GZIP_MAGIC		"\x1f\x8b\x08"
#define GZIP_TRAILER_SIZE	8
#define BEST_DEFLATE_RATIO	1032

static struct {
	typeof(archive_read_new) *read_new;
	typeof(archive_read_free) *read_free;
	typeof(archive_read_support_filter_gzip) *support_gzip;
	typeof(archive_read_support_format_raw) *support_raw;
	typeof(archive_read_support_format_zip_seekable) *support_zip;
	typeof(archive_read_open_fd) *open_fd;
	typeof(archive_read_next_header) *next_header;
	typeof(archive_read_data) *read_data;
	typeof(archive_filter_bytes) *filter_bytes;
	typeof(archive_error_string) *error_string;
	typeof(archive_entry_pathname) *pathname;
	typeof(archive_entry_filetype) *filetype;
	typeof(archive_entry_size) *size;
	unsigned long (*crc32)(unsigned long crc, const u8 *data, unsigned int length);
} lib;

static const struct a2_symbol archive_symbols[] = {
	{ "archive_read_new", &lib.read_new },
	{ "archive_read_free", &lib.read_free },
	{ "archive_read_support_filter_gzip", &lib.support_gzip },
	{ "archive_read_support_format_raw", &lib.support_raw },
	{ "archive_read_support_format_zip_seekable", &lib.support_zip },
	{ "archive_read_open_fd", &lib.open_fd },
	{ "archive_read_next_header", &lib.next_header },
	{ "archive_read_data", &lib.read_data },
	{ "archive_filter_bytes", &lib.filter_bytes },
	{ "archive_error_string", &lib.error_string },
	{ "archive_entry_pathname", &lib.pathname },
	{ "archive_entry_filetype", &lib.filetype },
	{ "archive_entry_size", &lib.size },
	{}
};

static const struct a2_symbol zlib_symbols[] = { { "crc32", &lib.crc32 }, {} };

static int fail_damaged(struct a2_packed *packed)
{
	const char *cause = lib.error_string(packed->archive) ?: "it ends too soon";

	return fail(packed->error, EBADMSG,
		    "%.200s: it cannot be opened (%.*s), though it begins like a %s archive; unpack it with %s",
		    packed->path, (int)min_u64(strcspn(cause, "\n"), 150), cause,
		    packed->is_zip ? "zip" : "gzip", packed->is_zip ? "unzip" : "gunzip");
}

int a2_packed_too_large(struct a2_packed *packed, unsigned int max_mib)
{
	return fail(packed->error, EFBIG, "%.300s: it holds more than the %u MiB that can be opened packed; unpack it with %s",
		    packed->path, max_mib, packed->is_zip ? "unzip" : "gunzip");
}

void a2_packed_end(struct a2_packed *packed)
{
	if (packed->archive)
		lib.read_free(packed->archive);
	packed->archive = NULL;
}

int a2_packed_rewind(struct a2_packed *packed)
{
	a2_packed_end(packed);
	if (a2_load_library("libarchive.so.13", archive_symbols, packed->path, packed->error) ||
	    a2_load_library("libz.so.1", zlib_symbols, packed->path, packed->error))
		return -1;
	packed->member = 0;
	packed->archive = lib.read_new();
	if (!packed->archive || lseek(packed->fd, 0, SEEK_SET))
		return fail_errno(packed->error, packed->path);
	if (packed->is_zip) {
		lib.support_zip(packed->archive);
	} else {
		lib.support_gzip(packed->archive);
		lib.support_raw(packed->archive);
	}
	return lib.open_fd(packed->archive, packed->fd, BUFFER_SIZE) ? fail_damaged(packed) : 0;
}

/*
 * libarchive converts names to the current locale, and drops any that it cannot convert, as in
 * the C locale.
 */
static int next_header_in_utf8(struct a2_packed *packed)
{
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	locale_t callers = uselocale(utf8);
	int result = lib.next_header(packed->archive, &packed->entry);

	uselocale(callers);
	if (utf8)
		freelocale(utf8);
	return result;
}

int a2_packed_next(struct a2_packed *packed)
{
	do {
		int result = next_header_in_utf8(packed);

		if (result == ARCHIVE_EOF)
			return 0;
		/* A malformed name is only a warning. */
		if (result < ARCHIVE_WARN)
			return fail_damaged(packed);
		if (++packed->member > MAX_MEMBERS)
			return fail(packed->error, EFBIG, "%.300s: it holds more than %u files; unpack it with unzip",
				    packed->path, MAX_MEMBERS);
	} while (lib.filetype(packed->entry) != AE_IFREG);
	return 1;
}

const char *a2_packed_name(const struct a2_packed *packed)
{
	return lib.pathname(packed->entry) ?: "?";
}

u64 a2_packed_size(const struct a2_packed *packed)
{
	return lib.size(packed->entry);
}

/* Prefers a file on disk, since the image may be larger than a small machine's memory. */
static int open_temporary(void)
{
	int fd = open(secure_getenv("TMPDIR") ?: "/var/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

	return fd >= 0 ? fd : memfd_create("a2scsi image", MFD_CLOEXEC);
}

static int fail_temporary(struct a2_packed *packed, int code)
{
	return fail(packed->error, EIO, "%.300s: it cannot be unpacked into a temporary file (%s); set TMPDIR to a folder with room",
		    packed->path, strerror(code));
}

int a2_packed_copy(struct a2_packed *packed, unsigned int max_mib, struct a2_unpacked *unpacked)
{
	u8 data[BUFFER_SIZE];
	ssize_t length;

	if (lib.size(packed->entry) > (int64_t)max_mib << 20)
		return a2_packed_too_large(packed, max_mib);
	unpacked->fd = open_temporary();
	if (unpacked->fd < 0)
		return fail_temporary(packed, errno);
	while ((length = lib.read_data(packed->archive, data, sizeof(data))) > 0) {
		int err = 0;

		if (unpacked->size + length > (u64)max_mib << 20)
			return a2_packed_too_large(packed, max_mib);
		/* Zeros are left as holes. */
		if (!a2_is_zeroed(data, length))
			err = a2_write_fully(unpacked->fd, data, length, unpacked->size);
		if (err)
			return fail_temporary(packed, -err);
		if (!packed->is_zip)
			unpacked->crc = lib.crc32(unpacked->crc, data, length);
		unpacked->size += length;
	}
	if (length)
		return fail_damaged(packed);
	return ftruncate(unpacked->fd, unpacked->size) ? fail_temporary(packed, errno) : 0;
}

/* libarchive checks the CRC of a zip member but ignores gzip's trailer, so we check that. */
static int read_gzip(struct a2_packed *packed, unsigned int max_mib, struct a2_unpacked *unpacked)
{
	u8 trailer[GZIP_TRAILER_SIZE];
	int found = a2_packed_rewind(packed) ?: a2_packed_next(packed);

	if (found <= 0)
		return found ?: fail_damaged(packed);
	if (a2_packed_copy(packed, max_mib, unpacked))
		return -1;
	if (a2_read_fully(packed->fd, trailer, sizeof(trailer),
			  lib.filter_bytes(packed->archive, -1) - sizeof(trailer)) ||
	    get_unaligned_le32(trailer) != unpacked->crc ||
	    get_unaligned_le32(trailer + 4) != unpacked->size)
		return fail(packed->error, EBADMSG,
			    "%.300s: its checksum does not fit, so this gzip archive is damaged, in several parts or packed twice; try gunzip",
			    packed->path);
	return 0;
}

/* gzip ends with the size, modulo 4 GiB, unless something has been appended to it. */
static bool gzip_claims_too_much(int fd, unsigned int max_mib)
{
	off_t size = lseek(fd, 0, SEEK_END);
	u8 field[4];
	u32 claimed;

	if (size < (off_t)sizeof(field) || a2_read_fully(fd, field, sizeof(field), size - sizeof(field)))
		return false;
	claimed = get_unaligned_le32(field);
	return claimed > (u64)max_mib << 20 && claimed <= (u64)size * BEST_DEFLATE_RATIO &&
	       !(claimed % A2SCSI_SECTOR_SIZE);
}

bool a2_is_gzip(const u8 *head)
{
	return !memcmp(head, GZIP_MAGIC, strlen(GZIP_MAGIC));
}

int a2_gunzip_if_packed(int *fd, const char *path, unsigned int max_mib, struct a2_error *error)
{
	struct a2_packed packed = { .path = path, .fd = *fd, .error = error };
	struct a2_unpacked unpacked = { .fd = -1 };
	u8 head[sizeof(GZIP_MAGIC)];
	int result;

	if (a2_read_fully(*fd, head, sizeof(head), 0) || !a2_is_gzip(head))
		return 0;
	if (gzip_claims_too_much(*fd, max_mib))
		return a2_packed_too_large(&packed, max_mib);
	result = read_gzip(&packed, max_mib, &unpacked);
	a2_packed_end(&packed);
	if (!result) {
		close(*fd);
		*fd = unpacked.fd;
	} else if (unpacked.fd >= 0) {
		close(unpacked.fd);
	}
	return result;
}
