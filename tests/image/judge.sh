# SPDX-License-Identifier: GPL-2.0
#
# Ways to judge an image that owe nothing to a2ctl.
# shellcheck shell=bash

# map_lists MAPFILE STATUSES SECTOR...
map_lists() {
	local listed

	listed=$(ddrescuelog --list-blocks="$2" "$1") && [[ $listed == "$(printf '%s\n' "${@:3}" | sort -n)" ]]
}

# lacks_only SOURCE IMAGE SECTOR...: and has zeros there, and a map that says so.
lacks_only() {
	local sector

	cp "$1" expected
	for sector in "${@:3}"; do
		dd if=/dev/zero of=expected bs=512 seek="$sector" count=1 conv=notrunc status=none
	done
	cmp -s expected "$2" && map_lists "$2.map" - "${@:3}" && map_lists "$2.map" '?*/'
}

# Waits for the background job $1 to write the words $2 in "err".
await() {
	until grep -qsF "$2" err; do
		kill -0 "$1" 2>/dev/null || return
		sleep 0.1
	done
}
