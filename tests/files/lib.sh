# SPDX-License-Identifier: GPL-2.0
#
# What the scripts that test ls, extract and mount share. tests/run unpacks the images of
# $VOLUMES into $VOLUME_IMAGES, where they must not be changed.
# shellcheck shell=bash disable=SC2034,SC2154

volumes=$(realpath -m "${VOLUMES:-/nonexistent}")
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../prodos/lib.sh"
export LC_ALL=C.UTF-8
make_hfs=$root/tests/files/make-hfs
read_tree=$root/tests/files/read-tree
# Without sanitizers: for hundreds of megabytes, and for preloaded libraries.
plain_a2ctl=${A2CTL:-$root/build/bin/a2ctl}

# Ends the script if the sample volumes or the corpus are not here.
need_volumes() {
	[[ -f $volumes/VOLUMES.tsv && -f $corpus/VOLUMES.tsv ]] && return
	skip "what needs the sample volumes" "there are none in $volumes"
	finish_all
	exit
}

# sample NAME: unpacks NAME.* of the sample volumes or the corpus here, and prints its file's name.
sample() {
	local packed name blocks

	for packed in "$volumes/$1".*.xz "$corpus/$1".*.xz; do
		[[ -f $packed ]] || continue
		name=$(basename "$packed" .xz)
		rm -f "$name" "$name.map"
		if [[ -f ${VOLUME_IMAGES-}/$name ]]; then
			cp --sparse=always "$VOLUME_IMAGES/$name" "$name"
		elif [[ -f ${CORPUS_IMAGES-}/$name ]]; then
			cp --sparse=always "$CORPUS_IMAGES/$name" "$name"
		else
			xz -dc "$packed" | dd of="$name" bs=64k conv=sparse status=none
			blocks=$(grep "^$name\.xz" "$corpus/MANIFEST.tsv" |
				sed -n 's/.*pad with zeros to \([0-9]*\) blocks.*/\1/p')
			[[ -z $blocks ]] || truncate -s $((blocks * 512)) "$name"
		fi
		echo "$name"
		return
	done
	return 1
}

# choose VOLUME: sets $choice to the arguments for a volume such as unidos.p2.
choose() {
	choice=("$(compgen -G "${1%%.*}.*" || sample "${1%%.*}")")
	[[ $1 != *.p[0-9]* ]] || choice+=(--partition "${1##*.p}")
}

# lose_blocks IMAGE BLOCK...: as a rescue leaves them: zeros in the file, and bad in IMAGE.map.
# The blocks are in ascending order, and count from the start of the file.
lose_blocks() {
	local block at=0 size

	size=$(stat -c %s "$1")
	{
		echo "0 + 1"
		for block in "${@:2}"; do
			zero_blocks "$1" "$block"
			((block * 512 == at)) || echo "$at $((block * 512 - at)) +"
			echo "$((block * 512)) 512 -"
			at=$((block * 512 + 512))
		done
		((at >= size)) || echo "$at $((size - at)) +"
	} >"$1.map"
}

# zero_blocks IMAGE BLOCK...
zero_blocks() {
	local block

	for block in "${@:2}"; do
		dd if=/dev/zero of="$1" bs=512 seek="$block" count=1 conv=notrunc status=none
	done
}

# mount_source FOLDER ARGUMENT...: a2ctl mount, for "unmount FOLDER" to undo.
mount_source() {
	unmount "$1"
	mkdir -p "$1"
	run flock "$1.held" "$a2ctl" mount "${@:2}" "$1"
}
