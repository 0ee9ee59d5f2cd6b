/* SPDX-License-Identifier: GPL-2.0 */
/* An errno cannot tell a user which cable to check, so a failure also has a message. */
#ifndef A2SCSI_REASON_H
#define A2SCSI_REASON_H

#include <a2scsi/portable.h>
#include <linux/a2scsi.h>

/* Writes the message to @reason, which has A2SCSI_REASON_SIZE bytes, and yields @err. */
#define a2scsi_fail(reason, err, ...) \
	(snprintf(reason, A2SCSI_REASON_SIZE, __VA_ARGS__), (err))

#endif /* A2SCSI_REASON_H */
