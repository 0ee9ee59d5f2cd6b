/* SPDX-License-Identifier: GPL-2.0 */
/* Reports the findings of a2ctl doctor. */
#ifndef A2CTL_DOCTOR_DOCTOR_H
#define A2CTL_DOCTOR_DOCTOR_H

#include "a2ctl/cli/cli.h"

extern const struct command doctor_command;

void begin_diagnosis(bool as_json);
/* Reports a finding. @code is from the table in diagnosis.c, and @detail may be "". */
void diagnose(const char *subject, const char *code, const char *detail);
void end_diagnosis(void);
unsigned int problem_count(void);

#endif /* A2CTL_DOCTOR_DOCTOR_H */
