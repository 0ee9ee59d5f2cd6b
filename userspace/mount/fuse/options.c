// SPDX-License-Identifier: GPL-2.0
/* The command line, as a user or mount(8) gives it. */

#include <getopt.h>
#include <unistd.h>

#include "mount.h"

static const char help[] =
	"usage: mount.prodos DEV|FILE DIR [-o OPTION,...]\n"
	"       mount.prodos --version\n"
	"\n"
	"Mount a ProDOS volume. umount DIR, or fusermount3 -u DIR, unmounts it.\n"
	"\n"
	"  ro                  read-only\n"
	"  partition=N         this entry of the partition map\n"
	"  map=SCHEME          the kind of map, or one START+LENGTH and not a list\n"
	"  names=appledouble   NAME, with its resource fork in ._NAME (the default)\n"
	"  names=suffix        NAME#ttaaaa and NAME#ttaaaar, as CiderPress has them\n"
	"  check               check the whole volume first, even on a read-only drive\n"
	"  salvage             read-only, and give even files whose blocks may be wrong\n"
	"  ignore-map          take an image as it is, although FILE.map lists missing sectors\n"
	"  sync                make every write to an image file wait for the host's disk\n"
	"  uid=N,gid=N,umask=N the owner and the permissions to show\n"
	"  allow_other         let other users in; the default for root\n"
	"  foreground          stay attached until it is unmounted\n";

static const char *const kernel_flags[] = {
	"allow_other", "allow_root", "auto_unmount", "debug", "exec", "noexec", "nodev", "nosuid",
	"noatime", NULL
};

/* mount(8) passes these options on, but they have no effect here. */
static const char *const ignored[] = {
	"", "defaults", "auto", "noauto", "user", "users", "nouser", "owner", "group", "nofail",
	"_netdev", "dev", "suid", "async", "atime", "relatime", "norelatime", "strictatime",
	"nodiratime", "lazytime", "silent", "loud", NULL
};

static bool is_among(const char *word, const char *const *words)
{
	while (*words && strcmp(*words, word) != 0)
		words++;
	return *words;
}

static bool parse_value_option(struct settings *settings, const char *name, const char *value)
{
	if (!strcmp(name, "partition"))
		settings->request.partition = parse_partition(value);
	else if (!strcmp(name, "map"))
		settings->request.scheme = parse_scheme(value);
	else if (!strcmp(name, "uid"))
		settings->uid = parse_number(name, value, 10, 0, (uid_t)-2);
	else if (!strcmp(name, "gid"))
		settings->gid = parse_number(name, value, 10, 0, (gid_t)-2);
	else if (!strcmp(name, "umask"))
		settings->umask = parse_number(name, value, 8, 0, 0777);
	else if (strcmp(name, "names") != 0)
		return !strcmp(name, "user");
	else if (!strcmp(value, "suffix") || !strcmp(value, "appledouble"))
		settings->suffix_names = *value == 's';
	else
		wrong_usage("names must be appledouble or suffix, not '%.100s'", value);
	return true;
}

static bool parse_flag_option(struct settings *settings, const char *name)
{
	if (!strcmp(name, "ro") || !strcmp(name, "rw"))
		settings->read_only = name[1] == 'o';
	else if (!strcmp(name, "salvage"))
		settings->salvage = true;
	else if (!strcmp(name, "ignore-map"))
		settings->request.ignore_map = true;
	else if (!strcmp(name, "check"))
		settings->check = true;
	else if (!strcmp(name, "sync") || !strcmp(name, "dirsync"))
		settings->sync = true;
	else if (!strcmp(name, "foreground"))
		settings->foreground = true;
	else if (!strcmp(name, "remount"))
		wrong_usage("a ProDOS volume cannot be remounted; unmount it, and mount it again");
	else if (is_among(name, kernel_flags))
		return !fuse_opt_add_opt(&settings->kernel_options, name);
	else
		return is_among(name, ignored);
	return true;
}

/* Returns an option that is not known, or NULL. */
static const char *parse_mount_options(struct settings *settings, char *list)
{
	const char *unknown = NULL;

	while (list) {
		char *value = strsep(&list, ",");
		const char *name = strsep(&value, "=");

		if (!(value ? parse_value_option(settings, name, value) : parse_flag_option(settings, name)))
			unknown = name;
	}
	return unknown;
}

void parse_command_line(struct settings *settings, int argc, char **argv)
{
	static const struct option options[] = {
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	const char *unknown = NULL;
	bool sloppy = false;
	int letter;

	*settings = (struct settings){
		.request.partition_option = "-o partition=N",
		.uid = getuid(),
		.gid = getgid(),
		.umask = 022,
	};
	while ((letter = getopt_long(argc, argv, ":fhno:rst:Vvw", options, NULL)) != -1) {
		settings->fake |= letter == 'f';
		sloppy |= letter == 's';
		if (letter == 'r' || letter == 'w')
			settings->read_only = letter == 'r';
		if (letter == 'o')
			unknown = parse_mount_options(settings, optarg) ?: unknown;
		if (letter == ':' || letter == '?')
			reject_option(letter, argv);
		if (letter == 'h' || letter == 'V')
			exit(!describe_tool(letter, help));
	}
	if (unknown && !sloppy)
		wrong_usage("there is no mount option '%.100s' in that form; see mount.prodos --help",
			    unknown);
	if (argc - optind != 2)
		wrong_usage("give a drive or an image file, and a directory; see mount.prodos --help");
	settings->request.path = argv[optind];
	settings->mount_point = argv[optind + 1];
	settings->read_only |= settings->salvage;
}
