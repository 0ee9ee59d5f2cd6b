// SPDX-License-Identifier: GPL-2.0
/*
 * Prints udev's properties for one of our disks. sysfs escapes the control characters in a
 * drive's text. They stay escaped even for a program that undoes udev's own encoding.
 */

#include <blkid.h>
#include <stdlib.h>

#include "a2scsi_id.h"

static void print_encoded(const char *key, const char *text)
{
	char encoded[ENCODED_SIZE];

	if (*text && !blkid_encode_string(text, encoded, sizeof(encoded)))
		printf("%s=%s\n", key, encoded);
}

static void print_word(const char *key, char word[A2_TEXT_SIZE], const char *text)
{
	a2_safe_word(word, A2_TEXT_SIZE, text);
	if (*word)
		printf("%s=%s\n", key, word);
}

static bool identify_adapter(const char *node, struct a2_identity *identity)
{
	char bus[A2SCSI_NAME_SIZE], adapter[A2SCSI_NAME_SIZE];
	struct a2_port port;

	if (!read_attribute(bus, node, "bus") || !read_text(adapter, BUS_CLASS "/%s/adapter", bus) ||
	    !read_text(port.name, BUS_CLASS "/%s/port", bus))
		return false;
	port.adapter = a2_adapter_named(adapter);
	return a2_identify_port(&port, identity);
}

/* These drives have no serial numbers, so the adapter and the SCSI ID tell identical ones apart. */
static void print_id(const char *node, const char *vendor, const char *model)
{
	unsigned int partition = a2_node_number(node, "partition");
	unsigned long lun = a2_node_number(node, "lun");
	struct a2_identity identity;
	const char *address_lun;

	if (!identify_adapter(node, &identity))
		return;
	printf("A2SCSI_ID=%s%s%s-%s-id%u", vendor, *vendor && *model ? "_" : "",
	       *vendor || *model ? model : "unnamed", identity.locator,
	       (unsigned int)a2_node_number(node, "scsi_id"));
	address_lun = strrchr(identity.port.name, ':');
	if (address_lun)
		lun = strtoul(address_lun + 1, NULL, 10);
	if (lun)
		printf("-lun%lu", lun);
	if (partition)
		printf("-part%u", partition);
	putchar('\n');
}

static void print_drive(const char *node)
{
	char text[A2_TEXT_SIZE], vendor[A2_TEXT_SIZE], model[A2_TEXT_SIZE], word[A2_TEXT_SIZE];

	read_attribute(text, node, "vendor");
	print_word("ID_VENDOR", vendor, text);
	print_encoded("ID_VENDOR_ENC", text);
	read_attribute(text, node, "product");
	print_word("ID_MODEL", model, text);
	print_encoded("ID_MODEL_ENC", text);
	read_attribute(text, node, "revision");
	print_word("ID_REVISION", word, text);
	read_attribute(text, node, "kind");
	print_word("ID_TYPE", word, text);
	print_id(node, vendor, model);
}

static void print_entry(const char *node)
{
	char text[A2_TEXT_SIZE];

	read_attribute(text, node, "name");
	print_encoded("ID_PART_ENTRY_NAME", text);
	read_attribute(text, node, "type");
	print_encoded("ID_PART_ENTRY_TYPE", text);
}

int main(int argc, char **argv)
{
	char drive[A2SCSI_NAME_SIZE];

	if (argc != 2 || !read_attribute(drive, argv[1], "drive")) {
		fputs("a2scsi_id: udev runs this with the name of a disk, such as a2sda2\n", stderr);
		return 2;
	}
	print_drive(argv[1]);
	print_entry(argv[1]);
	print_volume(argv[1], drive);
	return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
