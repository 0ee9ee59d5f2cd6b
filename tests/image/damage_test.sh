#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl damage: the report of a rescue, from its files alone.
# shellcheck source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# gives_the_report ARGUMENT...: the one that the rescue printed.
gives_the_report() {
	a2ctl damage "$@"
	((status == 1)) && cmp -s report.txt out
}

# map_of SIZE START LENGTH: a map in which only those bytes are bad.
map_of() {
	printf '%s\n' "0 + 1" "0 $2 +" "$2 $3 -" "$(($2 + $3)) $(($1 - $2 - $3)) +"
}

test_same_report() {
	start_afresh
	fault X "${bad[@]}"
	rescue --retries 0 --json
	cp out report.json
	rescue --retries 0
	cp out report.txt
	check "a report ends by pointing to a2ctl extract" \
		test "$(tail -n 1 out)" = "  a2ctl extract IMAGE DIR"

	stat -c '%n %s %y %z' image* >before
	check "the text is that of the rescue" gives_the_report image
	check "and the last line counts what is missing" ended_with 1 "image: it lacks 20 sectors"
	PATH=/nonexistent "$A2CTL" damage --json image >out 2>err
	check "so is the JSON, with no ddrescue at hand" cmp -s report.json out
	check "which names the right files, forks and offsets" names_rightly out "${bad[@]}"
	check "nothing is written" test "$(stat -c '%n %s %y %z' image*)" = "$(<before)"

	a2ctl damage --map 5760+1600 image
	check "--map decides the partitions" grep -qF "partition 1 /HARD2/" out
	check "and is passed on" reported "  a2ctl extract --map 5760+1600 IMAGE DIR"
}

test_other_forms() {
	mkdir forms
	cp image image.map forms
	check "the log is not needed" gives_the_report forms/image
	ln -s forms/image link
	check "a link to an image" gives_the_report link
	zip -qj packed.zip forms/image forms/image.map
	check "an image and its map in a zip archive" gives_the_report packed.zip
	gzip forms/image.map
	check "a gzipped map" gives_the_report forms/image
	gzip forms/image
	check "a gzipped image" gives_the_report forms/image.gz

	"${flaky[@]}" ddrescue -q disk plain plain.map
	a2ctl damage --json plain
	check "the files of plain ddrescue" names_rightly out "${bad[@]}"

	cp image changed
	cp image.map changed.map
	cp image.log changed.log
	patch changed 4000000 edit
	a2ctl damage changed
	check "an image that no longer matches its log is warned of" grep -q "has been changed" err
}

test_lengths() {
	local tree

	tree=$(sector_of "/HARD2/TREE data 1024")
	head -c $((tree * 512)) disk >short
	printf '%s\n' "0 + 1" "0 $((tree * 512)) +" "$((tree * 512)) $(((8192 - tree) * 512)) -" >short.map
	a2ctl damage --json short
	check "an image that ends where the drive failed" json_says \
		'[.sectors, .bad_sectors, .sha256, any(.damage[]; .path == "/HARD2/TREE")]' \
		"[8192,$((8192 - tree)),null,true]"

	printf '%s\n' "0 + 1" "0 4194304 +" >short.map
	a2ctl damage --json short
	check "one that was cut short later is not complete" \
		json_says '[.complete, .unread_sectors]' "[false,$((8192 - tree))]"
	check "and is warned of" grep -q "shorter than its map says" err

	cp disk whole
	printf '%s\n' "0 + 1" "0 4193792 +" >whole.map
	a2ctl damage --json whole
	check "what a map leaves out is still to read" json_says '[.complete, .unread_sectors]' "[false,1]"
	printf '%s\n' "0 + 1" "0 4194304 +" >whole.map
	a2ctl damage whole
	check "a complete image gives the status 0" test "$status" = 0 -a ! -s err
	check "and its SHA-256" reported "sha256: $(sha256sum <disk | cut -d' ' -f1)"

	if truncate -s 1T whole 2>/dev/null; then
		map_of $((1 << 40)) $((tree * 512)) 512 >whole.map
		a2ctl damage whole
		check "a sparse image of 1 TiB" grep -qF "/HARD2/TREE: bytes 1024-1535" out
	fi
	rm whole
}

# The volume HARD2 alone, in which the block $block holds bytes 1024 to 1535 of TREE.
test_containers() {
	local block=$(($(sector_of "/HARD2/TREE data 1024") - 5760)) half

	dd if=disk of=volume skip=5760 count=1600 status=none
	{
		printf '2IMGtest\x40\0\1\0\1\0\0\0\0\0\0\0\x40\6\0\0\x40\0\0\0\0\x80\x0c\0'
		head -c 32 /dev/zero
		cat volume
	} >volume.2mg
	map_of 819264 $((64 + block * 512)) 512 >volume.2mg.map
	a2ctl damage --json volume.2mg
	check "in a 2MG image, sectors count from the start of the disk" json_says \
		'[.damage[] | [.path, .extents]]' \
		"[[\"/HARD2/TREE\",[{\"start\":$block,\"sectors\":1,\"offset\":1024,\"bytes\":512}]]]"

	# DOS order reverses the half-blocks of a track, except for the first and the last.
	perl -0777 -pe 's/(.{256})(.{3584})(.{256})/$1 . join("", reverse unpack("(a256)*", $2)) . $3/gse' \
		volume >volume.do
	half=$(($(LC_ALL=C grep -abo 'label TREE data 1024 ' volume.do | cut -d: -f1) / 256))
	map_of 819200 $((half * 256)) 256 >volume.do.map
	a2ctl damage volume.do
	check "an image in DOS order" reported "         1  volume /HARD2/TREE: bytes 1024-1535"
	a2ctl image volume.do copy.do
	check "which a2ctl image understands too" grep -q "volume /HARD2/TREE: bytes .*1535" out
}

test_released_rescues() {
	local archive

	for archive in "$root"/tests/release/*/rescues.tar.xz; do
		tar xf "$archive"
		a2ctl damage late
		check "a rescue by a release gives the last report of its log" test \
			"$(head -n -3 out)" = "$(tac late.log | sed '1d;/^result:/q' | tac)"
		a2ctl damage --json late
		check "and the drive's identity" json_says '[.vendor, .product, .revision, .block_size]' \
			'["PINNED","TAGGED","1.0",532]'
	done
}

test_refusals() {
	says "an image with no map" 1 "disk: it has no rescue's map" damage disk
	says "no image" 1 "No such file" damage nothing
	cp disk odd
	: >odd.map
	says "an empty map" 1 "lists no part of the disk; without it, what is missing cannot be known" \
		damage odd
	printf '%s\n' "0 + 1" "0 512 +" "1024 512 +" >odd.map
	says "a damaged map" 1 "odd.map: line 3 of the rescue's map" damage odd
	printf '%s\n' "0 + 1" "0 0x7fffffffffffffff +" "0x7fffffffffffffff 0x7fffffffffffffff -" >odd.map
	says "a map of an absurd size" 1 "beyond the largest size" damage odd
	says "an unknown scheme" 2 "a2ctl damage --help" damage --map wrong image
}

test_advice() {
	cp disk odd
	map_of 4194304 $((66 * 512)) 512 >odd.map
	a2ctl damage odd
	check "a lost header calls for --recover" reported "  a2ctl extract --recover IMAGE DIR"
	map_of 4194304 $((67 * 512)) 512 >odd.map
	a2ctl damage odd
	check "so does a lost directory block" reported "  a2ctl extract --recover IMAGE DIR"
}

make_disk
mapfile -t bad < <(scattered 20 "$SEED")
test_same_report
test_other_forms
test_lengths
test_containers
test_released_rescues
test_refusals
test_advice
finish
