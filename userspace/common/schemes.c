// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include <linux/a2scsi.h>

#include "liba2scsi/liba2scsi.h"
#include "schemes.h"

void explain_schemes(void)
{
	unsigned int i;

	fputs("SCHEME is one of:", stdout);
	for (i = 0; a2_scheme_name(i); i++) {
		/* The manual scheme is selected by listing partitions, and not by name. */
		if (i != A2SCSI_SCHEME_MANUAL)
			printf(" %s", a2_scheme_name(i));
	}
	puts("\n  or partitions in sectors, as START+LENGTH[,START+LENGTH...]");
}
