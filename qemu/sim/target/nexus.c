// SPDX-License-Identifier: GPL-2.0
#include "commands/commands.h"
#include "messages.h"

#define NEVER UINT64_MAX
#define MAX_SPLIT_DISTANCE 1024
#define OVERRUN_FILLER 0xee

/*
 * The timing quirks affect one byte in this many. Phases other than data are
 * short, so their odds are higher.
 */
#define DATA_BYTE_ODDS 200
#define OTHER_BYTE_ODDS 6
#define HELD_REQ_ODDS 4
#define MAX_STALL_OPERATIONS 40
#define GLITCH_OPERATIONS 6
#define POOR_HANDSHAKE_ODDS 32
#define SLOW_REQ_OPERATIONS 8

/* These quirks affect one READ or WRITE in this many. */
#define SHORT_DATA_ODDS 10
#define SELF_RESET_ODDS 20

static bool quirk_is_set(const struct nexus *nexus, enum quirk quirk)
{
	return has_quirk(&nexus->drive->spec, quirk);
}

void nexus_init(struct nexus *nexus, const struct bus *bus, struct drive *first,
		struct drive *second)
{
	*nexus = (struct nexus){
		.first = first,
		.second = second,
		.drive = first,
		.bus = bus,
		.random = first->spec.seed * DRIVE_IDS + first->spec.id,
	};
}

void nexus_each_drive(struct nexus *nexus, void (*act)(struct drive *drive))
{
	act(nexus->first);
	if (nexus->second)
		act(nexus->second);
}

void nexus_reset(struct nexus *nexus)
{
	nexus->negotiated = false;
	nexus_each_drive(nexus, drive_reset);
}

static void await_command(struct nexus *nexus, uint8_t identify)
{
	nexus->connection = (struct connection){
		.identify = identify,
		.next_split = NEVER,
		.early_end = NEVER,
		.self_reset = NEVER,
	};
	nexus->drive = nexus->first;
	nexus->drive->task = (struct task){ 0 };
}

void nexus_begin(struct nexus *nexus, bool atn)
{
	await_command(nexus, 0);
	if (atn && quirk_is_set(nexus, QUIRK_HANG_ATN))
		nexus->connection.stage = STAGE_HUNG;
}

/*
 * For quirk=chatty: choose where the next SAVE DATA POINTER interrupts the
 * data. Half of them fall on a block boundary, and the last follows the last
 * byte.
 */
static void plan_split(struct nexus *nexus)
{
	struct connection *connection = &nexus->connection;
	uint64_t length = nexus->drive->task.length;
	size_t block_size = nexus->drive->medium ?
			    nexus->drive->medium->block_size : 1;
	uint64_t split = connection->offset + 1 +
			 random_below(&nexus->random, MAX_SPLIT_DISTANCE);

	if (random_below(&nexus->random, 2))
		split += block_size - split % block_size;
	if (connection->offset == length)
		connection->next_split = NEVER;
	else
		connection->next_split = min_u64(split, length);
}

/* Returns the data offset at which @quirk affects this command, or NEVER. */
static uint64_t plan_quirk_offset(struct nexus *nexus, enum quirk quirk, uint32_t odds)
{
	uint32_t length = min_u64(nexus->drive->task.length, UINT32_MAX);

	if (!quirk_is_set(nexus, quirk) || !length || random_below(&nexus->random, odds))
		return NEVER;
	return random_below(&nexus->random, length);
}

static void start_command(struct nexus *nexus)
{
	struct connection *connection = &nexus->connection;
	bool is_first = !nexus->had_command;
	struct drive *drive;

	if (nexus->second &&
	    command_lun(connection->cdb, connection->identify) == nexus->second->spec.lun)
		nexus->drive = nexus->second;
	drive = nexus->drive;
	drive->world->stats.commands++;
	connection->log_entry = log_command(&drive->world->log, drive->spec.id,
					    connection->cdb, connection->cdb_length);
	command_arrive(drive, connection->cdb);
	nexus->had_command = true;
	if (is_first && quirk_is_set(nexus, QUIRK_HANG_FIRST)) {
		connection->stage = STAGE_HUNG;
		return;
	}

	command_start(drive, connection->cdb, connection->identify);
	if (drive->task.restarts_at_once) {
		await_command(nexus, connection->identify);
		return;
	}
	connection->stage = drive->task.hangs ? STAGE_HUNG : STAGE_DATA;
	if (drive->task.takes_faults) {
		fault_arm(&nexus->faults, &drive->task);
		connection->early_end = plan_quirk_offset(nexus, QUIRK_SHORT_DATA, SHORT_DATA_ODDS);
		connection->self_reset = plan_quirk_offset(nexus, QUIRK_SELF_RESET, SELF_RESET_ODDS);
	}
	if (quirk_is_set(nexus, QUIRK_CHATTY))
		plan_split(nexus);
}

static uint32_t block_in_transit(const struct nexus *nexus)
{
	const struct drive *drive = nexus->drive;
	uint64_t offset = nexus->connection.offset;

	if (offset && offset == drive->task.length)
		offset--;
	return drive->task.first_block + offset / drive->task.chunk_size;
}

static void apply_fault(struct nexus *nexus, const struct fault *fault,
			struct step *step)
{
	struct connection *connection = &nexus->connection;

	nexus->drive->world->stats.faults++;
	switch (fault->kind) {
	case FAULT_STALL:
		if (fault->holds_req)
			step->hold = fault->pause;
		else
			step->before = fault->pause;
		break;
	case FAULT_HANG:
		connection->stage = STAGE_HUNG;
		break;
	case FAULT_VANISH:
		connection->stage = STAGE_VANISHED;
		break;
	case FAULT_BUSFREE:
		connection->stage = STAGE_BUS_FREE;
		break;
	case FAULT_OVERRUN:
		connection->extra_bytes += fault->extra_bytes;
		break;
	case FAULT_PARITY:
		step->damage = BIT(0);
		break;
	case FAULT_RECOVERED:
		drive_fail_at(nexus->drive, SENSE_RECOVERED,
			      block_in_transit(nexus));
		break;
	case FAULT_WRONG_BLOCK:
		nexus->drive->task.misreads = true;
		nexus->drive->task.misread_block = block_in_transit(nexus);
		break;
	case FAULT_BUSY:
		nexus->drive->task.status = STATUS_BUSY;
		connection->stage = STAGE_STATUS;
		break;
	default:
		connection->stage = STAGE_STATUS;
	}
}

static void apply_faults(struct nexus *nexus, struct step *step)
{
	struct connection *connection = &nexus->connection;
	struct fault fault;

	while (connection->stage == STAGE_DATA &&
	       fault_take(&nexus->faults, connection->offset, &fault))
		apply_fault(nexus, &fault, step);
}

/* Steps to the next data byte. Returns true at the end of a chunk. */
static bool advance(struct nexus *nexus)
{
	struct connection *connection = &nexus->connection;

	connection->offset++;
	connection->position++;
	if (connection->position != nexus->drive->task.chunk_size)
		return false;
	connection->position = 0;
	return true;
}

static void cut_data_short(struct nexus *nexus)
{
	nexus->connection.stage = nexus->drive->task.hangs ? STAGE_HUNG : STAGE_STATUS;
}

static bool fetch_data(struct nexus *nexus, struct step *step)
{
	struct connection *connection = &nexus->connection;
	struct drive *drive = nexus->drive;

	if (drive->task.handle_chunk && !connection->position &&
	    !drive_handle_chunk(drive)) {
		cut_data_short(nexus);
		return false;
	}
	step->byte = drive->buffer[connection->position];
	advance(nexus);
	return true;
}

static void store_data(struct nexus *nexus, uint8_t byte)
{
	struct connection *connection = &nexus->connection;
	struct drive *drive = nexus->drive;

	log_data(&drive->world->log, connection->log_entry, byte);
	/* The extra bytes of an overrun are discarded. */
	if (connection->offset == drive->task.length)
		return;
	drive->buffer[connection->position] = byte;
	if (advance(nexus) && !drive_handle_chunk(drive))
		cut_data_short(nexus);
}

/*
 * Each plan_*() either fills in @step and returns true, or advances the
 * connection's state and returns false, to be called again.
 */
static bool plan_command(struct nexus *nexus, struct step *step)
{
	if (quirk_is_set(nexus, QUIRK_CHATTY) && nexus->connection.identify &&
	    !nexus->negotiated) {
		message_offer_sync(nexus);
		return false;
	}
	step->phase = PHASE_COMMAND;
	return true;
}

static bool plan_data(struct nexus *nexus, struct step *step)
{
	struct connection *connection = &nexus->connection;
	const struct task *task = &nexus->drive->task;

	if (connection->offset == connection->next_split) {
		message_queue(connection, MESSAGE_SAVE_DATA_POINTER);
		plan_split(nexus);
		return false;
	}
	if (connection->offset == connection->self_reset) {
		nexus_reset(nexus);
		nexus_each_drive(nexus, drive_auto_start);
		connection->stage = STAGE_BUS_FREE;
	} else if (connection->offset == connection->early_end) {
		connection->stage = STAGE_STATUS;
	}
	if (nexus->faults.length && task->takes_faults)
		apply_faults(nexus, step);
	if (connection->stage != STAGE_DATA)
		return false;

	step->phase = task->receives ? PHASE_DATA_OUT : PHASE_DATA_IN;
	if (connection->offset < task->length)
		return task->receives || fetch_data(nexus, step);
	if (connection->extra_bytes) {
		connection->extra_bytes--;
		step->byte = OVERRUN_FILLER;
		return true;
	}
	connection->stage = STAGE_STATUS;
	return false;
}

static bool plan_status(struct nexus *nexus, struct step *step)
{
	struct drive *drive = nexus->drive;

	step->phase = PHASE_STATUS;
	step->byte = drive->task.status;
	step->damage = 0;
	step->before.ns += drive->task.status_delay_ns;
	log_status(&drive->world->log, nexus->connection.log_entry, step->byte);
	nexus->connection.stage = STAGE_COMPLETE;
	return true;
}

static bool plan_message(struct nexus *nexus, bool atn, struct step *step)
{
	struct connection *connection = &nexus->connection;

	if (connection->to_host_sent < connection->to_host_length) {
		step->phase = PHASE_MESSAGE_IN;
		step->byte = connection->to_host[connection->to_host_sent++];
		connection->more_from_host = false;
		connection->answers_message = true;
		return true;
	}
	if (connection->more_from_host ||
	    (atn && !quirk_is_set(nexus, QUIRK_NO_ATN))) {
		step->phase = PHASE_MESSAGE_OUT;
		return true;
	}
	connection->answers_message = false;
	return false;
}

static bool plan(struct nexus *nexus, bool atn, struct step *step)
{
	struct connection *connection = &nexus->connection;

	switch (connection->stage) {
	case STAGE_COMMAND:
		return plan_message(nexus, atn, step) ||
		       plan_command(nexus, step);
	case STAGE_DATA:
		return plan_message(nexus, atn, step) || plan_data(nexus, step);
	case STAGE_STATUS:
		return plan_message(nexus, atn, step) ||
		       plan_status(nexus, step);
	case STAGE_COMPLETE:
		if (plan_message(nexus, atn, step))
			return true;
		message_queue(connection, MESSAGE_COMMAND_COMPLETE);
		connection->stage = STAGE_LEAVING;
		return false;
	case STAGE_LEAVING:
		if (plan_message(nexus, atn, step))
			return true;
		if (nexus->drive->task.restarts_at_end)
			await_command(nexus, connection->identify);
		else
			connection->stage = STAGE_BUS_FREE;
		return false;
	case STAGE_BUS_FREE:
		step->kind = STEP_BUS_FREE;
		return true;
	case STAGE_HUNG:
		step->kind = STEP_HANG;
		return true;
	default:
		step->kind = STEP_VANISH;
		return true;
	}
}

static void add_timing_quirks(struct nexus *nexus, struct step *step)
{
	bool is_data = !(step->phase & LINE_CD);
	uint32_t odds = is_data ? DATA_BYTE_ODDS : OTHER_BYTE_ODDS;

	if (pause_is_set(&step->before) || pause_is_set(&step->hold))
		return;
	if (quirk_is_set(nexus, QUIRK_PHASE_GLITCH) && !random_below(&nexus->random, odds)) {
		step->glitches = true;
		step->before.operations = GLITCH_OPERATIONS;
	} else if (quirk_is_set(nexus, QUIRK_STALL) && !random_below(&nexus->random, odds)) {
		struct pause *pause = random_below(&nexus->random, HELD_REQ_ODDS) ?
				      &step->before : &step->hold;

		pause->operations =
			1 + random_below(&nexus->random, MAX_STALL_OPERATIONS);
	}
}

static void add_poor_handshake(struct nexus *nexus, struct step *step)
{
	if (!quirk_is_set(nexus, QUIRK_POOR_HANDSHAKE) || (step->phase & LINE_CD))
		return;
	if (step->phase == PHASE_DATA_IN && !step->damage &&
	    !random_below(&nexus->random, POOR_HANDSHAKE_ODDS))
		step->late = BIT(random_below(&nexus->random, 8));
	if (!pause_is_set(&step->hold) && !random_below(&nexus->random, POOR_HANDSHAKE_ODDS))
		step->hold.operations = SLOW_REQ_OPERATIONS;
}

static void add_noise(struct nexus *nexus, struct step *step)
{
	uint32_t odds = nexus->bus->options.noise;

	if (odds && (step->phase & LINE_IO) && !random_below(&nexus->random, odds))
		step->damage = BIT(random_below(&nexus->random, 8));
}

void nexus_next(struct nexus *nexus, bool atn, struct step *step)
{
	*step = (struct step){ .kind = STEP_BYTE };
	while (!plan(nexus, atn, step))
		continue;
	if (step->kind != STEP_BYTE)
		return;
	step->before.ns += nexus->drive->task.busy_ns;
	nexus->drive->task.busy_ns = 0;
	add_timing_quirks(nexus, step);
	add_noise(nexus, step);
	add_poor_handshake(nexus, step);
}

bool nexus_is_ending(const struct nexus *nexus)
{
	const struct connection *connection = &nexus->connection;

	if (connection->stage == STAGE_BUS_FREE)
		return true;
	return connection->stage == STAGE_LEAVING && !nexus->drive->task.restarts_at_end &&
	       connection->to_host_sent == connection->to_host_length &&
	       !connection->more_from_host;
}

static void store_command_byte(struct nexus *nexus, uint8_t byte)
{
	struct connection *connection = &nexus->connection;

	connection->cdb[connection->cdb_length++] = byte;
	if (connection->cdb_length ==
	    command_length(nexus->drive, connection->cdb[0]))
		start_command(nexus);
}

void nexus_receive(struct nexus *nexus, enum phase phase, uint32_t lines)
{
	uint8_t byte = lines & LINES_DATA;

	if (!parity_is_good(lines) && !quirk_is_set(nexus, QUIRK_NO_PARITY)) {
		drive_fail(nexus->drive, SENSE_PARITY_ERROR);
		nexus->connection.stage = phase == PHASE_MESSAGE_OUT ?
					  STAGE_BUS_FREE : STAGE_STATUS;
	} else if (phase == PHASE_DATA_OUT) {
		store_data(nexus, byte);
	} else if (phase == PHASE_COMMAND) {
		store_command_byte(nexus, byte);
	} else {
		message_receive(nexus, byte, lines & LINE_ATN);
	}
}
