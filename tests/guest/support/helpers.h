/* SPDX-License-Identifier: GPL-2.0 */
/* Ways to work the driver from inside the guest. */
#ifndef TESTS_HELPERS_H
#define TESTS_HELPERS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define NOBODY		65534
#define PARAMETERS	"/sys/module/a2scsi/parameters"
#define TEST_PORT	"/sys/module/a2sim_port/parameters"

/* Runs a shell command, and returns its status. Both its streams go to @output. */
__attribute__((format(printf, 1, 2))) int sh(const char *format, ...);
extern char output[];

/* Sends the simulator a control command, and returns its reply. Lasts until the next. */
__attribute__((format(printf, 1, 2))) const char *sim(const char *format, ...);
unsigned long sim_stat(unsigned int port, const char *name);

/* A file's text without its last newline, or "(missing)". Lasts until the next. */
__attribute__((format(printf, 1, 2))) const char *text_of(const char *format, ...);
#define attribute(disk, name)	text_of("/sys/block/%s/a2scsi/%s", disk, name)

/* Waits some seconds for a file to have this text. */
bool comes_to_say(const char *path, const char *text);
bool exists(const char *path);
/* Waits some seconds for the path to be there, or not to be. */
bool comes_to_exist(const char *path, bool wanted);
/* Opens and closes. Returns 0 or the errno. */
int try_open(const char *path, int flags);
/* These go past the page cache, and return 0, the errno, or -1 at the end. */
int read_direct(const char *path, uint64_t sector, void *data);
int write_direct(const char *path, uint64_t sector, const void *data);
/* Opens a file of $IMAGES for reading, past the guest's page cache, or exits. */
int open_image(const char *name);

bool on_adapter(const char *name);
/* Our simulated adapters have many drives on a bus; QEMU's own have one. */
bool on_5380(void);
const char *adapter_module(void);
/* What to give a2ctl attach for simulated adapter 0 or 1. */
const char *simulated_port(unsigned int number);
/* What to give a2ctl attach for the drive with this ID. */
const char *port_of(unsigned int id);
/* Unmount /mnt/test, and detach every bus. */
void detach_all(void);

/* A process that reads a node round and round. */
pid_t start_reader(const char *path);
/* Its errno; -1 if it met an early end of file, and -2 if it goes on and on. */
int reader_result(pid_t reader);

#endif
