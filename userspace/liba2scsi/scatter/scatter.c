// SPDX-License-Identifier: GPL-2.0
/* The calls whose data is scattered as a list or a program in the caller's memory describes. */

#include "program.h"

#define LIST_VERSION		0x00
#define LIST_COMMAND_DATA	0x02
#define LIST_POINTER		0x0e
#define LIST_LENGTH		0x12

static int refuse(struct a2_handle *handle, const struct a2_run *run, __u16 *code,
		  uint16_t value, struct a2_error *error)
{
	*code = value;
	return a2_fail_call(handle, EINVAL, value, run->fault, error);
}

static int run_raw(struct a2_handle *handle, struct a2scsi_raw *raw, struct a2_run *run,
		   struct a2_error *error)
{
	int result;

	run->sending = raw->direction == A2SCSI_DATA_OUT;
	if (a2_run_check(run, raw->length))
		return refuse(handle, run, &raw->error, A2SCSI_ERR_BAD_LIST, error);

	raw->buffer = (uintptr_t)run->data;
	raw->length = run->length;
	raw->residue = run->length;
	result = a2_raw(handle, raw, error);
	raw->buffer = 0;
	if (a2_run_finish(run, raw->length - raw->residue) && !result) {
		raw->error = A2SCSI_ERR_IO;
		return a2_fail_call(handle, EIO, raw->error, run->fault, error);
	}
	return result;
}

int a2_raw_chain(struct a2_handle *handle, struct a2scsi_raw *raw,
		 const struct a2_memory *memory, uint32_t chain, struct a2_error *error)
{
	struct a2_run run = { .memory = memory, .start = chain, .step = a2_chain_step };

	return run_raw(handle, raw, &run, error);
}

int a2_raw_tib(struct a2_handle *handle, struct a2scsi_raw *raw, const struct a2_memory *memory,
	       uint32_t tib, struct a2_error *error)
{
	struct a2_run run = { .memory = memory, .start = tib, .step = a2_tib_step };

	return run_raw(handle, raw, &run, error);
}

static int call_with_chain(struct a2_handle *handle, struct a2scsi_call *call,
			   struct a2_run *run, struct a2_error *error)
{
	int result;

	if (a2_run_check(run, call->request_count))
		return refuse(handle, run, &call->error, A2SCSI_ERR_BAD_PARAMETER, error);
	call->buffer = (uintptr_t)run->data;
	call->request_count = run->length;
	result = a2_gsos(handle, call, error);
	call->buffer = 0;
	if (a2_run_finish(run, call->transfer_count) && !result)
		return refuse(handle, run, &call->error, A2SCSI_ERR_BAD_PARAMETER, error);
	return result;
}

int a2_gsos_list(struct a2_handle *handle, struct a2scsi_call *call,
		 const struct a2_memory *memory, uint32_t address, struct a2_error *error)
{
	struct a2_run run = {
		.memory = memory,
		.start = address + LIST_POINTER,
		.step = a2_chain_step,
		.sending = call->call == A2SCSI_GS_DCONTROL,
	};
	const u8 *buffer = NULL, *list = a2_run_bytes(&run, address, LIST_LENGTH);
	unsigned int version = list ? get_unaligned_le16(list + LIST_VERSION) : 0;

	call->transfer_count = 0;
	if (list)
		memcpy(call->command_data, list + LIST_COMMAND_DATA, sizeof(call->command_data));
	if (version == 1)
		return call_with_chain(handle, call, &run, error);
	if (version)
		a2_run_fail(&run, "the version of a list is 0 or 1");
	else if (list)
		buffer = a2_run_bytes(&run, get_unaligned_le32(list + LIST_POINTER), call->request_count);
	if (!buffer)
		return refuse(handle, &run, &call->error, A2SCSI_ERR_BAD_PARAMETER, error);
	call->buffer = (uintptr_t)buffer;
	return a2_gsos(handle, call, error);
}
