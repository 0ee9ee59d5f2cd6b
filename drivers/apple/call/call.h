/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The steps that Apple's calls and raw commands share. A call runs under its bus's lock
 * and on a copy of the caller's data. It returns 0 or an errno, with the cause of a
 * failure in its @reason.
 */
#ifndef A2SCSI_CALL_CALL_H
#define A2SCSI_CALL_CALL_H

#include "apple/state/state.h"
#include "scsi/cd/cd.h"

/* Each bus appears as the SCSI card in expansion slot 5 of a separate Apple II. */
#define CARD_SLOT		5
#define SLOT_WORD		(0x0008 | CARD_SLOT)

/**
 * struct call - one call in progress
 * @bus: the bus
 * @caller: the open file through which it came
 * @args: a copy of its arguments, or %NULL for a raw command
 * @reason: receives the cause of a failure
 * @error: Apple's error code, where the errno does not imply it
 * @data: a copy of the caller's buffer, with room for whole sectors
 * @length: the size of the caller's buffer
 * @moved: how many bytes have been transferred
 * @replied: those bytes are to be copied back to the caller
 * @device: its device, or %NULL for a raw command
 * @slot: its drive, or %NULL if that has gone
 * @node: its node, or %NULL if the present medium lacks that partition
 * @surplus: the call names a SmartPort unit for which the present medium has no partition
 * @for_whole_drive: the driver makes this call itself, to eject a disk. It is not confined to
 *	the caller's partition, and its unlock and eject commands are not sent if they have hung
 *	the drive before.
 * @ctx: valid between call_lock_drive() and call_unlock_drive()
 * @result: the result of its last command
 * @fault: the drive's fault after that command
 */
struct call {
	struct a2scsi_bus *bus;
	const struct a2scsi_caller *caller;
	struct a2scsi_call *args;
	char *reason;
	u16 error;

	u8 *data;
	u32 length;
	u32 moved;
	bool replied;

	struct a2scsi_device *device;
	struct a2scsi_slot *slot;
	struct a2scsi_node *node;
	bool surplus;
	bool for_whole_drive;

	struct a2scsi_context ctx;
	struct a2scsi_result result;
	const char *fault;
};

/* Both set the call's reason and yield @err. The second also sets Apple's error code. */
#define call_fail(call, err, ...)	a2scsi_fail((call)->reason, err, __VA_ARGS__)
#define call_refuse(call, code, err, ...) \
	((call)->error = (code), call_fail(call, err, __VA_ARGS__))

/*
 * For each drive, the value of a2scsi_apple_bus.switches that has been reported to this open
 * file of the bus. NULL if the call came through a device's node.
 */
static inline u32 *call_switches_seen(const struct call *call)
{
	return call->caller->hook_data;
}

static inline bool call_has_blocks(const struct call *call)
{
	return a2scsi_has_blocks(&call->device->identity);
}

/* access.c */
int call_begin(struct call *call);
void call_end(struct call *call);
int call_select(struct call *call, struct a2scsi_device *device);
bool call_is_privileged(void);
int call_need_privilege(struct call *call, const char *what);
int call_need_writer(struct call *call);
int call_need_write_enabled(struct call *call);
int call_need_whole_drive(struct call *call);
int call_need_drive(struct call *call);
int call_need_cd(struct call *call);
bool call_take_switch(struct call *call);
int call_report_switch(struct call *call, int err);
int call_bind_to_medium(struct call *call);
int call_need_medium(struct call *call);
int call_need_blocks(struct call *call);
int call_is_on_line(struct call *call);
int call_lock_drive(struct call *call);
int call_unlock_drive(struct call *call, int err);
int call_reply(struct call *call, const void *bytes, u32 length);
int call_need_list(struct call *call, u32 length);

/* transfer.c */
u32 call_block_size(const struct call *call);
u32 call_block_count(const struct call *call, u32 block_size);
int call_move_drive_sectors(struct call *call, enum a2scsi_direction direction, u64 sector,
			    u32 count, u8 *data, u32 *done);
int call_move_blocks(struct call *call, enum a2scsi_direction direction, u32 block_size, u32 bytes);

/* characters.c */
int call_set_open(struct call *call, bool open);
bool call_input_waits(struct call *call);
int call_move_characters(struct call *call, enum a2scsi_direction direction);

/* command.c */
int call_send_once(struct call *call, struct a2scsi_command *command);
int call_send_retrying(struct call *call, struct a2scsi_command *command);
int call_send_to_whole_drive(struct call *call, struct a2scsi_command *command);
int call_cd(struct call *call, struct a2scsi_cd_request *request);
int call_check_read_length(struct call *call, const struct a2scsi_command *command);

/* refresh.c */
int call_ignoring_switch(struct call *call, int (*status)(struct call *call));
int call_refresh_size(struct call *call);
int call_refresh_block_size(struct call *call);

/* eject.c */
int call_load(struct call *call);
int call_eject(struct call *call);
int call_eject_linked(struct call *call);

/* reset.c */
int call_reset_drive(struct call *call);
int call_reset_bus(struct call *call);
int call_rescan_bus(struct call *call);
int call_init_bus(struct call *call);

/* format.c */
int call_format_unit(struct call *call, u16 interleave);
int call_format_if_blank(struct call *call);

/* map.c */
int call_write_map(struct call *call, u64 sector, u32 count, u8 *data);
int call_with_map(struct call *call, int (*action)(struct call *call, struct a2scsi_map *map));

/* errors.c */
u16 call_gsos_error(const struct call *call, int err);
u16 call_smartport_error(const struct call *call, int err);
u16 call_prodos_error(const struct call *call, int err);
u16 call_manager_error(const struct call *call, int err);

/* sense_names.c */
void call_name_sense(struct call *call);

#endif /* A2SCSI_CALL_CALL_H */
