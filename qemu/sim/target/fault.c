// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/parse.h"
#include "fault.h"

#define DEFAULT_EXTRA_BYTES 16

static const char *const kind_names[FAULT_KINDS + 1] = {
	[FAULT_STALL] = "stall",
	[FAULT_HANG] = "hang",
	[FAULT_VANISH] = "vanish",
	[FAULT_BUSFREE] = "busfree",
	[FAULT_EARLY_STATUS] = "early-status",
	[FAULT_OVERRUN] = "overrun",
	[FAULT_PARITY] = "parity",
	[FAULT_RECOVERED] = "recovered",
	[FAULT_BUSY] = "busy",
	[FAULT_WRONG_BLOCK] = "wrong-block",
};

static int parse_setting(struct fault *fault, const char *word,
			 struct sim_error *error)
{
	bool stalls = fault->kind == FAULT_STALL;
	const struct {
		const char *name;
		bool applies;
		uint64_t min, unit, *number;
	} settings[] = {
		{ "at", true, 0, 1, &fault->at },
		{ "count", true, 1, 1, &fault->count },
		{ "ops", stalls, 1, 1, &fault->pause.operations },
		{ "ms", stalls, 1, NS_PER_MS, &fault->pause.ns },
		{ "bytes", fault->kind == FAULT_OVERRUN, 1, 1,
		  &fault->extra_bytes },
	};

	if (stalls && !strcmp(word, "hold=req")) {
		fault->holds_req = true;
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *value = value_of(word, settings[i].name);

		if (!value || !settings[i].applies)
			continue;
		if (parse_decimal(settings[i].name, value, settings[i].min,
				  UINT32_MAX, settings[i].number, error))
			return -1;
		*settings[i].number *= settings[i].unit;
		return 0;
	}
	return fail(error, "the fault %s does not take '%s'",
		    kind_names[fault->kind], word);
}

int fault_add(struct fault_list *list, char *const *words,
	      struct sim_error *error)
{
	struct fault fault = { .count = 1, .extra_bytes = DEFAULT_EXTRA_BYTES };
	int kind = parse_choice("fault", *words, kind_names, error);

	if (kind < 0)
		return -1;
	fault.kind = kind;
	while (*++words)
		if (parse_setting(&fault, *words, error))
			return -1;
	if (kind == FAULT_STALL && !fault.pause.operations == !fault.pause.ns)
		return fail(error, "a stall takes either ops=N or ms=N");
	/* BUSY comes in place of the whole data phase. */
	if (kind == FAULT_BUSY)
		fault.at = 0;
	if (list->length == MAX_FAULTS)
		return fail(error, "a drive holds at most %d faults",
			    MAX_FAULTS);
	list->faults[list->length++] = fault;
	return 0;
}

void fault_arm(struct fault_list *list, const struct task *task)
{
	for (unsigned int i = 0; i < list->length; i++) {
		struct fault *fault = &list->faults[i];
		bool needs_byte = fault->holds_req ||
				  fault->kind == FAULT_PARITY ||
				  fault->kind == FAULT_EARLY_STATUS;

		fault->due = fault->at;
		fault->armed = fault->at + needs_byte <= task->length;
		if (fault->kind == FAULT_WRONG_BLOCK) {
			fault->due -= fault->at % task->chunk_size;
			fault->armed = !task->receives && fault->at < task->length;
		}
	}
}

bool fault_take(struct fault_list *list, uint64_t offset, struct fault *fault)
{
	for (unsigned int i = 0; i < list->length; i++) {
		struct fault *entry = &list->faults[i];

		if (!entry->armed || entry->due != offset)
			continue;
		entry->armed = false;
		*fault = *entry;
		if (!--entry->count) {
			list->length--;
			memmove(entry, entry + 1,
				(list->length - i) * sizeof(*entry));
		}
		return true;
	}
	return false;
}
