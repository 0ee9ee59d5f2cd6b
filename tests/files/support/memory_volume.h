/* SPDX-License-Identifier: GPL-2.0 */
/* One volume in memory, of which blocks can be made unreadable, and its listing. */
#ifndef TESTS_FILES_MEMORY_VOLUME_H
#define TESTS_FILES_MEMORY_VOLUME_H

#include "volumes/volumes.h"

#define MEMORY_BLOCKS	A2_FLOPPY_800K

struct memory_volume {
	u8 bytes[MEMORY_BLOCKS * A2SCSI_SECTOR_SIZE];
	unsigned int blocks;
	bool is_lost[MEMORY_BLOCKS];
	unsigned int reads;
	struct a2_listing listing;
};

/* Recognises the volume as a2ctl does, and replaces its listing. Returns 0 or a negative errno. */
int list_memory(struct memory_volume *memory, bool recover);
/* Returns NULL if the listing has no such path. */
struct a2_file *file_in_memory(struct memory_volume *memory, const char *path);
/* Counts the files, including the recovered ones. */
unsigned int files_in_memory(struct memory_volume *memory);
/* Returns the bytes of a fork, which last until the next call; or NULL unless all are there. */
const u8 *fork_in_memory(struct memory_volume *memory, const struct a2_layout *fork);

#endif
