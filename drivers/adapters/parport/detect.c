// SPDX-License-Identifier: GPL-2.0
/*
 * Finds an adapter and tests its link. The parallel cable has no parity, so a fault
 * that these tests miss would corrupt data unnoticed.
 */

#include <a2scsi/reason.h>

#include "adapters/modes.h"
#include "trantor.h"

/* A port on USB takes a millisecond for an operation. */
#define SLOW_PORT_SAMPLES	16
#define SLOW_PORT_US		100

#define PORT_TAKEN	"another driver or program is holding the port; stop it and try again"

/*
 * An adapter that is awake can mistake the other model's probe for a command to drive
 * the data lines, while the port is driving them too. No way is known to put a T358 to
 * sleep, so we put any T348 to sleep and then probe for a T358 first.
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

/*
 * Returns 1 if @test passes, 0 if it fails, or a negative errno. The chip is claimed
 * anew for each test, because the adapter is told the transfer mode when it is claimed.
 */
static int run_test(struct trantor *trantor, bool (*test)(struct trantor *trantor), char *reason)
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
		found = run_test(trantor, trantor->model->has_signature, reason);
		if (found)
			return found < 0 ? found : 0;
	}
	return a2scsi_fail(reason, -ENXIO,
			   "no adapter answers on this port; check its plug, and switch a drive on, since without terminator power the adapter is dead too");
}

/* Switch to @mode and test it. Returns the same as run_test(). */
static int mode_works(struct trantor *trantor, enum trantor_mode mode, char *reason)
{
	if (mode > trantor->model->fastest)
		return false;
	/* A port that cannot release the data lines would drive them against the adapter. */
	if (mode != TRANTOR_NIBBLE && !pins_can_reverse(trantor->pins))
		return false;
	if (mode == TRANTOR_EPP && !pins_has_epp(trantor->pins))
		return false;
	trantor_set_mode(trantor, mode);
	return run_test(trantor, trantor->model->test_mode, reason);
}

static int choose_mode(struct trantor *trantor, enum trantor_mode wanted, char *reason)
{
	enum trantor_mode mode = wanted == TRANTOR_FASTEST ? trantor->model->fastest : wanted;
	int works = mode_works(trantor, TRANTOR_NIBBLE, reason);

	if (!works)
		return a2scsi_fail(reason, -EIO,
				   "the adapter's answers vary; check its plug, or raise a2scsi_parport's delay_us");
	for (; works > 0 && mode != TRANTOR_NIBBLE; mode--) {
		int faster = mode_works(trantor, mode, reason);

		if (faster)
			return faster < 0 ? faster : 0;
		if (wanted != TRANTOR_FASTEST)
			return a2scsi_fail(reason, -EIO,
					   "%s mode does not work with this port and adapter; use nibble, or look at the port's mode in the computer's setup",
					   trantor_mode_name(wanted));
	}
	trantor_set_mode(trantor, TRANTOR_NIBBLE);
	return works < 0 ? works : 0;
}

/* One fast sample shows that the port is fast, since preemption can slow any of the others. */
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

int trantor_detect(struct trantor *trantor, struct pins *pins, enum trantor_mode wanted,
		   char *reason)
{
	struct ncr5380 *chip = &trantor->chip;
	int err;

	trantor->pins = pins;
	err = find_model(trantor, reason);
	if (!err)
		err = choose_mode(trantor, wanted, reason);
	if (err)
		return err;

	if (chip->ops->claim(chip))
		return a2scsi_fail(reason, -EBUSY, "another driver has taken the port");
	if (port_is_slow(pins))
		chip->initiator.transport.max_transfer = A2SCSI_SLOW_TRANSFER;
	err = ncr5380_hold_bus(chip, reason);
	if (!err) {
		chip->bursts_verified = !trantor->model->test_bursts ||
					trantor->model->test_bursts(trantor);
		ncr5380_write(chip, NCR5380_ICR, 0);
	}
	chip->ops->release(chip);
	return err;
}
