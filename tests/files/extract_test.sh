#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a2ctl extract leaves on the disk, against other tools' listings of every sample volume.
# shellcheck disable=SC2016

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# expected LISTINGS VOLUME: prints what read-tree should.
expected() (
	local stem=$1/$2

	shopt -s nullglob
	if [[ -f $stem.entries.tsv ]]; then
		cat "$stem.entries.tsv"
	else
		awk -F '\t' -v OFS='\t' '
			FILENAME ~ /rsrc.tsv$/ { resource[$1] = $2 OFS $3; next }
			{ print $1, toupper($2), toupper($3), $4, $5, $1 in resource ? resource[$1] : "-" OFS "-" }
		' "$stem".rsrc.ts[v] "$stem.files.tsv"
	fi
	sed 's/^/folder /' /dev/null "$stem".dirs.tx[t]
	sed 's/^/raw /' /dev/null "$stem".raw.ts[v]
)

# Prints the first volume's folder, then each path after a slash, then the columns of entries.tsv.
read_manifest() {
	jq -r '.volumes[0] as $volume | $volume.path,
		"/" + (.files[] | .path, .appledouble, .resource.path, .raw.path | values),
		(.files[] | select(.data and .volume == $volume.number) | [.original_path, .type, .creator,
			.data.length, .data.sha256, .resource.length, .resource.sha256] | map(. // "-") | join("\t"))
	' copy/manifest.json
}

# extracts_as STYLE SYSTEM ARGUMENT...
extracts_as() {
	rm -rf copy
	run "$plain_a2ctl" extract --names "$1" "${@:3}" copy && read_manifest >manifest &&
		run "$read_tree" "$1" "copy/$(head -n 1 manifest)" "$2" || return
	# dos33-sparse has two names that differ only in case.
	sed 's/case test (2)\t/case test\t/' out | diff wanted - >err || return
	diff <(tail -n +2 manifest | sort -u) <({
		grep -v '^folder \|^raw ' wanted
		find copy -mindepth 1 ! -name manifest.json ! -name Raw -printf '/%P\n'
	} | sort) >err
}

extracts_both_ways() {
	extracts_as appledouble "$@" && extracts_as suffix "$@"
}

# test_volumes LISTINGS FILES: there are that many files in all.
test_volumes() {
	local volume system files=0

	while IFS=$'\t' read -r volume system _; do
		[[ $1 == "$volumes" ]] || system=ProDOS
		choose "$volume"
		expected "$1" "$volume" >wanted
		check "$volume is extracted with both styles of names" \
			extracts_both_ways "$system" "${choice[@]}"
		files=$((files + $(grep -vc '^folder \|^raw ' wanted)))
	done < <(tail -n +2 "$1/VOLUMES.tsv")
	check "that was $2 files" test "$files" = "$2"
}

# has_entry HEX ID FILE: that entry of an AppleDouble file has those bytes.
has_entry() {
	prints "$1" perl -0777 -sne 'for my $i (1 .. unpack("x24 n")) {
		my ($found, $at, $size) = unpack("N3", substr($_, 14 + 12 * $i));
		print unpack("H*", substr($_, $at, $size)) if $found == $id }' -- -id="$2" "$3"
}

# appledouble_date DATE: as entry 8 has it.
appledouble_date() {
	printf %08x $((($(date -d "$1" +%s) - 946684800) & 0xffffffff))
}

test_details() {
	local -x TZ=EST5EDT,M4.1.0,M10.5.0
	local created modified

	printf '%s\t%s\t%s\t%s\n' Folder/Caf%8e%2f1 5 7 "" Locked 0 0 locked | "$make_hfs" made.hfs Disk
	rm -rf copy
	run "$a2ctl" extract made.hfs copy/in/new/folders/
	check "the summary names the volume's folder and the manifest" printed 0 "\
HFS Disk is in copy/in/new/folders/Disk
Extracted 2 files (12 bytes). The manifest is copy/in/new/folders/manifest.json."
	set -- copy/in/new/folders/Disk
	check "files and folders have their dates, in the local time zone" \
		test "$(find "$1" -printf '%TF %TT\n' | sort -u)" = "1991-05-14 10:20:30.0000000000"
	created=$(appledouble_date "1991-05-13 14:20:30 UTC") modified=$(appledouble_date "1991-05-14 14:20:30 UTC")
	check "AppleDouble has both dates in UTC" \
		has_entry "$created${modified}8000000080000000" 8 "$1/._Locked"
	check "and the Finder's flags" has_entry "54455854747478740100$(printf %044d 0)" 9 "$1/._Locked"
	check "and the lock" has_entry 00000001 10 "$1/._Locked"
	check "and the real name, in UTF-8" has_entry 436166c3a92f31 3 "$1/Folder/._Café%2f1"
	check "the manifest has the stored name, dates, flags and lock" prints \
		"Café:1 4361668e2f31 1991-05-13 10:20:30 1991-05-14 10:20:30 0100 false
Locked 4c6f636b6564 1991-05-13 10:20:30 1991-05-14 10:20:30 0100 true" \
		jq -r '.files[] | select(.data) | [.name, .stored_name, .created, .modified, .finder_flags,
			.locked] | join(" ")' "$1/../manifest.json"

	run "$a2ctl" extract --names suffix --quiet made.hfs quiet
	check "--quiet prints nothing" test "$status$(cat out err)" = 0
	check "with suffixes, a locked file is read-only" prints 444 stat -c %a quiet/Disk/Locked#5445585474747874
	run "$a2ctl" extract --json made.hfs json
	cp out summary
	check "--json gives the summary" prints '["Disk","hfs","manifest.json",2,12,[],true]' \
		jq -c '[.volumes[0].path, .volumes[0].format, .manifest, .files, .bytes, .damaged_files, .finished]' summary
	says "an unknown style of names is wrong usage" 2 "appledouble or suffix" \
		"$a2ctl" extract --names applesingle made.hfs unmade
	says "a source that cannot be read is named" 1 "nothing.img" "$a2ctl" extract nothing.img unmade
	check "and neither makes the folder" test ! -e unmade
}

test_whole_disks() {
	rm -rf copy
	choose apm-four-parts
	run "$a2ctl" extract "${choice[@]}" copy
	check "every volume of a disk gets a folder" prints \
		$'Big.Vol.A\nDIRTEST\nHFS - GS%2fOS\nSimple.Sparse\nmanifest.json' env LC_ALL=C ls copy
	truncate -s 1M hole
	if (($(stat -c %b hole))); then
		skip "holes stay sparse" "this file system has none"
	else
		check "holes stay sparse" test "$(du -sk copy/Simple.Sparse | cut -f 1)" -lt 1024 -a \
			"$(du -sk --apparent-size copy/Simple.Sparse | cut -f 1)" -gt 32768
	fi

	rm -rf copy
	choose unidos
	run "$a2ctl" extract "${choice[@]}" copy
	check "volumes that have one name get a folder each" \
		prints $'1 DOS-254\n2 DOS-254 (2)' jq -r '.volumes[] | .number + " " + .path' copy/manifest.json

	rm -rf copy
	choose dos33-deleted
	run "$a2ctl" extract --recover "${choice[@]}" copy
	check "the summary counts the recovered files" reported "Recovered files: 1 sound, 0 doubtful, 0 overwritten."
	check "and the manifest grades them" prints "DOS-254/Recovered/sound/TREE2 TREE2 deleted sound" \
		jq -r '.files[] | select(.grade) | [.path, .original_path, .origin, .grade] | join(" ")' copy/manifest.json
	set -- "$(od -An -tx1 -N2 copy/DOS-254/Raw/SAP | awk '{ print $2 $1 }')"
	check "a DOS file's load address is its aux type" has_entry "00c300060000$1" 11 copy/DOS-254/._SAP
	check "and is in the manifest" \
		prints "${1^^}" jq -r '.files[] | select(.name == "SAP").load_address' copy/manifest.json
}

# copies_back IMAGE STYLE: through plain cp -r, which copies neither xattrs nor dates.
copies_back() {
	rm -rf copy again
	new_volume back.po 1600
	run "$a2ctl" extract --names "$2" "$1" copy && mount_at volume back.po "names=$2" &&
		run cp -r copy/*/. volume && unmount volume && is_clean back.po &&
		run "$a2ctl" extract --names "$2" back.po again && diff <(kept copy "$2") <(kept again "$2") >err
}

# kept FOLDER STYLE: a suffix carries less than AppleDouble does.
kept() {
	jq -c --arg style "$2" '.files[] | select(.data) | [.original_path, .type, .creator, .data.sha256,
		.resource.sha256] + if $style == "suffix" then [] else [.access, .created, .finder_info] end' \
		"$1/manifest.json" | sort
}

test_copying_back() {
	local name style

	new_volume odd.po 280
	mount_at volume odd.po
	must mkdir volume/Con
	must touch volume/{AUX,Con/Etc.,Con/Prn.S,X.Damaged}
	unmount volume
	for style in appledouble suffix; do
		for name in samples extended; do
			choose "$name"
			check "cp -r into mount.prodos brings back the types and forks of $name, $style" \
				copies_back "${choice[0]}" "$style"
		done
		check "and the names that had to be escaped, $style" copies_back odd.po "$style"
	done
}

test_details
need_volumes
test_whole_disks
test_volumes "$volumes" 3470
test_volumes "$corpus" 1349
need_fuse
test_copying_back
finish_all
