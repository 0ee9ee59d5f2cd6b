// SPDX-License-Identifier: GPL-2.0
/* Puts the losses of a rescue into words. */

#include <limits.h>

#include "survey.h"

#define MAX_EXTENTS_SHOWN	4

static const struct {
	const char *name;
	const char *words;
} uses[A2_USES] = {
	[A2_USE_MAP] = { "map", "the partition map" },
	[A2_USE_HEADER] = { "header", "the volume's header, without which its files cannot be named" },
	[A2_USE_BITMAP] = { "bitmap", "the bitmap of free blocks" },
	[A2_USE_DIRECTORY] = { "directory", "directory, so some of its entries may be lost" },
	[A2_USE_INDEX] = { "index", "index, so the data that it leads to cannot be found" },
	[A2_USE_CATALOG] = { "catalog", "the catalog or the extents file" },
	[A2_USE_BOOT] = { "boot", "the boot blocks" },
	[A2_USE_FILE] = { "file", "bytes" },
	[A2_USE_ALLOCATED] = { "used", "in use, by files that cannot be named" },
	[A2_USE_UNKNOWN] = { "unknown", "contents unknown" },
	[A2_USE_FREE] = { "free", "free space" },
};

const char *use_name(enum a2_use use)
{
	return uses[use].name;
}

const char *fork_word(enum a2_fork fork)
{
	static const char *const words[] = {
		[A2_DATA_FORK] = "data",
		[A2_RESOURCE_FORK] = "resource",
		[A2_RAW_FORK] = "raw",
	};

	return words[fork];
}

static void print_text(FILE *out, const char *text)
{
	char printable[4 * PATH_MAX];

	a2_printable(printable, sizeof(printable), text);
	fputs(printable, out);
}

static void print_volume_number(FILE *out, const struct loss *loss)
{
	const struct a2_partition *partition = &loss->partition;

	if (partition->number && loss->inner_number)
		fprintf(out, "partition %u.%u", partition->number, loss->inner_number);
	else if (partition->number)
		fprintf(out, "partition %u", partition->number);
	else if (loss->inner_number)
		fprintf(out, "volume %u", loss->inner_number);
	else if (partition->start)
		fprintf(out, "volume at %llu", (u64)partition->start);
	else
		fputs("volume", out);
}

static void print_owner(FILE *out, const struct loss *loss)
{
	const struct a2_partition *partition = &loss->partition;
	const char *format = partition->volume_format;

	if (!loss->in_partition)
		return;
	print_volume_number(out, loss);
	if (format && a2_filesystem_of(format)->name_starts_paths) {
		fputs(loss->path ? " " : " /", out);
		if (loss->path)
			fputs(loss->path, out);
		else
			print_text(out, partition->volume_name);
	} else if (format) {
		fputc(' ', out);
		print_text(out, a2_volume_label(partition).text);
		if (loss->path)
			fprintf(out, ", %s", loss->path);
	}
	fputs(": ", out);
}

static const char *words_for(const struct loss *loss)
{
	if (loss->is_slack)
		return "in use, but not for the data of any file";
	return uses[loss->use].words;
}

static void print_loss(FILE *out, const struct loss *loss)
{
	size_t i;

	if (loss->sectors)
		fprintf(out, "%10llu  ", loss->sectors);
	else
		fprintf(out, "%10s  ", "-");
	print_owner(out, loss);
	if (loss->fork == A2_RESOURCE_FORK)
		fputs("resource fork, ", out);
	else if (loss->fork == A2_RAW_FORK && loss->use == A2_USE_FILE)
		fputs("raw sectors, ", out);
	fputs(words_for(loss), out);
	for (i = 0; loss->use == A2_USE_FILE && i < loss->extent_count; i++) {
		const struct lost_extent *extent = &loss->extents[i];

		if (i == MAX_EXTENTS_SHOWN) {
			fputs(" and more", out);
			break;
		}
		fprintf(out, "%s %llu-%llu", i ? "," : "", extent->offset,
			extent->offset + extent->length - 1);
	}
	fputc('\n', out);
}

void write_damage(FILE *out, const struct damage *damage, size_t max_losses)
{
	size_t i, shown = 0, serious = 0;

	fputs("\n   SECTORS  MISSING FROM\n", out);
	for (i = 0; i < damage->count; i++) {
		if (damage->losses[i].use == A2_USE_FREE || serious++ >= max_losses)
			continue;
		print_loss(out, &damage->losses[i]);
		shown++;
	}
	if (shown < serious)
		fprintf(out, "%12sand %zu more, which the log lists\n", "", serious - shown);
	for (i = 0; i < damage->count; i++) {
		if (damage->losses[i].use == A2_USE_FREE)
			print_loss(out, &damage->losses[i]);
	}
	if (!serious)
		fputs("\nOnly free space is missing; no file is harmed.\n", out);
}
