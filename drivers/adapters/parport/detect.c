// SPDX-License-Identifier: GPL-2.0
/*
 * Finds an adapter and tests its link. The parallel cable has no parity, so a
 * fault that gets past these tests would get into the data.
 */

#include <a2scsi/reason.h>

#include "adapters/modes.h"
#include "trantor.h"

/* A port on USB takes a millisecond for an operation. */
#define SLOW_PORT_SAMPLES	16
#define SLOW_PORT_US		100

#define PORT_TAKEN	"another driver or program is holding the port; stop it and try again"

/*
 * An adapter that is awake can take the other model's probe for an order to drive
 * the data lines against the port. Nobody knows how to put a T358 to sleep, so it
 * is probed first, once any T348 has been sent to sleep.
 */
static const struct trantor_model *const models[] = { &t358_model, &t348_model };

const char *trantor_mode_name(enum trantor_mode mode)
{
	static const char *const names[] = { A2SCSI_PARPORT_MODES };

	return names[mode];
}

void trantor_set_mode(struct trantor *trantor, enum trantor_mode mode)
{
	trantor->mode = mode;
	WRITE_ONCE(trantor->chip.initiator.transport.mode, trantor_mode_name(mode));
}

/* Connects afresh for each test, since that is when an adapter learns the mode. */
static int passes(struct trantor *trantor, bool (*test)(struct trantor *trantor), char *reason)
{
	bool passed;

	if (trantor->chip.ops->claim(&trantor->chip))
		return a2scsi_fail(reason, -EBUSY, PORT_TAKEN);
	passed = test(trantor);
	trantor->chip.ops->release(&trantor->chip);
	return passed;
}

static int find_model(struct trantor *trantor, char *reason)
{
	unsigned int i;

	if (t348_put_to_sleep(trantor))
		return a2scsi_fail(reason, -EBUSY, PORT_TAKEN);
	trantor_set_mode(trantor, TRANTOR_NIBBLE);
	for (i = 0; i < ARRAY_SIZE(models); i++) {
		int found;

		trantor->model = models[i];
		ncr5380_init(&trantor->chip, trantor->model->ops);
		found = passes(trantor, trantor->model->has_signature, reason);
		if (found)
			return found < 0 ? found : 0;
	}
	return a2scsi_fail(reason, -ENXIO,
			   "no adapter answers on this port; check its plug, and switch a drive on, since without terminator power the adapter is dead too");
}

static int mode_works(struct trantor *trantor, enum trantor_mode mode, char *reason)
{
	/* On a port that cannot let go of them, the data lines would be fought over. */
	if (mode > trantor->model->fastest || (mode != TRANTOR_NIBBLE && !pins_can_reverse(trantor->pins)) ||
	    (mode == TRANTOR_EPP && !pins_has_epp(trantor->pins)))
		return false;
	trantor_set_mode(trantor, mode);
	return passes(trantor, trantor->model->mode_is_sound, reason);
}

static int choose_mode(struct trantor *trantor, enum trantor_mode wish, char *reason)
{
	enum trantor_mode mode = wish == TRANTOR_FASTEST ? trantor->model->fastest : wish;
	int works = mode_works(trantor, TRANTOR_NIBBLE, reason);

	if (!works)
		return a2scsi_fail(reason, -EIO,
				   "the adapter's answers vary; check its plug, or raise a2scsi_parport's delay_us");
	for (; works > 0 && mode != TRANTOR_NIBBLE; mode--) {
		int faster = mode_works(trantor, mode, reason);

		if (faster)
			return faster < 0 ? faster : 0;
		if (wish != TRANTOR_FASTEST)
			return a2scsi_fail(reason, -EIO,
					   "%s mode does not work with this port and adapter; use nibble, or look at the port's mode in the computer's setup",
					   trantor_mode_name(wish));
	}
	trantor_set_mode(trantor, TRANTOR_NIBBLE);
	return works < 0 ? works : 0;
}

/* Takes the quickest of several, which scheduling cannot have stretched. */
static bool port_is_slow(struct pins *pins)
{
	unsigned int i;

	for (i = 0; i < SLOW_PORT_SAMPLES; i++) {
		u64 began = a2scsi_now_us();

		pins_read_status(pins);
		if (a2scsi_now_us() - began <= SLOW_PORT_US)
			return false;
	}
	return true;
}

int trantor_detect(struct trantor *trantor, struct pins *pins, enum trantor_mode wish, char *reason)
{
	struct ncr5380 *chip = &trantor->chip;
	int err;

	trantor->pins = pins;
	err = find_model(trantor, reason) ?: choose_mode(trantor, wish, reason);
	if (err)
		return err;

	if (chip->ops->claim(chip))
		return a2scsi_fail(reason, -EBUSY, "another driver has taken the port");
	if (port_is_slow(pins))
		chip->initiator.transport.max_transfer = A2SCSI_SLOW_TRANSFER;
	err = ncr5380_hold_bus(chip, reason);
	if (!err) {
		chip->bursts_verified = !trantor->model->bursts_are_sound ||
				      trantor->model->bursts_are_sound(trantor);
		ncr5380_write(chip, NCR5380_ICR, 0);
	}
	chip->ops->release(chip);
	return err;
}
