// SPDX-License-Identifier: GPL-2.0
/*
 * Some controllers' drivers, such as ppa, never report a residue, so a READ that
 * ends early would pass for whole with stale data in the rest of its buffer.
 * A random mark at the end of the buffer shows whether the data got that far.
 */

#include <linux/highmem.h>
#include <linux/random.h>

#include "host.h"

#define MARK_SIZE	sizeof(u64)

/* Where the mark goes. It is shorter than one if the last segment is. */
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

/* How much did arrive is unknown, so the count only gets an upper bound. */
void host_check_mark(struct a2scsi_command *command, u64 mark)
{
	if (!mark || read_tail(command) != mark)
		return;
	write_tail(command, 0);
	command->result.moved = min_t(u32, command->result.moved, command->length - MARK_SIZE);
}
