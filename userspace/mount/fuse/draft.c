// SPDX-License-Identifier: GPL-2.0
/*
 * The contents of ._NAME. Reads generate them from the ProDOS file. Writes go to a buffer in
 * memory, the draft. close() applies the draft to the file, and reports any error.
 */

#include "mount.h"

/* The largest resource fork, plus room for the other entries that other systems write. */
#define MAX_DRAFT_SIZE	(PRODOS_MAX_FORK_SIZE + (1U << 20))

bool is_appledouble(const struct inode *inode)
{
	return inode->fork == PRODOS_RESOURCE && !mounted.settings.suffix_names;
}

u64 appledouble_size(const struct inode *inode)
{
	if (inode->draft)
		return inode->draft->size;
	if (!prodos_has_resource(inode->file->node))
		return 0;
	return APPLEDOUBLE_HEADER_SIZE + prodos_get_fork_size(inode->file->node, PRODOS_RESOURCE).bytes;
}

ssize_t read_appledouble(struct inode *inode, u8 *data, size_t length, u64 offset)
{
	struct prodos_node *node = inode->file->node;
	u64 size = appledouble_size(inode);
	u8 header[APPLEDOUBLE_HEADER_SIZE];
	size_t done = 0;
	ssize_t result;

	if (offset >= size)
		return 0;
	if (inode->draft) {
		length = min_u64(length, size - offset);
		memcpy(data, inode->draft->bytes + offset, length);
		return length;
	}
	if (offset < sizeof(header)) {
		make_appledouble_header(node, header);
		done = min_u64(length, sizeof(header) - offset);
		memcpy(data, header + offset, done);
	}
	if (done == length)
		return done;
	result = prodos_read(node, PRODOS_RESOURCE, data + done, length - done,
			     offset + done - sizeof(header));
	return result < 0 ? result : result + (ssize_t)done;
}

/* Starts a draft with the first @size bytes of the current contents. */
static int begin_draft(struct inode *inode, size_t size)
{
	struct draft *draft = calloc(1, sizeof(*draft));
	ssize_t result = -ENOMEM;

	if (!draft)
		return -ENOMEM;
	draft->bytes = malloc(size + 1);
	if (draft->bytes)
		result = read_appledouble(inode, draft->bytes, size, 0);
	inode->draft = draft;
	if (result < 0) {
		drop_draft(inode);
		return result;
	}
	draft->size = result;
	return 0;
}

int resize_appledouble(struct inode *inode, u64 size)
{
	struct draft *draft;
	u8 *bytes;
	int err;

	if (!prodos_is_writable(mounted.volume))
		return -EROFS;
	if (size > MAX_DRAFT_SIZE)
		return -EFBIG;
	err = inode->draft ? 0 : begin_draft(inode, size);
	if (err)
		return err;

	draft = inode->draft;
	if (size > draft->size) {
		bytes = realloc(draft->bytes, size);
		if (!bytes)
			return -ENOMEM;
		memset(bytes + draft->size, 0, size - draft->size);
		draft->bytes = bytes;
	}
	draft->size = size;
	draft->changed = true;
	return 0;
}

ssize_t write_appledouble(struct inode *inode, const void *data, size_t length, u64 offset)
{
	u64 size = appledouble_size(inode);
	int err = resize_appledouble(inode, offset + length > size ? offset + length : size);

	if (err)
		return err;
	memcpy(inode->draft->bytes + offset, data, length);
	return length;
}

/*
 * Two dates override those in the AppleDouble file. One is a modification date that a copy has
 * set on NAME, since NAME may have been edited after ._NAME was made. The other is a creation
 * date set through an xattr, which is not affected by time zones.
 */
static int restore_overriding_dates(struct inode *inode, const struct prodos_attributes *old,
				    unsigned int fields)
{
	static const struct prodos_attributes undated;
	struct file *file = inode->file;
	unsigned int kept = 0;
	int err;

	if (file->has_own_date)
		kept |= FIELD_MODIFIED;
	if (inode->draft->has_created)
		kept |= FIELD_CREATED;
	err = set_fields(file->node, old, fields & kept);
	/*
	 * An unknown creation date replaces the default, the current time, but never a real
	 * date.
	 */
	if (err || !(fields & FIELD_UNKNOWN_CREATED) || !(file->defaulted & FIELD_CREATED))
		return err;
	file->defaulted &= ~FIELD_CREATED;
	return set_fields(file->node, &undated, FIELD_CREATED);
}

static int apply_draft(struct inode *inode)
{
	struct file *file = inode->file;
	const struct inode *data = file->inodes[PRODOS_DATA];
	struct prodos_attributes old;
	int fields;

	/* NAME has been removed or replaced while ._NAME was open. */
	if (!prodos_parent(file->node))
		return -ESTALE;
	prodos_get_attributes(file->node, &old);
	fields = apply_appledouble(file->node, inode->draft->bytes, inode->draft->size);
	if (fields < 0)
		return fields;
	file->defaulted &= ~fields;
	if (fields & FIELD_ACCESS)
		set_base_access(file);
	file->pin.fields = 0;
	/* If this copy has not written NAME yet, pin the attributes until it does. */
	if (!data || data->writer != inode->writer)
		pin_fields(file, inode->writer, fields);
	return restore_overriding_dates(inode, &old, fields);
}

/* An empty draft is ignored, because a shell's ">" closes the file once before writing to it. */
int commit_draft(struct inode *inode)
{
	struct draft *draft = inode->draft;
	int err;

	if (!draft || !draft->changed || !draft->size)
		return 0;
	err = apply_draft(inode);
	draft->changed = err != 0;
	expire_attributes(inode->file->node);
	return err;
}

void drop_draft(struct inode *inode)
{
	if (inode->draft)
		free(inode->draft->bytes);
	free(inode->draft);
	inode->draft = NULL;
}
