#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl mount with ordinary programs, on sound and damaged images.

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
need_volumes
need_fuse

# block FILE NUMBER
block() {
	dd if="$1" bs=512 skip="$2" count=1 status=none
}

# block_of IMAGE TEXT: the first block that has it.
block_of() {
	echo $(($(grep -abo -m 1 "$2" "$1" | head -n 1 | cut -d : -f 1) / 512))
}

image=$(sample apm-four-parts)
before=$(cksum <"$image")
must mount_source tree "$image"
check "each volume has a folder" prints $'Big.Vol.A\nDIRTEST\nHFS - GS%2fOS\nSimple.Sparse' ls tree
fails "nothing can be created" "Read-only file system" touch tree/DIRTEST/NEW
fails "nothing can be removed" "Read-only file system" rm -r tree/DIRTEST
fails "a name that is not there is not found" "No such file" cat tree/DIRTEST/ABSENT
says "a program that would change the image is refused meanwhile" 1 "unmount it first" \
	mkfs.prodos --force --partition 1 "$image"
check "a folder's link count includes its folders" prints 6 stat -c %h tree
must cp -r tree/DIRTEST copy
check "a copy made with cp can be changed" prints $'755\n644' stat -c %a copy/SUBDIR1 copy/SUBDIR1/A
unmount tree
check "the image is unchanged" test "$(cksum <"$image")" = "$before"

must mount_source tree --names suffix --partition 1 "$image"
check "--names suffix and --partition apply" prints 'tree/DIRTEST/SUBDIR1/A#fc0801' ls -d tree/*/SUBDIR1/A\#*
must mount_source tree --recover "$(sample sparse-200k)"
check "--recover adds the deleted files" \
	test "$(find tree/SPARSE/Recovered -name IS.200K -exec cat {} + | sha256sum | cut -d ' ' -f 1)" = \
	"$(grep -m 1 IS.200K "$volumes/deleted.tsv" | cut -f 8)"
unmount tree

says "a missing folder is refused" 1 "needs a directory" "$a2ctl" mount "$image" absent
says "an unknown style of names is wrong usage" 2 "appledouble or suffix" \
	"$a2ctl" mount --names x "$image" tree
blank empty.po 140K
says "an image with no volume is refused" 1 "it is blank" "$a2ctl" mount empty.po tree

new_volume new.po 1600 --name DISK
must mount_at volume new.po
for ((i = 0; i < 20; i++)); do
	printf '%-511s\n' "block $i of the file."
done >original
cp original volume/HIT
echo spared >volume/SPARED
mkdir volume/FOLDER
for ((i = 10; i < 30; i++)); do
	echo "$i" >"volume/FOLDER/ENTRY.$i"
done
unmount volume

lose_blocks new.po "$(block_of new.po "block 9 of")" "$(block_of new.po ENTRY.29)"
must mount_source tree new.po
check "the mount tells of the damaged file" grep -q "1 file is damaged" err
check "and of the folder" grep -q "folder FOLDER may lack entries" err
fails "a damaged file gives EIO" "Input/output error" cat tree/DISK/HIT
check "after the bytes before the gap" cmp out <(head -c $((9 * 512)) original)
fails "the missing block gives EIO" "Input/output error" dd if=tree/DISK/HIT skip=9 count=1
check "the block after it can be read" cmp <(block original 10) <(block tree/DISK/HIT 10)
check "another file is whole" prints spared cat tree/DISK/SPARED
fails "cp fails on a folder that lacks entries" missing-entries.damaged cp -r tree/DISK/FOLDER partial
check "but copies the twelve of its first block" test "$(find partial -name 'ENTRY.*' | wc -l)" = 12
unmount tree

lose_blocks "$image" $((65821 + 2))
must mount_source tree "$image"
check "a lost volume is marked in the top folder" \
	prints $'Big.Vol.A\nDIRTEST\nSimple.Sparse\nmissing-entries.damaged' ls tree
unmount tree
finish_all
