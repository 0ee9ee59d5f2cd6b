#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Drives that stop again and again: from heat, or at a sector that hangs them.
# shellcheck source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly MOST_RUNS=40

# persevere ARGUMENT...: switches the drive on and resumes, until a run leaves it on. Sets $stops.
persevere() {
	for ((stops = 0; stops < MOST_RUNS; stops++)); do
		rm -f disk.off
		rescue --quiet --wait 0 "$@"
		[[ -e disk.off ]] || break
	done
}

# The same within one run.
attend() {
	(rescue --quiet --wait 100 && exit "$status") &
	stops=0
	while kill -0 $! 2>/dev/null; do
		if (($(grep -cs "waiting up to" image.log) > stops)); then
			stops=$((stops + 1))
			rm -f disk.off
		fi 2>/dev/null
		sleep 0.1
	done
	wait $!
	status=$?
}

# costs MOST_STOPS SECTOR...
costs() {
	((stops <= $1)) && lacks_only disk image "${@:2}"
}

test_heat() {
	local heat

	for heat in 100 137 200; do
		start_afresh
		FLAKY_HEAT=$heat persevere --retries 0
		check "a drive that stops after every $heat sectors is copied whole" is_whole
	done
	start_afresh
	FLAKY_HEAT=200 attend
	check "and within one run" is_whole

	start_afresh
	fault X 40 300 301
	FLAKY_HEAT=200 persevere
	check "only its bad sectors are lost" lacks_only disk image 40 300 301
}

# The stops are written as a2ctl 0.1.0 wrote them, with nothing after the sectors.
old_rescue() {
	start_afresh
	fault X 300
	rescue --quiet
	printf 'stopped at: %s\n' 256+128 300+1 >>image.log
}

test_old_logs() {
	old_rescue
	: >disk.faults
	rescue
	check "a good sector that an old log condemns is rescued" is_whole

	old_rescue
	fault K 300
	persevere
	check "one that does hang the drive costs two more stops" costs 2 300
}

test_hangs() {
	start_afresh
	fault K 300
	persevere
	check "a sector that hangs the drive costs four stops at most" costs 4 300
	persevere
	check "and none in a later run" costs 0 300
	rescue --wait 0 --reread 300
	check "unless it is asked for" test -e disk.off
	persevere
	check "and then only one" costs 0 300

	start_afresh
	fault K 2
	attend
	check "no power cycle is asked for after the last read" costs 2 2
	check "and the report says why it is missing" grep -q "stopped twice were not retried" err

	start_afresh
	bad_sectors 280 30 1
	fault K 300
	persevere
	check "among bad sectors it is singled out" costs 6 {280..309}
	check "and it alone is blamed" test "$(grep '^hangs at' image.log)" = "hangs at: 300+1"

	start_afresh
	bad_sectors 200 200 1
	rescue --quiet --retries 0
	fault K 300
	persevere
	check "also if it first hangs the drive in a retry" costs 4 {200..399}
}

marks_no_good_sector_bad() {
	ddrescuelog -l- image.map >marked &&
		awk '$1 < 1000 || $1 >= 4000 && $1 % 100 || $1 == 3500 { exit 1 }' marked
}

# Quick failures earn ddrescue a larger allowance, which must not blind a2ctl to an outage.
test_many_failures() {
	local reads

	seq -f '%511g' 8192 >disk
	start_afresh
	bad_sectors 1000 3000 1
	rescue --quiet
	check "3000 bad sectors are found" lacks_only disk image {1000..3999}
	check "with few checks of the drive" test "$(grep -c ^a2ctl disk.reads)" -lt 30

	start_afresh
	bad_sectors 1000 3000 1
	fault X {4000..8191..100}
	patch disk.faults 3500 D
	FLAKY_OFF_MS=50 rescue --quiet --wait 0
	reads=$(grep -c 'off$' disk.reads)
	check "a drive that dies among them is not ground through" test "$reads" -gt 0 -a "$reads" -lt 120
	check "and no good sector is marked bad" marks_no_good_sector_bad
}

seq -f '%511g' 512 >disk
test_heat
test_old_logs
test_hangs
test_many_failures
finish
