/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The input of the readers' fuzzers. A volume is mostly data, which would waste the fuzzer's time,
 * so the input has only some sectors of it. The others are zeros.
 */
#ifndef TESTS_FUZZ_SPARSE_H
#define TESTS_FUZZ_SPARSE_H

#include <a2scsi/portable.h>

#define SPARSE_RECOVER		0x01
#define SPARSE_UNREADABLE	0x01

struct sparse_header {
	u8 flags;		/* SPARSE_RECOVER */
	u8 sectors[2];
};

struct sparse_sector {
	u8 flags;		/* SPARSE_UNREADABLE */
	u8 number[2];
	u8 data[A2SCSI_SECTOR_SIZE];
};

#endif
