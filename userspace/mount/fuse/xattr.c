// SPDX-License-Identifier: GPL-2.0
/* Presents the ProDOS metadata that stat() has no fields for as extended attributes. */

#include <sys/xattr.h>

#include "mount.h"

#define VALUE_SIZE	(2 * PRODOS_FINDER_INFO_SIZE + 1)
#define DATE_FORMAT	"%Y-%m-%d %H:%M"
#define HEX_DIGITS	"0123456789abcdefABCDEF"

enum xattr { FILE_TYPE, AUX_TYPE, ACCESS, CREATED, FINDER_INFO, XATTRS };

static const char *const names[XATTRS] = {
	[FILE_TYPE]	= "user.prodos.file_type",
	[AUX_TYPE]	= "user.prodos.aux_type",
	[ACCESS]	= "user.prodos.access",
	[CREATED]	= "user.prodos.created",
	[FINDER_INFO]	= "user.prodos.finder_info",
};

static enum xattr find_xattr(const char *name)
{
	enum xattr which = FILE_TYPE;

	while (which < XATTRS && strcmp(names[which], name) != 0)
		which++;
	return which;
}

static ssize_t format_finder_info(struct prodos_node *node, char *value)
{
	static const u8 none[PRODOS_FINDER_INFO_SIZE];
	u8 info[PRODOS_FINDER_INFO_SIZE];
	size_t i;

	if (prodos_open_fork(node, PRODOS_RESOURCE) == -EIO)
		return -EIO;
	prodos_get_finder_info(node, info);
	if (!memcmp(info, none, sizeof(info)))
		return 0;
	for (i = 0; i < sizeof(info); i++)
		sprintf(value + 2 * i, "%02X", info[i]);
	return 2 * sizeof(info);
}

static size_t format_date(time_t when, char *value)
{
	struct tm fields;

	if (!when || !localtime_r(&when, &fields))
		return sprintf(value, "none");
	return strftime(value, VALUE_SIZE, DATE_FORMAT, &fields);
}

/* rsync sets the xattrs on its temporary file, before it renames that to a resource fork. */
static bool can_have_finder_info(const struct inode *inode)
{
	return inode->fork == PRODOS_RESOURCE || inode->file->temporary_name;
}

/* Returns the value's length, 0 if the node has no such attribute, or -EIO. */
static ssize_t format_value(const struct inode *inode, enum xattr which, char *value)
{
	struct prodos_node *node = inode->file->node;
	bool has_types = node != prodos_root(mounted.volume);
	struct prodos_attributes attributes;

	prodos_get_attributes(node, &attributes);
	switch (which) {
	case FILE_TYPE:
		return has_types ? sprintf(value, "%02X", attributes.file_type) : 0;
	case AUX_TYPE:
		return has_types ? sprintf(value, "%04X", attributes.aux_type) : 0;
	case ACCESS:
		return sprintf(value, "%02X", attributes.access);
	case CREATED:
		return format_date(attributes.created, value);
	default:
		return can_have_finder_info(inode) ? format_finder_info(node, value) : 0;
	}
}

static void reply_value(fuse_req_t req, const char *value, size_t length, size_t room)
{
	if (!room)
		fuse_reply_xattr(req, length);
	else if (length > room)
		fuse_reply_err(req, ERANGE);
	else
		fuse_reply_buf(req, value, length);
}

void serve_getxattr(fuse_req_t req, fuse_ino_t number, const char *name, size_t room)
{
	struct inode *inode = inode_at(number);
	enum xattr which = find_xattr(name);
	char value[VALUE_SIZE];
	ssize_t length = 0;

	if (inode->file && which != XATTRS)
		length = format_value(inode, which, value);
	if (length > 0)
		reply_value(req, value, length, room);
	else
		fuse_reply_err(req, length ? -length : ENODATA);
}

void serve_listxattr(fuse_req_t req, fuse_ino_t number, size_t room)
{
	struct inode *inode = live_inode(req, number);
	char value[VALUE_SIZE], list[XATTRS * 32];
	size_t length = 0;
	enum xattr which;

	if (!inode)
		return;
	note_xattr_listing(req, inode->file);
	for (which = FILE_TYPE; which < XATTRS; which++) {
		if (format_value(inode, which, value))
			length += sprintf(list + length, "%s", names[which]) + 1;
	}
	reply_value(req, list, length, room);
}

/*
 * Parses a hexadecimal value. Without a "$" or "0x" prefix it must have exactly @width digits,
 * so that a decimal number or a raw byte is not misread.
 */
static long parse_code(const char *text, size_t width)
{
	const char *digits = text;
	size_t count;

	if (*text == '$')
		digits++;
	else if (!strncasecmp(text, "0x", 2))
		digits += 2;
	count = strspn(digits, HEX_DIGITS);
	if (!count || digits[count] || count > width || (digits == text && count < width))
		return -EINVAL;
	return strtol(digits, NULL, 16);
}

static int parse_date(const char *text, time_t *when)
{
	struct tm fields = { .tm_isdst = -1 };
	const char *end = strptime(text, DATE_FORMAT, &fields);
	int month;

	*when = 0;
	if (!end || *end)
		return strcmp(text, "none") ? -EINVAL : 0;
	month = fields.tm_mon;
	*when = mktime(&fields);
	if (*when == -1)
		return -EOVERFLOW;
	/* Reject a date such as 31 February, which mktime() moves into March. */
	return fields.tm_mon == month ? 0 : -EINVAL;
}

/* Finder information needs a resource fork. Add one, as ._NAME may still be only a draft. */
static int set_finder_info(struct prodos_node *node, const char *text)
{
	u8 info[PRODOS_FINDER_INFO_SIZE];
	size_t i;

	if (strspn(text, HEX_DIGITS) != 2 * sizeof(info))
		return -EINVAL;
	for (i = 0; i < sizeof(info); i++)
		info[i] = strtol((char []){ text[2 * i], text[2 * i + 1], '\0' }, NULL, 16);
	return prodos_add_resource(node) ?: prodos_set_finder_info(node, info);
}

static int set_value(struct prodos_node *node, enum xattr which, const char *text)
{
	struct prodos_attributes attributes;
	long code;

	if (which == FINDER_INFO)
		return set_finder_info(node, text);
	prodos_get_attributes(node, &attributes);
	if (which == CREATED)
		code = parse_date(text, &attributes.created);
	else
		code = parse_code(text, which == AUX_TYPE ? 4 : 2);
	if (code < 0)
		return code;

	if (which == FILE_TYPE)
		attributes.file_type = code;
	else if (which == AUX_TYPE)
		attributes.aux_type = code;
	else if (which == ACCESS)
		attributes.access = code;
	return prodos_set_attributes(node, &attributes);
}

/* Records that the attribute has been set explicitly, so that it is no longer inherited. */
static void note_xattr_set(fuse_req_t req, struct inode *inode, enum xattr which)
{
	struct file *file = inode->file;

	if (which == FILE_TYPE || which == AUX_TYPE) {
		file->defaulted &= ~FIELD_TYPES;
	} else if (which == CREATED) {
		file->defaulted &= ~FIELD_CREATED;
		if (inode->draft)
			inode->draft->has_created = true;
	} else if (which == ACCESS) {
		file->defaulted &= ~FIELD_ACCESS;
		set_base_access(file);
		file->pin.fields &= ~FIELD_ACCESS;
		if (inode->never_opened)
			pin_fields(file, calling_thread(req), FIELD_ACCESS);
	}
}

static int set_xattr(fuse_req_t req, struct inode *inode, enum xattr which, const char *value,
		     size_t size, int flags)
{
	char text[VALUE_SIZE];
	bool exists;
	int err;

	if (which == XATTRS || (which == FINDER_INFO && !can_have_finder_info(inode)))
		return -EOPNOTSUPP;
	exists = format_value(inode, which, text);
	if (flags & (exists ? XATTR_CREATE : XATTR_REPLACE))
		return exists ? -EEXIST : -ENODATA;
	if (size >= sizeof(text) || memchr(value, '\0', size))
		return -EINVAL;
	memcpy(text, value, size);
	text[size] = '\0';
	err = check_owner(req) ?: set_value(inode->file->node, which, text);
	if (!err)
		note_xattr_set(req, inode, which);
	return err;
}

void serve_setxattr(fuse_req_t req, fuse_ino_t number, const char *name, const char *value,
		    size_t size, int flags)
{
	struct inode *inode = live_inode(req, number);
	int err;

	if (!inode)
		return;
	err = set_xattr(req, inode, find_xattr(name), value, size, flags);
	if (!err)
		expire_attributes(inode->file->node);
	fuse_reply_err(req, -err);
}

void serve_removexattr(fuse_req_t req, fuse_ino_t number, const char *name)
{
	fuse_reply_err(req, find_xattr(name) == XATTRS ? ENODATA : EPERM);
}
