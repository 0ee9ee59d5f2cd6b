// SPDX-License-Identifier: GPL-2.0
/* The core module: its parameters, and passing the hooks of drivers/apple to drivers/block. */

#include "apple/apple.h"
#include "block/manage/init.h"
#include "block/scan/scan.h"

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
MODULE_PARM_DESC(poll_ms,
		 "Milliseconds between looks for a change of disk, or 0 for none (default 2000)");

static int __init a2scsi_init(void)
{
	return a2scsi_block_init(&a2scsi_apple_hooks);
}
module_init(a2scsi_init);

static void __exit a2scsi_exit(void)
{
	a2scsi_block_exit();
}
module_exit(a2scsi_exit);

MODULE_DESCRIPTION("Vintage Apple II SCSI drives");
MODULE_LICENSE("GPL");
MODULE_VERSION(A2SCSI_VERSION);
