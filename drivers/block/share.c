// SPDX-License-Identifier: GPL-2.0
/*
 * Shares a bus among its drives. A task that has locked a drive takes the bus's turn at
 * its first command. It gives the turn up when it pauses, after a timeout, and when it
 * unlocks the drive.
 *
 * A command cannot be aborted without a bus reset. So a process hands each command to a
 * worker, the bus's runner, and can be killed while the command goes on.
 */

#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "scsi/raw/raw.h"
#include "protect.h"
#include "slot.h"

/* After a timeout a drive waits until the others have left the bus alone for a while. */
#define GIVE_WAY_QUIET		(HZ / 2)
#define GIVE_WAY_LIMIT		(20 * HZ)
#define GIVE_WAY_POLL_MS	50

#define NOTABLE_DELAY		(3UL * HZ)
#define SLOW_LINK_FACTOR	30

static struct a2scsi_slot *slot_of(struct a2scsi_sharing *sharing)
{
	return container_of(sharing, struct a2scsi_slot, share.hooks);
}

static void release_turn(struct a2scsi_sharing *sharing)
{
	struct a2scsi_slot *slot = slot_of(sharing);

	if (slot->share.has_turn)
		a2scsi_bus_end_turn(slot->bus);
	slot->share.has_turn = false;
}

static void leave_bus(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	lockdep_assert_held(&slot->io_lock);
	release_turn(&share->hooks);
	if (!share->active)
		return;
	if (!share->must_give_way)
		WRITE_ONCE(slot->bus->last_active, jiffies);
	atomic_dec(&slot->bus->active_drives);
	share->active = false;
}

static bool others_want_bus(struct a2scsi_bus *bus)
{
	return atomic_read(&bus->active_drives) ||
	       jiffies - READ_ONCE(bus->last_active) < GIVE_WAY_QUIET;
}

/*
 * The other drives have waited through this drive's timeout, and each needs several
 * commands to recover from the reset. Let them go first.
 */
static void give_way(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	leave_bus(slot);
	while (others_want_bus(slot->bus) && time_before(jiffies, share->give_way_end) &&
	       !READ_ONCE(share->transport->closing) && !a2scsi_caller_killed())
		msleep(GIVE_WAY_POLL_MS);
	share->must_give_way = false;
}

static int take_turn(struct a2scsi_slot *slot, enum a2scsi_stop stop)
{
	struct a2scsi_share *share = &slot->share;
	struct a2scsi_bus *bus = slot->bus;

	if (share->must_give_way)
		give_way(slot);
	if (share->has_turn)
		return 0;
	if (!share->active)
		atomic_inc(&bus->active_drives);
	share->active = true;

	if (down_killable(&bus->turn)) {
		if (stop == A2SCSI_STOP_IF_KILLED)
			return -EINTR;
		down(&bus->turn);
	}
	share->has_turn = true;
	if (READ_ONCE(share->transport->closing) && stop != A2SCSI_STOP_NEVER)
		return -EINTR;
	if (!bus->held_by_format)
		return 0;
	release_turn(&share->hooks);
	return -EBUSY;
}

static void run_command(struct a2scsi_slot *slot, struct a2scsi_command *command)
{
	struct a2scsi_transport *transport = slot->share.transport;
	/* The port or controller may allocate memory, and reclaim would wait for our turn. */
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
	/* If the caller was killed, it has left us to end its turn. */
	if (!atomic_xchg(&share->is_awaited, 0))
		a2scsi_bus_end_turn(slot->bus);
	complete(&share->done);
	a2scsi_slot_put(slot);
}

/*
 * A format can hold the bus for hours, and some tasks that wait for the bus cannot be
 * killed. So once an ordinary command would have timed out, we pass the turn on with a
 * flag that makes everyone else fail.
 */
static void await_format(struct a2scsi_slot *slot)
{
	unsigned long limit = msecs_to_jiffies(a2scsi_drive_timeout_ms(slot->drive));
	struct a2scsi_bus *bus = slot->bus;

	if (wait_for_completion_killable_timeout(&slot->share.done, limit) > 0)
		return;
	WRITE_ONCE(bus->held_by_format, true);
	a2scsi_bus_end_turn(bus);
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

/* The runner works on copies, since a killed caller's command and data would be gone. */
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

static int execute(struct a2scsi_sharing *sharing, struct a2scsi_command *command,
		   enum a2scsi_stop stop)
{
	struct a2scsi_slot *slot = slot_of(sharing);
	int err = take_turn(slot, stop);

	lockdep_assert_held(&slot->io_lock);
	if (err)
		return err;
	if (stop == A2SCSI_STOP_IF_KILLED)
		return hand_to_runner(slot, command);
	run_command(slot, command);
	return 0;
}

static bool may_repeat(struct a2scsi_sharing *sharing)
{
	struct a2scsi_slot *slot = slot_of(sharing);

	slot->share.must_give_way = true;
	slot->share.give_way_end = jiffies + GIVE_WAY_LIMIT;
	if (slot->queue.attempt && !a2scsi_hangs_may_repeat(slot, slot->queue.attempt))
		return false;
	return !READ_ONCE(slot->bus->suspending);
}

/* Called with the drive locked, and after any command that was left running has ended. */
static void begin_use(struct a2scsi_slot *slot, struct a2scsi_context *ctx, enum a2scsi_stop stop)
{
	const struct a2scsi_context fresh = { .drive = slot->drive, .stop = stop };
	struct a2scsi_share *share = &slot->share;

	lockdep_assert_held(&slot->io_lock);
	WRITE_ONCE(share->locked_at, jiffies ?: 1);
	if (share->left_running) {
		struct a2scsi_command command = share->command;

		share->left_running = false;
		*ctx = fresh;
		a2scsi_drive_note_result(ctx, &command);
	}
	*ctx = fresh;
}

/**
 * a2scsi_lock_drive() - get exclusive use of a drive
 * @slot: the drive's slot
 * @ctx: is set up for operations on the drive
 *
 * This also waits for a command that a killed caller has left running. Operations through
 * @ctx stop early if the calling task is killed.
 *
 * Return: 0, or -EINTR if the caller was killed.
 */
int a2scsi_lock_drive(struct a2scsi_slot *slot, struct a2scsi_context *ctx)
{
	if (mutex_lock_killable(&slot->io_lock))
		return -EINTR;
	if (slot->share.left_running && wait_for_completion_killable(&slot->share.done)) {
		mutex_unlock(&slot->io_lock);
		return -EINTR;
	}
	begin_use(slot, ctx, A2SCSI_STOP_IF_KILLED);
	return 0;
}

/**
 * a2scsi_lock_drive_in_worker() - get exclusive use of a drive, in a worker
 * @slot: the drive's slot
 * @ctx: is set up for operations on the drive
 *
 * Commands then run in the calling task, and no signal stops them.
 */
void a2scsi_lock_drive_in_worker(struct a2scsi_slot *slot, struct a2scsi_context *ctx)
{
	while (a2scsi_lock_drive(slot, ctx))
		;
	ctx->stop = A2SCSI_STOP_IF_CLOSING;
}

/**
 * a2scsi_trylock_drive() - get exclusive use of a drive, if that needs no wait
 * @slot: the drive's slot
 * @ctx: is set up for operations on the drive
 *
 * Commands then run in the calling task, and no signal stops them.
 *
 * Return: whether the drive is now locked.
 */
bool a2scsi_trylock_drive(struct a2scsi_slot *slot, struct a2scsi_context *ctx)
{
	if (!mutex_trylock(&slot->io_lock))
		return false;
	if (slot->share.left_running && !try_wait_for_completion(&slot->share.done)) {
		mutex_unlock(&slot->io_lock);
		return false;
	}
	begin_use(slot, ctx, A2SCSI_STOP_IF_CLOSING);
	return true;
}

/**
 * a2scsi_unlock_drive() - end the use of a drive, and of its bus
 * @slot: the drive's slot
 */
void a2scsi_unlock_drive(struct a2scsi_slot *slot)
{
	leave_bus(slot);
	WRITE_ONCE(slot->share.locked_at, 0);
	mutex_unlock(&slot->io_lock);
	a2scsi_slot_schedule_ro_update(slot);
}

static bool is_older(unsigned long began, unsigned long age)
{
	return began && time_after(jiffies, began + age);
}

/* Has the drive or its bus been busy with one thing for so long that a read would have to wait? */
bool a2scsi_slot_is_delayed(const struct a2scsi_slot *slot)
{
	bool is_slow = slot->share.transport->max_transfer <= A2SCSI_SLOW_TRANSFER;
	unsigned long limit = is_slow ? NOTABLE_DELAY * SLOW_LINK_FACTOR : NOTABLE_DELAY;

	return is_older(READ_ONCE(slot->bus->command_began), limit) ||
	       is_older(READ_ONCE(slot->share.locked_at), limit);
}

/* The caller frees the bounce buffer with the slot. */
int a2scsi_share_init(struct a2scsi_slot *slot)
{
	struct a2scsi_share *share = &slot->share;

	INIT_WORK(&share->work, run_for_caller);
	init_completion(&share->done);
	share->transport = slot->bus->adapter->transport;
	share->hooks = (struct a2scsi_sharing){
		.execute	= execute,
		.release	= release_turn,
		.may_repeat	= may_repeat,
	};
	/* Zeroed, since some controllers do not report a short transfer. */
	share->bounce = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	return share->bounce ? 0 : -ENOMEM;
}
