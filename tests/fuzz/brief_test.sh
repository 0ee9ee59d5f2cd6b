#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A fixed number of runs of each fuzzer.
set -u

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=tests/common/ktap.sh
source "$root/tests/common/ktap.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# fuzz TARGET RUNS
fuzz() {
	"$root/tests/fuzz/run" "$1" -seed="${A2SCSI_SEED:-1}" -runs="$2" >out 2>err
	status=$?
	check "$2 inputs to the $1 fuzzer" ended_with 0 "Done $2 runs"
}

fuzz volume 3000
fuzz container 5000
fuzz map 20000
for format in prodos hfs mfs dos33 pascal; do
	if [[ -f ${CORPUS-}/VOLUMES.tsv && -f ${VOLUMES-}/VOLUMES.tsv ]]; then
		fuzz "read-$format" 1000
	else
		skip "the fuzzer of the $format reader" "the sample images are not here"
	fi
done
finish
