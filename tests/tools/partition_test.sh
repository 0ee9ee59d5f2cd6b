#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl partition on image files, judged by partx, parted and the corpus.
# shellcheck disable=SC2016
set -u

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
PATH=$PATH:/usr/sbin:/sbin
exec </dev/null

readonly MAP='1 1 63 Apple_partition_map Apple'

edit() {
	a2ctl partition disk "$@"
}

# blank SIZE
blank() {
	rm -f disk
	truncate -s "$1" disk
}

# refuses NAME STATUS WORDS ARGUMENT...
refuses() {
	head -c 1M disk >before
	edit "${@:4}"
	check "$1" refused "$2" "$3"
}

refused() {
	said_only "$@" && cmp -s before <(head -c 1M disk)
}

# answer REPLY ARGUMENT...: on a terminal.
answer() {
	script -qec "$(printf '%q ' "$A2CTL" partition disk "${@:2}")" /dev/null \
		<<<"$1" >err
	status=$?
}

holds_map_at() {
	tail -c +$(($1 + 1)) disk >inner
	[[ $(partx -rgo START,SECTORS,NAME -n 2 - inner) == '64 100 One' ]]
}

partx_reads() {
	[[ $(partx -rgo NR,START,SECTORS,TYPE,NAME disk) == "$(printf '%s\n' "$@")" ]]
}

# parted leaves out free space, and must not complain.
both_read() {
	partx_reads "$@" &&
		[[ $(parted -sm disk unit s print 2>&1 | sed 1,2d | sort -n |
			awk -F: '{ print $1, $2 + 0, $4 + 0, $6 }') == \
		"$(printf '%s\n' "$@" | grep -v Apple_Free | cut -d' ' -f1-3,5)" ]]
}

test_editing() {
	blank 100M
	edit create --yes
	check "create gives a map and free space" both_read "$MAP" '2 64 204736 Apple_Free Extra'
	edit add Boot
	edit add Papers 10M --type hfs
	a2ctl --type Mine --start '$30000' partition disk add -- -x 0x100
	check "add takes sizes, types and places" both_read "$MAP" '2 64 65535 Apple_PRODOS Boot' \
		'3 65599 20480 Apple_HFS Papers' '4 196608 256 Mine -x' \
		'5 86079 110529 Apple_Free Extra' '6 196864 7936 Apple_Free Extra'
	edit remove 3 --yes
	edit rename 2 12345678901234567890123456789012
	edit retype 4 Apple_HFS
	check "remove, rename and retype leave the numbers" both_read "$MAP" \
		'2 64 65535 Apple_PRODOS 12345678901234567890123456789012' \
		'3 65599 131009 Apple_Free Extra' '4 196608 256 Apple_HFS -x' \
		'5 196864 7936 Apple_Free Extra'

	refuses "a size that does not fit" 1 "largest free space has 131009" add Big 1G
	refuses "a start in a partition" 1 "block 100 is not free" add In 8 --start 100
	refuses "the map's own entry" 1 "the map itself" remove 1 --yes
	refuses "an entry that is free" 1 "is free space" rename 3 Nothing
	refuses "an entry that is not there" 1 "no entry 6" retype 6 Mine
	refuses "a second map" 1 "cannot have the type" retype 2 apple_partition_MAP
	refuses "a long name" 2 "too long" rename 2 123456789012345678901234567890123
	refuses "controls in a name" 2 "unlike 'a\x1b[2J'" add $'a\e[2J'
	refuses "a size that wraps round" 2 "SIZE must be" add Wrap 18446744073709551617
	refuses "a number out of range" 2 "from 2 to 255" create --entries 256 --yes
	refuses "another action's option" 2 "partition rename does not take --start" \
		rename 2 New --start 5
	refuses "a dry run that would become a file's name" 2 "--backup needs a value" \
		rename 2 New --backup --dry-run
	refuses "an unknown action" 2 "no action 'delete'" delete 2
	refuses "no action" 2 "partition needs"
	refuses "too few operands" 2 "rename needs" rename 2

	edit add Trial 800K --dry-run --json --backup unwanted
	check "a dry run reports" json_says '[.entry, .partitions[2].sectors, .backup]' '[3,1600,null]'
	check "and writes nothing" test ! -e unwanted -a "$(cmp -n 1M disk before && echo same)" = same
}

test_limits() {
	blank 1M
	edit create --entries 3 --yes
	edit add One 100
	refuses "a full map" 1 "the map is full" add Two 100
	edit add Two
	check "its last entry takes the rest" both_read '1 1 3 Apple_partition_map Apple' \
		'2 4 100 Apple_PRODOS One' '3 104 1944 Apple_PRODOS Two'

	blank 9G
	edit create --yes
	for number in {1..7}; do
		edit add "P$number"
		must ended_with 0
	done
	check "seven full ProDOS partitions need no warning" test ! -s err
	edit add Far 32M --start 16777216
	check "an eighth gets one" grep -q 'shows only the first 7' err
	check "so does its size" grep -q 'ProDOS can use only 65535' err
	check "and its place" grep -q 'first 8 GiB' err
}

test_asking() {
	cp sample disk
	refuses "create names what it erases" 1 'volume /HARD1, partition 3 "Documents"' create
	refuses "remove needs --yes" 1 "HFS volume Old Papers; with no terminal" remove 3
	answer n remove 3
	check "no means no" test $status = 1 -a "$(cmp disk sample && echo same)" = same
	"$A2CTL" partition disk create 2>&-
	must test $? = 1
	check "a closed standard error is not the disk" cmp -s disk sample
	answer y create
	check "yes means yes" both_read "$MAP" '2 64 8128 Apple_Free Extra'

	dd if=sample of=disk skip=1664 count=4096 status=none
	refuses "a bare volume is named" 1 "erasing the HFS volume Old Papers" create
	refuses "and has no map to edit" 1 "no partition map" add One
	head -c 2M sample >disk
	refuses "a damaged map" 1 "damaged: entry 3 runs past the end" rename 2 New
}

test_backups() {
	dd if=sample of=disk skip=64 count=1600 status=none
	cp disk volume
	edit create --yes --backup saved
	must ended_with 0
	refuses "a backup replaces no file" 1 "File exists" add One --backup saved
	refuses "no backup, no edit" 1 "cannot be saved" add One --backup nowhere/saved
	edit add One --json
	check "a backup is made unasked" cmp -sn 32K "$(jq -r .backup out)" before

	cp saved spoilt
	patch spoilt 20000 '\x5a\xa5'
	refuses "a damaged backup" 1 "backup is damaged" restore spoilt --yes
	refuses "an image as a backup" 1 "no backup" restore sample --yes
	refuses "restore asks" 1 'erasing partition 2 "One"' restore saved
	edit restore saved --yes
	check "restore brings back a bare volume" cmp -s disk volume
	truncate -s +512 disk
	refuses "a backup of another disk" 1 "another size" restore saved --yes
}

# corpus_lines NAME
corpus_lines() {
	mapfile -t lines < <(tr -d ' ' <"$corpus/$1.parts.tsv" | tr '\t' ' ')
	cp --sparse=always "$CORPUS_IMAGES/$1".* disk
}

test_corpus() {
	local lines

	if [[ ! -d ${CORPUS_IMAGES-} ]]; then
		skip "editing the corpus's maps" "there is no corpus; set CORPUS"
		return
	fi
	corpus_lines apm-drivers-head
	edit rename 8 PatchPartition
	edit add Tail
	check "drivers stay, and a gap is used" both_read "${lines[@]}" '10 409648 16 Apple_PRODOS Tail'
	check "block 0 is as it was" cmp -sn 512 disk "$CORPUS_IMAGES/apm-drivers-head.bin"
	patch disk 16 '\0\1\0\0\0\x40\0\x17\0\1'
	refuses "a driver that block 0 lists" 1 "holds a driver" remove 2 --yes

	corpus_lines apm-dvd2048-head
	refuses "part of a 2048-byte block" 1 "multiples of 4" add Odd 5
	edit add Tail 8
	check "a map in 2048-byte blocks" partx_reads "${lines[@]:0:3}" \
		'4 15178432 8 Apple_PRODOS Tail' '5 15178440 4 Apple_Free Extra'

	corpus_lines apm-prodos-hfs
	edit rename 1 New
	check "parted reads a map that it could not" both_read "${lines[0]% *} New" "${lines[@]:1}"

	corpus_lines apm-four-parts
	edit remove 4 --yes
	check "a map with no entry for itself" grep -q 'no entry for itself' err
	edit remove 3 --yes
	check "gets one when there is room" both_read "${lines[@]:0:2}" \
		'3 65821 3200 Apple_Free Extra' '4 1 4 Apple_partition_map Apple'
	edit create --yes --backup long
	edit restore long --yes
	patch disk $((20 * 512)) newer
	refuses "a restore over newer data names it" 1 'erasing partition 1 "DIRTEST"' restore long

	corpus_lines microdrive-8-head
	refuses "another scheme" 1 "has a microdrive map" add One
	xz -dc "$corpus/diskcopy-800k.dc.xz" >disk
	edit create --yes
	edit add One 100
	check "a container takes a map" holds_map_at 84
	patch disk 5000 damage
	refuses "but not with a wrong checksum" 1 "checksum is wrong" add Two
}

test_editing
test_limits
test_asking
test_backups
test_corpus
finish
