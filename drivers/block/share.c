// SPDX-License-Identifier: GPL-2.0
/*
 * Shares a bus among its drives. Whoever has locked a drive takes the bus's turn at
 * the first command, and gives it up to pause, after a timeout, and on unlocking.
 *
 * A command cannot be broken off without a reset. So a process hands each one to the
 * bus's runner, and can then be killed while the command goes on.
 */

#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "core.h"
#include "scsi/raw.h"

/* After a timeout a drive waits until the others have left the bus alone for a while. */
#define GIVE_WAY_QUIET		(HZ / 2)
#define GIVE_WAY_LIMIT		(20 * HZ)
#define GIVE_WAY_POLL_MS	50

#define HELD_UP			(3UL * HZ)
#define SLOW_LINK_FACTOR	30

static struct a2scsi_slot *slot_of(const struct a2scsi_link *link)
{
	return container_of(link, struct a2scsi_slot, share.link);
}

int a2scsi_bus_take_turn(struct a2scsi_bus *bus, char *reason)
{
	if (down_killable(&bus->turn))
		return -EINTR;
	if (!bus->held_by_format)
		return 0;
	up(&bus->turn);
	return a2scsi_fail(reason, -EBUSY, FAULT_HELD_BY_FORMAT);
}

static void release_turn(const struct a2scsi_link *link)
{
	struct a2scsi_slot *slot = slot_of(link);

	if (slot->share.has_turn)
		up(&slot->bus->turn);
	slot->share.has_turn = false;
}

static void leave_bus(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	release_turn(&share->link);
	if (!share->at_work)
		return;
	if (!share->must_give_way)
		WRITE_ONCE(slot->bus->last_work, jiffies);
	atomic_dec(&slot->bus->drives_at_work);
	share->at_work = false;
}

static bool others_want_bus(struct a2scsi_bus *bus)
{
	return atomic_read(&bus->drives_at_work) ||
	       jiffies - READ_ONCE(bus->last_work) < GIVE_WAY_QUIET;
}

/* The others have waited for our timeout, and need several commands to recover from its reset. */
static void give_way(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	leave_bus(slot);
	while (others_want_bus(slot->bus) && time_before(jiffies, share->give_way_end) &&
	       !READ_ONCE(share->link.transport->closing) && !a2scsi_caller_killed())
		msleep(GIVE_WAY_POLL_MS);
	share->must_give_way = false;
}

static bool may_be_killed(const struct a2scsi_slot *slot)
{
	return !slot->share.link.for_others && !slot->drive.must_finish;
}

static int take_turn(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;
	struct a2scsi_bus *bus = slot->bus;

	if (share->must_give_way)
		give_way(slot);
	if (share->has_turn)
		return 0;
	if (!share->at_work)
		atomic_inc(&bus->drives_at_work);
	share->at_work = true;

	if (down_killable(&bus->turn)) {
		if (may_be_killed(slot))
			return -EINTR;
		down(&bus->turn);
	}
	share->has_turn = true;
	if (READ_ONCE(share->link.transport->closing) && !slot->drive.must_finish)
		return -EINTR;
	if (!bus->held_by_format)
		return 0;
	release_turn(&share->link);
	return -EBUSY;
}

static void run_command(struct a2scsi_slot *slot, struct a2scsi_command *command)
{
	struct a2scsi_transport *transport = slot->share.link.transport;
	/* Ports and controllers beneath us may allocate, and write-back waits for the turn. */
	unsigned int flags = memalloc_noio_save();

	WRITE_ONCE(slot->bus->command_began, jiffies ?: 1);
	transport->execute(transport, command);
	WRITE_ONCE(slot->bus->command_began, 0);
	memalloc_noio_restore(flags);
}

static void run_for_caller(struct work_struct *work)
{
	struct a2scsi_slot *slot = container_of(work, struct a2scsi_slot, share.work);
	struct a2scsi_share *share = &slot->share;

	run_command(slot, &share->command);
	/* A caller that has left has passed its turn to us. */
	if (!atomic_xchg(&share->is_awaited, 0))
		up(&slot->bus->turn);
	complete(&share->done);
	a2scsi_slot_put(slot);
}

/* The others would wait for hours, some of them where Linux lets nobody kill them. */
static void await_format(struct a2scsi_slot *slot)
{
	unsigned long patience = msecs_to_jiffies(a2scsi_drive_timeout_ms(&slot->drive));
	struct a2scsi_bus *bus = slot->bus;

	if (wait_for_completion_killable_timeout(&slot->share.done, patience) > 0)
		return;
	WRITE_ONCE(bus->held_by_format, true);
	up(&bus->turn);
	while (wait_for_completion_killable(&slot->share.done))
		;
	down(&bus->turn);
	WRITE_ONCE(bus->held_by_format, false);
}

/* Returns false if the caller was killed first. */
static bool await_command(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	if (READ_ONCE(slot->format.running) && share->command.cdb[0] == A2SCSI_FORMAT_UNIT) {
		await_format(slot);
	} else if (wait_for_completion_killable(&share->done)) {
		if (atomic_xchg(&share->is_awaited, 0))
			return false;
		wait_for_completion(&share->done);
	}
	return true;
}

/* The runner works on copies, since the caller's may be gone before it has finished. */
static int hand_to_runner(struct a2scsi_slot *slot, struct a2scsi_command *command)
{
	struct a2scsi_share *share = &slot->share;

	share->command = *command;
	share->command.data = share->bounce;
	if (command->length)
		memcpy(share->bounce, command->data, command->length);
	atomic_set(&share->is_awaited, 1);
	kref_get(&slot->kref);
	queue_work(slot->bus->runner, &share->work);

	if (!await_command(slot)) {
		share->has_turn = false;
		share->left_running = true;
		return -EINTR;
	}
	command->result = share->command.result;
	if (command->length && command->direction == A2SCSI_DATA_IN)
		memcpy(command->data, share->bounce, command->length);
	return 0;
}

static int execute(const struct a2scsi_link *link, struct a2scsi_command *command)
{
	struct a2scsi_slot *slot = slot_of(link);
	int err = take_turn(slot);

	if (err)
		return err;
	if (may_be_killed(slot))
		return hand_to_runner(slot, command);
	run_command(slot, command);
	return 0;
}

static bool may_repeat(const struct a2scsi_link *link)
{
	struct a2scsi_slot *slot = slot_of(link);

	slot->share.must_give_way = true;
	slot->share.give_way_end = jiffies + GIVE_WAY_LIMIT;
	if (slot->queue.attempt && !a2scsi_hangs_may_repeat(slot, slot->queue.attempt))
		return false;
	return !READ_ONCE(slot->bus->suspending);
}

static const struct a2scsi_sharing sharing = {
	.execute	= execute,
	.release	= release_turn,
	.may_repeat	= may_repeat,
};

/* Any command that was left running has ended. */
static void begin_use(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	WRITE_ONCE(share->locked_at, jiffies ?: 1);
	if (share->left_running) {
		struct a2scsi_command command = share->command;

		share->left_running = false;
		a2scsi_drive_note_result(&slot->drive, &command);
	}
}

int a2scsi_lock_drive(struct a2scsi_slot *slot)
{
	if (mutex_lock_killable(&slot->io_lock))
		return -EINTR;
	if (slot->share.left_running && wait_for_completion_killable(&slot->share.done)) {
		mutex_unlock(&slot->io_lock);
		return -EINTR;
	}
	begin_use(slot);
	return 0;
}

void a2scsi_lock_drive_for_others(struct a2scsi_slot *slot)
{
	while (a2scsi_lock_drive(slot))
		;
	slot->share.link.for_others = true;
}

bool a2scsi_trylock_drive(struct a2scsi_slot *slot)
{
	if (!mutex_trylock(&slot->io_lock))
		return false;
	if (slot->share.left_running && !try_wait_for_completion(&slot->share.done)) {
		mutex_unlock(&slot->io_lock);
		return false;
	}
	slot->share.link.for_others = true;
	begin_use(slot);
	return true;
}

void a2scsi_unlock_drive(struct a2scsi_slot *slot)
{
	struct a2scsi_link *link = &slot->share.link;

	leave_bus(slot);
	link->for_others = false;
	link->read_only = false;
	link->timeout_ms = 0;
	WRITE_ONCE(slot->share.locked_at, 0);
	mutex_unlock(&slot->io_lock);
	a2scsi_slot_follow_drive(slot);
}

static bool is_older(unsigned long began, unsigned long age)
{
	return began && time_after(jiffies, began + age);
}

bool a2scsi_slot_is_held_up(const struct a2scsi_slot *slot)
{
	bool is_slow = slot->share.link.transport->max_transfer <= A2SCSI_SLOW_TRANSFER;
	unsigned long patience = is_slow ? HELD_UP * SLOW_LINK_FACTOR : HELD_UP;

	return is_older(READ_ONCE(slot->bus->command_began), patience) ||
	       is_older(READ_ONCE(slot->share.locked_at), patience);
}

/* After a failure too, a2scsi_share_free() frees what there is. */
int a2scsi_share_init(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;
	struct a2scsi_link *link = &share->link;

	INIT_WORK(&share->work, run_for_caller);
	init_completion(&share->done);
	link->transport = slot->bus->adapter->transport;
	link->sharing = &sharing;
	slot->drive.link = link;

	/* Zeroed, since some controllers do not tell of a short transfer. */
	share->bounce = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	link->blocks = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	link->second = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	link->sample = kzalloc(A2SCSI_SAMPLE_SIZE, GFP_KERNEL);
	link->reply = kzalloc(A2SCSI_REPLY_SIZE, GFP_KERNEL);
	if (!share->bounce || !link->blocks || !link->second || !link->sample || !link->reply)
		return -ENOMEM;
	return 0;
}

void a2scsi_share_free(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	kfree(share->link.reply);
	kfree(share->link.sample);
	kfree(share->link.second);
	kfree(share->link.blocks);
	kfree(share->bounce);
}
