// SPDX-License-Identifier: GPL-2.0
/* The list of a2ctl's commands, and main(). */

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "a2ctl/calls/calls.h"
#include "a2ctl/doctor/doctor.h"
#include "a2ctl/drives/drives.h"
#include "a2ctl/files/files.h"
#include "a2ctl/image/image.h"
#include "a2ctl/maps/maps.h"

/* In the order of --help. The first runs if none is named. */
static const struct command *const commands[] = {
	&list_command,
	&attach_command,
	&attach_all_command,
	&ports_command,
	&detach_command,
	&rescan_command,
	&set_command,
	&doctor_command,
	&map_command,
	&partition_command,
	&image_command,
	&damage_command,
	&scan_command,
	&ls_command,
	&extract_command,
	&mount_command,
	&write_enable_command,
	&write_protect_command,
	&dinfo_command,
	&dstatus_command,
	&dcontrol_command,
	&dread_command,
	&dwrite_command,
	&drename_command,
	&dopen_command,
	&dclose_command,
	&smartport_command,
	&prodos_command,
	&targets_command,
	&scsi_command,
	&cd_command,
	NULL
};

/* Otherwise a disk could be opened as descriptor 2, and messages would be written onto it. */
static void fill_closed_streams(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDONLY);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int main(int argc, char **argv)
{
	static struct request request;
	int status = EXIT_SUCCESS;

	tool_name = "a2ctl";
	fill_closed_streams();
	rescue_out_of_memory = out_of_memory;
	setlocale(LC_CTYPE, "");
	request.commands = commands;
	parse_arguments(&request, argc ? argv + 1 : argv);
	if (request.help)
		print_help(&request);
	else if (request.version)
		print_version();
	else if (request.subcommand)
		status = request.subcommand->run(&request);
	else
		status = request.command->run(&request);
	return finish_output() ? status : EXIT_FAILURE;
}
