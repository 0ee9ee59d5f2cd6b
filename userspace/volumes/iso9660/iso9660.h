/* SPDX-License-Identifier: GPL-2.0 */
/* ISO 9660, for the table of file systems. */
#ifndef A2_VOLUMES_ISO9660_ISO9660_H
#define A2_VOLUMES_ISO9660_ISO9660_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

extern const struct a2_filesystem a2_iso9660_volume;

#pragma GCC visibility pop

#endif /* A2_VOLUMES_ISO9660_ISO9660_H */
