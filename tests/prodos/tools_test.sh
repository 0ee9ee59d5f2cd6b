#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the three tools do without mounting: command lines, refusals and mkfs.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# refuses NAME WORDS FILE [OPTIONS]
refuses() {
	says "$1" 1 "$2" mount.prodos "$3" folder -o "${4-}"
}

test_usage() {
	says "mount needs two operands" 2 "and a directory" mount.prodos sample
	says "an unknown mount option" 2 "no mount option 'fast'" mount.prodos sample folder -o fast
	says "an unknown kind of names" 2 "appledouble or suffix" mount.prodos sample folder -o names=x
	says "a partition that is no number" 2 "from 1 to 255" mount.prodos sample folder -o partition=-1
	says "a missing mount point" 1 "needs a directory" mount.prodos sample nowhere
	check "mount(8)'s options are taken" \
		run mount.prodos sample folder -fnv -o rw,noauto,user,noexec,partition=2
	says "mkfs with an illegal name" 2 "cannot name a volume" mkfs.prodos -n 'My Disk' new 280
	says "mkfs with too many blocks" 2 "from 8 to 65536" mkfs.prodos new 70000
	says "fsck with both -n and -y" 16 "cannot go with" fsck.prodos -n -y sample
	says "fsck with a missing file" 8 'a\x0ab: No such file' fsck.prodos $'a\nb'
}

test_foreign() {
	head -c 140K /dev/zero | xz >file
	refuses "xz" "an xz archive; unpack it with unxz" file
	says "xz, by a2ctl map too" 1 "an xz archive" "$a2ctl" map file
	blank file 9000 0 'PK\x03\x04'
	refuses "a broken zip" "a zip archive; unpack it" file
	blank file 9000 0 'N\xf5F\xe9l\xe5'
	refuses "ShrinkIt" "a ShrinkIt archive; unpack it with nulib2" file
	blank file 9000 0 'WOZ2\xff\n\r\n'
	refuses "WOZ" "a WOZ image; convert it" file
	blank file 140K $((0x11001)) '\x11\x0f\x03' $((0x11027)) '\x7a' $((0x11034)) '\x23\x10'
	refuses "DOS 3.3" "a DOS 3.3 disk, not ProDOS; a2ctl extract" file
	blank file 140K $((0x402)) '\x06\0\0\0\x05APPLE'
	refuses "Pascal" "an Apple Pascal volume" file
	blank file 140K $((0xb02)) '\x06\0\0\0\x05APPLE'
	refuses "Pascal in DOS order" "an Apple Pascal volume" file
	refuses "HFS" "partition 3: this is an HFS volume" sample partition=3
	blank file 140K
	refuses "a blank image" "no ProDOS volume here" file
}

# finds_second SCHEME: block 300 of "file" is partition 2.
finds_second() {
	dd if=volume.po of=file seek="${2:-300}" conv=notrunc status=none
	run fsck.prodos -n --partition 2 file
	check "a partition of a $1 map" grep -q 'partition 2: /SECOND, ' out
}

test_partitions() {
	refuses "two volumes" "2 /HARD1, 4 /HARD2; choose one with -o partition=N" sample
	refuses "free space" "no partition 5" sample partition=5
	mkfs.prodos -q -n SECOND volume.po 280
	refuses "a partition of a plain volume" "no partition map" volume.po partition=1

	blank file 1M 0 'ER\x02' 512 'TS\0\0\0\x10\0\0\0\x10TFS1\0\0\x01\x2c\0\0\x01\x18PDOS'
	finds_second TS
	blank file 1M 0 'Parsons Engin.\0\x02' 32 '\x10\0\0\0\x10' 48 '\x2c\x01\0\0\x18\x01'
	finds_second FocusDrive
	blank file 1M 0 '\xca\xcc' 12 '\x02' 32 '\0\x01\0\0\x2c\x01' 64 '\x2c\0\0\0\x18\x01'
	finds_second MicroDrive
	check "the only volume needs no choosing" is_clean file
	gzip -k file
	check "even if it is packed" is_clean file.gz
	blank file 40M
	finds_second CFFA 65536

	blank file 5G 0 'ER\x02' 512 'TS\0\0\0\x10\0\0\0\x10TFS1\0\x90\0\0\0\0\x01\x18PDOS'
	finds_second "5 GiB" $((0x900000))
	mkfs.prodos -qf -n FAR --partition 2 file
	check "which is written in its place" \
		prints FAR dd if=file bs=1 skip=$((0x900002 * 512 + 5)) count=3 status=none

	cp sample file
	patch file $((2 * 512 + 12)) '\0\0\x07\0'
	says "an overlapping partition is not written" 1 "overlaps entry 3" mkfs.prodos -f --partition 2 file
}

unchanged() {
	cmp -s "$1" before
}

test_mkfs() {
	run mkfs.prodos -n Games new.po 1600
	check "mkfs makes an image" test "$status $(wc -c <new.po)" = "0 819200"
	check "and says that it has no boot code" grep -q 'no Apple boot code' out
	cp new.po before
	says "it will not erase a volume" 1 "holds the ProDOS volume /Games; --force" mkfs.prodos new.po
	says "nor outgrow the image" 1 "only 1600 blocks" mkfs.prodos -f new.po 1601
	check "and leaves it alone" unchanged new.po
	mkfs.prodos -qf new.po 280
	run fsck.prodos new.po
	check "unless forced" grep -q '/UNTITLED, 0 files, 0 directories, 273 of 280' out

	cp sample before
	says "nor a map" 1 "has a partition map" mkfs.prodos sample
	says "nor HFS" 1 "holds an HFS volume" mkfs.prodos --partition 3 sample
	says "a map is no place to format" 2 "--map needs --partition" mkfs.prodos -f --map 5760+1600 sample
	check "and leaves them alone" unchanged sample
	mkfs.prodos -qf -n PLACED --map 5760+1600 --partition 1 sample
	run fsck.prodos --partition 4 sample
	check "but an entry of it is" grep -q '/PLACED, 0 files' out
	blank file 2M
	mke2fs -q file
	says "nor a Linux file system" 1 "type ext2" mkfs.prodos file

	blank file 32M
	run mkfs.prodos file
	check "65536 blocks are clamped" grep -q 'of 65535 blocks' out
	blank file.do 140K
	mkfs.prodos -q -n ORDER file.do
	check "a blank .do gets DOS order" prints $((0xb05)):ORDER grep -abo ORDER file.do
	says "a new image needs a size" 1 "give its size in blocks" mkfs.prodos missing.po
	says "and a name that fits" 1 "name it .po" mkfs.prodos missing.2mg 280
}

mkdir folder
"$root/qemu/sample-disk" sample
test_usage
test_foreign
test_partitions
test_mkfs
finish_all
