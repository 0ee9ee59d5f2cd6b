// SPDX-License-Identifier: GPL-2.0
/* SmartPort's control codes for a CD drive. Their flags and types differ from those in the CDB. */

#include "smartport.h"

#define MAX_TYPE	2

static const struct {
	u8 opcode;
	u8 list_length;
} controls[] = {
	[A2SCSI_SP_AUDIO_SEARCH] = { A2SCSI_APPLECD_SEARCH, 7 },
	[A2SCSI_SP_AUDIO_PLAY] = { A2SCSI_APPLECD_PLAY, 7 },
	[A2SCSI_SP_AUDIO_PAUSE] = { A2SCSI_APPLECD_PAUSE, 1 },
	[A2SCSI_SP_AUDIO_STOP] = { A2SCSI_APPLECD_STOP, 5 },
	[A2SCSI_SP_AUDIO_STATUS] = { A2SCSI_APPLECD_STATUS, 0 },
	[A2SCSI_SP_AUDIO_SCAN] = { A2SCSI_APPLECD_SCAN, 7 },
	[A2SCSI_SP_READ_TOC] = { A2SCSI_APPLECD_READ_TOC, 4 },
	[A2SCSI_SP_READ_Q_SUBCODE] = { A2SCSI_APPLECD_READ_SUBCODE, 0 },
	[A2SCSI_SP_READ_HEADER] = { A2SCSI_APPLECD_READ_HEADER, 4 },
};

/* Returns the type, as the card numbers it. */
static u8 read_list(const u8 *list, struct a2scsi_cd_request *request)
{
	switch (request->opcode) {
	case A2SCSI_APPLECD_SEARCH:
	case A2SCSI_APPLECD_PLAY:
	case A2SCSI_APPLECD_SCAN:
		/* For AudioPlay the card's 0 marks the stop address. */
		request->flag = (request->opcode == A2SCSI_APPLECD_PLAY) == !list[0];
		request->mode = request->opcode == A2SCSI_APPLECD_SCAN ? 0 : list[1];
		request->address = get_unaligned_le32(list + 2);
		return list[6];
	case A2SCSI_APPLECD_PAUSE:
		request->flag = !list[0];
		return 0;
	case A2SCSI_APPLECD_STOP:
		request->address = get_unaligned_be32(list);
		return list[4];
	case A2SCSI_APPLECD_READ_TOC:
		request->address = list[3] == CD_TRACK_STARTS >> CD_TYPE_SHIFT ? list[0] : 0;
		request->length = min_t(u32, request->length, get_unaligned_le16(list + 1));
		return list[3];
	case A2SCSI_APPLECD_READ_HEADER:
		request->address = get_unaligned_le32(list);
		return 0;
	default:
		return 0;
	}
}

int call_smartport_cd(struct call *call)
{
	struct a2scsi_cd_request request = {
		.opcode = controls[call->args->code].opcode,
		.length = call->length,
	};
	int err = call_need_cd(call);
	u8 type;

	if (err)
		return err;
	err = call_need_list(call, controls[call->args->code].list_length);

	if (err)
		return err;
	type = read_list(call->data, &request);
	if (type > MAX_TYPE)
		return call_fail(call, -EINVAL, "the type must be 0, 1 or 2");
	request.type = type << CD_TYPE_SHIFT;
	return call_cd(call, &request);
}
