/* SPDX-License-Identifier: GPL-2.0 */
/* The private state of a drive. Only drivers/scsi may include this, as make lint checks. */
#ifndef A2SCSI_SCSI_INTERNAL_H
#define A2SCSI_SCSI_INTERNAL_H

#include "drive.h"
#include "sense.h"

#define A2SCSI_REPLY_SIZE	192
/* Larger than any block that we support, so that a read shows a block's true length. */
#define A2SCSI_SAMPLE_SIZE	(A2SCSI_MAX_BLOCK_SIZE + A2SCSI_SECTOR_SIZE)

/**
 * enum a2scsi_medium_state - what the last probe found in the drive
 * @MEDIUM_NONE: no medium, so there is no I/O to protect from a media change
 * @MEDIUM_SIZE_UNCONFIRMED: a medium with a block size from the settings, not yet confirmed
 *	by a read
 * @MEDIUM_LOADED: a medium, which may be unformatted
 */
enum a2scsi_medium_state {
	MEDIUM_NONE,
	MEDIUM_SIZE_UNCONFIRMED,
	MEDIUM_LOADED,
};

/**
 * enum a2scsi_check - what must be verified before the medium is used again
 * @CHECK_NONE: nothing
 * @CHECK_IDENTITY: that the drive reports the same name and size
 * @CHECK_FINGERPRINT: the name, the size and the medium's fingerprint
 */
enum a2scsi_check {
	CHECK_NONE,
	CHECK_IDENTITY,
	CHECK_FINGERPRINT,
};

/**
 * enum a2scsi_activity - the circumstances of the present command
 * @ACTIVITY_IDLE: nothing special
 * @ACTIVITY_PROBING: it is part of a probe, so a failure may reveal a quirk
 * @ACTIVITY_STEADY_USE: the medium was used moments ago, so a swap is unlikely
 */
enum a2scsi_activity {
	ACTIVITY_IDLE,
	ACTIVITY_PROBING,
	ACTIVITY_STEADY_USE,
};

/**
 * enum a2scsi_cache - the state of the drive's write cache
 * @CACHE_NONE: it has none that we know of and can flush
 * @CACHE_CLEAN: nothing has been written since the last flush
 * @CACHE_DIRTY: a power cut would lose writes
 */
enum a2scsi_cache {
	CACHE_NONE,
	CACHE_CLEAN,
	CACHE_DIRTY,
};

/* A checksum of a few bytes of a removable medium, by which to recognise it after a reset. */
struct a2scsi_fingerprint {
	u64 offset;	/* in bytes */
	u32 sum;
	bool known;
};

/* Play settings that an AppleCD stores by itself. For any other CD drive we store them here. */
struct a2scsi_audio {
	u32 end;	/* the frame at which play stops; 0 for the lead-out */
	u8 mode;
	bool mode_is_set;
};

struct a2scsi_drive {
	struct a2scsi_transport *transport;
	struct a2scsi_sharing *sharing;		/* NULL if nothing else uses the transport */
	unsigned int id;
	const char *name;
	struct a2scsi_settings settings;

	/*
	 * All four buffers are safe for DMA. Any command can lead to a2scsi_drive_check(),
	 * which overwrites @sample_buffer and @reply_buffer.
	 */
	u8 *block_buffer;	/* A2SCSI_MAX_TRANSFER bytes, for converting block sizes */
	u8 *second_buffer;	/* the same size; for reading twice, and for a defect list */
	u8 *sample_buffer;	/* A2SCSI_SAMPLE_SIZE */
	u8 *reply_buffer;	/* A2SCSI_REPLY_SIZE */

	/* Other tasks use these without a lock, so they need READ_ONCE() and WRITE_ONCE(). */
	enum a2scsi_drive_state state;
	enum a2scsi_fault fault;
	enum a2scsi_cache cache;
	enum a2scsi_check pending_check;
	bool write_enabled;
	bool reads_twice;	/* even if the settings do not ask for it */
	bool holding_off;	/* after an outage, I/O fails at once until @hold_off_end_us */
	u32 losses;		/* how often cached writes may have been lost */
	u32 quirks;
	u32 block_size;
	struct a2scsi_counters counters;

	/* What the last probe found. */
	bool probed;
	struct a2scsi_identity identity;
	enum a2scsi_medium_state medium;	/* a read can confirm the size, with WRITE_ONCE() */
	u32 blocks;
	u64 sectors;		/* zero if there is no usable medium */
	u32 reported_blocks;	/* by READ CAPACITY, which can be wrong */
	u32 reported_block_size;

	/* For noticing a media change. */
	enum a2scsi_activity activity;
	struct a2scsi_fingerprint fingerprint;
	u64 last_used_us;
	u64 hold_off_end_us;
	u32 resets_seen;	/* transport->resets at the last unit attention or good access */

	/* For learning quirks. */
	u8 hanging_opcodes[256 / 8];	/* a bit for each opcode whose last use cost a reset */
	u8 burst_errors;		/* weighted; good bursts reduce it */
	u8 handshake_retries;		/* since a burst last worked */
	bool has_moved_blocks;		/* READ or WRITE has worked, so the opcode is known */

	struct a2scsi_audio audio;
};

static inline bool a2scsi_is_probing(const struct a2scsi_drive *drive)
{
	return drive->activity == ACTIVITY_PROBING;
}

static inline void a2scsi_require_check(struct a2scsi_drive *drive, enum a2scsi_check check)
{
	if (drive->pending_check < check)
		WRITE_ONCE(drive->pending_check, check);
}

static inline void a2scsi_mark_cache_dirty(struct a2scsi_drive *drive)
{
	if (drive->cache != CACHE_NONE)
		WRITE_ONCE(drive->cache, CACHE_DIRTY);
}

static inline void a2scsi_learn(struct a2scsi_drive *drive, enum a2scsi_quirk quirk)
{
	WRITE_ONCE(drive->quirks, drive->quirks | quirk);
}

static inline void a2scsi_unlearn(struct a2scsi_drive *drive, u32 quirks)
{
	WRITE_ONCE(drive->quirks, drive->quirks & ~quirks);
}

static inline void a2scsi_count(unsigned long *counter, u32 amount)
{
	WRITE_ONCE(*counter, *counter + amount);
}

/* A quick checksum, for telling whether two reads gave the same data. */
static inline u32 a2scsi_sum(const u8 *data, u32 length)
{
	u32 i, sum = length;

	for (i = 0; i < length; i++)
		sum = sum * 31 + data[i];
	return sum;
}

void a2scsi_drive_set_changed(struct a2scsi_drive *drive);
void a2scsi_drive_lose_writes(struct a2scsi_drive *drive);
void a2scsi_drive_revoke_writes(struct a2scsi_drive *drive);

#endif /* A2SCSI_SCSI_INTERNAL_H */
