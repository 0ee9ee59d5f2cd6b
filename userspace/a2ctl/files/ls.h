/* SPDX-License-Identifier: GPL-2.0 */
/* The output formats of a2ctl ls. Each counts the files that it finds to be damaged. */
#ifndef A2CTL_FILES_LS_H
#define A2CTL_FILES_LS_H

#include "files.h"

/* Holds any path: A2_MAX_DEPTH folders below Recovered/GRADE, and a name of 255 bytes. */
#define FULL_PATH_SIZE	((A2_MAX_DEPTH + 2) * A2_UTF8_SIZE(32) + A2_UTF8_SIZE(255) + 4)

void list_as_text(const struct file_source *source, struct damage_count *damaged);
void list_as_json(const struct file_source *source, struct damage_count *damaged);
void list_as_tsv(const struct file_source *source, struct damage_count *damaged);

#endif /* A2CTL_FILES_LS_H */
