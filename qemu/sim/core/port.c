// SPDX-License-Identifier: GPL-2.0
/* Setting up a port, adding drives to its bus, and destroying it. */
#include "base/parse.h"
#include "port.h"

void port_init(struct sim_port *port, const struct port_ops *ops,
	       const struct sim_host *host, const struct bus_options *options)
{
	port->ops = ops;
	port->world.host = *host;
	port->bus.world = &port->world;
	bus_set_options(&port->bus, options);
}

void sim_port_destroy(struct sim_port *port)
{
	if (!port)
		return;
	for (int id = 0; id < DRIVE_IDS; id++) {
		target_destroy(port->targets[id]);
		target_destroy(port->twins[id]);
	}
	log_clear(&port->world.log);
	port->ops->free(port);
}

/* Returns NULL if the ID is taken, and quirk=twin does not allow it to be shared. */
static struct target **find_free_slot(struct sim_port *port, const struct spec *spec)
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
	struct target **slot;
	struct spec spec;

	if (spec_parse(&spec, text, kind, error))
		return -1;
	slot = find_free_slot(port, &spec);
	if (!slot) {
		fail(error, "two drives have SCSI ID %u", spec.id);
		goto release_spec;
	}
	*slot = target_create(&port->bus, &spec, error);
	if (*slot)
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
