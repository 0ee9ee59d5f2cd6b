#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A volume that has lost its header, or part of its image, is never passed over in silence, and the
# advice that is given works. The disks are put together from the sample volumes.
# shellcheck source=tests/files/disks.sh
source "$(dirname "${BASH_SOURCE[0]}")/disks.sh"

# reports STATUS WORDS: of a2ctl ls, for "disk".
reports() {
	run "$a2ctl" ls disk
	((status == $1)) && grep -qF -- "$2" err
}

# recovers COUNT LISTING ARGUMENT...: that many files of the listing come back with their own bytes.
recovers() {
	run "$a2ctl" ls --tsv --recover "${@:3}"
	[[ $(sed 's,^Recovered/[a-z]*/,,' out | cut -f 1-7 | grep -cxFf "$volumes/$2.entries.tsv") -ge $1 ]]
}

# in_partition IMAGE: makes "disk", whose partition 2 is larger than IMAGE, and begins at block 64.
in_partition() {
	cp partitioned disk
	rm -f disk.map
	place disk 64 "$1"
}

# between_others IMAGE: makes "disk" with no map, on which IMAGE is volume 2, at block 317.
between_others() {
	rm -f disk.map
	{ head -c $((37 * 512)) /dev/zero && cat dos33-sparse.do "$1" dos33-deleted.do; } >disk
}

# test_lost_header IMAGE BLOCK COUNT: COUNT files can be had without the header in BLOCK.
test_lost_header() {
	local lose name=${1%.*}

	for lose in zero_blocks lose_blocks; do
		rm -f disk.map
		cp "$1" disk
		$lose disk "$2"
		check "$lose: $name alone is reported" reports 1 "--recover"
		check "and recovered" recovers "$3" "$name" disk

		in_partition "$1"
		$lose disk $((64 + $2))
		check "$lose: $name in a partition is reported" reports 1 "--recover"
		check "and recovered" recovers "$3" "$name" --partition 2 disk

		between_others "$1"
		$lose disk $((317 + $2))
		check "$lose: $name between others is reported" reports 1 "--recover"
		check "and recovered" recovers "$3" "$name" --partition 2 disk
		check "the next volume keeps its number" lists dos33-deleted --partition 3 disk
		run "$a2ctl" scan --json disk
		check "scan finds where it starts" test "$(jq -c '[.volumes[] | .header_lost]' out)" = \
			"[false,true,false]" -a "$(jq .volumes[1].start out)" = 317
	done
}

# DOS order reverses the half-blocks of a track, apart from the first and the last.
test_pascal_in_dos_order() {
	cp pascal-800k.po old
	zero_blocks old 2
	perl -e 'while (read STDIN, $_, 4096) { print((unpack "(a256)*")[0, reverse(1 .. 14), 15]) }' <old >disk
	check "a Pascal image in DOS order is recovered without its header" recovers 16 pascal-800k disk
}

test_sound_mfs() {
	cat mfs-1440k.dsk mfs-1440k.dsk >disk
	check "a spare MFS header is no volume" finds disk "0 2880 mfs" "2880 2880 mfs"
	between_others dos33-master.po
	truncate -s 4M disk
	place disk 2000 mfs-1440k.dsk 2 1
	check "nor is a stray copy" finds disk "37 280 dos33" "317 280 dos33" "597 280 dos33"
}

test_dos_master() {
	local lose number recover

	for lose in zero_blocks lose_blocks; do
		rm -f disk.map
		cp dosmaster.po disk
		$lose disk 2
		check "$lose: DOS MASTER's lost ProDOS header is reported" reports 1 "header is lost"
		for recover in "" --recover; do
			for number in 1 2 3 4; do
				check "volume $number is whole $recover" \
					lists dosmaster.p$number $recover --partition $number disk
			done
		done
		run "$a2ctl" ls --tsv --recover --partition 0 disk
		check "their blocks are not given as ProDOS files" test "$(grep -c 'BLOCK\.[0-9]\{3\}' out)" = 0
		check "but those of ProDOS are" grep -qF BLOCK.7 out
	done
	in_partition dosmaster.po
	zero_blocks disk 66
	check "the same in a larger partition" lists dosmaster.p4 --partition 2.4 disk

	between_others dosmaster.po
	zero_blocks disk 319
	check "and between other volumes" lists dosmaster.p4 --partition 2.4 disk

	new_volume disk 8000
	place disk 7440 dos33-sparse.do
	place disk 7720 dos33-deleted.do
	reserve disk 7440 8000
	zero_blocks disk 2
	run "$a2ctl" ls --tsv disk
	check "and at the end of a larger volume" shows 3 dos33-deleted
}

test_short_unidos() {
	head -c $((320 * 512)) unidos.po >disk
	check "a DOS volume that is cut short gets a warning" reports 0 "only 320 of its 800 blocks"
	head -c $((1520 * 512)) unidos.po >disk
	check "UniDOS without its last tracks keeps its second volume" lists unidos.p2 --partition 2 disk
	head -c $((960 * 512)) unidos.po >disk
	check "without its second catalog, the loss is reported" reports 1 "partition 2"
	check "and the first volume is whole" lists unidos.p1 --partition 1 disk
}

test_dos_series() {
	cat dos33-sparse.do dos33-master.po dos33-deleted.do unidos.po >series
	in_partition series
	check "DOS volumes that follow one another in a partition" run "$a2ctl" ls --tsv disk
	check "are its inner volumes" shows 2.1 dos33-master
	check "whatever their sizes" shows 2.4 unidos.p2
	zero_blocks disk {480..487}
	check "one without a catalog is reported" reports 1 "partition 2.1"
	check "and hides no other" lists dos33-deleted --partition 2.2 disk
}

test_hfs_without_spare() {
	local name

	for name in hfs-gsos.po hfs-linux.po; do
		cp $name disk
		zero_blocks disk 2 $(($(stat -c %s disk) / 512 - 2))
		check "${name%.*} without its header and its spare" \
			recovers "$(wc -l <"$volumes/${name%.*}.entries.tsv")" "${name%.*}" disk
	done
}

test_unclaimed_areas() {
	between_others hfs-gsos.po
	zero_blocks disk 319 1915
	check "an area with remains is named" reports 1 "blocks 317 to 1916"
	check "and its files are recovered" recovers 13 hfs-gsos --partition 3 disk
	cp pascal-800k.po disk
	zero_blocks disk {0..7}
	check "the empty volume in a file of Pascal's formatter is no find" reports 1 remains

	blank area 200K
	between_others area
	check "a blank area is no loss" run "$a2ctl" ls disk
	check "and is not mentioned" test "$(grep -c blocks err)" = 0
	seq 100000 | head -c 200K >area
	between_others area
	check "unknown data gets only a warning" reports 0 "blocks 317 to 716"

	cp hfs-gsos.po old
	zero_blocks old 2 1598
	cat dos33-sparse.do old >disk
	check "and so do remains after a single sound volume" reports 0 "--map 280+1600"
	lose_blocks disk 282
	check "unless a rescue failed to read blocks there" reports 1 "--map 280+1600"
	rm disk.map
}

# The extents tree begins in block 4, so a short run of bad blocks takes it with the header.
test_hfs_without_first_blocks() {
	between_others hfs-gsos.po
	zero_blocks disk {317..324}
	run "$a2ctl" scan --json disk
	check "scan finds HFS by its spare header and its catalog" \
		test "$(jq -c '.volumes[1] | [.format, .start, .header_lost]' out)" = '["hfs",317,true]'
	check "and its files are recovered" recovers 13 hfs-gsos --partition 2 disk
}

need_volumes
for name in dos33-{sparse,master,deleted} pascal-800k mfs-1440k hfs-{gsos,linux} unidos dosmaster; do
	sample "$name" >/dev/null
done
blank partitioned 4M
must run "$a2ctl" partition partitioned create --yes --backup backup
must run "$a2ctl" partition partitioned add A 4000 --backup backupA

# The first block of a Pascal directory has 19 files. Most of an MFS block map is lost with the
# header, and with it the pieces of any file that is not contiguous. The block of a VTOC
# also has 7 entries of the catalog.
test_lost_header pascal-800k.po 2 16
test_lost_header mfs-1440k.dsk 2 15
test_lost_header hfs-gsos.po 2 13
test_lost_header dos33-master.po 136 12
rm -f disk.map
test_pascal_in_dos_order
test_sound_mfs
test_dos_master
test_short_unidos
test_dos_series
test_hfs_without_spare
test_hfs_without_first_blocks
test_unclaimed_areas
finish_all
