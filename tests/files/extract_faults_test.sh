#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl extract with a damaged source, a destination that is full or in use, and signals.
# shellcheck disable=SC2016

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# block_of TEXT: the first block of made.hfs that has that line.
block_of() {
	echo $(($(grep -abxm 1 "$1" <(tr '\0' '\n' <made.hfs) | cut -d: -f1) / 512))
}

# The files are numbered in this order: First, Forked, Large, and then Small/1 to Small/300.
make_volume() {
	{
		printf '%s\t%s\t%s\n' First 2000 0 Forked 100 2000 Large 1000000 500
		seq -f $'Small/%.0f\t100\t0' 300
	} | "$make_hfs" made.hfs Disk
	must run "$a2ctl" extract made.hfs whole
	first=$(block_of "1 data") resource=$(block_of "2 resource") large=$(block_of "3 data")
}

# manifest_has VALUE FILTER
manifest_has() {
	prints "$1" jq -c "$2" copy/manifest.json
}

# differs_in FIND_OUTPUT: these are the names that only copy has, and every other file is whole.
differs_in() {
	[[ $(cd copy && find . -name '*.damaged' -printf '%P\n' | LC_ALL=C sort | xargs) == "$1" ]] &&
		! diff -r -x '*.damaged' -x manifest.json whole copy | grep -v '^Only in whole' >err
}

test_missing_blocks() {
	cp made.hfs rescued.hfs
	lose_blocks rescued.hfs $((first + 1)) $((first + 3)) $((resource + 1)) $((large + 255)) $((large + 256))
	rm -rf copy
	run "$a2ctl" extract rescued.hfs copy
	check "missing blocks give the status 1" ended_with 1
	check "the summary counts the damaged files" grep -q '^Extracted 303 files (.*), of which 3 are damaged' out
	check "and names them" holds err "\
a2ctl: copy/Disk/First.damaged: 976 of 2000 bytes are missing
a2ctl: copy/Disk/Forked.damaged: 512 of 2100 bytes are missing
a2ctl: copy/Disk/Large.damaged: 1024 of 1000500 bytes are missing"
	check "damage to either fork marks both names, and costs no other file" \
		differs_in "$(echo Disk/{._,}{First,Forked,Large}.damaged)"
	check "the rest are all there" test "$(find copy -type f | wc -l)" = 607
	check "the manifest has the missing ranges of each fork" manifest_has \
		'[[[512,512],[1536,464]],[],[[512,512]],[[130560,1024]],[]]' \
		'[.files[] | select(.damaged) | .data, .resource | values | [.missing[] | [.offset, .length]]]'
	cp whole/Disk/Large wanted
	zero_blocks wanted 255 256
	check "missing bytes are zeros, and the others are right" run cmp wanted copy/Disk/Large.damaged
	check "the manifest has the hash of that" manifest_has "\"$(sha256sum <wanted | cut -c -64)\"" \
		'.files[] | select(.name == "Large").data.sha256'

	rm -rf copy
	run "$a2ctl" extract --json --names suffix rescued.hfs copy
	cp out summary
	check "a suffix comes before the mark" test -f copy/Disk/Forked#5445585474747874r.damaged
	check "--json names the damaged files" prints "3 Disk/First#5445585474747874.damaged" \
		jq -r '.damaged_files | "\(length) \(.[0].path)"' summary
	rm -rf copy
	check "--ignore-map takes the zeros as they are" run "$a2ctl" extract --ignore-map rescued.hfs copy
}

test_broken_structures() {
	local at

	# Give First the extent of Forked's resource fork. It is 74 bytes into the record.
	cp made.hfs crossed.hfs
	at=$(($(grep -abo First made.hfs | head -n 1 | cut -d: -f1) + 5 + 74))
	patch crossed.hfs $((at + 1)) "$(printf '\\x%02x' $((resource - first + 1)))"
	rm -rf copy
	run "$a2ctl" extract crossed.hfs copy
	check "files that share blocks are damaged, though no byte is missing" \
		differs_in "$(echo Disk/{._,}{First,Forked}.damaged)"
	check "the manifest says why" manifest_has '[true,[],true]' \
		'.files[] | select(.name == "First").data | [.suspect, .missing, .fault != null]'

	cp made.hfs rescued.hfs
	lose_blocks rescued.hfs $(($(grep -abo $'\x03150' made.hfs | head -n 1 | cut -d: -f1) / 512))
	rm -rf copy
	run "$a2ctl" extract rescued.hfs copy
	check "a lost part of the catalog gives the status 1, and names the folder" \
		failed_with "the folder Small may lack entries"
	check "the manifest marks that folder" manifest_has true '.files[] | select(.name == "Small").damaged'
}

test_second_extraction() {
	rm -rf copy
	cp -a whole copy
	echo edited >copy/Disk/First
	inventory copy >before
	run "$a2ctl" extract made.hfs copy
	check "a second extraction says where it went" reported "HFS Disk is in copy/Disk (2), since its name was taken"
	check "and has its own manifest" prints "Disk (2)" jq -r '.volumes[].path' "copy/manifest (2).json"
	check "and every file" run diff -r whole/Disk "copy/Disk (2)"
	rm -r copy/*"(2)"*
	check "and changes nothing that was there" run diff before <(inventory copy)

	rm -rf copy
	mkdir copy outside
	ln -s ../outside copy/DISK
	ln -s ../outside "copy/Disk (2)"
	ln -s ../outside/manifest copy/manifest.json
	run "$a2ctl" extract made.hfs copy
	check "symbolic links are not followed" test "$status $(ls -A outside)" = "0 " -a -f "copy/Disk (3)/First"
	says "a destination that is a file is refused" 1 "Not a directory" "$a2ctl" extract made.hfs made.hfs
}

# Every file with a good name is whole, and the manifest is valid and lists only such files.
stopped_safely() {
	local path

	manifest_has false .finished && ! diff -r -x '*.damaged' -x manifest.json whole copy |
		grep -v '^Only in whole' >err || return
	while read -r path; do
		[[ -e copy/$path ]] || return
	done < <(jq -r '.files[].path' copy/manifest.json)
}

lists_everything() {
	diff <(jq -r '.files[] | .path, .appledouble | values' copy/manifest.json | sort) \
		<(find copy -mindepth 1 ! -name manifest.json -printf '%P\n' | sort) >err
}

stopped_tidily() {
	stopped_safely && lists_everything
}

# extract_into_small MOUNT_OPTIONS: the result is then copied to "copy".
extract_into_small() {
	rm -rf copy
	mkdir -p small
	run unshare -rm sh -c 'mount -t tmpfs -o "$1" none small || exit 99
		"$0" extract --quiet made.hfs small; status=$?; cp -r small copy; exit $status' "$a2ctl" "$1"
}

test_full_destination() {
	local options

	rm -rf copy
	says "a limit on the size of files is reported" 1 "cannot write Disk/Large: File too large" \
		bash -c 'ulimit -f 500; exec "$0" extract --quiet made.hfs copy' "$a2ctl"
	check "and leaves only whole files, all in the manifest" stopped_tidily
	# Here only the manifest reaches the limit, in the middle of an entry.
	seq -f $'%.0f\t100\t0' 100 | "$make_hfs" small.hfs Disk
	rm -rf copy
	says "a manifest that cannot grow is reported" 1 "File too large" \
		bash -c 'ulimit -f 10; exec "$0" extract --quiet small.hfs copy' "$a2ctl"
	check "and is left valid" manifest_has '[false,true]' '[.finished, (.files | length > 10)]'
	check "with every file that was kept" lists_everything
	if ! unshare -rm mount -t tmpfs none /tmp 2>/dev/null; then
		skip "a full destination" "there are no user namespaces here"
		return
	fi
	for options in size={4,24,600,1100,1104,1108,2000,3000}k nr_inodes={2,3,4,5,40}; do
		extract_into_small "$options"
		check "a destination with $options gives one clear error" said_only 1 "the destination is full"
		check "and leaves only whole files, all in the manifest" stopped_tidily
	done
	extract_into_small size=600k
	extract_into_small "size=$(sed -n 's/.*need about \([0-9.]*\) MiB.*/\1/p' err | awk '{ print int($1 * 1024) + 64 }')k"
	check "the room that the error asks for is enough" ended_with 0
}

# extract_with_fault LETTER: as tests/image/flaky.c has them, in the middle of Large.
extract_with_fault() {
	rm -rf copy
	blank made.hfs.faults 1M $((large + 1000)) "$1"
	# A suite runs in the background, where SIGINT is ignored, and newer timeouts leave it so.
	run env --default-signal=INT FLAKY=made.hfs LD_PRELOAD="$root/build/tests/image/flaky.so" \
		"$plain_a2ctl" extract made.hfs copy
} 2>/dev/null

test_faults_while_reading() {
	extract_with_fault X
	check "a block that fails only when it is read marks its file" differs_in "$(echo Disk/{._,}Large.damaged)"
	check "and only that block is missing" manifest_has '[{"offset":512000,"length":512}]' \
		'.files[] | select(.name == "Large").data.missing'
	extract_with_fault I
	check "Ctrl-C is reported" ended_with 1 "interrupted before every file was copied"
	check "and leaves only whole files, all in the manifest" stopped_tidily
	extract_with_fault P
	check "a kill leaves the partial file marked" test "$status" = 137 -a -s copy/Disk/Large.damaged
	check "and a valid manifest of whole files" stopped_safely
}

make_volume
test_missing_blocks
test_broken_structures
test_second_extraction
test_full_destination
test_faults_while_reading
finish_all
