// SPDX-License-Identifier: GPL-2.0
/*
 * Writes the manifest an entry at a time. Each write ends with the closing brackets, and the next
 * one replaces them, so the file is valid JSON whenever the program stops.
 */

#include "internal.h"

/* These have the same length, so that the last write needs no more room on the disk. */
#define UNFINISHED	"\n  ],\n  \"finished\": false\n}\n"
#define FINISHED	"\n  ],\n  \"finished\":  true\n}\n"
#define CLOSING_LENGTH	(sizeof(FINISHED) - 1)

int create_manifest(struct manifest *manifest, int folder, char *name, size_t size)
{
	const char *extension = strrchr(MANIFEST_NAME, '.');

	*manifest = (struct manifest){};
	snprintf(name, size, MANIFEST_NAME);
	for (unsigned int number = 2;; number++) {
		manifest->fd = openat(folder, name, NEW_FILE, 0666);
		if (manifest->fd >= 0 || errno != EEXIST)
			return manifest->fd < 0 ? -errno : 0;
		snprintf(name, size, "%.*s (%u)%s", (int)(strlen(MANIFEST_NAME) - strlen(extension)),
			 MANIFEST_NAME, number, extension);
	}
}

static int append(struct manifest *manifest, const char *first, size_t length, const char *second)
{
	char *text;
	int err, size = asprintf(&text, "%.*s%s" UNFINISHED, (int)length, first, second);

	if (size < 0)
		return -ENOMEM;
	err = a2_write_fully(manifest->fd, text, size, manifest->end);
	if (!err)
		manifest->end += size - CLOSING_LENGTH;
	free(text);
	return err;
}

int begin_manifest(struct manifest *manifest, const char *head)
{
	const char *end = strrchr(head, '}');

	while (end[-1] == ' ' || end[-1] == '\n')
		end--;
	return append(manifest, head, end - head, ",\n  \"files\": [");
}

int add_to_manifest(struct manifest *manifest, const char *entry)
{
	const char *separator = manifest->has_entries ? ",\n    " : "\n    ";
	int err = append(manifest, separator, strlen(separator), entry);

	/* Part of the entry may have been written. */
	if (err && !ftruncate(manifest->fd, manifest->end + CLOSING_LENGTH))
		a2_write_fully(manifest->fd, UNFINISHED, CLOSING_LENGTH, manifest->end);
	manifest->has_entries |= !err;
	return err;
}

int close_manifest(struct manifest *manifest, bool finished)
{
	int err = 0;

	if (finished)
		err = a2_write_fully(manifest->fd, FINISHED, CLOSING_LENGTH, manifest->end);
	if (close(manifest->fd) && !err)
		err = -errno;
	return err;
}
