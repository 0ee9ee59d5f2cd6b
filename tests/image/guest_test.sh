#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl image and ddrescue on simulated drives. The guest leaves what came of each
# command in a shared folder, and it is judged here, where that is quicker.
# shellcheck disable=SC2016 source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# copied NAME SOURCE
copied() {
	result_of "$1"
	[[ $status == 0 ]] && cmp -s "$2" "results/$1"
}

# has_parts NAME EXPRESSION: that part of each tagged block, and zeros for the bad one.
has_parts() {
	tr '\n' '|' <tagged | fold -w 532 |
		awk "{ part = $2 } NR == 71 { gsub(/./, \"~\", part) } { printf \"%s\", part }" |
		tr '|~' '\n\0' | cmp -s - "results/$1"
}

is_fooled() {
	result_of fooled
	[[ $status == 0 && $(cmp other results/fooled) == *differ* ]]
}

make_disk
mapfile -t bad < <(scattered 50 "$SEED")
seq -f '%511g' 256 >small
seq -f '%511g' 2 257 >other
seq -f '%511g' 512 >longer
for block in {1..100}; do
	printf '%511s\ntag%16s\n' "$block" "$block"
done >tagged
"$root/build/bin/mkfs.prodos" -q -n ONE one 100
"$root/build/bin/mkfs.prodos" -q -n TWO two 60
cat small one two >unmapped

"$root/qemu/run" --kernel "$(cut -d' ' -f1 <<<"${KERNELS:-6.1}")" --adapter "${ADAPTER:-t348}" \
	--timeout "${GUEST_SECONDS:-800}" --share "$(mkdir results && realpath results)" \
	--disk "6:disk,vendor=QUANTUM,product=LP40$(printf ',bad=%s' "${bad[@]}")" \
	--disk 5:small,block=256,bad=21,weak=400/3 --disk 4:small,block=8192,bad=3 \
	--disk 3:small,removable,cartridge=other --disk 2:longer,dies=200 \
	--disk 1:tagged,block=532,bad=70 --disk 0:unmapped,bad=9 \
	-- "$root/tests/image/on-drive" "$work/results" >out 2>err
status=$?
check "the guest ran to its end" ended_with 0

result_of scattered
check "50 bad blocks fail the command" ended_with 1 "50 sectors cannot be read"
check "they alone are lost, as the map agrees" lacks_only disk results/scattered "${bad[@]}"
check "the right files are named" names_rightly out "${bad[@]}"
check "the log has the drive's identity" \
	test "$(grep -cxE 'vendor: QUANTUM|product: LP40' results/scattered.log)" = 2
check "and the image's SHA-256" \
	grep -qx "sha256: $(sha256sum <results/scattered | cut -d' ' -f1)" results/scattered.log
check "the drive was not reset, stopped or written" \
	test "$(grep -cxE '(resets|stops|medium-writes) 0' results/counts)" = 3

check "plain ddrescue -d loses only the bad sector" lacks_only small results/plain 10
check "a bad block of 256 bytes costs its sector" lacks_only small results/halves 10
check "one of 8192 costs its 16" lacks_only small results/large $(seq 48 63)
check "which are tried as one: trimmed, and retried twice" holds results/large.single 3

result_of enabled
check "a write-enabled drive is refused" said_only 1 "run a2ctl write-protect"
result_of mounted
check "so is one with a mounted partition" said_only 1 "unmount it first"
result_of device
check "and a device as the image" said_only 1 "not a plain file"
result_of full
check "and a full disk" said_only 1 "no room for 4.0 MiB"
result_of crammed
check "and one that fills at the last moment" said_only 1 "make room"
check "which gets back all its room" holds results/crammed.free "15 15"
result_of locked
check "and a read-only one" said_only 1 "Read-only file system"

check "a drive that keeps failing when hot is finished" copied hot longer
check "a cartridge whose drive loses power is finished too" copied cut small
check "the pause gives the driver's reason" grep -q "paused: the d" err
result_of swapped
check "another cartridge is refused" ended_with 1 "another disk"

check "a wrong block gets past one read" is_fooled
check "but not past --read-twice" copied twice other
check "which is switched off afterwards" grep -qx "blocks-read 1" results/afterwards
check "also after SIGKILL" grep -qx "blocks-read 1" results/alone.reads
check "even of the whole process group" grep -qx "blocks-read 1" results/group.reads
check "but the drive's own setting stays" grep -qx "blocks-read 2" results/set.reads

result_of half-tagged
check "a drive can go while its tags are read" ended_with 1 "did not come back"
result_of tagged
check "they resume, and lack only the bad block's" json_says '.tags | [.[]]' "[20,1]"
check "the sectors of 532-byte blocks" has_parts tagged 'substr($0, 1, 512)'
check "their tags" has_parts tagged.tags 'substr($0, 513)'
check "the tags' map" test "$(ddrescuelog -b20 -l'?*/-' results/tagged.tags.map)" = 70
check "--reread forgets a sector's tags, even without --tags" \
	test "$(ddrescuelog -b20 -l'?*/-' results/untagged.tags.map | xargs)" = "5 70"
check "and they are zeros" cmp -s -n 20 -i 100:0 results/untagged.tags /dev/zero
check "tags on both sides of the sector" has_parts shifted.tags 'substr($0, 1, 12) substr($0, 525)'

check "scan's argument gives a volume a node, which can be imaged" copied found two
check "so can another driver's device, with larger sectors" copied foreign other
tail -c +1025 small >behind
check "a loop device has the gaps of the image behind it" lacks_only behind results/looped 8
finish
