// SPDX-License-Identifier: GPL-2.0
/* The table's entry for Apple Pascal. */

#include "directory.h"
#include "pascal.h"

const struct a2_filesystem a2_pascal_volume = {
	.format = "pascal",
	.title = "Pascal",
	.description = "an Apple Pascal volume",
	.advice = A2_USE_EXTRACT,
	.searchable = true,
	.header_sector = DIRECTORY_BLOCK,
	.parse_header = a2_pascal_parse_header,
	.is_structure = a2_pascal_is_boot_block,
	.confirm = a2_pascal_confirm,
	.search_remains = a2_pascal_search_remains,
	.read_files = a2_pascal_read_files,
	.find_remains = a2_pascal_find_remains,
	.find_inner = a2_pascal_find_inner,
};
