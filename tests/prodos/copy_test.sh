#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Real copying programs, over files that exist and onto an empty volume. None of
# them knows of forks or types, and the volume must not lose any.
# shellcheck source=tests/prodos/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

readonly FINDER_INFO=4150504C6D696E65010000100020000000010000000000000000000000000002

# describe FILE ACCESS CREATED
describe() {
	setfattr -n user.prodos.created -v "$3" "$1"
	touch -d '1991-02-03 04:06' "$1"
	setfattr -n user.prodos.access -v "$2" "$1"
}

# forked NAME ACCESS CREATED
forked() {
	seq 300 >"v/Dir/$1"
	seq 1000 2000 >"v/Dir/$1r"
	setfattr -n user.prodos.finder_info -v "$FINDER_INFO" "v/Dir/$1r"
	describe "v/Dir/$1" "$2" "$3"
}

# "good" is what every copy must produce. "worn" has other data and dates.
make_volumes() {
	local file

	new_volume empty 280
	cp empty good
	must mount_at v good names=suffix
	mkdir -p v/Dir/Sub
	forked App#b3db07 E7 '1988-09-10 11:12'
	forked Locked.Long.Nam#c80000 A1 none
	echo text >v/Dir/Plain#040123
	describe v/Dir/Plain#040123 E7 '1984-01-24 09:41'
	describe v/Dir/Sub E7 '1986-09-15 10:00'
	describe v/Dir E3 '1986-09-16 10:00'
	unmount v
	cp good worn
	must mount_at v worn names=suffix
	for file in v/Dir/*[0-9]; do
		echo worn >"$file"
	done
	contents good >expected
	must test -s expected
}

# contents IMAGE. Not every program restores the date of a directory.
contents() {
	PATH=$root/build/bin:$PATH mount_at v "$1" ro,names=suffix || return
	inventory v | sed -E 's/^(\S+ d\S+) .*/\1/'
	unmount v
}

# Each of these copies the files in $files from the folder "host" to the volume.
with_tar() {
	tar --no-recursion --format=pax "${@:2}" -C host -cf archive Dir Dir/Sub "${files[@]}" &&
		tar ${1:+"$1"} "${@:2}" -C v -xf archive
}

with_rsync() {
	rsync "$@" host/Dir v
}

with_cp() {
	(cd host && cp "$@" "${files[@]}" ../v/Dir)
}

with_install() {
	local file

	for file in "${files[@]}"; do
		install -pm "$(stat -c %a "host/$file")" "host/$file" v/Dir || return
	done
}

with_mv() {
	rm -rf spare && cp -a "$@" host spare && (cd spare && mv -f "${files[@]}" ../v/Dir)
}

with_unzip() {
	rm -f archive.zip && (cd host && zip -q ../archive.zip "${files[@]}") &&
		unzip -qo archive.zip -d v
}

with_cpio() {
	printf '%s\n' "${files[@]}" | cpio --quiet -D host -o | cpio --quiet -D v -idum
}

# copies START METHOD...
copies() {
	cp "$1" image
	mount_at v image "$names" || return
	"with_$2" "${@:3}" >out 2>err
	status=$?
	unmount v
	((!status)) && [[ ! -s err ]] && is_clean image && contents image >found &&
		diff expected found >err
}

# test_programs NAMES_OPTION
test_programs() {
	local names=$1 files order method

	rm -rf host
	must mount_at v good "ro,$names"
	must cp -a v host
	for order in "" -r; do
		mapfile -t files < <(find host -type f -printf '%P\n' | sort $order)
		for method in "tar -p" "tar -p --xattrs" "tar --overwrite" "tar --recursive-unlink" \
			"cp -pf" "cp -a" "cp -p --remove-destination" install "mv --no-preserve=xattr" \
			unzip cpio; do
			# shellcheck disable=SC2086
			check "$method over files, $names, from ${files[0]#*/} on" copies worn $method
		done
		check "tar --xattrs to an empty volume, in that order" copies empty tar -p --xattrs
	done
	for method in -aI -aIX "-aI --inplace"; do
		# shellcheck disable=SC2086
		check "rsync $method over files, $names" copies worn rsync $method
	done
	check "rsync -aX to an empty volume, $names" copies empty rsync -aX
}

start() {
	unmount v
	cp good image
	must mount_at v image "${1-}"
}

# The fork, the Finder information, the types, the access and the creation date.
app_is_whole() {
	cmp app.double v/Dir/._App >err 2>&1 && [[ $(attribute v/Dir/App created) == "1988-09-10 11:12" ]]
}

# keeps_app DATA COMMAND...
keeps_app() {
	start
	run "${@:2}" && app_is_whole && holds v/Dir/App "$1"
}

plain_is() {
	local name found=()

	for name in file_type aux_type access created; do
		found+=("$(attribute v/Dir/Plain "$name")")
	done
	[[ ${found[*]} == "$1" ]]
}

test_data_alone() {
	start
	cp v/Dir/._App app.double
	echo new >new
	check "mv of a plain file over a forked one" keeps_app new sh -c 'cp new n && mv n v/Dir/APP'
	check "install" keeps_app new install new v/Dir/App
	check "rsync" keeps_app new rsync new v/Dir/App
	check "sed -i with a backup" keeps_app 1 sed -i.bak 1q v/Dir/App
	check "which has the fork too" cmp app.double v/Dir/._App.bak
	check "renaming to a backup, and then creating" keeps_app new cp -b -S .old new v/Dir/App
	check "renaming to a backup, and then a copy into place" keeps_app "$(seq 300)" \
		sh -c 'cp -a v/Dir/App v/Dir/Next && mv -b -S .old v/Dir/Next v/Dir/App'

	must sed -i s/text/more/ v/Dir/Plain
	check "sed -i keeps the attributes of a file with one fork" plain_is "04 0123 E7 1984-01-24 09:41"
	start
	must mv v/Dir/Plain v/Dir/Sub
	echo other >v/Dir/Plain
	setfattr -n user.prodos.file_type -v 06 v/Dir/Plain
	must mv v/Dir/Sub/Plain v/Dir
	check "a file that is moved over another keeps its own" plain_is "04 0123 E7 1984-01-24 09:41"
}

free_blocks() {
	stat -fc %f v
}

lists() {
	[[ $(find v/Dir -name '*App*' -printf '%f\n' | sort | xargs) == "$1" ]]
}

test_removal() {
	local before

	start
	before=$(free_blocks)
	cat v/Dir/App >/dev/null
	rm v/Dir/App
	# A key block, and for 1092 and 5005 bytes an index each and 3 and 10 blocks.
	check "rm frees both forks at once" prints $((before + 16)) stat -fc %f v
	check "and leaves no name" lists ""
	touch v/Dir/App
	check "a later file of that name has no fork" lists App
	check "and no type" prints 00 getfattr --only-values -n user.prodos.file_type v/Dir/App
}

test_moving_out() {
	start
	mkdir moved
	mv v/Dir/App moved
	check "mv of NAME to the host leaves its fork" app_fork_is v/Dir/._App
	check "and frees its name" lists ._App
	mv v/Dir/._App moved
	check "which a second mv can fetch" app_fork_is moved/._App
	check "and then nothing is left" lists ""
	mv moved/App moved/._App v/Dir
	check "they move back in" app_is_whole
	check "and out together" run mv v/Dir/App v/Dir/._App moved
	check "with the fork" app_fork_is moved/._App

	start
	exec 3<v/Dir/App
	must mv v/Dir/App moved
	check "a reader can finish a file that is moved out" cmp - <(seq 300) <&3
	exec 3<&-
	mount_at v image
	check "a file that is only half moved is whole on the next mount" cmp v/Dir/App <(seq 300)

	exec 3<v/Dir/App
	must mv v/Dir/App moved
	echo new >v/Dir/App
	check "a new NAME joins the ._NAME that was left" app_is_whole
	check "with only its own data" holds v/Dir/App new
	check "while a reader still has the old" cmp - <(seq 300) <&3
	exec 3<&-
	check "gzip and gunzip keep the fork" keeps_app "$(seq 300)" sh -c 'gzip v/Dir/App && gunzip v/Dir/App'
	# shellcheck disable=SC2016
	check "a script that reads a file and deletes it frees both forks" \
		run perl -e 'open F, $ARGV[0]; <F>; close F; unlink $ARGV[0] or die' v/Dir/App
	check "so none is left" test ! -e v/Dir/._App
	unmount v
	check "moving leaves the volume sound" is_clean image

	start names=suffix
	mv v/Dir/App#b3db07 v/Dir/App#b3db07r moved
	check "moving one fork does not change the date of the other" \
		prints "1991-02-03 04:06" date -r moved/App#b3db07r '+%F %R'
}

app_fork_is() {
	cmp app.double "$1" >err 2>&1
}

fill_volume() {
	dd if=/dev/zero of=v/Full status=none 2>/dev/null
	[[ $(free_blocks) -le 1 ]]
}

test_full_volume() {
	start
	tar -C v -cf archive Dir/App Dir/._App
	must fill_volume
	check "tar over itself needs no room" run tar -C v -xf archive
	check "and keeps the fork" app_is_whole
	truncate -s -2K v/Full
	# A removed file keeps its blocks while it is open.
	exec 3<v/Dir/App
	fails "a fork with no room to come back is an error" "No space left" install new v/Dir/App
	exec 3<&-
	unmount v
	check "that leaves the volume sound" is_clean image

	start names=suffix
	truncate -s 3M v/Dir/App#b3db07r
	echo end >>v/Dir/App#b3db07r
	mount_at v image
	cp v/Dir/._App app.double
	must run install new v/Dir/App
	check "a sparse fork larger than the volume comes back" app_is_whole
}

test_backup_bit() {
	start
	setfattr -n user.prodos.access -v C3 v/Dir/App v/Dir/Plain
	tar --xattrs -C v -cf archive Dir/Plain
	tar -C v -cf forked.tar Dir/._App Dir/App
	must tar --xattrs -C v -xf archive
	must tar -C v -xf forked.tar
	check "access that comes before the data outlasts it" \
		test "$(attribute v/Dir/App access) $(attribute v/Dir/Plain access)" = "C3 C3"
	echo more >>v/Dir/App
	check "but not a later write" test "$(attribute v/Dir/App access)" = E3
}

test_other_user() {
	local as_owner=(setpriv --reuid 1000 --regid 1000 --clear-groups)

	if ((EUID)); then
		skip "locked files" "only root can act as other users"
		return
	fi
	chmod 755 "$work"
	start uid=1000,gid=1000
	mkdir v/Copy
	check "rsync copies locked files without root" run "${as_owner[@]}" rsync -a v/Dir/ v/Copy
	check "with their forks" cmp v/Dir/._Locked.Long.Nam v/Copy/._Locked.Long.Nam
}

test_temporary_names() {
	start
	run mktemp v/.Notes.XXXXXX
	check "a temporary file that stays has a ProDOS name" test -f "v/TMP.$(cut -d. -f3 out)"
	fails "no other file can have such a name" "Invalid argument" cp new v/.config.backup
	cp app.double v/._Read.Backup
	check "and ._NAME of that form is a fork" app_fork_is v/._Read.Backup
}

need_fuse
make_volumes
test_programs names=appledouble
test_programs names=suffix
test_data_alone
test_removal
test_moving_out
test_temporary_names
test_backup_bit
test_other_user
test_full_volume
finish_all
