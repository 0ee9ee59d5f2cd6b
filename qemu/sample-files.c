// SPDX-License-Identifier: GPL-2.0
/*
 * Puts a few files on the sample disk's empty ProDOS volumes. It goes through the
 * library, since a host need not allow FUSE.
 *
 *   sample-files FILE
 */

#include "mount/common/tool.h"

#define TXT	0x04
#define BAS	0xfc
#define TEACH	0x50

/* 10 PRINT "HELLO" */
static const char program[] = "\x0e\x08\x0a\0\xba\"HELLO\"\0\0";

static const struct sample {
	unsigned int partition;
	u8 file_type;
	u16 aux_type;
	const char *directory;
	const char *name;
	const char *data;
	const char *resource;
} samples[] = {
	{ 2, TXT, 0, NULL, "Read.Me", "This file came off a simulated SCSI drive.\r", NULL },
	{ 2, BAS, 0x0801, NULL, "STARTUP", program, NULL },
	{ 2, TEACH, 0x5445, "Letters", "To.Woz", "The drive still spins.\r",
	  "A resource fork would hold the fonts." },
	{ 4, TXT, 0, NULL, "Notes", "Back up HARD1.\r", NULL },
};

static int add_sample(struct prodos_node *parent, const struct sample *sample)
{
	struct prodos_attributes attributes = {
		sample->file_type, sample->aux_type, PRODOS_MAY_READ | PRODOS_UNLOCKED, time(NULL), 0,
	};
	size_t length = sample->data == program ? sizeof(program) : strlen(sample->data);
	struct prodos_node *node;
	int err = 0;

	if (sample->directory)
		err = prodos_mkdir(parent, sample->directory, attributes.access, &parent);
	err = err ?: prodos_create(parent, sample->name, &attributes, &node);
	if (!err && sample->resource)
		err = prodos_set_resource(node, sample->resource, strlen(sample->resource));
	if (!err && prodos_write(node, PRODOS_DATA, sample->data, length, 0) < 0)
		err = -EIO;
	return err;
}

static int put_sample(const char *path, const struct sample *sample, struct a2_error *error)
{
	struct source_request request = {
		.path = path, .partition = sample->partition, .flags = A2_DISK_WRITE,
	};
	struct prodos_volume *volume;
	struct source source;
	int result;

	if (source_open(&source, &request, error))
		return -1;
	result = source_open_volume(&source, NULL, &volume, error);
	if (!result) {
		result = prodos_allow_changes(volume) ?: add_sample(prodos_root(volume), sample);
		if (result)
			a2_set_error(error, -result, "%s: %s", sample->name, strerror(-result));
		prodos_close(volume);
	}
	a2_disk_close(&source.disk);
	return result;
}

int main(int argc, char **argv)
{
	struct a2_error error;
	size_t i;

	tool_name = "sample-files";
	if (argc != 2)
		wrong_usage("usage: sample-files FILE");
	for (i = 0; i < ARRAY_SIZE(samples); i++) {
		if (put_sample(argv[1], &samples[i], &error)) {
			complain("%s", error.text);
			return EXIT_FAILURE;
		}
	}
	return EXIT_SUCCESS;
}
