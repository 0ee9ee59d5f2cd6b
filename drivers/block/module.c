// SPDX-License-Identifier: GPL-2.0
/* The core module's parameters, start and end. */

#include "core.h"
#include "scsi/raw.h"

#define MAX_FORMAT_SECONDS	(48 * 3600)

static int set_seconds(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 1, param->arg == &a2scsi_format_timeout ?
				     MAX_FORMAT_SECONDS : A2SCSI_MAX_SECONDS);
}

static const struct kernel_param_ops seconds_ops = {
	.set = set_seconds,
	.get = param_get_uint,
};

module_param_cb(timeout, &seconds_ops, &a2scsi_timeout, 0644);
MODULE_PARM_DESC(timeout, "Seconds that a drive may take over a command (default 30)");
module_param_cb(spinup_timeout, &seconds_ops, &a2scsi_spinup_timeout, 0644);
MODULE_PARM_DESC(spinup_timeout, "Seconds that a drive may take to become ready (default 60)");
module_param_cb(format_timeout, &seconds_ops, &a2scsi_format_timeout, 0644);
MODULE_PARM_DESC(format_timeout, "Seconds that a drive may take to format (default 14400)");
module_param_named(poll_ms, a2scsi_poll_ms, uint, 0644);
MODULE_PARM_DESC(poll_ms, "Milliseconds between looks for a change of disk, or 0 for none (default 2000)");

struct class a2scsi_class = {
	.name = "a2scsi",
	.dev_groups = a2scsi_bus_groups,
	.pm = pm_sleep_ptr(&a2scsi_pm_ops),
};

dev_t a2scsi_first_devt;
/* Our own, since sg3_utils takes any disk on the shared major for NVMe. */
int a2scsi_disk_major;
/* For formats and write-back. */
struct workqueue_struct *a2scsi_background;
/* Freezable, so that no bus is removed while it is being suspended. */
struct workqueue_struct *a2scsi_removals;

static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "a2ctl",
	.fops = &a2scsi_control_ops,
};

static int __init a2scsi_init(void)
{
	int err = -ENOMEM;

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
module_init(a2scsi_init);

/* The adapters' modules have gone before, and their buses with them. */
static void __exit a2scsi_exit(void)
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
module_exit(a2scsi_exit);

MODULE_DESCRIPTION("Vintage Apple II SCSI drives");
MODULE_LICENSE("GPL");
MODULE_VERSION(A2SCSI_VERSION);
