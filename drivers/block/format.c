// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a format in the background. It can take hours, must not be broken off, and
 * leaves the nodes to be brought up to date, whether or not its caller is still there.
 */

#include <linux/slab.h>

#include "core.h"
#include "scsi/raw.h"
#include "scsi/sense.h"

int a2scsi_slot_check_format(const struct a2scsi_slot *slot, char *reason)
{
	if (!slot->format.users)
		return 0;
	return a2scsi_fail(reason, -EBUSY, "%s is being formatted; wait for that to end",
			   slot->drive.name);
}

static void run_format(struct a2scsi_slot *slot)
{
	struct a2scsi_format *format = &slot->format;
	struct a2scsi_drive *drive = &slot->drive;

	/* Not for others, so that the runner has the command and we can watch over it. */
	while (a2scsi_lock_drive(slot))
		;
	format->err = format->send(drive, &format->command);
	if (!format->err && !a2scsi_result_errno(&format->command.result) &&
	    a2scsi_format_is_immediate(&format->command))
		format->err = a2scsi_drive_await_format(drive);
	if (format->err)
		strscpy(format->reason, drive->fault ?: "", sizeof(format->reason));
	a2scsi_unlock_drive(slot);
}

/* Even a format that failed may have taken the partitions with it. */
static void follow_format(struct a2scsi_slot *slot)
{
	struct a2scsi_format *format = &slot->format;
	struct a2scsi_node *whole = slot->nodes[0];
	struct a2scsi_drive *drive = &slot->drive;
	char reason[A2SCSI_REASON_SIZE];

	a2scsi_forget_sectors(slot, 0, U64_MAX);
	a2scsi_slot_follow_medium(slot);
	if (!drive->loaded)
		return;

	a2scsi_lock_drive_for_others(slot);
	if (a2scsi_drive_remeasure(drive) && !format->err)
		format->err = a2scsi_fail(format->reason, -EIO, "after the format, %s", drive->fault);
	whole->unit.sectors = drive->sectors;
	a2scsi_unlock_drive(slot);

	a2scsi_node_show_size(whole);
	a2scsi_slot_show_identity(slot);
	a2scsi_slot_show_protection(slot);
	a2scsi_slot_scan_map(slot, slot->scheme, true, reason);
}

static bool was_rejected(const struct a2scsi_format *format)
{
	return a2scsi_sense_of(&format->command.result).key == KEY_ILLEGAL_REQUEST;
}

static void drop_user(struct a2scsi_slot *slot)
{
	lockdep_assert_held(&slot->bus->lock);
	WRITE_ONCE(slot->format.users, slot->format.users - 1);
	wake_up_all(&slot->bus->wait);
}

void a2scsi_format_work(struct work_struct *work)
{
	struct a2scsi_slot *slot = container_of(work, struct a2scsi_slot, format.work);
	struct a2scsi_format *format = &slot->format;

	run_format(slot);
	kfree(format->command.data);

	a2scsi_lock_in_worker(&slot->bus->lock);
	WRITE_ONCE(format->running, false);
	if (!slot->gone && !was_rejected(format))
		follow_format(slot);
	if (format->err && format->users == 1)
		pr_warn("%s: %s\n", slot->drive.name, format->reason);
	a2scsi_slot_thaw(slot);
	drop_user(slot);
	mutex_unlock(&slot->bus->lock);
	a2scsi_slot_put(slot);
}

/* Their users would get errors for as long as the format holds the bus. */
static int check_others_idle(struct a2scsi_slot *formatted, char *reason)
{
	struct a2scsi_slot *slot;

	for_each_slot(slot, formatted->bus) {
		if (slot != formatted && a2scsi_slot_check_use(slot, USE_OPEN_NODE, reason)) {
			strlcat(reason, ", since this format holds the whole bus", A2SCSI_REASON_SIZE);
			return -EBUSY;
		}
	}
	return 0;
}

static void await_format(struct a2scsi_slot *slot)
{
	struct a2scsi_bus *bus = slot->bus;
	const struct a2scsi_caller *caller = bus->caller;

	bus->caller = NULL;
	mutex_unlock(&bus->lock);
	wait_event_state(bus->wait, READ_ONCE(slot->format.users) == 1, A2SCSI_LONG_WAIT);
	if (mutex_lock_killable(&bus->lock))
		mutex_lock(&bus->lock);
	bus->caller = caller;
}

int a2scsi_slot_format(struct a2scsi_slot *slot, struct a2scsi_command *command,
		       int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command),
		       char *reason)
{
	struct a2scsi_format *format = &slot->format;
	int err = a2scsi_format_is_immediate(command) ? 0 : check_others_idle(slot, reason);

	if (err)
		return err;
	/* It may have begun while an earlier try waited, and has then stopped waiting for formats. */
	if (atomic_read(&slot->bus->removing))
		return a2scsi_fail(reason, -ENODEV, "the bus has been detached");
	format->command = *command;
	format->command.data = kmemdup(command->data, command->length, GFP_KERNEL);
	if (!format->command.data)
		return -ENOMEM;
	format->send = send;
	WRITE_ONCE(slot->drive.format_percent, A2SCSI_NO_PROGRESS);
	WRITE_ONCE(format->running, true);
	WRITE_ONCE(format->users, 2);
	kref_get(&slot->kref);
	queue_work(a2scsi_background, &format->work);

	await_format(slot);
	if (format->users == 1) {
		command->result = format->command.result;
		err = format->err;
		if (err)
			strscpy(reason, format->reason, A2SCSI_REASON_SIZE);
	} else {
		err = -EINTR;
	}
	drop_user(slot);
	return err;
}
