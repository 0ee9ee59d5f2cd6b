#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Recovers files from the corpus's ProDOS volumes, and finds those that have lost their header.

# shellcheck source=tests/files/lib.sh
source "$(dirname "$0")/lib.sh"
need_volumes

# graded GRADE ARGUMENT...: the path in capitals, length and SHA-256 of each recovered file of that grade.
graded() {
	run "$a2ctl" ls --recover --tsv "${@:2}"
	sed -n "s|^Recovered/$1/||p" out | in_capitals
}

in_capitals() {
	awk -F'\t' -v OFS='\t' '{ print toupper($1), $4, $5 }' | sort
}

# has_graded GRADE IMAGE PATH LENGTH SHA-256
has_graded() {
	graded "$1" "$2" | grep -xF "$3"$'\t'"$4"$'\t'"$5" >/dev/null
}

# recovers_folders NAME ARGUMENT...: every file in a folder is sound, and has its path and its bytes.
recovers_folders() {
	graded sound "${@:2}" >found
	grep -P '^[^\t]*/' "$corpus/$1.files.tsv" | in_capitals >wanted
	[[ -s wanted ]] && ! grep -vxFf found wanted >err
}

# scans_as IMAGE "START SECTORS HEADER_LOST"...
scans_as() {
	run "$a2ctl" scan --json "$1" || return
	jq -r '.volumes[] | "\(.start) \(.sectors) \(.header_lost)"' out >found
	printf '%s\n' "${@:2}" | diff - found >err
}

while IFS=$'\t' read -r file path _ _ _ _ length sum evidence; do
	image=$(sample "${file%.*}")
	grade=sound
	[[ $evidence != overwritten ]] || grade=doubtful
	check "the deleted $path of $file is $grade" has_graded $grade "$image" "$path" "$length" "$sum"
done < <(tail -n +2 "$volumes/deleted.tsv")

# Graphics/SHR has 12 entries in its key block, 874, and 5 in the next.
image=$(sample samples)
zero_blocks "$image" 874
graded sound "$image" >found
in_capitals <"$corpus/samples.files.tsv" | grep ^GRAPHICS/SHR/ >wanted
check "the five files listed after a zeroed key block are sound" test "$(grep -cxFf wanted found)" = 5
check "the other twelve come back without their names" test "$(graded doubtful "$image" | wc -l)" = 12
fails "fsck.prodos points to the recovery" "a2ctl extract --recover" fsck.prodos -n "$image"

image=$(sample samples)
zero_blocks "$image" 2
check "a volume with a zeroed header gives its folders" recovers_folders samples "$image"
check "a scan finds it" scans_as "$image" "0 1600 true"
run "$a2ctl" scan "$image"
check "and says how" grep -qF "its header is lost; found by its directory" out
fails "mount.prodos points to the recovery" "a2ctl extract --recover" mount.prodos "$image" . -o ro
lose_blocks "$image" 2 3
check "a scan finds it when the mapfile lists two blocks as missing" scans_as "$image" "0 1600 true"
fails "and so fsck.prodos points to the recovery" "a2ctl extract --recover" fsck.prodos -n "$image"

# In DOS order, block 2 is in the sectors that block 5 would have.
image=$(sample fill-dirs)
zero_blocks "$image" 5
check "an image in DOS order with no header gives its folders" recovers_folders fill-dirs "$image"

dd if=/dev/zero of="$image" bs=4096 count=1 conv=notrunc status=none
check "so does one that has lost its whole first track" recovers_folders fill-dirs "$image"
image=$(sample fill-dirs)
dd if=/dev/zero of="$image" bs=256 seek=11 count=1 conv=notrunc status=none
check "a scan finds one that has lost half of its header" scans_as "$image" "0 280 true"

# Its large files hold random bytes, which on so large a volume could all be pointers.
image=$(sample big-32m)
zero_blocks "$image" 2
check "a volume of 32 MiB with no header gives its folders" recovers_folders big-32m "$image"

zero_blocks "$image" 3 4
check "and so it does without most of its volume directory" recovers_folders big-32m "$image"
zero_blocks "$image" {0..21}
check "or without all of that and its bitmap" recovers_folders big-32m "$image"

image=$(sample apm-four-parts)
zero_blocks "$image" 7 287
check "so does a partition" recovers_folders apm-four-parts.p1 --partition 1 "$image"
zero_blocks "$image" 0 1 2 3 4
check "a scan finds two such volumes among others" scans_as "$image" \
	"5 280 true" "285 65535 true" "65821 1600 false" "67421 1600 false"
check "and their files come back with no map" recovers_folders apm-four-parts.p2 --partition 2 "$image"
zero_blocks "$image" {285..291}
check "a scan finds a volume by its folders" scans_as "$image" \
	"5 280 true" "285 65535 true" "65821 1600 false" "67421 1600 false"
check "and its files come back" recovers_folders apm-four-parts.p2 --partition 2 "$image"

# The old volume's folders lie beyond the new volume.
image=$(sample big-32m)
zero_blocks "$image" {0..21}
dd if="$(sample simple-sparse)" of="$image" bs=512 seek=64 conv=notrunc status=none
run "$a2ctl" ls --recover --json "$image"
check "the folders of an old volume do not hide a newer volume" \
	jq -e 'any(.volumes[]; .start == 64)' out

# The bitmap of a full volume does not show where the volume ends.
new_volume full.po 1000
zero_blocks full.po 2 6
cat full.po "$(sample samples)" >disk
check "a full volume is taken to end where the next begins" scans_as disk "0 1000 true" "1000 1600 false"
image=$(sample samples)
zero_blocks "$image" {0..6}
cat "$image" "$(sample mfs-1440k)" >disk
check "so is one that has lost its bitmap too" scans_as disk "0 1600 true" "1600 2880 false"

image=$(sample samples)
patch "$image" $((2 * 512)) "This block has been used for something else."
run "$a2ctl" scan --json "$image"
check "a scan leaves out a volume whose header was written over" test "$(jq '.volumes | length' out)" = 0

need_fuse
new_volume own.po 1600
mount_at mounted own.po
mkdir mounted/Work
seq 40000 >mounted/Work/Numbers
rm -r mounted/Work
unmount mounted
run "$a2ctl" extract --recover own.po saved
check "a folder that was removed through mount.prodos comes back" \
	cmp saved/*/Recovered/sound/Work/Numbers <(seq 40000)

finish_all
