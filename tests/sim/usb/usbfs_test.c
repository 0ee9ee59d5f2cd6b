// SPDX-License-Identifier: GPL-2.0
/*
 * a2sim-usb, seen through the guest's own USB stack. usb_guest_test.sh runs
 * this with a high-speed board at 1-1 and a full-speed one at 1-2.
 */
#include <errno.h>
#include <fcntl.h>
#include <kselftest_harness.h>
#include <linux/usbdevice_fs.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "support/usb_script.h"

#define PATIENCE_MS 20000
#define BLOCKS 128
#define DATA_BYTES (BLOCKS * 512)

static int device = -1, port;
static size_t packet_size;
static uint8_t replies[DATA_BYTES + 4096];

static int attribute(const char *name)
{
	char path[100], text[16] = "";
	int file;

	snprintf(path, sizeof(path), "/sys/bus/usb/devices/1-%d/%s", port + 1, name);
	file = open(path, O_RDONLY);
	if (file < 0)
		return -1;
	if (read(file, text, sizeof(text) - 1) < 0)
		text[0] = '\0';
	close(file);
	return atoi(text);
}

static bool tell_simulator(const char *command)
{
	char line[100];

	snprintf(line, sizeof(line), "a2sim port %d %s", port, command);
	return !system(line);
}

static bool request(uint8_t number, uint16_t value)
{
	struct usbdevfs_ctrltransfer control = {
		0x40, number, value, 1, 0, PATIENCE_MS, NULL
	};

	return !ioctl(device, USBDEVFS_CONTROL, &control);
}

static bool enter_mode(void)
{
	return request(0x0b, 0) && request(0, 1) && request(0, 2) &&
	       request(0x0b, 0x0800);
}

static bool open_board(void)
{
	unsigned int interface = 0;
	char path[40];

	for (int waited = 0; waited < PATIENCE_MS; waited += 50) {
		snprintf(path, sizeof(path), "/dev/bus/usb/001/%03d",
			 attribute("devnum"));
		device = open(path, O_RDWR);
		if (!ioctl(device, USBDEVFS_CLAIMINTERFACE, &interface))
			return enter_mode();
		close(device);
		usleep(50000);
	}
	return false;
}

static bool submit(struct usbdevfs_urb *urb, const uint8_t *bytes, size_t length)
{
	*urb = (struct usbdevfs_urb){
		.type = USBDEVFS_URB_TYPE_BULK,
		.endpoint = 0x02,
		.buffer = (void *)bytes,
		.buffer_length = length,
	};
	return !ioctl(device, USBDEVFS_SUBMITURB, urb);
}

static struct usbdevfs_urb *reap(int milliseconds)
{
	struct pollfd done = { device, POLLOUT, 0 };
	struct usbdevfs_urb *urb = NULL;

	poll(&done, 1, milliseconds);
	ioctl(device, USBDEVFS_REAPURBNDELAY, &urb);
	return urb;
}

static int bulk(uint8_t endpoint, const uint8_t *bytes, size_t length)
{
	struct usbdevfs_bulktransfer transfer = {
		endpoint, length, PATIENCE_MS, (void *)bytes
	};

	return ioctl(device, USBDEVFS_BULK, &transfer);
}

/* Reads @wanted reply bytes, or gives up after 200 packets with no data. */
static size_t read_replies(size_t wanted)
{
	uint8_t raw[4096];
	size_t count = 0;

	for (int empty = 0; count < wanted && empty < 200;) {
		int length = bulk(0x81, raw, sizeof(raw));

		empty += length <= 2;
		for (int i = 0; i < length; i++)
			if (i % packet_size >= 2)
				replies[count++] = raw[i];
	}
	return count;
}

static bool echoes(void)
{
	return bulk(0x02, BYTES(0xaa, 0x87)) == 2 && read_replies(2) == 2 &&
	       replies[0] == 0xfa && replies[1] == 0xaa;
}

/* Blocks the engine in a wait, and submits more than its command buffer holds. */
static bool block_engine(struct usbdevfs_urb *urb)
{
	static uint8_t waits[8192];

	memset(waits, 0x88, sizeof(waits));
	return submit(urb, waits, sizeof(waits)) && !reap(100);
}

FIXTURE(board) {};

FIXTURE_VARIANT(board) {
	int port, megabits;
	size_t packet_size;
};

FIXTURE_VARIANT_ADD(board, high_speed) { 0, 480, 512 };
FIXTURE_VARIANT_ADD(board, full_speed) { 1, 12, 64 };

FIXTURE_SETUP(board)
{
	port = variant->port;
	packet_size = variant->packet_size;
	ASSERT_TRUE(open_board());
	ASSERT_LT(0, bulk(0x02, BYTES(0x8a, STOP_DMA, GET(7), 0x87)));
	ASSERT_EQ(1, read_replies(1));
}

FIXTURE_TEARDOWN(board)
{
	close(device);
}

TEST_F(board, enumerates)
{
	EXPECT_EQ(variant->megabits, attribute("speed"));
	EXPECT_EQ(2, attribute("bNumInterfaces"));
	EXPECT_EQ(6010, attribute("idProduct"));
	EXPECT_FALSE(request(0x77, 0));
	EXPECT_EQ(EPIPE, errno);
	EXPECT_TRUE(echoes());
}

TEST_F(board, reads_through_a_stall_with_transfers_queued)
{
	static uint8_t script[3 * DATA_BYTES], image[DATA_BYTES];
	const size_t part = sizeof(script) / 2;
	int file = open(getenv("IMAGE") ?: "", O_RDONLY);
	struct usbdevfs_urb urbs[2];

	ASSERT_EQ(sizeof(image), read(file, image, sizeof(image)));
	for (size_t i = 0; i < sizeof(script); i += 3)
		memcpy(script + i, BYTES(0x88, 0x90, 0x00));
	ASSERT_TRUE(tell_simulator("fault 3 stall at=5000 ms=200"));
	ASSERT_LT(0, bulk(0x02, BYTES(COMMAND(0x08, BLOCKS), START_RECEIVE(1),
				      RECEIVE)));
	ASSERT_TRUE(submit(&urbs[0], script, part));
	ASSERT_TRUE(submit(&urbs[1], script + part, part - 3));
	ASSERT_EQ(DATA_BYTES, read_replies(DATA_BYTES));
	EXPECT_EQ(0, memcmp(image, replies, DATA_BYTES));
	EXPECT_EQ(&urbs[0], reap(PATIENCE_MS));
	EXPECT_EQ(&urbs[1], reap(PATIENCE_MS));
	EXPECT_EQ(part - 3, urbs[1].actual_length);

	ASSERT_LT(0, bulk(0x02, BYTES(0x88, FINISH, 0x87)));
	ASSERT_EQ(4, read_replies(4));
	EXPECT_EQ(0x00, replies[1]);
}

/* The script looks for these bytes in the image, once the run is over. */
TEST_F(board, writes_to_the_cache)
{
	uint8_t script[512][5];

	for (size_t i = 0; i < ARRAY_SIZE(script); i++)
		memcpy(script[i], BYTES(SEND('W')));
	ASSERT_LT(0, bulk(0x02, BYTES(COMMAND(0x0a, 1), START_SEND(0))));
	ASSERT_EQ(sizeof(script), bulk(0x02, (uint8_t *)script, sizeof(script)));
	ASSERT_LT(0, bulk(0x02, BYTES(0x88, FINISH, 0x87)));
	ASSERT_EQ(4, read_replies(4));
	EXPECT_EQ(0x00, replies[1]);
}

TEST_F(board, overflows_a_short_buffer)
{
	ASSERT_EQ(2, bulk(0x02, BYTES(0xaa, 0x87)));
	EXPECT_EQ(-1, bulk(0x81, replies, 3));
	EXPECT_EQ(EOVERFLOW, errno);
}

TEST_F(board, recovers_after_a_cancel)
{
	struct usbdevfs_urb urb;

	for (int round = 0; round < 3; round++) {
		ASSERT_TRUE(block_engine(&urb));
		ASSERT_EQ(0, ioctl(device, USBDEVFS_DISCARDURB, &urb));
		ASSERT_EQ(&urb, reap(PATIENCE_MS));
		ASSERT_TRUE(enter_mode());
		EXPECT_TRUE(echoes());
	}
}

TEST_F(board, recovers_after_a_port_reset)
{
	ASSERT_EQ(2, bulk(0x02, BYTES(0x88, 0x83)));
	ASSERT_EQ(0, ioctl(device, USBDEVFS_RESET));
	ASSERT_TRUE(request(0x0b, 0x0800));
	EXPECT_TRUE(echoes());
}

TEST_F(board, comes_back_after_an_unplug)
{
	struct pollfd gone = { .fd = device };
	struct usbdevfs_urb urb;

	ASSERT_TRUE(block_engine(&urb));
	ASSERT_TRUE(tell_simulator("unplug"));
	ASSERT_EQ(1, poll(&gone, 1, PATIENCE_MS));
	EXPECT_EQ(&urb, reap(0));
	EXPECT_NE(0, urb.status);
	close(device);
	ASSERT_TRUE(tell_simulator("plug"));
	ASSERT_TRUE(open_board());
	EXPECT_TRUE(echoes());
}

TEST_HARNESS_MAIN
