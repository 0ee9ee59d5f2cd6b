// SPDX-License-Identifier: GPL-2.0
/* The changes that we make to a scsi_device while it is attached: its flags and its state. */

#include <scsi/scsi_host.h>

#include "host.h"

#define WATCH_INTERVAL	(HZ / 4)

static struct host_flags exchange_flags(struct scsi_device *sdev, struct host_flags new)
{
	struct host_flags old;

	/* These bit fields share their words with others that a reset sets under this lock. */
	spin_lock_irq(sdev->host->host_lock);
	old = (struct host_flags){
		.retry_hwerror		= sdev->retry_hwerror,
		.allow_restart		= sdev->allow_restart,
		.locked			= sdev->locked,
		.stop_on_shutdown	= sdev->compat_manage_system_start_stop,
		.stop_on_suspend	= sdev->compat_manage_runtime_start_stop,
	};
	sdev->retry_hwerror = new.retry_hwerror;
	sdev->allow_restart = new.allow_restart;
	sdev->locked = new.locked;
	sdev->compat_manage_system_start_stop = new.stop_on_shutdown;
	sdev->compat_manage_runtime_start_stop = new.stop_on_suspend;
	spin_unlock_irq(sdev->host->host_lock);
	return old;
}

static bool has_timed_out(const struct host_adapter *self)
{
	lockdep_assert_held(&self->sdev->state_mutex);
	return atomic_read(&self->sdev->iotmo_cnt) != self->timeouts_before;
}

/*
 * A device does not record who set it offline. The error handler does so only after a
 * timeout, so if the device is offline before that, someone else did it.
 */
static void watch_state(struct work_struct *work)
{
	struct host_adapter *self = container_of(work, typeof(*self), state_watch.work);
	struct scsi_device *sdev = self->sdev;

	mutex_lock(&sdev->state_mutex);
	if (self->in_flight && !has_timed_out(self)) {
		self->offline_by_others = sdev->sdev_state == SDEV_OFFLINE;
		schedule_delayed_work(&self->state_watch, WATCH_INTERVAL);
	}
	mutex_unlock(&sdev->state_mutex);
}

void host_begin_command(struct host_adapter *self)
{
	struct scsi_device *sdev = self->sdev;

	mutex_lock(&sdev->state_mutex);
	self->in_flight = true;
	self->timeouts_before = atomic_read(&sdev->iotmo_cnt);
	self->offline_by_others = false;
	mutex_unlock(&sdev->state_mutex);
	schedule_delayed_work(&self->state_watch, WATCH_INTERVAL);
}

/*
 * The error handler sets a drive that stays hung offline permanently, but a power cycle
 * may cure it. So set it running again. Doing that at once means that any later offline
 * state comes from the administrator, and can be respected.
 */
enum host_ending host_end_command(struct host_adapter *self)
{
	enum host_ending ending = HOST_IN_TIME;
	struct scsi_device *sdev = self->sdev;

	mutex_lock(&sdev->state_mutex);
	self->in_flight = false;
	if (has_timed_out(self))
		ending = sdev->sdev_state == SDEV_OFFLINE ? HOST_OFFLINED : HOST_TIMED_OUT;
	if (ending == HOST_OFFLINED && !self->offline_by_others)
		self->set_online = !scsi_device_set_state(sdev, SDEV_RUNNING);
	mutex_unlock(&sdev->state_mutex);
	return ending;
}

/* Call this before unbinding sd, which would otherwise stop the drive on some hosts. */
void host_claim_device(struct host_adapter *self)
{
	INIT_DELAYED_WORK(&self->state_watch, watch_state);
	self->saved_flags = exchange_flags(self->sdev, (struct host_flags){});
}

void host_restore_device(struct host_adapter *self)
{
	struct scsi_device *sdev = self->sdev;

	cancel_delayed_work_sync(&self->state_watch);
	exchange_flags(sdev, self->saved_flags);

	/* If the drive is still hung, set it offline again, or sd would repeat every reset. */
	mutex_lock(&sdev->state_mutex);
	if (self->set_online && sdev->sdev_state == SDEV_RUNNING) {
		scsi_device_set_state(sdev, SDEV_OFFLINE);
		sdev_printk(KERN_WARNING, sdev, "left offline, since it has not answered since it hung\n");
	}
	mutex_unlock(&sdev->state_mutex);
}
