// SPDX-License-Identifier: GPL-2.0
/* dread and dwrite, of any length. */

#include <sys/stat.h>
#include <unistd.h>

#include "calls.h"

struct transfer {
	struct a2_handle *handle;
	struct a2scsi_call call;
	struct data data;
	struct a2_error error;
	unsigned int block_size;	/* 1 for a character device */
	bool must_close;
};

static int plain_call(struct transfer *transfer, u16 number, struct a2_error *error)
{
	struct a2scsi_call call = { .call = number, .unit = transfer->call.unit };

	return a2_gsos(transfer->handle, &call, error) ? call.error : 0;
}

/*
 * A character device gets a GS/OS Open for the length of the transfer, unless it is already
 * open.
 */
static int begin(const struct request *request, struct transfer *transfer, u16 number)
{
	const char *size = option(request, "block-size");
	struct a2scsi_call *call = &transfer->call;

	transfer->block_size = size ? number_in_range("--block-size", size, 1, A2SCSI_MAX_BLOCK_SIZE) :
				      A2SCSI_SECTOR_SIZE;
	transfer->data = new_data();
	call->block = number_in_range("BLOCK", request->operands[1], 0, UINT32_MAX);
	call->call = number;
	if (open_device(request, number == A2SCSI_GS_DWRITE ? A2_OPEN_WRITE : 0, &transfer->handle,
			call, &transfer->error))
		return -1;

	call->value = transfer->block_size;
	if (!(describe_device(transfer->handle, call->unit).characteristics & A2SCSI_GS_IS_BLOCK) &&
	    !size) {
		call->value = 0;
		transfer->block_size = 1;
		transfer->must_close = !plain_call(transfer, A2SCSI_GS_OPEN, &transfer->error);
	}
	return 0;
}

static int finish(struct transfer *transfer, int result)
{
	struct a2_error ignored;

	if (transfer->must_close)
		plain_call(transfer, A2SCSI_GS_CLOSE, &ignored);
	a2_close(transfer->handle);
	return result ? failed(&transfer->error) : EXIT_SUCCESS;
}

static int move(struct transfer *transfer, size_t length)
{
	struct a2scsi_call *call = &transfer->call;
	int result;

	call->transfer_count = 0;
	set_buffer(call, &transfer->data, length);
	result = a2_gsos(transfer->handle, call, &transfer->error);
	call->block = min_t(u32, (u64)call->block + call->transfer_count / transfer->block_size,
			    UINT32_MAX);
	return result;
}

static size_t chunk_of(const struct transfer *transfer)
{
	return A2SCSI_MAX_CALL_BYTES - A2SCSI_MAX_CALL_BYTES % transfer->block_size;
}

static int run_dread(const struct request *request)
{
	u64 left = number_in_range("COUNT", request->operands[2], 0, UINT32_MAX);
	struct transfer transfer = {};
	int result = begin(request, &transfer, A2SCSI_GS_DREAD);

	for (left *= transfer.block_size; !result && left && !ferror(stdout);) {
		size_t length = min_t(size_t, left, chunk_of(&transfer));

		result = move(&transfer, length);
		write_bytes(transfer.data.bytes, transfer.call.transfer_count);
		left = transfer.call.transfer_count < length ? 0 : left - length;
	}
	return finish(&transfer, result);
}

const struct command dread_command = {
	.name = "dread",
	.usage = "[--device N] [--block-size BYTES] DEV BLOCK COUNT",
	.purpose = "GS/OS's DRead, to standard output; a character device's COUNT is of bytes",
	.run = run_dread,
	.options = OPTIONS("device=", "block-size="),
	.min_operands = 3,
	.max_operands = 3,
	.needs = "a device, a first block and a count",
};

/* Check in advance, since the driver would refuse only the last chunk, after writing the others. */
static bool input_has_part_of_a_block(const struct transfer *transfer)
{
	off_t position = lseek(STDIN_FILENO, 0, SEEK_CUR);
	struct stat input;

	return !fstat(STDIN_FILENO, &input) && S_ISREG(input.st_mode) &&
	       input.st_size - position > (off_t)chunk_of(transfer) &&
	       (input.st_size - position) % transfer->block_size;
}

static int run_dwrite(const struct request *request)
{
	struct transfer transfer = {};
	int result = begin(request, &transfer, A2SCSI_GS_DWRITE);

	if (!result && input_has_part_of_a_block(&transfer)) {
		complain("%.300s: $2C invalid byte count: the input is not whole blocks of %u bytes",
			 request->operands[0], transfer.block_size);
		return finish(&transfer, 0) | EXIT_FAILURE;
	}
	while (!result && !feof(stdin)) {
		transfer.data.length = 0;
		add_input(&transfer.data, stdin, chunk_of(&transfer));
		if (transfer.data.length)
			result = move(&transfer, transfer.data.length);
	}
	return finish(&transfer, result);
}

const struct command dwrite_command = {
	.name = "dwrite",
	.usage = "[--device N] [--block-size BYTES] DEV BLOCK",
	.purpose = "GS/OS's DWrite, from standard input",
	.run = run_dwrite,
	.options = OPTIONS("device=", "block-size="),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a device and a first block",
};
