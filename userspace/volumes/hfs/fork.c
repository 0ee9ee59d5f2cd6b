// SPDX-License-Identifier: GPL-2.0
/* Finds where a fork's bytes are, from its first three extents and the extents tree. */

#include "reader.h"

#define OVERFLOW_KEY_LENGTH	7
#define OVERFLOW_FORK_TYPE	0x01
#define OVERFLOW_START		0x06
#define OVERFLOW_EXTENTS	0x08
#define OVERFLOW_SIZE		20

#define LOST_EXTENTS	"the record that says where part of it is has been lost"
#define WRONG_EXTENTS	"its extents disagree with its size or with each other"

/**
 * struct builder - A fork that is being laid out
 * @reader: the reader
 * @layout: the result
 * @wanted: how many bytes to lay out, at most
 * @may_use_stale: old copies of overflow records are better than none
 * @used_stale: one was used
 * @is_ambiguous: another copy of it says something else
 */
struct builder {
	struct hfs_reader *reader;
	struct a2_layout *layout;
	u64 wanted;
	bool may_use_stale;
	bool used_stale;
	bool is_ambiguous;
};

u32 hfs_count_blocks(const u8 *extents)
{
	u32 i, blocks = 0;

	for (i = 0; i < A2_HFS_EXTENTS; i++)
		blocks += a2_hfs_extent_at(extents, i).blocks;
	return blocks;
}

bool hfs_extents_are_valid(const struct a2_hfs *hfs, const u8 *extents)
{
	bool has_ended = false;
	unsigned int i;

	for (i = 0; i < A2_HFS_EXTENTS; i++) {
		struct a2_hfs_extent extent = a2_hfs_extent_at(extents, i);

		if (extent.blocks && (has_ended || !hfs_holds(hfs, extent)))
			return false;
		has_ended = !extent.blocks;
	}
	return true;
}

static void keep_overflow(struct hfs_reader *reader, const u8 *key, bool is_stale)
{
	struct hfs_overflow *all, overflow = {
		.id = get_unaligned_be32(key + KEY_ID),
		.fork_type = key[OVERFLOW_FORK_TYPE],
		.is_stale = is_stale,
		.start = get_unaligned_be16(key + OVERFLOW_START),
		.extents = key + OVERFLOW_EXTENTS,
	};

	if (key[0] != OVERFLOW_KEY_LENGTH || !hfs_count_blocks(overflow.extents) ||
	    (is_stale && !hfs_extents_are_valid(&reader->hfs, overflow.extents)))
		return;
	all = a2_grow(reader->listing, reader->overflows, reader->overflow_count, sizeof(*all));
	if (!all)
		return;
	all[reader->overflow_count++] = overflow;
	reader->overflows = all;
}

static void collect_stale_overflows(struct hfs_reader *reader, struct hfs_tree *tree, u32 number)
{
	const u8 *node = hfs_node(tree, number);
	unsigned int start, end, offset;

	hfs_unused_part(tree, number, &start, &end);
	/* The records of an index node have another size, but would pass for these. */
	if (hfs_is_index(node))
		start = hfs_record_offset(node, hfs_record_count(node));
	for (offset = NODE_FIRST_RECORD; offset + OVERFLOW_SIZE <= end; offset += OVERFLOW_SIZE) {
		if (offset >= start)
			keep_overflow(reader, node + offset, true);
	}
}

static int by_fork(const void *first, const void *second)
{
	const struct hfs_overflow *a = first, *b = second;

	return hfs_compare(a->id, b->id) ?: hfs_compare(a->fork_type, b->fork_type);
}

/* Of records with the same key, the live one comes first, and then the one that had grown most. */
static int by_key(const void *first, const void *second)
{
	const struct hfs_overflow *a = first, *b = second;

	return by_fork(a, b) ?: hfs_compare(a->start, b->start) ?:
	       hfs_compare(a->is_stale, b->is_stale) ?:
	       hfs_compare(hfs_count_blocks(b->extents), hfs_count_blocks(a->extents)) ?:
	       memcmp(a->extents, b->extents, A2_HFS_EXTENTS_SIZE);
}

void hfs_collect_overflows(struct hfs_reader *reader, struct hfs_tree *tree)
{
	u32 number, i;

	reader->overflow_count = 0;
	for (number = 1; number < tree->count; number++) {
		const u8 *leaf = hfs_current_leaf(tree, number);

		for (i = 0; leaf && i < hfs_record_count(leaf); i++) {
			if (hfs_record_offset(leaf, i) + OVERFLOW_SIZE <= hfs_record_offset(leaf, i + 1))
				keep_overflow(reader, leaf + hfs_record_offset(leaf, i), false);
		}
		if (reader->listing->recover)
			collect_stale_overflows(reader, tree, number);
	}
	if (reader->overflow_count)
		qsort(reader->overflows, reader->overflow_count, sizeof(*reader->overflows), by_key);
}

static const struct hfs_overflow *overflow_at(const struct hfs_reader *reader, size_t index,
					      const struct hfs_overflow *same_fork)
{
	if (index >= reader->overflow_count || by_fork(&reader->overflows[index], same_fork))
		return NULL;
	return &reader->overflows[index];
}

const struct hfs_overflow *hfs_first_overflow(const struct hfs_reader *reader, u32 id, u8 fork_type)
{
	struct hfs_overflow key = { .id = id, .fork_type = fork_type };

	return overflow_at(reader, hfs_lower_bound(&key, reader->overflows, reader->overflow_count,
						   sizeof(key), by_fork), &key);
}

static const struct hfs_overflow *next_overflow(const struct hfs_reader *reader,
						const struct hfs_overflow *overflow)
{
	return overflow_at(reader, overflow - reader->overflows + 1, overflow);
}

/* Returns why a gap may follow. After an invalid extent, the position of the others is unknown. */
static const char *add_extents(struct builder *builder, const u8 *extents)
{
	const struct a2_hfs *hfs = &builder->reader->hfs;
	unsigned int i;

	for (i = 0; i < A2_HFS_EXTENTS; i++) {
		struct a2_hfs_extent extent = a2_hfs_extent_at(extents, i);

		if (!extent.blocks)
			return WRONG_EXTENTS;
		if (!hfs_holds(hfs, extent))
			return "one of its extents lies outside the volume";
		a2_add_stored(builder->reader->listing, builder->layout, hfs_place_of(hfs, extent.start),
			      min_u64(hfs_bytes_in(hfs, extent.blocks),
				      builder->wanted - builder->layout->length));
	}
	return LOST_EXTENTS;
}

/* An older copy of a record may have fewer or shorter extents, but they start at the same blocks. */
static bool is_older_copy(const u8 *older, const u8 *newer)
{
	unsigned int i;

	for (i = 0; i < A2_HFS_EXTENTS && a2_hfs_extent_at(older, i).blocks; i++) {
		if (a2_hfs_extent_at(older, i).start != a2_hfs_extent_at(newer, i).start)
			return false;
	}
	return true;
}

/* Each overflow record has its position, so a fork resumes after one that is lost. */
static const char *add_all_extents(struct builder *builder, const struct hfs_fork *fork)
{
	struct hfs_reader *reader = builder->reader;
	const struct hfs_overflow *next = hfs_first_overflow(reader, fork->id, fork->type), *last = NULL;
	const char *fault = add_extents(builder, fork->extents);
	struct a2_layout *layout = builder->layout;

	for (; next && !reader->listing->error; next = next_overflow(reader, next)) {
		u64 offset = hfs_bytes_in(&reader->hfs, next->start);

		if (next->is_stale && !builder->may_use_stale)
			continue;
		if (offset >= builder->wanted)
			break;
		if (last && next->start == last->start) {
			if (next->is_stale != last->is_stale || is_older_copy(next->extents, last->extents))
				continue;
			if (next->is_stale)
				builder->is_ambiguous = true;
			else
				a2_suspect(layout, WRONG_EXTENTS);
		} else if (offset >= layout->length) {
			a2_add_lost(reader->listing, layout, offset - layout->length, fault);
			fault = add_extents(builder, next->extents);
			builder->used_stale |= next->is_stale;
			last = next;
		} else if (!next->is_stale && next->start) {
			a2_suspect(layout, WRONG_EXTENTS);
		}
	}
	return fault;
}

void hfs_lay_out_tree(struct hfs_reader *reader, struct hfs_tree *tree, u32 id)
{
	struct hfs_fork fork = { .id = id, .extents = reader->hfs.trees[id - EXTENTS_ID] };
	struct builder builder = {
		.reader = reader,
		.layout = &tree->layout,
		.wanted = hfs_bytes_in(&reader->hfs, reader->hfs.blocks),
	};
	size_t i;

	tree->listing = reader->listing;
	add_all_extents(&builder, &fork);
	for (i = 0; i < tree->layout.count; i++) {
		const struct a2_run *run = &tree->layout.runs[i];

		if (run->kind == A2_RUN_STORED)
			a2_note_structure(reader->listing, A2_USE_CATALOG, run->place, run->length, NULL);
	}
}

/* If one of several extents is too long, the bytes of those after it would be in the wrong place. */
static bool has_too_many_blocks(const struct a2_hfs *hfs, const struct hfs_fork *fork)
{
	u32 blocks = hfs_count_blocks(fork->extents);

	return a2_hfs_extent_at(fork->extents, 1).blocks && hfs_extents_are_valid(hfs, fork->extents) &&
	       fork->allocated >= fork->length && hfs_bytes_in(hfs, blocks - 1) >= fork->allocated;
}

void hfs_lay_out_fork(struct hfs_reader *reader, struct a2_file *file, enum a2_fork id,
		      const struct hfs_fork *fork)
{
	u64 capacity = hfs_bytes_in(&reader->hfs, reader->hfs.blocks);
	struct builder builder = {
		.reader = reader,
		.layout = &file->forks[id],
		.wanted = min_u64(fork->length, capacity),
		.may_use_stale = file->origin != A2_LISTED || reader->listing->volume.header_lost,
	};
	const char *fault;

	if (!fork->length)
		return;
	fault = add_all_extents(&builder, fork);
	if (fork->length > capacity)
		a2_lose_end(reader->listing, builder.layout, "it claims to be larger than the volume");
	else
		a2_add_lost(reader->listing, builder.layout, fork->length - builder.layout->length, fault);
	if (has_too_many_blocks(&reader->hfs, fork))
		a2_suspect(builder.layout, WRONG_EXTENTS);
	if (builder.is_ambiguous || (builder.used_stale && file->origin != A2_DELETED))
		a2_lower_grade(file, A2_DOUBTFUL,
			       "some of its extents come from an old record, which may be out of date");
}
