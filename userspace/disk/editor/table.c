// SPDX-License-Identifier: GPL-2.0
/* Edits a map's entries in place, so that fields that we do not know are preserved. */

#include "editor.h"

#define MAX_DRIVERS	((A2SCSI_SECTOR_SIZE - A2SCSI_APM_DRIVERS) / A2SCSI_APM_DRIVER_SIZE)

u8 *a2_table_entry(const struct a2_table *table, unsigned int number)
{
	return table->head->sectors[number * table->stride];
}

struct a2_span a2_table_run(const struct a2_table *table, unsigned int number)
{
	const u8 *entry = a2_table_entry(table, number);
	u64 start = get_unaligned_be32(entry + A2SCSI_APM_START);

	return (struct a2_span){ start, start + get_unaligned_be32(entry + A2SCSI_APM_LENGTH) };
}

enum a2scsi_entry_kind a2_table_kind(const struct a2_table *table, unsigned int number)
{
	char type[A2SCSI_MAP_TEXT_LENGTH + 1] = "";

	memcpy(type, a2_table_entry(table, number) + A2SCSI_APM_TYPE, A2SCSI_MAP_TEXT_LENGTH);
	return a2scsi_apm_kind_of(type);
}

void a2_table_put(struct a2_table *table, unsigned int number, struct a2_span run,
		  const char *name, const char *type)
{
	a2scsi_apm_encode_entry(a2_table_entry(table, number), table->count, run.start,
				run.end - run.start, name, type);
}

static unsigned int claimed_stride(const u8 *block0)
{
	return get_unaligned_be16(block0 + A2SCSI_APM_BLOCK_SIZE) / A2SCSI_SECTOR_SIZE ?: 1;
}

/* A count too large for the block is garbage, and is treated as 0. */
static unsigned int driver_count(const u8 *block0)
{
	unsigned int count = get_unaligned_be16(block0 + A2SCSI_APM_DRIVER_COUNT);

	return a2scsi_apm_is_descriptor(block0) && count <= MAX_DRIVERS ? count : 0;
}

bool a2_table_driver(const struct a2_table *table, unsigned int index, struct a2_span *run)
{
	const u8 *driver, *block0 = table->head->sectors[0];
	u64 start, end;

	if (index >= driver_count(block0))
		return false;
	driver = block0 + A2SCSI_APM_DRIVERS + index * A2SCSI_APM_DRIVER_SIZE;
	start = (u64)get_unaligned_be32(driver + A2SCSI_APM_DRIVER_START) * claimed_stride(block0);
	end = start + get_unaligned_be16(driver + A2SCSI_APM_DRIVER_SECTORS);
	*run = (struct a2_span){ start / table->stride, (end + table->stride - 1) / table->stride };
	return true;
}

static const struct a2scsi_map_entry *own_entry(const struct a2scsi_map *map)
{
	unsigned int i;

	for (i = 0; i < map->count; i++) {
		if (map->entries[i].kind == A2SCSI_ENTRY_MAP)
			return &map->entries[i];
	}
	return NULL;
}

/* The map ends where its own entry says, or earlier if a partition or a driver starts there. */
static u64 find_map_end(const struct a2_table *table, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry = own_entry(map);
	u64 end = 1 + (table->count > A2SCSI_APM_USUAL_ENTRIES ? table->count :
								 A2SCSI_APM_USUAL_ENTRIES);
	struct a2_span driver;
	unsigned int i;

	if (entry)
		end = (entry->start + entry->length) / table->stride;
	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (a2scsi_entry_has_node(entry))
			end = min_u64(end, entry->start / table->stride);
	}
	for (i = 0; a2_table_driver(table, i, &driver); i++) {
		if (driver.start && driver.end > driver.start)
			end = min_u64(end, driver.start);
	}
	return min_u64(end, table->blocks);
}

int a2_table_load(struct a2_editor *editor)
{
	struct a2_table *table = &editor->table;

	if (a2_load_head(editor, 1))
		return -1;
	table->stride = editor->before.stride;
	table->count = editor->before.count;
	table->blocks = min_u64(editor->disk.medium.sectors / table->stride,
				A2SCSI_APM_MAX_BLOCKS);
	table->map_end = find_map_end(table, &editor->before);
	if (table->map_end <= table->count)
		return refuse(editor, EUCLEAN,
			      "the map is damaged: its %u entries run into blocks that are not its own; restore a backup, or create a new map",
			      table->count);
	table->capacity = min_u64(table->map_end - 1, A2SCSI_MAP_MAX_ENTRIES);
	return a2_load_head(editor, (table->capacity + 1) * table->stride);
}

static void warn_of_readers(struct a2_editor *editor, const char *cause)
{
	fprintf(editor->warnings, "%s, so parted and other tools may not read this map\n", cause);
}

/* Other readers trust block 0 for the size of a block. */
static void repair_descriptor(struct a2_editor *editor)
{
	static const u8 blank[A2SCSI_SECTOR_SIZE];
	const struct a2_table *table = &editor->table;
	unsigned int block_size = table->stride * A2SCSI_SECTOR_SIZE;
	u8 *block0 = table->head->sectors[0];

	if (!memcmp(block0, blank, sizeof(blank))) {
		a2scsi_apm_encode_descriptor(block0, block_size, table->blocks);
	} else if (!a2scsi_apm_is_descriptor(block0)) {
		warn_of_readers(editor, "block 0 holds something other than a driver descriptor");
	} else if (get_unaligned_be16(block0 + A2SCSI_APM_BLOCK_SIZE) != block_size) {
		if (driver_count(block0) && claimed_stride(block0) != table->stride) {
			warn_of_readers(editor, "block 0 counts in other blocks than the entries do");
			return;
		}
		put_unaligned_be16(block_size, block0 + A2SCSI_APM_BLOCK_SIZE);
		put_unaligned_be32(table->blocks, block0 + A2SCSI_APM_BLOCK_COUNT);
	}
}

static void add_own_entry(struct a2_editor *editor)
{
	struct a2_table *table = &editor->table;
	struct a2_span run = { 1, table->map_end };
	unsigned int number;

	for (number = 1; number <= table->count; number++) {
		if (a2_table_kind(table, number) == A2SCSI_ENTRY_MAP)
			return;
		if (a2_runs_overlap(run, a2_table_run(table, number)))
			run.end = a2_table_run(table, number).start;
	}
	/* The new entry must itself lie within the blocks that it describes. */
	number = run.end > min_u64(table->count + 1, table->capacity) ? a2_spare_entry(table) : 0;
	if (number)
		a2_table_put(table, number, run, A2SCSI_APM_MAP_NAME, A2SCSI_APM_MAP_TYPE);
	else
		warn_of_readers(editor, "the map has no entry for itself and no room for one");
}

/* Sets the entry counts, and fills in fields that old formatters left out but parted requires. */
void a2_table_finish(struct a2_editor *editor)
{
	struct a2_table *table = &editor->table;
	unsigned int number;

	repair_descriptor(editor);
	add_own_entry(editor);
	for (number = 1; number <= table->count; number++) {
		u8 *entry = a2_table_entry(table, number);

		put_unaligned_be32(table->count, entry + A2SCSI_APM_ENTRY_COUNT);
		if (a2_table_kind(table, number) != A2SCSI_ENTRY_FREE &&
		    !get_unaligned_be32(entry + A2SCSI_APM_DATA_START) &&
		    !get_unaligned_be32(entry + A2SCSI_APM_DATA_LENGTH))
			memcpy(entry + A2SCSI_APM_DATA_LENGTH, entry + A2SCSI_APM_LENGTH, sizeof(u32));
	}
}
