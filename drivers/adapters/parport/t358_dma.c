// SPDX-License-Identifier: GPL-2.0
/*
 * The T358's bursts, which go through the 53C400's buffers. The hardware does the
 * REQ/ACK handshake for those, so they are safe however slow the target is.
 */

#include "t358.h"

#define CONTROL_RESET		0x80	/* when written */
#define CONTROL_CHIP_FREE	0x80	/* when read */
#define CONTROL_RECEIVE		0x40
#define CONTROL_NOT_READY	0x04
#define CONTROL_IRQ		0x01

/* The counter's limit. A longer transfer takes several bursts. */
#define MAX_BUFFERS		256U

/* The interrupt at the end can come a moment before the last buffer does. */
#define LAST_BUFFER_MS		10

void t358_reset_buffers(struct trantor *trantor)
{
	t358_write(trantor, T358_CONTROL, CONTROL_RESET);
	t358_write(trantor, T358_CONTROL, 0);
}

/*
 * If a phase change raises DRQ, the chip could take that for the last byte of a receive
 * that ended early. On such a chip, the last buffer's worth goes by handshake.
 */
static unsigned int buffers_in(const struct ncr5380 *chip, const struct initiator_burst *burst)
{
	bool last_by_handshake = !phase_is_out(burst->phase) && !chip->drq_is_reliable;

	return min_t(u32, burst->length / T358_BUFFER_SIZE - last_by_handshake, MAX_BUFFERS);
}

/* Any partial buffer goes first, by handshake, so that most bursts end with their phase. */
bool t358_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst)
{
	return burst->uncounted && !(burst->length % T358_BUFFER_SIZE) && buffers_in(chip, burst);
}

static void start(struct trantor *trantor, enum bus_phase phase, unsigned int buffers)
{
	struct ncr5380 *chip = &trantor->chip;

	ncr5380_enter_phase(chip, phase);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY | NCR5380_MODE_DMA);
	t358_write(trantor, T358_CONTROL, phase_is_out(phase) ? 0 : CONTROL_RECEIVE);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	/* The 5380 may be out of reach from here on, so it must report a lost BSY. */
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY | NCR5380_MODE_EOP_IRQ |
					  NCR5380_MODE_WATCH_BSY | NCR5380_MODE_DMA);
	ncr5380_enter_phase(chip, phase);
	ncr5380_start_dma(chip, phase);
	t358_write(trantor, T358_COUNTER, buffers);
}

/*
 * Wait until the status bits in @mask equal @wanted. If the interrupt comes first, the
 * target has ended the transfer early.
 */
static enum a2scsi_outcome wait_for(struct trantor *trantor, struct initiator_burst *burst,
				    u8 mask, u8 wanted)
{
	struct a2scsi_wait after_irq = a2scsi_wait_for_ms(LAST_BUFFER_MS);

	a2scsi_wait_again(burst->wait);
	for (;;) {
		u8 status = t358_read(trantor, T358_CONTROL);

		/* We enable no interrupts, so this cannot be a real status. */
		if (status == 0xff) {
			trantor->failed = true;
			return A2SCSI_BUS_FREE;
		}
		if ((status & mask) == wanted)
			return INITIATOR_OK;
		if (!(status & CONTROL_IRQ)) {
			if (!a2scsi_wait_more(burst->wait))
				return A2SCSI_TIMED_OUT;
		} else if (!a2scsi_wait_more(&after_irq)) {
			burst->position_lost = true;
			return INITIATOR_OK;
		}
	}
}

/* When the buffers are empty, the last byte is still in the 5380. Wait until it is sent. */
static enum a2scsi_outcome end_send(struct ncr5380 *chip, struct initiator_burst *burst)
{
	a2scsi_wait_again(burst->wait);
	do {
		u8 bus = ncr5380_read(chip, NCR5380_BUS);

		if (!target_is_connected(bus))
			return A2SCSI_BUS_FREE;
		if (ncr5380_read(chip, NCR5380_TCR) & NCR5380_TCR_LAST_SENT)
			return INITIATOR_OK;
		burst->position_lost = req_in_other_phase(bus, burst->phase);
	} while (!burst->position_lost && a2scsi_wait_more(burst->wait));

	return burst->position_lost ? INITIATOR_OK : A2SCSI_TIMED_OUT;
}

/* It is unconfirmed whether the chip stops at the end or takes one more byte; allow both. */
static enum a2scsi_outcome end_receive(struct ncr5380 *chip, struct initiator_burst *burst)
{
	bool unanswered = false;

	a2scsi_wait_again(burst->wait);
	do {
		u8 status = ncr5380_read(chip, NCR5380_STATUS);
		u8 bus = ncr5380_read(chip, NCR5380_BUS);

		if (!target_is_connected(bus))
			return A2SCSI_BUS_FREE;
		if (req_in_other_phase(bus, burst->phase))
			return INITIATOR_OK;
		if (status & NCR5380_STATUS_DRQ)
			return ncr5380_take_latched(chip, burst, status);
		if (unanswered)
			return INITIATOR_OK;
		unanswered = !(status & NCR5380_STATUS_ACK) && (bus & LINE_REQ);
	} while (a2scsi_wait_more(burst->wait));

	return A2SCSI_TIMED_OUT;
}

static enum a2scsi_outcome move_buffers(struct trantor *trantor, struct initiator_burst *burst,
					unsigned int buffers)
{
	const u8 ended = CONTROL_CHIP_FREE | CONTROL_IRQ;
	bool sending = phase_is_out(burst->phase);
	enum a2scsi_outcome outcome;

	for (; buffers; buffers--, burst->moved += T358_BUFFER_SIZE) {
		outcome = wait_for(trantor, burst, CONTROL_NOT_READY, 0);
		if (outcome || burst->position_lost)
			return outcome;
		if (sending)
			t358_write_buffer(trantor, burst->data + burst->moved);
		else
			t358_read_buffer(trantor, burst->data + burst->moved);
		cond_resched();
	}

	outcome = wait_for(trantor, burst, ended, ended);
	if (outcome || burst->position_lost)
		return outcome;
	return sending ? end_send(&trantor->chip, burst) : end_receive(&trantor->chip, burst);
}

enum a2scsi_outcome t358_burst(struct ncr5380 *chip, struct initiator_burst *burst)
{
	unsigned int buffers = buffers_in(chip, burst);
	struct trantor *trantor = to_trantor(chip);
	enum a2scsi_outcome outcome;

	/* Clearing the interrupt also clears a parity error, so save that first. */
	burst->parity_error = ncr5380_read(chip, NCR5380_STATUS) & NCR5380_STATUS_PARITY;
	ncr5380_read(chip, NCR5380_CLEAR_ERRORS);

	start(trantor, burst->phase, buffers);
	outcome = move_buffers(trantor, burst, buffers);
	if (outcome || burst->position_lost)
		t358_reset_buffers(trantor);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	return outcome;
}
