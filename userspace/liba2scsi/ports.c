// SPDX-License-Identifier: GPL-2.0
/* Gives each port a name that is made of what it is, and not of when Linux found it. */

#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>

#include "ports.h"

#define WORD_SIZE	64
#define VPD_HEADER	4
#define PCI_ADDRESS	"+([0-9a-f]):[0-9a-f][0-9a-f]:[0-9a-f][0-9a-f].[0-7]"
#define SAFE_BYTES	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-.:"

void a2_safe_word(char *word, size_t size, const char *text)
{
	size_t length = 0;
	bool gap = false;

	for (; *text && length + gap + 1 < size; text++) {
		if (!strchr(SAFE_BYTES, *text)) {
			gap = length;
			continue;
		}
		if (gap)
			word[length++] = '_';
		word[length++] = *text;
		gap = false;
	}
	word[length] = '\0';
}

static bool read_word(char word[WORD_SIZE], const char *folder, const char *attribute)
{
	char text[256];

	a2_sysfs_text(text, sizeof(text), "%s/%s", folder, attribute);
	a2_safe_word(word, WORD_SIZE, text);
	return *word;
}

/* From Linux's copy of the page, which only newer drives have. */
static bool read_scsi_serial(char word[WORD_SIZE], const char *folder)
{
	char page[256] = "";

	a2_sysfs_text(page, sizeof(page), "%s/vpd_pg80", folder);
	a2_safe_word(word, WORD_SIZE, page + VPD_HEADER);
	return *word;
}

static bool matches(const char *pattern, const char *text)
{
	return !fnmatch(pattern, text, FNM_EXTMATCH);
}

/* Walks down to the device, past the numbers that Linux gives to buses and hosts. */
static bool locate(struct a2_identity *identity, const char *folder)
{
	char path[PATH_MAX], serial[WORD_SIZE] = "", *rest = path;
	const char *controller = "", *socket = "", *part, *previous = "";

	if (!realpath(folder, path))
		return false;
	while ((part = strsep(&rest, "/"))) {
		if (matches(PCI_ADDRESS, part))
			controller = part;
		else if (!*controller && matches("@(usb|ata|host)+([0-9])", part))
			controller = previous;
		else if (matches(USB_PATH, part))
			socket = part;
		previous = part;
	}

	if (!read_scsi_serial(serial, folder) && *socket) {
		char usb_folder[PATH_MAX];

		snprintf(usb_folder, sizeof(usb_folder), "/sys/bus/usb/devices/%.64s", socket);
		read_word(serial, usb_folder, "serial");
	}
	identity->has_serial = *serial;
	if (*serial)
		snprintf(identity->locator, sizeof(identity->locator), "%s", serial);
	else
		snprintf(identity->locator, sizeof(identity->locator), "at-%.40s%s%.24s", controller,
			 *socket ? "-usb" : "", *socket ? strchr(socket, '-') + 1 : "");
	return true;
}

static bool identify_board(struct a2_identity *identity)
{
	char folder[PATH_MAX], vendor[WORD_SIZE], product[WORD_SIZE];

	snprintf(folder, sizeof(folder), "/sys/bus/usb/devices/%s", identity->port.name);
	read_word(vendor, folder, "idVendor");
	read_word(product, folder, "idProduct");
	if (strcmp(vendor, "0403") != 0 || strcmp(product, "6010") != 0 || !locate(identity, folder))
		return false;
	read_word(product, folder, "product");
	snprintf(identity->name, sizeof(identity->name), "usb-%s-%s", product, identity->locator);
	return true;
}

static bool identify_scsi(struct a2_identity *identity)
{
	char folder[PATH_MAX], vendor[WORD_SIZE], model[WORD_SIZE];
	const char *address = strchr(identity->port.name, ':');

	snprintf(folder, sizeof(folder), "/sys/bus/scsi/devices/%s", identity->port.name);
	if (!address || !locate(identity, folder))
		return false;
	read_word(vendor, folder, "vendor");
	read_word(model, folder, "model");
	snprintf(identity->name, sizeof(identity->name), "scsi-%s_%s-%s-%s", vendor, model,
		 identity->locator, address + 1);
	return true;
}

bool a2_identify_port(const struct a2_port *port, struct a2_identity *identity)
{
	*identity = (struct a2_identity){ .port = *port };
	if (!strcmp(port->adapter, "usb"))
		return identify_board(identity);
	if (!strcmp(port->adapter, "host"))
		return identify_scsi(identity);
	snprintf(identity->locator, sizeof(identity->locator), "%s", port->name);
	snprintf(identity->name, sizeof(identity->name), "%s", port->name);
	return true;
}

void a2_for_each_port(void (*visit)(const struct a2_identity *identity, void *context),
		      void *context)
{
	glob_t found;
	size_t i;

	glob("/sys/bus/{parport/devices/parport,usb/devices/[0-9],scsi/devices/[0-9]}*", GLOB_BRACE,
	     NULL, &found);
	for (i = 0; i < found.gl_pathc; i++) {
		struct a2_identity identity;
		struct a2_error ignored;
		struct a2_port port;

		if (!a2_find_port(basename(found.gl_pathv[i]), &port, &ignored) &&
		    a2_identify_port(&port, &identity))
			visit(&identity, context);
	}
	globfree(&found);
}

bool a2_is_lasting_name(const char *name)
{
	return matches("@(usb|scsi)-+([!/])", name);
}

struct search {
	const char *name;
	struct a2_port *port;
	unsigned int count;
};

static void compare(const struct a2_identity *identity, void *context)
{
	struct search *search = context;

	if (strcmp(identity->name, search->name) != 0)
		return;
	*search->port = identity->port;
	search->count++;
}

int a2_find_lasting(const char *name, struct a2_port *port, struct a2_error *error)
{
	struct search search = { .name = name, .port = port };

	a2_for_each_port(compare, &search);
	if (!search.count)
		return fail(error, ENOENT, "%.300s: not plugged in; a2ctl ports shows what is", name);
	if (search.count > 1)
		return fail(error, ENOTUNIQ,
			    "%.300s: %u devices have this name; unplug the others, or attach one by its port",
			    name, search.count);
	return 0;
}
