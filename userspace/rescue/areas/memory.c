// SPDX-License-Identifier: GPL-2.0
/* Memory for a rescue. */

#include "memory.h"

void (*rescue_out_of_memory)(void) = abort;

void *must_have(void *allocation)
{
	if (!allocation)
		rescue_out_of_memory();
	return allocation;
}

void *grow_array(void *array, size_t count, size_t size)
{
	if (count & (count - 1))
		return array;
	return must_have(reallocarray(array, count ? 2 * count : 1, size));
}
