#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A call never goes to another device than the one named. A made-up sysfs has a
# partition and its bus, whose nodes are not in /dev, so no call is ever made.
set -u

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Anyone may make the device 0:0, which no driver has.
# shellcheck disable=SC2016
with_node() {
	unshare -rm sh -c 'mount -t tmpfs none /sys/dev && mkdir /sys/dev/char &&
		ln -s "$PWD/$0" /sys/dev/char/0:0 && mount -t tmpfs none nodes &&
		mknod nodes/it c 0 0 && exec "$@"' "$@" >out 2>err </dev/null
	status=$?
}

# says_of NODE NAME STATUS WORDS ARGUMENT...: nodes/it stands for NODE.
says_of() {
	with_node "$1" "$A2CTL" "${@:5}"
	check "$2" said_only "$3" "$4"
}

mkdir -p nodes a2scsi a2scsi999 a2sdzz2/a2scsi
ln -s ../a2scsi a2scsi999/subsystem
for fact in drive=a2sdzz bus=a2scsi999 scsi_id=3 partition=2 gsos_device=5; do
	echo "${fact#*=}" >"a2sdzz2/a2scsi/${fact%=*}"
done

with_node a2scsi999 true
if ((status)); then
	skip "naming a device" "this machine allows no mount namespace"
	finish
	exit
fi

says_of a2sdzz2 "a partition and a device's number" 2 "--device needs a bus" dwrite nodes/it 0 --device 1
says_of a2sdzz2 "a partition and a SmartPort unit" 2 "name the bus" smartport nodes/it 1 write
says_of a2sdzz2 "a partition and a ProDOS unit" 2 "name the bus" prodos nodes/it 0x50 format --yes
says_of a2sdzz2 "a partition alone is opened" 1 "/dev/a2sdzz2: No such file" dwrite nodes/it 0
says_of a2scsi999 "so is a bus with a number" 1 "/dev/a2scsi999: No such file" dwrite nodes/it 0 --device 1
says_of a2scsi999 "or with a unit" 1 "/dev/a2scsi999: No such file" smartport nodes/it 1 write
says_of a2scsi999 "a bus alone is no device" 2 "is a bus; name a drive" dwrite nodes/it 0
finish
