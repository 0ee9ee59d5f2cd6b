// SPDX-License-Identifier: GPL-2.0
/*
 * Moves a whole phase in one round trip, with the FT2232H waiting for DRQ before each
 * byte.
 *
 * A phase change or a loss of BSY raises IRQ, which stays latched and ends every later
 * wait at once. So if STATUS shows DRQ without IRQ, every byte so far has really been
 * transferred. An uncounted burst reads STATUS only before its last byte. Any other
 * burst reads it before each byte, and so knows exactly where the target stopped.
 */

#include "board.h"

/* Reading STATUS for each byte doubles the room that it needs in the buffers. */
#define MAX_COUNTED	(A2SCSI_MAX_TRANSFER / 2)

#define DMA_MODE	(NCR5380_MODE_PARITY | NCR5380_MODE_WATCH_BSY | NCR5380_MODE_DMA)

/**
 * struct stream - one burst, and where to find the replies to its register reads
 * @board: the board
 * @burst: the burst
 * @count: the bytes to move in this round trip
 * @old_status: STATUS before the burst. This and the rest are indexes for ft_reply().
 * @old_data: DATA before the burst; only in MESSAGE IN
 * @old_bus: BUS before the burst; only in MESSAGE IN
 * @first: the first reply that belongs to the burst's bytes
 * @last_status: STATUS just before the last byte
 * @last_bus: BUS just before the last byte; only when sending
 * @end_status: STATUS after the last byte
 * @end_bus: BUS after the last byte
 */
struct stream {
	struct board *board;
	struct initiator_burst *burst;
	u32 count;
	u32 old_status;
	u32 old_data;
	u32 old_bus;
	u32 first;
	u32 last_status;
	u32 last_bus;
	u32 end_status;
	u32 end_bus;
};

static bool drq_without_irq(u8 status)
{
	return (status & (NCR5380_STATUS_DRQ | NCR5380_STATUS_IRQ)) == NCR5380_STATUS_DRQ;
}

/* If a change of phase raises DRQ, only a handshake can count what was sent. */
bool board_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst)
{
	return burst->phase != PHASE_DATA_OUT || burst->uncounted || chip->drq_is_reliable;
}

static void queue_bytes(struct stream *stream)
{
	struct initiator_burst *burst = stream->burst;
	bool sending = phase_is_out(burst->phase);
	struct board *board = stream->board;
	u32 i;

	/* Clearing IRQ also clears a parity error, so read STATUS first. */
	stream->old_status = ft_queue_read(board, NCR5380_STATUS);
	if (burst->phase == PHASE_MESSAGE_IN) {
		stream->old_data = ft_queue_read(board, NCR5380_DATA);
		stream->old_bus = ft_queue_read(board, NCR5380_BUS);
	}
	stream->first = ft_queue_read(board, NCR5380_CLEAR_ERRORS) + ft_read_size(board);
	ncr5380_enter_phase(&board->chip, burst->phase);
	ncr5380_write(&board->chip, NCR5380_MODE, DMA_MODE);
	ncr5380_start_dma(&board->chip, burst->phase);

	for (i = 0; i < stream->count; i++) {
		bool last = i == stream->count - 1;

		ft_queue_wait(board);
		if (last || !burst->uncounted)
			stream->last_status = ft_queue_read(board, NCR5380_STATUS);
		if (last && sending)
			stream->last_bus = ft_queue_read(board, NCR5380_BUS);
		if (sending)
			ft_queue_write(board, BOARD_DACK, burst->data[i]);
		else
			ft_queue_read(board, BOARD_DACK);
	}
	/* Wait until the last byte has been sent, or the target requests something else. */
	ft_queue_wait(board);
	stream->end_status = ft_queue_read(board, NCR5380_STATUS);
}

static enum a2scsi_outcome run(struct stream *stream)
{
	struct a2scsi_wait *wait = stream->burst->wait;
	struct board *board = stream->board;
	u64 began = a2scsi_now_us();
	int err = ft_send(board, div_u64(wait->left_us, USEC_PER_MSEC));

	wait->left_us -= min_t(u64, wait->left_us, a2scsi_now_us() - began);
	if (!err) {
		stream->burst->parity_error =
			ft_reply(board, stream->old_status) & NCR5380_STATUS_PARITY;
		return INITIATOR_OK;
	}

	/* End any stuck wait, so that the initiator can reach the chip and reset the bus. */
	stream->burst->position_lost = true;
	if (ft_start(board))
		return A2SCSI_NO_ADAPTER;
	return err == -ETIMEDOUT ? A2SCSI_TIMED_OUT : A2SCSI_PROTOCOL_ERROR;
}

static u8 reply_after(const struct stream *stream, u32 index, u32 reads)
{
	return ft_reply(stream->board, index + reads * ft_read_size(stream->board));
}

static void unpack_received(const struct stream *stream)
{
	struct initiator_burst *burst = stream->burst;
	u32 i;

	if (!burst->uncounted) {
		for (i = 0; i < stream->count; i++) {
			if (!drq_without_irq(reply_after(stream, stream->first, 2 * i)))
				break;
			burst->data[i] = reply_after(stream, stream->first, 2 * i + 1);
		}
		burst->moved = i;
	} else if (drq_without_irq(reply_after(stream, stream->last_status, 0))) {
		for (i = 0; i < stream->count - 1; i++)
			burst->data[i] = reply_after(stream, stream->first, i);
		burst->data[i] = reply_after(stream, stream->last_status, 1);
		burst->moved = stream->count;
	} else {
		burst->position_lost = true;
	}
}

static enum a2scsi_outcome receive_data(struct stream *stream)
{
	struct board *board = stream->board;
	enum a2scsi_outcome outcome;
	u8 status, bus;

	stream->end_bus = ft_queue_read(board, NCR5380_BUS);
	outcome = run(stream);
	if (outcome)
		return outcome;

	unpack_received(stream);
	status = ft_reply(board, stream->end_status);
	bus = ft_reply(board, stream->end_bus);
	if (drq_without_irq(status))
		outcome = ncr5380_take_latched(&board->chip, stream->burst, status);
	ncr5380_write(&board->chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	if (!drq_without_irq(status))
		board_read_ahead(board, NCR5380_BUS, bus);
	return outcome;
}

/*
 * A target may free the bus as soon as its last message is acknowledged. That ends DMA
 * mode before STATUS can confirm the byte. So use the data lines as they were read
 * before the burst, provided that the target was offering the message then.
 */
static void unpack_last_message(const struct stream *stream)
{
	u8 old_bus = ft_reply(stream->board, stream->old_bus);

	if (!target_is_connected(old_bus) || !req_in_phase(old_bus, PHASE_MESSAGE_IN))
		return;
	stream->burst->data[0] = ft_reply(stream->board, stream->old_data);
	stream->burst->moved = 1;
}

/* Receive a status or message byte. A second byte in the same phase is a protocol error. */
static enum a2scsi_outcome receive_byte(struct stream *stream)
{
	struct initiator_burst *burst = stream->burst;
	struct board *board = stream->board;
	enum a2scsi_outcome outcome;
	u8 status, bus;
	u32 data;

	/* Read ahead with parity checking off, since the data lines may not be valid yet. */
	ncr5380_write(&board->chip, NCR5380_MODE, 0);
	stream->end_bus = ft_queue_read(board, NCR5380_BUS);
	data = ft_queue_read(board, NCR5380_DATA);
	ncr5380_write(&board->chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	outcome = run(stream);
	if (outcome)
		return outcome;

	unpack_received(stream);
	status = ft_reply(board, stream->end_status);
	bus = ft_reply(board, stream->end_bus);
	board_read_ahead(board, NCR5380_BUS, bus);
	if (req_in_phase(bus, PHASE_MESSAGE_IN))
		board_read_ahead(board, NCR5380_DATA, ft_reply(board, data));
	if (burst->phase == PHASE_MESSAGE_IN && !burst->moved && !target_is_connected(bus))
		unpack_last_message(stream);
	burst->parity_error |= status & NCR5380_STATUS_PARITY;
	return drq_without_irq(status) ? A2SCSI_PROTOCOL_ERROR : INITIATOR_OK;
}

/*
 * We wrote @loaded bytes to the chip, and DRQ in @status shows that the last has been
 * sent. On a chip where a phase change also raises DRQ, the count is in doubt unless
 * the target was seen to request that byte (@had_req).
 */
static void count_sent(const struct stream *stream, u32 loaded, u8 status, bool had_req)
{
	bool drq = status & NCR5380_STATUS_DRQ;

	stream->burst->moved = loaded - (loaded && !drq);
	stream->burst->position_lost = loaded && drq && !drq_without_irq(status) && !had_req &&
				       !stream->board->chip.drq_is_reliable;
}

static enum a2scsi_outcome send(struct stream *stream)
{
	struct initiator_burst *burst = stream->burst;
	struct board *board = stream->board;
	enum a2scsi_outcome outcome;
	u32 loaded = 0;

	ncr5380_write(&board->chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	stream->end_bus = ft_queue_read(board, NCR5380_BUS);
	outcome = run(stream);
	if (outcome)
		return outcome;

	if (drq_without_irq(ft_reply(board, stream->last_status))) {
		count_sent(stream, stream->count, ft_reply(board, stream->end_status),
			   req_in_phase(ft_reply(board, stream->last_bus), burst->phase));
	} else if (burst->uncounted) {
		burst->position_lost = true;
	} else {
		while (drq_without_irq(reply_after(stream, stream->first, loaded)))
			loaded++;
		count_sent(stream, loaded, reply_after(stream, stream->first, loaded), false);
	}
	board_read_ahead(board, NCR5380_BUS, ft_reply(board, stream->end_bus));
	return INITIATOR_OK;
}

enum a2scsi_outcome board_burst(struct ncr5380 *chip, struct initiator_burst *burst)
{
	struct stream stream = {
		.board = to_board(chip),
		.burst = burst,
		.count = min_t(u32, burst->length,
			       burst->uncounted ? A2SCSI_MAX_TRANSFER : MAX_COUNTED),
	};

	queue_bytes(&stream);
	if (phase_is_out(burst->phase))
		return send(&stream);
	return phase_is_data(burst->phase) ? receive_data(&stream) : receive_byte(&stream);
}
