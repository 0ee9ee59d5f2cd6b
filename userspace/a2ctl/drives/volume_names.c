// SPDX-License-Identifier: GPL-2.0
/*
 * Reads volume names without waiting for a drive that hangs. read() has no timeout, so a child
 * process does the reading, and is killed if the drive turns out to be busy.
 */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/api.h"
#include "drives.h"

#define POLL_MS		100

static struct a2_partition *first_volume(const struct a2_drive *drive)
{
	return drive->map->partitions ?: drive->map->whole;
}

/* The structures are sent as they are, since their pointers are valid in the parent too. */
static _Noreturn void read_and_send(struct a2_drive *drive, int channel)
{
	const struct a2_partition *partition;
	FILE *stream = fdopen(channel, "w");

	/*
	 * With a2scsi_host, a killed reader lives until its command times out. It must not keep
	 * our caller's pipe open meanwhile.
	 */
	close(STDOUT_FILENO);
	close(STDERR_FILENO);
	a2_name_volumes(drive);
	if (!stream)
		_exit(1);
	fwrite(drive, sizeof(*drive), 1, stream);
	for (partition = first_volume(drive); partition; partition = partition->next)
		fwrite(partition, sizeof(*partition), 1, stream);
	_exit(fclose(stream) != 0);
}

static int receive(struct a2_drive *drive, FILE *stream)
{
	struct a2_partition *partition, named;
	struct a2_drive updated;

	if (fread(&updated, sizeof(updated), 1, stream) != 1)
		return -EIO;
	*drive = updated;
	for (partition = first_volume(drive); partition; partition = partition->next) {
		if (fread(&named, sizeof(named), 1, stream) != 1)
			return -EIO;
		*partition = named;
	}
	return -drive->volume_error;
}

static int await_names(struct a2_drive *drive, pid_t child, FILE *stream)
{
	struct pollfd answer = { .fd = fileno(stream), .events = POLLIN };
	int err;

	while (poll(&answer, 1, POLL_MS) <= 0) {
		if (a2_why_busy(drive)) {
			kill(child, SIGKILL);
			return -EBUSY;
		}
	}
	err = receive(drive, stream);
	waitpid(child, NULL, 0);
	return err;
}

static int name_in_child(struct a2_drive *drive)
{
	int err, ends[2];
	FILE *stream;
	pid_t child;

	if (pipe(ends))
		return -errno;
	stream = fdopen(ends[0], "r");
	child = stream ? fork() : -1;
	if (!child)
		read_and_send(drive, ends[1]);
	err = -errno;
	close(ends[1]);
	if (child > 0)
		err = await_names(drive, child, stream);
	if (stream)
		fclose(stream);
	else
		close(ends[0]);
	return err;
}

void name_volumes_unless_busy(struct a2_bus *buses)
{
	struct a2_drive *drive;

	for (; buses; buses = buses->next) {
		for (drive = buses->drives; drive; drive = drive->next) {
			if (a2_why_busy(drive))
				drive->volume_error = EBUSY;
			else if (a2_may_have_volumes(drive))
				drive->volume_error = -name_in_child(drive);
		}
	}
}
