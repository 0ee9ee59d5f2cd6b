#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl image on a failing source: what it saves, in what order, and what it reports.
# shellcheck source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# The most times that ddrescue was given any one sector.
most_reads() {
	awk '$1 == "ddrescue" && $4 == "ok" {
		for (i = $2; i < $2 + $3; i++)
			if (++times[i] > most)
				most = times[i]
	} END { print most }' disk.reads
}

# With the sample's map, HFS header and bitmap, and ProDOS headers and bitmaps.
reads_in_order_of_worth() {
	awk 'NR == FNR { kind[$1] = $2 == "unused" ? "free" : "file"; next }
	     { for (i = $2; i < $2 + $3; i++) when[i] = FNR }
	     END {
		split("0 1 5 66 69 70 1666 1667 5762 5766", vital)
		for (i in vital)
			kind[vital[i]] = "vital"
		# Among the labelled files, what has no label is an index or a directory.
		for (i = 90; i < 700; i++)
			if (!(i in kind))
				kind[i] = "vital"
		for (i in kind) {
			if (!(kind[i] in first) || when[i] < first[kind[i]])
				first[kind[i]] = when[i]
			if (when[i] > last[kind[i]])
				last[kind[i]] = when[i]
		}
		# Sector 5000 is free in the HFS volume, and its files lie near 1730.
		exit !(last["vital"] < first["file"] && last["file"] < first["free"] &&
		       when[5000] > last["file"] && when[hfs_file] < first["free"])
	     }' hfs_file="$hfs_file" labels disk.reads
}

goes_back_only_at_the_end() {
	awk '$1 == "ddrescue" {
		for (i = $2; i < $2 + $3; i++) {
			if (i in seen)
				back = 1
			else if (back)
				late = 1
			seen[i]
		}
	} END { exit !back || late }' disk.reads
}

test_sound_drive() {
	local sum

	start_afresh
	rescue
	sum=$(sha256sum <disk | cut -d' ' -f1)
	check "a sound drive is copied whole" is_whole
	check "each sector is read once" test "$(most_reads)" = 1 -a "$(grep -c a2ctl disk.reads)" = 0
	check "structures come first, then files, then free space" reads_in_order_of_worth
	check "the report has its SHA-256" reported "sha256: $sum"
	check "and so has the log" grep -qx "sha256: $sum" image.log
	check "progress off a terminal is plain lines" grep -qx 'free space: [0-9.]*% of 4.0 MiB, .*/s, .* left' err
	check "nothing else is left" test "$(echo image*)" = "image image.log image.map"

	: >disk.reads
	rescue --quiet --json
	check "a complete image is not read again" test "$status" = 0 -a ! -s err -a -z "$(most_reads)"
	check "its JSON" json_says '[.complete, .sectors, .bad_sectors, .damage, .sha256]' \
		"[true,8192,0,[],\"$sum\"]"

	start_afresh
	script -qec "$root/build/tests/a2ctl image disk image" /dev/null >out
	check "on a terminal it is one line" test "$(grep -c '% of' out)" = 1
}

test_scattered() {
	local bad

	mapfile -t bad < <(scattered 50 "$SEED")
	start_afresh
	fault X "${bad[@]}"
	rescue --json
	check "50 bad sectors fail the command" ended_with 1 "50 sectors cannot be read"
	check "they alone are lost, as the map agrees" lacks_only disk image "${bad[@]}"
	check "the right files, forks and offsets are named" names_rightly out "${bad[@]}"
	check "nothing rescued is read again" test "$(most_reads)" = 1
	check "no failure is looked into until all has been tried" goes_back_only_at_the_end

	: >disk.faults
	rescue
	check "a later run gets what has become readable" is_whole

	# Every labelled sector at once.
	start_afresh
	awk '{ lost[$1] } END { for (i = 0; i < 8192; i++) printf "%s", i in lost ? "X" : "." }' \
		labels >disk.faults
	mapfile -t bad < <(cut -d' ' -f1 labels)
	rescue --json --retries 0
	check "every block of every file is known for whose it is" names_rightly out "${bad[@]}"
}

# loses NAME WORDS SECTOR...
loses() {
	start_afresh
	fault X "${@:3}"
	rescue --retries 0
	check "$1" grep -qF -- "$2" out
	check "$1 costs nothing else" lacks_only disk image "${@:3}"
}

# place_of TEXT: the sector that first has it.
place_of() {
	echo $(($(LC_ALL=C grep -abo "$1" disk | sed -n "${2:-1}s/:.*//p") / 512))
}

# The sector with the low bytes of the pointers to FORKED's first two resource blocks.
resource_index() {
	local first=$(($(sector_of "/HARD1/OUTER/FORKED resource 0") - 64))
	local second=$(($(sector_of "/HARD1/OUTER/FORKED resource 512") - 64))

	od -An -v -tu1 -w512 -N $((1664 * 512)) disk |
		awk -v a=$first -v b=$second '$1 + 256 * $257 == a && $2 + 256 * $258 == b { print NR - 1 }'
}

test_structures() {
	local file

	file=$(sector_of "/HARD2/TREE data 1024")
	loses "a file" "partition 4 /HARD2/TREE: bytes 1024-1535" "$file"
	check "the drawing marks its place alone" test \
		"$(awk '$2 ~ /^[.X]+$/ && index($2, "X") { print $1 + 8 * (index($2, "X") - 1) }' out)" = \
		$((file / 8 * 8))
	check "the log has the same" grep -qF "/HARD2/TREE: bytes 1024-1535" image.log
	loses "free space" "no file is harmed" 1600 5000 8000
	loses "a directory's key block" "/HARD1/OUTER/INNER: directory" "$(place_of FILE0)"
	loses "a later one" "/HARD1/OUTER/INNER: directory" \
		"$(place_of $'\x26FILE13')"
	loses "an index" "/HARD1/OUTER/FORKED: resource fork, index" "$(resource_index)"
	loses "a bitmap" "partition 4 /HARD2: the bitmap" 5766
	loses "a volume's header" "partition 2: the volume's header" 66
	check "is counted once" test "$(grep -c '^ *1  ' out)" = 1
	loses "an HFS file" "partition 3 HFS Old Papers, Read Me: bytes 0-511" "$hfs_file"
	loses "a map entry" "the partition map" 3
	loses "the whole map" "volume at 5760 /HARD2/TREE: bytes 1024-1535" 0 1 2 3 4 5 "$file"
	check "which is named too" grep -q "2  the partition map" out
}

test_given_map() {
	local file

	file=$(sector_of "/HARD2/TREE data 0")
	start_afresh
	fault X "$file"
	rescue --map 5760+1600
	check "--map decides the partitions" grep -qF "partition 1 /HARD2/TREE: bytes 0-511" out
}

test_weak() {
	start_afresh
	fault 3 500
	rescue --retries 1
	check "a weak sector outlasts too few retries" lacks_only disk image 500
	start_afresh
	fault 3 500
	rescue
	check "and yields to enough" is_whole

	start_afresh
	# shellcheck disable=SC2046
	fault X 1 2 $(seq 0 128 8191)
	rescue --retries 0
	check "a dead head is not taken for a dead drive" ended_with 1 "66 sectors cannot be read"

	start_afresh
	touch disk.off
	rescue
	check "a drive that reads nothing is not ground through" \
		test "$status" = 1 -a "$(wc -l <disk.reads)" -lt 100
	check "or written off" map_lists image.map '-*/+'
}

# The sectors that the map calls rescued are the drive's.
is_true_so_far() {
	rm -f vouched
	ddrescue -q -m image.map image vouched && rm -f wanted && ddrescue -q -m image.map disk wanted &&
		cmp -s vouched wanted
}

test_interruptions() {
	start_afresh
	fault I 6000
	rescue
	check "Ctrl-C stops it" ended_with 1 "interrupted; run the same command"
	check "with a true map" is_true_so_far
	check "and the files still missing" grep -qF "/HARD2/TREE: bytes" image.log
	rescue
	check "it resumes" is_whole
	check "without reading anything again" test "$(most_reads)" = 1

	start_afresh
	fault I 6000
	rescue
	patch image 700000 edit
	: >disk.reads
	rescue
	check "an unfinished image that was edited is refused" ended_with 1 "changed since the last run"
	check "before the drive is read" test ! -s disk.reads

	start_afresh
	fault I 6000
	rescue
	: >image.log
	rescue
	check "a log that a crash left empty is no obstacle" is_whole

	start_afresh
	fault I 500
	fault P 6000
	rescue
	rescue 2>/dev/null
	check "being killed leaves a true map" test "$status" = 137 -a "$(is_true_so_far && echo true)"
	rescue
	check "and that resumes too" is_whole
}

# while_paused COMMAND...: runs a rescue, and COMMAND when that waits for the drive.
while_paused() {
	rm -f err
	(rescue --wait 100 && exit "$status") &
	await $! "waiting up to"
	"$@"
	wait $!
	status=$?
}

swap_disks() {
	dd if=other of=disk conv=notrunc status=none
	rm disk.off
}

test_outages() {
	local doubted

	start_afresh
	fault D 3000
	rescue --wait 0
	check "a drive that dies ends the wait" ended_with 1 "did not come back"
	check "with no sector marked bad" map_lists image.map -
	doubted=$(ddrescuelog -l'*/' image.map | wc -l)
	check "and one read in doubt" test "$doubted" -ge 1 -a "$doubted" -le 128
	rm disk.off
	rescue
	check "after a power cycle it resumes" is_whole

	start_afresh
	fault D 3000
	while_paused rm disk.off
	check "or goes on by itself" is_whole

	start_afresh
	fault K 3000
	for _ in 1 2 3; do
		rm -f disk.off
		rescue --wait 0 --retries 0
	done
	check "a sector that kills the drive costs only itself" lacks_only disk image 3000

	rm -f disk.off
	rescue --wait 0
	check "and is left out of the retries" test ! -e disk.off
	check "which is said" grep -q "stopped twice were not retried" err
	patch disk.faults 3000 .
	rescue --reread 3000
	check "unless it is asked for" is_whole

	start_afresh
	cp disk first
	cp disk other
	patch other $((5766 * 512 + 150)) '\x7f'
	fault D 3000
	while_paused swap_disks
	check "another disk in its place is refused" ended_with 1 "sector 5766 differs"
	rescue --reread 5766
	check "unless that sector is to be read again" is_whole
	cp first disk
}

# Plain ddrescue, of any version, may have left any status anywhere.
test_any_map() {
	local bad

	mapfile -t bad < <(scattered 20 "$SEED")
	start_afresh
	fault X "${bad[@]}"
	awk -v seed="$SEED" 'BEGIN {
		srand(seed)
		print "0 % 1\n0 4096 +"
		for (at = 8; at < 8192; at += size) {
			size = 1 + int(rand() * (rand() < 0.8 ? 4 : 300))
			size = at + size > 8192 ? 8192 - at : size
			print at * 512, size * 512, substr("?*/-", 1 + int(rand() * 4), 1)
		}
	}' >image.map
	head -c 4096 disk >image
	rescue
	check "a map with every status, saved while sweeping, is finished" \
		lacks_only disk image "${bad[@]}"
}

test_hangup() {
	start_afresh
	nohup setsid "$root/build/tests/a2ctl" image disk image >out 2>err &
	while kill -HUP -- -$! 2>/dev/null || kill -0 $! 2>/dev/null; do
		sleep 0.002
	done
	wait $!
	status=$?
	check "under nohup a hangup does not end it" is_whole
}

test_odd_sources() {
	head -c 70001 disk >odd
	a2ctl image odd odd.image
	check "a file of any length is copied" cmp odd odd.image
	cp odd ./-odd
	a2ctl image -- -odd --copy
	check "names are never options" cmp odd ./--copy
}

make_disk
hfs_file=$(place_of "This file came off" 2)
test_sound_drive
test_scattered
test_structures
test_given_map
test_weak
test_interruptions
test_outages
test_any_map
test_hangup
test_odd_sources
finish
