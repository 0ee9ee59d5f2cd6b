/* SPDX-License-Identifier: GPL-2.0 */
/* What the AppleCD's commands share with the standard ones. */
#ifndef SIM_CD_COMMANDS_H
#define SIM_CD_COMMANDS_H

#include "command_set.h"

#define CD_DATA_MODE 1
#define SCANS_BACKWARDS 0x10	/* in byte 1 */

/* In the top two bits of byte 9. */
enum address_type { BY_BLOCK, BY_TIME, BY_TRACK };

/* These return false, having failed the task. Times are in binary. */
bool cd_parse_time(struct drive *drive, const uint8_t *time, uint64_t *frame);
bool cd_find_header(struct drive *drive, uint32_t block, uint64_t *frame);
/* Plays to the latest stop address, or to the lead-out if that lies behind. */
bool cd_play_on(struct drive *drive, uint64_t start, enum motion motion);

#endif
