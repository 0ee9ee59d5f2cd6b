/* SPDX-License-Identifier: GPL-2.0 */
/* DOS 3.2 and 3.3, for the table of file systems. */
#ifndef A2_VOLUMES_DOS_DOS_H
#define A2_VOLUMES_DOS_DOS_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

/*
 * A wide volume has 32 sectors in a track. A shifted one begins in the middle of a block, as it
 * can on a drive that has 256-byte sectors.
 */
extern const struct a2_filesystem a2_dos33_volume;
extern const struct a2_filesystem a2_dos33_shifted_volume;
extern const struct a2_filesystem a2_dos33_wide_volume;
extern const struct a2_filesystem a2_dos33_wide_shifted_volume;
extern const struct a2_filesystem a2_dos32_volume;
/* These two are disks, whose files are all in the volumes within them. */
extern const struct a2_filesystem a2_unidos_volume;
extern const struct a2_filesystem a2_ozdos_volume;

#pragma GCC visibility pop

#endif /* A2_VOLUMES_DOS_DOS_H */
