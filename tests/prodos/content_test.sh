#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every program identifies what a disk holds in the same way, and none mistakes data for a
# blank disk.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly volumes=$corpus/../volumes
# Where the sample disk has its second ProDOS volume, and its HFS volume.
readonly PRODOS=5760 HFS=1664

# fill FILE SECTOR COUNT: from standard input.
fill() {
	dd of="$1" bs=512 seek="$2" count="$3" iflag=fullblock conv=notrunc status=none
}

sectors_of() {
	dd if="$1" bs=512 skip="$2" count="$3" status=none
}

# is_kept WORDS [OPTION...]: mkfs refuses to change "file" and prints WORDS, and fsck does not
# suggest running mkfs.
is_kept() {
	cp --sparse=always file before
	run mkfs.prodos "${@:2}" file
	ended_with 1 "$1" && cmp -s file before || return
	run fsck.prodos -n "${@:2}" file
	ended_with 8 && ! grep -q mkfs err
}

# is_known WORDS FORMAT: as is_kept, and fsck, mount and a2ctl identify the volume too.
is_known() {
	is_kept "$1" && grep -qF "$1" err || return
	run mount.prodos -f file .
	ended_with 1 "$1" || return
	run "$a2ctl" map --json file
	grep -qF "\"$2\"" out || return
	run "$a2ctl" scan --json file
	[[ $(jq -r '.volumes[0] | "\(.start) \(.format)"' out) == "0 $2" ]]
}

high_ascii() {
	printf %s "$1" | tr '\0-\177' '\200-\377'
}

test_blank() {
	local fill

	for fill in '\0' '\345' '\154'; do
		head -c 800K /dev/zero | tr '\0' "$fill" >file
		says "a fill of $fill gets the hint" 8 "it is blank; mkfs.prodos makes one" fsck.prodos file
		check "and is formatted" run mkfs.prodos file
	done
	blank file 20G
	check "a sparse file is not read through" run timeout 20 mkfs.prodos file
	blank file 20G $((19 << 30)) x
	run mkfs.prodos file
	check "but one byte in it is seen" ended_with 1 "data of an unknown kind"

	seq 100000 >file
	check "text is kept" is_kept "data of an unknown kind; a2ctl scan"
	says "partition create names it" 1 "erasing data of an unknown kind" "$a2ctl" partition file create
	check "--force erases it" run mkfs.prodos -f file
	blank file 2M 1000000 x
	says "and what lies far in" 1 "erasing data of an unknown kind" "$a2ctl" partition file create
	blank file 2M
	mke2fs -q file
	check "Linux's own are named by every tool" is_kept "type ext2"
	check "also by fsck" grep -q "type ext2" err
	says "and by partition create" 1 "type ext2" "$a2ctl" partition file create
}

# Each header is built from the format's description.
test_formats() {
	local vtoc='\x11\x0c\x02\0\0\x07'

	blank file 400K 1024 '\xd2\xd7' $((1024 + 0x12)) '\x01\x87\0\0\x04\0' $((1024 + 0x1c)) '\0\x10' \
		$((1024 + 0x24)) '\x03Old'
	check "MFS" is_known "an MFS volume" mfs
	blank file 1M 1024 'H+\0\x04' $((1024 + 0x28)) '\0\0\x10\0\0\0\x01\0'
	check "HFS+" is_known "an HFS+ volume" hfsplus
	blank file 140K $((0xb02)) '\x06\0\0\0\x05APPLE\0\0\x18\x01'
	check "Pascal" is_known "an Apple Pascal volume" pascal
	blank file 140K $((0x11001)) "$vtoc" $((0x11027)) '\x7a' $((0x11034)) '\x23\x10\0\x01'
	check "DOS 3.3" is_known "a DOS 3.3 disk" dos33
	run "$a2ctl" map file
	check "which has a number for a name" grep -q 'DOS 3.3 DOS-007$' out
	blank file 116480 $((0xdd01)) "$vtoc" $((0xdd27)) '\x7a' $((0xdd34)) '\x23\x0d\0\x01'
	check "DOS 3.2" is_known "a DOS 3.2 disk" dos32
	blank file 800K $((0x22001)) "$vtoc" $((0x22027)) '\x7a' $((0x22034)) '\x32\x20\0\x01'
	check "UniDOS" is_known "a UniDOS or AmDOS disk" dos33
	blank file 140K
	printf %-24s 'RDOS 2.1 COPYRIGHT 1981' | tr '\0-\177' '\200-\377' | fill file 8 1
	check "RDOS" is_known "an RDOS disk" rdos
	head -c 800K /dev/zero | tr '\0' '\345' >file
	patch file $((32 * 512)) '\0PIP     COM\0\0\0\x3a'
	check "CP/M" is_known "a CP/M disk" cpm
	blank file 1M 32768 '\x01CD001'
	check "ISO 9660" is_known "an ISO 9660 volume" iso9660

	blank file 32K 0 'MComprHD\0\0\0\x7c\0\0\0\x05'
	check "CHD" is_kept "a CHD image; unpack it with chdman"
	blank file $((84 + 20 * 20960)) 0 "\\x02\\x01\\x01\\x90$(printf '\\xff%.0s' {1..40})"
	check "DART" is_kept "a DART image"
}

test_remains() {
	sectors_of sample $PRODOS 1600 >file
	fill file 2 1 </dev/zero
	check "a volume without its block 2" is_kept "the remains of a ProDOS volume, such as block 3; a2ctl scan"
	cp sample file
	fill file 0 64 </dev/zero
	check "a disk without its map" is_kept "the header of a ProDOS volume, in block 66; a2ctl scan"
	says "is named by partition create" 1 "erasing the header of a ProDOS volume" \
		"$a2ctl" partition file create

	cp sample file
	fill file $((PRODOS + 2)) 1 </dev/zero
	check "a partition without its block 2" is_kept "the remains of a ProDOS volume" --partition 4
	fill file 64 7 </dev/zero
	check "or its whole root" is_kept "the remains of a ProDOS volume" --partition 2
	fill file $((HFS + 2)) 1 </dev/zero
	check "HFS without its header" is_kept "the remains of an HFS volume" --partition 3
	fill file $HFS 4000 </dev/zero
	check "or with only the spare" is_kept "the header of an HFS volume, in block 4094" --partition 3

	seq 1000000 | fill file $HFS 4096
	check "a partition of another type must be blank" is_kept "data of the type Apple_HFS" --partition 3
	seq 1000000 | fill file $PRODOS 1600
	cp file junk
	check "mere junk in a ProDOS partition is no obstacle" run mkfs.prodos --partition 4 junk
	{ printf '\0\x11\x0e%011d' 0 && high_ascii "$(printf %-30s HELLO)"; } | fill file $((PRODOS + 900)) 1
	check "but a DOS catalog in it is" is_kept "the remains of a DOS 3.3 disk" --partition 4
	patch file $(((PRODOS + 800) * 512)) "$(printf '\\0%.0s' {1..12})\\x12\\x0e\\x12\\x0d\\x12\\x0c\\x12\\x0b"
	check "or a list of its sectors" is_kept "a DOS 3.3 disk, such as block 800" --partition 4
	head -c 512 /dev/zero | tr '\0' '\345' | fill file $((PRODOS + 24)) 1
	patch file $(((PRODOS + 24) * 512)) '\0PIP     COM\0\0\0\x3a'
	check "or a CP/M directory" is_kept "the remains of a CP/M disk" --partition 4
	patch file $(((PRODOS + 24) * 512 + 13)) '\x19'
	check "also if it counts the last record's bytes" is_kept "the remains of a CP/M disk" --partition 4
	patch file $((PRODOS * 512)) 2IMG
	check "or an image file" is_kept "a 2MG image that was copied in" --partition 4

	seq 1000000 >file
	check "a range is no partition" is_kept "data of an unknown kind" --map 0+1600 --partition 1
	check "nor is a slot that is only asked for" is_kept "data of an unknown kind" --map cffa --partition 1
}

# The first volume of each image has the file system, name and size given in VOLUMES.tsv.
test_real_volumes() {
	local -A formats=([HFS]=hfs [MFS]=mfs [DOS]=dos33 [Pascal]=pascal)
	local volume system name start blocks packed

	if [[ ! -f $volumes/VOLUMES.tsv ]]; then
		skip "real volumes of other file systems" "there is no corpus"
		return
	fi
	while IFS=$'\t' read -r volume system name start blocks _; do
		packed=("$volumes/${volume%.p?}".*.xz)
		[[ -f ${packed[0]} && $start != - && $blocks -lt 100000 ]] || continue
		xz -dc "${packed[0]}" >file
		run "$a2ctl" scan --json file
		check "scan finds $volume" grep -qxF "$start $blocks ${formats[$system]} $name" \
			<(jq -r '.volumes[], .ignored[] | "\(.start) \(.sectors) \(.format) \(.name)"' out)
	done <"$volumes/VOLUMES.tsv"

	for packed in mfs-1440k.dsk:MFS:mfs ozdos.po:OzDOS:dos33 cpm-140k.dsk:CP/M:cpm \
		hfsplus-wrapped.img:HFS+:hfsplus pascal-800k.po:Pascal:pascal; do
		IFS=: read -r volume name system <<<"$packed"
		xz -dc "$volumes/$volume.xz" >file
		check "every tool knows $volume" is_known "$name" "$system"
		check "as one volume" test "$(jq '.volumes | length' out)" = 1
	done
}

# Larger than a floppy, so that no volume can be recognised by the size of its disk.
test_real_volumes_in_a_partition() {
	local packed

	[[ -f $volumes/VOLUMES.tsv ]] || return 0
	for packed in "$volumes"/*.xz "$corpus"/../cases/{cpm,dos32,unidos}*.xz; do
		cp sample file
		fill file $HFS 4096 </dev/zero
		"$a2ctl" partition file retype 3 prodos >out
		xz -dc "$packed" | fill file $HFS 4096
		says "${packed##*/} is not formatted in a partition" 1 "it holds" \
			mkfs.prodos --partition 3 file
	done
}

"$root/qemu/sample-disk" sample
test_blank
test_formats
test_remains
test_real_volumes
test_real_volumes_in_a_partition
finish_all
