/* SPDX-License-Identifier: GPL-2.0 */
/* Runs each test behind the T348, and again behind the USB board. */
#ifndef EITHER_H
#define EITHER_H

#include <kselftest_harness.h>

#include "adapters.h"

FIXTURE(either) { };

FIXTURE_VARIANT(either) {
	bool usb;
};

FIXTURE_VARIANT_ADD(either, t348) { false };
FIXTURE_VARIANT_ADD(either, usb) { true };

FIXTURE_SETUP(either)
{
	on_usb = variant->usb;
}

FIXTURE_TEARDOWN(either)
{
}

#endif
