# SPDX-License-Identifier: GPL-2.0
#
# The sample disk, filled with labelled files, as a drive that fails on demand.
# shellcheck shell=bash disable=SC2034
set -u

# shellcheck source=tests/image/judge.sh
source "$(dirname "${BASH_SOURCE[0]}")/judge.sh"
# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../tools/common.sh"

readonly SEED=${A2SCSI_SEED:-1}
flaky=(env "LD_PRELOAD=$root/build/tests/image/flaky.so" "FLAKY=$work/disk"
       ASAN_OPTIONS=verify_asan_link_order=0)

# "labels" gets a line for each sector that says what it is: its number, then
# "unused" or its file's path, fork and offset.
make_disk() {
	seq -f 'label unused%499g' 0 8191 >disk
	"$root/qemu/sample-disk" disk
	"$root/build/tests/image/label-files" disk 2 || exit
	"$root/build/tests/image/label-files" disk 4 || exit
	LC_ALL=C grep -abo 'label [A-Zu][^ ]*\( [a-z]* [0-9]\+\)\?' disk | awk -F'[: ]' '{
		volume = $1 / 512 < 1664 ? "/HARD1/" : "/HARD2/"
		print $1 / 512, $3 == "unused" ? $3 : volume $3 " " $4 " " $5
	}' >labels
}

# scattered COUNT SEED: so many labelled sectors.
scattered() {
	awk -v seed="$2" 'BEGIN { srand(seed) } { print rand(), $1 }' labels | sort -n |
		awk -v count="$1" 'NR <= count { print $2 }'
}

# sector_of LABEL
sector_of() {
	grep -F " $1" labels | head -n 1 | cut -d' ' -f1
}

# names_rightly JSON SECTOR...: the report gives each sector what its label does.
names_rightly() {
	jq -r '.damage[] | . as $loss | .extents[] | . as $run | range(.sectors) |
	       "\($run.start + .) " + if $loss.kind == "free" then "unused" else
	       "\($loss.path) \($loss.fork) \($run.offset + 512 * .)" end' "$1" | sort -n >named
	printf '%s\n' "${@:2}" | awk 'NR == FNR { lost[$1]; next } $1 in lost' - labels >wanted
	[[ -s wanted ]] && cmp -s named wanted
}

# A sound drive, and no image of it.
start_afresh() {
	rm -f image image.* disk.*
	: >disk.faults
}

# fault KIND SECTOR...; see flaky.c.
fault() {
	local sector

	for sector in "${@:2}"; do
		patch disk.faults "$sector" "$1"
	done
}

on_flaky() {
	timeout 120 "${flaky[@]}" "$A2CTL" "$@" >out 2>err
	status=$?
}

rescue() {
	on_flaky image "$@" disk image
}

# result_of NAME: as if that command of a guest had just run here.
result_of() {
	cp "results/$1.out" out
	cp "results/$1.err" err
	status=$(<"results/$1.status")
}

is_whole() {
	((status == 0)) && cmp -s disk image && ddrescuelog --done-status image.map
}

# bad_sectors FIRST COUNT STEP: so many bad sectors, that far apart.
bad_sectors() {
	awk -v first="$1" -v count="$2" -v step="$3" 'BEGIN {
		for (i = 0; i < first + count * step; i++)
			printf "%s", (i >= first && (i - first) % step == 0) ? "X" : "."
	}' >disk.faults
}
