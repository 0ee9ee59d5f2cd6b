#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# How the driver fits into a system: udev, the settings file and loading modules.
# shellcheck disable=SC2016
# shellcheck source=tests/system/host.sh
source "$(dirname "$0")/host.sh"

# patch FILE OFFSET TEXT
patch() {
	printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

for name in FIRST SECOND; do
	"$root/build/bin/mkfs.prodos" --quiet --name $name $name 280
done
# ECMA-119: the primary volume descriptor is block 16, with the name at byte 40.
truncate -s 1M disc
patch disc $((16 * 2048)) '\01CD001\01'
patch disc $((16 * 2048 + 40)) 'GOLDEN ORCHARD                  '

# The headers of an MFS volume, a Pascal volume, a DOS 3.3 disk and a UniDOS disk.
truncate -s 800K mfs pascal dos unidos
patch mfs 1024 '\xd2\xd7'
patch mfs $((1024 + 0x12)) '\x01\x87\0\0\x04\0'
patch mfs $((1024 + 0x24)) '\x03Old'
patch pascal 1026 '\x06\0\0\0\x05APPLE\0\0\x40\x06'
patch dos $((0x11001)) '\x11\x0f\x03\0\0\x07'
patch dos $((0x11034)) '\x23\x10\0\x01'
patch unidos $((0x22001)) '\x11\x1f\x03\0\0\x08'
patch unidos $((0x22034)) '\x32\x20\0\x01'

# The names of entries 2 to 4, and that of the HFS volume.
cp sample hostile
patch hostile $((2 * 512 + 16)) '..\0'
patch hostile $((3 * 512 + 16)) '../../null x\0'
patch hostile $((4 * 512 + 16)) 'a\nMODE=0666\033[2J$kernel%k\0'
patch hostile $((1666 * 512 + 0x24)) '\010../\n"\033\216\0'
# Erase its ProDOS headers, or its volumes would claim the same by-label links as the sample's.
for header in 66 5762; do
	dd if=/dev/zero of=hostile seek=$header count=1 conv=notrunc status=none
done

run_guest --disk 6:sample,vendor=QUANTUM,product=P40S \
	--disk '5:hostile,vendor=../\x1b,product=a\x0aB=1 /;$(x)' \
	--disk 4:sample,bad=66,bad=1666,bad=5762 \
	--disk "3:FIRST,removable$(printf ,cartridge=%s SECOND mfs pascal dos unidos)" --cdrom 2:disc -- \
	"$root/tests/system/in-guest" "$root/build/modules/$kernel" "$installed"
