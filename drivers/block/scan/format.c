// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a format in a worker. A format can take hours and must not be interrupted, and
 * afterwards the nodes must be updated even if the caller has been killed.
 */

#include <linux/slab.h>

#include "block/cache.h"
#include "block/protect.h"
#include "scsi/probe/probe.h"
#include "scsi/sense.h"
#include "scan.h"

static void run_format(struct a2scsi_slot *slot)
{
	struct a2scsi_format *format = &slot->format;
	struct a2scsi_context ctx;

	/*
	 * Lock as a process does, so that the bus's runner sends the command. That leaves
	 * this task free to mark the bus as held if the format does not release it.
	 */
	while (a2scsi_lock_drive(slot, &ctx))
		;
	format->err = format->send(&ctx, &format->command);
	if (!format->err && !a2scsi_result_errno(&format->command.result) &&
	    a2scsi_format_is_immediate(&format->command))
		format->err = a2scsi_drive_await_format(&ctx, &format->percent);
	if (format->err)
		strscpy(format->reason, a2scsi_drive_fault(slot->drive), sizeof(format->reason));
	a2scsi_unlock_drive(slot);
}

/* Even a format that failed may have destroyed the partitions. */
static void revalidate_after_format(struct a2scsi_slot *slot)
{
	struct a2scsi_format *format = &slot->format;
	struct a2scsi_node *whole = slot->nodes[0];
	struct a2scsi_drive *drive = slot->drive;
	char reason[A2SCSI_REASON_SIZE];
	struct a2scsi_context ctx;

	a2scsi_invalidate_sectors(slot, 0, U64_MAX);
	a2scsi_slot_revalidate(slot);
	if (!a2scsi_drive_has_medium(drive))
		return;

	a2scsi_lock_drive_in_worker(slot, &ctx);
	if (a2scsi_drive_remeasure(&ctx) && !format->err)
		format->err = a2scsi_fail(format->reason, -EIO, "after the format, %s",
					  a2scsi_drive_fault(drive));
	whole->extent.sectors = a2scsi_drive_sectors(drive);
	a2scsi_unlock_drive(slot);

	a2scsi_node_update_size(whole);
	a2scsi_slot_update_identity(slot);
	a2scsi_slot_update_ro(slot);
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
		revalidate_after_format(slot);
	if (format->err && format->users == 1)
		pr_warn("%s: %s\n", slot->name, format->reason);
	a2scsi_slot_thaw(slot);
	drop_user(slot);
	mutex_unlock(&slot->bus->lock);
	a2scsi_slot_put(slot);
}

/* Users of the other drives would get errors for as long as the format holds the bus. */
static int check_others_idle(struct a2scsi_slot *formatted, const struct a2scsi_caller *caller,
			     char *reason)
{
	struct a2scsi_slot *slot;

	for_each_slot(slot, formatted->bus) {
		if (slot != formatted &&
		    a2scsi_slot_check_use(slot, caller, USE_OPEN_NODE, reason)) {
			strlcat(reason, ", since this format holds the whole bus",
				A2SCSI_REASON_SIZE);
			return -EBUSY;
		}
	}
	return 0;
}

static void await_format(struct a2scsi_slot *slot)
{
	struct a2scsi_bus *bus = slot->bus;

	mutex_unlock(&bus->lock);
	wait_event_state(bus->wait, READ_ONCE(slot->format.users) == 1, A2SCSI_LONG_WAIT);
	if (mutex_lock_killable(&bus->lock))
		mutex_lock(&bus->lock);
}

/**
 * a2scsi_slot_format() - send a FORMAT UNIT, wait for its end, and update the nodes
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @command: the command, which receives its result
 * @send: sends it
 * @reason: receives the cause of a failure
 *
 * The slot must be frozen, and is thawed when the format ends. If the caller is killed, the
 * format goes on.
 *
 * Context: the bus's lock must be held, and is dropped during the wait.
 * Return: 0, -EINTR if the caller was killed, or another errno.
 */
int a2scsi_slot_format(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
		       struct a2scsi_command *command, a2scsi_send_fn *send, char *reason)
{
	struct a2scsi_format *format = &slot->format;
	int err = a2scsi_format_is_immediate(command) ? 0 : check_others_idle(slot, caller, reason);

	lockdep_assert_held(&slot->bus->lock);
	if (err)
		return err;
	/*
	 * A removal may have begun while this call's earlier attempt had dropped the
	 * lock. It would not wait for another format.
	 */
	if (atomic_read(&slot->bus->removing))
		return a2scsi_fail(reason, -ENODEV, "the bus has been detached");
	format->command = *command;
	format->command.data = kmemdup(command->data, command->length, GFP_KERNEL);
	if (!format->command.data)
		return -ENOMEM;
	format->send = send;
	WRITE_ONCE(format->percent, A2SCSI_NO_PROGRESS);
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
