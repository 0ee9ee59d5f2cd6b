// SPDX-License-Identifier: GPL-2.0
/* Runs a repair in memory, so that all its writes are known before the first one is made. */

#include "fsck.h"

/* Returns the block as the writes so far would leave it, or NULL if it cannot be read. */
static u8 *planned_data(struct plan *plan, u32 block)
{
	const struct prodos_medium *medium = &plan->source->medium;
	u8 *data;

	if (block >= PRODOS_MAX_BLOCKS)
		return NULL;
	if (plan->blocks[block].data)
		return plan->blocks[block].data;
	data = malloc(PRODOS_BLOCK_SIZE);
	plan->out_of_memory |= !data;
	if (data && medium->read(medium->context, block, 1, data)) {
		free(data);
		return NULL;
	}
	plan->blocks[block].data = data;
	return data;
}

static int read_planned(void *context, u32 block, u32 count, void *data)
{
	u32 i;

	for (i = 0; i < count; i++) {
		const u8 *planned = planned_data(context, block + i);

		if (!planned)
			return -EIO;
		memcpy((u8 *)data + i * PRODOS_BLOCK_SIZE, planned, PRODOS_BLOCK_SIZE);
	}
	return 0;
}

static int grow_plan(struct plan *plan)
{
	u32 capacity = min_t(u32, 2 * plan->capacity + 16, MAX_WRITES);
	struct block_write *writes;

	if (capacity == plan->capacity)
		return -EFBIG;
	writes = reallocarray(plan->writes, capacity, sizeof(*writes));
	if (!writes)
		return -ENOMEM;
	plan->writes = writes;
	plan->capacity = capacity;
	return 0;
}

static int plan_write(struct plan *plan, u32 block, const u8 *data)
{
	u8 *planned = planned_data(plan, block);
	struct block_write *write;
	int err;

	/* Refuse to overwrite an unreadable block, since the undo file could not restore it. */
	if (!planned)
		return -EIO;
	if (!memcmp(planned, data, PRODOS_BLOCK_SIZE))
		return 0;
	err = plan->count == plan->capacity ? grow_plan(plan) : 0;
	if (err)
		return err;
	write = &plan->writes[plan->count++];
	put_unaligned_be32(block, write->block);
	memcpy(write->before, planned, PRODOS_BLOCK_SIZE);
	memcpy(write->after, data, PRODOS_BLOCK_SIZE);
	memcpy(planned, data, PRODOS_BLOCK_SIZE);
	plan->blocks[block].changed = true;
	return 0;
}

static int write_planned(void *context, u32 block, u32 count, const void *data)
{
	int err = 0;
	u32 i;

	for (i = 0; i < count && !err; i++)
		err = plan_write(context, block + i, (const u8 *)data + i * PRODOS_BLOCK_SIZE);
	return err;
}

int begin_plan(struct plan *plan, struct source *source)
{
	*plan = (struct plan){
		.medium = { source->medium.blocks, read_planned, write_planned, NULL, plan },
		.source = source,
		.blocks = calloc(PRODOS_MAX_BLOCKS, sizeof(*plan->blocks)),
	};
	return plan->blocks ? 0 : -ENOMEM;
}

/* Keeps the library's write order, so that another repair can finish an interrupted one. */
int apply_plan(const struct plan *plan)
{
	const struct prodos_medium *medium = &plan->source->medium;
	int err = 0;
	u32 i;

	for (i = 0; i < plan->count && !err; i++)
		err = medium->write(medium->context, get_unaligned_be32(plan->writes[i].block), 1,
				    plan->writes[i].after);
	return err;
}

void free_plan(struct plan *plan)
{
	u32 block;

	for (block = 0; plan->blocks && block < PRODOS_MAX_BLOCKS; block++)
		free(plan->blocks[block].data);
	free(plan->blocks);
	free(plan->writes);
}
