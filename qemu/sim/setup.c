// SPDX-License-Identifier: GPL-2.0
/* Assembling a port, its adapter and its drives. */
#include <stdlib.h>
#include <string.h>

#include "parse.h"
#include "port.h"

#define DATA_AT_POWER_ON 0xff
#define CONTROL_AT_POWER_ON 0x0c

enum setting {
	ADAPTER,
	PORT,
	READY,
	BUFFER,
	CHIP,
	SLEEP,
	BUFFERS,
	GATED_IRQ,
	REGISTERS,
	LAST_BLOCK,
	EOP,
	EPP_INIT,
	EPP_DIRECTION,
	EPP_REFUSAL,
	SETTINGS
};

enum { ADAPTER_T348, ADAPTER_T358, ADAPTER_NONE };
enum { PORT_PS2, PORT_SPP, PORT_EPP };
enum { BUFFER_NONE, BUFFER_BYTE };
enum { IRQ_LATCHED, IRQ_LIVE };

/*
 * Choices follow the order of their enums, or are false and then true. The
 * first is the default.
 */
static const struct choice_option settings[SETTINGS] = {
	[ADAPTER] = { "adapter", { "t348", "t358", "none" } },
	[PORT] = { "port", { "ps2", "spp", "epp" } },
	[READY] = { "ready", { "live", "pair", "pair-low" } },
	[BUFFER] = { "buffer", { "none", "byte" } },
	[CHIP] = { "chip", CHIP_NAMES },
	[SLEEP] = { "sleep", { "printer", "init", "never" } },
	[BUFFERS] = { "buffers", { "two", "one" } },
	[GATED_IRQ] = { "gated-irq", { "latched", "live" } },
	[REGISTERS] = { "registers", { "open", "locked" } },
	[LAST_BLOCK] = { "last-block", { "prompt", "late" } },
	[EOP] = { "eop", { "stops", "overruns" } },
	[EPP_INIT] = { "epp-init", { "any", "high" } },
	[EPP_DIRECTION] = { "epp-direction", { "any", "strict" } },
	[EPP_REFUSAL] = { "epp-refusal", { "timeout", "silent" } },
};

struct port_options {
	int chosen[SETTINGS];
	struct cable cable;
	struct bus_options bus;
};

static int parse_wires(void *context, const char *field, struct sim_error *error)
{
	const char *value = value_of(field, "cable");
	struct port_options *options = context;

	if (value)
		return cable_parse(&options->cable, value, error);
	if (is_bus_option(field))
		return bus_option_parse(&options->bus, field, error);
	return fail(error,
		    "unknown port option '%s'; choose adapter=, port=, ready=, buffer=, chip=, sleep=, buffers=, gated-irq=, registers=, last-block=, eop=, epp-init=, epp-direction=, epp-refusal=, termpower=, noise= or cable=",
		    field);
}

static const struct option_set option_set = { settings, SETTINGS, parse_wires };

static bool fit_adapter(struct sim_port *port, const int *chosen)
{
	const struct adapter_options options = {
		.chip = chosen[CHIP],
		.ready = chosen[READY],
		.buffered = chosen[BUFFER] == BUFFER_BYTE,
		.sleep_cue = chosen[SLEEP],
		.ncr53c400 = {
			.one_buffer = chosen[BUFFERS],
			.latches_irq = chosen[GATED_IRQ] == IRQ_LATCHED,
			.locks_core = chosen[REGISTERS],
			.last_block_is_late = chosen[LAST_BLOCK],
			.receives_past_eop = chosen[EOP],
		},
	};

	if (chosen[ADAPTER] == ADAPTER_NONE)
		return true;
	if (chosen[ADAPTER] == ADAPTER_T358)
		port->adapter = t358_create(&port->bus, &options);
	else
		port->adapter = t348_create(&port->bus, &options);
	return port->adapter;
}

static void choose_port_modes(struct sim_port *port, const int *chosen)
{
	port->can_tristate = chosen[PORT] != PORT_SPP;
	port->epp = (struct epp_logic){
		.present = chosen[PORT] == PORT_EPP,
		.needs_init_high = chosen[EPP_INIT],
		.needs_direction = chosen[EPP_DIRECTION],
		.refuses_silently = chosen[EPP_REFUSAL],
	};
}

struct sim_port *sim_port_create(const char *options,
				 const struct sim_host *host,
				 struct sim_error *error)
{
	struct port_options parsed = { 0 };
	struct sim_port *port;

	if (parse_option_set(&option_set, options, parsed.chosen, &parsed, error))
		return NULL;
	port = calloc(1, sizeof(*port));
	if (!port)
		goto no_memory;
	port->world.host = *host;
	port->bus.world = &port->world;
	bus_set_options(&port->bus, &parsed.bus);
	if (!fit_adapter(port, parsed.chosen))
		goto no_memory;
	port->cable = parsed.cable;
	choose_port_modes(port, parsed.chosen);
	port->data = DATA_AT_POWER_ON;
	port->control = CONTROL_AT_POWER_ON;
	port_plug(port, true);
	port_refresh(port);
	return port;

no_memory:
	free(port);
	fail(error, "out of memory");
	return NULL;
}

void sim_port_destroy(struct sim_port *port)
{
	if (!port)
		return;
	for (int id = 0; id < DRIVE_IDS; id++) {
		target_destroy(port->targets[id]);
		target_destroy(port->twins[id]);
	}
	free(port->adapter);
	log_clear(&port->world.log);
	free(port);
}

/* Returns NULL if the ID is taken. */
static struct target **find_place(struct sim_port *port, const struct spec *spec)
{
	const struct target *first = port->targets[spec->id];

	if (!first)
		return &port->targets[spec->id];
	if (port->twins[spec->id])
		return NULL;
	if (has_quirk(spec, QUIRK_TWIN) || has_quirk(&first->drive.spec, QUIRK_TWIN))
		return &port->twins[spec->id];
	return NULL;
}

static int add_drive(struct sim_port *port, const char *text,
		     enum device_kind kind, struct sim_error *error)
{
	struct target **place;
	struct spec spec;

	if (spec_parse(&spec, text, kind, error))
		return -1;
	place = find_place(port, &spec);
	if (!place) {
		fail(error, "two drives have SCSI ID %u", spec.id);
		goto release_spec;
	}
	*place = target_create(&port->bus, &spec, error);
	if (*place)
		return 0;

release_spec:
	spec_release(&spec);
	return -1;
}

int sim_add_disk(struct sim_port *port, const char *spec,
		 struct sim_error *error)
{
	return add_drive(port, spec, KIND_DISK, error);
}

int sim_add_cdrom(struct sim_port *port, const char *spec,
		  struct sim_error *error)
{
	return add_drive(port, spec, KIND_CDROM, error);
}

int sim_add_tape(struct sim_port *port, const char *spec,
		 struct sim_error *error)
{
	return add_drive(port, spec, KIND_TAPE, error);
}

int sim_add_scanner(struct sim_port *port, const char *spec,
		    struct sim_error *error)
{
	return add_drive(port, spec, KIND_SCANNER, error);
}

int sim_add_printer(struct sim_port *port, const char *spec,
		    struct sim_error *error)
{
	return add_drive(port, spec, KIND_PRINTER, error);
}
