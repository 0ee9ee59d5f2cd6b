/* SPDX-License-Identifier: GPL-2.0 */
/* What sits between the parallel cable and the SCSI bus. */
#ifndef SIM_ADAPTER_H
#define SIM_ADAPTER_H

#include "chips/ncr53c400.h"

/* Pins are given as levels: a set bit is a high pin. */
enum control_pin {
	PIN_NSTROBE = BIT(0),
	PIN_NAUTOFD = BIT(1),
	PIN_NINIT = BIT(2),
	PIN_NSELECTIN = BIT(3),
};

enum status_pin {
	PIN_NERROR = BIT(3),
	PIN_SELECT = BIT(4),
	PIN_PAPEROUT = BIT(5),
	PIN_NACK = BIT(6),
	PIN_BUSY = BIT(7),
};

/* Pins that nobody drives are pulled up. */
#define FLOATING_DATA 0xff
#define FLOATING_STATUS 0xf8

struct host_pins {
	uint8_t data, control;
	bool data_floats;
};

enum ready_style { READY_LIVE, READY_PAIR, READY_PAIR_LOW };
enum sleep_cue { SLEEP_ON_PRINTER, SLEEP_ON_INIT, SLEEP_NEVER };

struct adapter_options {
	enum chip_model chip;
	/* The T348's */
	enum ready_style ready;
	bool buffered;
	/* The T358's */
	enum sleep_cue sleep_cue;
	struct ncr53c400_variant ncr53c400;
};

/* The first member of each adapter's own structure, which free() releases. */
struct adapter {
	/* Power comes on, with the host's pins as given. */
	void (*reset)(struct adapter *adapter, struct host_pins pins);
	void (*pins_changed)(struct adapter *adapter, struct host_pins pins);
	/* The SCSI bus moved on by itself. */
	void (*bus_changed)(struct adapter *adapter);
	uint8_t (*status_pins)(const struct adapter *adapter);
	/* Returns false if the adapter leaves the data pins alone. */
	bool (*data_pins)(const struct adapter *adapter, uint8_t *levels);
};

struct adapter *t348_create(struct bus *bus,
			    const struct adapter_options *options);
struct adapter *t358_create(struct bus *bus,
			    const struct adapter_options *options);

#endif
