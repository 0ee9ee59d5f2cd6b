// SPDX-License-Identifier: GPL-2.0
/* Reads sysfs. */

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "unexported.h"

__printf(3, 0)
static bool read_text(char *text, size_t size, const char *path_format, va_list args)
{
	char path[PATH_MAX];
	ssize_t length;
	int fd;

	*text = '\0';
	vsnprintf(path, sizeof(path), path_format, args);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	length = read(fd, text, size - 1);
	close(fd);
	if (length < 0)
		return false;

	if (length && text[length - 1] == '\n')
		length--;
	text[length] = '\0';
	return true;
}

bool a2_sysfs_text(char *text, size_t size, const char *path_format, ...)
{
	va_list args;
	bool found;

	va_start(args, path_format);
	found = read_text(text, size, path_format, args);
	va_end(args);
	return found;
}

uint64_t a2_sysfs_number(const char *path_format, ...)
{
	char text[32];
	va_list args;

	va_start(args, path_format);
	read_text(text, sizeof(text), path_format, args);
	va_end(args);
	return strtoull(text, NULL, 10);
}

bool a2_sysfs_link_name(char *name, size_t size, const char *folder, const char *link)
{
	char path[PATH_MAX], target[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, link);
	return realpath(path, target) &&
	       (size_t)snprintf(name, size, "%s", basename(target)) < size;
}

bool a2_sysfs_folder_of(char *folder, size_t size, const struct stat *node)
{
	if (!S_ISBLK(node->st_mode) && !S_ISCHR(node->st_mode))
		return false;
	snprintf(folder, size, "/sys/dev/%s/%u:%u",
		 S_ISBLK(node->st_mode) ? "block" : "char",
		 major(node->st_rdev), minor(node->st_rdev));
	return true;
}

bool a2_is_character_node(const char *node)
{
	return !strncmp(basename(node), "a2ch", strlen("a2ch"));
}

bool a2_node_attribute(char *text, size_t size, const char *node, const char *name)
{
	return a2_sysfs_text(text, size, "/sys/class/%s/%s/a2scsi/%s",
			     a2_is_character_node(node) ? "misc" : "block", basename(node), name);
}

uint64_t a2_node_number(const char *node, const char *name)
{
	char text[32];

	a2_node_attribute(text, sizeof(text), node, name);
	return strtoull(text, NULL, 10);
}
