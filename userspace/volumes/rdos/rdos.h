/* SPDX-License-Identifier: GPL-2.0 */
/* SSI's RDOS, for the table of file systems. */
#ifndef A2_VOLUMES_RDOS_RDOS_H
#define A2_VOLUMES_RDOS_RDOS_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

extern const struct a2_filesystem a2_rdos_volume;
extern const struct a2_filesystem a2_rdos13_volume;

#pragma GCC visibility pop

#endif /* A2_VOLUMES_RDOS_RDOS_H */
