// SPDX-License-Identifier: GPL-2.0

#include <linux/a2scsi.h>
#include <linux/cdrom.h>
#include <scsi/sg.h>
#include <sys/ioctl.h>

#include "layout.h"
#include "random.h"
#include "random_ioctls.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))

/* A reset or a rescan takes seconds, so only one in this many that are drawn is sent. */
#define SLOW_ODDS	200
#define DATA_SIZE	4096
#define CANARY		0xc3

/* Indexed by the opcode's top three bits. */
static const uint8_t cdb_lengths[] = { 6, 10, 10, 16, 16, 12, 10, 10 };

static uint64_t state;
static uint8_t data[2 * DATA_SIZE];
bool wrote_past_the_count;

void seed_ioctls(uint64_t seed)
{
	state = seed;
}

static uint32_t below(uint32_t limit)
{
	return random_below(&state, limit);
}

/* Large values are rare, since the driver rejects nearly all of them at once. */
static uint32_t usually_below(uint32_t limit)
{
	return below(16) ? below(limit) : random_next(&state) >> below(64);
}

static uint32_t draw_length(void)
{
	static const uint32_t lengths[] = { 0, 2, 4, 6, 8, 64, 512, 1024 };

	return below(4) ? lengths[below(ARRAY_SIZE(lengths))] : below(8) ? below(600) : ~below(9);
}

static uint64_t draw_buffer(void)
{
	return below(32) ? (uintptr_t)data : random_next(&state) | 1ULL << 63;
}

static void draw_bytes(uint8_t *bytes, size_t length)
{
	while (length--)
		*bytes++ = below(4) ? 0 : usually_below(4);
}

static bool is_slow(unsigned long command, const struct a2scsi_call *call)
{
	unsigned int number = call->call & ~A2SCSI_SP_EXTENDED;

	return command == A2SCSI_IOC_SMARTPORT &&
	       (number == A2SCSI_SP_INIT ||
		(number == A2SCSI_SP_CONTROL &&
		 (!call->code || call->code == A2SCSI_SP_HARD_RESET || call->code == A2SCSI_SP_SET_NEW_SDAT)));
}

static int random_call(int fd, unsigned long command)
{
	static const uint16_t gsos[] = { 0x2010, 0x2014, 0x202c, 0x202d, 0x202d, 0x202e, 0x202e, 0x202f,
					 0x2030, 0x2036 };
	struct a2scsi_call call = {
		.buffer = draw_buffer(),
		.request_count = draw_length(),
		.block = usually_below(2100),
		.call = below(2) ? A2SCSI_SP_CONTROL : usually_below(10) | (below(2) ? 0x40 : 0),
		.code = usually_below(0x2c),
		.unit = below(2) ? 0 : usually_below(10),
		.value = below(2) ? 512 : usually_below(3),
		.param_count = below(8) ? 0 : below(7),
		.reserved[0] = !below(64),
	};
	int result;

	if (command == A2SCSI_IOC_GSOS) {
		call.call = gsos[below(ARRAY_SIZE(gsos))];
		call.code = below(2) ? usually_below(10) : 0x8000 + (below(2) ? below(0x40) : below(0x100));
	} else if (command == A2SCSI_IOC_PRODOS) {
		call.call = usually_below(4);
		call.unit = below(0x100);
	} else if (!call.unit) {
		call.unit = usually_below(9);
	}
	if (is_slow(command, &call) && below(SLOW_ODDS))
		call.code = call.call = A2SCSI_SP_STATUS;
	draw_bytes(call.command_data + 1, sizeof(call.command_data) - 1);

	result = ioctl(fd, command, &call);
	wrote_past_the_count |= call.transfer_count > call.request_count ||
				(call.request_count <= DATA_SIZE && call.request_count >= 16 &&
				 data[call.request_count] != CANARY);
	return result;
}

static int random_command(int fd, bool by_sg_io)
{
	struct a2scsi_raw raw = {
		.buffer = draw_buffer(),
		.length = draw_length(),
		.id = usually_below(7),
		.cdb_length = below(2) ? 6 : below(4) ? 10 : below(20),
		.direction = usually_below(3),
	};
	struct sg_io_hdr header = {
		.interface_id = 'S',
		.dxfer_direction = -(int)usually_below(5),
		.mx_sb_len = below(64),
		.dxfer_len = raw.length,
		.dxferp = data,
		.cmdp = raw.cdb,
		.sbp = data + DATA_SIZE,
	};

	draw_bytes(raw.cdb, sizeof(raw.cdb));
	raw.cdb[0] = below(2) ? below(0x40) : below(0x100);
	/* Keep short CDBs rare: the drive waits for the rest, until the bus is reset. */
	if (below(SLOW_ODDS) && raw.cdb_length >= 6 && raw.cdb_length <= 16)
		raw.cdb_length = cdb_lengths[raw.cdb[0] >> 5];
	header.cmd_len = raw.cdb_length;
	return by_sg_io ? ioctl(fd, SG_IO, &header) : ioctl(fd, A2SCSI_IOC_RAW, &raw);
}

/*
 * Sets no valid layout but the default, and never the handshake flag, which would make the
 * test take hours.
 */
static int random_settings(int fd)
{
	struct a2scsi_configure request = {
		.id = usually_below(7),
		.settings = {
			.flags = usually_below(0x20) & ~A2SCSI_SETTING_HANDSHAKE,
			.retries = usually_below(2),
			.layout.lun = below(8) ? 0 : 8,
			.layout.block_size = below(8) ? 0 : 1 + 2 * below(200),
			.ranges = { { usually_below(100), below(2) }, { 0, below(2) } },
		},
	};

	return ioctl(fd, below(2) ? A2SCSI_IOC_GET_SETTINGS : A2SCSI_IOC_SET_SETTINGS, &request);
}

int random_ioctl(const int *fds, size_t count, size_t buses)
{
	int fd = fds[below(count)], bus = below(4) ? fds[below(buses)] : fd;
	uint8_t noise[512];
	unsigned int number;

	memset(data, CANARY, 1024 + 1);
	draw_bytes(data, 16);
	switch (below(16)) {
	case 0 ... 4:
		return random_call(bus, A2SCSI_IOC_SMARTPORT);
	case 5 ... 9:
		return random_call(fd, A2SCSI_IOC_GSOS);
	case 10:
		return random_call(bus, A2SCSI_IOC_PRODOS);
	case 11 ... 12:
		return random_command(fd, below(2));
	case 13:
		return ioctl(fd, A2SCSI_IOC_CLAIM,
			     &(struct a2scsi_claim){ .id = below(8), .release = below(16) > 0 });
	case 14:
		if (below(2))
			return random_settings(bus);
		if (!below(8))
			return ioctl(fd, below(8) ? CDROMCLOSETRAY : CDROMEJECT, 0);
		return ioctl(fd, A2SCSI_IOC_TARGETS, &(struct a2scsi_targets){ .type = usually_below(0x20) });
	default:
		random_fill(&state, noise, sizeof(noise));
		number = 0x40 + below(16);
		return ioctl(fd, _IOC(_IOC_READ | _IOC_WRITE, A2SCSI_IOC_MAGIC, number,
				      below(2) ? sizeof(struct a2scsi_call) : sizeof(struct a2scsi_raw)), noise);
	}
}

/* Mostly near an end of the partition, or where adding its start would wrap around. */
static uint32_t draw_block(uint32_t start, uint32_t blocks)
{
	static const uint32_t wraps[] = { 0, 1 << 16, 1 << 21, 1 << 24, 1U << 31 };

	switch (below(8)) {
	case 0:
		return below(2);
	case 1 ... 3:
		return blocks + 1 - below(2 + below(8));
	case 4:
		return wraps[below(ARRAY_SIZE(wraps))] - below(start + 2);
	default:
		return below(blocks);
	}
}

static void draw_write_cdb(uint8_t *cdb, uint32_t block, uint32_t count)
{
	/* WRITE in four sizes, WRITE AND VERIFY, WRITE LONG, WRITE SAME, FORMAT and REASSIGN. */
	static const uint8_t opcodes[] = { 0x0a, 0x0a, 0x0a, 0x2a, 0x2a, 0x2a, 0xaa, 0x8a,
					   0x2e, 0x3f, 0x41, 0x04, 0x07 };

	cdb[0] = opcodes[below(ARRAY_SIZE(opcodes))];
	if (cdb[0] < 0x20) {
		put_big(cdb + 1, 3, block);
		cdb[4] = count;
	} else if (cdb[0] == 0x8a) {
		put_big(cdb + 2, 8, block);
		put_big(cdb + 10, 4, count);
	} else {
		put_big(cdb + 2, 4, block);
		put_big(cdb + (cdb[0] == 0xaa ? 8 : 7), 2, count);
	}
	if (!below(8))
		cdb[1 + below(9)] ^= 1 << below(8);
}

void random_write(int fd, uint32_t start, uint32_t sectors, uint32_t own_block_size)
{
	uint32_t size = below(2) ? own_block_size : SECTOR;
	uint32_t count = below(2) ? 1 : below(DATA_SIZE / size + 1);
	struct a2scsi_call call = {
		.buffer = (uintptr_t)data,
		.request_count = (below(8) ? count : below(DATA_SIZE / size + 1)) * size,
		.block = draw_block(start * SECTOR / size, sectors * SECTOR / size),
		.call = A2SCSI_GS_DWRITE,
		.unit = below(8) ? 0 : below(16),
		.value = size,
	};
	struct a2scsi_raw raw = {
		.buffer = call.buffer,
		.length = call.request_count,
		.id = below(7),
		.direction = A2SCSI_DATA_OUT,
	};

	random_fill(&state, data, DATA_SIZE);
	draw_write_cdb(raw.cdb, call.block, count);
	raw.cdb_length = cdb_lengths[raw.cdb[0] >> 5];
	if (!below(3)) {
		ioctl(fd, A2SCSI_IOC_RAW, &raw);
		return;
	}
	if (below(2)) {
		call.call = A2SCSI_GS_DCONTROL;
		call.code = 0x8000 + raw.cdb[0];
		call.block = call.value = 0;
		memcpy(call.command_data, raw.cdb, sizeof(call.command_data));
	}
	ioctl(fd, A2SCSI_IOC_GSOS, &call);
}
