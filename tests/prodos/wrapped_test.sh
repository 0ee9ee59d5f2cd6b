#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Images inside gzip, zip and MacBinary.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

be32() {
	printf '\\x%02x' $(($1 >> 24)) $(($1 >> 16 & 255)) $(($1 >> 8 & 255)) $(($1 & 255))
}

# macbinary FILE TYPE: in the first version, with a resource fork of 128 bytes.
macbinary() {
	blank header 128 1 '\x04Disk' $((0x41)) "$2" $((0x53)) "$(be32 "$(wc -c <"$1")")$(be32 128)"
	cp "$1" padded
	truncate -s %128 padded
	cat header padded header
}

# opens FILE
opens() {
	run fsck.prodos -n --partition 4 "$1" && grep -q '/HARD2, .* clean$' out &&
		run "$a2ctl" map "$1" && grep -q 'HFS Old Papers' out
}

# is_refused WORDS FILE
is_refused() {
	run fsck.prodos -n --partition 4 "$2"
	said_only 8 "$1"
}

is_never_written() {
	cp "$1" before
	run mkfs.prodos -f "$1"
	ended_with 1 "only ever read" || return
	run "$a2ctl" partition "$1" create --yes
	ended_with 1 "only ever read" && cmp -s "$1" before
}

# flip FILE OFFSET
flip() {
	patch "$1" "$2" "$(printf '\\x%02x' $(($(od -An -tu1 -j "$2" -N1 "$1") ^ 1)))"
}

test_gzip() {
	gzip -k sample
	check "gzip opens" opens sample.gz
	check "and is never written" is_never_written sample.gz
	cat sample.gz <(head -c 100 /dev/zero) >file
	check "padding after it is no harm" opens file
	head -c -20 sample.gz >file
	check "one that is cut short is refused" is_refused "like a gzip archive" file
	# Deflate stores what it cannot shrink, so only the CRC can notice this.
	cat sample <(head -c 200K /dev/urandom) | gzip >file
	flip file $(($(wc -c <file) - 50000))
	check "and so is one with a wrong bit" is_refused "checksum does not fit" file

	head -c 2M /dev/urandom | gzip | head -c -4 | cat - <(printf '\0\2\0\100') >file
	check "a size past the limit is refused" is_refused "more than the 1024 MiB" file
	head -c 32M /dev/zero | gzip >part
	for _ in {1..33}; do
		cat part
	done >file
	check "also if the trailer hides it" is_refused "more than the 1024 MiB" file
	TMPDIR=/nonexistent check "no temporary folder is needed" opens sample.gz
}

test_zip() {
	mkdir -p Disks __MACOSX
	cp sample "Disks/Größe.hda"
	echo notes >README
	cp README __MACOSX/._disk.hda
	LC_ALL=C.UTF-8 zip -qr one.zip README Disks __MACOSX
	check "a zip with one image and some notes opens" opens one.zip
	check "and is never written" is_never_written one.zip
	cp README Léeme
	zip_with_utf8_names accents.zip Léeme Disks/*
	LC_ALL=C check "whatever names the locale can show" opens accents.zip
	cp README notes1
	cp sample notes2
	zip -q0 twins.zip notes1 notes2
	LC_ALL=C sed -i s/notes2/notes1/g twins.zip
	check "and although a note has the image's name" opens twins.zip
	zip -q nested.zip sample.gz
	check "so does gzip inside it" opens nested.zip

	blank 'Disk 1' $((84 + 4194304)) $((0x40)) '\0\x40' $((0x52)) '\x01'
	dd if=sample of='Disk 1' bs=64k seek=84 oflag=seek_bytes conv=notrunc status=none
	zip -q mac.zip README 'Disk 1'
	run "$a2ctl" map mac.zip
	check "and DiskCopy with no ending to its name" grep -q 'HFS Old Papers' out

	zip -q one.zip sample
	check "two images are named" is_refused "more than one image, such as" one.zip
	zip -q notes.zip README header
	check "and so is a lack of any" is_refused "none of which looks like a disk image" notes.zip
	zip -q0 stored.zip sample
	flip stored.zip 3000000
	check "a wrong bit is refused" is_refused "CRC" stored.zip
	zip -q -P secret locked.zip sample
	check "and so is a password" is_refused "like a zip archive" locked.zip
}

test_macbinary() {
	macbinary sample dImg >disk.bin
	check "MacBinary opens" opens disk.bin
	check "and is never written" is_never_written disk.bin
	gzip disk.bin
	check "also inside gzip" opens disk.bin.gz
	macbinary sample rohd >file
	check "but not as Disk Copy 6 compresses it" is_refused "Disk Copy 6" file
	macbinary sample.gz Gzip >file
	check "an archive in it is named" is_refused "a gzip archive inside a MacBinary file" file
}

test_mount() {
	must mount_at plain sample ro,partition=4
	mount_at packed sample.gz partition=4
	check "a packed image mounts read-only, and says so" said_only 0 "mounted read-only"
	check "with the same files" test "$(inventory packed)" = "$(inventory plain)" -a -s packed/Notes
	unmount plain
	unmount packed
}

"$root/qemu/sample-disk" sample
test_gzip
test_macbinary
test_zip
need_fuse
test_mount
finish_all
