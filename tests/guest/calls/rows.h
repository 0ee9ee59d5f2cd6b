/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tables that calls_test.c runs. Numbers are written out, as Apple's manuals and
 * the SCSI standard have them, so that a mistake in our own headers would show.
 */
#ifndef TESTS_CALLS_ROWS_H
#define TESTS_CALLS_ROWS_H

#include <errno.h>

#include "support/table.h"

#define ENABLE(node)	SHELL("a2ctl write-enable " node)
#define INQUIRY		.moved = 36, .reply = "00 00 ?? ?? ?? ?? ?? ?? 5155414e54554d20"
#define APPLE_HFS	"0900 4170706c655f484653"
#define NO_PRIVILEGE	.as_nobody = true, .errnum = EPERM, .sent = ""

/* A struct a2scsi_dinfo from its blocks on, as a little-endian machine has it. */
#define ANY_NAME	"???????? ???????? ???????? ???????? ???????? ???????? ???????? ???????? ????????"
#define DINFO(name, number, bytes) \
	GS(name, 0x202c, .unit = (number), .count = 64, .reply = ANY_NAME bytes "00000000 00000000")

/* smartport.c */
extern const struct row smartport_status[];
extern const struct row smartport_blocks[];
extern const struct row smartport_control[];
extern const struct row smartport_resets[];
extern const struct row prodos_driver[];

/* gsos.c */
extern const struct row gsos_info[];
extern const struct row gsos_status[];
extern const struct row gsos_blocks[];
extern const struct row gsos_control[];
extern const struct row partition_bounds[];

/* cd.c */
extern const struct row cd_replies[];
extern const struct row smartport_cd[];
extern const struct row gsos_cd[];

/* media.c */
extern const struct row switching[];
extern const struct row status_after_a_swap[];
extern const struct row sizes_after_mode_select[];
extern const struct row formats[];

/* scsi.c */
extern const struct row read_commands_on_protected_drives[];
extern const struct row rejections[];
extern const struct row raw_commands[];

/* character.c */
extern const struct row character_devices[];

#endif
