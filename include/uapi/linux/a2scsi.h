/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The interface of a2scsi to user space.
 *
 * Every structure has one layout for 32-bit and 64-bit callers. Reserved
 * fields and unknown flags must be zero, and strings must end in a NUL.
 */
#ifndef _UAPI_LINUX_A2SCSI_H
#define _UAPI_LINUX_A2SCSI_H

#include <linux/a2scsi_codes.h>
#include <linux/ioctl.h>
#include <linux/types.h>

/* Rises when something is added. Nothing is ever changed or taken away. */
#define A2SCSI_API_VERSION	5

#define A2SCSI_NAME_SIZE	32
#define A2SCSI_REASON_SIZE	192
#define A2SCSI_ALL_DRIVES	0xffffffffU

enum a2scsi_scheme {
	A2SCSI_SCHEME_AUTO		= 0,
	A2SCSI_SCHEME_NONE		= 1,
	A2SCSI_SCHEME_APM		= 2,
	A2SCSI_SCHEME_TS		= 3,
	A2SCSI_SCHEME_FOCUSDRIVE	= 4,
	A2SCSI_SCHEME_MICRODRIVE	= 5,
	A2SCSI_SCHEME_CFFA		= 6,
	A2SCSI_SCHEME_CFFA4		= 7,
	A2SCSI_SCHEME_CFFA8		= 8,
	A2SCSI_SCHEME_MANUAL		= 9,	/* the ranges in the drive's settings */
};

/* Deliver only what two reads in a row agree on. */
#define A2SCSI_SETTING_READ_TWICE	(1U << 0)
/* Move every byte by REQ and ACK under the processor's control. */
#define A2SCSI_SETTING_HANDSHAKE	(1U << 1)
#define A2SCSI_SETTING_IGNORE_PARITY	(1U << 2)
/* Never reassign a block, even while the drive is write-enabled. */
#define A2SCSI_SETTING_NO_SPARING	(1U << 3)
/* The member of that name holds, even if it is zero. */
#define A2SCSI_SETTING_RETRIES		(1U << 4)

#define A2SCSI_MAX_LUN		7
#define A2SCSI_MAX_BLOCK_SIZE	8192
#define A2SCSI_MAX_TAG_SIZE	64
#define A2SCSI_MAX_SECONDS	3600
#define A2SCSI_MAX_RETRIES	100
#define A2SCSI_MAX_CYLINDERS	65535
#define A2SCSI_MAX_HEADS	16
#define A2SCSI_MAX_RANGES	16

/**
 * struct a2scsi_settings - what the user knows better than a probe; zero for the usual
 * @flags: A2SCSI_SETTING_*
 * @timeout: the seconds that the drive may take over a command
 * @spinup_timeout: the seconds that it may take to become ready
 * @retries: further tries for a bad block
 * @layout: where the sectors are. A change is like a change of disk.
 * @layout.sectors: the size, in sectors of 512 bytes
 * @layout.block_size: the bytes in each of the drive's own blocks
 * @layout.data_offset: where the sector starts in a block that has tag bytes too
 * @layout.lun: the logical unit
 * @layout.cylinders: with @layout.heads, the geometry that a Xebec bridge must be told
 * @layout.heads: see @layout.cylinders
 * @reserved: zero
 * @ranges: the partitions of A2SCSI_SCHEME_MANUAL, in sectors; the rest have no length
 */
struct a2scsi_settings {
	__u32 flags;
	__u32 timeout;
	__u32 spinup_timeout;
	__u32 retries;
	struct a2scsi_layout {
		__u32 sectors;
		__u32 block_size;
		__u32 data_offset;
		__u32 lun;
		__u32 cylinders;
		__u32 heads;
	} layout;
	__u32 reserved[14];
	struct a2scsi_range {
		__u32 start;
		__u32 length;
	} ranges[A2SCSI_MAX_RANGES];
};

/**
 * struct a2scsi_configure - get or change the settings of a drive
 * @id: its SCSI ID
 * @reserved: zero
 * @settings: all of them
 * @reason: returns the cause of a failure in plain words
 */
struct a2scsi_configure {
	__u32 id;
	__u32 reserved[3];
	struct a2scsi_settings settings;
	char reason[A2SCSI_REASON_SIZE];
};

/**
 * struct a2scsi_attach - make a bus of an adapter, and look for its drives
 * @adapter: "parport", "usb" or "host"
 * @port: "parport0", a USB device such as "1-2", or a SCSI address such as "2:0:5:0"
 * @mode: the link mode, such as "nibble"; empty for the fastest sound one
 * @scheme: an &enum a2scsi_scheme for every drive found
 * @bus: returns N of /dev/a2scsiN
 * @settings: the address of a &struct a2scsi_settings, or zero
 * @id: the SCSI ID that those and @scheme are for, or A2SCSI_ALL_DRIVES; zero without them
 * @reserved: zero
 * @reason: returns the cause of a failure in plain words, or after a success
 *	a remark, such as on a device that was passed over, or nothing
 *
 * These errors, here and from A2SCSI_IOC_EXAMINE, tell what is wrong with a 5380's bus:
 * ENXIO, no adapter; ENOLINK, no terminator power; ECOMM, a stuck line; EADDRINUSE,
 * a device has the adapter's own ID.
 */
struct a2scsi_attach {
	char adapter[A2SCSI_NAME_SIZE];
	char port[A2SCSI_NAME_SIZE];
	char mode[A2SCSI_NAME_SIZE];
	__u32 scheme;
	__u32 bus;
	__aligned_u64 settings;
	__u32 id;
	__u32 reserved[11];
	char reason[A2SCSI_REASON_SIZE];
};

/* Go ahead although a node is mounted, and do not wait for unwritten data. */
#define A2SCSI_DETACH_FORCE	(1U << 0)
/* Use the given scheme from now on. Otherwise each drive keeps its own. */
#define A2SCSI_RESCAN_SCHEME	(1U << 0)

/**
 * struct a2scsi_manage - act on a bus or its drives
 * @id: a SCSI ID; A2SCSI_ALL_DRIVES to detach, examine or rescan the whole bus
 * @flags: the flags that bear the name of the call
 * @scheme: an &enum a2scsi_scheme with A2SCSI_RESCAN_SCHEME, otherwise zero
 * @reserved: zero
 * @reason: as in &struct a2scsi_attach
 */
struct a2scsi_manage {
	__u32 id;
	__u32 flags;
	__u32 scheme;
	__u32 reserved[13];
	char reason[A2SCSI_REASON_SIZE];
};

#define A2SCSI_MAX_CALL_BYTES	(1024U * 1024)
#define A2SCSI_MAX_RAW_BYTES	(64U * 1024)
#define A2SCSI_COMMAND_DATA_SIZE 12
#define A2SCSI_MAX_CDB		16
#define A2SCSI_SENSE_SIZE	32
#define A2SCSI_MAX_DRIVES	7

/**
 * struct a2scsi_call - a call of SmartPort, the ProDOS 8 driver or GS/OS
 * @buffer: the address of the call's list or data, laid out as Apple has it
 * @request_count: the size of that, at most A2SCSI_MAX_CALL_BYTES
 * @transfer_count: returns the bytes moved, even after a failure
 * @block: the first block
 * @call: the call's number
 * @code: its status or control code
 * @unit: a SmartPort unit, a ProDOS unit byte, or a GS/OS device number. On a
 *	device's own node, 0 names that device, and its number is returned.
 * @value: blockSize for DRead and DWrite. For a SmartPort control, the number that
 *	Apple's list has in place of a pointer; or a mode page; or a defect format.
 * @param_count: Apple's count of parameters, or 0 to have none checked
 * @error: returns Apple's code, which is not 0 whenever the ioctl fails with the
 *	rest of this structure filled in
 * @command_data: for a GS/OS code from $8000 up
 * @reserved: zero, apart from @overran
 * @overran: since version 5, returns 1 if the target had more data than @request_count
 * @reason: returns the cause of a failure in plain words
 */
struct a2scsi_call {
	__aligned_u64 buffer;
	__u32 request_count;
	__u32 transfer_count;
	__u32 block;
	__u16 call;
	__u16 code;
	__u16 unit;
	__u16 value;
	__u16 param_count;
	__u16 error;
	__u8 command_data[A2SCSI_COMMAND_DATA_SIZE];
	union {
		__u32 reserved[5];
		__u8 overran;
	};
	char reason[A2SCSI_REASON_SIZE];
};

/* What DInfo puts in its buffer. The name has its period, and ends in a NUL. */
struct a2scsi_dinfo {
	char name[36];
	__u32 total_blocks;
	__u16 characteristics;
	__u16 slot;
	__u16 unit;
	__u16 version;
	__u16 device_id;
	__u16 head_link;
	__u16 forward_link;
	__u16 block_size;
	__u32 reserved[2];
};

enum a2scsi_direction {
	A2SCSI_NO_DATA		= 0,
	A2SCSI_DATA_IN		= 1,
	A2SCSI_DATA_OUT		= 2,
};

/**
 * struct a2scsi_raw - the SCSI Manager's I/O call: one command, sent once
 * @buffer: the address of the data
 * @length: its size, at most A2SCSI_MAX_RAW_BYTES
 * @residue: returns how much of that was not moved
 * @id: the SCSI ID; not looked at on a device's own node
 * @timeout_ms: 0 for the usual one, which is all that an unprivileged caller gets
 * @cdb: the command
 * @cdb_length: from 6 to A2SCSI_MAX_CDB
 * @direction: an &enum a2scsi_direction
 * @status: returns the status byte
 * @sense_length: returns how much of @sense the target gave
 * @error: returns Apple's code
 * @overran: returns 1 if the target had more data than @length
 * @pad: zero
 * @sense: returns the sense data after CHECK CONDITION
 * @reserved: zero
 * @reason: returns the cause of a failure in plain words
 */
struct a2scsi_raw {
	__aligned_u64 buffer;
	__u32 length;
	__u32 residue;
	__u32 id;
	__u32 timeout_ms;
	__u8 cdb[A2SCSI_MAX_CDB];
	__u8 cdb_length;
	__u8 direction;
	__u8 status;
	__u8 sense_length;
	__u16 error;
	__u8 overran;
	__u8 pad;
	__u8 sense[A2SCSI_SENSE_SIZE];
	__u32 reserved[4];
	char reason[A2SCSI_REASON_SIZE];
};

#define A2SCSI_ANY_TYPE		0xffffffffU

/**
 * struct a2scsi_targets - the SCSI Manager's RequestDevices call
 * @type: a SCSI device type, $10 for the Tape Backup 40SC, or A2SCSI_ANY_TYPE
 * @count: returns how many of @targets are filled in, from the highest ID down
 * @error: returns Apple's code
 * @reserved: zero
 * @targets: each has Apple's ID longword, whose top bit marks a claimed device
 */
struct a2scsi_targets {
	__u32 type;
	__u32 count;
	__u32 error;
	__u32 reserved[5];
	struct a2scsi_target {
		__u32 device_id;
		__u32 scsi_id;
		__u32 type;
		__u32 reserved;
	} targets[A2SCSI_MAX_DRIVES];
};

/**
 * struct a2scsi_claim - the SCSI Manager's ClaimDevices call
 * @id: a SCSI ID, which only this open file can use until it is closed
 * @release: 1 to give the claim up, otherwise 0
 * @error: returns Apple's code
 * @reserved: zero
 * @reason: returns the cause of a failure in plain words
 */
struct a2scsi_claim {
	__u32 id;
	__u32 release;
	__u32 error;
	__u32 reserved[5];
	char reason[A2SCSI_REASON_SIZE];
};

#define A2SCSI_IOC_MAGIC	0xA2

/* On every node. */
#define A2SCSI_IOC_VERSION	_IOR(A2SCSI_IOC_MAGIC, 0x40, __u32)

/* On /dev/a2ctl, with CAP_SYS_ADMIN. */
#define A2SCSI_IOC_ATTACH	_IOWR(A2SCSI_IOC_MAGIC, 0x41, struct a2scsi_attach)

/* On /dev/a2scsiN, with CAP_SYS_ADMIN. */
#define A2SCSI_IOC_DETACH	_IOWR(A2SCSI_IOC_MAGIC, 0x42, struct a2scsi_manage)
#define A2SCSI_IOC_RESCAN	_IOWR(A2SCSI_IOC_MAGIC, 0x43, struct a2scsi_manage)
#define A2SCSI_IOC_WRITE_ENABLE	_IOWR(A2SCSI_IOC_MAGIC, 0x44, struct a2scsi_manage)
#define A2SCSI_IOC_WRITE_PROTECT _IOWR(A2SCSI_IOC_MAGIC, 0x45, struct a2scsi_manage)

/* Since version 2. On /dev/a2scsiN; docs/calls.md says what each call needs. */
#define A2SCSI_IOC_SMARTPORT	_IOWR(A2SCSI_IOC_MAGIC, 0x46, struct a2scsi_call)
#define A2SCSI_IOC_PRODOS	_IOWR(A2SCSI_IOC_MAGIC, 0x47, struct a2scsi_call)
#define A2SCSI_IOC_TARGETS	_IOWR(A2SCSI_IOC_MAGIC, 0x48, struct a2scsi_targets)
#define A2SCSI_IOC_CLAIM	_IOWR(A2SCSI_IOC_MAGIC, 0x49, struct a2scsi_claim)

/* Since version 2. On /dev/a2scsiN, or on the device's own node. */
#define A2SCSI_IOC_GSOS		_IOWR(A2SCSI_IOC_MAGIC, 0x4a, struct a2scsi_call)
#define A2SCSI_IOC_RAW		_IOWR(A2SCSI_IOC_MAGIC, 0x4b, struct a2scsi_raw)

/* Since version 3. On /dev/a2scsiN; all but the first need CAP_SYS_ADMIN. */
#define A2SCSI_IOC_GET_SETTINGS	_IOWR(A2SCSI_IOC_MAGIC, 0x4c, struct a2scsi_configure)
#define A2SCSI_IOC_SET_SETTINGS	_IOWR(A2SCSI_IOC_MAGIC, 0x4d, struct a2scsi_configure)
#define A2SCSI_IOC_EXAMINE	_IOWR(A2SCSI_IOC_MAGIC, 0x4e, struct a2scsi_manage)

/*
 * Since version 4. On a drive's or a partition's node: the drive is read as with
 * A2SCSI_SETTING_READ_TWICE until that node's last user closes it. No setting changes.
 */
#define A2SCSI_IOC_READ_TWICE	_IO(A2SCSI_IOC_MAGIC, 0x4f)

/*
 * Since version 5. On /dev/a2scsiN, with CAP_SYS_ADMIN. Fails as A2SCSI_IOC_RESCAN would
 * if the drive is in use, so that its map must not be edited. It changes nothing.
 */
#define A2SCSI_IOC_CHECK_EDIT	_IOWR(A2SCSI_IOC_MAGIC, 0x50, struct a2scsi_manage)

#endif /* _UAPI_LINUX_A2SCSI_H */
