# SPDX-License-Identifier: GPL-2.0
#
# For the scripts that put disks together from the sample volumes, whose listings are known.
# shellcheck shell=bash
# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# place DISK BLOCK FILE [FIRST COUNT]: copies the blocks of FILE, or some of them.
place() {
	dd if="$3" of="$1" bs=512 seek="$2" skip="${4-0}" ${5+count="$5"} conv=notrunc status=none
}

# lists LISTING ARGUMENT...
lists() {
	run "$a2ctl" ls --tsv "${@:2}" && cmp -s out "$volumes/$1.entries.tsv"
}

# shows NUMBER LISTING: in the list of several volumes that is in the file "out".
shows() {
	awk -F '\t' -v number="$1" '$8 "" == number' out | cut -f 1-7 | cmp -s - "$volumes/$2.entries.tsv"
}

# finds DISK "START BLOCKS FORMAT"...
finds() {
	run "$a2ctl" scan --json "$1"
	[[ $(jq -r '.volumes[] | "\(.start) \(.sectors) \(.format)"' out) == "$(printf '%s\n' "${@:2}")" ]]
}

# reserve IMAGE FIRST END: marks blocks of a ProDOS volume as used. Both are multiples of 8.
reserve() {
	dd if=/dev/zero of="$1" bs=1 seek=$((6 * 512 + $2 / 8)) count=$((($3 - $2) / 8)) conv=notrunc \
		status=none
}
