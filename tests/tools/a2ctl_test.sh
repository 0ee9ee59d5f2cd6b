#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a2ctl does without the driver: its command line, and maps in files.
set -u
shopt -s nullglob

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

is_plain_text() {
	[[ -s $1 ]] && ! LC_ALL=C grep -qa '[^ -~]' "$1"
}

test_usage() {
	says "an unknown command" 2 "no command 'lst'" lst
	says "an unknown option" 2 "no option '--fast'" list --fast
	says "another command's option" 2 "does not take --tsv" list --tsv
	says "a missing operand" 2 "attach needs a port" attach
	says "a spare operand" 2 "too many" map a b
	says "a missing value" 2 "needs a value" map sample --map
	says "an unknown scheme" 2 "no partition scheme 'gpt'" map --map gpt sample
	says "two formats" 2 "not both" map --json --tsv sample
	says "words and bytes" 2 "not both" dinfo --json --raw sample
	says "a list in two parts" 2 "--list can be given only once" scsi sample 150000000400 --list 0000 --li 0000
	says "an option that may be repeated" 1 "no bus or drive" set --unset lun --unset size sample
	a2ctl --ma=cffa8 --t map sample
	check "options may come first, and be cut short" printed 0 $'1\t0\t8192\t-\t-'
}

test_settings() {
	# No device has these names, in case a refusal should ever fail.
	says "a LUN out of range" 2 "from 0 to 7" attach --lun 8 parport99
	says "half a geometry" 2 "CYLINDERS/HEADS" set --geometry 306 a2sdzzz
	says "an unknown setting" 2 "no setting 'speed'" set --unset speed a2sdzzz
	says "a partition with no length" 2 "partition 2 of" map --map 64+1600,1664 sample
	says "one too large" 2 "partition 1 of" map --map 4294967296+1 sample
	says "too many partitions" 2 "at most 16" map --map "$(seq -s , -f %g+1 17)" sample
	# shellcheck disable=SC2016
	a2ctl map --tsv --map '64+1600,$680+0x1000' sample
	check "partitions can be given by hand" printed 0 $'1\t64\t1600\t-\t-\n2\t1664\t4096\t-\t-'
}

test_call_usage() {
	a2ctl smartport --help
	check "help names the card's codes" grep -qE '^  .2A +SetInterleave' out
	says "an unknown code" 2 "no status code 'GetTea'" dstatus a2sdzzz GetTea
	says "a code out of range" 2 "65535" dcontrol a2sdzzz 0x10000
	says "a missing value of a code" 2 "wait|no-wait" dcontrol a2sdzzz SetWaitStatus
	says "a missing block" 2 "ReadBlock needs a block" smartport a2scsi999 1 readblock
	says "a spare value" 2 "too many" smartport a2scsi999 1 status 3 4
	says "a time that no disc has" 2 "99:59:74" dcontrol a2sdzzz AudioPlay --time 1:60
	says "two addresses" 2 "choose one" smartport a2scsi999 1 control AudioPlay --track 1 --block 1
	says "bad hexadecimal" 2 "pairs of hexadecimal" scsi a2sdzzz 12 0 0 0 24 0
	says "a short CDB" 2 "6 to 16" scsi a2sdzzz 1200
	says "a block that a write would ignore" 2 "Write does not take --block" \
		smartport a2scsi999 1 write --block 7 </dev/null
	says "a file that it would" 2 "Write does not take --file" smartport a2scsi999 1 write --file x </dev/null
	says "a count of a block" 2 "ReadBlock does not take --count" smartport a2scsi999 1 readblock 0 --count 9
	says "a place to format" 2 "FormatDevice does not take --block" dcontrol a2sdzzz FormatDevice --block 5
	says "a time for a timeout" 2 "ArmSignal does not take --time;" dcontrol a2sdzzz ArmSignal --time 1:00
	says "another code's page" 2 "Inquiry does not take --page" dstatus a2sdzzz Inquiry --page 1
	says "a CDB with no command" 2 "does not take --command-data" dstatus a2sdzzz 0 --command-data 12
	says "another action's track" 2 "pause does not take --track" cd pause --track 3
	says "part of a block" 2 "exactly one block" smartport a2scsi999 1 writeblock 0 </dev/null
	says "no action of cd" 2 "toc, play" cd a2sdzzz
	says "a call on an image file" 1 "no bus or drive" dinfo sample
}

test_names() {
	mkfifo fifo
	: >empty
	says "a mistyped port" 1 "parprt0: there is no such port" attach parprt0
	says "an image as a port" 1 "a2ctl map reads image files" attach ./sample
	says "a mistyped drive" 1 "no bus or drive has this name" write-enable a2sdzzz
	says "a missing file" 1 "No such file" map nowhere
	says "an empty file" 1 "too small" map empty
	says "a folder" 1 "neither a disk nor an image" map .
	says "a pipe, without waiting on it" 1 "neither a disk nor an image" map fifo
	says "a name that holds controls" 1 'a\x0ab\x1b[2J' map $'a\nb\e[2J'
}

test_sample() {
	a2ctl map --tsv sample
	check "the sample's map is what partx reads" printed 0 \
		"$(partx -rgo NR,START,SECTORS,TYPE,NAME sample | tr ' ' '\t')"
	a2ctl map sample
	check "the table names the volumes" \
		grep -qE '^ +2 +64 +1600 +800 KiB +Apple_PRODOS +Boot +ProDOS /HARD1$' out
	a2ctl map --json sample
	check "JSON names the volumes" json_says '[.scheme, .partitions[].volume.name]' \
		'["apm",null,"HARD1","Old Papers","HARD2",null]'
	a2ctl map --map CFFA8 --tsv sample
	check "--map overrides the guess" printed 0 $'1\t0\t8192\t-\t-'
	says "--map names a scheme that is not there" 1 "no ts map" map --map ts sample

	timeout 60 "$A2CTL" map sample >/dev/full 2>err
	status=$?
	check "lost output is a failure" ended_with 1 "cannot write"
}

test_damage() {
	head -c 2M sample >short
	a2ctl map --tsv short
	check "a cut image keeps its entries" reported $'3\t1664\t4096\tApple_HFS\tDocuments'
	check "and gets a warning" grep -q 'warning: entry 3 runs past the end' err

	cp sample hostile
	patch hostile $((2 * 512 + 16)) '\e[2J\t"\n\\\xff'
	patch hostile $((1666 * 512 + 0x24)) '\x06Caf\x8e\e/'
	a2ctl map --tsv hostile
	check "a name stays one field" \
		reported $'2\t64\t1600\tApple_PRODOS\t''\x1b[2J\x09"\x0a\x5c\xff'
	a2ctl map --json hostile
	check "an HFS name is UTF-8, less its controls" \
		json_says '.partitions[2].volume.name' 'Café\x1b/'
	LC_ALL=C a2ctl map hostile
	check "a plain terminal gets plain text" is_plain_text out

	for _ in {1..256}; do
		printf 'PM\0\0\0\0\1\0\0\0\1\0\0\0\0\1%496s' ''
	done | cat <(head -c 512 sample) - >long
	says "256 entries are refused" 1 "more than 255 entries" map long
}

test_corpus() {
	local image name images=("${CORPUS_IMAGES:-/nonexistent}"/*)

	if ((${#images[@]} == 0)); then
		skip "the corpus's maps" "there is no corpus; set CORPUS"
		return
	fi
	check "the corpus has 12 partitioned images" test ${#images[@]} = 12
	for image in "${images[@]}"; do
		name=$(basename "${image%.*}")
		a2ctl map --tsv "$image"
		check "$name gives its parts.tsv" cmp -s out "$corpus/$name.parts.tsv"
	done
}

test_usage
test_settings
test_call_usage
test_names
test_sample
test_damage
test_corpus
finish
