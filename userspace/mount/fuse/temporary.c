// SPDX-License-Identifier: GPL-2.0
/*
 * rsync writes NAME as .NAME.XXXXXX and then renames it, and ProDOS has no such
 * names. The file is stored and listed as TMP.XXXXXX, and answers to both names,
 * so what an interrupted copy leaves behind is an ordinary file.
 */

#include <fcntl.h>

#include "mount.h"

#define RANDOM_LENGTH	6
#define STORED_PREFIX	"TMP."

/* Returns false if @text does not have the form. */
static bool make_stored_name(const char *text, struct host_name *name)
{
	size_t length = strlen(text);

	if (*text != '.' || length < strlen(".A.") + RANDOM_LENGTH ||
	    text[length - RANDOM_LENGTH - 1] != '.')
		return false;
	*name = (struct host_name){ .fork = PRODOS_DATA };
	snprintf(name->name, sizeof(name->name), STORED_PREFIX "%s", text + length - RANDOM_LENGTH);
	return !prodos_check_name(name->name);
}

bool find_temporary(struct target *target, const char *text)
{
	struct prodos_node *node;
	struct host_name stored;
	const struct file *file;

	if (!make_stored_name(text, &stored) || prodos_lookup(target->directory, stored.name, &node))
		return false;
	file = file_of(node);
	if (!file || !file->temporary_name || strcmp(file->temporary_name, text) != 0)
		return false;
	target->name = stored;
	return true;
}

/*
 * Only for a file that is created as mkstemp() does it, since ._Read.Backup has the
 * form too, and a copy of .config.backup must not silently get another name.
 */
bool choose_temporary(struct target *target, const char *text, mode_t mode, int flags)
{
	struct prodos_node *node;
	struct host_name stored;

	if ((flags & (O_ACCMODE | O_EXCL)) != (O_RDWR | O_EXCL) || (mode & 077) ||
	    !make_stored_name(text, &stored) ||
	    !prodos_lookup(target->directory, target->name.name, &node))
		return false;
	target->name = stored;
	return true;
}
