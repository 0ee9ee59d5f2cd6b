// SPDX-License-Identifier: GPL-2.0
/* Checks the user's settings for a drive, and applies them. */

#include "block/hooks.h"
#include "block/protect.h"
#include "scsi/settings.h"
#include "scan.h"

#define KNOWN_FLAGS	(A2SCSI_BUS_FLAGS | A2SCSI_SETTING_READ_TWICE | \
			 A2SCSI_SETTING_NO_SPARING | A2SCSI_SETTING_RETRIES)

static bool ranges_have_a_gap(const struct a2scsi_range *ranges)
{
	unsigned int count = 0;

	while (count < A2SCSI_MAX_RANGES && ranges[count].length)
		count++;
	return memchr_inv(ranges + count, 0, (A2SCSI_MAX_RANGES - count) * sizeof(*ranges));
}

static int check_settings(const struct a2scsi_bus *bus, const struct a2scsi_settings *settings,
			  char *reason)
{
	if ((settings->flags & ~KNOWN_FLAGS) || !is_zeroed(settings->reserved) ||
	    (settings->retries && !(settings->flags & A2SCSI_SETTING_RETRIES)))
		return a2scsi_fail(reason, -EINVAL, "a reserved field or flag is not zero");
	if (ranges_have_a_gap(settings->ranges))
		return a2scsi_fail(reason, -EINVAL, "a partition has no length");
	return a2scsi_check_settings(settings, bus->adapter->transport->owns_bus, reason);
}

/**
 * a2scsi_bus_preset() - store settings for drives that have not been found yet
 * @bus: the bus
 * @id: a SCSI ID, or %A2SCSI_ALL_DRIVES
 * @preset: the settings, not yet checked
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, -EINVAL or -EOPNOTSUPP.
 */
int a2scsi_bus_preset(struct a2scsi_bus *bus, u32 id, const struct a2scsi_preset *preset,
		      char *reason)
{
	const struct a2scsi_adapter *adapter = bus->adapter;
	unsigned int index;
	int err = check_settings(bus, &preset->settings, reason);

	lockdep_assert_held(&bus->lock);
	if (err)
		return err;
	err = a2scsi_check_id(id, adapter->lowest_id, adapter->id_count, &preset->settings, reason);
	if (err)
		return err;
	for (index = 0; index < adapter->id_count; index++) {
		if (id == A2SCSI_ALL_DRIVES || id == adapter->lowest_id + index)
			bus->presets[index] = *preset;
	}
	return 0;
}

static bool changes_layout(const struct a2scsi_slot *slot, const struct a2scsi_settings *settings)
{
	return memcmp(&settings->layout, &slot->settings.layout, sizeof(settings->layout));
}

static int store(struct a2scsi_slot *slot, const struct a2scsi_settings *settings)
{
	struct a2scsi_bus *bus = slot->bus;
	struct a2scsi_context ctx;

	lockdep_assert_held(&bus->lock);
	if (a2scsi_lock_drive(slot, &ctx))
		return -EINTR;
	a2scsi_drive_configure(ctx.drive, settings);
	a2scsi_unlock_drive(slot);

	bus->presets[a2scsi_slot_index(slot)].settings = *settings;
	mutex_lock(&slot->lock);
	slot->settings = *settings;
	mutex_unlock(&slot->lock);
	return 0;
}

/**
 * a2scsi_slot_configure() - change a drive's settings
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @settings: the settings, not yet checked
 * @reason: receives the cause of a failure
 *
 * If the layout changes, the drive is write-protected and probed again.
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int a2scsi_slot_configure(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			  const struct a2scsi_settings *settings, char *reason)
{
	int err = check_settings(slot->bus, settings, reason);

	if (err)
		return err;
	err = a2scsi_slot_check_claim(slot, caller, reason);
	if (err)
		return err;
	if (!changes_layout(slot, settings))
		return store(slot, settings);

	/* A new layout changes what each sector is, so nobody may have the drive open. */
	err = a2scsi_slot_freeze(slot, caller, USE_OPEN_NODE, reason);
	if (err)
		return err;
	err = a2scsi_slot_end_writing(slot, reason);
	if (!err)
		err = store(slot, settings);
	if (!err)
		err = a2scsi_slot_reprobe(slot, slot->scheme, reason);
	a2scsi_slot_thaw(slot);
	a2scsi_hooks->end_scan(slot->bus, true);
	a2scsi_poll_soon(slot->bus);
	return err;
}
