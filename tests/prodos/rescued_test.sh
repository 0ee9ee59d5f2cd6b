#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tools honour the mapfile next to a rescued image.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# rescue_without SECTOR...: ddrescue makes "image" and its map from the sample disk.
rescue_without() {
	rm -f image image.map*
	printf '%s\n' "$@" | ddrescuelog -b512 -s 4Mi --create-mapfile=-+ - >faults
	ddrescue -q --test-mode=faults sample image image.map
}

names_the_file() {
	run fsck.prodos -n --partition 2 "$1"
	ended_with 4 && grep -q '^/HARD1/Read.Me: ' out && ! grep -q 'clean$' out
}

test_readers() {
	rescue_without "$read_me"
	check "fsck names a hurt file" names_the_file image
	check "another volume is clean" is_clean --partition 4 image
	check "and so is this one if the map is ignored" is_clean --ignore-map --partition 2 image
	mkdir elsewhere
	ln -s ../image elsewhere/link
	check "the map is found through a link" names_the_file elsewhere/link
	zip -q elsewhere/packed.zip image image.map
	check "in a zip" names_the_file elsewhere/packed.zip
	cp image Größe
	cp image.map Größe.map
	zip_with_utf8_names accents.zip Größe Größe.map
	rm Größe Größe.map
	LC_ALL=C check "also under a name that the locale cannot show" names_the_file accents.zip
	zip -q alone.zip image
	check "beside a zip" names_the_file alone.zip
	says "which is not copied without it" 1 "of an image that lacks sectors" "$a2ctl" image alone.zip copy
	gzip -k image
	check "beside a gzip file" names_the_file image.gz
	says "which is not copied as if whole" 1 "of an image that lacks sectors" "$a2ctl" image image.gz copy
	gzip image.map
	check "gzipped too" names_the_file image.gz
	check "gzipped alone" names_the_file image
	zip -q elsewhere/both.zip image.gz image.map.gz
	check "and with both gzipped in a zip" names_the_file elsewhere/both.zip

	rescue_without 66
	says "a missing header is not called blank" 8 "block 2, where a volume begins, is missing" \
		fsck.prodos --partition 2 image
	run "$a2ctl" scan image
	check "scan counts it as unreadable" ended_with 0 "1 sector could not be read"
	rescue_without 3
	run "$a2ctl" map image
	check "and map a missing entry" grep -q "block 3 cannot be read" err
	rescue_without {0..63}
	says "a missing map is blamed on the rescue" 1 "as the rescue's map beside it says; resume a2ctl image, or try a2ctl scan" \
		"$a2ctl" map image
}

test_writers() {
	rescue_without "$read_me"
	cp image before
	says "mkfs does not write over missing sectors" 1 "lists 1 missing sector" \
		mkfs.prodos -f --partition 2 image
	check "nor change anything" cmp -s image before
	check "a whole volume beside them can be written" run mkfs.prodos -f --partition 4 image

	rescue_without 3
	says "a partition map with a gap is edited only without the rescue's map" 1 \
		"edit a copy of the image without that map" "$a2ctl" partition image create --yes

	rm image
	says "a new image does not take over an old map" 1 "image.map: it would be taken" mkfs.prodos image 280
	check "and is not made" test ! -e image
	blank image 4M
	printf '0 ? 1\n0 0x400000 ?\n' >image.map
	run fsck.prodos image
	check "an image that has nothing yet is not blank" ended_with 8 "is missing"
}

test_odd_maps() {
	rescue_without "$read_me"
	sed -i 's/$/\r/' image.map
	check "Windows's line ends are no harm" names_the_file image
	printf '0 %% 1\n0 %d +\n' $((read_me * 512)) >image.map
	run fsck.prodos -n --partition 2 image
	check "what a map does not cover is missing" test $status = 4 -o $status = 8
	echo junk >>image.map
	says "a damaged map is refused" 8 "line 3 of the rescue's map" fsck.prodos --partition 4 image
	: >image.map
	says "so is an empty one" 8 "it lists no part of the disk" fsck.prodos --partition 4 image
	truncate -s 20G image.map
	says "a huge one" 8 "the limit is 64 MiB" fsck.prodos --partition 4 image
	rm image.map
	mkfifo image.map
	says "and a pipe" 8 "not a plain file" fsck.prodos --partition 4 image
	rm image.map
	must run "$a2ctl" partition image rename 2 New --backup image.map
	check "the backup of a partition map is none of these" is_clean --partition 4 image
}

# FILE.map is a natural name for a listing, and the shell creates it before a2ctl runs.
test_listing_named_like_a_map() {
	cp sample image
	"$a2ctl" map image >listing
	run sh -c '"$0" map image >image.map' "$a2ctl"
	check "map can list into FILE.map, with a warning" ended_with 0 "missing sectors would read as zeros"
	check "and the listing is whole" cmp listing image.map
	run "$a2ctl" scan image
	check "scan passes over it too" ended_with 0 "missing sectors would read as zeros"
	says "but no file is read without asking" 8 "move that map away" fsck.prodos --partition 4 image
	says "and nothing is written" 1 "move that map away" "$a2ctl" partition image rename 2 New
}

test_mount() {
	rescue_without "$read_me"
	mount_at v image partition=2
	check "a hurt volume mounts read-only, and says why" said_only 0 "1 missing sector"
	fails "a hurt file gives an error" "Input/output error" cat v/Read.Me
	check "and another reads" prints $'The drive still spins.\r' cat v/Letters/To.Woz
	mount_at v image ro,partition=2
	check "a read-only mount says so too" said_only 0 "1 missing sector"
	mount_at v image ro,partition=2,ignore-map
	check "ignore-map gives the zeros" cmp -n 16 v/Read.Me /dev/zero
	unmount v
}

"$root/qemu/sample-disk" sample
read_me=$(($(grep -abo 'This file came off' sample | head -n 1 | cut -d: -f1) / 512))
test_readers
test_writers
test_odd_maps
test_listing_named_like_a_map
need_fuse
test_mount
finish_all
