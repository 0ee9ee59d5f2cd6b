// SPDX-License-Identifier: GPL-2.0
/*
 * Moves a whole phase in one round trip, with the FT2232H waiting for DRQ before
 * each byte.
 *
 * A change of phase or a lost BSY raises IRQ, which lets every later wait through
 * and stays latched. So a status of DRQ without IRQ vouches for all bytes before
 * it. A hasty burst reads the status only for its last byte; any other reads it
 * for each, and so knows exactly where an early end came.
 */

#include "board.h"

/* A counted byte takes twice the room of a hasty one. */
#define MAX_COUNTED	(A2SCSI_MAX_TRANSFER / 2)

#define DMA_MODE	(NCR5380_MODE_PARITY | NCR5380_MODE_WATCH_BSY | NCR5380_MODE_DMA)

/* Where the replies of a burst will be. */
struct stream {
	struct board *board;
	struct initiator_burst *burst;
	u32 count;
	u32 old_status;
	u32 old_data;		/* these two only for an incoming message */
	u32 old_bus;
	u32 first;		/* of the replies for the bytes */
	u32 last_status;	/* just before the last byte */
	u32 last_bus;		/* the same, in a send */
	u32 end_status;
	u32 end_bus;
};

static bool vouches(u8 status)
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

	/* IRQ must be clear, and clearing it forgets a parity error. */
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
	/* Until the last byte has left, or the target has shown what comes next. */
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

	/* The engine needs the chip back, to reset the bus. */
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
		for (i = 0; i < stream->count && vouches(reply_after(stream, stream->first, 2 * i)); i++)
			burst->data[i] = reply_after(stream, stream->first, 2 * i + 1);
		burst->moved = i;
	} else if (vouches(reply_after(stream, stream->last_status, 0))) {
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
	if (vouches(status))
		outcome = ncr5380_take_latched(&board->chip, stream->burst, status);
	ncr5380_write(&board->chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	if (!vouches(status))
		board_read_ahead(board, NCR5380_BUS, bus);
	return outcome;
}

/*
 * A target may free the bus as soon as its last message is acknowledged. That
 * ends DMA mode before any status can vouch for the byte, so take it from the
 * data lines as they were before, if the target was then still offering it.
 */
static void unpack_last_message(const struct stream *stream)
{
	u8 old_bus = ft_reply(stream->board, stream->old_bus);

	if (!target_is_connected(old_bus) || !req_in_phase(old_bus, PHASE_MESSAGE_IN))
		return;
	stream->burst->data[0] = ft_reply(stream->board, stream->old_data);
	stream->burst->moved = 1;
}

/* A status or a message. A second byte in the same phase makes no sense. */
static enum a2scsi_outcome receive_byte(struct stream *stream)
{
	struct initiator_burst *burst = stream->burst;
	struct board *board = stream->board;
	enum a2scsi_outcome outcome;
	u8 status, bus;
	u32 data;

	/* The data lines may hold nothing yet, and must not fail the parity check. */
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
	return vouches(status) ? A2SCSI_PROTOCOL_ERROR : INITIATOR_OK;
}

/* With @loaded bytes given to the chip, @status tells whether the last one left. */
static void count_sent(const struct stream *stream, u32 loaded, u8 status, bool was_asked_for)
{
	bool drq = status & NCR5380_STATUS_DRQ;

	stream->burst->moved = loaded - (loaded && !drq);
	stream->burst->position_lost = loaded && drq && !vouches(status) && !was_asked_for &&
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

	if (vouches(ft_reply(board, stream->last_status))) {
		count_sent(stream, stream->count, ft_reply(board, stream->end_status),
			   req_in_phase(ft_reply(board, stream->last_bus), burst->phase));
	} else if (burst->uncounted) {
		burst->position_lost = true;
	} else {
		while (vouches(reply_after(stream, stream->first, loaded)))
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
