// SPDX-License-Identifier: GPL-2.0
/* The SCSI host, and what sets its models apart. Each follows the driver that it names. */

#include <scsi/scsi_device.h>
#include <scsi/scsi_eh.h>

#include "controller.h"

#define DRIVE_ID	5

struct model {
	const char *name;
	u8 absent;		/* the host byte when nothing answers selection */
	bool no_autosense;
	bool no_residue;
	bool underrun_is_error;	/* even beside a status and its sense */
	bool reset_ends_command;
	bool is_usb;
};

static const struct model models[] = {
	{ "sym53c8xx", DID_NO_CONNECT, .reset_ends_command = true },
	{ "buslogic", DID_TIME_OUT, .no_residue = true, .underrun_is_error = true },
	{ "ppa", DID_NO_CONNECT, .no_autosense = true, .no_residue = true },
	{ "euscsi", DID_ERROR, .is_usb = true },
};

static struct controller *controller_of(struct scsi_cmnd *scmd)
{
	return *(struct controller **)shost_priv(scmd->device->host);
}

/* usb-storage takes any sense that it cannot read, or that says nothing, for its own error. */
static void judge_sense_as_usb(struct scsi_cmnd *scmd)
{
	struct scsi_sense_hdr header;

	scsi_normalize_sense(scmd->sense_buffer, SCSI_SENSE_BUFFERSIZE, &header);
	if (header.sense_key || header.asc || header.ascq)
		return;
	scmd->result = DID_ERROR << 16;
	scmd->sense_buffer[2] = HARDWARE_ERROR;
}

static void report(struct controller *controller, struct scsi_cmnd *scmd, struct reply reply)
{
	const struct model *model = controller->model;
	unsigned int residue = scsi_bufflen(scmd) - reply.moved;

	scmd->result = reply.host_byte << 16 | reply.status;
	if (!model->no_residue)
		scsi_set_resid(scmd, residue);
	if (model->underrun_is_error && residue && scmd->cmnd[0] == READ_10)
		set_host_byte(scmd, DID_ERROR);
	if (reply.status != SAM_STAT_CHECK_CONDITION || model->no_autosense)
		return;
	drive_take_sense(&controller->drive, scmd->sense_buffer);
	if (model->is_usb)
		judge_sense_as_usb(scmd);
}

void controller_set_patience(struct controller *controller, bool patient)
{
	struct scsi_cmnd *hung = controller->hung;

	lockdep_assert_held(&controller->lock);
	controller->patient = patient;
	/* The error handler times its own commands. */
	if (hung && !patient && hung->submitter == SUBMITTED_BY_BLOCK_LAYER)
		blk_abort_request(scsi_cmd_to_rq(hung));
}

/* An int until Linux 7.0, and then an enumeration. */
#define queue_status_t typeof(((struct scsi_host_template *)NULL)->queuecommand(NULL, NULL))

static queue_status_t queue_command(struct Scsi_Host *host, struct scsi_cmnd *scmd)
{
	struct controller *controller = controller_of(scmd);
	struct drive *drive = &controller->drive;
	unsigned long flags;
	struct reply reply;
	bool hangs;

	spin_lock_irqsave(&controller->lock, flags);
	if (drive->on)
		reply = drive_run(drive, scmd);
	hangs = drive->hang;
	if (hangs) {
		controller->hung = scmd;
		controller_set_patience(controller, controller->patient);
	} else if (drive->on) {
		report(controller, scmd, reply);
	} else {
		scmd->result = controller->model->absent << 16;
	}
	spin_unlock_irqrestore(&controller->lock, flags);

	if (!hangs)
		scsi_done(scmd);
	return 0;
}

static int reset_host(struct scsi_cmnd *scmd)
{
	struct controller *controller = controller_of(scmd);
	bool jammed;

	spin_lock_irq(&controller->lock);
	controller->resets++;
	if (controller->hung && controller->model->reset_ends_command)
		controller->hung->result = DID_RESET << 16;
	controller->hung = NULL;
	drive_reset(&controller->drive);
	jammed = controller->drive.hang == HANG_WITH_BUS;
	spin_unlock_irq(&controller->lock);
	return jammed ? FAILED : SUCCESS;
}

/* usb-storage always succeeds, by resetting the bridge. No card can reach a drive that hangs. */
static int abort_command(struct scsi_cmnd *scmd)
{
	struct Scsi_Host *host = scmd->device->host;

	if (!controller_of(scmd)->model->is_usb)
		return FAILED;
	reset_host(scmd);
	spin_lock_irq(host->host_lock);
	scsi_report_bus_reset(host, 0);
	spin_unlock_irq(host->host_lock);
	return SUCCESS;
}

/* Not const, for Linux 6.1. */
static struct scsi_host_template template = {
	.module			= THIS_MODULE,
	.name			= KBUILD_MODNAME,
	.proc_name		= KBUILD_MODNAME,
	.queuecommand		= queue_command,
	.eh_abort_handler	= abort_command,
	.eh_host_reset_handler	= reset_host,
	/* The error handler needs a spare tag to lock a door. */
	.can_queue		= 2,
	.cmd_per_lun		= 1,
	.this_id		= 7,
	.sg_tablesize		= SG_ALL,
	.skip_settle_delay	= 1,
};

/* The template's callback for this keeps changing its name. */
static void configure(struct controller *controller)
{
	struct scsi_device *sdev = controller->sdev;

	/* sd's probe writes flags in the same word. */
	wait_for_device_probe();
	sdev->retry_hwerror = controller->model->is_usb;
	sdev->allow_restart = controller->model->is_usb;
	sdev->eh_timeout = HZ / 10;
}

int controller_add(struct controller *controller, const char *model)
{
	int error = -ENOMEM;

	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcmp(models[i].name, model))
			controller->model = &models[i];
	if (!controller->model)
		return -EINVAL;

	controller->parent = root_device_register(KBUILD_MODNAME);
	if (IS_ERR(controller->parent))
		return PTR_ERR(controller->parent);
	controller->host = scsi_host_alloc(&template, sizeof(struct controller *));
	if (!controller->host)
		goto unregister_parent;
	*(struct controller **)shost_priv(controller->host) = controller;
	error = scsi_add_host(controller->host, controller->parent);
	if (error)
		goto put_host;

	controller->sdev = __scsi_add_device(controller->host, 0, DRIVE_ID, 0, NULL);
	error = PTR_ERR_OR_ZERO(controller->sdev);
	if (error)
		goto remove_host;
	configure(controller);
	/* That reference would keep this module loaded. */
	get_device(&controller->sdev->sdev_gendev);
	scsi_device_put(controller->sdev);
	return 0;

remove_host:
	scsi_remove_host(controller->host);
put_host:
	scsi_host_put(controller->host);
unregister_parent:
	root_device_unregister(controller->parent);
	return error;
}

void controller_remove(struct controller *controller)
{
	put_device(&controller->sdev->sdev_gendev);
	scsi_remove_host(controller->host);
	scsi_host_put(controller->host);
	root_device_unregister(controller->parent);
}
