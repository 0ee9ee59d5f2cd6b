/* SPDX-License-Identifier: GPL-2.0 */
/* The SCSI cable: eighteen wired-OR lines. A set bit is an asserted line. */
#ifndef SIM_BUS_H
#define SIM_BUS_H

#include "base/world.h"
#include "bus_options.h"

#define HOST_ID 7
#define DRIVE_IDS 7

enum {
	LINES_DATA = 0xff,
	LINE_DBP = BIT(8),
	LINE_IO = BIT(9),
	LINE_CD = BIT(10),
	LINE_MSG = BIT(11),
	LINE_REQ = BIT(12),
	LINE_ACK = BIT(13),
	LINE_ATN = BIT(14),
	LINE_SEL = BIT(15),
	LINE_BSY = BIT(16),
	LINE_RST = BIT(17),

	LINES_BYTE = LINES_DATA | LINE_DBP,
	LINES_PHASE = LINE_MSG | LINE_CD | LINE_IO,
	LINES_ALL = BIT(18) - 1,
};

enum phase {
	PHASE_DATA_OUT = 0,
	PHASE_DATA_IN = LINE_IO,
	PHASE_COMMAND = LINE_CD,
	PHASE_STATUS = LINE_CD | LINE_IO,
	PHASE_MESSAGE_OUT = LINE_MSG | LINE_CD,
	PHASE_MESSAGE_IN = LINE_MSG | LINE_CD | LINE_IO,
};

/* Lasts for a number of port operations or, if that is 0, of nanoseconds. */
struct pause {
	uint64_t operations;
	uint64_t ns;
};

struct bus_device {
	uint32_t driven;
	uint32_t watched;	/* a change in these lines calls react() */
	uint32_t seen;
	bool asleep;
	uint64_t wake_tick, wake_ns;
	void (*react)(struct bus_device *device);
	void (*wake)(struct bus_device *device);
};

struct bus {
	struct world *world;
	uint32_t lines;
	uint32_t stuck;
	struct bus_options options;
	uint32_t answered;	/* the lines of a selection, until SEL goes */
	unsigned int device_count;
	struct bus_device *devices[2 * DRIVE_IDS + 1];	/* twins, and the host */
	unsigned int sleepers;
};

static inline uint32_t with_parity(uint8_t byte)
{
	return __builtin_parity(byte) ? byte : byte | LINE_DBP;
}

static inline bool parity_is_good(uint32_t lines)
{
	return __builtin_parity(lines & LINES_BYTE);
}

static inline bool pause_is_set(const struct pause *pause)
{
	return pause->operations || pause->ns;
}

/* Before any device is attached. */
void bus_set_options(struct bus *bus, const struct bus_options *options);
void bus_attach(struct bus *bus, struct bus_device *device);

/* What the devices other than @device assert. */
uint32_t bus_others(const struct bus *bus, const struct bus_device *device);

/* Nobody reacts until bus_settle(), which react() itself must not call. */
void bus_drive(struct bus *bus, struct bus_device *device, uint32_t lines);
void bus_settle(struct bus *bus);

/* Lets every device see the selection that one is about to answer with BSY. */
void bus_share_selection(struct bus *bus);

void bus_sleep(struct bus *bus, struct bus_device *device,
	       const struct pause *pause);
void bus_cancel_sleep(struct bus *bus, struct bus_device *device);
/* Wakes the sleepers whose time has come, and says whether there were any. */
bool bus_wake_if_due(struct bus *bus);
/* Counts off the operations that the first sleeper still has to wait. */
void bus_skip_operations(struct bus *bus);
/* When the first of those that sleep by the clock is due, or 0. */
uint64_t bus_next_alarm(const struct bus *bus);

/* Outside interference: lines shorted to ground, and somebody's reset. */
void bus_stick(struct bus *bus, uint32_t lines);
void bus_pulse_reset(struct bus *bus);

#endif
