// SPDX-License-Identifier: GPL-2.0
/* Recognises the file formats that we cannot open, so that the error can name them. */

#include "disk.h"

#define NIBBLE_IMAGE_SIZE	232960

#define DART_COMPRESSION	0
#define DART_DISK		1
#define DART_KIB		2
#define DART_LENGTHS		4
#define DART_BY_RUNS		0
#define DART_NOT_COMPRESSED	2
#define DART_STORED		0xffff
#define DART_CHUNK_KIB		20
#define DART_CHUNK_SIZE		20960

#define CONVERT		"convert it to .po with CiderPress"
#define TO_RAW		"convert it with qemu-img convert -O raw"

#define MAGIC(text)	{ text, sizeof(text) - 1 }

static const struct {
	struct {
		const char *bytes;
		size_t length;
	} magic;
	size_t offset;
	struct a2_foreign format;
} files[] = {
	{ MAGIC("WOZ1\xff"), 0, { "a WOZ image", CONVERT } },
	{ MAGIC("WOZ2\xff"), 0, { "a WOZ image", CONVERT } },
	{ MAGIC("MOOF\xff"), 0, { "a MOOF image", CONVERT } },
	{ MAGIC("MComprHD"), 0, { "a CHD image", "unpack it with chdman extractraw" } },
	{ MAGIC("QFI\xfb"), 0, { "a QEMU image", TO_RAW } },
	{ MAGIC("N\365F\351l\345"), 0, { "a ShrinkIt archive", "unpack it with nulib2 -x" } },
	{ MAGIC("\nGL"), 0, { "a Binary II or wrapped ShrinkIt archive", "unpack it with nulib2 -x" } },
	{ MAGIC("\0\5\26\0"), 0, { "an AppleSingle file", "unpack it with CiderPress II" } },
	{ MAGIC("SIT!"), 0, { "a StuffIt archive", "unpack it with unar" } },
	{ MAGIC("StuffIt "), 0, { "a StuffIt archive", "unpack it with unar" } },
	{ MAGIC("(This file must be converted with BinHex"), 0, { "a BinHex file", "unpack it with unar" } },
	/* We unpack these two, so they get here only when nested in another wrapper. */
	{ MAGIC("PK\3\4"), 0, { "a zip archive", "unpack it with unzip" } },
	{ MAGIC("\x1f\x8b\x08"), 0, { "a gzip archive", "unpack it with gunzip" } },
	{ MAGIC("PK\5\6"), 0, { "an empty zip archive", "look for another copy" } },
	{ MAGIC("\3757zXZ"), 0, { "an xz archive", "unpack it with unxz" } },
	{ MAGIC("1AY&SY"), 4, { "a bzip2 archive", "unpack it with bunzip2" } },
	{ MAGIC("\x28\xb5\x2f\xfd"), 0, { "a Zstandard archive", "unpack it with unzstd" } },
	{ MAGIC("7z\xbc\xaf"), 0, { "a 7-Zip archive", "unpack it with 7z x" } },
	{ MAGIC("ustar"), 257, { "a tar archive", "unpack it with tar -xf" } },
};

static const struct a2_foreign nibbles = { "a nibble image", CONVERT };
static const struct a2_foreign dart = { "a DART image", CONVERT };

/* DART has no magic number, but the lengths of its chunks add up to the size of the file. */
static bool is_dart(const u8 *head, u64 file_size)
{
	unsigned int i, kib = get_unaligned_be16(head + DART_KIB), disk = head[DART_DISK];
	u64 size = DART_LENGTHS + 2 * (kib == 1440 ? 72 : 40);

	if (head[DART_COMPRESSION] > DART_NOT_COMPRESSED ||
	    !((disk >= 1 && disk <= 3) || (disk >= 16 && disk <= 18)) ||
	    (kib != 400 && kib != 720 && kib != 800 && kib != 1440))
		return false;
	for (i = 0; i < kib / DART_CHUNK_KIB; i++) {
		unsigned int length = get_unaligned_be16(head + DART_LENGTHS + 2 * i);

		if (!length)
			return false;
		if (length == DART_STORED)
			size += DART_CHUNK_SIZE;
		else
			size += head[DART_COMPRESSION] == DART_BY_RUNS ? 2 * length : length;
	}
	return size <= file_size;
}

const struct a2_foreign *a2_foreign_file(const u8 *head, u64 file_size)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(files); i++) {
		if (!memcmp(head + files[i].offset, files[i].magic.bytes, files[i].magic.length))
			return &files[i].format;
	}
	/* Every disk nibble has its top bit set. */
	if (file_size == NIBBLE_IMAGE_SIZE && (head[0] & head[1] & head[2] & head[3] & 0x80))
		return &nibbles;
	return is_dart(head, file_size) ? &dart : NULL;
}
