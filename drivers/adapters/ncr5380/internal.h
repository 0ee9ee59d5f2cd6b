/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. */
#ifndef A2SCSI_NCR5380_INTERNAL_H
#define A2SCSI_NCR5380_INTERNAL_H

#include "ncr5380.h"

/* bus.c */
void ncr5380_release_lines(struct ncr5380 *chip);
enum a2scsi_outcome ncr5380_idle(struct ncr5380 *chip);
enum a2scsi_outcome ncr5380_arbitrate(struct ncr5380 *chip);

/* selftest.c */
int ncr5380_check_lines(struct ncr5380 *chip, char *reason);

#endif /* A2SCSI_NCR5380_INTERNAL_H */
