#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl extract from simulated drives: one with a bad block, and one that dies half way.
# shellcheck disable=SC2016

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# result_of NAME: as if that command had just run here.
result_of() {
	cp "results/$1.err" err
	status=$(<"results/$1.status")
}

# lists NAME TEXT: the manifest has those paths and missing ranges, and then whether it is finished.
lists() {
	prints "$2" jq -r '(.files[] | select(.data) | [.path, .data.missing[][]] | map(tostring) | join(" ")),
		.finished' "results/$1/manifest.json"
}

printf '%s\t%s\t0\n' A 2000 B 400000 C 2000 | "$make_hfs" disk Disk
must run "$a2ctl" extract disk whole
mkdir results
run "$root/qemu/run" --kernel "$(cut -d' ' -f1 <<<"${KERNELS:-6.1}")" --share "$work/results" \
	--disk "5:disk,bad=$(($(grep -abo '2 data' disk | head -n 1 | cut -d: -f1) / 512 + 300))" \
	--disk 4:disk,dies=400 -- sh -c 'cd "$0" && for drive in a2sda a2sdb; do
		a2ctl extract --quiet $drive $drive 2>$drive.err; echo $? >$drive.status; done' "$work/results"
check "the guest ran to its end" ended_with 0

result_of a2sda
check "a bad block is reported" ended_with 1 "Disk/B.damaged: 512 of 400000 bytes are missing"
check "and costs only itself" lists a2sda $'Disk/A\nDisk/B.damaged 153600 512\nDisk/C\ntrue'
cp whole/Disk/B wanted
zero_blocks wanted 300
check "the other bytes are right" run cmp wanted results/a2sda/Disk/B.damaged

result_of a2sdb
check "a drive that dies is reported" ended_with 1 "the drive has stopped answering"
check "nothing more is tried" lists a2sdb $'Disk/A\nDisk/B.damaged 131072 268928\nfalse'
check "and what was read is kept" run cmp -n 131072 whole/Disk/B results/a2sdb/Disk/B.damaged
finish_all
