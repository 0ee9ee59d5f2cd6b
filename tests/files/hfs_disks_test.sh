#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Recovers files from HFS volumes that Mac OS and hfsutils wrote.

# shellcheck source=tests/files/lib.sh
source "$(dirname "$0")/lib.sh"
need_volumes

# recovered IMAGE: the --tsv lines of its recovered files, without the first part of their paths.
recovered() {
	run "$a2ctl" ls --recover --tsv "$1"
	sed -n 's|^Recovered/||p' out
}

# finds IMAGE PATH LENGTH: exactly once.
finds() {
	[[ $(recovered "$1" | cut -f1,4 | grep -cxF "$2"$'\t'"$3") == 1 ]]
}

# lists_as_expected NAME IMAGE
lists_as_expected() {
	run "$a2ctl" ls --tsv "$2" && cmp out "$volumes/$1.entries.tsv" >err
}

# recovers_all NAME IMAGE: every file of the sound volume is there, and is graded as sound.
recovers_all() {
	recovered "$2" | sed -n 's|^sound/||p' >found
	! grep -vxFf found "$volumes/$1.entries.tsv" >err
}

image=$(sample hfs-many-extents)
check "a file that Mac OS deleted is found" finds "$image" sound/Trash/TestFile 1024
image=$(sample hfs-dirty)
check "so is an older file with the name of a live one" finds "$image" sound/source/FILEUTIL.i 20085
zero_blocks "$image" 16
check "a lost header node costs nothing, though free nodes hold junk" lists_as_expected hfs-dirty "$image"
image=$(sample hfs-linux)
check "an old copy of a live file's record is not recovered" test -z "$(recovered "$image")"

# The extents tree starts at block 5 and the catalog at block 68, whose root is in block 523.
image=$(sample hfs-fragmented)
zero_blocks "$image" 5 8 68 523
check "free nodes with old records are not listed when headers and roots are lost" \
	lists_as_expected hfs-fragmented "$image"

image=$(sample hfs-fragmented)
lose_blocks "$image" 2
check "the spare header gives every file" recovers_all hfs-fragmented "$image"
dd if=/dev/zero of="$image" bs=1 seek=$((8190 * 512 + 0x9a)) count=8 conv=notrunc status=none
check "also when it knows only the catalog's first extent" recovers_all hfs-fragmented "$image"

image=$(sample hfs-macos9-small)
zero_blocks "$image" 2
truncate -s 16M "$image"
check "and when the volume does not fill the disk" recovers_all hfs-macos9-small "$image"

image=$(sample hfsplus-wrapped)
fails "HFS+ is named, with the tool to use" "an HFS+ volume, which a2ctl cannot read; use 7-Zip" \
	"$a2ctl" ls --recover "$image"
zero_blocks "$image" 2
run "$a2ctl" ls --recover --tsv "$image"
check "its wrapper is not listed through the spare header" test "$status" = 1 -a ! -s out

finish_all
