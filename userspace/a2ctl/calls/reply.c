// SPDX-License-Identifier: GPL-2.0
/* Shows what a call has returned. */

#include "calls.h"

void report_overrun(bool overran)
{
	if (report_is_json() || overran)
		report_flag("overran", overran);
}

void write_raw_reply(const struct request *request, const u8 *bytes, size_t length, bool overran)
{
	write_bytes(bytes, length);
	if (overran)
		complain("%.300s: warning: the drive had more than these %zu bytes; give a larger --count",
			 request->operands[0], length);
}

void show_reply(const struct request *request, const struct a2scsi_call *call, decoder *decode,
		const struct data *data)
{
	if (option(request, "raw")) {
		write_raw_reply(request, data->bytes, call->transfer_count, call->overran);
		return;
	}
	begin_report(request);
	if (report_is_json())
		report_number("transfer_count", call->transfer_count);
	if (decode)
		decode(&(struct reply){ data->bytes, call->transfer_count, call });
	if (report_is_json() || (report_is_empty() && call->transfer_count))
		report_bytes("bytes", data->bytes, call->transfer_count);
	report_overrun(call->overran);
	end_report();
}
