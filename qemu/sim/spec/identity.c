// SPDX-License-Identifier: GPL-2.0
#include "base/parse.h"
#include "identity.h"

/* Entries of one kind must be adjacent, with the default first. */
static const struct identity identities[] = {
	{ KIND_DISK, "disk", MODEL_DISK, 0x00, 1, false, 512, "A2SIM", "DISK" },
	{ KIND_DISK, "optical", MODEL_DISK, 0x07, 1, true, 512, "A2SIM", "OPTICAL" },
	{ KIND_CDROM, "scsi2", MODEL_SCSI2_CD, 0x05, 2, true, 2048, "A2SIM", "CD-ROM" },
	{ KIND_CDROM, "mmc", MODEL_MMC_CD, 0x05, 5, true, 2048, "A2SIM", "CD-ROM" },
	{ KIND_CDROM, "applecd", MODEL_APPLE_CD, 0x05, 1, true, 2048, "SONY", "CD-ROM CDU-8002" },
	{ KIND_TAPE, "disk", MODEL_BLOCK_TAPE, 0x00, 1, true, 8192, "3M", "MCD-40" },
	{ KIND_TAPE, "tape", MODEL_BLOCK_TAPE, 0x01, 1, true, 8192, "3M", "MCD-40" },
	{ KIND_TAPE, "16", MODEL_BLOCK_TAPE, 0x10, 1, true, 8192, "3M", "MCD-40" },
	{ KIND_TAPE, "sequential", MODEL_STREAMER, 0x01, 1, true, 512, "ARCHIVE", "VIPER 150" },
	{ KIND_SCANNER, "scanner", MODEL_SCANNER, 0x06, 2, false, 1, "APPLE", "SCANNER A9M0337" },
	{ KIND_PRINTER, "printer", MODEL_PRINTER, 0x02, 2, false, 1, "A2SIM", "PRINTER" },
};

const struct identity *identity_default(enum device_kind kind)
{
	const struct identity *identity = identities;

	while (identity->kind != kind)
		identity++;
	return identity;
}

const struct identity *identity_parse(enum device_kind kind, const char *option,
				      const char *name, struct sim_error *error)
{
	const char *names[ARRAY_SIZE(identities) + 1] = { NULL };
	size_t count = 0;
	int index;

	for (size_t i = 0; i < ARRAY_SIZE(identities); i++)
		if (identities[i].kind == kind)
			names[count++] = identities[i].name;
	index = parse_choice(option, name, names, error);
	return index < 0 ? NULL : identity_default(kind) + index;
}
