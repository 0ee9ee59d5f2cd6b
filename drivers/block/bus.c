// SPDX-License-Identifier: GPL-2.0
/* Locking a bus, and finding its drives. */

#include "hooks.h"
#include "slot.h"

struct workqueue_struct *a2scsi_background;
const struct a2scsi_hooks *a2scsi_hooks;

/**
 * a2scsi_bus_take_turn() - wait until no drive is using the transport, and keep it
 * @bus: the bus
 * @reason: receives the cause of a failure
 *
 * This is for resets and tests of the bus; commands take the turn by themselves. End it
 * with a2scsi_bus_end_turn().
 *
 * Return: 0, -EINTR if the caller was killed, or -EBUSY if a format holds the bus.
 */
int a2scsi_bus_take_turn(struct a2scsi_bus *bus, char *reason)
{
	if (down_killable(&bus->turn))
		return -EINTR;
	if (!bus->held_by_format)
		return 0;
	a2scsi_bus_end_turn(bus);
	return a2scsi_fail(reason, -EBUSY, "%s", a2scsi_fault_text(FAULT_HELD_BY_FORMAT));
}

/**
 * a2scsi_bus_lock() - take a bus's lock on behalf of a user
 * @bus: the bus
 * @reason: receives the cause of a failure
 *
 * Return: 0, -EINTR if the caller was killed, or -ENODEV if the bus is being removed.
 */
int a2scsi_bus_lock(struct a2scsi_bus *bus, char *reason)
{
	if (mutex_lock_killable(&bus->lock))
		return -EINTR;
	if (bus->adapter && !READ_ONCE(bus->adapter->transport->closing))
		return 0;
	mutex_unlock(&bus->lock);
	return a2scsi_fail(reason, -ENODEV, "the bus has been detached");
}

/**
 * a2scsi_bus_examine() - test the lines of an idle bus, if the adapter can
 * @bus: the bus
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, or an errno as %A2SCSI_IOC_EXAMINE lists them.
 */
int a2scsi_bus_examine(struct a2scsi_bus *bus, char *reason)
{
	struct a2scsi_transport *transport = bus->adapter->transport;
	int err;

	lockdep_assert_held(&bus->lock);
	if (!transport->check_bus)
		return 0;
	err = a2scsi_bus_take_turn(bus, reason);
	if (err)
		return err;
	err = transport->check_bus(transport, reason);
	a2scsi_bus_end_turn(bus);
	return err;
}

/* Returns the drive with the next lower SCSI ID, or the highest if @slot is NULL. */
struct a2scsi_slot *a2scsi_next_slot(const struct a2scsi_bus *bus, const struct a2scsi_slot *slot)
{
	unsigned int index = slot ? a2scsi_slot_index(slot) : A2SCSI_MAX_DRIVES;

	while (index--) {
		if (bus->slots[index])
			return bus->slots[index];
	}
	return NULL;
}

/**
 * a2scsi_find_slot() - look up a drive
 * @bus: the bus
 * @id: a SCSI ID, which need not be valid
 *
 * Context: the bus's lock must be held.
 * Return: its slot, or %NULL.
 */
struct a2scsi_slot *a2scsi_find_slot(const struct a2scsi_bus *bus, u32 id)
{
	u32 index = id - bus->adapter->lowest_id;

	lockdep_assert_held(&bus->lock);
	return index < bus->adapter->id_count ? bus->slots[index] : NULL;
}

/* Runs the poller in @ms milliseconds, even if it was due at another time. */
void a2scsi_bus_queue_poll(struct a2scsi_bus *bus, unsigned int ms)
{
	mod_delayed_work(system_freezable_wq, &bus->poller, msecs_to_jiffies(ms));
}
