#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a rescue knows about each file system: which files it names, and what it reads first.
# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly SEED=${A2SCSI_SEED:-1}

# pick_blocks IMAGE COUNT: at random among those that hold anything, in ascending order.
pick_blocks() {
	perl -e 'my ($count, $seed) = @ARGV; my @held;
		srand $seed;
		$/ = \512;
		while (<STDIN>) { push @held, $. - 1 if /[^\0]/ }
		print splice(@held, rand @held, 1), "\n" while $count-- && @held' "$2" "$SEED" <"$1" | sort -n
}

# invert_blocks IMAGE BLOCK...: so that each of their bytes differs.
invert_blocks() {
	perl -e 'open my $image, "+<", shift or die;
		for (@ARGV) {
			sysseek $image, 512 * $_, 0;
			sysread $image, my $data, 512;
			sysseek $image, 512 * $_, 0;
			syswrite $image, ~$data;
		}' "$@"
}

# number_at IMAGE OFFSET BYTES: a big-endian one.
number_at() {
	od -An --endian=big -tu"$3" -j "$2" -N "$3" "$1" | tr -d ' '
}

# with_lost IMAGE BLOCK...: leaves the image "lost" without them, and its report in "report".
with_lost() {
	cp "$1" lost
	lose_blocks lost "${@:2}"
	"$a2ctl" damage --json lost >report 2>err
}

# named_files [INNER_VOLUME]: those whose data or resource fork the report calls damaged.
named_files() {
	jq -r --argjson inner "${1:-0}" '.damage[] | select(.inner_volume == $inner and .fork != "raw" and
		(.kind == "file" or .kind == "index")) | .path' report | LC_ALL=C sort -u
}

# differing_files IMAGE LISTING [INNER_VOLUME]: those that are there, but not as the listing has them.
differing_files() {
	"$a2ctl" ls --tsv ${3:+--partition "$3"} "$1" 2>err | grep -vxFf "$volumes/$2.entries.tsv" |
		cut -f1 | LC_ALL=C sort -u
}

# names_what_differs IMAGE NAME [INNER_VOLUME...]
names_what_differs() {
	local -a numbers=("${@:3}")
	local number

	: >named
	: >differing
	for number in "${numbers[@]:-}"; do
		named_files "$number" | sed "s/^/$number /" >>named
		differing_files "$1" "$2${number:+.p$number}" "$number" | sed "s/^/$number /" >>differing
	done
	[[ -s differing ]] && diff named differing >err
}

# Drops from $blocks those that hold structures. Each that is dropped may reveal another.
keep_only_data() {
	local structures

	with_lost "$1" "${blocks[@]}"
	structures=$(jq '.damage[] | select(.kind | IN("file", "used", "free", "unknown", "boot") | not) |
			 .extents[] | range(.start; .start + .sectors)' report)
	[[ $structures ]] || return 0
	mapfile -t blocks < <(printf '%s\n' "${blocks[@]}" | grep -vxF "$structures")
	keep_only_data "$1"
}

# test_names NAME BLOCKS [INNER_VOLUME...]
test_names() {
	local -a blocks
	local image

	image=$(sample "$1")
	mapfile -t blocks < <(pick_blocks "$image" "$2")
	keep_only_data "$image"
	cp "$image" changed
	invert_blocks changed "${blocks[@]}"
	check "$1: the files named are those that change with the lost blocks" \
		names_what_differs changed "$1" "${@:3}"
}

# first_tree_blocks IMAGE OFFSET: the blocks of the extent at that offset in an HFS header.
first_tree_blocks() {
	local size=$(($(number_at "$1" $((1024 + 0x14)) 4) / 512))
	local first=$(($(number_at "$1" $((1024 + 0x1c)) 2) + size * $(number_at "$1" $((1024 + $2)) 2)))

	seq "$first" $((first + size * $(number_at "$1" $((1026 + $2)) 2) - 1))
}

test_lost_pointers() {
	local -a blocks
	local image

	image=$(sample hfs-many-extents)
	mapfile -t blocks < <(first_tree_blocks "$image" 0x86 | sed -n 2,40p)
	with_lost "$image" "${blocks[@]}"
	check "HFS files whose overflow records are lost are named" \
		names_what_differs lost hfs-many-extents
	check "although none of their sectors is known to be missing" \
		prints '[["catalog",39],["index",0]]' jq -c '[.damage[] | [.kind, .sectors]] | unique' report

	image=$(sample hfs-fragmented)
	mapfile -t blocks < <(first_tree_blocks "$image" 0x96 | sed -n 20,30p)
	with_lost "$image" "${blocks[@]}"
	check "a folder with entries in a lost catalog node is named" \
		prints true jq 'any(.damage[]; .kind == "directory" and .path)' report
	run "$a2ctl" damage lost
	check "and the report advises --recover" reported "  a2ctl extract --recover IMAGE DIR"

	image=$(sample mfs-1440k)
	with_lost "$image" 3
	check "MFS files whose links are lost are named" names_what_differs lost mfs-1440k

	image=$(sample unidos)
	with_lost "$image" $((unidos_list / 2))
	check "a DOS file whose list is lost is named" names_what_differs lost unidos 1 2
	with_lost "$image" $((800 + 272))
	run "$a2ctl" damage lost
	check "a lost table of contents is the header of its volume" \
		grep -q "^ *1  volume 2 DOS 3.3.*: the volume's header" out
}

test_other_volumes() {
	local image

	# This volume's blocks have six sectors, and its directory ends before sector 100.
	image=$(sample mfs-1440k)
	printf '%s\n' "0 + 1" "0 51200 +" "51200 $((2780 * 512)) -" >"$image.map"
	run "$a2ctl" damage "$image"
	check "the unused ends of blocks are told from files that cannot be named" \
		test "$(grep -c "not for the data of any file" out) $(grep -c "cannot be named" out)" = "1 0"

	image=$(sample hfsplus-wrapped)
	with_lost "$image" "$(first_tree_blocks "$image" 0x7e | sed -n 100p)"
	check "HFS+ is known to be in use from its wrapper" \
		prints '[["used","hfsplus",null]]' jq -c '[.damage[] | [.kind, .format, .path]]' report

	# The last volume's only file lies just before its table of contents.
	image=$(sample dosmaster)
	with_lost "$image" 1335
	check "a file on a volume of DOS MASTER is named" names_what_differs lost dosmaster 1 2 3 4

	# As on a Sider: no map, and a volume that starts in the middle of one of our sectors.
	{
		head -c $((2001 * 256)) /dev/zero
		head -c 400K "$(sample unidos)"
		head -c $((2001 * 256)) /dev/zero
	} >unmapped
	with_lost unmapped $(((2001 + unidos_list) / 2))
	check "so is one on a volume that only a search finds" test "$(named_files)" = HELLO

	image=$(sample dos33-master)
	with_lost "$image" 2
	check "DOS needs no block 2" prints dos33 jq -r '.damage[].format' report
}

# lists_every_file NAME [INNER_VOLUME]: the partial image shows all their names.
lists_every_file() {
	"$a2ctl" ls --tsv ${2:+--partition "$2"} copy 2>/dev/null | cut -f1 | LC_ALL=C sort |
		diff - <(cut -f1 "$volumes/$1${2:+.p$2}.entries.tsv" | LC_ALL=C sort) >err
}

has_all_structures() {
	prints '[false,[]]' jq -c '[.complete, [.damage[].kind] - ["file", "used", "free", "unknown", "boot"]]' report
}

# test_order NAME SECTORS [INNER_VOLUME]: the drive dies for good after that many sectors.
test_order() {
	local image

	image=$(sample "$1")
	rm -f copy copy.* "$image".*
	: >"$image.faults"
	env "LD_PRELOAD=$root/build/tests/image/flaky.so" "FLAKY=$work/$image" "FLAKY_HEAT=$2" \
		"ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0" \
		"$a2ctl" image --json --quiet --wait 0 "$image" copy >report 2>err
	check "$1: the first $2 sectors that are read list every file" lists_every_file "$1" "${3-}"
	check "$1: and include every structure" has_all_structures
}

# The sectors of an HFS volume's two B-trees, as its header gives them.
tree_sectors() {
	echo $((($(number_at "$1" $((1024 + 0x82)) 4) + $(number_at "$1" $((1024 + 0x92)) 4)) / 512))
}

need_volumes
# In UniDOS the catalog begins at sector 31 of track 17, and an entry with the place of its list.
unidos_list=$((32 * $(number_at "$(sample unidos)" $((575 * 256 + 11)) 1) +
	       $(number_at "$(sample unidos)" $((575 * 256 + 12)) 1)))
test_names hfs-fragmented 60
test_names hfs-gsos 12
test_names hfs-many-extents 12
test_names mfs-1440k 12
test_names pascal-800k 20
test_names dos33-master 12
test_names dos33-sparse 12
test_names ozdos 12 1 2
test_lost_pointers
test_other_volumes

# This volume's catalog continues in the extents file. The margin is for the header and the bitmap.
test_order hfs-fragmented $(($(tree_sectors "$(sample hfs-fragmented)") + 16))
test_order mfs-1440k 60
test_order pascal-800k 16
test_order dos33-master 45
test_order ozdos 60 1
test_order dosmaster 80 4
finish_all
