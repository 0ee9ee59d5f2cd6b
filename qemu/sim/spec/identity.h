/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The identities, with their INQUIRY data and defaults, that type= and model=
 * choose.
 */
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

/*
 * Looks up @name. @option is "type" or "model", for the error message. Returns
 * NULL on failure.
 */
const struct identity *identity_parse(enum device_kind kind, const char *option,
				      const char *name, struct sim_error *error);

#endif
