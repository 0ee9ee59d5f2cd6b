/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that list, extract and mount the files of a disk. */
#ifndef A2CTL_FILES_FILES_H
#define A2CTL_FILES_FILES_H

#include "a2ctl/cli/cli.h"
#include "files/tree/tree.h"

/* What every one of these commands takes. */
#define SOURCE_USAGE	"[--partition N] [--map SCHEME] [--recover] [--ignore-map]"
#define SOURCE_OPTIONS	"ignore-map", "map=", "partition=", "recover"

extern const struct command ls_command, extract_command, mount_command;

/* open.c */

/*
 * Opens the first operand as the options say, and prints the warnings and the volumes that cannot
 * be read. Returns false, having printed why, if there is nothing to read.
 */
bool open_operand(const struct request *request, struct file_source *source);
/* The value of --names. An unknown one is wrong usage. */
enum name_style chosen_names(const struct request *request);
/* Names each folder that may lack entries, and returns how many there are. */
unsigned int report_incomplete_folders(const struct file_source *source);

/* A damaged file that had been deleted is no sign of a damaged disk, so those are counted too. */
struct damage_count {
	size_t files;
	size_t deleted;
};

void count_damaged(struct damage_count *count, const struct a2_file *file);
/* Prints nothing if no file is damaged. */
void report_damage_count(const struct file_source *source, const struct damage_count *count,
			 const char *advice);
/* The end of --help. */
void explain_source(void);

#endif /* A2CTL_FILES_FILES_H */
