/* SPDX-License-Identifier: GPL-2.0 */
/* Loads a shared library when it is first needed. */
#ifndef A2_DISK_FILE_LOADER_H
#define A2_DISK_FILE_LOADER_H

#include "liba2scsi/liba2scsi.h"

#pragma GCC visibility push(hidden)

struct a2_symbol {
	const char *name;	/* NULL ends a list */
	void *pointer;		/* the function pointer that receives its address */
};

/* Loads @soname and resolves @symbols. The error names @subject as the file that needed it. */
int a2_load_library(const char *soname, const struct a2_symbol *symbols, const char *subject,
		    struct a2_error *error);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_LOADER_H */
