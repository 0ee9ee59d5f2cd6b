/* SPDX-License-Identifier: GPL-2.0 */
/* Macros and helpers that the C library lacks. */
#ifndef SIM_UTIL_H
#define SIM_UTIL_H

#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define BIT(number) (1U << (number))
#define container_of(pointer, type, member) \
	((type *)((char *)(pointer) - offsetof(type, member)))
#define __gnu(attribute) __attribute__((attribute))
#define __printf(string, first) __gnu(format(printf, string, first))

#define NS_PER_MS 1000000ULL
#define NS_PER_SECOND 1000000000ULL

static inline uint64_t min_u64(uint64_t one, uint64_t other)
{
	return one < other ? one : other;
}

static inline uint32_t get_big_endian(const uint8_t *bytes, unsigned int size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | *bytes++;
	return value;
}

static inline void put_big_endian(uint8_t *bytes, unsigned int size,
				  uint32_t value)
{
	for (; size--; value >>= 8)
		bytes[size] = value;
}

/* A linear congruential generator, so that a seed always gives the same run. */
static inline uint32_t random_below(uint64_t *state, uint32_t limit)
{
	*state = *state * 6364136223846793005ULL + 1;
	return (*state >> 33) % limit;
}

/*
 * How many events happen in @ns at this rate. Whole seconds are multiplied
 * separately, to avoid overflow.
 */
static inline uint64_t count_at_rate(uint64_t ns, uint32_t per_second)
{
	return ns / NS_PER_SECOND * per_second +
	       ns % NS_PER_SECOND * per_second / NS_PER_SECOND;
}

#endif
