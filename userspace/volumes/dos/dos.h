/* SPDX-License-Identifier: GPL-2.0 */
/* DOS 3.2 and 3.3, for the table of file systems. */
#ifndef A2_VOLUMES_DOS_DOS_H
#define A2_VOLUMES_DOS_DOS_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

extern const struct a2_filesystem a2_dos33_volume;
extern const struct a2_filesystem a2_dos32_volume;
extern const struct a2_filesystem a2_unidos_volume;
extern const struct a2_filesystem a2_ozdos_volume;

#pragma GCC visibility pop

#endif /* A2_VOLUMES_DOS_DOS_H */
