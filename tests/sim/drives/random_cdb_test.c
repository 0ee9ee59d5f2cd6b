// SPDX-License-Identifier: GPL-2.0
/* No command, with any data, may crash or wedge any kind of device. */
#include <kselftest_harness.h>

#include "support/devices.h"

#define COMMANDS 4000
#define LONGEST_TRANSFER 600

static const struct {
	device_adder add;
	const char *options;
	bool removable;
} devices[] = {
	{ sim_add_disk, "block=64,cache,bad=3,format=1,removable", true },
	{ sim_add_disk, "quirk=chatty,quirk=short-sense", false },
	{ sim_add_disk, "weak=0-9,soft=10,missing=11,bad-ms=1,quirk=bad-data-sent,quirk=wrong-info,quirk=wrong-block,quirk=short-data,quirk=empty-sense,quirk=floptical,quirk=any-lun,quirk=late-attention,quirk=poor-handshake,removable", true },
	{ sim_add_disk, "block=256,quirk=needs-geometry,geometry=9/2", false },
	{ sim_add_cdrom, "audio=3,audio=9000,bad=1", true },
	{ sim_add_cdrom, "model=mmc,block=512,audio-only,audio=200,audio=1", true },
	{ sim_add_cdrom, "model=applecd,block=100,audio=1,audio=9000", true },
	{ sim_add_cdrom, "model=applecd,applecd-time=mame,audio-only,audio=9000", true },
	{ sim_add_tape, "block=128", true },
	{ sim_add_tape, "type=sequential,block=16", true },
	{ sim_add_scanner, "rate=1000", false },
	{ sim_add_printer, "quirk=chatty", false },
};

static int any(int limit)
{
	return random() % limit;
}

/* Most bytes are zero or small. Otherwise few commands would pass the drive's checks. */
static uint8_t any_byte(void)
{
	static const uint8_t likely[] = { 1, 2, 3, 4, 8, 12, 0x0e, 0x10, 0x40, 0x80, 0xff };

	if (any(4))
		return 0;
	return any(4) ? likely[any(sizeof(likely))] : any(256);
}

static uint8_t any_opcode(void)
{
	static const uint8_t known[] = {
		0x00, 0x01, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x0a, 0x0b, 0x0c, 0x10, 0x12,
		0x15, 0x16, 0x17, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x24, 0x25, 0x28, 0x2a,
		0x2b, 0x2f, 0x34, 0x35, 0x37, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x4b,
		0x4e, 0xba, 0xc0, 0xc1, 0xc2, 0xc3, 0xc8, 0xc9, 0xca, 0xcb, 0xcc, 0xcd,
	};

	return any(16) ? known[any(sizeof(known))] : any(256);
}

static void maybe_change_medium(void)
{
	static const char *const orders[] = {
		"eject 3", "eject 3 force", "load 3 0", "load 3 1", "load 3",
		"swap 3 1 after=2", "audio 3", "log clear", "log data",
	};

	if (!any(40))
		ask(orders[any(ARRAY_SIZE(orders))]);
}

/* Returns false if the drive never releases the bus. */
static bool send_any_command(void)
{
	uint8_t cdb[16] = { any_opcode() };
	int phase, waits = 0;

	for (size_t i = 1; i < sizeof(cdb); i++)
		cdb[i] = any_byte();
	phase = begin(cdb);
	maybe_change_medium();
	for (int bytes = 0; bytes < LONGEST_TRANSFER; bytes++) {
		if (phase == BUS_FREE)
			return true;
		waits += phase == HUNG;
		if (phase == HUNG)
			pass_us(SECONDS);
		else if (phase & 1)
			receive_byte();
		else
			send_byte(any_byte(), false);
		phase = next_phase();
	}
	reset_bus();
	return waits < LONGEST_TRANSFER / 2;
}

FIXTURE(device) {
};

FIXTURE_SETUP(device)
{
}

FIXTURE_TEARDOWN(device)
{
}

TEST_F_TIMEOUT(device, survives_random_commands, 300)
{
	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		srandom(i + 1);
		start_device(devices[i].add, "%s,%s%s", devices[i].options,
			     devices[i].removable ? "cartridge=" : "seed=1",
			     devices[i].removable ? new_image(2600, 0x11) : "");
		for (int command = 0; command < COMMANDS; command++) {
			ASSERT_TRUE(send_any_command())
				TH_LOG("device %zu, command %d", i, command);
			pass_us(any(SECONDS));
			maybe_change_medium();
		}
		EXPECT_EQ(GOOD, run(INQUIRY));
		EXPECT_EQ(0, bench.breaches);
	}
}

TEST_HARNESS_MAIN
