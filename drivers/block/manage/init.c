// SPDX-License-Identifier: GPL-2.0
/* Sets up drivers/block, and takes it down. */

#include "block/dev/dev.h"
#include "init.h"
#include "internal.h"

struct class a2scsi_class = {
	.name = "a2scsi",
	.dev_groups = a2scsi_bus_groups,
	.pm = pm_sleep_ptr(&a2scsi_pm_ops),
};

dev_t a2scsi_first_devt;
/* Freezable, so that no bus is removed while it is being suspended. */
struct workqueue_struct *a2scsi_removals;

static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "a2ctl",
	.fops = &a2scsi_control_ops,
};

/**
 * a2scsi_block_init() - register /dev/a2ctl and all that buses need
 * @hooks: the upper layer's hooks, which must last as long as the module
 *
 * Return: 0 or an errno.
 */
int __init a2scsi_block_init(const struct a2scsi_hooks *hooks)
{
	int err = -ENOMEM;

	a2scsi_hooks = hooks;
	a2scsi_sysfs_init();
	a2scsi_attach_init();
	a2scsi_background = alloc_workqueue("a2scsi", WQ_UNBOUND, 0);
	if (!a2scsi_background)
		return err;
	a2scsi_removals = alloc_workqueue("a2scsi_removals", WQ_UNBOUND | WQ_FREEZABLE, 0);
	if (!a2scsi_removals)
		goto destroy_background;
	a2scsi_disk_major = register_blkdev(0, "a2sd");
	if (a2scsi_disk_major < 0) {
		err = a2scsi_disk_major;
		goto destroy_removals;
	}
	err = alloc_chrdev_region(&a2scsi_first_devt, 0, A2SCSI_MAX_BUSES, "a2scsi");
	if (err)
		goto unregister_major;
	err = class_register(&a2scsi_class);
	if (err)
		goto unregister_region;
	err = a2scsi_power_init();
	if (err)
		goto unregister_class;
	err = misc_register(&control_device);
	if (err)
		goto exit_power;
	return 0;

exit_power:
	a2scsi_power_exit();
unregister_class:
	class_unregister(&a2scsi_class);
unregister_region:
	unregister_chrdev_region(a2scsi_first_devt, A2SCSI_MAX_BUSES);
unregister_major:
	unregister_blkdev(a2scsi_disk_major, "a2sd");
destroy_removals:
	destroy_workqueue(a2scsi_removals);
destroy_background:
	destroy_workqueue(a2scsi_background);
	return err;
}

/**
 * a2scsi_block_exit() - undo a2scsi_block_init()
 *
 * There are no buses left, since the adapters' modules have been unloaded first.
 */
void __exit a2scsi_block_exit(void)
{
	misc_deregister(&control_device);
	a2scsi_power_exit();
	a2scsi_attach_exit();
	destroy_workqueue(a2scsi_removals);
	destroy_workqueue(a2scsi_background);
	class_unregister(&a2scsi_class);
	unregister_chrdev_region(a2scsi_first_devt, A2SCSI_MAX_BUSES);
	unregister_blkdev(a2scsi_disk_major, "a2sd");
}
