#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl scan.
# shellcheck source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly SAMPLE_MAP=64+1600,1664+4096,5760+1600

# wipe FILE SECTOR COUNT
wipe() {
	dd if=/dev/zero of="$1" bs=512 seek="$2" count="$3" conv=notrunc status=none
}

# copy FROM SECTOR COUNT TO SECTOR
copy() {
	dd if="$1" of="$4" bs=512 skip="$2" count="$3" seek="$5" conv=notrunc status=none
}

# finds NAME FILTER RESULT
finds() {
	on_flaky scan --json disk
	check "$1" json_says "$2" "$3"
}

unmapped() {
	start_afresh
	# With no holes, which a scan would skip even where they are to fail.
	cp --sparse=never sample disk
	wipe disk 0 64
}

test_sample() {
	unmapped
	finds "the volumes of a disk with no map" '[.volumes[] | [.format, .name]], .map, .ignored' \
		'[["prodos","HARD1"],["hfs","Old Papers"],["prodos","HARD2"]]'$'\n'$SAMPLE_MAP$'\n[]'
	a2ctl scan disk
	check "the table" reported "    2        1664        4096  HFS Old Papers"
	check "the argument for a drive" reported "  a2ctl rescan --map $SAMPLE_MAP DEV"
	check "how to get the files" reported "  a2ctl extract --map $SAMPLE_MAP DEV|FILE DIR"
	a2ctl map --tsv --map $SAMPLE_MAP disk
	check "the argument is one that --map takes" reported $'3\t5760\t1600\t-\t-'

	fault X 0 65 67 1665 5759 5763 8191
	finds "bad sectors are passed over" '[.map, .unreadable_sectors]' "[\"$SAMPLE_MAP\",7]"
	check "with a warning" ended_with 0 "7 sectors could not be read"

	unmapped
	wipe disk 1666 1
	finds "HFS is found by its spare header" '[.map, .volumes[1].header_lost]' "[\"$SAMPLE_MAP\",true]"
	a2ctl scan disk
	check "as the table says" grep -q "HFS Old Papers (.*found by the spare copy)" out
	check "which needs --recover" reported "  a2ctl extract --recover --map $SAMPLE_MAP DEV|FILE DIR"
	unmapped
	truncate -s $((6000 * 512)) disk
	finds "a volume is cut to the disk" '.volumes[2] | [.sectors, .claimed_sectors]' "[240,1600]"

	"$root/build/bin/mkfs.prodos" -q tiny 32
	for _ in {1..17}; do
		cat tiny
	done >disk
	finds "more than --map takes" '[(.volumes, (.map | split(","))) | length]' "[17,16]"
	check "are warned of" ended_with 0 "the rest are left out"
	a2ctl scan disk
	check "and extract is told to search" reported "  a2ctl extract --recover --map none DEV|FILE DIR"
	a2ctl extract --recover --map none disk many
	check "which finds them all" test "$(find many -mindepth 1 -maxdepth 1 -type d | wc -l)" = 17

	head -c 1M /dev/zero >disk
	says "a blank disk" 1 "no ProDOS or HFS volume" scan disk
}

test_outage() {
	make_disk
	start_afresh
	fault D 3000
	on_flaky scan disk
	check "a source that dies ends the search" ended_with 1 "cannot be read"
	check "without trying every sector" test "$(wc -l <disk.reads)" -lt 1000
	start_afresh
}

# The volumes lie half way through a file of 1 TiB.
test_sparse() {
	local -r half=$((1 << 30))

	unmapped
	mv disk volumes
	if ! truncate -s 1T disk 2>/dev/null || (($(stat -c %b disk))); then
		skip "a sparse file" "this file system has none so large"
		return
	fi
	copy volumes 0 8192 disk $half
	finds "the volumes in a sparse file" '[.volumes[].start - '$half', .unreadable_sectors]' \
		"[64,1664,5760,0]"
	check "are found without reading its holes" \
		test "$(awk '{ sum += $3 } END { print sum }' disk.reads)" -lt 20000

	printf '%s\n' "0 + 1" "0 512000 +" "512000 $((half * 256)) ?" \
		"$((512000 + half * 256)) $((half * 768 - 512512)) +" "$((half * 1024 - 512)) 512 -" >disk.map
	finds "holes that a rescue's map lists as missing are unreadable" \
		'[(.volumes | length), .unreadable_sectors]' "[3,$((half / 2 + 1))]"
	start_afresh
}

test_false_hits() {
	unmapped
	copy sample 66 1 disk 7400
	copy sample 1666 1 disk 7500
	seq 1000 | dd of=disk bs=512 seek=7601 conv=notrunc status=none
	copy sample 66 1 disk 7600
	finds "stray headers are no volumes" '[.map, .ignored]' "[\"$SAMPLE_MAP\",[]]"

	unmapped
	"$root/build/bin/mkfs.prodos" -q -n FLOPPY floppy 280
	gzip -dc "$root/qemu/samples/papers-and-floppy.hfs.gz" >hfs
	copy floppy 0 280 hfs $(($(grep -abom1 "Room for a floppy" hfs | cut -d: -f1) / 512))
	copy hfs 0 4096 disk 1664
	copy floppy 0 280 disk 1000
	finds "nor are images inside one" '[.map, (.ignored[] | .name, .reason)]' \
		"[\"$SAMPLE_MAP\",\"FLOPPY\",\"leftover\",\"FLOPPY\",\"file\"]"
	# In use, by the bitmap: blocks 936 to 943.
	patch disk $((70 * 512 + 117)) '\0'
	finds "in ProDOS too" '.ignored[0].reason' file

	start_afresh
	head -c 1M /dev/zero >disk
	"$root/build/bin/mkfs.prodos" -q -n GREEDY greedy 400
	copy greedy 0 400 disk 0
	copy floppy 0 280 disk 300
	finds "a volume that claims too much ends at the next" .map 0+300,300+280
}

# Volumes start where the map says, and fill their partitions but for the 65536th block.
# Only the CFFA's slots are of one size whatever they hold.
matches_parts() {
	jq -r '.volumes[] | "\(.start) \(.sectors)"' out >found
	awk -F'\t' '$4 ~ /^(-|Apple_(PRODOS|HFS))$/ { print $2, $3 }' "$1" | sort -n |
		paste -d' ' found - |
		awk -v slots="$([[ $1 == */cffa-* ]] && echo 1)" '
			NF != 4 || $1 != $3 || $2 > $4 || (!slots && $2 < $4 - ($4 == 65536)) { wrong = 1 }
			END { exit wrong || !NR }'
}

test_corpus() {
	local parts name first

	if [[ ! -d ${CORPUS_IMAGES-} ]]; then
		skip "the corpus's disks" "there is no corpus"
		return
	fi
	for parts in "$corpus"/*.parts.tsv; do
		name=$(basename "$parts" .parts.tsv)
		[[ $name != *-head ]] || continue
		cp --sparse=always "$CORPUS_IMAGES/$name".* disk
		first=$(awk -F'\t' '$4 != "Apple_partition_map" { print $2 }' "$parts" | sort -n | head -n 1)
		wipe disk 0 "$first"
		a2ctl scan --json disk
		check "$name, with its map wiped" matches_parts "$parts"
	done
}

test_sample
test_outage
test_sparse
test_false_hits
test_corpus
finish
