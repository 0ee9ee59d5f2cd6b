// SPDX-License-Identifier: GPL-2.0
/*
 * The a2scsi_host module: unbinds a SCSI device that the user names from sd or sr, and
 * hands it back on detach. We bind to it meanwhile, which keeps other drivers away.
 */

#include <linux/delay.h>
#include <linux/file.h>
#include <linux/slab.h>
#include <scsi/scsi_driver.h>
#include <scsi/scsi_host.h>

#include <a2scsi/reason.h>

#include "adapters/modes.h"
#include "host.h"

#define MAX_WANTED	16
#define BUSY_TRIES	50
#define BUSY_PAUSE_MS	20

static char *wanted_devices[MAX_WANTED];
static unsigned int wanted_count;
module_param_array_named(devices, wanted_devices, charp, &wanted_count, 0444);
MODULE_PARM_DESC(devices, "SCSI addresses to attach at once, such as 2:0:5:0");

/*
 * The only device that host_probe() accepts. The lock is needed because probes of other
 * devices can run at any time.
 */
static struct host_adapter *attaching;
static DEFINE_MUTEX(attaching_lock);

static void set_attaching(struct host_adapter *self)
{
	mutex_lock(&attaching_lock);
	attaching = self;
	mutex_unlock(&attaching_lock);
}

static int host_probe(struct scsi_device *sdev)
{
	int err = -ENODEV;

	mutex_lock(&attaching_lock);
	if (attaching && sdev == attaching->sdev) {
		dev_set_drvdata(&sdev->sdev_gendev, attaching);
		err = 0;
	}
	mutex_unlock(&attaching_lock);
	return err;
}

static void host_remove(struct scsi_device *sdev)
{
	struct host_adapter *self = dev_get_drvdata(&sdev->sdev_gendev);

	a2scsi_adapter_gone(&self->adapter);
}

COMPAT_DEFINE_SCSI_CALLBACKS(host_probe, host_remove)

static struct scsi_driver device_driver = {
	.gendrv.name			= KBUILD_MODNAME,
	.gendrv.owner			= THIS_MODULE,
	.gendrv.suppress_bind_attrs	= true,
	COMPAT_SCSI_CALLBACKS(host_probe, host_remove),
};

static struct scsi_device *find_device(const char *address)
{
	unsigned int host_number, channel, id;
	struct scsi_device *sdev;
	struct Scsi_Host *host;
	char extra;
	u64 lun;

	if (sscanf(address, "%u:%u:%u:%llu%c", &host_number, &channel, &id, &lun,
		   &extra) != 4)
		return NULL;
	host = scsi_host_lookup(host_number);
	if (!host)
		return NULL;
	sdev = scsi_device_lookup(host, channel, id, lun);
	scsi_host_put(host);
	return sdev;
}

static int check_free(struct host_adapter *self, char *reason)
{
	struct device *dev = &self->sdev->sdev_gendev;
	struct gendisk *disk;
	int err = 0;

	/* The device lock keeps the driver bound, and so keeps its disk alive. */
	device_lock(dev);
	self->had_driver = dev->driver;
	disk = dev->driver ? self->sdev->request_queue->disk : NULL;
	if (dev->driver == &device_driver.gendrv)
		err = a2scsi_fail(reason, -EEXIST, "already attached");
	else if (self->sdev->sdev_state == SDEV_OFFLINE)
		err = a2scsi_fail(reason, -EIO,
				  "Linux has it offline; if it hung, switch it off and on, then write running to /sys/bus/scsi/devices/%s/state",
				  dev_name(dev));
	else if (dev->driver && !disk)
		err = a2scsi_fail(reason, -EBUSY,
				  "the %s driver has it and cannot tell whether it is in use; unbind that first",
				  dev->driver->name);
	else if (disk && disk_openers(disk))
		err = a2scsi_fail(reason, -EBUSY,
				  "%s or a partition of it is in use; unmount or close it first",
				  disk->disk_name);
	device_unlock(dev);
	return err;
}

/* Linux 6.12 keeps a new disk open for a moment after sd has read its partitions. */
static int wait_until_free(struct host_adapter *self, char *reason)
{
	unsigned int tries = BUSY_TRIES;
	int err;

	while ((err = check_free(self, reason)) == -EBUSY && --tries) {
		*reason = '\0';
		msleep(BUSY_PAUSE_MS);
	}
	return err;
}

static int is_generic(struct device *dev, compat_match_data_t *unused)
{
	return dev->class && !strcmp(dev->class->name, "scsi_generic");
}

/*
 * sg is not bound as a driver, so it cannot be unbound, and its users could write to
 * the drive without our knowledge. The only way to keep them out is to open its node
 * exclusively.
 */
static int claim_generic_node(struct host_adapter *self, char *reason)
{
	struct device *sg = device_find_child(&self->sdev->sdev_gendev, NULL, is_generic);
	struct file *file;
	char path[32];

	if (!sg)
		return 0;
	snprintf(path, sizeof(path), "/dev/%s", dev_name(sg));
	file = filp_open(path, O_RDWR | O_EXCL | O_NONBLOCK, 0);
	if (!IS_ERR(file) && file_inode(file)->i_rdev == sg->devt)
		self->generic = file;
	else if (!IS_ERR(file))
		fput(file);
	put_device(sg);

	if (file == ERR_PTR(-EBUSY))
		return a2scsi_fail(reason, -EBUSY, "a program has %s open; close it first", path);
	if (!self->generic)
		sdev_printk(KERN_WARNING, self->sdev, "cannot keep programs away from %s\n", path);
	return 0;
}

static void hand_back(struct host_adapter *self)
{
	if (self->generic)
		fput(self->generic);
	if (self->had_driver && device_attach(&self->sdev->sdev_gendev) < 0)
		sdev_printk(KERN_WARNING, self->sdev, "cannot hand the device back\n");
	scsi_autopm_put_device(self->sdev);
}

static int take_over(struct host_adapter *self, char *reason)
{
	struct device *dev = &self->sdev->sdev_gendev;
	int err;

	err = scsi_autopm_get_device(self->sdev);
	if (err)
		return err;

	err = claim_generic_node(self, reason);
	if (!err)
		err = wait_until_free(self, reason);
	if (err)
		goto hand_back;

	host_claim_device(self);
	device_release_driver(dev);
	set_attaching(self);
	err = device_driver_attach(&device_driver.gendrv, dev);
	set_attaching(NULL);
	if (!err)
		return 0;

	host_restore_device(self);
hand_back:
	hand_back(self);
	return err;
}

static struct a2scsi_adapter *open_adapter(const char *port, const char *mode,
					   char *reason)
{
	struct host_adapter *self;
	struct scsi_device *sdev;
	int err = -ENOMEM;

	if (a2scsi_find_mode("host", mode, reason))
		return ERR_PTR(-EINVAL);
	sdev = find_device(port);
	if (!sdev)
		return ERR_PTR(a2scsi_fail(reason, -ENODEV,
					   "there is no SCSI device at that address; see /sys/bus/scsi/devices"));
	self = kzalloc(sizeof(*self), GFP_KERNEL);
	if (!self)
		goto put_device;

	self->sdev = sdev;
	strscpy(self->adapter.port, dev_name(&sdev->sdev_gendev), A2SCSI_NAME_SIZE);
	self->adapter.hardware = sdev->host->hostt->proc_name ?: sdev->host->hostt->name;
	self->adapter.lowest_id = sdev->id;
	self->adapter.id_count = 1;

	err = host_init_transport(self);
	if (!err)
		err = take_over(self, reason);
	if (!err)
		return &self->adapter;

	host_exit_transport(self);
	kfree(self);
put_device:
	scsi_device_put(sdev);
	return ERR_PTR(err);
}

static void close_adapter(struct a2scsi_adapter *adapter)
{
	struct host_adapter *self = container_of(adapter, typeof(*self), adapter);

	host_restore_device(self);
	/* These two calls leave an unplugged device alone. */
	device_release_driver(&self->sdev->sdev_gendev);
	hand_back(self);
	scsi_device_put(self->sdev);
	host_exit_transport(self);
	kfree(self);
}

static struct a2scsi_driver adapter_driver = {
	.name	= "host",
	.owner	= THIS_MODULE,
	.open	= open_adapter,
	.close	= close_adapter,
};

static int __init a2scsi_host_init(void)
{
	int err = scsi_register_driver(compat_scsi_driver(&device_driver));

	if (!err)
		a2scsi_register_driver(&adapter_driver, wanted_devices, wanted_count);
	return err;
}
module_init(a2scsi_host_init);

static void __exit a2scsi_host_exit(void)
{
	a2scsi_unregister_driver(&adapter_driver);
	scsi_unregister_driver(compat_scsi_driver(&device_driver));
}
module_exit(a2scsi_host_exit);

MODULE_DESCRIPTION("a2scsi on a SCSI device that Linux already sees");
MODULE_LICENSE("GPL");
MODULE_VERSION(A2SCSI_VERSION);
