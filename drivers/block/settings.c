// SPDX-License-Identifier: GPL-2.0
/* Checks what the user says of a drive, and puts it into effect. */

#include "core.h"
#include "scsi/settings.h"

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

int a2scsi_bus_preset(struct a2scsi_bus *bus, u32 id, const struct a2scsi_preset *preset,
		      char *reason)
{
	const struct a2scsi_adapter *adapter = bus->adapter;
	unsigned int index;
	int err = check_settings(bus, &preset->settings, reason);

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
	return memcmp(&settings->layout, &slot->drive.settings.layout, sizeof(settings->layout));
}

static int store(struct a2scsi_slot *slot, const struct a2scsi_settings *settings)
{
	struct a2scsi_bus *bus = slot->bus;

	if (a2scsi_lock_drive(slot))
		return -EINTR;
	/* No read may have the new layout with the old size. */
	if (changes_layout(slot, settings))
		WRITE_ONCE(slot->drive.state, A2SCSI_CHANGED);
	slot->drive.settings = *settings;
	a2scsi_unlock_drive(slot);

	bus->presets[a2scsi_slot_index(slot)].settings = *settings;
	mutex_lock(&slot->lock);
	slot->settings = *settings;
	mutex_unlock(&slot->lock);
	return 0;
}

int a2scsi_slot_configure(struct a2scsi_slot *slot, const struct a2scsi_settings *settings,
			  char *reason)
{
	int err = check_settings(slot->bus, settings, reason) ?:
		  a2scsi_slot_check_claim(slot, reason);

	if (err)
		return err;
	if (!changes_layout(slot, settings))
		return store(slot, settings);

	/* A new layout makes it another disk, so nobody may be in the middle of the old one. */
	err = a2scsi_slot_freeze(slot, USE_OPEN_NODE, reason);
	if (err)
		return err;
	err = a2scsi_slot_end_writing(slot, reason) ?: store(slot, settings) ?:
	      a2scsi_slot_start_over(slot, slot->scheme, reason);
	a2scsi_slot_thaw(slot);
	a2scsi_number_units(slot->bus);
	a2scsi_poll_soon(slot->bus);
	return err;
}
