// SPDX-License-Identifier: GPL-2.0
// Lists a map's entries through the installed library, to show that C++ can use it.

#include <cstdio>

#include <liba2scsi.h>
#include <linux/a2scsi.h>

int main(int argc, char **argv)
{
	a2_error error;
	a2_map *map;

	if (argc != 2)
		return 2;
	if (a2_read_map(argv[1], nullptr, &map, &error)) {
		std::fprintf(stderr, "%s\n", error.text);
		return 1;
	}
	for (const a2_partition *entry = map->partitions; entry; entry = entry->next)
		std::printf("%u %s\n", entry->number, entry->name);
	a2_free_map(map);
	return 0;
}
