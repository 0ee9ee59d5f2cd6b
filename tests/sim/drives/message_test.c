// SPDX-License-Identifier: GPL-2.0
/* Messages from the host. */
#include <kselftest_harness.h>

#include "support/initiator.h"

#define SAY(text) send_messages(text, sizeof(text) - 1)

/* Sends message bytes. Returns the phase that follows. */
static int send_messages(const char *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		if (next_phase() != MESSAGE_OUT)
			return NO_ANSWER;
		send_byte(bytes[i], i + 1 < length);
	}
	return next_phase();
}

static uint64_t receive_messages(void)
{
	uint64_t bytes = 0;

	while (next_phase() == MESSAGE_IN)
		bytes = bytes << 8 | receive_byte();
	return bytes;
}

static void select_with_atn(const char *options)
{
	start("", options);
	select_target(DISK_ID, true);
}

static void receive_with_atn(void)
{
	write_register(1, 0x02);
	write_register(1, 0x12);
	write_register(1, 0x02);
}

TEST(unknown_and_unfinished_messages_are_rejected)
{
	select_with_atn("");
	SAY("\x80\x20\x01");
	EXPECT_EQ(0x07, receive_messages());
	select_with_atn("");
	SAY("\x01\x05\x00\x00\x00\x00\x00");
	EXPECT_EQ(0x07, receive_messages());
	select_with_atn("");
	SAY("\x01\x03");
	EXPECT_EQ(0x07, receive_messages());
	EXPECT_EQ(COMMAND, next_phase());
}

TEST(a_hosts_sync_request_is_answered_with_offset_zero)
{
	select_with_atn("");
	SAY("\x80\x01\x03\x01\x19\x08");
	EXPECT_EQ(0x0103011900, receive_messages());
}

static void let_target_offer_sync(void)
{
	select_with_atn("quirk=chatty");
	SAY("\x80");
	for (int i = 0; i < 4; i++)
		receive_byte();
	receive_with_atn();
}

TEST(an_offer_of_sync_may_be_refused_but_not_accepted)
{
	let_target_offer_sync();
	EXPECT_EQ(COMMAND, SAY("\x07"));
	let_target_offer_sync();
	EXPECT_EQ(COMMAND, SAY("\x01\x03\x01\x32\x00"));
	EXPECT_STREQ("", bench.breach);
	let_target_offer_sync();
	SAY("\x01\x03\x01\x32\x08");
	EXPECT_TRUE(breached("synchronous"));
}

static int interrupt_read(const char *message)
{
	start("", "");
	begin(READ6(0, 1));
	receive_with_atn();
	return send_messages(message, 1);
}

TEST(atn_interrupts_a_data_phase)
{
	EXPECT_EQ(DATA_IN, interrupt_read("\x08"));
	EXPECT_EQ(pattern(1), receive_byte());

	EXPECT_EQ(BUS_FREE, interrupt_read("\x06"));
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));

	EXPECT_EQ(BUS_FREE, interrupt_read("\x0c"));
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));

	EXPECT_EQ(STATUS, interrupt_read("\x05"));
	EXPECT_EQ(CHECK_CONDITION, finish());
	EXPECT_EQ(0x0b4800, sense());
}

TEST(a_message_with_bad_parity_is_sent_again)
{
	start("", "");
	begin(TEST_UNIT_READY);
	receive_byte();
	receive_with_atn();
	EXPECT_EQ(MESSAGE_IN, SAY("\x09"));
	EXPECT_EQ(0x00, receive_byte());
	EXPECT_EQ(BUS_FREE, next_phase());
}

TEST(a_drive_may_ask_for_each_message_twice)
{
	select_with_atn("quirk=repeat-message");
	EXPECT_EQ(MESSAGE_OUT, SAY("\x80\x06"));
	EXPECT_EQ(COMMAND, SAY("\x80\x08"));
	select_with_atn("quirk=repeat-message");
	EXPECT_EQ(MESSAGE_OUT, SAY("\x0c"));
	EXPECT_EQ(0, statistic("device-resets"));
	EXPECT_EQ(BUS_FREE, SAY("\x0c"));
	EXPECT_EQ(1, statistic("device-resets"));
}

/*
 * Acknowledges the target's message. Returns whether BSY stayed up while ACK was
 * asserted.
 */
static bool stays_during_ack(uint8_t atn)
{
	bool stays;

	write_register(1, 0x10 | atn);
	stays = read_register(4) & 0x40;
	write_register(1, atn);
	return stays;
}

TEST(a_drive_may_leave_before_its_last_ack_ends)
{
	for (int early = 0; early < 2; early++) {
		start("", early ? "quirk=early-bus-free" : "");
		ASSERT_EQ(STATUS, begin(TEST_UNIT_READY));
		EXPECT_TRUE(stays_during_ack(0));
		ASSERT_EQ(MESSAGE_IN, next_phase());
		EXPECT_TRUE(stays_during_ack(0x02));
		ASSERT_EQ(MESSAGE_IN, SAY("\x09"));
		EXPECT_EQ(!early, stays_during_ack(0));
		EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
		EXPECT_STREQ("", bench.breach);
	}
}

TEST(identify_names_the_lun)
{
	select_with_atn("");
	SAY("\x81");
	while (next_phase() == COMMAND)
		send_byte(0x00, false);
	EXPECT_EQ(CHECK_CONDITION, finish());
}

TEST_HARNESS_MAIN
