// SPDX-License-Identifier: GPL-2.0
/* The FT2232H's command processor: entering host bus mode, and queueing commands. */

#include "board.h"

#define REQUEST_RESET		0x00
#define RESET_PORT		0
#define RESET_COMMANDS		1
#define RESET_REPLIES		2
#define REQUEST_FLOW_CONTROL	0x02
#define FLOW_RTS_CTS		0x01
#define REQUEST_EVENT_CHARACTER	0x06
#define REQUEST_ERROR_CHARACTER	0x07
#define REQUEST_LATENCY		0x09
#define REQUEST_MODE		0x0b
#define MODE_NONE		0x0000
#define MODE_HOST_BUS		0x0800

/* We ask for each reply, so this only sets how often empty packets come during a wait. */
#define LATENCY_MS		100

#define OP_SET_PINS		0x82
#define OP_READ_PINS		0x83
#define OP_SEND_NOW		0x87
#define OP_WAIT_HIGH		0x88
#define OP_SHORT_STROBES	0x8a
#define OP_LONG_STROBES		0x8b	/* which also doubles each byte read */
#define OP_READ			0x90
#define OP_WRITE		0x92
#define OP_SETS_ADDRESS		0x01

/* Added to every timeout, for scheduling and for sending the bytes at USB full speed. */
#define SLACK_MS		2000
#define BYTES_PER_MS		200

static void put(struct board *board, u8 byte)
{
	board->commands[board->length++] = byte;
}

static void put_cycle(struct board *board, u8 op, u8 address, u8 low)
{
	if (board->address == address) {
		put(board, op);
	} else {
		put(board, op | OP_SETS_ADDRESS);
		put(board, address);
	}
	put(board, low);
	board->address = address;
}

void ft_queue_write(struct board *board, u8 address, u8 value)
{
	put_cycle(board, OP_WRITE, address, 0);
	put(board, value);
}

u32 ft_read_size(const struct board *board)
{
	return board->short_strobes ? 1 : 2;
}

/*
 * A read that also sets the low address byte. That shares its pins with the data, so a
 * data line that nothing drives reads back as its bit of @low_address.
 */
u32 ft_queue_probe(struct board *board, u8 address, u8 low_address)
{
	u32 index = board->replies_due;

	put_cycle(board, OP_READ, address, low_address);
	board->replies_due += ft_read_size(board);
	return index + (!board->short_strobes && board->second_copy);
}

u32 ft_queue_read(struct board *board, u8 address)
{
	return ft_queue_probe(board, address, 0);
}

static void put_strobes(struct board *board)
{
	put(board, board->short_strobes ? OP_SHORT_STROBES : OP_LONG_STROBES);
}

/* It is unconfirmed whether long strobes double this reply too, so use short ones for it. */
u32 ft_queue_pins(struct board *board)
{
	put(board, OP_SHORT_STROBES);
	put(board, OP_READ_PINS);
	put_strobes(board);
	return board->replies_due++;
}

void ft_queue_wait(struct board *board)
{
	put(board, OP_WAIT_HIGH);
}

u8 ft_reply(const struct board *board, u32 index)
{
	return board->failed ? 0xff : board->replies[index];
}

/* Send the queued commands and read their replies. After a failure, call ft_start(). */
int ft_send_within(struct board *board, unsigned int timeout_ms)
{
	struct wire_reply reply = { .data = board->replies, .wanted = board->replies_due };
	int err = -EIO;

	if (reply.wanted)
		put(board, OP_SEND_NOW);
	if (!board->failed)
		err = wire_exchange(board->wire, board->commands, board->length, &reply,
				    timeout_ms);
	board->failed = err;
	board->length = 0;
	board->replies_due = 0;
	return err;
}

/* The same, with a timeout that allows the queue's wait opcodes @wait_ms in total. */
int ft_send(struct board *board, unsigned int wait_ms)
{
	return ft_send_within(board, wait_ms + SLACK_MS + board->length / BYTES_PER_MS);
}

/* Leave and re-enter host bus mode. This is also the only way to end a stuck wait opcode. */
static int enter_mode(struct board *board)
{
	static const struct {
		u8 request;
		u16 value;
		u8 setting;
	} steps[] = {
		{ REQUEST_MODE, MODE_NONE, 0 },
		{ REQUEST_RESET, RESET_PORT, 0 },
		/* Purge the buffers, or leftover bytes would run as commands. */
		{ REQUEST_RESET, RESET_COMMANDS, 0 },
		{ REQUEST_RESET, RESET_REPLIES, 0 },
		{ REQUEST_EVENT_CHARACTER, 0, 0 },
		{ REQUEST_ERROR_CHARACTER, 0, 0 },
		{ REQUEST_LATENCY, LATENCY_MS, 0 },
		{ REQUEST_FLOW_CONTROL, 0, FLOW_RTS_CTS },
		{ REQUEST_MODE, MODE_HOST_BUS, 0 },
	};
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < ARRAY_SIZE(steps); i++)
		err = wire_request(board->wire, steps[i].request, steps[i].value,
				   steps[i].setting);
	board->failed = err;
	board->address = -1;
	board->length = 0;
	board->replies_due = 0;

	/* Make both I/O pins inputs. The reply shows that commands are being run. */
	put(board, OP_SET_PINS);
	put(board, 0);
	put(board, 0);
	ft_queue_pins(board);
	return ft_send(board, 0);
}

/* Start or restart the FT2232H. The 53C80 and the drives keep their state. */
int ft_start(struct board *board)
{
	int err;

	if (!enter_mode(board))
		return 0;
	err = wire_reset(board->wire);
	if (err)
		return err;
	return enter_mode(board);
}

void ft_stop(struct board *board)
{
	/* Leaving may repeat the last cycle, so make that a harmless one. */
	ft_queue_write(board, NCR5380_SELECT_ENABLE, 0);
	ft_send(board, 0);
	wire_request(board->wire, REQUEST_MODE, MODE_NONE, 0);
}
