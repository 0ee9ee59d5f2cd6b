// SPDX-License-Identifier: GPL-2.0
/*
 * Some controllers' drivers, such as ppa, never report a residual count. A READ that
 * ends early would then look complete, with stale data in the rest of its buffer. To
 * detect that, put a random mark at the end of the buffer and check that the data has
 * overwritten it.
 */

#include <linux/highmem.h>
#include <linux/random.h>

#include "host.h"

#define MARK_SIZE	sizeof(u64)

/* The last MARK_SIZE bytes of a request, or its whole last segment if that is shorter. */
static struct bio_vec tail_of(struct request *rq)
{
	struct bio_vec segment, tail = {};
	struct bvec_iter iter;

	bio_for_each_segment(segment, rq->biotail, iter)
		tail = segment;
	if (tail.bv_len > MARK_SIZE) {
		tail.bv_offset += tail.bv_len - MARK_SIZE;
		tail.bv_len = MARK_SIZE;
	}
	return tail;
}

static u64 read_tail(const struct a2scsi_command *command)
{
	struct bio_vec tail;
	u64 value = 0;

	if (command->pages) {
		tail = tail_of(command->pages);
		memcpy_from_bvec((char *)&value, &tail);
	} else {
		memcpy(&value, command->data + command->length - MARK_SIZE, MARK_SIZE);
	}
	return value;
}

static void write_tail(const struct a2scsi_command *command, u64 value)
{
	struct bio_vec tail;

	if (command->pages) {
		tail = tail_of(command->pages);
		memcpy_to_bvec(&tail, (char *)&value);
	} else {
		memcpy(command->data + command->length - MARK_SIZE, &value, MARK_SIZE);
	}
}

/* Returns the mark, or 0 if the command gets none. */
u64 host_set_mark(const struct a2scsi_command *command)
{
	u8 opcode = command->cdb[0];
	u64 mark;

	if (command->direction != A2SCSI_DATA_IN || command->length < MARK_SIZE ||
	    (opcode != A2SCSI_READ_6 && opcode != A2SCSI_READ_10))
		return 0;
	mark = get_random_u64() | 1;
	write_tail(command, mark);
	return mark;
}

/* If the mark is intact, we know only that the data ended before it. Limit the count so. */
void host_check_mark(struct a2scsi_command *command, u64 mark)
{
	if (!mark || read_tail(command) != mark)
		return;
	write_tail(command, 0);
	command->result.moved = min_t(u32, command->result.moved, command->length - MARK_SIZE);
}
