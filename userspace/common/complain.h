/* SPDX-License-Identifier: GPL-2.0 */
/* Messages on standard error, for every program. */
#ifndef A2SCSI_COMPLAIN_H
#define A2SCSI_COMPLAIN_H

#include <stdbool.h>

/* Begins each message. Every program sets it at the start of main(). */
extern const char *tool_name;
extern const char *message_context;	/* goes before each message */

/* Prints one line, with anything unprintable escaped. */
__attribute__((format(printf, 1, 2))) void complain(const char *format, ...);
/* Flushes standard output. Prints a message and returns false if any output was lost. */
bool finish_output(void);

#endif /* A2SCSI_COMPLAIN_H */
