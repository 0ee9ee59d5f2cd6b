#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What fsck.prodos reports, when it repairs, how it exits, and its undo files.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly HEADER=$((2 * 512)) BITMAP=$((6 * 512)) ENTRY=$((2 * 512 + 43)) INDEX=$((7 * 512))

unchanged() {
	cmp -s "$1" before
}

# at_terminal ANSWER COMMAND
at_terminal() {
	run script -qec "$2" /dev/null <<<"$1"
}

test_fsck() {
	new_volume image 280
	patch image $((HEADER + 0x25)) '\x07'
	patch image $((BITMAP + 10)) '\0'
	cp image before
	run fsck.prodos -n image
	check "fsck -n finds a fault" ended_with 4 "-y repairs it"
	check "and names it" grep -q '^/UNTITLED: its count of entries is 7, and should be 0' out
	run fsck.prodos image <<<y
	check "with no terminal it only checks" ended_with 4
	at_terminal y "fsck.prodos -a image"
	check "-a, as at boot, neither asks nor repairs" ended_with 4
	at_terminal n "fsck.prodos image"
	check "a terminal is asked" grep -q 'Repair it?' out
	check "none of that changed a byte" unchanged image
	at_terminal y "fsck.prodos before"
	check "yes repairs" test "$status" = 1
	run fsck.prodos -y image
	check "and so does -y" ended_with 1
	check "in the same way" unchanged image

	run fsck.prodos -y image
	check "unowned blocks are no fault" ended_with 0
	check "but are reported" grep -q '^8 used blocks belong to no file' out
	check "and -y keeps them" unchanged image
	run fsck.prodos --free-unowned image
	check "their own option frees them" ended_with 1
	check "and then it is clean" is_clean image

	patch image $((HEADER + 0x27)) '\xff\xff'
	run fsck.prodos -y image
	check "a wild pointer to the bitmap is mended" ended_with 1

	patch image $((HEADER + 0x27)) '\xff\xff'
	patch image $((6 * 512)) '\xff'
	run fsck.prodos -y image
	check "what cannot be mended is left" ended_with 4 "no repair is safe"
}

# A volume with one file, HELLO: an index in block 7, and data in blocks 8 and 9.
new_sample() {
	rm -f ./*.undo image.map
	new_volume image 280
	patch image $((HEADER + 0x25)) '\x01'
	patch image $ENTRY '\x25HELLO'
	patch image $((ENTRY + 0x10)) '\x06\x07\0\x03\0\0\x04\0'
	patch image $((ENTRY + 0x25)) '\x02'
	patch image $INDEX '\x08\x09'
	patch image $BITMAP '\0\x3f'
	cp image sound
}

# damage OFFSET TEXT...
damage() {
	new_sample
	for ((; $#; )); do
		patch image "$1" "$2"
		shift 2
	done
	cp image before
}

no_undo_file() {
	[[ -z $(compgen -G '*.undo') ]]
}

test_warnings() {
	damage $((ENTRY + 1)) hello $((INDEX + 46)) '\x02'
	run fsck.prodos -n image
	check "warnings alone give 0" ended_with 0
	check "and are printed" grep -q '^warning: /UNTITLED/hello: .* stray pointer' out
	check "and counted" grep -q 'clean, 2 warnings$' out
	run fsck.prodos -y image
	check "-y mends them" ended_with 1
	check "to the byte" cmp -s image sound

	damage $((ENTRY + 1)) h $((BITMAP + 10)) '\0'
	run fsck.prodos --free-unowned image
	check "--free-unowned alone mends none" test "$status $(cmp -l image sound | wc -l)" = "1 1"

	damage $((ENTRY + 1)) .
	run fsck.prodos -y image
	check "one with no mend is left" ended_with 0
	check "untouched" unchanged image
	check "and with no undo file" no_undo_file

	damage $INDEX '\0' $((ENTRY + 0x13)) '\x02'
	dd if=/dev/zero of=image bs=512 seek=6 count=1 conv=notrunc status=none
	cp image before
	run fsck.prodos -y image
	check "a first hole stays on a full volume" ended_with 0 "for lack of free blocks"
	check "which is not changed" unchanged image
}

test_loss() {
	damage $INDEX '\0\0'
	run fsck.prodos -y image
	check "-y leaves a zeroed index" ended_with 4 "see --accept-loss"
	check "as it is" unchanged image
	run fsck.prodos --accept-loss image
	check "--accept-loss is not a yes" ended_with 4 "-y repairs it"
	run fsck.prodos -y --accept-loss image
	check "with -y it mends it" ended_with 1
	check "and names the file" reported "/UNTITLED/HELLO: will read without error, but may hold wrong data"
	check "and the blocks that are cut off" grep -q '^2 used blocks belong to no file' out
	says "but not with -n" 16 "cannot go with" fsck.prodos -n --accept-loss image
}

printed_command() {
	sed -n 's/^To undo the repair: //p' out
}

# refused NAME WORDS UNDO_FILE
refused() {
	cp image before
	says "$1" 8 "$2" fsck.prodos --undo "$3" image
	check "and nothing is written" unchanged image
}

test_undo() {
	local name

	for name in image "-my disk" $'it\'s\e\n'; do
		damage $((HEADER + 0x25)) '\x07' $((BITMAP + 10)) '\0'
		cp before "./$name"
		run fsck.prodos -y --free-unowned -- "$name"
		check "a repair of ${name@Q} frees and mends" cmp -s "./$name" sound
		run bash -c "$(printed_command)"
		check "and the command that it prints undoes it" unchanged "./$name"
	done

	damage $((HEADER + 0x25)) '\x07' $((BITMAP + 1)) '\xff'
	run fsck.prodos -y --undo-file saved image
	must ended_with 1
	cp image repaired
	check "an undo file has its magic" prints "a2scsi undo 1" head -n1 saved
	check "and ends in the CRC that gzip gives" test "$(tail -c4 saved | od -An --endian=big -tx4)" = \
		"$(head -c-4 saved | gzip | tail -c8 | od -An --endian=little -N4 -tx4)"
	dd if=before of=image bs=512 skip=6 seek=6 count=1 conv=notrunc status=none
	run fsck.prodos --undo saved image
	check "a repair that stopped halfway is undone" test "$status $(cmp image before)" = "0 "
	run fsck.prodos --undo saved image
	check "and a second undo does no harm" test "$status $(cmp image before)" = "0 "

	run fsck.prodos -y --undo-file saved image
	check "an undo file is never overwritten" ended_with 8 "File exists; name another with --undo-file"
	run fsck.prodos -y --undo-file nowhere/saved image
	check "and with none, there is no repair" ended_with 8 "nothing was changed"
	check "of any block" unchanged image

	cp repaired image
	patch image $((HEADER + 300)) x
	refused "a repaired block that has changed since" "has changed since the repair" saved
	cp repaired image
	patch image $((8 * 512)) x
	refused "or any other block" "has changed since the repair" saved
	new_volume image 281
	refused "a disk of another size" "from another disk" saved
	cp repaired image
	cp saved bad
	patch bad 100 x
	refused "a damaged undo file" "is damaged" bad
	cp saved bad
	truncate -s 20G bad
	refused "a huge one" "is damaged" bad
	patch bad 12 2
	refused "one of another version" "unknown version" bad
	refused "a device" "is no undo file" /dev/zero
	rm saved bad
}

test_undo_in_containers() {
	damage $((HEADER + 0x25)) '\x07'
	head -c 84 /dev/zero | cat - before >image
	patch image 64 '\0\x02\x30\0\0\0\0\0junk'
	patch image 82 '\x01'
	cp image before
	run fsck.prodos -y image
	cp out first
	check "a DiskCopy image gets a new checksum" is_clean image
	cp first out
	run bash -c "$(printed_command)"
	check "and undo puts the wrong one back" unchanged image

	"$root/qemu/sample-disk" drive
	patch drive $(((5760 + 2) * 512 + 0x24)) '\x0c'
	cp drive before
	run fsck.prodos -y --partition 4 drive
	check "a partition is repaired" ended_with 1
	run bash -c "$(printed_command)"
	check "and undone" unchanged drive
}

# lose BLOCK: writes a mapfile in which only that block is missing.
lose() {
	{
		echo "0x0 + 1"
		(($1 == 0)) || printf '0x0 %#x +\n' $(($1 * 512))
		printf '%#x 0x200 -\n%#x %#x +\n' $(($1 * 512)) $(($1 * 512 + 512)) $(((279 - $1) * 512))
	} >image.map
}

# names_missing BLOCK OWNER
names_missing() {
	lose "$1"
	run fsck.prodos -y image
	ended_with 4 "what is missing" && reported "$2: 1 block is missing from the image" &&
		! grep -q clean out
}

test_missing() {
	damage $((BITMAP + 10)) '\x7f'
	check "a missing data block names its file" names_missing 9 /UNTITLED/HELLO
	check "so does an index" names_missing 7 /UNTITLED/HELLO
	check "and a directory's block" names_missing 4 /UNTITLED
	check "and the bitmap" names_missing 6 "the bitmap"
	check "and boot code" names_missing 0 "the boot code"
	check "and hidden data" names_missing 80 "used space that no known file owns"
	run fsck.prodos -n --ignore-map image
	check "--ignore-map takes the image as it is" ended_with 0
	lose 100
	run fsck.prodos -n image
	check "missing free space is no fault" ended_with 0
	check "and is called that" grep -q '^1 block is missing .* only free space; every file is whole' out
}

test_fsck
test_warnings
test_loss
test_undo
test_undo_in_containers
test_missing
finish_all
