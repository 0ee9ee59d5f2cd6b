// SPDX-License-Identifier: GPL-2.0
/* The settings that override what probing finds: the options of a2ctl attach and a2ctl set. */

#include "a2ctl/output/fields.h"
#include "drives.h"

#define MEMBER(name)	offsetof(struct a2scsi_settings, name)
#define NO_MEMBER	MEMBER(flags)

static const struct setting {
	const char *name;
	const char *value;	/* its name in the help, or NULL for a switch */
	const char *purpose;
	size_t member;
	u32 min;
	u32 max;
	u32 flag;
} settings_table[] = {
	{ "size", "SIZE", "sectors of 512 bytes, or a size such as 20M",
	  MEMBER(layout.sectors), 1, UINT32_MAX, 0 },
	{ "block-size", "BYTES", "of the drive's own blocks",
	  MEMBER(layout.block_size), A2SCSI_SECTOR_SIZE / 2, A2SCSI_MAX_BLOCK_SIZE, 0 },
	{ "data-offset", "BYTES", "tag bytes before the data in each block",
	  MEMBER(layout.data_offset), 0, A2SCSI_MAX_TAG_SIZE, 0 },
	{ "lun", "LUN", "which drive of a bridge", MEMBER(layout.lun), 0, A2SCSI_MAX_LUN, 0 },
	{ "geometry", "CYLINDERS/HEADS", "for a Xebec bridge, and for no other drive",
	  MEMBER(layout.cylinders), 1, A2SCSI_MAX_CYLINDERS, 0 },
	{ "timeout", "SECONDS", "for one command", MEMBER(timeout), 1, A2SCSI_MAX_SECONDS, 0 },
	{ "spinup-timeout", "SECONDS", "to become ready",
	  MEMBER(spinup_timeout), 1, A2SCSI_MAX_SECONDS, 0 },
	{ "retries", "COUNT", "further tries for a bad block",
	  MEMBER(retries), 0, A2SCSI_MAX_RETRIES, A2SCSI_SETTING_RETRIES },
	{ "read-twice", NULL, "deliver only what two reads agree on",
	  NO_MEMBER, 0, 0, A2SCSI_SETTING_READ_TWICE },
	{ "handshake", NULL, "move data byte by byte", NO_MEMBER, 0, 0, A2SCSI_SETTING_HANDSHAKE },
	{ "ignore-parity", NULL, "take data whose parity is wrong",
	  NO_MEMBER, 0, 0, A2SCSI_SETTING_IGNORE_PARITY },
	{ "no-sparing", NULL, "never reassign a failing block",
	  NO_MEMBER, 0, 0, A2SCSI_SETTING_NO_SPARING },
};

#define for_each_setting(setting) \
	for ((setting) = settings_table; (setting) < settings_table + ARRAY_SIZE(settings_table); \
	     (setting)++)

static u32 *member_of(struct a2scsi_settings *settings, const struct setting *setting)
{
	return (u32 *)((char *)settings + setting->member);
}

static bool is_geometry(const struct setting *setting)
{
	return setting->member == MEMBER(layout.cylinders);
}

static void take_geometry(struct a2scsi_layout *layout, const char *text)
{
	const char *slash = strchr(text, '/');
	char *cylinders;

	if (!slash)
		wrong_usage("--geometry is CYLINDERS/HEADS, like 306/4");
	cylinders = or_die(strndup(text, slash - text));
	layout->cylinders = number_in_range("CYLINDERS", cylinders, 1, A2SCSI_MAX_CYLINDERS);
	layout->heads = number_in_range("HEADS", slash + 1, 1, A2SCSI_MAX_HEADS);
	free(cylinders);
}

void take_settings(const struct request *request, struct a2scsi_settings *settings)
{
	const struct setting *setting;

	for_each_setting(setting) {
		const char *text = option(request, setting->name);
		char what[32];

		if (!text)
			continue;
		snprintf(what, sizeof(what), "--%s", setting->name);
		settings->flags |= setting->flag;
		if (is_geometry(setting))
			take_geometry(&settings->layout, text);
		else if (setting->member == MEMBER(layout.sectors))
			settings->layout.sectors = size_in_blocks(what, text, setting->max);
		else if (setting->value)
			*member_of(settings, setting) = number_in_range(what, text, setting->min,
									setting->max);
	}
}

static void unset(struct a2scsi_settings *settings, const char *name)
{
	const struct setting *setting;
	bool known = false;

	for_each_setting(setting) {
		if (strcmp(name, "all") != 0 && strcmp(name, setting->name) != 0)
			continue;
		known = true;
		settings->flags &= ~setting->flag;
		if (setting->value)
			*member_of(settings, setting) = 0;
		if (is_geometry(setting))
			settings->layout.heads = 0;
	}
	if (!known)
		wrong_usage("there is no setting '%.300s'; see a2ctl set --help", name);
}

static void apply_options(const struct request *request, struct a2scsi_settings *settings)
{
	const struct given_option *given;

	for (given = request->options; given->name; given++) {
		if (!strcmp(given->name, "unset="))
			unset(settings, given->value);
	}
	take_settings(request, settings);
}

static void show(const struct request *request, struct a2scsi_settings *settings)
{
	const struct setting *setting;

	begin_report(request);
	for_each_setting(setting) {
		u32 value = *member_of(settings, setting);
		char key[32], *dash;

		snprintf(key, sizeof(key), "%s", setting->name);
		while ((dash = strchr(key, '-')))
			*dash = '_';
		if (!setting->value) {
			report_flag(key, settings->flags & setting->flag);
		} else if (is_geometry(setting) && value) {
			report_number("cylinders", value);
			report_number("heads", settings->layout.heads);
		} else if (value || (settings->flags & setting->flag)) {
			report_number(key, value);
		}
	}
	end_report();
}

static int run_set(const struct request *request)
{
	struct a2scsi_settings before, after = {};
	const char *device = request->operands[0];
	struct a2_error error;
	struct a2_bus *buses;

	/* Parse the options once before using the device, so that wrong usage is reported first. */
	apply_options(request, &after);
	if (a2_get_settings(device, &before, &error))
		return failed(&error);
	after = before;
	apply_options(request, &after);
	if (memcmp(&after, &before, sizeof(after)) != 0 && a2_set_settings(device, &after, &error))
		return failed(&error);

	if (!option(request, "quiet"))
		show(request, &after);
	if (memcmp(&after.layout, &before.layout, sizeof(after.layout)) != 0 &&
	    !a2_list(device, 0, &buses, &error)) {
		warn_of_buses(buses);
		a2_free_list(buses);
	}
	return EXIT_SUCCESS;
}

void explain_settings(void)
{
	const struct setting *setting;
	char usage[40];

	puts("SETTING is one of these, and is seldom needed:");
	for_each_setting(setting) {
		snprintf(usage, sizeof(usage), "--%s %s", setting->name, setting->value ?: "");
		printf("  %-28s%s\n", usage, setting->purpose);
	}
}

const struct command set_command = {
	.name = "set",
	.usage = "[SETTING...] [--unset NAME|all] [--json|--quiet] DEV",
	.purpose = "Show or change what a drive is known to need",
	.run = run_set,
	.options = OPTIONS("json", "quiet", "unset=", SETTING_OPTIONS),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a drive, like /dev/a2sda",
	.explain = explain_settings,
};
