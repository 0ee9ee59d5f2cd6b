// SPDX-License-Identifier: GPL-2.0
/* Lists ports, and finds one by its lasting name. */

#include <glob.h>

#include "ports.h"

bool a2_identify_port(const struct a2_port *port, struct a2_identity *identity)
{
	*identity = (struct a2_identity){ .port = *port };
	if (port->adapter && port->adapter->identify)
		return port->adapter->identify(identity);
	snprintf(identity->locator, sizeof(identity->locator), "%s", port->name);
	snprintf(identity->name, sizeof(identity->name), "%s", port->name);
	return true;
}

static void visit_ports_of(const struct a2_adapter *adapter, a2_port_visitor *visit, void *context)
{
	glob_t found;
	size_t i;

	glob(adapter->sysfs_ports, 0, NULL, &found);
	for (i = 0; i < found.gl_pathc; i++) {
		struct a2_identity identity;
		struct a2_error ignored;
		struct a2_port port;

		if (!a2_find_port(basename(found.gl_pathv[i]), &port, &ignored) &&
		    a2_identify_port(&port, &identity))
			visit(&identity, context);
	}
	globfree(&found);
}

void a2_for_each_port(a2_port_visitor *visit, void *context)
{
	for_each_adapter(adapter)
		visit_ports_of(adapter, visit, context);
}

const struct a2_adapter *a2_adapter_of_lasting_name(const char *name)
{
	for_each_adapter(adapter) {
		if (adapter->lasting_pattern && a2_matches(adapter->lasting_pattern, name))
			return adapter;
	}
	return NULL;
}

struct search {
	const char *name;
	struct a2_port *port;
	unsigned int count;
};

static void compare(const struct a2_identity *identity, void *context)
{
	struct search *search = context;

	if (strcmp(identity->name, search->name) != 0)
		return;
	*search->port = identity->port;
	search->count++;
}

int a2_find_lasting(const char *name, struct a2_port *port, struct a2_error *error)
{
	struct search search = { .name = name, .port = port };

	a2_for_each_port(compare, &search);
	if (!search.count)
		return fail(error, ENOENT, "%.300s: not plugged in; a2ctl ports shows what is", name);
	if (search.count > 1)
		return fail(error, ENOTUNIQ,
			    "%.300s: %u devices have this name; unplug the others, or attach one by its port",
			    name, search.count);
	return 0;
}
