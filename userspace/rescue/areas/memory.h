/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for a rescue, which cannot go on without it. */
#ifndef A2_RESCUE_AREAS_MEMORY_H
#define A2_RESCUE_AREAS_MEMORY_H

#include <stdlib.h>

/* Must not return. The default is abort(); a program sets its own to print a message. */
extern void (*rescue_out_of_memory)(void);

/* Returns @allocation, unless it is NULL. */
void *must_have(void *allocation);
/* Makes room for one more element in an array that doubles whenever @count is a power of two. */
void *grow_array(void *array, size_t count, size_t size);

#endif /* A2_RESCUE_AREAS_MEMORY_H */
