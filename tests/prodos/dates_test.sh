#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The dates in AppleDouble files. The layouts are those of Apple's two specifications.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly CREATED="2003-03-05 15:57" MODIFIED="2003-03-05 15:58" UNKNOWN=0x80000000

# number BYTES VALUE: big-endian, unless $little is set.
number() {
	local i

	for ((i = 0; i < $1; i++)); do
		printf %b "\\x$(printf %x $(($2 >> 8 * (${little-0} ? i : $1 - 1 - i) & 255)))"
	done
}

# numbers BYTES VALUE...
numbers() {
	local value

	for value in "${@:2}"; do
		number "$1" "$value"
	done
}

# seconds_since YEAR DATE
seconds_since() {
	echo $(($(date -d "$2" +%s) - $(date -ud "$1-01-01" +%s)))
}

# version_2 CREATED MODIFIED: entries 8 and 11, for a file of type $06 and aux type $2000.
version_2() {
	numbers 4 0x51607 0x20000 0 0 0 0
	number 2 2
	numbers 4 8 50 16 11 66 8 "$1" "$2" $UNKNOWN $UNKNOWN
	numbers 2 0xc3 6
	number 4 0x2000
}

# version_1 HOME_SYSTEM: up to the content of entry 7.
version_1() {
	numbers 4 0x51607 0x10000
	printf %-16s "$1"
	number 2 1
	numbers 4 7 38 16
}

start() {
	unmount v
	new_volume image 280
	mount_at v image
}

# has_dates FILE CREATED MODIFIED
has_dates() {
	echo "$(attribute "$1" created), $(date -r "$1" '+%F %R')" >err
	holds err "$2, $3"
}

# arrives COMMAND...: the dates survive a copy by COMMAND, with the two files in either
# order, both to a new name and over an existing file.
arrives() {
	local order

	for order in "Hello ._Hello" "._Hello Hello"; do
		start
		for _ in new old; do
			# shellcheck disable=SC2086
			(cd host && "$@" $order ../v) && has_dates v/Hello "$CREATED" "$MODIFIED" &&
				[[ $(attribute v/Hello access) == C3 ]] || return
			setfattr -n user.prodos.created -v none v/Hello
			echo older >v/Hello
		done
	done
}

# tar_to FILE FILE FOLDER
tar_to() {
	tar -c "$1" "$2" | tar -C "$3" -xm
}

test_version_2() {
	mkdir host
	echo hello >host/Hello
	version_2 "$(seconds_since 2000 "$CREATED")" "$(seconds_since 2000 "$MODIFIED")" >host/._Hello
	check "cp brings the dates of entry 8, in either order" arrives cp
	check "so does tar" arrives tar_to
	check "and rsync" arrives rsync
	echo more >>v/Hello
	check "a later write is dated now" test "$(date -r v/Hello +%Y)" -gt 2003

	touch -d '2020-02-02 20:20' host/Hello
	cp -a host/Hello host/._Hello v
	check "a date that cp -a gives NAME wins" has_dates v/Hello "$CREATED" "2020-02-02 20:20"

	version_2 $UNKNOWN $UNKNOWN >v/._Hello
	check "unknown dates replace no real ones" has_dates v/Hello "$CREATED" "2020-02-02 20:20"
	version_2 "$(seconds_since 2000 "1986-09-15 08:30")" -60 >v/._Hello
	check "dates before 2000 are negative" test "$(attribute v/Hello created)" = "1986-09-15 08:30"

	TZ=EST5 mount_at v image
	cp host/._Hello v
	check "entry 8 is in UTC" test "$(attribute v/Hello created)" = "2003-03-05 10:57"
}

test_other_layouts() {
	start
	touch v/Little v/ProDOS v/Mac
	little=1 version_2 "$(seconds_since 2000 "$CREATED")" "$(seconds_since 2000 "$MODIFIED")" >double
	cp double v/._Little
	check "a little-endian file" has_dates v/Little "$CREATED" "$MODIFIED"

	{
		version_1 ProDOS
		numbers 2 $((3 << 9 | 3 << 5 | 5)) $((15 << 8 | 57)) $((3 << 9 | 3 << 5 | 5)) \
			$((15 << 8 | 58)) 0x21 0xb3 0 0xdb07
	} >double
	cp double v/._ProDOS
	check "version 1 from ProDOS" has_dates v/ProDOS "$CREATED" "$MODIFIED"
	check "with its types and access" test "$(attribute v/ProDOS aux_type)$(attribute v/ProDOS access)" = DB0721

	{
		version_1 Macintosh
		numbers 4 "$(seconds_since 1904 "$CREATED")" "$(seconds_since 1904 "$MODIFIED")" 0 0
	} >double
	cp double v/._Mac
	check "version 1 from a Macintosh" has_dates v/Mac "$CREATED" "$MODIFIED"
}

test_directories() {
	start
	mkdir v/Early
	cp host/._Hello v/._Early
	cp host/._Hello v/._Late
	mkdir v/Late
	mount_at v image
	check "a directory takes the dates of its ._NAME" has_dates v/Early "$CREATED" "$MODIFIED"
	check "even if that comes first" has_dates v/Late "$CREATED" "$MODIFIED"
	check "and nothing else is left" prints $'Early\nLate' ls -A v
}

# A fixed seed chooses the dates, over all the years that ProDOS has.
test_round_trips() {
	local i dates=(none "1940-01-01 00:00" "2037-12-31 23:59")

	RANDOM=${A2SCSI_SEED:-1}
	for ((i = 0; i < 20; i++)); do
		dates+=("$(date -d "1940-01-01 UTC + $(((RANDOM << 15 | RANDOM) % (97 * 525600))) minutes" '+%F %R')")
	done
	start
	mount_at v image names=suffix
	for i in "${!dates[@]}"; do
		touch "v/F$i#000000" "v/F$i#000000r"
		setfattr -n user.prodos.created -v "${dates[i]}" "v/F$i"
	done
	mount_at v image
	cp -r v plain
	cp -a v full
	check "we write entry 8 as the specification has it" \
		cmp -n 4 <(number 4 "$(seconds_since 2000 "${dates[1]}")") <(entry plain/._F1 8)

	start
	cp -r plain/. v
	check "a copy out and back without xattrs keeps creation dates" all_were_created "${dates[@]}"
	start
	TZ=EST5 mount_at v image
	cp -a full/. v
	check "and with them, even in another time zone" all_were_created "${dates[@]}"
}

# entry FILE ID
entry() {
	local id offset

	od -An -v --endian=big -tu4 -w12 -j26 -N48 "$1" | while read -r id offset _; do
		((id != $2)) || tail -c +$((offset + 1)) "$1"
	done
}

all_were_created() {
	local i

	diff <(printf '%s\n' "$@") <(for ((i = 0; i < $#; i++)); do attribute "v/F$i" created && echo; done) >err
}

need_fuse
test_version_2
test_other_layouts
test_directories
test_round_trips
finish_all
