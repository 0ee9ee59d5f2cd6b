// SPDX-License-Identifier: GPL-2.0
/* The 5380's registers, its variants, and the protocol checks on the SCSI lines. */
#include <kselftest_harness.h>

#include "support/initiator.h"

/* Register 5. */
enum {
	ACK = 0x01,
	BUSY_ERROR = 0x04,
	PHASE_MATCH = 0x08,
	IRQ = 0x10,
	PARITY_ERROR = 0x20,
	DRQ = 0x40,
};

static uint8_t flags(uint8_t mask)
{
	return read_register(5) & mask;
}

static uint8_t arbitrate(const char *options)
{
	start(options, NULL);
	write_register(1, 0x01);
	write_register(0, 0x80);
	write_register(2, 0x01);
	return read_register(1);
}

TEST(the_data_lines_loop_back_with_odd_parity)
{
	start("", NULL);
	write_register(1, 0x01);
	for (int value = 0; value < 256; value++) {
		write_register(0, value);
		ASSERT_EQ(value, read_register(0));
		ASSERT_EQ(!__builtin_parity(value), read_register(4));
	}
	write_register(3, 0x02);
	EXPECT_EQ(0, read_register(0));
	write_register(3, 0x00);
	write_register(1, 0x41);
	EXPECT_EQ(0, read_register(0));
	EXPECT_STREQ("", bench.breach);
}

TEST(the_target_role_drives_the_phase_lines)
{
	start("", NULL);
	write_register(2, 0x40);
	write_register(3, 0x0f);
	EXPECT_EQ(0x3c, read_register(4));
}

TEST(arbitration_follows_the_variant)
{
	EXPECT_EQ(0x41, arbitrate("chip=ncr"));
	EXPECT_EQ(0x40, read_register(4) & 0x40);
	write_register(1, 0x0c);
	EXPECT_EQ(0x4c, read_register(1));
	EXPECT_EQ(0x49, arbitrate("chip=mame"));
	EXPECT_EQ(0x41, arbitrate("chip=cxd1180"));
	write_register(1, 0x0c);
	EXPECT_EQ(0x6c, read_register(1));
}

TEST(arbitration_waits_for_a_free_bus_and_loses_to_sel)
{
	start("", NULL);
	order("stuck BSY");
	write_register(2, 0x01);
	EXPECT_EQ(0x00, read_register(1));
	order("stuck none");
	EXPECT_EQ(0x40, read_register(1));
	order("stuck sel");
	EXPECT_EQ(0x60, read_register(1));
}

TEST(dma_mode_needs_bsy_from_anyone)
{
	start("", NULL);
	write_register(2, 0x02);
	EXPECT_EQ(0x00, read_register(2));
	write_register(1, 0x09);
	write_register(2, 0x02);
	write_register(5, 0x00);
	latch(0x61);
	EXPECT_TRUE(is_ready());
	put_data(0xa5);
	put_control(0x02);
	EXPECT_FALSE(is_ready());
	put_control(0x00);
	EXPECT_EQ(0xa5, read_register(0));
	EXPECT_STREQ("", bench.breach);
}

static uint8_t ack_before_dack(const char *options)
{
	start(options, "");
	begin(READ6(0, 1));
	open_block(NIBBLE_READ);
	put_control(0x00);
	return flags(DRQ | ACK);
}

TEST(a_received_byte_is_acknowledged_at_once_except_by_wish)
{
	EXPECT_EQ(DRQ | ACK, ack_before_dack("chip=ncr"));
	EXPECT_EQ(pattern(0), read_register(6));
	EXPECT_EQ(DRQ, ack_before_dack("chip=wish"));
}

static uint8_t flags_after_block(const char *options, enum block_mode mode)
{
	start(options, "");
	begin(mode == BLOCK_WRITE ? WRITE6(0, 1) : READ6(0, 1));
	open_block(mode);
	move_pairs(mode, exchange.data, 512);
	put_control(0x00);
	return flags(0xff);
}

TEST(the_last_sent_byte_keeps_ack_except_in_the_models)
{
	EXPECT_EQ(DRQ | PHASE_MATCH | ACK,
		  flags_after_block("chip=ncr", BLOCK_WRITE));
	EXPECT_EQ(DRQ | IRQ, flags_after_block("chip=wish", BLOCK_WRITE));
	EXPECT_EQ(DRQ | IRQ, flags_after_block("chip=mame", BLOCK_WRITE));
}

TEST(a_mismatch_interrupts_and_in_mame_raises_drq)
{
	EXPECT_EQ(IRQ, flags_after_block("chip=ncr", PS2_READ));
	read_register(7);
	EXPECT_EQ(0, flags(IRQ));
	EXPECT_EQ(DRQ | IRQ, flags_after_block("chip=mame", PS2_READ));
}

static uint8_t icr_after_losing_bsy(const char *options, uint8_t mode)
{
	start(options, "");
	begin(READ6(0, 1));
	write_register(2, mode);
	write_register(1, 0x02);
	order("power 3 off");
	return read_register(1);
}

TEST(losing_bsy_clears_icr_if_monitored_or_in_mame)
{
	EXPECT_EQ(0x02, icr_after_losing_bsy("chip=ncr", 0x00));
	EXPECT_EQ(0x00, icr_after_losing_bsy("chip=mame", 0x00));
	EXPECT_EQ(0x00, icr_after_losing_bsy("chip=ncr", 0x06));
	EXPECT_EQ(0x04, read_register(2));
	EXPECT_EQ(IRQ | BUSY_ERROR, flags(IRQ | BUSY_ERROR));
}

TEST(by_linuxs_account_the_tcr_alone_gates_ack_and_data)
{
	for (int gated = 0; gated < 2; gated++) {
		start(gated ? "chip=linux" : "", "");
		ASSERT_EQ(STATUS, begin(TEST_UNIT_READY));
		write_register(1, 0x01);
		EXPECT_EQ(gated, breached("against a target"));
		write_register(3, COMMAND);
		write_register(1, 0x10);
		EXPECT_EQ(gated ? 0 : ACK, flags(ACK));
	}
}

TEST(the_cxd1180_reports_a_busy_error_early)
{
	for (int sony = 0; sony < 2; sony++) {
		start(sony ? "chip=cxd1180" : "", "");
		begin(CDB(0x12, 0, 0, 0, 1));
		write_register(2, 0x04);
		receive_byte();
		EXPECT_EQ(STATUS, next_phase());
		EXPECT_EQ(sony ? BUSY_ERROR : 0, flags(BUSY_ERROR));
	}
}

TEST(parity_is_checked_only_when_asked)
{
	start("", "");
	order("fault 3 parity at=1");
	begin(READ6(0, 1));
	write_register(2, 0x20);
	receive_byte();
	EXPECT_EQ(0, flags(PARITY_ERROR));
	write_register(2, 0x00);
	EXPECT_NE(pattern(1), read_register(0));
	EXPECT_EQ(0, flags(PARITY_ERROR));
	write_register(2, 0x30);
	read_register(0);
	EXPECT_EQ(PARITY_ERROR | IRQ, flags(PARITY_ERROR | IRQ));
}

TEST(a_reset_in_mid_transfer_clears_everything_and_is_legal)
{
	flags_after_block("", BLOCK_WRITE);
	write_register(1, 0x91);
	EXPECT_EQ(0x80, read_register(1));
	EXPECT_EQ(0x00, read_register(2));
	EXPECT_EQ(0x80, read_register(4));
	EXPECT_EQ(IRQ, flags(IRQ | DRQ | ACK));
	write_register(1, 0x00);
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(1, statistic("resets"));
	EXPECT_STREQ("", bench.breach);
}

static bool causes_breach(const uint8_t *cdb, unsigned int number, uint8_t value,
			  const char *words)
{
	start("", "");
	order("fault 3 hang at=0");
	begin(cdb);
	write_register(number, value);
	return breached(words);
}

TEST(disturbing_a_connected_target_is_a_breach)
{
	EXPECT_TRUE(causes_breach(READ6(0, 1), 1, 0x10, "ACK without REQ"));
	EXPECT_TRUE(causes_breach(INQUIRY, 1, 0x04, "BSY or SEL"));
	EXPECT_TRUE(causes_breach(INQUIRY, 1, 0x08, "BSY or SEL"));
	EXPECT_TRUE(causes_breach(INQUIRY, 2, 0x40, "phase line"));
	EXPECT_TRUE(causes_breach(INQUIRY, 1, 0x20, "differential"));

	start("", "");
	begin(INQUIRY);
	write_register(3, 0x00);
	write_register(1, 0x01);
	write_register(2, 0x40);
	EXPECT_TRUE(breached("against a target"));
}

TEST(a_byte_must_be_on_the_bus_before_its_ack)
{
	for (int driven = 0; driven < 2; driven++) {
		start("", "");
		begin(WRITE6(0, 1));
		write_register(1, 0x10 | driven);
		EXPECT_TRUE(breached(driven ? "set-up" : "without driving"));
	}
}

TEST(acknowledging_one_req_twice_is_a_breach)
{
	start("", "");
	order("fault 3 stall at=0 ms=1000 hold=req");
	begin(READ6(0, 1));
	receive_byte();
	EXPECT_STREQ("", bench.breach);
	receive_byte();
	EXPECT_TRUE(breached("twice"));
}

TEST(a_short_reset_is_a_breach)
{
	start("", NULL);
	write_register(1, 0x80);
	write_register(1, 0x00);
	EXPECT_TRUE(breached("25 us"));
}

TEST(selection_takes_one_target_with_or_without_arbitration)
{
	start("", "");
	write_register(3, 0x00);
	write_register(0, 0x8c);
	write_register(1, 0x05);
	EXPECT_TRUE(breached("several IDs"));
	EXPECT_EQ(0x00, read_register(4) & 0x40);
	write_register(0, 0x08);
	write_register(1, 0x00);
	EXPECT_EQ(COMMAND, next_phase());
}

TEST_HARNESS_MAIN
