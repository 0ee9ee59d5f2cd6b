// SPDX-License-Identifier: GPL-2.0
/*
 * a2sim_host: a SCSI controller for the test guest, since QEMU's drives never
 * hang or lose power. This file has its parameters; docs/qemu.md lists them.
 */

#include <linux/module.h>
#include <scsi/scsi_device.h>

#include "controller.h"

static struct controller controller = {
	.lock = __SPIN_LOCK_UNLOCKED(controller.lock),
};

/* Whether controller.sdev may be used. The parameter lock guards it. */
static bool added;

static char *model = "sym53c8xx";
module_param(model, charp, 0444);
MODULE_PARM_DESC(model, "sym53c8xx, buslogic, ppa or euscsi");
module_param_named(removable, controller.drive.removable, bool, 0444);
MODULE_PARM_DESC(removable, "The drive takes cartridges");
module_param_named(short_sense, controller.drive.short_sense, bool, 0644);
MODULE_PARM_DESC(short_sense, "The drive's sense has four bytes");
module_param_named(no_attention, controller.drive.no_attention, bool, 0644);
MODULE_PARM_DESC(no_attention, "The drive does not tell of a reset or of power-on");
module_param_named(resets, controller.resets, uint, 0444);
MODULE_PARM_DESC(resets, "How often the bus was reset");
module_param_array_named(commands, controller.drive.commands, uint, NULL, 0444);
MODULE_PARM_DESC(commands, "How many commands the drive got, for each opcode");

static int set_fault(struct drive *drive, const char *text)
{
	const struct fault *fault;
	unsigned int count;
	char name[16];
	int block;
	u8 opcode;

	if (sscanf(text, "fault %15s %hhx %d %u", name, &opcode, &block, &count) != 4)
		return -EINVAL;
	fault = drive_find_fault(name);
	if (!fault)
		return -EINVAL;
	drive->fault = fault;
	drive->fault_opcode = opcode;
	drive->fault_block = block;
	drive->faults_left = count;
	return 0;
}

static int obey(struct drive *drive, const char *text)
{
	if (sysfs_streq(text, "on") || sysfs_streq(text, "off")) {
		drive_switch(drive, sysfs_streq(text, "on"));
	} else if (sysfs_streq(text, "exchange")) {
		drive_load(drive, drive->blocks[0][0] + 1);
	} else if (sysfs_streq(text, "wait") || sysfs_streq(text, "expire")) {
		controller_set_patience(&controller, sysfs_streq(text, "wait"));
	} else if (sysfs_streq(text, "recount")) {
		memset(drive->commands, 0, sizeof(drive->commands));
		controller.resets = 0;
	} else {
		return set_fault(drive, text);
	}
	return 0;
}

/* As a transport class does, while a link is down and afterwards. */
static int set_link(struct scsi_device *sdev, const char *text)
{
	int error;

	mutex_lock(&sdev->state_mutex);
	if (sysfs_streq(text, "blocked"))
		error = scsi_internal_device_block_nowait(sdev);
	else if (sysfs_streq(text, "lost"))
		error = scsi_internal_device_unblock_nowait(sdev, SDEV_TRANSPORT_OFFLINE);
	else if (sysfs_streq(text, "up"))
		error = scsi_internal_device_unblock_nowait(sdev, SDEV_RUNNING);
	else
		error = -EINVAL;
	mutex_unlock(&sdev->state_mutex);
	return error;
}

static int set_control(const char *text, const struct kernel_param *parameter)
{
	size_t prefix = str_has_prefix(text, "link ");
	int error;

	if (!added)
		return -ENODEV;
	if (prefix)
		return set_link(controller.sdev, text + prefix);
	spin_lock_irq(&controller.lock);
	error = obey(&controller.drive, text);
	spin_unlock_irq(&controller.lock);
	return error;
}

module_param_call(control, set_control, NULL, NULL, 0200);
MODULE_PARM_DESC(control, "Takes one command");

static int get_flags(char *text, const struct kernel_param *parameter)
{
	const struct scsi_device *sdev = controller.sdev;

	if (!added)
		return -ENODEV;
	return sysfs_emit(text, "retry_hwerror=%d allow_restart=%d locked=%d\n",
			  sdev->retry_hwerror, sdev->allow_restart, sdev->locked);
}

module_param_call(flags, NULL, get_flags, NULL, 0444);
MODULE_PARM_DESC(flags, "Those of the SCSI device that steer Linux's error handler");

static void set_added(bool value)
{
	kernel_param_lock(THIS_MODULE);
	added = value;
	kernel_param_unlock(THIS_MODULE);
}

static int __init a2sim_host_init(void)
{
	int error;

	drive_load(&controller.drive, 0);
	drive_switch(&controller.drive, true);
	error = controller_add(&controller, model);
	set_added(!error);
	return error;
}
module_init(a2sim_host_init);

static void __exit a2sim_host_exit(void)
{
	set_added(false);
	controller_remove(&controller);
}
module_exit(a2sim_host_exit);

MODULE_DESCRIPTION("A SCSI controller with a failing drive, for tests in QEMU");
MODULE_LICENSE("GPL");
