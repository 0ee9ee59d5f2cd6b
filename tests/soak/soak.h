/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The soak: reads and writes under seeded faults, checked against a model of the medium.
 * It runs on the rig and in the guest, and calls each of those a site.
 */
#ifndef TESTS_SOAK_H
#define TESTS_SOAK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SOAK_SECTOR		512
#define SOAK_IMAGE_BYTES	(256 * 1024UL)
#define SOAK_MAX_FAULTS		3
#define SOAK_CARTRIDGES		2
#define SOAK_AFTERWARDS		UINT64_MAX	/* a step that no request reaches */

struct soak_drive {
	char name[200];		/* enough to set it up again by hand */
	unsigned int id;
	unsigned int block_size;
	bool removable;		/* it starts with cartridge 0, and all have one size */
	bool caches;
	bool lacks_parity;
	bool on_usb;		/* where an adapter that returns is a new device */
};

/* A control command for the simulator, some steps into a request. */
struct soak_event {
	uint64_t step;
	char command[32];
	bool restores;		/* so it is sent even if the request ends first */
};

struct soak_request {
	bool writing;
	bool buffered;		/* if the site has a page cache */
	uint32_t sector, count;
	uint8_t *data;

	/* In order of step. Each fault can have two, and so can a swap. */
	struct soak_event events[2 * (SOAK_MAX_FAULTS + 1)];
	unsigned int event_count, events_sent;

	/* The site fills these in. */
	uint64_t steps;
	uint64_t seconds;
	size_t delivered;	/* by a read that then failed */
};

/* A site provides these. Each that can fail returns NULL, or the cause. */
const char *site_start(uint64_t *seed, bool removable, struct soak_drive *drive);
/*
 * A write includes its flush. Calls soak_send_events() as the steps go by. On a
 * removable drive, all requests until the next site_recover() are of one descriptor.
 */
const char *site_transfer(struct soak_request *request);
/* The faults have ended. Does what a user would to get a writable drive again. */
const char *site_recover(void);
void site_rest(unsigned int ms);
/* Returns an image file's SOAK_IMAGE_BYTES, read without the driver. */
const uint8_t *site_medium(unsigned int cartridge);
const char *site_control(const char *command);
/* One of the simulator's statistics. */
unsigned long site_count(const char *name);

void soak_send_events(struct soak_request *request, uint64_t step);

/*
 * Runs until every kind of fault has taken effect, and $A2SCSI_FAULTS (by default
 * @faults) have in all. Prints the counts, and the first thing that went wrong.
 */
bool soak(const char *adapter, unsigned int faults);
/* Makes one swap of cartridges for every four of $A2SCSI_FAULTS, or else @swaps. */
bool soak_swaps(const char *adapter, unsigned int swaps);

#endif
