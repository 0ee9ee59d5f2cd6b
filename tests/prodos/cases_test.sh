#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Inputs rebuilt from public reports, which are stored next to the corpus. The expected
# results are in their INDEX.tsv, and come from CiderPress II and cadius.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly cases=$corpus/../cases

take() {
	xz -dc "$cases/$1.xz" >image
	cp image before
}

# has_files COUNT
has_files() {
	mount_at v image ro && run find v -type f -exec cat {} + &&
		[[ $(find v -type f | wc -l) == "$1" ]]
	local result=$?

	unmount v
	return $result
}

# shows NAME: the file is listed in the root directory, and can be read.
shows() {
	mount_at v image ro && run cat "v/$1" && [[ $(find v -maxdepth 1 -name "$1") ]]
	local result=$?

	unmount v
	return $result
}

# fsck_says OPTION STATUS PATTERN
fsck_says() {
	run fsck.prodos "$1" image
	ended_with "$2" && grep -qE "$3" out
}

# is_named WORDS
is_named() {
	run fsck.prodos -n image
	ended_with 8 "$1" && ! grep -q mkfs err && is_kept
}

is_kept() {
	run mkfs.prodos image
	ended_with 1 && cmp -s image before
}

# cmp counts from 1, and gives the bytes in octal.
changed_bytes() {
	cmp -l before image | awk '{ print $1 - 1, $2, $3 }'
}

sap_is_right() {
	mount_at v image ro && prints "1ce57ef273c1f8b1e9619b970f92451b548f17e7  v/SAP" sha1sum v/SAP
	local result=$?

	unmount v
	return $result
}

test_recognition() {
	local name

	for name in cp2-diskcopy-800k.image macbinary-diskcopy.bin entries-per-block-12.po; do
		take $name
		check "$name has its 32 files" has_files 32
		check "and is not formatted" is_kept
	done
	take mame-uncompressed.chd
	check "a CHD" is_named "a CHD image"
	says "is not scanned as blocks" 1 "a CHD image" "$a2ctl" scan image
	take mapless-two-volumes.hdv
	check "a disk with no map" is_named "a2ctl scan"
	run "$a2ctl" scan --json image
	check "has volumes at 1000 and 2600" test "$(jq -c '[.volumes[].start]' out)" = "[1000,2600]"
	take unidos-800k.po
	check "UniDOS" is_named "DOS 3.3 volumes"
	run "$a2ctl" scan --json image
	check "has two" test "$(jq -c '[.volumes[].format]' out)" = '["dos33","dos33"]'
	take dos32.d13
	check "DOS 3.2" is_named "a DOS 3.2 disk"
	take cpm-users.po
	check "CP/M" is_named "a CP/M disk"
}

test_repairs() {
	take cadius-renamefolder.po
	mount_at v image salvage
	check "a folder that cadius renamed has its 30 files" test "$(find v/Dir/Other -type f | wc -l)" = 30
	unmount v
	check "it is repaired" fsck_says -y 1 "clean$"
	check "by changing byte 0x1204 from D5 to E5" prints "$((0x1204)) 325 345" echo "$(changed_bytes)"

	take index-junk-past-eof.po
	check "a stray pointer does not cost its file" sap_is_right
	check "and is cleared" fsck_says -y 1 "clean$"
	check "with nothing else changed" test "$(changed_bytes | awk '$3 != 0' | wc -l)" = 0
	check "and the file the same" sap_is_right

	take applewin-total0.hdv
	check "a total of 0 is an error" fsck_says -n 4 "1 fault"
	check "and is mended" fsck_says -y 1 "clean$"
	check "to 65535" prints " ff ff" od -An -tx1 -j $((0x429)) -N2 image

	take cadius42-firsthole.po
	check "a hole as the first block is a warning" fsck_says -n 0 "SAP: .*first block"
	check "which is mended" fsck_says -y 1 "clean$"
	check "for good" is_clean image
}

test_names() {
	take a2osx-dotfile.po
	check ".profile is shown" shows .profile
	check "with a warning" fsck_says -n 0 "/\.profile: "
	must run fsck.prodos -y image
	check "and keeps its name" cmp -s image before
	must mount_at v image
	check "on a volume that can be written" run touch v/NEW
	unmount v

	take lowercase-bytes.po
	check "hello is shown" shows hello
	run fsck.prodos -y image
	check "and a repair gives HELLO" shows HELLO

	take high-ascii-name.po
	check "a name in high ASCII is HELLO" shows HELLO
	must fsck_says -y 1 "clean$"
	check "also after a repair" shows HELLO
}

test_dates() {
	take appledouble-dates.tar
	tar xf image
	new_volume new.po 1600
	mount_at v new.po
	cp -a HELLO ._HELLO v/
	check "an AppleDouble file brings its date" prints "2003-03-05 15:57" echo "$(attribute v/HELLO created)"
	unmount v
}

if [[ ! -f $cases/INDEX.tsv ]]; then
	skip "inputs from public reports" "there is no corpus"
	finish
	exit
fi
need_fuse
test_recognition
test_repairs
test_names
test_dates
finish_all
