/* SPDX-License-Identifier: GPL-2.0 */
/* A SCSI device that Linux already sees, as a bus with one drive. */
#ifndef A2SCSI_HOST_H
#define A2SCSI_HOST_H

#include <linux/workqueue.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>

#include "adapters/linux/adapter.h"

/* The flags of a scsi_device that make Linux send or repeat commands by itself. */
struct host_flags {
	bool retry_hwerror;
	bool allow_restart;
	bool locked;
	bool stop_on_shutdown;
	bool stop_on_suspend;
};

/**
 * struct host_adapter - a SCSI device that we have taken over from its driver
 * @adapter: what the core module sees
 * @transport: runs commands on the device
 * @sdev: the device
 * @generic: its /dev/sg node, which we keep open exclusively; or NULL
 * @had_driver: it had a driver, which is bound again when we detach
 * @saved_flags: its flags before we cleared them
 * @clones: for the bios that we clone from block requests
 * @host_byte: of the last command that did not time out
 * @attention_lost: Linux's error handler may have consumed a unit attention
 * @set_online: we set the device running after the error handler had set it offline, and
 *	it has completed no command since
 * @state_watch: polls the device's state while a command is in flight
 * @in_flight: a command is in flight
 * @timeouts_before: the device's count of timeouts when that command began
 * @offline_by_others: the device went offline before the command timed out, so it was not
 *	the error handler that set it offline
 *
 * The device's state_mutex protects @in_flight, @timeouts_before and @offline_by_others.
 * The rest need no lock, since commands come one at a time.
 */
struct host_adapter {
	struct a2scsi_adapter adapter;
	struct a2scsi_transport transport;
	struct scsi_device *sdev;
	struct file *generic;
	bool had_driver;
	struct host_flags saved_flags;
	struct bio_set clones;

	u8 host_byte;
	bool attention_lost;
	bool set_online;

	struct delayed_work state_watch;
	bool in_flight;
	int timeouts_before;
	bool offline_by_others;
};

/* Whether Linux's error handler had to deal with a command. */
enum host_ending {
	HOST_IN_TIME,
	HOST_TIMED_OUT,
	HOST_OFFLINED,		/* it timed out, and no reset brought the drive back */
};

/* command.c */
int host_init_transport(struct host_adapter *self);
void host_exit_transport(struct host_adapter *self);

/* device.c */
void host_claim_device(struct host_adapter *self);
void host_restore_device(struct host_adapter *self);
void host_begin_command(struct host_adapter *self);
enum host_ending host_end_command(struct host_adapter *self);

/* result.c */
void host_read_result(struct scsi_cmnd *scmd, blk_status_t status, struct a2scsi_command *command);

/* underrun.c */
u64 host_set_mark(const struct a2scsi_command *command);
void host_check_mark(struct a2scsi_command *command, u64 mark);

#endif /* A2SCSI_HOST_H */
