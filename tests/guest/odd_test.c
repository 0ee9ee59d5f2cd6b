// SPDX-License-Identifier: GPL-2.0
/* Old, odd and failing drives on the first adapter, and more for a2ctl doctor on the second. */

#include <linux/a2scsi.h>
#include <linux/aio_abi.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "support/guest.h"

#define BRIDGE		"a2sda"
#define TAGGED		"a2sdb"
#define FAILING		"a2sdc"
#define SECOND_LUN	"a2sdd"
#define HEADLESS	"a2sde"
#define DAMAGED		"a2sdf"
#define UNALIGNED	"a2sdg"

#define BAD_SECTOR	100
#define TRACING		"/sys/kernel/tracing"
#define CODES		" | jq -r '[.findings[].code] | join(\" \")'"

/* The doctor exits with 1 if any finding is a problem. */
#define EXPECT_FINDINGS(status, codes, subject) \
	EXPECT_STATUS_AND_OUTPUT(status, codes, "a2ctl doctor --json %s" CODES, subject)

#define counter(disk, name)	atoi(text_of("/sys/block/%s/a2scsi_counters/%s", disk, name))

FIXTURE(odd) {
};

FIXTURE_SETUP(odd)
{
	if (!exists("/dev/" DAMAGED))
		RUN("a2ctl attach --quiet %s", simulated_port(0));
}

FIXTURE_TEARDOWN(odd)
{
}

TEST_F(odd, an_early_bridge_works_with_no_options)
{
	EXPECT_STREQ("no-inquiry no-capacity no-read10 no-parity", attribute(BRIDGE, "quirks"));
	EXPECT_STREQ("256", attribute(BRIDGE, "block_size"));
	EXPECT_OUTPUT("8192", "blockdev --getsz /dev/" BRIDGE);
	RUN("cmp -n 65536 /dev/" BRIDGE "2 $IMAGES/sample 0 32768");
	RUN("a2ctl dread --block-size 256 " BRIDGE " 3 5 | cmp -n 1280 - $IMAGES/sample 0 768");
	EXPECT_SAYS(1, "past the end", "a2ctl dread --block-size 256 " BRIDGE " 16384 1");
	EXPECT_OUTPUT("1", "dmesg | grep -c 'sends no parity'");
}

TEST_F(odd, whole_blocks_come_with_their_tags_and_sectors_leave_them_alone)
{
	RUN("a2ctl dread --block-size 532 " TAGGED " 0 200 | cmp - $IMAGES/tagged");
	RUN("cp $IMAGES/tagged /tmp/wanted && head -c 512 /dev/urandom >/tmp/sector");
	RUN("dd if=/tmp/sector of=/tmp/wanted bs=532 seek=7 conv=notrunc");
	RUN("a2ctl write-enable " TAGGED " && dd if=/tmp/sector of=/dev/" TAGGED " seek=7 conv=fsync");
	RUN("cmp /tmp/wanted $IMAGES/tagged");

	/* Writing a block must invalidate the page cache's copy of its sector. */
	RUN("exec 3</dev/" TAGGED "; head -c 512 <&3 >/dev/null; head -c 532 $IMAGES/noise | %s && %s",
	    "a2ctl dwrite --block-size 532 " TAGGED " 0", "cmp -n 512 /dev/" TAGGED " $IMAGES/noise");
	RUN("a2ctl set --data-offset 20 " TAGGED " && cmp -n 512 /dev/" TAGGED " $IMAGES/noise 0 20");
	EXPECT_STREQ("0", attribute(TAGGED, "write_enabled"));
}

TEST_F(odd, a_bad_block_fails_only_its_own_part_of_a_merged_request)
{
	static char data[8][512] __attribute__((aligned(4096)));
	int fd = must_open("/dev/" FAILING, O_RDONLY | O_DIRECT), image;
	int errors = counter(FAILING, "medium_errors");
	struct iocb blocks[8], *list[8];
	struct io_event events[8];
	aio_context_t context = 0;
	char path[256], wanted[512];

	sprintf(path, "%s/noise", getenv("IMAGES"));
	image = must_open(path, O_RDONLY);
	for (int i = 0; i < 8; i++) {
		blocks[i] = (struct iocb){
			.aio_data = i, .aio_fildes = fd, .aio_buf = (uintptr_t)data[i],
			.aio_nbytes = 512, .aio_offset = (BAD_SECTOR - 3 + i) * 512L,
		};
		list[i] = &blocks[i];
	}
	ASSERT_EQ(0, syscall(SYS_io_setup, 8, &context));
	ASSERT_EQ(8, syscall(SYS_io_submit, context, 8, list));
	ASSERT_EQ(8, syscall(SYS_io_getevents, context, 8, 8, events, NULL));
	for (int i = 0; i < 8; i++) {
		int which = events[i].data;

		EXPECT_EQ(which == 3 ? -EIO : 512, events[i].res);
		ASSERT_EQ(512, pread(image, wanted, 512, blocks[which].aio_offset));
		EXPECT_TRUE(which == 3 || !memcmp(wanted, data[which], 512));
	}
	/* The bad block was tried in the merged request, and then by itself. */
	EXPECT_EQ(errors + 2, counter(FAILING, "medium_errors"));
	EXPECT_EQ(0, sim_stat(0, "resets"));
}

TEST_F(odd, dread_delivers_every_block_before_a_bad_one)
{
	EXPECT_FAILS(1, "$27", "a2ctl dread " FAILING " 90 20 >/tmp/part");
	RUN("dd if=$IMAGES/noise skip=90 count=10 | cmp - /tmp/part");
}

TEST_F(odd, each_command_is_traced_and_counted)
{
	int commands = counter(FAILING, "commands"), blocks = counter(FAILING, "blocks_read");
	char sector[512];

	RUN("cd " TRACING " && echo 1 >events/a2scsi/enable");
	EXPECT_EQ(0, read_direct("/dev/" FAILING, 7, sector));
	EXPECT_EQ(EIO, read_direct("/dev/" FAILING, BAD_SECTOR, sector));
	RUN("cd " TRACING " && echo 0 >events/a2scsi/enable && cat trace");
	EXPECT_CONTAINS(output, "a2sdc: id=4 cdb=28000000000700000100 length=512");
	EXPECT_CONTAINS(output, "opcode=28 completed status=00 moved=512");
	EXPECT_CONTAINS(output, "opcode=28 completed status=02 moved=0 sense=f0000300000064");
	EXPECT_EQ(commands + 2, counter(FAILING, "commands"));
	EXPECT_EQ(blocks + 1, counter(FAILING, "blocks_read"));
}

TEST_F(odd, reading_twice_can_be_switched_on_in_the_middle_of_a_copy)
{
	int fd = must_open("/dev/" FAILING, O_RDONLY);

	RUN("a2ctl set --read-twice " FAILING " && a2sim fault 4 wrong-block");
	RUN("dd if=/dev/" FAILING " iflag=direct bs=4k count=1 | cmp -n 4096 - $IMAGES/noise");
	EXPECT_EQ(1, counter(FAILING, "mismatches"));
	EXPECT_OUTPUT("false", "a2ctl set --json --unset read-twice " FAILING " | jq .read_twice");
	EXPECT_SAYS(1, "in use", "a2ctl set --size 100 " FAILING);
	close(fd);
}

TEST_F(odd, a_copy_goes_on_under_the_same_node_after_a_power_cycle)
{
	static char data[512] __attribute__((aligned(4096)));
	int fd = must_open("/dev/" FAILING, O_RDONLY | O_DIRECT), tries = 0;

	RUN("a2sim fault 4 vanish at=100");
	EXPECT_EQ(-1, pread(fd, data, 512, 0));
	EXPECT_STREQ("missing", attribute(FAILING, "state"));
	EXPECT_FINDINGS(1, "bus-ok no-answer", FAILING);
	RUN("a2sim power 4 on");
	while (pread(fd, data, 512, 0) < 0 && ++tries < 200)
		usleep(100000);
	EXPECT_STREQ("ready", attribute(FAILING, "state"));
	RUN("cmp -n 40960 /dev/" FAILING " $IMAGES/noise");
}

TEST_F(odd, a_write_enabled_drive_spares_a_block_that_cannot_be_written)
{
	RUN("a2ctl write-enable " FAILING);
	RUN("dd if=$IMAGES/noise of=/dev/" FAILING " bs=4k skip=37 seek=37 count=1 oflag=direct");
	RUN("a2ctl write-protect " FAILING " && cmp -n 4096 /dev/" FAILING " $IMAGES/noise 151552 151552");
	EXPECT_EQ(1, counter(FAILING, "spared_blocks"));
}

TEST_F(odd, a_second_lun_and_a_size_can_be_named)
{
	EXPECT_STREQ("no-lun", attribute(SECOND_LUN, "cause"));
	RUN("a2ctl set --lun 1 --size 16K " SECOND_LUN);
	RUN("head -c 16384 $IMAGES/noise | cmp - /dev/" SECOND_LUN);
	EXPECT_OUTPUT("1 32", "a2ctl set --json " SECOND_LUN " | jq '.lun, .size' | xargs");
	EXPECT_SAYS(1, "not supported", "a2ctl set --block-size 700 " SECOND_LUN);
}

TEST_F(odd, partitions_can_be_named_by_hand)
{
	EXPECT_FALSE(exists("/dev/" HEADLESS "1"));
	RUN("a2ctl rescan --map 64+1600,1664+4096 " HEADLESS);
	EXPECT_CONTAINS(output, "ProDOS /HARD1");
	EXPECT_STREQ("64+1600,1664+4096", attribute(HEADLESS, "map_wanted"));
	EXPECT_OUTPUT("2\t1664\t4096\t-\t-", "a2ctl map --tsv /dev/" HEADLESS " | tail -n 1");
	EXPECT_SAYS(1, "name it", "a2ctl rescan --map 64+1600 a2scsi0");
	RUN("a2ctl rescan --map auto " HEADLESS);
}

TEST_F(odd, hfs_mounts_from_the_middle_of_a_cds_block)
{
	EXPECT_STREQ("2048", attribute(UNALIGNED, "block_size"));
	EXPECT_STREQ("150", attribute(UNALIGNED "2", "start"));
	RUN("mkdir /tmp/disc && mount -t hfs -o ro /dev/" UNALIGNED "2 /tmp/disc");
	EXPECT_OUTPUT("The drive still spins.", "cat '/tmp/disc/Letters/To Ada'");
	RUN("umount /tmp/disc");
}

TEST_F(odd, settings_are_checked_by_the_driver)
{
	static const struct a2scsi_settings wrong[] = {
		{ .flags = 1U << 31 }, { .retries = 1 }, { .timeout = 3601 }, { .reserved[13] = 1 },
		{ .layout.lun = 8 }, { .layout.heads = 4 }, { .layout.data_offset = 65 },
		{ .layout.block_size = 16384 }, { .ranges[1] = { 1, 1 } },
	};
	int fd = must_open("/dev/a2scsi0", O_RDWR);

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		struct a2scsi_configure request = { .id = 4, .settings = wrong[i] };

		EXPECT_EQ(-1, ioctl(fd, A2SCSI_IOC_SET_SETTINGS, &request));
		EXPECT_EQ(EINVAL, errno) TH_LOG("row %zu", i);
		EXPECT_NE(0, *request.reason);
	}
	ASSERT_EQ(0, setuid(1000));
	EXPECT_EQ(-1, ioctl(fd, A2SCSI_IOC_SET_SETTINGS, &(struct a2scsi_configure){ .id = 4 }));
	EXPECT_EQ(EPERM, errno);
}

/* This must precede the next test, whose bus noise can give the polled CD drive parity errors. */
TEST_F(odd, the_doctor_reads_only_the_named_drive_and_reports_only_what_it_tried)
{
	sim("log clear");
	RUN("a2ctl doctor " UNALIGNED);
	EXPECT_CONTAINS(output, "/dev/" UNALIGNED ": The drive is ready");
	EXPECT_EQ(NULL, strstr(output, "can be read"));
	EXPECT_GT(sim_logged(0, "0 28"), 0);
	EXPECT_OUTPUT("", "a2sim log | sed -n '/^[^0] [02]8/p'");
	RUN("a2ctl doctor " BRIDGE " | grep 'start, middle and end can be read'");
}

TEST_F(odd, the_doctor_tells_what_is_wrong_with_a_disk)
{
	EXPECT_FINDINGS(0, "bus-ok no-parity drive-ok", BRIDGE);
	EXPECT_FINDINGS(1, "bus-ok no-volumes", HEADLESS);
	EXPECT_STATUS(1, "a2ctl doctor " DAMAGED);
	EXPECT_CONTAINS(output, "/dev/a2sdf: The partition map is damaged.\n  Seen: entry ");
	EXPECT_CONTAINS(output, "\n  Next: Copy the whole drive");

	RUN("a2sim noise 300");
	EXPECT_FINDINGS(1, "bus-ok parity-errors", DAMAGED);
	RUN("a2sim noise 0");
}

TEST_F(odd, the_doctor_tells_what_is_wrong_with_a_bus)
{
	const char *port = simulated_port(1);

	RUN("a2sim port 1 stuck req");
	EXPECT_STATUS(1, "a2ctl doctor %s", port);
	EXPECT_CONTAINS(output, "A line of the SCSI bus is stuck.\n  Seen: a SCSI bus line is stuck: REQ");
	RUN("for line in db0 db1 db2 db3 db4; do a2sim port 1 stuck $line; done");
	EXPECT_FINDINGS(1, "no-terminator-power", port);
	RUN("a2sim port 1 stuck none");

	RUN("echo 1 >" PARAMETERS "/spinup_timeout");
	EXPECT_FINDINGS(1, "bus-ok no-spin unformatted id-clash no-spin drive-ok", port);
	EXPECT_EQ(0, sim_stat(1, "medium-writes") + sim_stat(1, "stops"));

	/* The raw commands that our manual suggests for a stuck spindle and for a Floptical. */
	RUN("a2ctl scsi a2sdk 1b 00 00 00 00 00 && a2ctl rescan a2sdk");
	EXPECT_STREQ("ready", attribute("a2sdk", "state"));
	EXPECT_SAYS(1, "own write protection", "a2ctl write-enable a2sdl");
	RUN("a2ctl scsi a2sdl 1a 00 2e 00 2a 00 --count 42 && a2ctl write-enable a2sdl");

	RUN("a2sim port 1 stuck atn");
	EXPECT_FINDINGS(1, "stuck-line", port);
	RUN("a2sim port 1 stuck none && a2ctl detach %s", port);

	EXPECT_SAYS(1, "with --id", "a2ctl attach --geometry 306/4 %s", port);
	RUN("a2ctl attach --quiet --id 5 --timeout 9 --retries 2 --map none %s 2>/dev/null", port);
	EXPECT_OUTPUT("null 9", "for d in h i; do a2ctl set --json a2sd$d; done | jq .timeout | xargs");
	EXPECT_OUTPUT("2", "a2ctl set --json a2sdi | jq .retries");
	EXPECT_OUTPUT("auto none", "echo $(cat /sys/block/a2sd[hi]/a2scsi/map_wanted)");
	RUN("a2ctl detach %s && a2sim port 1 unplug", port);
	if (on_adapter("usb"))
		ASSERT_TRUE(comes_to_exist("/sys/bus/usb/devices/1-2", false));
	EXPECT_FINDINGS(1, "no-adapter", port);
	detach_all();
	EXPECT_FINDINGS(1, "nothing-attached", "");
}

TEST_HARNESS_MAIN
