#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A write that did not reach the volume, or a read that failed, is always reported as an error.
# With the argument "writes" it runs only the part that depends on the kernel's cache,
# which guest_test.sh repeats on each kernel.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly FIRST_ENTRY=$((2 * 512 + 4 + 39))

# Mounts in the foreground, with its messages in the file "log".
serve() {
	local tries

	unmount v
	mkdir -p v
	flock v.held mount.prodos image v -o "foreground,${1-}" 2>log &
	for ((tries = 600; tries; tries--)); do
		! mountpoint -q v || return 0
		sleep 0.05
	done
	must mountpoint -q v
}

# The daemon logs when it gets a file's release, which an unmount could overtake.
logged() {
	local tries

	for ((tries = 200; tries; tries--)); do
		! grep -qF -- "$1" log || break
		sleep 0.05
	done
	unmount v
	cp log err
	grep -qF -- "$1" log
}

# test_refused_writes FREE_BLOCKS
test_refused_writes() {
	local way

	new_volume image 280
	serve
	touch v/File
	dd if=/dev/zero of=v/Full bs=4k status=none 2>/dev/null
	truncate -s -$(($1 * 512)) v/Full
	for way in write write-chmod msync close munmap-close close-munmap; do
		truncate -s 0 v/File
		check "$way with $(stat -fc %f v) blocks free" \
			run "$root/build/tests/prodos/client/refused" v/File "$way"
	done
	check "the loss is logged" logged "/File: what was written through mmap is lost (No space left"
	check "the volume is sound" is_clean image
}

# The daemon may not write past the image's first 20K.
test_failing_image() {
	new_volume image 280
	mount_at v image
	head -c 64K /dev/zero >v/File
	unmount v
	(
		trap '' XFSZ
		ulimit -f 20
		serve
	)
	exec 3<v/File
	fails "a write that the image refuses fails" "Input/output error" \
		dd if=<(tr '\0' X </dev/zero) of=v/File bs=4k seek=8 count=1 conv=notrunc
	fails "and does not read back" "Input/output error" dd bs=4k skip=8 count=1 <&3
	exec 3<&-
	check "the block is logged" logged "cannot be written"
}

test_unheard_error() {
	new_volume image 280
	serve
	touch v/File
	echo junk >v/._File
	check "a ._NAME that is refused is logged" logged "/File: its AppleDouble file was not stored"
}

# Its key block is 8, and its forks are in blocks 7 and 9.
make_forked_file() {
	new_volume image 280
	mount_at v image names=suffix
	echo data >v/App#b3db07
	echo fork >v/App#b3db07r
	setfattr -n user.prodos.finder_info -v "$(printf '41%.0s' {1..32})" v/App#b3db07r
	unmount v
}

test_overtaken_fork() {
	make_forked_file
	serve
	cp v/._App double
	exec 3>v/._App
	rm v/App
	fails "a ._NAME whose file goes while it is open fails" "Stale file handle" \
		sh -c 'exec cat double >&3'
	exec 3>&-
	unmount v
}

test_unreadable_fork() {
	make_forked_file
	serve
	truncate -s $((9 * 512)) image
	fails "a file is not replaced if its fork cannot be saved" "Input/output error" \
		install /dev/null v/App
	check "it is still there" holds v/App data
	check "and can be removed, fork first" run rm v/._App v/App
	unmount v
}

test_damaged_files() {
	make_forked_file
	patch image $((FIRST_ENTRY + 0x11)) '\xff\xff'
	serve
	fails "tar does not take a lost file for an empty one" "Input/output error" tar -C v -cf archive App
	fails "its Finder information is not made up" "Input/output error" \
		getfattr -n user.prodos.finder_info v/._App
	serve names=suffix
	fails "nor is its resource fork" "Input/output error" tar -C v -cf archive App#b3db07r
	unmount v

	make_forked_file
	patch image $((8 * 512)) '\0'
	serve
	check "Finder information outlives a lost data fork" grep -qa AAAAAAAAAAAAAAAA v/._App
	unmount v

	new_volume image 280
	serve
	seq 1000 >v/Cut
	unmount v
	truncate -s $((12 * 512)) image
	serve
	run cat v/Cut
	check "a read that fails is logged" logged "/Cut: part of it cannot be read"
}

need_fuse
test_refused_writes 20
if [[ ${1-} != writes ]]; then
	test_refused_writes 0
	test_failing_image
	test_unheard_error
	test_overtaken_fork
	test_unreadable_fork
	test_damaged_files
fi
finish_all
