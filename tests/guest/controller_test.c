// SPDX-License-Identifier: GPL-2.0
/* a2scsi_host with a failing drive, on the test-only controller of qemu/guest/host. */

#include <err.h>
#include <glob.h>
#include <scsi/scsi.h>
#include <scsi/sg.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "support/background.h"
#include "support/guest.h"
#include "layout.h"

#define TEST_HOST	"/sys/module/a2sim_host/parameters"
#define DEVICE		"/sys/devices/a2sim_host/host*/target*/*:0"
#define NODE		"/dev/a2sda"
#define ALWAYS		1000
#define ANY_BLOCK	(-1)

#define SCSI_IOCTL_DOORLOCK	0x5380

/* The device's folder in sysfs. */
static const char *device(void)
{
	static char path[128];
	glob_t found;

	if (glob(DEVICE, 0, NULL, &found))
		errx(EXIT_FAILURE, "Linux has not found the drive");
	snprintf(path, sizeof(path), "%s", found.gl_pathv[0]);
	globfree(&found);
	return path;
}

static void put(const char *folder, const char *name, const char *text)
{
	char path[256];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = must_open(path, O_WRONLY);
	if (dprintf(fd, "%s\n", text) < 0 || close(fd))
		err(EXIT_FAILURE, "%s: %s", path, text);
}

static void control(const char *command)
{
	put(TEST_HOST, "control", command);
}

static void set_fault(const char *name, unsigned int opcode, int block, unsigned int times)
{
	char command[64];

	snprintf(command, sizeof(command), "fault %s %x %d %u", name, opcode, block, times);
	control(command);
}

static long received(unsigned int opcode)
{
	const char *count = text_of(TEST_HOST "/commands");

	while (opcode--)
		count = strchr(count, ',') + 1;
	return strtol(count, NULL, 10);
}

static const char *reset_count(void)
{
	return text_of(TEST_HOST "/resets");
}

static const char *linux_state(void)
{
	return text_of("%s/state", device());
}

/* Reads a block. Returns the byte that fills it, or a negative errno. */
static int content_of(unsigned int block)
{
	unsigned char data[SECTOR];
	int error = read_direct(NODE, block, data);

	if (error)
		return -error;
	return memcmp(data, data + 1, SECTOR - 1) ? -EILSEQ : data[0];
}

/* Retries, since after an outage the driver fails requests for a sixteenth of its duration. */
static int content_after_outage(unsigned int block)
{
	int content = content_of(block);

	for (int tries = 100; tries && content < 0; tries--) {
		usleep(100000);
		content = content_of(block);
	}
	return content;
}

static int write_block(unsigned int block)
{
	char data[SECTOR] = "";

	return write_direct(NODE, block, data);
}

/* The block layer refuses a write once the node is read-only. Until then the driver does. */
static bool write_is_refused(unsigned int block)
{
	int error = write_block(block);

	return error == EPERM || error == EIO;
}

static unsigned char sense[32];

/* <scsi/scsi.h> defines these shifted right by one bit. */
#define STATUS_CHECK_CONDITION	0x02
#define STATUS_BUSY		0x08

/* Sends a command with no data, which the driver does not repeat. Returns its status, or -1. */
static int send_once(unsigned char opcode)
{
	unsigned char cdb[6] = { opcode };
	struct sg_io_hdr header = {
		.interface_id = 'S', .dxfer_direction = SG_DXFER_NONE,
		.cmdp = cdb, .cmd_len = sizeof(cdb),
		.sbp = sense, .mx_sb_len = sizeof(sense),
	};
	int fd = must_open(NODE, O_RDWR);
	int failed = ioctl(fd, SG_IO, &header);

	close(fd);
	return failed || header.host_status ? -1 : header.status;
}

/*
 * Like fork(), but the child's next command with @opcode hangs the drive. The parent
 * returns once the drive has received it. The command times out only when the test sends
 * "expire".
 */
static pid_t fork_and_hang(const char *kind, unsigned int opcode)
{
	pid_t child;

	control("wait");
	control("recount");
	set_fault(kind, opcode, ANY_BLOCK, 1);
	child = fork();
	for (int tries = 6000; child && tries && !received(opcode); tries--)
		usleep(10000);
	if (child && !received(opcode))
		errx(EXIT_FAILURE, "the command that was to hang never reached the drive");
	return child;
}

static pid_t start_hanging_read(const char *kind)
{
	pid_t reader = fork_and_hang(kind, READ_10);

	if (!reader)
		_exit(content_of(9) < 0 ? EIO : 0);
	return reader;
}

static int start_afresh(void)
{
	/* Stop polling, so that only the test's own commands are counted. */
	put(PARAMETERS, "poll_ms", "0");
	put(PARAMETERS, "spinup_timeout", "60");
	if (!exists(TEST_HOST)) {
		detach_all();
		return 0;
	}
	set_fault("hang", 0, 0, 0);
	control("expire");
	control("on");
	detach_all();
	return sh("rmmod a2sim_host");
}

/* Waits for sd to close the new disk, which unlocks its door. Linux 6.12 does that a moment late. */
#define LOAD(options) do {							\
	RUN("modprobe a2sim_host " options);					\
	ASSERT_TRUE(comes_to_say("/sys/module/a2sim_host/refcnt", "0"));	\
} while (0)

#define TAKE()		RUN("a2ctl attach --quiet --map none %s", basename(device()))

#define ATTACH(options) do {							\
	LOAD(options);								\
	TAKE();									\
	control("recount");							\
} while (0)

#define ATTACH_WRITABLE(options) do {						\
	ATTACH(options);							\
	RUN("a2ctl write-enable a2sda");					\
	control("recount");							\
} while (0)

#define EXPECT_PROTECTED() do {							\
	EXPECT_STREQ("0", attribute("a2sda", "write_enabled"));			\
	EXPECT_TRUE(write_is_refused(3));					\
	EXPECT_EQ(0, received(WRITE_10));					\
} while (0)

FIXTURE(controller) {
};

FIXTURE_SETUP(controller)
{
	ASSERT_DONE(start_afresh(), output);
}

FIXTURE_TEARDOWN(controller)
{
}

TEST_F(controller, a_hung_drive_comes_back_protected_after_a_power_cycle)
{
	ATTACH_WRITABLE("model=sym53c8xx");
	set_fault("die", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	EXPECT_EQ(1, received(READ_10));
	EXPECT_STREQ("missing", attribute("a2sda", "state"));

	control("on");
	EXPECT_EQ(10, content_after_outage(10));
	EXPECT_PROTECTED();
}

TEST_F(controller, a_rescan_finds_it_again_even_if_no_reset_worked)
{
	ATTACH("model=buslogic");
	set_fault("jam", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	RUN("a2ctl rescan a2scsi0");
	EXPECT_CONTAINS(output, "the drive has gone");

	control("on");
	RUN("a2ctl rescan a2scsi0");
	EXPECT_EQ(9, content_of(9));
}

TEST_F(controller, a_drive_that_is_off_costs_buslogic_no_reset)
{
	ATTACH_WRITABLE("model=buslogic no_attention=1");
	control("off");
	EXPECT_EQ(-EIO, content_of(9));
	EXPECT_STREQ("0", reset_count());
	EXPECT_STREQ("no-answer", attribute("a2sda", "cause"));

	control("on");
	EXPECT_EQ(9, content_after_outage(9));
	EXPECT_PROTECTED();
}

TEST_F(controller, a_drive_exchanged_behind_a_bridge_is_protected)
{
	ATTACH_WRITABLE("model=euscsi no_attention=1");
	control("off");
	EXPECT_EQ(-EIO, content_of(9));
	EXPECT_STREQ("missing", attribute("a2sda", "state"));

	control("exchange");
	control("on");
	EXPECT_EQ(10, content_after_outage(9));
	EXPECT_PROTECTED();
}

TEST_F(controller, an_error_on_the_cable_hides_no_power_cycle)
{
	ATTACH_WRITABLE("model=euscsi");
	set_fault("garbled", READ_10, 9, 1);
	EXPECT_EQ(9, content_of(9));
	EXPECT_STREQ("1", attribute("a2sda", "write_enabled"));

	set_fault("garbled", READ_10, 9, ALWAYS);
	EXPECT_EQ(-EIO, content_of(9));
	control("on");
	EXPECT_EQ(10, content_after_outage(10));
	EXPECT_PROTECTED();
}

TEST_F(controller, a_drive_that_hung_behind_a_bridge_comes_back_protected)
{
	ATTACH_WRITABLE("model=euscsi");
	set_fault("die", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	control("on");
	EXPECT_EQ(10, content_after_outage(10));
	EXPECT_PROTECTED();
}

/* Linux's error handler sends TEST UNIT READY, which consumes the drive's unit attention. */
TEST_F(controller, a_power_cycle_during_a_hang_is_noticed)
{
	static char data[SECTOR] __attribute__((aligned(SECTOR)));
	pid_t writer;
	int fd;

	ATTACH_WRITABLE("model=buslogic");
	fd = must_open(NODE, O_WRONLY | O_DIRECT);
	ASSERT_EQ(SECTOR, write(fd, data, SECTOR));
	writer = fork_and_hang("die", SYNCHRONIZE_CACHE);
	if (!writer)
		_exit(fsync(fd) ? errno : 0);
	control("on");
	control("expire");
	EXPECT_EQ(EIO, reader_result(writer));
	close(fd);

	EXPECT_EQ(10, content_after_outage(10));
	EXPECT_PROTECTED();
}

TEST_F(controller, a_cartridge_swapped_during_a_hang_is_not_read_as_the_old_one)
{
	pid_t reader;

	ATTACH("model=buslogic removable=1");
	EXPECT_EQ(8, content_of(8));
	reader = start_hanging_read("hang");
	control("exchange");
	control("expire");
	EXPECT_EQ(EIO, reader_result(reader));
	EXPECT_EQ(1, received(READ_10));
}

TEST_F(controller, a_reader_of_a_hung_cartridge_can_be_killed)
{
	pid_t reader;

	ATTACH("model=buslogic removable=1");
	reader = start_hanging_read("hang");
	EXPECT_EQ(128 + SIGKILL, result_of_killing(reader));
	EXPECT_STREQ("0", reset_count());
}

TEST_F(controller, a_hang_that_ends_in_a_reset_counts_as_a_timeout)
{
	ATTACH("model=sym53c8xx");
	set_fault("hang", READ_10, 9, ALWAYS);
	EXPECT_EQ(-EIO, content_of(9));
	EXPECT_STREQ("timeout", attribute("a2sda", "cause"));
	EXPECT_GE(2, strtol(reset_count(), NULL, 10));
	EXPECT_EQ(10, content_after_outage(10));
}

TEST_F(controller, a_drive_that_hangs_on_mode_sense_can_be_written)
{
	ATTACH("model=sym53c8xx");
	set_fault("hang", MODE_SENSE, ANY_BLOCK, ALWAYS);
	RUN("a2ctl write-enable a2sda");
	EXPECT_EQ(0, write_block(3));
	EXPECT_EQ(0, content_of(3));
}

static void power_cycle_when_missing(void)
{
	for (int seconds = 0; seconds < TEST_TIMEOUT_DEFAULT; seconds++) {
		if (!strcmp(attribute("a2sda", "state"), "missing"))
			control("on");
		sleep(1);
	}
	_exit(0);
}

TEST_F(controller, a_rescue_goes_past_a_sector_that_kills_the_drive)
{
	pid_t user;

	ATTACH("model=buslogic");
	set_fault("die", READ_10, 200, ALWAYS);
	user = fork();
	if (!user)
		power_cycle_when_missing();
	EXPECT_STATUS(1, "a2ctl image --quiet --retries 0 --wait 60 " NODE " /tmp/image");
	kill(user, SIGKILL);
	waitpid(user, NULL, 0);
	EXPECT_CONTAINS(output, "255 rescued, 1 bad");

	set_fault("die", 0, 0, 0);
	control("on");
	EXPECT_EQ(200, content_after_outage(200));
	EXPECT_STATUS_AND_OUTPUT(1, "200",
				 "cmp -l " NODE " /tmp/image | awk '{ print int(($1 - 1) / 512) }' | uniq");
}

TEST_F(controller, a_device_that_the_administrator_took_offline_stays_so)
{
	pid_t reader;

	ATTACH("model=sym53c8xx");
	reader = start_hanging_read("die");
	put(device(), "state", "offline");
	/* The driver checks four times a second. Give it time to set it running by mistake. */
	sleep(3);
	control("on");
	control("expire");
	EXPECT_EQ(EIO, reader_result(reader));
	RUN("a2ctl rescan a2scsi0");
	EXPECT_STREQ("offline", linux_state());

	put(device(), "state", "running");
	RUN("a2ctl rescan a2scsi0");
	set_fault("die", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	EXPECT_STREQ("running", linux_state());
	put(device(), "state", "offline");
	control("on");
	RUN("a2ctl rescan a2scsi0");
	EXPECT_STREQ("offline", linux_state());
}

TEST_F(controller, a_drive_that_still_hangs_is_handed_back_offline)
{
	ATTACH("model=sym53c8xx");
	set_fault("die", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	control("recount");
	RUN("a2ctl detach a2scsi0");
	EXPECT_STREQ("offline", linux_state());
	EXPECT_STREQ("0", reset_count());
	EXPECT_SAYS(1, "write running to /sys/bus/scsi/devices/", "a2ctl attach %s",
		    basename(device()));

	control("on");
	put(device(), "state", "running");
	TAKE();
	set_fault("die", READ_10, 9, 1);
	EXPECT_EQ(-EIO, content_of(9));
	control("on");
	EXPECT_EQ(9, content_after_outage(9));
	RUN("a2ctl detach a2scsi0");
	EXPECT_STREQ("running", linux_state());
}

TEST_F(controller, deleting_a_device_during_a_hang_removes_its_bus)
{
	pid_t reader;

	ATTACH("model=sym53c8xx");
	reader = start_hanging_read("die");
	RUN("echo 1 >%s/delete & while [ -e %s ]; do sleep 0.1; done; echo expire >%s; wait $!",
	    device(), device(), TEST_HOST "/control");
	EXPECT_EQ(EIO, reader_result(reader));
	EXPECT_TRUE(comes_to_exist("/dev/a2scsi0", false));
}

TEST_F(controller, a_blocked_device_holds_no_request_for_ever)
{
	pid_t reader;

	ATTACH("model=sym53c8xx");
	put(PARAMETERS, "spinup_timeout", "1");
	control("link blocked");
	reader = fork();
	if (!reader)
		_exit(-content_of(9));
	EXPECT_TRUE(comes_to_say("/sys/block/a2sda/a2scsi/cause", "not-ready"));
	control("link lost");
	EXPECT_EQ(EIO, reader_result(reader));

	RUN("a2ctl rescan a2scsi0");
	EXPECT_STREQ("transport-offline", linux_state());
	control("link up");
	RUN("a2ctl rescan a2scsi0");
	EXPECT_EQ(9, content_of(9));
}

TEST_F(controller, usb_storage_repeats_nothing_and_starts_nothing)
{
	ATTACH_WRITABLE("model=euscsi");
	EXPECT_STREQ("retry_hwerror=0 allow_restart=0 locked=0", text_of(TEST_HOST "/flags"));
	set_fault("hardware", FORMAT_UNIT, ANY_BLOCK, 3);
	EXPECT_EQ(STATUS_CHECK_CONDITION, send_once(FORMAT_UNIT));
	EXPECT_EQ(HARDWARE_ERROR, sense[2]);
	EXPECT_EQ(1, received(FORMAT_UNIT));

	set_fault("stopped", REZERO_UNIT, ANY_BLOCK, 1);
	EXPECT_EQ(STATUS_CHECK_CONDITION, send_once(REZERO_UNIT));
	EXPECT_EQ(0, received(START_STOP));

	RUN("a2ctl detach a2scsi0");
	EXPECT_STREQ("retry_hwerror=1 allow_restart=1 locked=0", text_of(TEST_HOST "/flags"));
}

TEST_F(controller, linux_requeues_no_command)
{
	ATTACH_WRITABLE("model=sym53c8xx");
	set_fault("busy", TEST_UNIT_READY, ANY_BLOCK, 3);
	EXPECT_EQ(STATUS_BUSY, send_once(TEST_UNIT_READY));
	EXPECT_EQ(1, received(TEST_UNIT_READY));

	/* A requeued command never reached the drive, so the driver keeps retrying it. */
	set_fault("requeue", READ_10, 9, 12);
	EXPECT_EQ(9, content_of(9));

	set_fault("bus-reset", FORMAT_UNIT, ANY_BLOCK, 1);
	EXPECT_EQ(-1, send_once(FORMAT_UNIT));
	EXPECT_EQ(1, received(FORMAT_UNIT));
}

TEST_F(controller, linux_locks_no_door_after_a_reset)
{
	glob_t found;
	char node[64];
	int fd;

	LOAD("model=sym53c8xx removable=1");
	ASSERT_EQ(0, glob(DEVICE "/scsi_generic/sg*", 0, NULL, &found));
	snprintf(node, sizeof(node), "/dev/%s", basename(found.gl_pathv[0]));
	globfree(&found);
	fd = must_open(node, O_RDWR);
	ASSERT_EQ(0, ioctl(fd, SCSI_IOCTL_DOORLOCK));
	close(fd);
	ASSERT_STREQ("retry_hwerror=0 allow_restart=0 locked=1", text_of(TEST_HOST "/flags"));

	TAKE();
	control("recount");
	set_fault("hang", READ_10, 9, 1);
	content_of(9);
	RUN("a2ctl rescan a2scsi0");
	EXPECT_STREQ("1", reset_count());
	EXPECT_EQ(0, received(ALLOW_MEDIUM_REMOVAL));
}

/* FireWire bridges and ATA ports set these flags, which make sd stop a drive when unbound. */
TEST_F(controller, sd_does_not_stop_the_drive_when_it_is_unbound)
{
	LOAD("model=sym53c8xx");
	RUN("echo 1 | tee " DEVICE "/scsi_disk/*/manage_*_start_stop");
	control("recount");
	TAKE();
	EXPECT_EQ(0, received(START_STOP));
	RUN("a2ctl detach a2scsi0");
	EXPECT_OUTPUT("1\n1", "cat " DEVICE "/scsi_disk/*/manage_*_start_stop");
}

TEST_F(controller, a_bridges_made_up_hardware_error_is_undone)
{
	ATTACH("model=euscsi");
	set_fault("no-sense", TEST_UNIT_READY, ANY_BLOCK, 1);
	EXPECT_EQ(STATUS_CHECK_CONDITION, send_once(TEST_UNIT_READY));
	EXPECT_EQ(0x70, sense[0]);
	EXPECT_EQ(NO_SENSE, sense[2]);
}

/* QEMU's own drive, whose block 100 gives HARDWARE ERROR. */
TEST_F(controller, the_real_usb_storage_sends_a_failing_read_once)
{
	char folder[128], sector[SECTOR];
	long sent, ours;

	snprintf(folder, sizeof(folder), "/sys/class/scsi_generic/%s/device", basename(port_of(4)));
	RUN("a2ctl attach --quiet --map none --retries 0 %s", port_of(4));
	sent = -strtol(text_of("%s/iorequest_cnt", folder), NULL, 0);
	ours = -strtol(text_of("/sys/block/a2sda/a2scsi_counters/commands"), NULL, 0);
	EXPECT_EQ(EIO, read_direct(NODE, 100, sector));
	sent += strtol(text_of("%s/iorequest_cnt", folder), NULL, 0);
	ours += strtol(text_of("/sys/block/a2sda/a2scsi_counters/commands"), NULL, 0);
	EXPECT_STREQ("hardware", attribute("a2sda", "cause"));
	EXPECT_EQ(1, ours);
	EXPECT_EQ(1, sent);

	RUN("a2ctl detach a2scsi0");
	EXPECT_OUTPUT("1", "cat %s/scsi_disk/*/allow_restart", folder);
}

FIXTURE(every) {
};

FIXTURE_VARIANT(every) {
	const char *model;
};

FIXTURE_VARIANT_ADD(every, sym53c8xx) { "sym53c8xx" };
FIXTURE_VARIANT_ADD(every, buslogic) { "buslogic" };
FIXTURE_VARIANT_ADD(every, ppa) { "ppa" };
FIXTURE_VARIANT_ADD(every, euscsi) { "euscsi" };

FIXTURE_SETUP(every)
{
	ASSERT_DONE(start_afresh(), output);
	RUN("modprobe a2sim_host model=%s", variant->model);
	TAKE();
}

FIXTURE_TEARDOWN(every)
{
}

TEST_F(every, a_short_read_fails_and_a_bad_block_is_read_once)
{
	set_fault("short", READ_10, 9, 1);
	EXPECT_EQ(9, content_of(9));
	set_fault("short", READ_10, 9, ALWAYS);
	EXPECT_EQ(-EIO, content_of(9));
	/* This goes through the driver's own buffer. */
	EXPECT_SAYS(1, "I/O error", "a2ctl dread a2sda 9 1 >/dev/null");
	EXPECT_EQ(10, content_after_outage(10));

	for (int is_short = 0; is_short <= 1; is_short++) {
		put(TEST_HOST, "short_sense", is_short ? "1" : "0");
		set_fault("bad-block", READ_10, 9, ALWAYS);
		control("recount");
		EXPECT_EQ(-EIO, content_of(9));
		EXPECT_STREQ("bad-block", attribute("a2sda", "cause"));
		EXPECT_EQ(1, received(READ_10));
		EXPECT_EQ(0, received(TEST_UNIT_READY));
		EXPECT_STREQ("0", reset_count());
	}
}

TEST_HARNESS_MAIN
