/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One SCSI target, and what the driver knows about it.
 *
 * The subfolders act on a drive: probe/ finds out what it is, io/ reads and
 * writes it, raw/ sends a caller's own commands and cd/ plays audio. They take a struct
 * a2scsi_context, and the caller must run only one such operation on a drive at a time. A
 * failure returns an errno, and leaves its cause for a2scsi_drive_fault().
 */
#ifndef A2SCSI_SCSI_DRIVE_H
#define A2SCSI_SCSI_DRIVE_H

#include "adapters/transport.h"
#include "fault.h"

#define A2SCSI_DRIVE_NAME_SIZE	16

struct a2scsi_drive;

/**
 * enum a2scsi_stop - what may end an operation early
 * @A2SCSI_STOP_IF_KILLED: a fatal signal to the calling task, or the removal of the bus
 * @A2SCSI_STOP_IF_CLOSING: only the removal of the bus, since others wait for the result
 * @A2SCSI_STOP_NEVER: nothing; used between reassigning a block and writing its data back
 */
enum a2scsi_stop {
	A2SCSI_STOP_IF_KILLED,
	A2SCSI_STOP_IF_CLOSING,
	A2SCSI_STOP_NEVER,
};

/**
 * struct a2scsi_context - one caller's use of a drive
 * @drive: the drive, which the caller has locked
 * @timeout_ms: replaces the drive's usual timeout, unless it is 0
 * @stop: what may end an operation early
 * @read_only: the caller has read access only, and may not repeat a command that hung the drive
 * @last: receives the result of each command
 * @bad_block: receives whether the latest READ or WRITE failed on a bad block
 */
struct a2scsi_context {
	struct a2scsi_drive *drive;
	unsigned int timeout_ms;
	enum a2scsi_stop stop;
	bool read_only;
	struct a2scsi_result last;
	bool bad_block;
};

/**
 * struct a2scsi_sharing - hooks by which a drive takes turns with the others on its bus
 * @execute: waits for the bus's turn, runs a command, and keeps the turn. It fails with -EBUSY
 *	if another drive's format holds the bus, and with -EINTR if it was stopped. After -EINTR
 *	the command may still be running; its result must go to a2scsi_drive_note_result()
 *	before the drive is used again.
 * @release: gives up the turn until the next @execute
 * @may_repeat: a command has timed out; returns whether to retry it, which risks another reset
 */
struct a2scsi_sharing {
	int (*execute)(struct a2scsi_sharing *sharing, struct a2scsi_command *command,
		       enum a2scsi_stop stop);
	void (*release)(struct a2scsi_sharing *sharing);
	bool (*may_repeat)(struct a2scsi_sharing *sharing);
};

/**
 * enum a2scsi_drive_state - whether a drive can be read, as sysfs shows it
 * @A2SCSI_READY: it can
 * @A2SCSI_EMPTY: it has no medium
 * @A2SCSI_FAILED: it answers, but cannot be used
 * @A2SCSI_MISSING: it does not answer
 * @A2SCSI_CHANGED: its medium may have been changed. Only a probe or a revalidation ends this
 *	state.
 */
enum a2scsi_drive_state {
	A2SCSI_READY,
	A2SCSI_EMPTY,
	A2SCSI_FAILED,
	A2SCSI_MISSING,
	A2SCSI_CHANGED,
};

/* The first three are block devices, and the others are character devices. */
enum a2scsi_kind {
	A2SCSI_KIND_DISK,
	A2SCSI_KIND_CD,
	A2SCSI_KIND_TAPE,
	A2SCSI_KIND_SCANNER,
	A2SCSI_KIND_PRINTER,
	A2SCSI_KIND_OTHER,
};

/* From INQUIRY. The names are untrusted bytes, padded with spaces and not terminated. */
struct a2scsi_identity {
	u8 type;	/* enum a2scsi_device_type */
	u8 kind;	/* enum a2scsi_kind */
	u8 version;	/* of the SCSI standard */
	bool removable;
	u8 vendor[8];
	u8 product[16];
	u8 revision[4];
};

static inline bool a2scsi_has_blocks(const struct a2scsi_identity *identity)
{
	return identity->kind <= A2SCSI_KIND_TAPE;
}

bool a2scsi_is_applecd(const struct a2scsi_identity *identity);

/* Departures from the standard that a drive has shown; docs/old-drives.md describes them. */
enum a2scsi_quirk {
	QUIRK_NO_INQUIRY	= 1 << 0,
	QUIRK_HANGS_ON_READY	= 1 << 1,
	QUIRK_NO_CAPACITY	= 1 << 2,
	QUIRK_CAPACITY_PLUS_ONE	= 1 << 3,
	QUIRK_NO_READ_10	= 1 << 4,
	QUIRK_NEEDS_IDENTIFY	= 1 << 5,
	QUIRK_NO_PARITY		= 1 << 6,
	QUIRK_HANGS_ON_MODES	= 1 << 7,
	QUIRK_NO_REASSIGN	= 1 << 8,
	QUIRK_STALLS		= 1 << 9,
	QUIRK_POOR_HANDSHAKE	= 1 << 10,
};

/* Statistics for sysfs; docs/driver.md describes them. */
struct a2scsi_counters {
	unsigned long commands;
	unsigned long retries;
	unsigned long blocks_read;
	unsigned long blocks_written;
	unsigned long medium_errors;
	unsigned long hardware_errors;
	unsigned long recovered_errors;
	unsigned long parity_errors;
	unsigned long bus_errors;
	unsigned long timeouts;
	unsigned long unit_attentions;
	unsigned long mismatches;
	unsigned long spared_blocks;
};

/* Module parameters, in seconds. */
extern unsigned int a2scsi_timeout;
extern unsigned int a2scsi_spinup_timeout;
extern unsigned int a2scsi_format_timeout;

struct a2scsi_drive *a2scsi_drive_create(struct a2scsi_transport *transport,
					 struct a2scsi_sharing *sharing, unsigned int id,
					 const char *name, const struct a2scsi_settings *settings);
void a2scsi_drive_destroy(struct a2scsi_drive *drive);

/* These may be called at any time, even during an operation on the drive. */
enum a2scsi_drive_state a2scsi_drive_state(const struct a2scsi_drive *drive);
const char *a2scsi_drive_fault(const struct a2scsi_drive *drive);
const char *a2scsi_drive_cause(const struct a2scsi_drive *drive);
u32 a2scsi_drive_block_size(const struct a2scsi_drive *drive);
u32 a2scsi_drive_quirks(const struct a2scsi_drive *drive);
const struct a2scsi_counters *a2scsi_drive_counters(const struct a2scsi_drive *drive);
bool a2scsi_drive_is_write_enabled(const struct a2scsi_drive *drive);
bool a2scsi_drive_is_dirty(const struct a2scsi_drive *drive);
u32 a2scsi_drive_losses(const struct a2scsi_drive *drive);
void a2scsi_drive_write_protect(struct a2scsi_drive *drive);
void a2scsi_drive_set_read_twice(struct a2scsi_drive *drive, bool twice);
void a2scsi_drive_end_hold_off(struct a2scsi_drive *drive);
void a2scsi_drive_invalidate(struct a2scsi_drive *drive);

/*
 * These must not run at the same time as a probe or a change of settings. The count of
 * blocks can also change whenever a drive is checked, since a reset can change a CD's
 * block size.
 */
const struct a2scsi_identity *a2scsi_drive_identity(const struct a2scsi_drive *drive);
const struct a2scsi_settings *a2scsi_drive_settings(const struct a2scsi_drive *drive);
bool a2scsi_drive_has_medium(const struct a2scsi_drive *drive);
u32 a2scsi_drive_blocks(const struct a2scsi_drive *drive);
u64 a2scsi_drive_sectors(const struct a2scsi_drive *drive);
bool a2scsi_drive_needs_check(const struct a2scsi_drive *drive);
unsigned int a2scsi_drive_timeout_ms(const struct a2scsi_drive *drive);
enum a2scsi_fault a2scsi_drive_why_protected(const struct a2scsi_drive *drive);

/* For these the caller must have locked the drive. */
u64 a2scsi_drive_idle_us(const struct a2scsi_drive *drive);
void a2scsi_drive_configure(struct a2scsi_drive *drive, const struct a2scsi_settings *settings);
void a2scsi_drive_set_fault(struct a2scsi_drive *drive, enum a2scsi_fault fault);

int a2scsi_result_errno(const struct a2scsi_result *result);
int a2scsi_last_errno(const struct a2scsi_context *ctx);
bool a2scsi_last_met_audio(const struct a2scsi_context *ctx);

#endif /* A2SCSI_SCSI_DRIVE_H */
