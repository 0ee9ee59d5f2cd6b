/* SPDX-License-Identifier: GPL-2.0 */
#ifndef A2SCSI_SCHEMES_H
#define A2SCSI_SCHEMES_H

/* Prints the part of a program's --help that says what SCHEME can be. */
void explain_schemes(void);

#endif /* A2SCSI_SCHEMES_H */
