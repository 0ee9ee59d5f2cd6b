// SPDX-License-Identifier: GPL-2.0
/* The names under which Linux sees the forks of a file. */

#include "mount.h"

#define SUFFIX_DIGITS		6

/* Returns the length of what comes before the suffix. */
static size_t parse_suffix(const char *text, struct host_name *name)
{
	const char *mark = strrchr(text, '#');
	const char *rest;
	char digits[SUFFIX_DIGITS + 1];
	unsigned long types;

	if (!mark || strspn(mark + 1, "0123456789abcdefABCDEF") != SUFFIX_DIGITS)
		return strlen(text);
	rest = mark + 1 + SUFFIX_DIGITS;
	if (*rest && strcasecmp(rest, "r") != 0)
		return strlen(text);

	snprintf(digits, sizeof(digits), "%.*s", SUFFIX_DIGITS, mark + 1);
	types = strtoul(digits, NULL, 16);
	name->has_types = true;
	name->file_type = types >> 16;
	name->aux_type = types;
	name->fork = *rest ? PRODOS_RESOURCE : PRODOS_DATA;
	return mark - text;
}

int parse_host_name(const char *text, struct host_name *name)
{
	size_t length;

	*name = (struct host_name){ .fork = PRODOS_DATA };
	if (!mounted.settings.suffix_names &&
	    !strncmp(text, APPLEDOUBLE_PREFIX, strlen(APPLEDOUBLE_PREFIX))) {
		text += strlen(APPLEDOUBLE_PREFIX);
		name->fork = PRODOS_RESOURCE;
	}
	length = mounted.settings.suffix_names ? parse_suffix(text, name) : strlen(text);
	if (length >= sizeof(name->name))
		return -ENAMETOOLONG;
	memcpy(name->name, text, length);
	/* a2ctl extract escapes some legal names that FAT refuses, such as "AUX" and "ETC.". */
	prodos_unescape_name(name->name);
	return 0;
}

void format_host_name(char *text, struct prodos_node *node, enum prodos_fork_id fork)
{
	bool resource = fork == PRODOS_RESOURCE;
	struct prodos_attributes attributes;

	if (!mounted.settings.suffix_names || prodos_is_directory(node)) {
		snprintf(text, HOST_NAME_SIZE, "%s%s", resource ? APPLEDOUBLE_PREFIX : "",
			 prodos_name(node));
		return;
	}
	prodos_get_attributes(node, &attributes);
	snprintf(text, HOST_NAME_SIZE, "%s#%02x%04x%s", prodos_name(node), attributes.file_type,
		 attributes.aux_type, resource ? "r" : "");
}

bool is_visible(struct prodos_node *node, enum prodos_fork_id fork)
{
	const struct file *file = file_of(node);

	if (fork == PRODOS_DATA)
		return !file || !file->data_hidden;
	return prodos_has_resource(node) || (file && file->inodes[fork] && file->inodes[fork]->draft);
}

/* A name without a suffix matches any types. */
bool has_types_of(const struct prodos_node *node, const struct host_name *name)
{
	struct prodos_attributes attributes;

	if (!name->has_types)
		return true;
	prodos_get_attributes(node, &attributes);
	return !prodos_is_directory(node) && attributes.file_type == name->file_type &&
	       attributes.aux_type == name->aux_type;
}

bool suits_directory(const struct host_name *name)
{
	return name->fork == PRODOS_DATA && !name->has_types;
}

int apply_types(struct prodos_node *node, const struct host_name *name)
{
	struct prodos_attributes attributes;

	if (has_types_of(node, name))
		return 0;
	prodos_get_attributes(node, &attributes);
	attributes.file_type = name->file_type;
	attributes.aux_type = name->aux_type;
	return prodos_set_attributes(node, &attributes);
}

int find_visible(struct prodos_node *directory, const struct host_name *name,
		 struct prodos_node **node)
{
	int err = prodos_lookup(directory, name->name, node);

	if (err)
		return err;
	return is_visible(*node, name->fork) && has_types_of(*node, name) ? 0 : -ENOENT;
}
