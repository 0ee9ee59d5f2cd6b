/* SPDX-License-Identifier: GPL-2.0 */
/* Describes a planned edit to the caller. */
#ifndef A2_API_EDIT_REPORT_H
#define A2_API_EDIT_REPORT_H

#include "disk/editor/editor.h"

#pragma GCC visibility push(hidden)

/* Fills in the plan's map, losses and warnings. Returns 0 or -1. */
int a2_report_edit(struct a2_editor *editor, const struct a2_edit *edit);

#pragma GCC visibility pop

#endif /* A2_API_EDIT_REPORT_H */
