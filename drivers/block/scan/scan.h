/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding drives and partitions, and keeping the nodes in step with them. The caller must
 * hold the bus's lock, except for a2scsi_poller() and a2scsi_format_work().
 */
#ifndef A2SCSI_BLOCK_SCAN_SCAN_H
#define A2SCSI_BLOCK_SCAN_SCAN_H

#include "block/node.h"

/* slots.c */
struct a2scsi_slot *a2scsi_slot_alloc(struct a2scsi_bus *bus, unsigned int id);
int a2scsi_slot_publish(struct a2scsi_slot *slot);
void a2scsi_slot_mark_gone(struct a2scsi_slot *slot);
void a2scsi_slot_remove(struct a2scsi_slot *slot);

/* scan.c */
void a2scsi_slot_update_identity(struct a2scsi_slot *slot);
void a2scsi_slot_log(const struct a2scsi_slot *slot);
int a2scsi_slot_reprobe(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason);
int a2scsi_scan(struct a2scsi_bus *bus, const struct a2scsi_caller *caller, u32 id,
		const enum a2scsi_scheme *scheme, char *reason);

/* partitions.c */
int a2scsi_slot_read_map(struct a2scsi_slot *slot, struct a2scsi_map *map,
			 enum a2scsi_scheme scheme);
int a2scsi_slot_scan_map(struct a2scsi_slot *slot, enum a2scsi_scheme scheme,
			 bool new_medium, char *reason);
void a2scsi_slot_replace_orphans(struct a2scsi_slot *slot);

/* medium.c */
extern unsigned int a2scsi_poll_ms;
void a2scsi_poll_soon(struct a2scsi_bus *bus);
void a2scsi_slot_announce_medium(struct a2scsi_slot *slot);
bool a2scsi_slot_needs_revalidation(const struct a2scsi_slot *slot);
void a2scsi_slot_revalidate(struct a2scsi_slot *slot);
int a2scsi_slot_poll(struct a2scsi_slot *slot, const struct a2scsi_caller *caller);
void a2scsi_poller(struct work_struct *work);

/* settings.c */
int a2scsi_bus_preset(struct a2scsi_bus *bus, u32 id, const struct a2scsi_preset *preset,
		      char *reason);
int a2scsi_slot_configure(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			  const struct a2scsi_settings *settings, char *reason);

/* enable.c */
int a2scsi_slot_write_enable(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			     char *reason);

/* format.c */
void a2scsi_format_work(struct work_struct *work);
int a2scsi_slot_format(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
		       struct a2scsi_command *command, a2scsi_send_fn *send, char *reason);

#endif /* A2SCSI_BLOCK_SCAN_SCAN_H */
