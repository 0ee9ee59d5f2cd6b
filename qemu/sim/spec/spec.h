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

/* What the user asks for. */
enum device_kind {
	KIND_DISK,
	KIND_CDROM,
	KIND_TAPE,
	KIND_SCANNER,
	KIND_PRINTER,
};

/* Which commands it obeys. These are bits, so that a command can list them. */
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

/* From the mildest to the worst, which wins where they overlap. */
enum flaw_kind { FLAW_SOFT, FLAW_WEAK, FLAW_BAD, FLAW_MISSING, FLAW_HANG };

struct flaw {
	enum flaw_kind kind;
	const char *option;
	uint64_t first, last;
	uint64_t failures;	/* of each weak block */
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
	/* The media after FILE. The names lie in the same allocation as it. */
	const char **cartridges;
	size_t cartridge_count;
	const char *lun1_file;	/* there too, or NULL */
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

	/* As INQUIRY has them, the text padded with spaces. */
	uint8_t device_type, version;
	uint8_t vendor[8], product[16], revision[4];
};

/* On failure there is nothing to release. */
int spec_parse(struct spec *spec, const char *text, enum device_kind kind,
	       struct sim_error *error);
void spec_release(struct spec *spec);

/* Describes the drive of lun1=. On failure there is nothing to release. */
int spec_derive_lun1(struct spec *second, const struct spec *first,
		     struct sim_error *error);

/* The worst flaw of any block from @first to @last, or NULL. */
const struct flaw *spec_find_flaw(const struct spec *spec, uint64_t first,
				  uint64_t last);

/* For quirk=needs-geometry. Returns 0 for a block size that the bridge lacks. */
unsigned int sectors_per_track(size_t block_size);

static inline bool has_quirk(const struct spec *spec, enum quirk quirk)
{
	return spec->quirks[quirk];
}

#endif
