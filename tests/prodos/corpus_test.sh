#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every ProDOS volume of the corpus, through a real mount, against other tools' results.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# unpack NAME: sets $image, which may be shared with other suites.
unpack() {
	local packed=("$corpus/$1".*.xz)

	image=$(basename "${packed[0]}" .xz)
	if [[ -f ${CORPUS_IMAGES-}/$image ]]; then
		image=$CORPUS_IMAGES/$image
	elif [[ ! -f $image ]]; then
		xz -dc "${packed[0]}" | dd of="$image" bs=64k conv=sparse status=none
	fi
}

# hashes FIND_TEST...: prints each file's path, length and SHA-256.
hashes() {
	find . -type f "$@" -printf '%P\t%s\n' | sort >../lengths
	cut -f1 ../lengths | xargs -r sha256sum | cut -c-64 | paste ../lengths -
}

# Prints files.tsv and then rsrc.tsv, from names with suffixes.
describe_by_suffix() (
	cd volume || exit
	hashes -name '*#??????r' | sed 's/#......r\t/\t/' | sort >../forks
	hashes -name '*#??????' | sed -E 's/#(..)(....)\t/\t\U\1\t\2\t/' | sort |
		join -t $'\t' -a1 -o 1.1,1.2,1.3,1.4,1.5,2.2 - ../forks
	cat ../forks
)

# big_endian FILE OFFSET
big_endian() {
	echo $(($(od -An --endian=big -tu4 -j "$2" -N4 "$1")))
}

# Prints entry 2 of an AppleDouble file.
resource_fork() {
	local at

	(($(big_endian "$1" 0) == 0x00051607)) || return
	for ((at = 26; at < 26 + 12 * ($(big_endian "$1" 22) & 0xffff); at += 12)); do
		(($(big_endian "$1" "$at") == 2)) || continue
		tail -c +$(($(big_endian "$1" $((at + 4))) + 1)) "$1" |
			head -c "$(big_endian "$1" $((at + 8)))"
	done
}

# Prints the first four columns of files.tsv and then rsrc.tsv, from xattrs and AppleDouble.
describe_by_default() (
	local file name

	cd volume || exit
	find . -type f ! -name '._*' -printf '%P\t%s\n' | sort >../lengths
	for name in file_type aux_type; do
		cut -f1 ../lengths | xargs -r getfattr -n "user.prodos.$name" |
			sed -n 's/.*="\(.*\)"/\1/p' >"../$name"
	done
	paste <(cut -f1 ../lengths) ../file_type ../aux_type <(cut -f2 ../lengths)
	find . -name '._*' -printf '%P\n' | while read -r file; do
		resource_fork "$file" >../fork
		printf '%s\t%s\t%s\n' "${file/._/}" "$(wc -c <../fork)" "$(sha256sum <../fork | cut -c-64)"
	done | sort
)

# expected VOLUME ENDING
expected() {
	[[ ! -f $corpus/$1.$2 ]] || cat "$corpus/$1.$2"
}

# matches VOLUME FREE_BLOCKS OPTIONS
matches() {
	mount_at volume "$image" "$3,names=suffix" || return
	describe_by_suffix >found
	find volume -mindepth 1 -type d -printf '%P\n' | sort >>found
	[[ $2 == - || $(stat -fc %f volume) == "$2" ]] || echo "the free count differs" >>found
	unmount volume
	diff <(expected "$1" files.tsv; expected "$1" rsrc.tsv; expected "$1" dirs.txt) found >err || return
	files=$((files + $(expected "$1" files.tsv | wc -l)))
	[[ -s $corpus/$1.files.tsv ]] || return 0

	mount_at volume "$image" "$3" || return
	describe_by_default >found
	unmount volume
	diff <(expected "$1" files.tsv | cut -f1-4; expected "$1" rsrc.tsv) found >err
}

# fsck_agrees NAME TOTAL FREE FILES DIRECTORIES OPTION...
fsck_agrees() {
	run fsck.prodos -n "${@:6}" "$image" &&
		grep -q "/$1, $4 files, $5 directories, ${3/-/.*} of $2 blocks free, clean" out
}

test_volumes() {
	local volume name total free file_count directories options partition volumes=0 files=0

	while IFS=$'\t' read -r volume name total free file_count directories _; do
		unpack "${volume%.p[0-9]*}"
		options='' partition=()
		if [[ $volume == *.p[0-9]* ]]; then
			options=ro,partition=${volume##*.p} partition=(--partition "${volume##*.p}")
		fi
		check "$volume mounts and matches" matches "$volume" "$free" "$options"
		check "fsck agrees about $volume" \
			fsck_agrees "$name" "$total" "$free" "$file_count" "$directories" "${partition[@]}"
		volumes=$((volumes + 1))
	done < <(tail -n +2 "$corpus/VOLUMES.tsv")
	check "that was 47 volumes and 1349 files" test "$volumes $files" = "47 1349"
	check "mounting them writable and reading changed no byte" \
		run sha256sum --check --ignore-missing "$corpus/SHA256SUMS"
}

test_refusals() {
	unpack not-prodos-hfs
	says "HFS is refused" 1 "an HFS volume, not ProDOS; a2ctl extract" mount.prodos "$image" volume
	unpack not-prodos-unformatted
	says "an empty container is refused" 1 "no ProDOS volume here" mount.prodos "$image" volume
	unpack apm-four-parts
	says "several volumes are listed" 1 \
		"1 /DIRTEST, 2 /Big.Vol.A, 4 /Simple.Sparse; choose one with -o partition=N" \
		mount.prodos "$image" volume
	unpack apm-prodos-hfs
	run fsck.prodos -n "$image"
	check "DOS MASTER's blocks are reported, and are no fault" grep -q '^1400 used blocks belong to no' out
	unpack locked-comment
	mount_at volume "$image"
	check "a locked 2MG says that it is read-only" ended_with 0 "locked in its 2MG header; mounted read-only"
	fails "and is" "Read-only file system" touch volume/NEW
	unmount volume
}

# copies_whole NAME BLOCKS OPTIONS
copies_whole() {
	unpack "$1"
	rm -rf host
	new_volume new.po "$2"
	mount_at volume "$image" "ro,$3" && inventory volume >before && run cp -a volume host &&
		unmount volume && mount_at volume new.po "$3" && run cp -a host/. volume &&
		unmount volume && is_clean new.po && mount_at volume new.po "$3" &&
		inventory volume >after && unmount volume && diff before after >err
}

test_copies() {
	local names

	for names in names=appledouble names=suffix; do
		check "cp -a out and in keeps all of samples, $names" copies_whole samples 1600 "$names"
		check "and of extended, $names" copies_whole extended 280 "$names"
	done
	check "and 48 MiB of sparse files fit 800K again" copies_whole simple-sparse 1600 ""
}

# takes_a_file NAME HEADER_BYTES: a file can be added. That leaves the image's size and its
# header unchanged, except for a checksum.
takes_a_file() {
	unpack "$1"
	cp "$image" changed
	mount_at volume changed && seq 3000 >volume/NEW && unmount volume && is_clean changed &&
		mount_at volume changed && cmp volume/NEW <(seq 3000) && unmount volume &&
		cmp -n "$2" "$image" changed && [[ $(wc -c <changed) == $(wc -c <"$image") ]]
}

diskcopy_checksum() {
	od -An -v --endian=big -tu2 -w2 -j 84 -N 819200 "$1" |
		awk '{ s = (s + $1) % 2^32; s = int(s / 2) + s % 2 * 2^31 } END { printf "%.0f", s }'
}

test_containers() {
	local name

	check "a DOS-order image takes a file" takes_a_file bigfiles 256
	check "a DOS-order 2MG takes a file" takes_a_file dos-order-800k 64
	check "a DiskCopy image takes a file" takes_a_file diskcopy-800k 72
	check "and its checksum is right" test "$(diskcopy_checksum changed)" = "$(big_endian changed 72)"
	patch changed 500000 junk
	mount_at volume changed
	check "a wrong checksum makes it read-only" ended_with 0 "checksum is wrong"
	unmount volume
	run fsck.prodos -y changed
	check "fsck stores a new one" test "$status $(diskcopy_checksum changed)" = "1 $(big_endian changed 72)"

	for name in diskcopy-800k dos-order-800k; do
		unpack "$name"
		cp "$image" misnamed.hdv
		run "$root/build/tests/a2ctl" map misnamed.hdv
		check "a2ctl map opens $name" grep -q ' 1600 .*ProDOS /Simple.Sparse$' out
	done
}

if [[ ! -f $corpus/VOLUMES.tsv ]]; then
	skip "the corpus's volumes" "there is no corpus; set CORPUS"
	finish_all
	exit
fi
need_fuse
# Without sanitizers, since the two read hundreds of megabytes.
PATH=$root/build/bin:$PATH test_volumes
PATH=$root/build/bin:$PATH test_copies
test_refusals
test_containers
finish_all
