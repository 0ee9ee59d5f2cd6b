#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# DOS 3.3 and Pascal volumes in containers, in partitions, within other volumes, and on a disk with
# no map. The disks are put together from the sample volumes, whose listings are known.
# shellcheck source=tests/files/disks.sh
source "$(dirname "${BASH_SOURCE[0]}")/disks.sh"

# Converts between DOS order and ProDOS order.
reorder() {
	perl -e '$/ = \4096; print((unpack "(a256)*")[0, reverse(1 .. 14), 15]) while <STDIN>'
}

# in_2mg FORMAT FILE: FORMAT is 0 for DOS order, and 1 for ProDOS order.
in_2mg() {
	perl -e 'print pack "a8 v2 V5 x32", "2IMGTEST", 64, 1, $ARGV[0], 0, $ARGV[1] / 512, 64, $ARGV[1]' \
		"$1" "$(stat -c %s "$2")"
	cat "$2"
}

numbers() {
	cut -f 8 out | uniq | xargs
}

# maps WORDS IMAGE
maps() {
	run "$a2ctl" map "$2" && grep -qF "$1" out
}

# has_raw_forks VOLUME: as in dosmaster.p2.
has_raw_forks() {
	local choice=("${1%.*}".?o)

	[[ $1 != *.p? ]] || choice+=(--partition "${1#*.p}")
	rm -rf copy
	run "$a2ctl" extract "${choice[@]}" copy &&
		jq -r '.files[] | select(.kind == "file" and .type) | (.raw // .data) as $raw |
		       "\(.original_path)\t\($raw.length)\t\($raw.sha256)"' copy/manifest.json |
		sort | diff - "$volumes/$1.raw.tsv" >err
}

test_raw_forks() {
	local listing

	for listing in "$volumes"/*.raw.tsv; do
		listing=$(basename "$listing" .raw.tsv)
		check "the raw sectors of $listing" has_raw_forks "$listing"
	done
}

test_orders() {
	local image name format

	for image in dos33-sparse.do dos33-master.po pascal-140k.do pascal-800k.po; do
		name=${image%.*}
		reorder <$image >other.${image#*.}
		check "$name in the other order" lists "$name" other.${image#*.}
		for format in 0 1; do
			in_2mg $format $image >disk.2mg
			check "$name in a 2MG of format $format" lists "$name" disk.2mg
		done
	done
	reorder <unidos.po >other.do
	in_2mg 0 other.do >disk.2mg
	check "UniDOS in a 2MG in DOS order" lists unidos.p2 --partition 2 disk.2mg
}

# Nothing on this disk shows its order. Its one file has the sector at track 18, sector 14.
test_order_from_container() {
	local vtoc=$((17 * 4096)) image sum

	blank tie.do 140K
	patch tie.do $((vtoc + 1)) '\x11\x0f'
	patch tie.do $((vtoc + 0x27)) '\x7a'
	patch tie.do $((vtoc + 0x34)) '\x23\x10\0\x01'
	patch tie.do $((vtoc + 15 * 256 + 11)) '\x12\x0f\x08\xc1'
	patch tie.do $((vtoc + 15 * 256 + 11 + 33)) '\x02'
	patch tie.do $((18 * 4096 + 15 * 256 + 12)) '\x12\x0e'
	patch tie.do $((18 * 4096 + 14 * 256)) 'data'
	sum=$({ printf data && head -c 252 /dev/zero; } | sha256sum)
	reorder <tie.do >tie.PO
	cp tie.do tie.dsk
	gzip -k tie.do
	in_2mg 0 tie.do >tie0.2mg
	in_2mg 1 tie.PO >tie1.2mg
	for image in tie.{do,PO,dsk,do.gz} tie{0,1}.2mg; do
		check "$image is read" run "$a2ctl" ls --tsv "$image"
		check "with a warning" grep -q "order of its sectors" err
		check "and in the right order" grep -q "${sum%% *}" out
	done
	cp tie.do tie.img
	fails "another name leaves the file suspect" "1 file is damaged" "$a2ctl" ls --tsv tie.img

	# As a binary file, it has a length only in DOS order.
	patch tie.do $((vtoc + 15 * 256 + 13)) '\x04'
	patch tie.do $((18 * 4096 + 14 * 256)) '\0\x08\x10\0'
	cp tie.do tie.PO
	check "the content outweighs a wrong name" run "$a2ctl" ls --tsv tie.PO
	check "and gives the length" test "$(cut -f 4 out)" = 16

	# With a second sector, that length is only weak evidence.
	patch tie.do $((18 * 4096 + 15 * 256 + 14)) '\x12\x0d'
	cp tie.do tie.PO
	fails "a name is not trusted against weak evidence" "1 file is damaged" "$a2ctl" ls --tsv tie.PO
}

test_partitions() {
	local name

	blank disk 8M
	must run "$a2ctl" partition disk create --yes --backup backup
	for name in A B C D E; do
		must run "$a2ctl" partition disk add $name 2000 --backup backup$name
	done
	place disk 64 dos33-master.po
	place disk 2064 unidos.po
	place disk 4064 ozdos.po
	place disk 6064 dosmaster.po
	place disk 8064 dos33-sparse.do
	place disk 8344 dos33-deleted.do
	run "$a2ctl" ls --tsv disk
	check "inner volumes are numbered within their partition" \
		test "$(numbers)" = "2 3.1 3.2 4.1 4.2 5 5.1 5.2 5.3 5.4 6 6.1"
	check "a DOS volume in a partition" shows 2 dos33-master
	check "and one that follows it" shows 6.1 dos33-deleted
	check "UniDOS in a larger partition" lists unidos.p2 --partition 3.2 disk
	check "OzDOS in a larger partition" lists ozdos.p1 --partition 4.1 disk
	check "DOS MASTER in a partition" lists dosmaster.p3 --partition 5.3 disk
	check "and map says so" maps "Partition 5 holds 4 DOS MASTER volumes" disk
}

test_lost_vtocs() {
	local lose

	for lose in lose_blocks zero_blocks; do
		$lose "$(sample unidos)" 272
		check "$lose: UniDOS keeps its second volume" lists unidos.p2 --partition 2 unidos.po
		says "and reports the first" 1 "--recover" "$a2ctl" ls --partition 1 unidos.po
		run "$a2ctl" ls --tsv --recover --partition 1 unidos.po
		check "which can be recovered" test "$(<out)" = "Recovered/sound/$(<"$volumes/unidos.p1.entries.tsv")"
		$lose "$(sample unidos)" 1072
		run "$a2ctl" ls unidos.po
		check "$lose: a lost second volume is reported" failed_with "partition 2"

		$lose "$(sample dosmaster)" 136 1336
		check "$lose: DOS MASTER keeps its numbers" lists dosmaster.p3 --partition 3 dosmaster.po
		$lose "$(sample ozdos)" 544
		run "$a2ctl" ls --tsv --recover --partition 1 ozdos.po
		sed -i 's,^Recovered/sound/,,' out
		check "$lose: OzDOS is recovered" cmp -s out "$volumes/ozdos.p1.entries.tsv"
	done
	lose_blocks "$(sample dos33-master)" 2
	check "a lost boot block costs no file" lists dos33-master dos33-master.po
	lose_blocks "$(sample dosmaster)" 6
	check "DOS MASTER needs no ProDOS bitmap" lists dosmaster.p4 --partition 4 dosmaster.po
}

test_map() {
	check "map counts UniDOS's volumes" maps "The disk holds 2 UniDOS volumes" unidos.po
	check "and OzDOS's" maps "The disk holds 2 OzDOS volumes" ozdos.po
	run "$a2ctl" map --json dosmaster.po
	check "and DOS MASTER's, in JSON too" test "$(jq -c .volume out)" = \
		'{"format":"prodos","name":"Mixed.Disk","inner_scheme":"DOS MASTER","inner_volumes":4}'
	check "map names Pascal" maps "Pascal BLANK" pascal-140k.do
	check "and MFS" maps " MFS " "$(sample mfs-400k)"
	says "CP/M gets the name of a tool" 1 "cpmtools" "$a2ctl" ls "$(sample cpm-140k)"
}

test_dos_master() {
	new_volume disk 8000
	place disk 7160 dos33-sparse.do
	place disk 7440 dos33-deleted.do
	reorder <dos33-master.po >master.do
	place disk 7720 master.do
	check "DOS volumes in ProDOS's free space are left out" prints "" "$a2ctl" ls --tsv disk
	check "also by map" test "$("$a2ctl" map --json disk | jq -c '.volume | keys')" = '["format","name"]'
	reserve disk 7160 8000
	run "$a2ctl" ls --tsv disk
	check "DOS MASTER at the end of a larger volume" shows 1 dos33-sparse
	check "has three volumes" shows 3 dos33-master
	reserve disk 6800 8000
	check "other unowned blocks change no number" lists dos33-deleted --partition 2 disk
	check "nor map's count" maps "3 DOS MASTER volumes" disk

	new_volume disk 4000
	place disk 2400 unidos.po
	reserve disk 2400 4000
	check "volumes of 400K" lists unidos.p2 --partition 2 disk
}

# The sample's files are all above track 17.
test_hybrids() {
	new_volume disk 280
	reorder <dos33-deleted.do >deleted.po
	place disk 136 deleted.po 136 144
	check "a VTOC in free space is no hybrid" prints "" "$a2ctl" ls --tsv disk
	reserve disk 136 280
	check "DOS with ProDOS" lists dos33-deleted --partition 1 disk

	cp pascal-140k.do disk
	place disk 136 dos33-deleted.do 136 144
	patch disk $((0xb0e)) '\x88\0'
	check "DOS with Pascal" lists dos33-deleted --partition 1 disk
	check "and the Pascal half" lists pascal-140k --partition 0 disk
}

# The area has blocks 100 to 1981, and two volumes.
test_pascal_area() {
	local entry=$((2 * 512 + 4 + 39))

	new_volume disk 2000
	patch disk $((2 * 512 + 0x25)) '\x01'
	patch disk $entry '\x4bPASCAL.AREA\0\0\0\0\xef\x64\0\x5a\x07'
	patch disk $((entry + 0x25)) '\x02'
	reserve disk 96 1984
	patch disk $((100 * 512)) '\x5a\x07\x02\0\x03PPM\x66\0\x18\x01\0\0\0\0\x7e\x01\x40\x06'
	reorder <pascal-140k.do >pascal.po
	place disk 102 pascal.po
	place disk 382 pascal-800k.po
	check "the first volume of a PASCAL.AREA" lists pascal-140k --partition 1 disk
	zero_blocks disk 104
	check "the second, even without the first" lists pascal-800k --partition 2 disk
	patch disk $((100 * 512 + 0x12)) '\x41'
	says "a volume that ends outside the area discredits it" 1 "no volume 1" \
		"$a2ctl" ls --partition 1 disk
}

test_disk_without_map() {
	local listing number=0

	new_volume prodos.po 1000
	reorder <pascal-140k.do >pascal.po
	blank disk 5M
	place disk 20 dos33-sparse.do
	place disk 300 dos33-master.po
	place disk 580 unidos.po
	place disk 2180 dos33-deleted.do
	place disk 2460 pascal-800k.po
	place disk 4060 pascal.po
	place disk 4340 ozdos.po
	place disk 5940 prodos.po
	# Stray copies of a VTOC and of a Pascal directory.
	place disk 7500 dos33-sparse.do 136 1
	place disk 8000 pascal-800k.po 2 4
	place disk 8500 dos33-sparse.do 136 1
	patch disk $((8500 * 512 + 2)) '\x0e'
	patch disk $((8500 * 512 + 0x36)) '\xff\xff'
	check "scan finds each volume, and no stray header" finds disk "20 280 dos33" "300 280 dos33" \
		"580 800 dos33" "1380 800 dos33" "2180 280 dos33" "2460 1600 pascal" "4060 280 pascal" \
		"4340 1600 dos33" "5940 1000 prodos"
	check "ls reads them all" run "$a2ctl" ls --tsv disk
	for listing in dos33-sparse dos33-master unidos.p{1,2} dos33-deleted pascal-{800,140}k; do
		check "volume $((++number)) is $listing" shows $number "$listing"
	done
	check "volume 8.2 is ozdos.p2" shows 8.2 ozdos.p2

	cp disk holed
	zero_blocks holed 436 852
	run "$a2ctl" scan --json holed
	check "scan finds volumes that have lost their VTOCs" test \
		"$(jq -c '[.volumes[] | select(.header_lost) | .start, .sectors]' out)" = "[300,280,580,800]"
	check "so the others keep their numbers" lists dos33-deleted --partition 5 holed
	run "$a2ctl" ls --tsv --recover --partition 2 holed
	check "and their files can be recovered" grep -qxF \
		"Recovered/sound/$(grep ^HELLO "$volumes/dos33-master.entries.tsv")" out

	tail -c +$((20 * 512 + 1)) disk >trimmed
	check "the first volume may begin at block 0" lists unidos.p2 --partition 4 trimmed
	{ head -c 256 /dev/zero && cat trimmed; } >shifted
	check "DOS volumes are found in the middle of a block" finds shifted "0 281 dos33" "280 281 dos33" \
		"560 801 dos33" "1360 801 dos33" "2160 281 dos33"
	truncate -s $((2441 * 512)) shifted
	check "and are read" run "$a2ctl" ls --tsv shifted
	check "from the first" shows 1 dos33-sparse
	check "to one of 400K" shows 4 unidos.p2

	blank disk 2M
	place disk 0 unidos.po 800 800
	check "half of a UniDOS disk at the start" lists unidos.p2 disk
	blank disk 2M
	place disk 77 unidos.po 800 800
	check "and further in" lists unidos.p2 disk
}

unpack_samples() {
	local name

	for name in dos33-{sparse,master,deleted} pascal-{140,800}k unidos ozdos dosmaster; do
		sample "$name" >/dev/null
	done
}

need_volumes
unpack_samples
test_raw_forks
test_orders
test_order_from_container
test_partitions
test_map
test_dos_master
test_hybrids
test_pascal_area
test_disk_without_map
test_lost_vtocs
finish_all
