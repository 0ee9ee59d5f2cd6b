// SPDX-License-Identifier: GPL-2.0
#include "initiator.h"

#define POLLS 200

struct exchange exchange = { .id = DISK_ID };
struct chip_access chip = { write_register, read_register };

void start(const char *port_options, const char *disk_options)
{
	set_up(port_options, disk_options);
	wake_adapter();
	if (disk_options)
		sense();
	order("log clear");
	order("stats clear");
}

void reset_bus(void)
{
	chip.write(1, 0x80);
	pass_us(25);
	chip.write(1, 0x00);
	chip.read(7);
}

bool select_target(int id, bool atn)
{
	uint8_t atn_bit = atn ? 0x02 : 0x00;
	bool answered;

	chip.write(3, 0x00);
	chip.write(1, 0x00);
	chip.write(0, 0x80);
	chip.write(2, 0x01);
	if (!(chip.read(1) & 0x40)) {
		chip.write(2, 0x00);
		return false;
	}
	chip.write(1, 0x0c);
	chip.write(0, 0x80 | 1 << id);
	chip.write(1, 0x0d | atn_bit);
	chip.write(2, 0x00);
	chip.write(1, 0x05 | atn_bit);
	answered = chip.read(4) & 0x40;
	chip.write(1, answered ? atn_bit : 0x00);
	return answered;
}

int next_phase(void)
{
	for (int polls = 0; polls < POLLS; polls++) {
		uint8_t bus = chip.read(4);

		if (!(bus & 0x40))
			return BUS_FREE;
		if (bus & 0x20) {
			chip.write(3, (bus >> 2) & 7);
			return (bus >> 2) & 7;
		}
	}
	return HUNG;
}

static void acknowledge(uint8_t icr)
{
	chip.write(1, icr | 0x10);
	for (int polls = 0; polls < POLLS; polls++)
		if (!(chip.read(4) & 0x20))
			break;
	chip.write(1, icr & 0x02);
}

uint8_t receive_byte(void)
{
	uint8_t byte = chip.read(0);

	acknowledge(0x00);
	return byte;
}

void send_byte(uint8_t byte, bool keep_atn)
{
	uint8_t icr = keep_atn ? 0x03 : 0x01;

	chip.write(0, byte);
	chip.write(1, icr);
	acknowledge(icr);
}

static void note_message(void)
{
	size_t index = exchange.message_count++ % sizeof(exchange.messages);

	exchange.messages[index] = receive_byte();
}

int begin(const uint8_t *cdb)
{
	exchange.length = 0;
	exchange.cdb_length = 0;
	exchange.message_count = 0;
	if (!select_target(exchange.id, exchange.atn))
		return NO_ANSWER;
	for (;;) {
		int phase = next_phase();

		if (phase == MESSAGE_OUT)
			send_byte(0x80 | exchange.lun, false);
		else if (phase == MESSAGE_IN)
			note_message();
		else if (phase == COMMAND)
			send_byte(cdb[exchange.cdb_length++], false);
		else
			return phase;
	}
}

int finish(void)
{
	int status = BUS_FREE;

	for (;;) {
		int phase = next_phase();

		if (phase == DATA_IN)
			exchange.data[exchange.length++] = receive_byte();
		else if (phase == DATA_OUT)
			send_byte(exchange.data[exchange.length++], false);
		else if (phase == STATUS)
			status = receive_byte();
		else if (phase == MESSAGE_IN)
			note_message();
		else
			return phase == BUS_FREE ? status : HUNG;
	}
}

int run(const uint8_t *cdb)
{
	int phase = begin(cdb);

	return phase < 0 ? phase : finish();
}

uint32_t sense(void)
{
	const uint8_t *data = exchange.data;

	if (run(CDB(0x03, 0, 0, 0, 18)) != GOOD || exchange.length != 18)
		return UINT32_MAX;
	return data[2] << 16 | data[12] << 8 | data[13];
}

uint32_t failure_of(const uint8_t *cdb)
{
	return run(cdb) == CHECK_CONDITION ? sense() : 0;
}

uint32_t data_word(size_t offset)
{
	const uint8_t *data = &exchange.data[offset];

	return (uint32_t)data[0] << 24 | data[1] << 16 | data[2] << 8 | data[3];
}
