// SPDX-License-Identifier: GPL-2.0
/*
 * rsync writes NAME as .NAME.XXXXXX and then renames it, but ProDOS does not allow such a name.
 * The file is stored and listed as TMP.XXXXXX, and can be looked up by either name. So an
 * interrupted copy leaves an ordinary file behind.
 */

#include <fcntl.h>

#include "mount.h"

#define RANDOM_LENGTH	6
#define STORED_PREFIX	"TMP."

/* Returns false unless @text has the form .NAME.XXXXXX. */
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
 * Applies only to a file that is created with the flags and mode of mkstemp(). Names such as
 * ._Read.Backup and .config.backup have the same form, and must not be changed silently.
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
