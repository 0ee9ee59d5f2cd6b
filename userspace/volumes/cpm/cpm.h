/* SPDX-License-Identifier: GPL-2.0 */
/* Apple CP/M, for the table of file systems. */
#ifndef A2_VOLUMES_CPM_CPM_H
#define A2_VOLUMES_CPM_CPM_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

extern const struct a2_filesystem a2_cpm_volume;

#pragma GCC visibility pop

#endif /* A2_VOLUMES_CPM_CPM_H */
