/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that manage whole buses share. */
#ifndef A2SCSI_BLOCK_MANAGE_INTERNAL_H
#define A2SCSI_BLOCK_MANAGE_INTERNAL_H

#include "adapters/linux/registry.h"
#include "block/bus.h"

#define A2SCSI_MAX_BUSES	256

/* init.c */
extern struct class a2scsi_class;
extern dev_t a2scsi_first_devt;
extern struct workqueue_struct *a2scsi_removals;

/* buses.c */
extern struct list_head a2scsi_buses;	/* guarded by a2scsi_config_lock */
struct a2scsi_bus *a2scsi_bus_add(const struct a2scsi_driver *driver,
				  struct a2scsi_adapter *adapter);
int a2scsi_bus_detach(struct a2scsi_bus *bus, char *reason);
void a2scsi_bus_remove(struct a2scsi_bus *bus);
int a2scsi_bus_await_removal(struct a2scsi_bus *bus);

/* attach.c */
int a2scsi_attach(struct a2scsi_attach *request, const struct a2scsi_preset *preset);
void a2scsi_attach_init(void);
void a2scsi_attach_exit(void);

/* control.c */
extern const struct file_operations a2scsi_control_ops;
extern const struct file_operations a2scsi_bus_ops;

/* power.c */
extern const struct dev_pm_ops a2scsi_pm_ops;
int a2scsi_power_init(void);
void a2scsi_power_exit(void);

#endif /* A2SCSI_BLOCK_MANAGE_INTERNAL_H */
