/* SPDX-License-Identifier: GPL-2.0 */
/* The makes of device that type= and model= choose from. */
#ifndef SIM_IDENTITY_H
#define SIM_IDENTITY_H

#include "spec.h"

struct identity {
	enum device_kind kind;
	const char *name;
	enum model model;
	uint8_t device_type, version;
	bool removable;
	uint32_t block_size;
	const char *vendor, *product;
};

const struct identity *identity_default(enum device_kind kind);

/* @option is the one that gave @name. Returns NULL on failure. */
const struct identity *identity_parse(enum device_kind kind, const char *option,
				      const char *name, struct sim_error *error);

#endif
