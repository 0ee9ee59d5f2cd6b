/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One SCSI target, seen as 512-byte sectors.
 *
 * The caller runs one call at a time on each drive. Calls return 0 or an errno,
 * and a failure leaves its cause in the drive's @fault.
 */
#ifndef A2SCSI_DRIVE_H
#define A2SCSI_DRIVE_H

#include "adapters/transport.h"

#define A2SCSI_REPLY_SIZE	192
#define A2SCSI_SAMPLE_SIZE	(A2SCSI_MAX_BLOCK_SIZE + A2SCSI_SECTOR_SIZE)	/* more than any block */
#define A2SCSI_DRIVE_NAME_SIZE	16

struct a2scsi_link;

/* How a drive takes turns with the others on its bus. */
struct a2scsi_sharing {
	/*
	 * Waits for the bus, runs the command, and keeps the bus. Or it fails:
	 *   -EINTR  the caller was killed. The command may still be running, and is then
	 *           passed to a2scsi_drive_note_result() before the drive's next use.
	 *   -EBUSY  another drive's format holds the bus
	 */
	int (*execute)(const struct a2scsi_link *link, struct a2scsi_command *command);
	/* Leaves the bus to others until the next command. */
	void (*release)(const struct a2scsi_link *link);
	/* A command has timed out. Is it worth the risk of another reset? */
	bool (*may_repeat)(const struct a2scsi_link *link);
};

/*
 * A drive's way to its bus. The buffers must suit DMA. Any command can lead to a
 * check of the drive, which uses the last two.
 */
struct a2scsi_link {
	struct a2scsi_transport *transport;
	const struct a2scsi_sharing *sharing;	/* NULL if nothing else uses the transport */
	u8 *blocks;	/* A2SCSI_MAX_TRANSFER, for changing block sizes */
	u8 *second;	/* as large, for the second of two reads and for a defect list */
	u8 *sample;	/* A2SCSI_SAMPLE_SIZE */
	u8 *reply;	/* A2SCSI_REPLY_SIZE */
	bool for_others;	/* so the work goes on if the calling task is killed */
	bool read_only;		/* the caller's descriptor is, so it may not risk a known hang */
	unsigned int timeout_ms;	/* in place of the usual one, unless 0 */
};

enum a2scsi_drive_state {
	A2SCSI_READY,
	A2SCSI_EMPTY,
	A2SCSI_FAILED,
	A2SCSI_MISSING,
	A2SCSI_CHANGED,		/* stays so until the next probe */
};

/* The first three have blocks, and the others are character units. */
enum a2scsi_kind {
	A2SCSI_KIND_DISK,
	A2SCSI_KIND_CD,
	A2SCSI_KIND_TAPE,
	A2SCSI_KIND_SCANNER,
	A2SCSI_KIND_PRINTER,
	A2SCSI_KIND_OTHER,
};

/* The drive's own bytes, padded with spaces; all spaces if it has none. */
struct a2scsi_identity {
	u8 type;
	u8 kind;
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

/* What an AppleCD remembers by itself, and a later drive does not. */
struct a2scsi_audio {
	u32 end;	/* the frame at which play stops; 0 for the lead-out */
	u8 mode;
	bool mode_is_set;
};

/* What probing has shown of a drive. */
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

/* docs/driver.md describes them. */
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

/* Some bytes of a removable medium, by which to know it again. */
struct a2scsi_landmark {
	u64 offset;
	u32 sum;
	bool known;
	bool must_match;	/* at the next check */
};

#define A2SCSI_NO_PROGRESS	(-1)

struct a2scsi_drive {
	const struct a2scsi_link *link;
	unsigned int id;
	char name[A2SCSI_DRIVE_NAME_SIZE];	/* for the log */

	struct a2scsi_settings settings;	/* a new layout needs a new probe */

	/* These may be used at any time, with READ_ONCE or WRITE_ONCE. */
	enum a2scsi_drive_state state;
	const char *fault;
	bool write_enabled;	/* clear it to protect the drive again */
	bool holding_off;	/* clear it to have the drive asked again now */
	bool reads_twice;	/* whatever the settings say */
	bool unflushed;
	u32 losses;		/* times that cached writes may have been lost */
	u32 quirks;
	u32 block_size;
	int format_percent;	/* while it formats; may be A2SCSI_NO_PROGRESS */
	struct a2scsi_counters counters;

	/* What the last probe found. */
	struct a2scsi_identity identity;
	u32 blocks;
	u32 claimed_blocks;	/* by READ CAPACITY */
	u32 claimed_block_size;
	u64 sectors;		/* zero if there is no usable medium */

	struct a2scsi_result last;	/* of the latest command */
	struct a2scsi_audio audio;
	struct a2scsi_landmark landmark;
	u8 hanging_opcodes[256 / 8];	/* a bit for each whose latest command cost a reset */
	bool loaded;		/* with a medium that another could be mistaken for */
	bool probed;
	bool unsure;		/* check that it is the same before the next use */
	bool watched;		/* in steady use, so a swap of disks is unlikely */
	u64 last_used_us;
	u64 hold_off_end_us;
	u32 resets_seen;
	u8 slips;
	u8 rescues;		/* by handshake, since a burst last worked */
	bool must_finish;	/* a block has been reassigned, and has yet to get its data */
	bool size_in_doubt;	/* of its blocks, as the user gave it */
	bool probing;		/* so quirks are still to be learned */
	bool has_moved_blocks;	/* so a hang is not its way to reject READ */
	bool met_bad_block;	/* is why the latest READ or WRITE failed */
	bool write_cache;
};

/* In seconds. */
extern unsigned int a2scsi_timeout;
extern unsigned int a2scsi_spinup_timeout;

/* How long this drive may keep a command waiting. */
unsigned int a2scsi_drive_timeout_ms(const struct a2scsi_drive *drive);

/* One word for the latest fault, as sysfs has it. */
const char *a2scsi_drive_cause(const struct a2scsi_drive *drive);

/*
 * Forget the old medium, and start the drive, write-protected. A drive that is
 * there but unusable is no error: its state tells. Otherwise:
 *   -ENXIO        nothing has this ID
 *   -EMEDIUMTYPE  a character unit has taken the place of a drive, or the reverse
 *   -ECOMM        the bus cannot be used
 */
int a2scsi_drive_probe(struct a2scsi_drive *drive);

/* Ask whether drive and medium are still those of the probe; -ENXIO as above. */
int a2scsi_drive_check(struct a2scsi_drive *drive);

/* Take the size of a medium that we have just formatted, and of no other. */
int a2scsi_drive_remeasure(struct a2scsi_drive *drive);

/*
 * Ask whether a medium is ready, and notice a change, without starting the drive.
 * Returns an errno as a2scsi_drive_errno() does, but never -ESTALE.
 */
int a2scsi_drive_poll(struct a2scsi_drive *drive);

/* Leave the changed state: probe the new medium, or know that there is none. */
void a2scsi_drive_follow(struct a2scsi_drive *drive);

/*
 * Why the latest command failed, or 0:
 *   -ESTALE      the medium has changed    -ENOMEDIUM   empty or not ready
 *   -EROFS       the medium is protected   -ERANGE      no such block
 *   -EOPNOTSUPP  no such command           -EINVAL      a bad field
 *   -EACCES      removal is prevented      -EBUSY       busy or reserved
 *   -ENODEV      no answer                 -ETIMEDOUT   too slow
 *   -ECOMM       trouble on the bus        -EIO         anything else
 */
int a2scsi_drive_errno(const struct a2scsi_drive *drive);
int a2scsi_result_errno(const struct a2scsi_result *result);
/* Whether it was because it asked for data from an audio track. */
bool a2scsi_drive_met_audio(const struct a2scsi_drive *drive);

struct a2scsi_io {
	enum a2scsi_direction direction;
	u64 sector;
	u32 count;
	u8 *data;		/* must suit DMA */
	struct request *pages;	/* or these, which not every drive can use */
};

/* The range must lie on the medium. -EOPNOTSUPP asks for data in place of pages. */
int a2scsi_drive_move(struct a2scsi_drive *drive, struct a2scsi_io io);

/* In whole blocks of the drive's own, with their tag bytes, and as many as fit a transfer. */
int a2scsi_drive_move_blocks(struct a2scsi_drive *drive, enum a2scsi_direction direction,
			     u32 block, u32 count, u8 *data);

/* Has the drive write out its cache. */
int a2scsi_drive_empty_cache(struct a2scsi_drive *drive);
/* Also fails if there have been losses since @losses_seen, which it updates. */
int a2scsi_drive_flush(struct a2scsi_drive *drive, u32 *losses_seen);
int a2scsi_drive_write_enable(struct a2scsi_drive *drive);

static inline void a2scsi_blame(struct a2scsi_drive *drive, const char *fault)
{
	/* Whatever else goes wrong then, the user must hear of the change. */
	if (drive->state != A2SCSI_CHANGED)
		WRITE_ONCE(drive->fault, fault);
}

#define FAULT_LOST_WRITES "writes in the drive's cache may have been lost"
#define FAULT_HELD_BY_FORMAT "a drive holds the bus while it is formatting; wait for that to end"
#define FAULT_PROTECTED	"the drive is write-protected; run a2ctl write-enable first"

/* Why a drive that is not write-enabled is refused a command. */
static inline const char *a2scsi_why_protected(const struct a2scsi_drive *drive)
{
	return drive->identity.kind == A2SCSI_KIND_CD ?
	       "a CD drive gets no command that could write" : FAULT_PROTECTED;
}

#endif /* A2SCSI_DRIVE_H */
