// SPDX-License-Identifier: GPL-2.0
/* a2sim.so, called as QEMU calls it, and a2sim-check. */
#include <dlfcn.h>
#include <fcntl.h>
#include <kselftest_harness.h>
#include <libgen.h>
#include <limits.h>
#include <linux/ppdev.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "port/protocol.h"
#include "support/bench.h"

static int (*library_open)(const char *path, int flags);
static int (*library_ioctl)(int fd, unsigned long request, ...);
static char output[256];

static const char *built(const char *name)
{
	static char path[PATH_MAX];
	char self[PATH_MAX] = "";

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		abort();
	snprintf(path, sizeof(path), "%s/../../%s", dirname(self), name);
	return path;
}

static int open_port(const char *path)
{
	void *library = dlopen(built("lib/a2sim.so"), RTLD_NOW);

	if (!library)
		abort();
	library_open = dlsym(library, "__open64_2");
	library_ioctl = dlsym(library, "ioctl");
	return library_open(path, O_RDWR);
}

static void pulse(int port, uint8_t data, uint8_t control)
{
	library_ioctl(port, PPWDATA, &data);
	library_ioctl(port, PPWCONTROL, &control);
	library_ioctl(port, PPWCONTROL, &(uint8_t){ 0 });
}

static void set_direction(int port, int input, uint8_t control)
{
	library_ioctl(port, PPDATADIR, &input);
	library_ioctl(port, PPWCONTROL, &control);
}

static int open_at_signature(void)
{
	int port;

	setenv("A2SIM_PORT0", "port", 1);
	port = open_port("/dev/a2sim0");
	pulse(port, 0x00, 0x00);
	pulse(port, 0xfe, 0x08);
	pulse(port, 0x50, 0x01);
	set_direction(port, 1, 0x08);
	return port;
}

/* Returns the exit status, and leaves standard error in output. */
static int in_child(void (*function)(void))
{
	int ends[2], status;
	pid_t child = pipe(ends) ? -1 : fork();

	if (child < 0)
		abort();
	if (!child) {
		dup2(ends[1], STDERR_FILENO);
		function();
		_exit(0);
	}
	close(ends[1]);
	waitpid(child, &status, 0);
	memset(output, 0, sizeof(output));
	if (read(ends[0], output, sizeof(output) - 1) < 0)
		abort();
	close(ends[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

TEST(ppdev_calls_reach_the_adapter)
{
	int port = open_at_signature();
	uint8_t byte = 0;

	EXPECT_EQ(0, library_ioctl(port, PPCLAIM));
	EXPECT_EQ(0, library_ioctl(port, PPRDATA, &byte));
	EXPECT_EQ(0x6c, byte);
	/* One raw write may both release the strobe and change the direction. */
	set_direction(port, 0, 0x00);
	library_ioctl(port, PPRDATA, &byte);
	EXPECT_EQ(0x50, byte);
	EXPECT_EQ(-1, open_port("/dev/a2sim1"));
	EXPECT_LE(0, open_port("/dev/null"));
}

static uint8_t tunnel(int port, enum tunnel_operation operation, uint8_t byte)
{
	library_ioctl(port, PPWCONTROL, &(uint8_t){ TUNNEL_MARK | operation });
	library_ioctl(port, PPWDATA, &byte);
	library_ioctl(port, PPRDATA, &byte);
	return byte;
}

static bool read_timed_out(int port)
{
	uint8_t status = 0;

	library_ioctl(port, PPRSTATUS, &status);
	return status & TUNNEL_TIMED_OUT;
}

TEST(the_tunnel_carries_epp_with_init_low)
{
	uint8_t byte = 0;
	int port;

	setenv("A2SIM_PORT0", "port adapter=t358,port=epp", 1);
	port = open_port("/dev/a2sim0");
	EXPECT_EQ(TUNNEL_IDENTITY | TUNNEL_HAS_TRISTATE | TUNNEL_HAS_EPP,
		  tunnel(port, TUNNEL_IDENTIFY, 0));
	EXPECT_EQ(TUNNEL_TIMED_OUT, tunnel(port, TUNNEL_EPP_WRITE_DATA, 0));
	tunnel(port, TUNNEL_EPP_READ_DATA, 0);
	EXPECT_TRUE(read_timed_out(port));

	tunnel(port, TUNNEL_WRITE_DATA, 0xf7);
	tunnel(port, TUNNEL_WRITE_CONTROL, 0x00);
	tunnel(port, TUNNEL_WRITE_CONTROL, 0x08);
	tunnel(port, TUNNEL_WRITE_CONTROL, 0x00);
	tunnel(port, TUNNEL_SET_DIRECTION, 1);
	EXPECT_EQ(0, tunnel(port, TUNNEL_EPP_WRITE_ADDRESS, 0x80));
	EXPECT_EQ(0, tunnel(port, TUNNEL_EPP_WRITE_DATA, 0x5a));
	EXPECT_EQ(0x5a, tunnel(port, TUNNEL_EPP_READ_DATA, 0x33));
	EXPECT_FALSE(read_timed_out(port));

	/* Afterwards the port has QEMU's data and direction. */
	library_ioctl(port, PPWCONTROL, &(uint8_t){ 0x0c });
	library_ioctl(port, PPRDATA, &byte);
	EXPECT_EQ(0x33, byte);
}

static void set_direction_too_early(void)
{
	set_direction(open_at_signature(), 0, 0x08);
}

TEST(a_breach_ends_the_process)
{
	EXPECT_EQ(70, in_child(set_direction_too_early));
	EXPECT_EQ(0, strncmp(output, "a2sim: protocol breach: the host", 32));
}

static const char *send_control(int client, const char *line)
{
	ssize_t length;

	dprintf(client, "%s\n", line);
	length = read(client, output, sizeof(output) - 1);
	output[length > 0 ? length : 0] = '\0';
	return output;
}

TEST(the_socket_serves_both_ports)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	char folder[] = "/tmp/a2sim-XXXXXX", drives[64];
	int client = socket(AF_UNIX, SOCK_STREAM, 0);

	ASSERT_NE(NULL, mkdtemp(folder));
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/s", folder);
	snprintf(drives, sizeof(drives), "port\ncdrom 2:%s\n", image_path());
	setenv("A2SIM_CONTROL", address.sun_path, 1);
	setenv("A2SIM_PORT0", "port", 1);
	setenv("A2SIM_PORT1", drives, 1);
	open_port("/dev/a2sim0");
	EXPECT_EQ(0, connect(client, &address, sizeof(address)));
	unlink(address.sun_path);
	rmdir(folder);

	EXPECT_STREQ("ok\n", send_control(client, "port 1 power 2 off"));
	EXPECT_STREQ("error: no drive has SCSI ID 2\n",
		     send_control(client, "power 2 off"));
	EXPECT_STREQ("error: there is no such port\n",
		     send_control(client, "port 2 log"));
}

static void run_check(void)
{
	execl(built("bin/a2sim-check"), "a2sim-check", NULL);
	abort();
}

TEST(the_checker_gives_one_line_and_status_2)
{
	setenv("A2SIM_PORT0", "port chip=mame", 1);
	EXPECT_EQ(0, in_child(run_check));
	EXPECT_STREQ("", output);
	setenv("A2SIM_PORT1", "port\nplotter 0:x", 1);
	EXPECT_EQ(2, in_child(run_check));
	EXPECT_EQ(0, strncmp(output, "a2sim-check: ", 13));
	EXPECT_STREQ("'plotter'\n", strchr(output, '\''));
}

TEST_HARNESS_MAIN
