#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# a2ctl ls, extract and mount straight from simulated drives. The guest leaves what came of each
# command in a shared folder, and it is judged here, where that is quicker.
# shellcheck source=tests/image/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../image/lib.sh"

# sums_of FOLDER: as the guest lists a tree.
sums_of() {
	(cd "$1" && find . -type f ! -name manifest.json -exec md5sum {} + | LC_ALL=C sort -k2)
}

# has_tree NAME FOLDER: the command succeeded, and gave exactly these files.
has_tree() {
	result_of "$1"
	((status == 0)) && sums_of "$2" | diff - "results/$1.sums" >err
}

lists_as_image() {
	result_of "$1"
	((status == 0)) && "$A2CTL" ls "${@:2}" | cmp -s - out
}

# gives_no_wrong_file NAME: whatever has the name of a sound file has its bytes too.
gives_no_wrong_file() {
	sums_of sound | awk '{ name = $0; sub(/^[^.]*/, "", name) }
		NR == FNR { line[name] = $0; next }
		name in line ? line[name] != $0 : name !~ /\.damaged$/ { print; wrong = 1 }
		END { exit wrong }' - "results/$1.sums" >err
}

# files_in_block BLOCK: those that have labels in that block of a CD, as VOLUME/PATH.
files_in_block() {
	awk -v block="$1" 'int($1 / 4) == block { print substr($2, 2) }' labels | sort -u
}

# damages_only NAME FILES: and every other file is there and right.
damages_only() {
	jq -r '.files[] | select(.damaged) | .path | rtrimstr(".damaged")' "results/$1.manifest" | sort -u |
		diff - <(echo "$2") >err && gives_no_wrong_file "$1" &&
		[[ $(wc -l <"results/$1.sums") == $(sums_of sound | wc -l) ]]
}

# most_failures NAME: the most times that any one command failed.
most_failures() {
	awk '$2 ~ /^[02]8/ && $3 != "00" && ++times[$2] > most { most = times[$2] } END { print most + 0 }' \
		"results/$1.commands"
}

failed_reads() {
	awk '$2 ~ /^[02]8/ && $3 != "00"' "results/$1.commands" | wc -l
}

# A line for each missing range of a fork, by a manifest and by a rescue's report.
ranges_in_manifest() {
	jq -r '.files[] | (.path | rtrimstr(".damaged")) as $path | ("data", "resource") as $fork |
	       .[$fork].missing[]? | "\($path) \($fork) \(.offset)"' "$1" | sort
}

ranges_in_report() {
	jq -r '.damage[] | "\(if .format == "hfs" then .volume + "/" + .path else .path[1:] end) \(.fork) " +
	       (.extents[].offset | tostring)' "$1" | sort
}

make_disk
"$A2CTL" extract --quiet disk sound
"$A2CTL" extract --quiet --partition 3 disk sound-hfs
hfs_file=$(($(LC_ALL=C grep -abo "This file came off" disk | sed -n '2s/:.*//p') / 512))
prodos_bad=("$(sector_of "/HARD1/OUTER/FORKED resource 512")" "$(sector_of "/HARD2/TREE data 51200")"
	    "$(sector_of "/HARD2/TREE data 102400")")
damaged=$'HARD1/OUTER/FORKED\nHARD2/TREE\nOld Papers/Read Me'
cd_bad=$(($(sector_of "/HARD2/TREE data 51200") / 4))

"$root/qemu/run" --kernel "$(awk '{ print $NF }' <<<"${KERNELS:-6.12}")" --adapter "${ADAPTER:-t358}" \
	--timeout "${GUEST_SECONDS:-800}" --share "$(mkdir results && realpath results)" \
	--disk 6:disk --disk "5:disk$(printf ',bad=%s' "${prodos_bad[@]}" "$hfs_file")" \
	--cdrom "4:disk,bad=$cd_bad" --disk 3:disk \
	-- "$root/tests/files/on-drive" "$work/results" >out 2>err
status=$?
check "the guest ran to its end" ended_with 0

check "ls shows a drive as it shows its image" lists_as_image listed disk
check "extract copies every file of a drive" has_tree drive sound
check "mount shows them" has_tree mounted sound
check "a partition's node gives that volume" has_tree partition sound-hfs
check "a user who may read the node can list it" lists_as_image user-listed disk
check "and extract it" has_tree user sound-hfs
check "and mount it" has_tree user-mounted sound-hfs
result_of forbidden
check "any other user is told so" said_only 1 "Permission denied"

result_of bad
check "bad blocks fail an extraction" test "$status" = 1
check "and damage only the files that they hit" damages_only bad "$damaged"
check "no read that fails is sent again" test "$(most_failures bad)" = "$(most_failures once)"
check "and each bad block fails at most two reads" \
	test "$(failed_reads bad)" -le $((4 * 2 * $(failed_reads once)))
check "through a mount they give EIO" test "$(grep -c "Input/output error" results/bad-mounted.err)" = 3
check "and no wrong bytes" gives_no_wrong_file bad-mounted
check "reading those files again sends no read that fails" test "$(failed_reads again)" = 0

check "a bad block of a CD damages only the files in it" damages_only cd "$(files_in_block "$cd_bad")"
check "which lack those 2048 bytes" \
	test "$(jq '[.files[].data.missing[]?.length] | add' results/cd.manifest)" = 2048
check "that block fails at most two reads" test "$(failed_reads cd)" -le $((2 * $(failed_reads once)))
check "a CD's partition can be mounted" has_tree cd-mounted sound-hfs

result_of cut
check "a drive that loses power ends an extraction" ended_with 1 "stopped answering"
check "which does not go on trying" test "$(failed_reads cut)" -le 8
check "its manifest is marked as unfinished" test "$(jq .finished results/cut.manifest)" = false
check "and no file is passed off as whole" gives_no_wrong_file cut
check "although some were copied" test -s results/cut.sums
check "a mount of such a drive gives errors" grep -q "Input/output error" results/cut-mounted.err
check "and no wrong bytes" gives_no_wrong_file cut-mounted

result_of damage
check "a2ctl damage repeats the report of a2ctl image" cmp -s out results/imaged.out
check "which names what extract found missing on the drive" \
	test "$(ranges_in_report out)" = "$(ranges_in_manifest results/bad.manifest)"
check "and the image gives the same files as the drive" cmp -s results/{bad,from-image}.sums
check "nothing was sent that could write" grep -qx "medium-writes 0" results/counts
finish
