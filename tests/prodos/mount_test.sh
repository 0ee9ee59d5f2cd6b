#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A mounted volume, as everyday programs use it.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly FIRST_ENTRY=$((2 * 512 + 4 + 39))

# start BLOCKS [OPTIONS]
start() {
	unmount v
	must new_volume image "$1"
	must mount_at v image "${2-}"
}

remount() {
	must mount_at v image "${1-}"
}

stays_sound() {
	unmount v
	check "$1" is_clean image
}

shows() {
	[[ $(find v -mindepth 1 -printf '%P\n' | sort | xargs) == "$1" ]]
}

set_attribute() {
	setfattr -n "user.prodos.$2" -v "$3" "$1"
}

# has_attributes FILE TEXT
has_attributes() {
	[[ "$(attribute "$1" file_type) $(attribute "$1" aux_type) $(attribute "$1" access)" == "$2" ]]
}

# As macOS lays it out: Finder info, then the fork, here of five bytes.
# appledouble TYPE_AND_CREATOR [FORK]
appledouble() {
	printf '\0\5\26\7\0\2\0\0Mac OS X        \0\2'
	printf '\0\0\0\11\0\0\0\62\0\0\0\40\0\0\0\2\0\0\0\122\0\0\0%b' "\\0${#2}"
	printf %b "$1"
	head -c 24 /dev/zero
	printf %s "$2"
}

test_basics() {
	start 280
	check "the type is prodos" prints fuse.prodos findmnt -no FSTYPE v
	check "statfs counts blocks" prints "512 280 273 15" stat -fc '%S %b %f %l' v
	echo hello >v/Read.Me
	check "lookups ignore case" prints hello cat v/READ.ME
	check "a change is in the image before the unmount" grep -qa hello image
	must mv v/READ.ME v/Other
	check "no spelling outlives a rename" test ! -e v/Read.Me
	touch -d '1986-09-16 14:05:59' v/Other
	chmod a-w v/Other
	remount
	check "chmod locks, and times are to the minute" \
		prints "-r--r--r-- 1986-09-16 14:05:00.000000000 +0000" stat -c '%A %y' v/Other
	check "a new file has no type" has_attributes v/Other "00 0000 21"
	set_attribute v/Other file_type fc
	set_attribute v/Other aux_type \$801
	set_attribute v/Other access C3
	check "setting the access shows at once" prints -rw-r--r-- stat -c %A v/Other
	check "the types are where ProDOS has them" \
		prints " fc 01 08" sh -c "od -An -v -tx1 -j $FIRST_ENTRY -N39 -w39 image | cut -c49-51,94-99"
	fails "a type must be hexadecimal" "Invalid argument" setfattr -n user.prodos.file_type -v 6 v/Other
	fails "a date must exist" "Invalid argument" \
		setfattr -n user.prodos.created -v "2023-02-31 10:00" v/Other
	fails "there are no other xattrs" "not supported" setfattr -n user.x -v 1 v/Other
	fails "nor links" "not permitted" ln -s Other v/Link
	stays_sound "the volume is sound"
}

test_limits() {
	start 280
	fails "an illegal name" "Invalid argument" touch v/my_file
	fails "a long name" "File name too long" mkdir v/A234567890123456
	fails "a file of 16 MiB" "File too large" truncate -s 16M v/BIG
	check "a byte less is fine" truncate -s 16777215 v/BIG
	fails "a full volume" "No space left" dd if=/dev/zero of=v/BIG bs=4k
	rm v/BIG
	check "removing frees the blocks" prints 273 stat -fc %f v
	touch v/F{1..51}
	fails "a full root" "No space left" touch v/F52
	stays_sound "none of that harmed the volume"
}

test_appledouble() {
	start 280
	appledouble 'p\xb3\xdb\x07pdos' fork. >double
	cp double v/._Late
	check "a fork can come before its file" shows ._Late
	cp -n <(echo data) v/Late
	touch v/Early v/Plain
	dd if=double of=v/._Early bs=7 status=none
	cat <(appledouble TEXTpdos "") >v/._Plain
	remount
	check "both orders give one forked file, and an empty fork none" \
		shows "._Early ._Late Early Late Plain"
	check "Finder types become ProDOS types" has_attributes v/Late "B3 DB07 E3"
	check "even without a fork" has_attributes v/Plain "04 0000 E3"
	check "the data is there" prints data cat v/Late
	fails "what is not AppleDouble is refused" "Invalid argument" cp "$root/COPYING" v/._Early
	cat <(appledouble 12345678 x | head -c -1) <(head -c 300K /dev/zero) >huge
	patch huge 46 '\0\4\0\0'
	fails "and so is a fork that does not fit" "No space left" cp huge v/._Early
	fails "even for a new file" "No space left" cp huge v/._New
	remount names=suffix
	check "which changes nothing" prints fork. cat v/Early#b3db07r

	remount
	mkdir v/Dir
	must cp -a v/Late v/Dir
	check "a copy of the data fork brings no other" test ! -e v/Dir/._Late
	rm -r v/Dir
	mv v/Late v/Moved
	rm v/._Early
	check "a fork moves with its file, and can be removed" shows "._Moved Early Moved Plain"
	mkdir v/Dir
	must mv v/Moved v/Dir
	check "rm -r takes both" run rm -r v/Dir
	stays_sound "forks leave the volume sound"
}

test_suffixes() {
	start 280 names=suffix
	echo fork >v/App#B3DB07r
	echo data >v/App#b3db07
	echo text >v/Bare
	mkdir v/Dir
	check "names carry the types" shows "App#b3db07 App#b3db07r Bare#000000 Dir"
	fails "one name cannot have two types" "File exists" touch v/App#040000
	fails "nor can a move replace what it does not name" "File exists" mv v/Bare v/App#040000
	mv v/Bare#000000 v/Bare#040000
	check "renaming changes the type" has_attributes v/Bare "04 0000 E3"
	must rm v/App#b3db07
	check "moving one fork away leaves the other" prints fork cat v/App#b3db07r
	rm v/App#b3db07r
	remount
	check "and the file goes with the last" shows "Bare Dir"
	stays_sound "suffixes leave the volume sound"
}

test_saving_by_rename() {
	start 280 names=suffix
	echo one >v/App#b3db07
	echo fork >v/App#b3db07r
	must sed -i s/one/two/ v/App#b3db07
	check "replacing the data fork leaves the other" prints fork cat v/App#b3db07r
	echo three >v/New
	rm v/App#b3db07
	check "even once it has been removed" run mv v/New v/App#b3db07
	remount
	cp v/._App double
	sed -i s/three/four/ v/App
	check "._NAME outlives a save by rename" cmp double v/._App
	check "and the data is new" prints four cat v/App
	touch v/New
	run dd if=/dev/zero of=v/Full
	fails "a fork with no room to move stops the rename" "No space left" mv v/New v/App
	stays_sound "saving leaves the volume sound"
}

test_blank_fork() {
	start 280
	appledouble TEXTpdos "" >double
	truncate -s +286 double
	patch double 46 '\0\0\1\36'
	patch double $((82 + 16)) 'This resource fork intentionally left blank   '
	touch v/Text
	must cp double v/._Text
	check "the blank fork that macOS pads with adds none" shows Text
}

test_types_first() {
	start 280
	appledouble 'p\x06\x20\0pdos' "" >double
	cp double v/._Code
	cp double v/._Dir
	cp double v/._Gone
	echo data >v/Code
	check "types can come before a file that has no fork" has_attributes v/Code "06 2000 E3"
	check "and do not stand in a directory's way" run mkdir v/Dir
	check "and can be removed" run rm v/._Gone
	check "they leave nothing behind" shows "Code Dir"
	stays_sound "and the volume sound"
}

as_user() {
	run setpriv --reuid "$1" --regid "$1" --clear-groups "${@:2}"
}

test_permissions() {
	if ((EUID)); then
		skip "permissions" "only root can act as other users"
		return
	fi
	chmod 755 "$work"
	start 280 uid=1000,gid=1000
	appledouble 'p\x06\x20\0pdos' fork. >double
	cp double v/._Locked
	echo text >v/Locked
	set_attribute v/Locked access 05
	mkdir v/Copy
	check "the owner can copy a locked file" as_user 1000 cp -a v/Locked v/._Locked v/Copy
	check "with all its attributes" has_attributes v/Copy/Locked "06 2000 05"
	tar --xattrs -C v -cf archive ._Locked Locked
	mkdir v/Tar
	check "and unpack it with tar" as_user 1000 tar --xattrs -C v/Tar -xf archive
	check "with its fork" cmp -i 130 v/._Locked v/Tar/._Locked
	as_user 1000 tee v/Locked </dev/null
	check "but not write it" failed_with "Permission denied"
	as_user 1000 rm -f v/Locked
	check "nor remove it" failed_with "not permitted"
	check "until it is unlocked" as_user 1000 sh -c 'chmod u+w v/Locked && rm v/Locked'
	check "others can read" as_user 1001 cat v/Copy/Locked
	as_user 1001 sh -c 'touch v/New || chmod u+w v/Copy/Locked || setfattr -n user.prodos.access -v C3 v/Copy'
	check "and change nothing" failed_with "not permitted"
}

test_sharing() {
	start 280
	mkdir w
	says "a second writer is refused" 1 "mounted or in use" mount.prodos image w
	says "and so is mkfs" 1 "mounted or in use" mkfs.prodos -f image
	remount ro
	fails "ro is read-only" "Read-only file system" touch v/New
	check "readers can share" mount_at w image ro
	unmount w
	unmount v

	"$root/qemu/sample-disk" sample
	must mount_at v sample partition=2
	must mount_at w sample partition=4
	check "two partitions of one image can be written" touch v/New w/New
	says "a mounted image's map cannot be edited" 1 "mounted or in use" \
		"$root/build/tests/a2ctl" partition sample remove 2 --yes
	unmount w
}

test_damage() {
	start 280
	seq 1000 >v/WILD
	echo fine >v/EVIL
	mkdir v/LOOP
	unmount v
	patch image $((FIRST_ENTRY + 0x11)) '\xff\xff'
	patch image $((FIRST_ENTRY + 39)) '\x18../\e[2J\n'
	patch image $((FIRST_ENTRY + 2 * 39 + 0x11)) '\x02\0'
	# Erase the header too, or the check would find the directory by searching for it.
	dd if=/dev/zero of=image seek=17 count=1 conv=notrunc status=none
	cp image before
	mount_at v image
	check "a damaged volume mounts, and says so" said_only 0 "damaged, so mounted read-only"
	fails "it is read-only" "Read-only file system" touch v/New
	fails "what is lost gives EIO" "Input/output error" cat v/WILD
	fails "a loop too" "Input/output error" ls v/LOOP
	fails "cp -r goes on past them" "Input/output error" cp -r v saved
	check "and a hostile name stays a name" holds saved/%2E.%2F%1B%5B2J%0A fine
	unmount v
	check "nothing was written" cmp image before
}

test_oddities() {
	local i

	start 280
	touch v/XF{0..9}
	unmount v
	for i in {0..9}; do
		patch image $((FIRST_ENTRY + i * 39 + 1)) .
	done
	mount_at v image
	check "ten odd names cost four lines" test "$status $(wc -l <err)" = "0 4"
	check "and the volume can be written" touch v/New
	echo moved >other
	check "mv replaces a file that has such a name" run mv other v/.F1
	echo edited >v/.F2
	check "and so does sed" run sed -i s/edited/again/ v/.F2
	fails "but no new one can be made" "Invalid argument" touch v/.other
	mount_at v image
	check "and both are stored" prints $'moved\nagain' cat v/.F1 v/.F2
}

test_salvage() {
	start 280
	echo first >v/A
	echo other >v/B
	unmount v
	patch image $((FIRST_ENTRY + 39 + 0x11)) '\x07'
	mount_at v image ro
	fails "cross-linked files are not passed off as good" "Input/output error" cat v/B
	remount salvage
	check "unless they are asked for" prints first cat v/A
}

# sync_flag_is BIT: O_DSYNC, on the daemon's descriptor of the image.
sync_flag_is() {
	local link flags

	link=$(find /proc/[0-9]*/fd -lname "$PWD/image" -print -quit 2>/dev/null)
	flags=$(grep -oP '^flags:\s*\K\d+' "${link/fd/fdinfo}") && (((flags >> 12 & 1) == $1))
}

test_sync() {
	start 280
	check "writes to an image do not wait for the disk" sync_flag_is 0
	remount sync
	check "unless it is mounted with sync" sync_flag_is 1
}

need_fuse
test_basics
test_limits
test_appledouble
test_suffixes
test_saving_by_rename
test_blank_fork
test_types_first
test_permissions
test_sharing
test_damage
test_oddities
test_salvage
test_sync
finish_all
