// SPDX-License-Identifier: GPL-2.0
/* A listing's tree of files, and the memory that holds it. */

#include "listing.h"

#define MAX_WARNINGS	20
#define TEXT_SIZE	256

/* Precedes each allocation. */
struct a2_allocation {
	struct a2_allocation *next;
	max_align_t data[];
};

void *a2_allocate(struct a2_listing *listing, size_t count, size_t size)
{
	size_t room = ((size_t)A2_MAX_LISTING_MIB << 20) - listing->memory_used;
	struct a2_allocation *memory;

	if (listing->error)
		return NULL;
	if (room < sizeof(*memory) || (size && count > (room - sizeof(*memory)) / size)) {
		listing->error = -E2BIG;
		return NULL;
	}
	memory = calloc(1, sizeof(*memory) + count * size);
	if (!memory) {
		listing->error = -ENOMEM;
		return NULL;
	}
	memory->next = listing->memory;
	listing->memory = memory;
	listing->memory_used += sizeof(*memory) + count * size;
	return memory->data;
}

/* The array doubles whenever its count is a power of two. */
void *a2_grow(struct a2_listing *listing, void *array, size_t count, size_t size)
{
	void *larger;

	if (count & (count - 1))
		return array;
	larger = a2_allocate(listing, count ? 2 * count : 1, size);
	if (larger && count)
		memcpy(larger, array, count * size);
	return larger;
}

void a2_free_listing(struct a2_listing *listing)
{
	while (listing->memory) {
		struct a2_allocation *memory = listing->memory;

		listing->memory = memory->next;
		free(memory);
	}
	*listing = (struct a2_listing){
		.volume = listing->volume, .blocks = listing->blocks, .recover = listing->recover,
		.stated_order = listing->stated_order,
	};
}

__printf(2, 0)
static const char *format_text(struct a2_listing *listing, const char *format, va_list args)
{
	char text[TEXT_SIZE], *copy;
	size_t size;

	vsnprintf(text, sizeof(text), format, args);
	size = strlen(text) + 1;
	copy = a2_allocate(listing, size, 1);
	return copy ? memcpy(copy, text, size) : "";
}

const char *a2_text(struct a2_listing *listing, const char *format, ...)
{
	const char *text;
	va_list args;

	va_start(args, format);
	text = format_text(listing, format, args);
	va_end(args);
	return text;
}

void a2_warn(struct a2_listing *listing, const char *format, ...)
{
	struct a2_warning **end = &listing->warnings;
	unsigned int count = 0;
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (; *end; end = &(*end)->next) {
		if (++count == MAX_WARNINGS || !strcmp((*end)->text, text))
			return;
	}
	*end = a2_allocate(listing, 1, sizeof(**end));
	if (*end)
		(*end)->text = a2_text(listing, "%s", text);
}

void a2_set_fault(struct a2_listing *listing, struct a2_file *file, const char *format, ...)
{
	va_list args;

	if (file->fault)
		return;
	va_start(args, format);
	file->fault = format_text(listing, format, args);
	va_end(args);
}

void a2_lower_grade(struct a2_file *file, enum a2_grade grade, const char *doubt)
{
	if (grade <= file->grade)
		return;
	file->grade = grade;
	file->doubt = doubt;
}

void a2_show_name(struct a2_listing *listing, struct a2_file *file, const void *name,
		  unsigned int length)
{
	char *text = a2_allocate(listing, A2_UTF8_SIZE(length), 1);

	if (!text)
		return;
	a2_name_to_utf8(text, name, length);
	file->name = text;
}

void a2_append_entry(struct a2_file *folder, struct a2_file *file)
{
	file->parent = folder;
	file->next = NULL;
	if (folder->children)
		folder->last_child->next = file;
	else
		folder->children = file;
	folder->last_child = file;
}

static struct a2_file *add_entry(struct a2_listing *listing, struct a2_file *parent,
				 const void *name, unsigned int length, bool is_folder)
{
	struct a2_file *file = a2_allocate(listing, 1, sizeof(*file) + length);

	if (!file)
		return NULL;
	*file = (struct a2_file){
		.stored_name = memcpy(file + 1, name, length),
		.stored_name_length = length,
		.is_folder = is_folder,
		.created = A2_NO_DATE,
		.modified = A2_NO_DATE,
		.forks[A2_DATA_FORK].exists = !is_folder,
		.origin = parent->origin,
	};
	a2_show_name(listing, file, name, length);
	if (!file->name)
		return NULL;
	a2_append_entry(parent, file);
	return file;
}

struct a2_file *a2_add_file(struct a2_listing *listing, struct a2_file *parent, const void *name,
			    unsigned int length)
{
	return add_entry(listing, parent, name, length, false);
}

struct a2_file *a2_add_folder(struct a2_listing *listing, struct a2_file *parent, const void *name,
			      unsigned int length)
{
	const struct a2_file *above;
	unsigned int depth = 0;

	for (above = parent; above->parent; above = above->parent)
		depth++;
	if (depth < A2_MAX_DEPTH)
		return add_entry(listing, parent, name, length, true);
	a2_set_fault(listing, parent, "it holds folders that are more than %u levels deep",
		     A2_MAX_DEPTH);
	return NULL;
}

struct a2_file *a2_invent_folder(struct a2_listing *listing, const char *format, ...)
{
	struct a2_file *folder;
	const char *name;
	va_list args;

	va_start(args, format);
	name = format_text(listing, format, args);
	va_end(args);
	folder = add_entry(listing, &listing->root, name, strlen(name), true);
	if (folder) {
		folder->is_invented = true;
		folder->origin = A2_ORPHANED;
	}
	return folder;
}

static bool continues(const struct a2_structure *last, const struct a2_structure *next)
{
	return last->use == next->use && last->file == next->file && last->fork == next->fork &&
	       last->place + last->length == next->place &&
	       (!next->offset || last->offset + last->length == next->offset);
}

void a2_add_structure(struct a2_listing *listing, const struct a2_structure *structure)
{
	size_t count = listing->structure_count;
	struct a2_structure *all = listing->structures;

	if (!structure->length)
		return;
	if (count && continues(&all[count - 1], structure)) {
		all[count - 1].length += structure->length;
		return;
	}
	all = a2_grow(listing, all, count, sizeof(*all));
	if (!all)
		return;
	all[listing->structure_count++] = *structure;
	listing->structures = all;
}

void a2_note_structure(struct a2_listing *listing, enum a2_use use, u64 place, u64 length,
		       struct a2_file *file)
{
	a2_add_structure(listing, &(struct a2_structure){
		.use = use, .place = place, .length = length, .file = file,
	});
}

struct a2_file *a2_next_file(const struct a2_file *top, const struct a2_file *file)
{
	if (file->children)
		return file->children;
	while (file != top && !file->next)
		file = file->parent;
	return file == top ? NULL : file->next;
}

const char *a2_file_path(const struct a2_file *file, char *buffer, size_t size)
{
	static const char cut[] = "...";
	char *start = buffer + size - 1;

	*start = '\0';
	for (; file->parent; file = file->parent) {
		size_t length = strlen(file->name);

		if ((size_t)(start - buffer) < length + sizeof(cut))
			return memcpy(start - strlen(cut), cut, sizeof(cut) - 1);
		start -= length;
		memcpy(start, file->name, length);
		if (file->parent->parent)
			*--start = '/';
	}
	return start;
}

static void orphan_everything(struct a2_listing *listing)
{
	a2_for_each_file(file, &listing->root) {
		if (file->origin == A2_LISTED)
			file->origin = A2_ORPHANED;
	}
	a2_set_fault(listing, &listing->root, "the volume's header is lost");
}

int a2_read_listing(struct a2_listing *listing)
{
	const struct a2_volume *volume = &listing->volume;
	int err;

	listing->root = (struct a2_file){
		.name = "",
		.stored_name = volume->name,
		.stored_name_length = volume->name_length,
		.is_folder = true,
		.created = A2_NO_DATE,
		.modified = A2_NO_DATE,
	};
	a2_show_name(listing, &listing->root, volume->name, volume->name_length);
	if (!volume->filesystem->read_files)
		return -EMEDIUMTYPE;
	err = volume->filesystem->read_files(listing);
	if (!err && volume->header_lost)
		orphan_everything(listing);
	if (!err && !listing->error)
		a2_check_overlaps(listing);
	if (!err && !listing->error)
		a2_limit_sizes(listing);
	if (!err && !listing->error && listing->recover)
		a2_set_recovered_apart(listing);
	return listing->error ?: err;
}
