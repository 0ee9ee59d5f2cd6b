/* SPDX-License-Identifier: GPL-2.0 */
/* With these macros, each line of a release's headers.txt is a compile-time assertion. */
#ifndef RELEASE_ASSERTIONS_H
#define RELEASE_ASSERTIONS_H

#include <liba2scsi.h>
#include <linux/a2scsi.h>

#define CONSTANT(name, value)	_Static_assert((name) == (value), #name)
#define AT_LEAST(name, value)	_Static_assert((name) >= (value), #name)
#define SIZE(type, size)	_Static_assert(sizeof(type) == (size), "size of " #type)
#define MIN_SIZE(type, size)	_Static_assert(sizeof(type) >= (size), "size of " #type)

#define HAS_TYPE(object, type)	__builtin_types_compatible_p(typeof(object), type)
#define FUNCTION(name, type)	_Static_assert(HAS_TYPE(name, type), #name)

#define FIELD(outer, name, type, offset, size)				\
	_Static_assert(offsetof(outer, name) == (offset) &&		\
		       sizeof(((outer *)0)->name) == (size) &&		\
		       HAS_TYPE(((outer *)0)->name, type), #name " of " #outer)

#endif /* RELEASE_ASSERTIONS_H */
