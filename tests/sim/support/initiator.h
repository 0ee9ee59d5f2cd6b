/* SPDX-License-Identifier: GPL-2.0 */
/* A plain SCSI initiator that handshakes every byte through the registers. */
#ifndef INITIATOR_H
#define INITIATOR_H

#include "t348.h"

/* The phases, as in bits 4..2 of register 4. Negative values mean that no phase came. */
enum {
	DATA_OUT = 0,
	DATA_IN = 1,
	COMMAND = 2,
	STATUS = 3,
	MESSAGE_OUT = 6,
	MESSAGE_IN = 7,
	BUS_FREE = -1,
	HUNG = -2,
	NO_ANSWER = -3,
};

enum {
	GOOD = 0x00,
	CHECK_CONDITION = 0x02,
	BUSY = 0x08,
};

#define CDB(...) ((const uint8_t[16]) { __VA_ARGS__ })
#define TEST_UNIT_READY CDB(0x00)
#define INQUIRY CDB(0x12, 0, 0, 0, 255)
#define READ_CAPACITY CDB(0x25)
#define READ6(block, count) CDB(0x08, 0, 0, block, count)
#define WRITE6(block, count) CDB(0x0a, 0, 0, block, count)

struct exchange {
	int id;
	bool atn;
	uint8_t lun;	/* for IDENTIFY */
	/* The rest describes the latest command. */
	uint8_t data[256 * 512];
	size_t length, cdb_length;
	uint8_t messages[64];
	size_t message_count;
};

extern struct exchange exchange;

/* How the 5380's registers are reached. The default is through the T348. */
struct chip_access {
	void (*write)(unsigned int number, uint8_t value);
	uint8_t (*read)(unsigned int number);
};

extern struct chip_access chip;

/* Calls set_up(), wakes the adapter, and clears the disk's unit attention. */
void start(const char *port_options, const char *disk_options);

void reset_bus(void);
bool select_target(int id, bool atn);
int next_phase(void);
uint8_t receive_byte(void);
void send_byte(uint8_t byte, bool keep_atn);

/* Selects and sends the command. Returns the phase that follows. */
int begin(const uint8_t *cdb);
/* Runs the remaining phases. Returns the status, or one of the negative values above. */
int finish(void);
int run(const uint8_t *cdb);

/* Sends REQUEST SENSE. Returns the key, ASC and ASCQ, a byte each. */
uint32_t sense(void);
/* Runs @cdb. Returns its sense, or 0 if it does not end in CHECK CONDITION. */
uint32_t failure_of(const uint8_t *cdb);
uint32_t data_word(size_t offset);

#endif
