// SPDX-License-Identifier: GPL-2.0
#include "ncr5380.h"

enum read_address {
	READ_DATA_LINES,
	READ_INITIATOR_COMMAND,
	READ_MODE,
	READ_TARGET_COMMAND,
	READ_BUS_STATUS,
	READ_BUS_AND_STATUS,
	READ_INPUT_LATCH,
	READ_CLEAR_INTERRUPT,
};

enum write_address {
	WRITE_OUTPUT,
	WRITE_INITIATOR_COMMAND,
	WRITE_MODE,
	WRITE_TARGET_COMMAND,
	WRITE_SELECT_ENABLE,
	WRITE_START_SEND,
	WRITE_START_TARGET_RECEIVE,
	WRITE_START_INITIATOR_RECEIVE,
};

enum {
	ICR_DATA = 0x01,
	ICR_ATN = 0x02,
	ICR_SEL = 0x04,
	ICR_BSY = 0x08,
	ICR_ACK = 0x10,
	ICR_WRITE_DIFFERENTIAL = 0x20,
	ICR_READ_LOST = 0x20,
	ICR_WRITE_FLOAT = 0x40,
	ICR_READ_ARBITRATING = 0x40,
	ICR_RST = 0x80,

	MODE_ARBITRATE = 0x01,
	MODE_DMA = 0x02,
	MODE_MONITOR_BSY = 0x04,
	MODE_EOP_INTERRUPT = 0x08,
	MODE_PARITY_INTERRUPT = 0x10,
	MODE_CHECK_PARITY = 0x20,
	MODE_TARGET = 0x40,

	TCR_IO = 0x01,
	TCR_CD = 0x02,
	TCR_MSG = 0x04,
	TCR_REQ = 0x08,
	TCR_READ_LAST_BYTE_SENT = 0x80,
};

/* The points on which published descriptions of the chip disagree. */
struct ncr5380_traits {
	bool mismatch_raises_drq;
	bool arbitration_sets_icr_bsy;
	bool any_bsy_loss_clears_icr;
	bool receive_ack_awaits_dack;
	bool send_ack_follows_req;
	bool own_sel_loses_arbitration;
	bool early_busy_error;
	bool only_phase_gates_outputs;
};

static const struct ncr5380_traits models[] = {
	[CHIP_NCR] = { 0 },
	[CHIP_MAME] = {
		.mismatch_raises_drq = true,
		.arbitration_sets_icr_bsy = true,
		.any_bsy_loss_clears_icr = true,
		.send_ack_follows_req = true,
	},
	[CHIP_WISH] = {
		.receive_ack_awaits_dack = true,
		.send_ack_follows_req = true,
	},
	[CHIP_CXD1180] = {
		.own_sel_loses_arbitration = true,
		.early_busy_error = true,
	},
	[CHIP_LINUX] = {
		.only_phase_gates_outputs = true,
	},
};

static uint32_t when(bool condition, uint32_t bits)
{
	return condition ? bits : 0;
}

static uint32_t expected_phase(const struct ncr5380_state *state)
{
	return when(state->target_command & TCR_IO, LINE_IO) |
	       when(state->target_command & TCR_CD, LINE_CD) |
	       when(state->target_command & TCR_MSG, LINE_MSG);
}

static bool phase_matches(const struct ncr5380 *chip)
{
	return (chip->bus->lines & LINES_PHASE) == expected_phase(&chip->state);
}

static uint32_t target_outputs(const struct ncr5380_state *state)
{
	return expected_phase(state) |
	       when(state->target_command & TCR_REQ, LINE_REQ) |
	       when(state->dma == DMA_AWAITS_PEER, LINE_REQ) |
	       when(state->initiator_command & ICR_DATA,
		    with_parity(state->output));
}

static uint32_t initiator_outputs(const struct ncr5380 *chip)
{
	const struct ncr5380_state *state = &chip->state;
	uint8_t icr = state->initiator_command;
	bool may_drive = !(chip->bus->lines & LINE_IO) && phase_matches(chip);
	bool may_acknowledge = true;

	if (chip->traits->only_phase_gates_outputs) {
		may_drive = phase_matches(chip);
		may_acknowledge = may_drive;
	}
	return when(icr & ICR_ATN, LINE_ATN) |
	       when(((icr & ICR_ACK) && may_acknowledge) || state->dma_ack, LINE_ACK) |
	       when((icr & ICR_DATA) && may_drive, with_parity(state->output));
}

static uint32_t outputs(const struct ncr5380 *chip)
{
	const struct ncr5380_state *state = &chip->state;
	uint8_t icr = state->initiator_command;
	uint32_t lines = when(icr & ICR_RST, LINE_RST) |
			 when(icr & ICR_BSY, LINE_BSY) |
			 when(icr & ICR_SEL, LINE_SEL);

	if (icr & ICR_WRITE_FLOAT)
		return 0;
	if (state->arbitrating)
		lines |= state->output;
	if (state->arbitrating && !chip->traits->arbitration_sets_icr_bsy)
		lines |= LINE_BSY;
	if (state->mode & MODE_TARGET)
		return lines | target_outputs(state);
	return lines | initiator_outputs(chip);
}

static void drive_outputs(struct ncr5380 *chip)
{
	uint32_t lines = outputs(chip);

	if (lines == chip->device.driven)
		return;
	referee_check(&chip->referee, chip->bus, &chip->device, lines);
	bus_drive(chip->bus, &chip->device, lines);
}

static void raise_irq(struct ncr5380_state *state)
{
	state->irq = true;
	state->interrupted = true;
}

static void check_parity(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;

	if (!(state->mode & MODE_CHECK_PARITY) ||
	    parity_is_good(chip->bus->lines))
		return;
	state->parity_error = true;
	if (state->mode & MODE_PARITY_INTERRUPT)
		raise_irq(state);
}

static void leave_dma_mode(struct ncr5380_state *state)
{
	state->mode &= ~MODE_DMA;
	state->dma = DMA_STOPPED;
	state->drq = false;
	state->dma_ack = false;
	state->end_of_dma = false;
	state->on_last_byte = false;
	state->last_byte_sent = false;
}

static void release_bus(struct ncr5380_state *state)
{
	leave_dma_mode(state);
	state->initiator_command &= ICR_RST | ICR_WRITE_FLOAT;
}

static void arbitrate(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;
	uint32_t lines = chip->bus->lines;

	if (!state->arbitrating && !(lines & (LINE_BSY | LINE_SEL))) {
		state->arbitrating = true;
		if (chip->traits->arbitration_sets_icr_bsy)
			state->initiator_command |= ICR_BSY;
	}
	if (state->arbitrating && (lines & LINE_SEL) &&
	    (!(chip->device.driven & LINE_SEL) ||
	     chip->traits->own_sel_loses_arbitration))
		state->arbitration_lost = true;
}

static void watch_selection(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;
	uint32_t lines = chip->bus->lines;
	bool selected = (lines & (LINE_SEL | LINE_BSY)) == LINE_SEL &&
			(lines & state->select_enable);

	if (selected && !state->selected) {
		raise_irq(state);
		check_parity(chip);
	}
	state->selected = selected;
}

static void watch_busy(struct ncr5380 *chip, uint32_t raised, uint32_t dropped)
{
	struct ncr5380_state *state = &chip->state;
	uint32_t lines = chip->bus->lines;
	bool monitoring = state->mode & MODE_MONITOR_BSY;
	bool missing = monitoring && !(lines & LINE_BSY);
	bool lost = missing && !state->busy_missing;
	bool early = monitoring && chip->traits->early_busy_error &&
		     (raised & LINE_REQ) &&
		     (lines & LINES_PHASE) == PHASE_STATUS;

	state->busy_missing = missing;
	if (lost || early) {
		state->busy_error = true;
		raise_irq(state);
	}
	if (lost ||
	    (chip->traits->any_bsy_loss_clears_icr && (dropped & LINE_BSY)))
		release_bus(state);
}

static void await_host(struct ncr5380_state *state)
{
	state->dma = DMA_AWAITS_HOST;
	state->drq = true;
}

static void answer_peer(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;

	if (state->dma_sends) {
		state->dma_ack = true;
		state->dma = DMA_AWAITS_RELEASE;
		return;
	}
	state->input = chip->bus->lines & LINES_DATA;
	check_parity(chip);
	state->dma_ack = !chip->traits->receive_ack_awaits_dack;
	await_host(state);
}

static void finish_handshake(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;

	state->dma_ack = state->dma_sends && !chip->traits->send_ack_follows_req;
	if (state->on_last_byte) {
		state->on_last_byte = false;
		state->last_byte_sent = state->dma_sends;
		state->dma = DMA_STOPPED;
	} else if (state->dma_sends) {
		await_host(state);
	} else {
		state->dma = DMA_AWAITS_PEER;
	}
}

static void run_dma(struct ncr5380 *chip, uint32_t raised)
{
	struct ncr5380_state *state = &chip->state;
	bool is_target = state->mode & MODE_TARGET;
	bool peer = chip->bus->lines & (is_target ? LINE_ACK : LINE_REQ);
	bool in_phase = is_target || phase_matches(chip);

	if (state->dma == DMA_AWAITS_PEER && peer && in_phase)
		answer_peer(chip);
	else if (state->dma == DMA_AWAITS_RELEASE && !peer)
		finish_handshake(chip);

	if ((raised & LINE_REQ) && !in_phase) {
		raise_irq(state);
		if (chip->traits->mismatch_raises_drq)
			state->drq = true;
	}
}

static void handle_bus_reset(struct ncr5380_state *state, bool begins)
{
	*state = (struct ncr5380_state){
		.initiator_command = state->initiator_command & ICR_RST,
		.irq = state->irq,
		.interrupted = state->interrupted,
	};
	if (begins)
		raise_irq(state);
}

static void react(struct bus_device *device)
{
	struct ncr5380 *chip = container_of(device, struct ncr5380, device);
	struct ncr5380_state *state = &chip->state;
	uint32_t dropped_by_others = chip->last_lines & ~chip->bus->lines;
	uint32_t raised;

	/* Outputs go first, so that a byte is on the bus before its ACK. */
	drive_outputs(chip);
	raised = chip->bus->lines & ~chip->last_lines;

	if (chip->bus->lines & LINE_RST) {
		handle_bus_reset(state, raised & LINE_RST);
	} else {
		if (state->mode & MODE_ARBITRATE)
			arbitrate(chip);
		watch_selection(chip);
		watch_busy(chip, raised, dropped_by_others);
		if (state->mode & MODE_DMA)
			run_dma(chip, raised);
	}
	drive_outputs(chip);
	chip->last_lines = chip->bus->lines;
}

static void propagate(struct ncr5380 *chip)
{
	react(&chip->device);
	bus_settle(chip->bus);
}

void ncr5380_init(struct ncr5380 *chip, struct bus *bus, enum chip_model model)
{
	*chip = (struct ncr5380){
		.device = { .watched = LINES_ALL, .react = react },
		.bus = bus,
		.traits = &models[model],
	};
	bus_attach(bus, &chip->device);
}

void ncr5380_reset(struct ncr5380 *chip)
{
	chip->state = (struct ncr5380_state){ 0 };
	bus_drive(chip->bus, &chip->device, 0);
	bus_settle(chip->bus);
}

static void write_mode(struct ncr5380 *chip, uint8_t value)
{
	struct ncr5380_state *state = &chip->state;
	bool dma_allowed = (state->mode & MODE_DMA) ||
			   (chip->bus->lines & LINE_BSY);

	state->mode = value;
	if (!(value & MODE_DMA) || !dma_allowed)
		leave_dma_mode(state);
	if (!(value & MODE_ARBITRATE)) {
		state->arbitrating = false;
		state->arbitration_lost = false;
	}
}

static void start_dma(struct ncr5380_state *state, enum write_address address)
{
	bool sends = address == WRITE_START_SEND;
	bool for_target = address == WRITE_START_TARGET_RECEIVE;
	bool is_target = state->mode & MODE_TARGET;

	if (!(state->mode & MODE_DMA))
		return;
	if (!sends && is_target != for_target)
		return;
	/* Starting the same transfer again does not disturb a handshake in progress. */
	if (state->dma != DMA_STOPPED && state->dma_sends == sends)
		return;
	state->dma_sends = sends;
	state->dma = sends ? DMA_AWAITS_HOST : DMA_AWAITS_PEER;
	state->drq = sends;
	state->dma_ack = false;
}

void ncr5380_write(struct ncr5380 *chip, unsigned int address, uint8_t value)
{
	struct ncr5380_state *state = &chip->state;

	switch (address) {
	case WRITE_OUTPUT:
		state->output = value;
		break;
	case WRITE_INITIATOR_COMMAND:
		if (value & ICR_WRITE_DIFFERENTIAL)
			world_breach(chip->bus->world,
				     "the host set the differential enable bit (ICR = %02X)",
				     value);
		state->initiator_command = value & ~ICR_WRITE_DIFFERENTIAL;
		break;
	case WRITE_MODE:
		write_mode(chip, value);
		break;
	case WRITE_TARGET_COMMAND:
		state->target_command =
			value & (TCR_REQ | TCR_MSG | TCR_CD | TCR_IO);
		break;
	case WRITE_SELECT_ENABLE:
		state->select_enable = value;
		break;
	default:
		start_dma(state, address);
	}
	propagate(chip);
}

void ncr5380_begin_read(struct ncr5380 *chip, unsigned int address)
{
	if (address == READ_DATA_LINES) {
		check_parity(chip);
	} else if (address == READ_CLEAR_INTERRUPT) {
		chip->state.irq = false;
		chip->state.parity_error = false;
		chip->state.busy_error = false;
	}
}

static uint8_t bus_status(uint32_t lines)
{
	return when(lines & LINE_RST, 0x80) | when(lines & LINE_BSY, 0x40) |
	       when(lines & LINE_REQ, 0x20) | when(lines & LINE_MSG, 0x10) |
	       when(lines & LINE_CD, 0x08) | when(lines & LINE_IO, 0x04) |
	       when(lines & LINE_SEL, 0x02) | when(lines & LINE_DBP, 0x01);
}

static uint8_t bus_and_status(const struct ncr5380 *chip)
{
	const struct ncr5380_state *state = &chip->state;
	uint32_t lines = chip->bus->lines;

	return when(state->end_of_dma, 0x80) | when(state->drq, 0x40) |
	       when(state->parity_error, 0x20) | when(state->irq, 0x10) |
	       when(phase_matches(chip), 0x08) | when(state->busy_error, 0x04) |
	       when(lines & LINE_ATN, 0x02) | when(lines & LINE_ACK, 0x01);
}

uint8_t ncr5380_peek(const struct ncr5380 *chip, unsigned int address)
{
	const struct ncr5380_state *state = &chip->state;

	switch (address) {
	case READ_DATA_LINES:
		return chip->bus->lines & LINES_DATA;
	case READ_INITIATOR_COMMAND:
		return (state->initiator_command & ~ICR_WRITE_FLOAT) |
		       when(state->arbitrating, ICR_READ_ARBITRATING) |
		       when(state->arbitration_lost, ICR_READ_LOST);
	case READ_MODE:
		return state->mode;
	case READ_TARGET_COMMAND:
		return state->target_command |
		       when(state->last_byte_sent, TCR_READ_LAST_BYTE_SENT);
	case READ_BUS_STATUS:
		return bus_status(chip->bus->lines);
	case READ_BUS_AND_STATUS:
		return bus_and_status(chip);
	case READ_INPUT_LATCH:
		return state->input;
	default:
		return 0xff;
	}
}

static void end_dack_cycle(struct ncr5380 *chip)
{
	struct ncr5380_state *state = &chip->state;

	state->drq = false;
	if (state->dma != DMA_AWAITS_HOST) {
		chip->bus->world->stats.blind_misses++;
	} else if (state->dma_sends) {
		state->dma_ack = false;
		state->dma = DMA_AWAITS_PEER;
	} else {
		state->dma_ack = chip->bus->lines & LINE_REQ;
		state->dma = DMA_AWAITS_RELEASE;
	}
	propagate(chip);
}

uint8_t ncr5380_dack_read(struct ncr5380 *chip)
{
	uint8_t value = chip->state.input;

	end_dack_cycle(chip);
	return value;
}

void ncr5380_dack_write(struct ncr5380 *chip, uint8_t value)
{
	chip->state.output = value;
	end_dack_cycle(chip);
}

void ncr5380_eop(struct ncr5380 *chip, bool stops)
{
	struct ncr5380_state *state = &chip->state;

	if (!(state->mode & MODE_DMA))
		return;
	state->end_of_dma = true;
	state->on_last_byte = stops;
	if (state->mode & MODE_EOP_INTERRUPT)
		raise_irq(state);
}

bool ncr5380_take_interrupt(struct ncr5380 *chip)
{
	bool interrupted = chip->state.interrupted;

	chip->state.interrupted = false;
	return interrupted;
}
