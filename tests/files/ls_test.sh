#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl ls: its output, the choice of volumes, and what it says of those that it cannot list.

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
need_volumes

list() {
	run "$a2ctl" ls "$@"
}

# numbers STATUS NUMBERS ARGUMENT...: which volumes are listed.
numbers() {
	list --json "${@:3}"
	((status == $1)) && [[ $(jq -r '[.volumes[] | select(.problem | not).number] | join(" ")' out) == "$2" ]]
}

# put IMAGE BLOCK VOLUME
put() {
	dd if="$3" of="$1" bs=512 seek="$2" conv=notrunc,sparse status=none
}

has_folders() {
	list --json "$(sample "$1")" &&
		jq -r '.files[] | select(.kind == "folder" and .path != "").path' out | LC_ALL=C sort |
		diff "$volumes/$1.dirs.txt" - >err
}

for name in apm-four-parts dosmaster hfs-gsos hfs-linux pascal-800k simple-dir-test hfsplus-wrapped cpm-140k; do
	must sample "$name" >/dev/null
done

check "a whole disk is listed at once" numbers 0 "1 2 3 4" apm-four-parts.hda
check "--partition chooses one volume" numbers 0 3 --partition 3 apm-four-parts.hda
check "--map gives the partitions" numbers 0 1 --map 65821+1600 apm-four-parts.hda
list --tsv apm-four-parts.hda
check "with several volumes, --tsv adds each file's volume" \
	diff "$volumes/apm-four-parts.p3.entries.tsv" <(sed -n 's/\t3$//p' out)
check "--json has the folders" has_folders hfs-fragmented
list hfs-linux.po
check "the text names the volume" test "$(head -n 1 out)" = "HFS New Disk"
check "and has a line for each of 9 files and 3 folders" test "$(wc -l <out)" = $((2 + 9 + 3))
LC_ALL=C list "$(sample hfs-fragmented)"
check "in an ASCII locale, it is all ASCII" test "$status:$(tr -d '\n -~' <out | wc -c)" = 0:0
LC_ALL=C list --tsv hfs-fragmented.img
check "but --tsv is UTF-8 there too" cmp out "$volumes/hfs-fragmented.entries.tsv"

check "a disk with no map is 0, and its inner volumes count from 1" numbers 0 "0 1 2 3 4" dosmaster.po
check "0 chooses the outer volume alone" numbers 0 0 --partition 0 dosmaster.po
blank disk.hda 4M
must "$a2ctl" partition disk.hda create --yes --backup backup >out 2>err
for entry in "Apple_PRODOS 64" "Apple_Driver43 1664" "Apple_PRODOS 3264" "Apple_HFS 4864"; do
	must "$a2ctl" partition disk.hda add Name 1600 --type "${entry% *}" --start "${entry#* }" \
		--backup "backup-${entry#* }" >out 2>err
done
put disk.hda 64 dosmaster.po
put disk.hda 4864 hfs-linux.po
head -c 5000 "$a2ctl" >driver
put disk.hda 1664 driver
check "inner volumes of a partition are N.1 and on" numbers 0 "2 2.1 2.2 2.3 2.4 5" disk.hda
check "a blank partition is only a warning, and a driver not even that" \
	holds err "a2ctl: disk.hda: warning: partition 4 is left out, since it is blank"
check "N chooses the outer volume" numbers 0 2 --partition 2 disk.hda
check "and tells of the others" grep -q "4 more volumes within it" err
check "unless it only wraps them" numbers 0 "1.1 1.2" --map 0+1600 --partition 1 "$(sample unidos)"
list --tsv --partition 2.3 disk.hda
check "N.3 chooses the third" cmp out "$volumes/dosmaster.p3.entries.tsv"
says "a number that is not there is refused" 1 "no volume 2.5" "$a2ctl" ls --partition 2.5 disk.hda
says "and so is a partition of a disk that has none" 1 "no volume 1" "$a2ctl" ls --partition 1 hfs-linux.po
says "a blank partition that is asked for is an error" 1 "it is blank" "$a2ctl" ls --partition 4 disk.hda
for number in "" two -1 2. .2 2.1.1 99999999999; do
	says "--partition '$number' is wrong usage" 2 "takes a number" "$a2ctl" ls --partition "$number" disk.hda
done

put disk.hda 3264 driver
check "unknown data in a partition gives status 1, and the rest is listed" \
	numbers 1 "2 2.1 2.2 2.3 2.4 5" disk.hda
check "and it is named" grep -q "partition 4: .*data of an unknown kind" err
cp disk.hda cut.hda
truncate -s $((4000 * 512)) cut.hda
check "a partition beyond the end of the image gives status 1" numbers 1 "2 2.1 2.2 2.3 2.4" cut.hda
check "and it is named" grep -q "partition 5: .*beyond the end" err

blank mapless.hda 4M
put mapless.hda 100 hfs-linux.po
put mapless.hda 2000 pascal-800k.po
check "the volumes of an image with no map are found" numbers 0 "1 2" mapless.hda
list --tsv --partition 2 mapless.hda
check "and can be chosen" cmp out "$volumes/pascal-800k.entries.tsv"
lose_blocks mapless.hda 102
check "a volume that has lost its header gives status 1" numbers 1 2 mapless.hda
check "and is named" grep -q "partition 1: .*--recover looks for its files" err
put mapless.hda 100 hfs-linux.po
lose_blocks mapless.hda 5000
check "so does a missing block that could be another volume's header" numbers 1 "1 2" mapless.hda
lose_blocks mapless.hda 3599
check "but not one within a volume" numbers 0 "1 2" mapless.hda
rm mapless.hda.map
blank mapless.hda 4M
put mapless.hda 0 simple-dir-test.po
put mapless.hda 280 hfs-gsos.po
check "a volume at the start does not hide those after it" numbers 0 "1 2" mapless.hda

lose_blocks apm-four-parts.hda 3
check "a volume whose entry of the map is missing is found" numbers 1 "1 2 4 5" apm-four-parts.hda
list --tsv --partition 5 apm-four-parts.hda
check "and can be chosen" cmp out "$volumes/apm-four-parts.p3.entries.tsv"

list --recover "$(sample plasma2)"
check "damage to deleted files alone is called that" grep -q ": [0-9]* deleted files are damaged" err

run "$a2ctl" extract "$(sample dos33-deleted)" copy
check "extract tells of the one random-access file, whose records are in Raw" grep -q "^1 DOS file has more" out

says "HFS+ is named, with the tool to use" 1 hfsplus "$a2ctl" ls hfsplus-wrapped.img
says "CP/M is named, with the tool to use" 1 "CiderPress II" "$a2ctl" ls cpm-140k.dsk
blank empty.po 140K
says "a blank image is called blank" 1 "it is blank" "$a2ctl" ls empty.po
says "a missing image is an error" 1 "No such file" "$a2ctl" ls nothing.po

# mkfs.prodos puts the first file's first block after the bitmap, in block 7.
need_fuse
new_volume new.po 280
mount_at volume new.po
echo text >volume/Hit
echo text >volume/Spared
says "a volume that is being changed is refused" 1 "unmount it first" "$a2ctl" ls new.po
unmount volume
lose_blocks new.po 7
list new.po
check "the text marks the damaged file" test "$(grep -o '[A-Za-z]*  (damaged)' out)" = "Hit  (damaged)"
check "and the status is 1" ended_with 1 "1 file is damaged"
list --tsv new.po
check "--tsv gives it no hash" \
	test "$status $(cut -f 5 out | xargs)" = "1 damaged $(sha256sum <<<text | cut -d ' ' -f 1)"
list --tsv --ignore-map new.po
check "--ignore-map takes the zeros as they are" \
	test "$status $(head -n 1 out | cut -f 5)" = "0 $(head -c 5 /dev/zero | sha256sum | cut -d ' ' -f 1)"
finish_all
