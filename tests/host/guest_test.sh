#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Run tests/guest/controller_test.c on each kernel, as one suite.
#
#   guest_test.sh [HARNESS_OPTION...]
set -uo pipefail
cd "$(dirname "$(realpath "$0")")/../.." || exit

image=$(mktemp)
trap 'rm -f "$image"' EXIT
truncate -s 128K "$image"

on_each_kernel() {
	local kernel

	for kernel in ${KERNELS:-6.1 6.12}; do
		echo "# Linux $kernel"
		qemu/run --kernel "$kernel" --adapter usb-storage --no-attach --timeout "${GUEST_SECONDS:-800}" \
			--disk "4:$image,bad=100,hardware-error" -- build/tests/guest/controller_test "$@" ||
			echo "not ok 0 the guest with Linux $kernel ended with status $?"
	done
}

count=0
failures=0
echo "KTAP version 1"
while IFS= read -r line; do
	if [[ $line =~ ^((not )?ok)\ [0-9]+(.*) ]]; then
		echo "${BASH_REMATCH[1]} $((++count))${BASH_REMATCH[3]}"
		[[ $line == ok* ]] || failures=$((failures + 1))
	elif [[ $line != "TAP version"* && $line != 1..* ]]; then
		echo "$line"
	fi
done < <(on_each_kernel "$@" 2>&1)
echo "1..$count"
((failures == 0))
