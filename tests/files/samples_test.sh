#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl ls --tsv and a2ctl mount against other tools' listings of every sample volume.

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
need_volumes

# The corpus lists a ProDOS volume in two files, and has its empty resource forks too.
prodos_listing() {
	local forks=$corpus/$1.rsrc.tsv

	[[ -f $forks ]] || forks=/dev/null
	awk -F '\t' -v OFS='\t' '
		FILENAME ~ /rsrc.tsv$/ { if ($2) resource[$1] = $2 OFS $3; next }
		{ print $1, toupper($2), toupper($3), $4, $5, $1 in resource ? resource[$1] : "-" OFS "-" }
	' "$forks" "$corpus/$1.files.tsv"
}

is_listed() {
	run "$a2ctl" ls --tsv "${choice[@]}" && diff "$1" out >err
}

# extract_test.sh judges the extracted files by the same listings.
mounts_as_extracted() {
	rm -rf copy
	run "$a2ctl" extract --quiet "${choice[@]}" copy || return
	rm copy/manifest.json
	mount_source tree "${choice[@]}" && diff -r copy tree >err &&
		diff <(dates copy) <(dates tree) >err && (($(files_in tree) == $(wc -l <"$1")))
}

# Extracted files that have no date keep the time of their creation, and mounted ones show 1970.
dates() {
	find "$1" -mindepth 2 -type f -newermt 1970-01-02 ! -newer probe.po -printf '%P %T@\n' | sort
}

files_in() {
	find "$1" -type f ! -name '._*' ! -path '*/Raw/*' -printf . | wc -c
}

each_volume() {
	local name

	for name in $(tail -n +2 "$volumes/VOLUMES.tsv" | cut -f 1); do
		choose "$name"
		check "$name $1" "$2" "$volumes/$name.entries.tsv"
	done
	for name in $(tail -n +2 "$corpus/VOLUMES.tsv" | cut -f 1); do
		choose "$name"
		prodos_listing "$name" >expected
		check "the ProDOS volume $name $1" "$2" expected
	done
}

each_volume "is listed as other tools list it" is_listed
check "the listings have 3470 files" test "$(cat "$volumes"/*.entries.tsv | wc -l)" = 3470
# On an emulated processor, the listings are enough to show that the readers are portable.
if [[ ! ${A2SCSI_CROSS-} ]]; then
	need_fuse
	each_volume "has the same files and dates when mounted as when extracted" mounts_as_extracted
	unmount tree
fi
# Otherwise the check for sanitizer logs would read standard input.
shopt -u nullglob
finish_all
