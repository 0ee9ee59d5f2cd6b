// SPDX-License-Identifier: GPL-2.0
/* Whatever a broken driver does, the simulator must not crash or wedge. */
#include <kselftest_harness.h>

#include "support/initiator.h"

static const char *const orders[] = {
	"unplug", "plug", "reset", "power 3 off", "power 3 on", "stuck req",
	"stuck ack", "stuck none", "fault 3 stall at=1 ops=9 hold=req",
	"fault 3 overrun", "fault 3 parity at=2", "fault 3 busfree at=3",
};

static int any(int limit)
{
	return random() % limit;
}

static void send_any_command(void)
{
	static const uint8_t opcodes[] = {
		0x03, 0x08, 0x0a, 0x12, 0x1a, 0x1b, 0x25, 0x28, 0x2a, 0x35,
	};
	uint8_t cdb[16] = { any(8) ? opcodes[any(sizeof(opcodes))] : any(256) };

	cdb[1 + any(9)] = any(256);
	cdb[4] |= any(4);
	exchange.atn = any(2);
	reset_bus();
	sense();
	begin(cdb);
}

static void misbehave(void)
{
	int choice = any(100);

	if (choice < 1)
		ask(orders[any(sizeof(orders) / sizeof(*orders))]);
	else if (choice < 5)
		put_control(any(256));
	else if (choice < 10)
		put_data(any(256));
	else if (choice < 25)
		write_register(any(8), any(256) & (any(4) ? 0x1f : 0xff));
	else if (choice < 30)
		open_block(any(3));
	else if (choice < 35)
		move_pairs(any(3), exchange.data, 4);
	else if (next_phase() & 1)
		receive_byte();
	else
		send_byte(any(2) ? any(16) : any(256), !any(4));
}

TEST(a_reset_recovers_from_random_abuse)
{
	static const char *const ports[] = {
		"chip=ncr", "chip=mame,buffer=byte", "chip=wish",
		"chip=cxd1180",
	};

	for (int round = 0; round < 200; round++) {
		srandom(round);
		start(ports[round % 4],
		      "block=3,cache,quirk=chatty,quirk=stall");
		send_any_command();
		for (int step = 0; step < 40; step++)
			misbehave();

		order("stuck none");
		order("unplug");
		order("plug");
		order("power 3 on");
		wake_adapter();
		reset_bus();
		ASSERT_EQ(0x062900, sense())
			TH_LOG("round %d", round);
	}
}

TEST_HARNESS_MAIN
