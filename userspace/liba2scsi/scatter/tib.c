// SPDX-License-Identifier: GPL-2.0
/* The Macintosh's transfer instruction blocks. */

#include "program.h"

#define PARAM_1			2
#define PARAM_2			6
#define INSTRUCTION_LENGTH	10

enum { SC_INC = 1, SC_NO_INC, SC_ADD, SC_MOVE, SC_LOOP, SC_NOP, SC_STOP, SC_COMP };

static int store(struct a2_run *run, u8 *place, uint32_t value)
{
	if (a2_run_save_old(run, place))
		return -1;
	put_unaligned_be32(value, place);
	return 0;
}

/* Store the longword at @from, plus @addend, at @to. */
static int copy_long(struct a2_run *run, uint32_t from, uint32_t to, uint32_t addend)
{
	u8 *source = a2_run_bytes(run, from, sizeof(u32)), *place = a2_run_bytes(run, to, sizeof(u32));

	return source && place ? store(run, place, get_unaligned_be32(source) + addend) : -1;
}

int a2_tib_step(struct a2_run *run, uint32_t *address)
{
	u8 *instruction = a2_run_bytes(run, *address, INSTRUCTION_LENGTH);
	uint32_t first, second, opcode;

	if (!instruction)
		return -1;
	opcode = get_unaligned_be16(instruction);
	first = get_unaligned_be32(instruction + PARAM_1);
	second = get_unaligned_be32(instruction + PARAM_2);
	*address += INSTRUCTION_LENGTH;

	switch (opcode) {
	case SC_INC:
	case SC_COMP:
		return a2_run_move(run, first, second, opcode == SC_COMP) ?:
		       store(run, instruction + PARAM_1, first + second);
	case SC_NO_INC:
		return a2_run_move(run, first, second, false);
	case SC_ADD:
		return copy_long(run, first, first, second);
	case SC_MOVE:
		return copy_long(run, first, second, 0);
	case SC_LOOP:
		if ((int32_t)first % INSTRUCTION_LENGTH)
			return a2_run_fail(run, "a loop's offset is not a multiple of ten");
		if ((int32_t)(second - 1) > 0)
			*address += first - INSTRUCTION_LENGTH;
		return store(run, instruction + PARAM_2, second - 1);
	case SC_NOP:
		return 0;
	case SC_STOP:
		return 1;
	default:
		return a2_run_fail(run, "an instruction has no known opcode");
	}
}
