// SPDX-License-Identifier: GPL-2.0
/* Finds the files and structures to which the missing sectors belonged. */

#include <limits.h>

#include "survey.h"

/*
 * A survey visits one file, or one volume's other blocks, at a time, so only the latest losses
 * need to be searched for a match.
 */
#define RECENT_LOSSES	8

struct assessor {
	struct damage *damage;
	struct areas lost;	/* in sectors, unlike other areas */
	struct areas claimed;	/* likewise; it is kept up to date only where sectors are lost */
};

/* Returns the path that a2ctl ls shows, after the volume's name if paths start with that. */
static char *path_of(const struct usage *usage)
{
	const struct a2_partition *partition = usage->partition;
	const struct a2_file *root = usage->file;
	char buffer[PATH_MAX], *path;
	const char *within;

	if (!usage->file)
		return NULL;
	within = a2_file_path(usage->file, buffer, sizeof(buffer));
	if (!a2_filesystem_of(partition->volume_format)->name_starts_paths)
		return usage->file->parent ? must_have(strdup(within)) : NULL;
	while (root->parent)
		root = root->parent;
	if (asprintf(&path, "/%s%s%s", root->name, usage->file->parent ? "/" : "", within) < 0)
		rescue_out_of_memory();
	return path;
}

static bool is_same(const struct loss *loss, const struct usage *usage, const char *path)
{
	if (loss->use != usage->use || loss->fork != usage->fork ||
	    loss->in_partition != !!usage->partition || !loss->path != !path)
		return false;
	return (!path || !strcmp(loss->path, path)) &&
	       (!usage->partition || (loss->partition.start == usage->partition->start &&
				      loss->partition.number == usage->partition->number &&
				      loss->inner_number == usage->inner_number));
}

static struct loss *loss_for(struct damage *damage, const struct usage *usage)
{
	char *path = path_of(usage);
	struct loss *loss;
	size_t back;

	for (back = 1; back <= min_u64(damage->count, RECENT_LOSSES); back++) {
		loss = &damage->losses[damage->count - back];
		if (is_same(loss, usage, path)) {
			free(path);
			return loss;
		}
	}
	damage->losses = grow_array(damage->losses, damage->count, sizeof(*loss));
	loss = &damage->losses[damage->count++];
	*loss = (struct loss){
		.use = usage->use,
		.in_partition = usage->partition,
		.inner_number = usage->inner_number,
		.is_slack = usage->is_slack,
		.path = path,
		.fork = usage->fork,
	};
	if (usage->partition)
		loss->partition = *usage->partition;
	return loss;
}

/* Two consecutive pieces of a DOS file may lie in one sector, which is then counted once. */
static void add_extent(struct loss *loss, struct lost_extent extent)
{
	struct lost_extent *last = loss->extent_count ? &loss->extents[loss->extent_count - 1] : NULL;

	if (last && extent.sector >= last->sector && extent.sector <= last->sector + last->count &&
	    (loss->use != A2_USE_FILE || last->offset + last->length == extent.offset)) {
		u64 count = extent.sector + extent.count - last->sector;

		if (count > last->count) {
			loss->sectors += count - last->count;
			last->count = count;
		}
		last->length += extent.length;
		return;
	}
	loss->sectors += extent.count;
	loss->extents = grow_array(loss->extents, loss->extent_count, sizeof(extent));
	loss->extents[loss->extent_count++] = extent;
}

/* Records the missing sectors from @first up to @end as lost by the owner of @usage. */
static void record_loss(struct assessor *assessor, const struct usage *usage, u64 first, u64 end)
{
	u64 start = max_u64(first * SECTOR, usage->start);

	add_extent(loss_for(assessor->damage, usage), (struct lost_extent){
		.sector = first,
		.count = end - first,
		.offset = usage->offset + start - usage->start,
		.length = min_u64(end * SECTOR, usage->end) - start,
	});
}

static bool applies_only_if_unclaimed(const struct usage *usage)
{
	return usage->use >= A2_USE_ALLOCATED || usage->use == A2_USE_MAP;
}

/* The sectors from @first up to @end are all missing. */
static void claim(struct assessor *assessor, const struct usage *usage, u64 first, u64 end)
{
	if (applies_only_if_unclaimed(usage)) {
		for_each_area_in(area, &assessor->claimed, first, end) {
			if (area->status == OUTSIDE)
				record_loss(assessor, usage, max_u64(area->start, first),
					    min_u64(area->end, end));
		}
	} else {
		record_loss(assessor, usage, first, end);
	}
	areas_set(&assessor->claimed, first, end, INSIDE);
}

static void visit_usage(void *context, const struct usage *usage)
{
	u64 first = usage->start / SECTOR, end = sectors_in(usage->end);
	struct assessor *assessor = context;

	if (usage->use == A2_USE_PROBE)
		return;
	if (usage->start == usage->end) {
		if (usage->file)
			loss_for(assessor->damage, usage);
		return;
	}
	for_each_area_in(area, &assessor->lost, first, end) {
		if (area->status == INSIDE)
			claim(assessor, usage, max_u64(area->start, first), min_u64(area->end, end));
	}
}

static void find_lost_sectors(struct areas *lost, const struct partial_image *image,
			      const struct a2_disk *disk)
{
	/* A plain file may end in part of a sector. */
	bool is_plain = !disk->container.offset && !disk->container.dos_order;
	u64 sector, count;
	bool is_missing;

	areas_reset(lost, is_plain ? sectors_in(image->map->size) : disk->medium.sectors, OUTSIDE);
	for (sector = 0; sector < lost->size; sector += count) {
		count = a2_disk_count_alike(disk, sector, lost->size - sector, &is_missing);
		if (is_missing)
			areas_set(lost, sector, sector + count, INSIDE);
	}
}

void assess_damage(const struct partial_image *image, struct damage *damage)
{
	struct assessor assessor = { .damage = damage };
	struct a2_disk disk;

	*damage = (struct damage){};
	view_image(image, &disk);
	find_lost_sectors(&assessor.lost, image, &disk);
	areas_reset(&assessor.claimed, assessor.lost.size, OUTSIDE);
	if (areas_count(&assessor.lost, INSIDE))
		survey(image, &disk, SURVEY_REPORT, visit_usage, &assessor);
	areas_free(&assessor.lost);
	areas_free(&assessor.claimed);
	a2_free_missing(&disk.missing);
}

bool hides_files(const struct damage *damage)
{
	size_t i;

	for (i = 0; i < damage->count; i++) {
		enum a2_use use = damage->losses[i].use;

		if (use == A2_USE_HEADER || use == A2_USE_DIRECTORY || use == A2_USE_CATALOG)
			return true;
	}
	return false;
}

void free_damage(struct damage *damage)
{
	while (damage->count--) {
		free(damage->losses[damage->count].path);
		free(damage->losses[damage->count].extents);
	}
	free(damage->losses);
}
