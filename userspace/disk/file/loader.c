// SPDX-License-Identifier: GPL-2.0
/*
 * Loads a library when it is first needed. libarchive alone brings in a dozen
 * others, which every run of a2ctl and of udev's helper would otherwise wait for.
 */

#include <dlfcn.h>

#include "liba2scsi/unexported.h"
#include "loader.h"

int a2_load_library(const char *soname, const struct a2_symbol *symbols, const char *subject,
		    struct a2_error *error)
{
	void *library = dlopen(soname, RTLD_NOW | RTLD_LOCAL);

	for (; library && symbols->name; symbols++) {
		void *address = dlsym(library, symbols->name);

		if (!address)
			break;
		memcpy(symbols->pointer, &address, sizeof(address));
	}
	if (library && !symbols->name)
		return 0;
	return fail(error, ELIBACC, "%.200s: looking into it needs %s, which cannot be loaded (%.150s); install that library",
		    subject, soname, dlerror());
}
