/* SPDX-License-Identifier: GPL-2.0 */
/* What the AppleCD's commands share with the standard ones. */
#ifndef SIM_CD_COMMANDS_H
#define SIM_CD_COMMANDS_H

#include "command_set.h"

#define CD_DATA_MODE 1
#define SCANS_BACKWARDS 0x10	/* in byte 1 */

/* In the top two bits of byte 9. */
enum address_type { BY_BLOCK, BY_TIME, BY_TRACK };

/* On failure these fail the task and return false. MSF addresses are in binary. */
bool cd_parse_msf(struct drive *drive, const uint8_t *time, uint64_t *frame);
bool cd_find_header(struct drive *drive, uint32_t block, uint64_t *frame);
/*
 * Plays up to the current stop address or, if that is not after @start, to the
 * lead-out.
 */
bool cd_play_from(struct drive *drive, uint64_t start, enum motion motion);

#endif
