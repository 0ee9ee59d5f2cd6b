/* SPDX-License-Identifier: GPL-2.0 */
/* A drive as the user describes it: "ID:FILE[,OPTION...]". */
#ifndef SIM_SPEC_H
#define SIM_SPEC_H

#include "base/host.h"
#include "base/util.h"
#include "quirk.h"

#define MAX_BLOCK_SIZE 65536
#define CD_FRAME_BYTES 2048
#define MAX_TRACKS 99
#define LUN_MASK 7

/* The kind of device that the user added: --disk, --cdrom and so on. */
enum device_kind {
	KIND_DISK,
	KIND_CDROM,
	KIND_TAPE,
	KIND_SCANNER,
	KIND_PRINTER,
};

/* The device's command set. These are bits, so that one command can list several. */
enum model {
	MODEL_DISK = BIT(0),
	MODEL_SCSI2_CD = BIT(1),
	MODEL_MMC_CD = BIT(2),
	MODEL_APPLE_CD = BIT(3),
	MODEL_BLOCK_TAPE = BIT(4),
	MODEL_STREAMER = BIT(5),
	MODEL_SCANNER = BIT(6),
	MODEL_PRINTER = BIT(7),
};

/*
 * Faults of the medium's surface, from the mildest to the worst. Where ranges
 * overlap, the worst applies.
 */
enum flaw_kind { FLAW_SOFT, FLAW_WEAK, FLAW_BAD, FLAW_MISSING, FLAW_HANG };

struct flaw {
	enum flaw_kind kind;
	const char *option;
	uint64_t first, last;
	uint64_t failures;	/* how many reads of each weak block fail */
};

struct geometry {
	uint64_t cylinders, heads;
};

struct spec {
	unsigned int id;
	uint64_t lun;
	enum device_kind kind;
	enum model model;
	char *file;
	/* The files of cartridge=. These names point into @file's allocation. */
	const char **cartridges;
	size_t cartridge_count;
	const char *lun1_file;	/* likewise, or NULL */
	bool rw, locked, cache, removable, empty;
	uint64_t block_size;
	uint64_t spinup_ms, format_ms, bad_ms;
	uint64_t dies_after;	/* blocks read; 0 for never */
	struct geometry geometry;
	uint64_t bytes_per_second;	/* of a scanner; 0 for no limit */
	uint64_t seed;
	bool quirks[QUIRKS];
	struct flaw *flaws;
	size_t flaw_count;

	uint32_t audio_frames[MAX_TRACKS];
	unsigned int audio_tracks;
	bool audio_only;
	bool time_as_in_mame;

	/* The fields of INQUIRY data. Text is padded with spaces. */
	uint8_t device_type, version;
	uint8_t vendor[8], product[16], revision[4];
};

/**
 * spec_parse() - parse a drive's description
 * @spec: receives the result, which spec_release() frees
 * @text: "ID:FILE[,OPTION...]"
 * @kind: decides which options are allowed, and their defaults
 * @error: receives the reason for a failure
 *
 * Return: 0, or -1 with nothing to release.
 */
int spec_parse(struct spec *spec, const char *text, enum device_kind kind,
	       struct sim_error *error);

void spec_release(struct spec *spec);

/**
 * spec_derive_lun1() - describe the second drive that lun1= asks for
 * @second: receives a copy of @first without its cartridges and flaws
 * @first: a description that has lun1=
 * @error: receives the reason for a failure
 *
 * Return: 0, or -1 with nothing to release.
 */
int spec_derive_lun1(struct spec *second, const struct spec *first,
		     struct sim_error *error);

/* Returns the worst flaw of any block from @first to @last, or NULL. */
const struct flaw *spec_find_flaw(const struct spec *spec, uint64_t first,
				  uint64_t last);

/* For quirk=needs-geometry. Returns 0 for a block size that the bridge lacks. */
unsigned int sectors_per_track(size_t block_size);

static inline bool has_quirk(const struct spec *spec, enum quirk quirk)
{
	return spec->quirks[quirk];
}

#endif
