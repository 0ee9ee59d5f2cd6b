/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Calls as rows of a table, on these devices:
 *
 *   bus ID node   GS/OS  unit  (a partition is given as "BLOCKS at START")
 *    0  5  a2sda  1-4    1-3   "five": 2048 blocks; 400 at 64, 500 at 464, 600 at 964
 *    0  3  a2sdb  5-6    4     "three": 700 at 64; a write cache; block 100 is bad
 *    0  2  a2sdc  7      5     an AppleCD: 128 blocks of "noise", then 7500 and 15000 frames
 *    0  1  a2ch0  8      6     a scanner with 3000 bytes of "picture"
 *    0  0  a2ch1  9      7     a printer
 *    1  6  a2sdd  1-3    1-2   removable; "first": 100 at 64, 200 at 164; "second": 300 at 64
 *    1  5  a2sde  4      3     "blank": 512 blocks, unformatted
 *    1  4  a2sdf  5      4     the same CD in a SCSI-2 drive
 *    1  3  a2sdg  6      5     a Tape Backup 40SC with 32 blocks
 *    1  2  a2sdh  7      6     the same CD in an MMC drive
 *    1  1  a2ch2  8      7     a streaming tape
 *    1  0  a2sdi  9      8     an empty removable SCSI-1 drive
 */
#ifndef TESTS_TABLE_H
#define TESTS_TABLE_H

#include <stdbool.h>

#include <linux/a2scsi.h>

/* Bytes are in hexadecimal. In a reply, "??" stands for any byte. */
struct row {
	const char *file;
	int line;
	/* Instead of a call, a row may have a command for the simulator or for the shell. */
	const char *sim;
	const char *shell;
	int exit_status;

	const char *node;
	unsigned long ioctl;
	unsigned int call, code, unit, block, value, count, params, reserved;
	const char *list;	/* its length is the count, unless that is given */
	const char *data;	/* commandData, or a raw command's CDB */
	bool read_only;
	bool as_nobody;

	unsigned int error;
	int errnum;		/* checked unless 0 */
	const char *says;	/* a part of the reason, or of the shell command's output */
	const char *reply;
	const char *image;	/* the file that must hold the moved bytes at @sector */
	unsigned int sector;
	unsigned int moved;	/* checked unless 0 */
	const char *sent;	/* in the simulator's log; "" for nothing but polls */
	bool alters;		/* otherwise no command that alters a medium may be sent */
};

/* A table of rows ends with this one. */
#define END_OF_ROWS	{}
#define ROW(...)	{ .file = __FILE__, .line = __LINE__, __VA_ARGS__ }
#define SIM(command)	ROW(.sim = command)
#define SHELL(command)	ROW(.shell = command)
#define SHELL_FAILS(status, words, command) \
	ROW(.shell = command, .exit_status = status, .says = words)

#define BUS0		"a2scsi0"
#define BUS1		"a2scsi1"

#define SP(bus, number, name, ...) \
	ROW(.node = bus, .ioctl = A2SCSI_IOC_SMARTPORT, .unit = number, .call = name, __VA_ARGS__)
#define SP_STATUS(bus, unit, number, ...)	SP(bus, unit, 0, .code = number, __VA_ARGS__)
#define SP_CONTROL(bus, unit, number, ...)	SP(bus, unit, 4, .code = number, __VA_ARGS__)
#define P8(byte, number, ...) \
	ROW(.node = BUS0, .ioctl = A2SCSI_IOC_PRODOS, .unit = byte, .call = number, __VA_ARGS__)
#define GS(name, number, ...) \
	ROW(.node = name, .ioctl = A2SCSI_IOC_GSOS, .call = number, __VA_ARGS__)
#define DSTATUS(name, number, ...)	GS(name, 0x202d, .code = number, __VA_ARGS__)
#define DCONTROL(name, number, ...)	GS(name, 0x202e, .code = number, __VA_ARGS__)
#define DREAD(name, first, bytes, ...)	GS(name, 0x202f, .block = first, .count = bytes, __VA_ARGS__)
#define DWRITE(name, first, bytes, ...)	GS(name, 0x2030, .block = first, .count = bytes, __VA_ARGS__)
/* On a bus, the unit is the SCSI ID. With a list, the data goes out. */
#define RAW(name, cdb, ...)	ROW(.node = name, .ioctl = A2SCSI_IOC_RAW, .data = cdb, __VA_ARGS__)

/* Attaches both buses if need be, write-protects every drive and loads the first cartridge. */
bool prepare_buses(void);
/* Returns whether the row passed, and otherwise prints why not. */
bool run_row(const struct row *row);
/* Returns how many rows failed. */
int run_rows(const struct row *rows);

#define RUN_ROWS(rows)	EXPECT_EQ(0, run_rows(rows))

#endif
