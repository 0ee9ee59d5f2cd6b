// SPDX-License-Identifier: GPL-2.0
/*
 * Two descriptors write to a drive with a write cache, whose power is cut at random.
 * A third descriptor is opened and closed meanwhile.
 * No page is written twice in a round, so the image file shows whether a write was lost.
 */

#include <err.h>

#include "count.h"
#include "support/guest.h"
#include "layout.h"
#include "notes.h"
#include "random.h"

#define SHORT_FORM_CUTS		25
#define FAULTS_PER_CUT		2
#define LONGEST_RUN_SECONDS	(24 * 3600)
#define STEPS			16
#define WRITERS			2

/* As drives.sh makes them. */
#define ID			5
#define DRIVE			"/dev/a2sda"
#define PARTITION		"/dev/a2sda2"
#define PARTITION_START		(64 * SECTOR)
#define PAGE			4096

static struct writer {
	const char *node;
	int fd;
} writers[WRITERS];

/* The round's writes. Step N writes to page N of the partition. */
static struct write {
	uint8_t data[PAGE] __attribute__((aligned(PAGE)));
	size_t length;
	const struct writer *awaits_fsync_of;
	bool awaits_last_check;
} writes[STEPS];

static unsigned int step, round_number;
static bool cut_in_round, cut_since_last_check;
static uint64_t seed;
static struct notes notes;

static struct {
	unsigned int cuts, good_fsyncs, losses_at_fsync, losses_at_last_check;
} tally;

static void require(bool holds, const char *otherwise)
{
	if (holds)
		return;
	printf("# round %u\n%s# %s\n", round_number, notes.text, otherwise);
	exit(EXIT_FAILURE);
}

static char name_of(const struct writer *writer)
{
	return 'A' + (writer - writers);
}

static bool is_on_medium(const struct write *write)
{
	int fd = open_image("cached");
	uint8_t page[PAGE];

	if (pread(fd, page, PAGE, PARTITION_START + (write - writes) * PAGE) != PAGE)
		err(EXIT_FAILURE, "reading the image");
	close(fd);
	return !memcmp(page, write->data, write->length);
}

static bool run_a2ctl(const char *command)
{
	bool done = !sh("a2ctl %s " DRIVE, command);

	note(&notes, "a2ctl %s: %.160s", command, done ? "done" : output);
	return done;
}

static void enable_writing(void)
{
	require(run_a2ctl("write-enable"), "the drive did not come back");
}

static const char *choose_node(void)
{
	return random_below(&seed, 2) ? DRIVE : PARTITION;
}

static void open_writer(struct writer *writer)
{
	bool direct = random_below(&seed, 2);

	writer->fd = open(writer->node, O_WRONLY | O_CLOEXEC | (direct ? O_DIRECT : 0));
	note(&notes, "%c opens %s%s", name_of(writer), writer->node, direct ? " with O_DIRECT" : "");
	require(writer->fd >= 0, strerror(errno));
}

static void close_writer(struct writer *writer)
{
	note(&notes, "%c closes", name_of(writer));
	close(writer->fd);
	for (struct write *write = writes; write < writes + STEPS; write++)
		if (write->awaits_fsync_of == writer)
			write->awaits_fsync_of = NULL;
}

static void write_page(struct writer *writer)
{
	off_t start = (strcmp(writer->node, DRIVE) ? 0 : PARTITION_START) + step * PAGE;
	struct write *write = &writes[step];
	bool done;

	write->length = (1 + random_below(&seed, PAGE / SECTOR)) * SECTOR;
	random_fill(&seed, write->data, write->length);
	done = pwrite(writer->fd, write->data, write->length, start) == write->length;
	note(&notes, "%c writes %zu bytes to page %u: %s", name_of(writer), write->length, step,
	     done ? "done" : strerror(errno));
	require(done || cut_in_round, "it failed though the power had not been cut");
	write->awaits_fsync_of = done ? writer : NULL;
	write->awaits_last_check = done;
}

static void sync_writer(struct writer *writer)
{
	bool done = !fsync(writer->fd), wrote = false, lost = false;

	note(&notes, "%c calls fsync: %s", name_of(writer), done ? "done" : strerror(errno));
	for (struct write *write = writes; write < writes + STEPS; write++) {
		if (write->awaits_fsync_of != writer)
			continue;
		wrote = true;
		lost |= !is_on_medium(write);
		write->awaits_fsync_of = NULL;
	}
	require(!done || !lost, "LOST WRITE: fsync succeeded");
	require(done || cut_in_round, "it failed though the power had not been cut");
	tally.good_fsyncs += done && wrote;
	tally.losses_at_fsync += lost;
}

/* Opens and closes a node without writing, as udev does. */
static void visit(void)
{
	static const int modes[] = { O_RDONLY | O_NONBLOCK, O_RDONLY, O_RDWR };
	int mode = modes[random_below(&seed, ARRAY_SIZE(modes))];
	const char *node = choose_node();

	note(&notes, "another opens %s with flags %#o, and closes: %s", node, mode,
	     strerror(try_open(node, mode)));
}

/* Cuts the power, mostly during or just after a write, so that there is data to lose. */
static void cut_power(struct writer *writer)
{
	unsigned int moment = random_below(&seed, 4);

	if (moment > 1)
		write_page(writer);
	cut_in_round = cut_since_last_check = true;
	if (moment == 1) {
		note(&notes, "the power will fail in the next WRITE");
		sim("fault %d vanish at=%u", ID, random_below(&seed, SECTOR));
		write_page(writer);
		sim("fault %d clear", ID);
	}
	note(&notes, "the power goes off and on");
	sim("power %d off", ID);
	sim("power %d on", ID);
	tally.cuts++;
}

/* The user's last check that all was written: @command is write-protect or detach. */
static void last_check(const char *command)
{
	bool done = run_a2ctl(command), lost = false;

	for (struct write *write = writes; write < writes + STEPS; write++) {
		lost |= write->awaits_last_check && !is_on_medium(write);
		write->awaits_last_check = false;
	}
	require(!done || !lost, "LOST WRITE: the last check succeeded");
	require(done || cut_since_last_check, "it failed though the power had not been cut");
	require(done || run_a2ctl(command), "it failed twice");
	tally.losses_at_last_check += lost;
	cut_since_last_check = false;
}

static void take_step(bool may_cut)
{
	struct writer *writer = &writers[random_below(&seed, WRITERS)];

	switch (random_below(&seed, may_cut ? 24 : 20)) {
	case 0 ... 9:
		write_page(writer);
		break;
	case 10 ... 13:
		sync_writer(writer);
		break;
	case 14 ... 17:
		visit();
		break;
	case 18:
		close_writer(writer);
		/* Linux may refuse a writer while the drive is protected. */
		if (cut_since_last_check)
			enable_writing();
		open_writer(writer);
		break;
	case 19:
		last_check("write-protect");
		enable_writing();
		break;
	default:
		cut_power(writer);
		if (random_below(&seed, 2))
			visit();
		if (random_below(&seed, 2))
			enable_writing();
	}
}

static void run_round(void)
{
	/* Some rounds have no cut, or a driver that always reports a loss would pass. */
	bool may_cut = random_below(&seed, 5);

	notes.text[0] = '\0';
	cut_in_round = false;
	if (!exists(DRIVE))
		require(!sh("a2ctl attach --quiet %s", simulated_port(0)), output);
	enable_writing();
	for (unsigned int i = 0; i < WRITERS; i++) {
		writers[i].node = choose_node();
		open_writer(&writers[i]);
		/* Clear any lost-write error that is left from the last round. */
		fsync(writers[i].fd);
	}

	for (step = 0; step < STEPS; step++)
		take_step(may_cut);

	for (unsigned int i = 0; i < WRITERS; i++) {
		if (random_below(&seed, 4))
			sync_writer(&writers[i]);
		close_writer(&writers[i]);
	}
	last_check(random_below(&seed, 4) ? "write-protect" : "detach");
}

FIXTURE(guest) {
};

FIXTURE_SETUP(guest)
{
	seed = random_seed();
}

FIXTURE_TEARDOWN(guest)
{
}

TEST_F_TIMEOUT(guest, every_lost_write_is_reported, LONGEST_RUN_SECONDS)
{
	unsigned int faults = count_from_environment("A2SCSI_FAULTS", SHORT_FORM_CUTS * FAULTS_PER_CUT);

	for (; tally.cuts * FAULTS_PER_CUT < faults || tally.cuts < SHORT_FORM_CUTS; round_number++)
		run_round();

	TH_LOG("%u power cuts in %u rounds; %u fsyncs succeeded; %u fsyncs and %u last checks reported a loss",
	       tally.cuts, round_number, tally.good_fsyncs, tally.losses_at_fsync, tally.losses_at_last_check);
	EXPECT_GT(tally.good_fsyncs, 0);
	EXPECT_GT(tally.losses_at_fsync, 0);
	EXPECT_GT(tally.losses_at_last_check, 0);
}

TEST_HARNESS_MAIN
