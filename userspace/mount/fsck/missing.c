// SPDX-License-Identifier: GPL-2.0
/* Reports the owners of the blocks that are missing from a rescued image. Reads no file data. */

#include "fsck.h"

struct tally {
	const struct source *source;
	bool listed[PRODOS_MAX_BLOCKS];
	const struct prodos_node *node;	/* the node whose blocks are being listed */
	u32 of_node;
	u32 of_volume[PRODOS_FREE_BLOCK + 1];	/* by their use */
	int faults;
};

static void report_count(struct tally *tally, const char *whose, u32 count)
{
	if (!count)
		return;
	printf("%s: %u block%s missing from the image\n", whose, count, count == 1 ? " is" : "s are");
	tally->faults++;
}

static void switch_to_node(struct tally *tally, const struct prodos_node *node)
{
	char path[1024];

	if (tally->of_node)
		report_count(tally, prodos_path(tally->node, path, sizeof(path)), tally->of_node);
	tally->node = node;
	tally->of_node = 0;
}

static void count_blocks(void *context, const struct prodos_block *blocks)
{
	struct tally *tally = context;
	const struct source *source = tally->source;
	u32 block;

	if (blocks->node != tally->node)
		switch_to_node(tally, blocks->node);
	for (block = blocks->number; block < blocks->number + blocks->count; block++) {
		if (!a2_disk_is_missing(&source->disk, source->start + block, 1))
			continue;
		if (blocks->node)
			tally->of_node++;
		else if (!tally->listed[block])
			tally->of_volume[blocks->use]++;
		tally->listed[block] = true;
	}
}

int report_missing(const struct source *source, struct prodos_volume *volume)
{
	u64 missing = source_missing(source);
	struct prodos_usage usage;
	struct tally *tally;
	int err, faults;

	if (!missing)
		return 0;
	tally = calloc(1, sizeof(*tally));
	if (!tally)
		return -ENOMEM;
	tally->source = source;
	err = prodos_list_blocks(volume, count_blocks, tally);
	switch_to_node(tally, NULL);
	report_count(tally, "the boot code", tally->of_volume[PRODOS_BOOT_BLOCK]);
	report_count(tally, "the bitmap", tally->of_volume[PRODOS_BITMAP_BLOCK]);
	report_count(tally, "used space that no known file owns", tally->of_volume[PRODOS_USED_BLOCK]);
	faults = tally->faults;
	free(tally);
	if (err || faults)
		return err ? err : faults;

	/* On a damaged volume, blocks that are marked free may really be in use. */
	prodos_get_usage(volume, &usage);
	printf("%llu block%s missing from the image, but only %s\n", missing,
	       missing == 1 ? " is" : "s are",
	       usage.faults ? "where the bitmap has free space" : "free space; every file is whole");
	return 0;
}
