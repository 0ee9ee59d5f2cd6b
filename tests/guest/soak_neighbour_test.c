// SPDX-License-Identifier: GPL-2.0
/* A healthy drive is used while its neighbour on the bus hangs on every READ and WRITE. */

#include <err.h>
#include <linux/aio_abi.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "count.h"
#include "support/guest.h"
#include "layout.h"
#include "random.h"

#define REQUESTS_PER_ROUND	3
/* Roughly how many hangs there are in one round of every variant. */
#define FAULTS_PER_ROUND	16
#define LONGEST_RUN_SECONDS	(24 * 3600)
#define PATIENCE_MS		120000
#define PAGE			4096
/* Linux could split a larger request, and each part could wait for a timeout. */
#define MAX_SECTORS		16

/* As drives.sh makes them. */
#define HEALTHY			"/dev/a2sda"
#define HEALTHY_ID		5
#define SICK			"/dev/a2sdb"
#define SICK_ID			3
#define IMAGE_SECTORS		512

static uint8_t buffer[MAX_SECTORS * SECTOR] __attribute__((aligned(PAGE)));
static uint8_t model[IMAGE_SECTORS * SECTOR], medium[IMAGE_SECTORS * SECTOR];
static uint64_t seed;

static void read_medium(uint8_t *bytes)
{
	int fd = open_image("plain");

	if (read(fd, bytes, sizeof(model)) != sizeof(model))
		err(EXIT_FAILURE, "reading the image");
	close(fd);
}

/* Keeps using the sick drive whatever fails, as a rescue does. */
static _Noreturn void use_sick_drive(int flags)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	for (;;) {
		int fd = open(SICK, flags);

		/* Buffered I/O to pages that are not adjacent queues a request for each. */
		for (off_t at = 0; at < 8 * PAGE; at += 2 * PAGE)
			if ((flags & O_WRONLY ? pwrite(fd, buffer, PAGE, at) : pread(fd, buffer, PAGE, at)) < 0)
				usleep(20000);
		fsync(fd);
		close(fd);
	}
}

static bool hangs_again(unsigned long hangs_so_far)
{
	for (int waited_ms = 0; waited_ms < PATIENCE_MS; waited_ms += 20) {
		if (sim_stat(0, "faults") > hangs_so_far)
			return true;
		usleep(20000);
	}
	return false;
}

/*
 * Counts the bus resets before the healthy drive's latest command. In the simulator's log,
 * a command that a reset ended has no status. The simulator's own counter will not do,
 * since on a slow machine more resets may happen before it is read.
 */
static long resets_before_healthy_command(void)
{
	long resets = 0, before = 0;

	for (const char *end, *line = sim("log"); (end = strchr(line, '\n')); line = end + 1) {
		if (*line == '0' + HEALTHY_ID)
			before = resets;
		else if (end[-1] == '-')
			resets++;
	}
	return before;
}

/*
 * Returns the bytes moved or a negative errno. It is asynchronous, so that @resets
 * counts only from when the request is in the queue.
 */
static long long transfer(struct iocb *request, long *resets)
{
	static aio_context_t context;
	struct io_event event;
	long earlier;

	if ((!context && syscall(SYS_io_setup, 1, &context)) ||
	    syscall(SYS_io_submit, context, 1, &request) != 1)
		err(EXIT_FAILURE, "submitting a request");
	earlier = sim_stat(0, "resets");
	if (syscall(SYS_io_getevents, context, 1, 1, &event, NULL) != 1)
		err(EXIT_FAILURE, "waiting for a request");
	*resets = resets_before_healthy_command() - earlier;
	return event.res;
}

static struct iocb choose_request(int fd)
{
	unsigned int count = 1 + random_below(&seed, MAX_SECTORS);
	struct iocb request = {
		.aio_fildes = fd,
		.aio_buf = (uintptr_t)buffer,
		.aio_nbytes = count * SECTOR,
	};

	request.aio_lio_opcode = random_below(&seed, 2) ? IOCB_CMD_PWRITE : IOCB_CMD_PREAD;
	request.aio_offset = random_below(&seed, IMAGE_SECTORS - count + 1) * SECTOR;
	random_fill(&seed, buffer, request.aio_nbytes);
	return request;
}

FIXTURE(neighbour) {
	int healthy;
	unsigned int requests, waits;
};

FIXTURE_VARIANT(neighbour) {
	int flags;
};

FIXTURE_VARIANT_ADD(neighbour, read_directly) { O_RDONLY | O_DIRECT };
FIXTURE_VARIANT_ADD(neighbour, read_through_the_cache) { O_RDONLY };
FIXTURE_VARIANT_ADD(neighbour, written_directly) { O_WRONLY | O_DIRECT };
FIXTURE_VARIANT_ADD(neighbour, written_through_the_cache) { O_WRONLY };

FIXTURE_SETUP(neighbour)
{
	seed = random_seed() + variant->flags;
	sim("fault %d clear", SICK_ID);
	detach_all();
	/* The healthy drive keeps the usual timeout, which no slow machine reaches. */
	RUN("a2ctl attach --quiet %s --id %d --timeout 2", simulated_port(0), SICK_ID);
	RUN("a2ctl write-enable " HEALTHY);
	self->healthy = open(HEALTHY, O_RDWR | O_DIRECT | O_CLOEXEC);
	ASSERT_GE(self->healthy, 0);
	read_medium(model);
}

FIXTURE_TEARDOWN(neighbour)
{
	close(self->healthy);
}

static void check_request(struct __test_metadata *_metadata, FIXTURE_DATA(neighbour) * self)
{
	struct iocb request = choose_request(self->healthy);
	long resets;

	ASSERT_EQ(request.aio_nbytes, transfer(&request, &resets))
		TH_LOG("%s", attribute(basename(HEALTHY), "fault"));
	ASSERT_LE(resets, 1)
		TH_LOG("the commands so far:\n%s", sim("log"));
	self->requests++;
	self->waits += resets == 1;

	if (request.aio_lio_opcode == IOCB_CMD_PWRITE)
		memcpy(model + request.aio_offset, buffer, request.aio_nbytes);
	ASSERT_EQ(0, memcmp(model + request.aio_offset, buffer, request.aio_nbytes));
	read_medium(medium);
	ASSERT_EQ(0, memcmp(model, medium, sizeof(model)));
}

TEST_F_TIMEOUT(neighbour, a_healthy_drive_waits_for_one_timeout_at_most, LONGEST_RUN_SECONDS)
{
	unsigned int faults = count_from_environment("A2SCSI_FAULTS", FAULTS_PER_ROUND);

	for (unsigned int round = 0; round * FAULTS_PER_ROUND < faults; round++) {
		unsigned long hangs = 0;
		pid_t user;

		RUN("a2ctl write-enable " SICK);
		sim("stats clear");
		sim("log clear");
		sim("fault %d hang at=%u count=1000000", SICK_ID, random_below(&seed, SECTOR));
		user = fork();
		ASSERT_GE(user, 0);
		if (!user)
			use_sick_drive(variant->flags);

		for (unsigned int i = 0; i < REQUESTS_PER_ROUND; i++) {
			ASSERT_TRUE(hangs_again(hangs));
			hangs = sim_stat(0, "faults");
			check_request(_metadata, self);
		}

		sim("fault %d clear", SICK_ID);
		kill(user, SIGKILL);
		waitpid(user, NULL, 0);
		/* This waits for the last hang to end. It may well report lost writes. */
		try_sh("a2ctl write-protect " SICK "; a2ctl rescan --quiet " SICK);
		ASSERT_EQ(sim_stat(0, "faults"), sim_stat(0, "resets"));
	}
	TH_LOG("%u of %u requests waited for a timeout", self->waits, self->requests);
	EXPECT_GT(self->waits, 0);
}

TEST_HARNESS_MAIN
