/* SPDX-License-Identifier: GPL-2.0 */
/* A SCSI device that Linux already sees, as a bus with one drive. */
#ifndef A2SCSI_HOST_H
#define A2SCSI_HOST_H

#include <linux/workqueue.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>

#include "adapters/linux/adapter.h"

/* Those of a scsi_device that make Linux send or repeat commands by itself. */
struct host_flags {
	bool retry_hwerror;
	bool allow_restart;
	bool locked;
	bool stop_on_shutdown;
	bool stop_on_suspend;
};

struct host_adapter {
	struct a2scsi_adapter adapter;
	struct a2scsi_transport transport;
	struct scsi_device *sdev;
	struct file *generic;	/* its /dev/sg node, or NULL */
	bool had_driver;
	struct host_flags saved_flags;
	struct bio_set clones;

	/* These need no lock, since commands come one at a time. */
	u8 host_byte;		/* of the latest that ended in time */
	bool attention_lost;	/* the error handler may have taken a unit attention */
	bool revived;		/* we set it running, and the drive has yet to answer */

	/* The device's state_mutex guards the three fields after this. */
	struct delayed_work state_watch;
	bool in_flight;
	int timeouts_before;	/* the device's count, as the command began */
	bool offline_by_others;
};

/* How a command ended, as far as Linux's error handler goes. */
enum host_ending {
	HOST_IN_TIME,
	HOST_TIMED_OUT,
	HOST_GIVEN_UP,		/* it timed out, and no reset brought the drive back */
};

/* command.c */
int host_init_transport(struct host_adapter *self);
void host_exit_transport(struct host_adapter *self);

/* device.c */
void host_hold_device(struct host_adapter *self);
void host_restore_device(struct host_adapter *self);
void host_begin_command(struct host_adapter *self);
enum host_ending host_end_command(struct host_adapter *self);

/* result.c */
void host_read_result(struct scsi_cmnd *scmd, blk_status_t status, struct a2scsi_command *command);

/* underrun.c */
u64 host_set_mark(const struct a2scsi_command *command);
void host_check_mark(struct a2scsi_command *command, u64 mark);

#endif /* A2SCSI_HOST_H */
