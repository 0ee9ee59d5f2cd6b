// SPDX-License-Identifier: GPL-2.0
/* The report of a2ctl image, for programs. */

#include "a2ctl/output/json_build.h"
#include "image.h"

static json_object *add_run(json_object *array, u64 start, u64 sectors)
{
	json_object *run = append(array, new_object());

	add_number(run, "start", start);
	add_number(run, "sectors", sectors);
	return run;
}

static void add_loss(json_object *object, const struct loss *loss)
{
	const struct a2_partition *partition = &loss->partition;
	json_object *extents;
	size_t i;

	add_text(object, "kind", use_name(loss->use));
	add_number(object, "partition", partition->number);
	add_number(object, "inner_volume", loss->inner_number);
	add_text(object, "format", partition->volume_format);
	add_text(object, "volume", partition->volume_format ? partition->volume_name : NULL);
	add_text(object, "path", loss->path);
	add_text(object, "fork", fork_word(loss->fork));
	add_number(object, "sectors", loss->sectors);
	extents = add_array(object, "extents");
	for (i = 0; i < loss->extent_count; i++) {
		json_object *run = add_run(extents, loss->extents[i].sector, loss->extents[i].count);

		if (loss->use != A2_USE_FILE)
			continue;
		add_number(run, "offset", loss->extents[i].offset);
		add_number(run, "bytes", loss->extents[i].length);
	}
}

void print_rescue_json(const struct rescue *rescue, const struct damage *damage)
{
	json_object *array, *tags, *root = new_object();
	size_t i;

	add_flag(root, "complete", is_complete(rescue));
	for (i = VENDOR; i <= REVISION; i++)
		add_text(root, id_field_names[i], rescue->identity.fields[i]);
	add_number(root, "block_size", strtoul(rescue->identity.fields[BLOCK_SIZE], NULL, 10));
	add_number(root, "sectors", sectors_in(rescue->image.map.size));
	add_number(root, "rescued_sectors", count_sectors(rescue, RESCUED));
	add_number(root, "bad_sectors", count_sectors(rescue, BAD));
	add_number(root, "unread_sectors", unread_sectors(rescue));
	add_text(root, "sha256", *rescue->sha256 ? rescue->sha256 : NULL);
	tags = add_value(root, "tags", rescue->tags.is_open ? new_object() : NULL);
	if (tags) {
		add_number(tags, "bytes_per_block", tag_size(rescue));
		add_number(tags, "missing_blocks", missing_tags(rescue));
	}

	array = add_array(root, "bad_areas");
	for_each_area(area, &rescue->image.map) {
		if (area->status == BAD)
			add_run(array, area->start / SECTOR, sectors_in(area->end) - area->start / SECTOR);
	}
	array = add_array(root, "damage");
	for (i = 0; i < damage->count; i++)
		add_loss(append(array, new_object()), &damage->losses[i]);
	print_and_free(root);
}
