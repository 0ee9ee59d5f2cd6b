/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Apple's device calls, and raw commands. A call runs under its bus's lock, on a
 * copy of the caller's data, and returns an errno with its cause in @reason.
 */
#ifndef A2SCSI_CALLS_H
#define A2SCSI_CALLS_H

#include "scsi/cd/cd.h"
#include "block/core.h"
#include "scsi/opcodes.h"
#include "scsi/raw.h"

/* Each bus is a card in slot 5 of an Apple II of its own. */
#define CARD_SLOT		5
#define SLOT_WORD		(0x0008 | CARD_SLOT)

struct call {
	struct a2scsi_bus *bus;
	const struct a2scsi_caller *caller;
	struct a2scsi_call *args;	/* NULL for a raw command */
	char *reason;
	u16 error;		/* Apple's code, where the errno does not imply it */

	u8 *data;		/* with room for whole sectors */
	u32 length;
	u32 moved;
	bool replied;		/* the bytes moved go back to the caller */

	struct a2scsi_device *device;	/* NULL for a raw command */
	struct a2scsi_slot *slot;	/* NULL if the drive has gone */
	struct a2scsi_node *node;	/* NULL if the medium lacks this partition */
	bool surplus;			/* a SmartPort unit that it lacks */
	struct a2scsi_result result;	/* of the last command */
	const char *fault;		/* what the drive layer made of it */
};

#define call_fail(call, err, ...)	a2scsi_fail((call)->reason, err, __VA_ARGS__)
#define call_refuse(call, code, err, ...) \
	((call)->error = (code), call_fail(call, err, __VA_ARGS__))

/* errors.c */
u16 call_gsos_error(const struct call *call, int err);
u16 call_smartport_error(const struct call *call, int err);
u16 call_prodos_error(const struct call *call, int err);
u16 call_manager_error(const struct call *call, int err);

/* rejection.c */
void call_name_sense(struct call *call);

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
/* Both report a switch, once. The first accepts a medium that cannot be read. */
int call_need_medium(struct call *call);
int call_need_blocks(struct call *call);
/* Has there been a switch that the caller has not been told of? Now it has. */
bool call_take_switch(struct call *call);
int call_tie_to_medium(struct call *call);
/* Turns @err into the news of a switch, if that is its cause and is still to be told. */
int call_tell_switch(struct call *call, int err);
/* Asks the drive; returns an errno only if the caller was killed. */
int call_is_on_line(struct call *call);
/* The second passes on @err, having given a failure its cause. */
int call_lock_drive(struct call *call);
int call_unlock_drive(struct call *call, int err);
/* Gives @length bytes, which must fit. */
int call_reply(struct call *call, const void *bytes, u32 length);
int call_need_list(struct call *call, u32 length);

static inline bool call_has_blocks(const struct call *call)
{
	return a2scsi_has_blocks(&call->device->identity);
}

static inline bool call_has_format_options(const struct call *call)
{
	return call_has_blocks(call) && call->device->identity.kind != A2SCSI_KIND_CD &&
	       !call->device->entry;
}

/* transfer.c */
u32 call_block_size(const struct call *call);
u32 call_block_count(const struct call *call, u32 block_size);
/* Returns how many sectors were moved in @done, if that is not NULL. */
int call_move_sectors(struct call *call, struct a2scsi_node *node, struct a2scsi_io io,
		      u32 *done);
int call_move_blocks(struct call *call, enum a2scsi_direction direction, u32 block_size,
		     u32 bytes);

/* refresh.c */
/* Runs a status call on whatever disk is in the drive, and leaves a switch to be reported. */
int call_ignoring_switch(struct call *call, int (*status)(struct call *call));
/* As call_is_on_line(), and the size is up to date if it is. */
int call_refresh_size(struct call *call);
/* Returns an errno only if the caller was killed. */
int call_refresh_block_size(struct call *call);

/* characters.c */
int call_set_open(struct call *call, bool open);
int call_move_characters(struct call *call, enum a2scsi_direction direction);
bool call_input_waits(struct call *call);

/* command.c. These use the call's data. */
int call_send(struct call *call, struct a2scsi_command *command);
int call_command(struct call *call, struct a2scsi_command *command);
/* Sends a command to the whole drive of a SmartPort unit, or of a head device. */
int call_drive_command(struct call *call, struct a2scsi_command *command);
int call_cd(struct call *call, struct a2scsi_cd_request *request);

/* eject.c */
int call_eject(struct call *call);
int call_eject_linked(struct call *call);
int call_load(struct call *call);

/* reset.c */
int call_reset_drive(struct call *call);
int call_reset_bus(struct call *call);
int call_rescan_bus(struct call *call);
int call_init_bus(struct call *call);

/* format.c */
int call_format_unit(struct call *call, u16 interleave);
int call_format_if_blank(struct call *call);

/* map.c */
int call_get_map(struct call *call);
int call_set_map(struct call *call);
int call_set_owner(struct call *call);
long call_check_edit_ioctl(struct call *call, struct a2scsi_manage __user *user);
/* Lends @action the room for a map. */
int call_with_map(struct call *call, int (*action)(struct call *call, struct a2scsi_map *map));
int call_write_map(struct call *call, u64 sector, u32 count, u8 *data);

/* The families of calls. Each has a test for whether a call takes the caller's data. */
bool call_smartport_sends(const struct a2scsi_call *args);
int call_smartport(struct call *call);
int call_smartport_status(struct call *call, bool extended);
int call_smartport_last_error(struct call *call);
int call_smartport_control(struct call *call);
int call_smartport_cd(struct call *call);
u32 call_smartport_block_size(const struct call *call);
int call_select_unit(struct call *call, unsigned int unit);

bool call_prodos_sends(const struct a2scsi_call *args);
int call_prodos(struct call *call);

bool call_gsos_sends(const struct a2scsi_call *args);
int call_gsos(struct call *call);
int call_gsos_info(struct call *call);
int call_gsos_rename(struct call *call);
int call_gsos_status(struct call *call);
int call_gsos_control(struct call *call);
int call_gsos_subcall(struct call *call);
bool call_is_linked(const struct call *call, bool on_line);

/* manager.c */
long call_targets_ioctl(struct call *call, struct a2scsi_targets __user *user);
long call_claim_ioctl(struct call *call, struct a2scsi_claim __user *user);
long call_raw_ioctl(struct call *call, struct a2scsi_raw __user *user);
/* Copies the data in and out. @id is for a call through the bus. */
int call_raw(struct call *call, u32 id, struct a2scsi_command *command, void __user *buffer);
int call_select_drive(struct call *call, u32 id);
int call_check_read_length(struct call *call, const struct a2scsi_command *command);

/* linux.c: SG_IO and the ioctls that go with it. */
long call_linux_ioctl(struct call *call, unsigned int cmd, void __user *user);

#endif /* A2SCSI_CALLS_H */
