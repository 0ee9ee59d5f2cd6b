# SPDX-License-Identifier: GPL-2.0
#
# What the ProDOS test scripts share. They work in a new folder, with the
# sanitized tools unless PRODOS_TOOLS names others.
# shellcheck shell=bash disable=SC2034
set -u

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
corpus=$(realpath -m "${CORPUS:-/nonexistent}")
a2ctl=${A2CTL:-$root/build/tests/a2ctl}
# shellcheck source=tests/common/ktap.sh
source "$root/tests/common/ktap.sh"
work=$(mktemp -d)
cd "$work" || exit
trap clean_up EXIT
: >err

export PATH=${PRODOS_TOOLS:-$root/build/tests/bin}:$PATH:/usr/sbin:/sbin LC_ALL=C TZ=UTC
# A daemon has no standard error, so the sanitizers log to files.
export ASAN_OPTIONS=log_path=$work/sanitizer UBSAN_OPTIONS=log_path=$work/sanitizer
umask 022
status=0

run() {
	timeout 300 "$@" >out 2>err
	status=$?
	return $status
}

# says NAME STATUS WORDS COMMAND...
says() {
	run "${@:4}"
	check "$1" said_only "$2" "$3"
}

# fails NAME WORDS COMMAND...
fails() {
	run "${@:3}"
	check "$1" failed_with "$2"
}

failed_with() {
	((status)) && grep -qF -- "$1" err
}

# prints TEXT COMMAND...
prints() {
	run "${@:2}" && holds out "$1"
}

# patch FILE OFFSET TEXT
patch() {
	printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# blank FILE SIZE [OFFSET TEXT]...
blank() {
	local file=$1

	rm -f "$file"
	truncate -s "$2" "$file"
	for ((; $# > 2; )); do
		patch "$file" "$3" "$4"
		shift 2
	done
}

# new_volume FILE BLOCKS
new_volume() {
	rm -f "$1"
	mkfs.prodos -q "$@"
}

# mount_at FOLDER IMAGE [OPTIONS]. The daemon inherits a lock, which shows when it exits.
mount_at() {
	unmount "$1"
	mkdir -p "$1"
	run flock "$1.held" mount.prodos "$2" "$1" -o "${3-}"
}

unmount() {
	[[ -e $1.held ]] || return
	fusermount3 -uqz "$1" 2>/dev/null
	flock -w 300 "$1.held" rm "$1.held"
}

clean_up() {
	local folder

	for folder in "$work"/*/; do
		fusermount3 -uqz "$folder" 2>/dev/null
	done
	rm -rf "$work"
}

# is_clean IMAGE [OPTION...]: it has no faults and no unowned blocks.
is_clean() {
	run fsck.prodos -n "$@" && [[ $(<out) == *", clean" && $(wc -l <out) == 1 ]]
}

no_sanitizer_spoke() {
	! cat sanitizer.* >err 2>/dev/null
}

finish_all() {
	check "no sanitizer complained" no_sanitizer_spoke
	finish
}

# Ends the script if FUSE is unavailable here. A bug in mount.prodos must not cause a skip.
need_fuse() {
	new_volume probe.po 280
	if mount_at probe probe.po || ! grep -q 'FUSE cannot mount here' err; then
		unmount probe
		return
	fi
	if [[ ${REQUIRE_CORPUS-} ]]; then
		check "FUSE can mount, as CI requires" false
	else
		skip "what needs a mount on the host" "FUSE cannot mount on this machine"
	fi
	finish_all
	exit
}

# attribute FILE NAME
attribute() {
	getfattr --only-values -n "user.prodos.$2" -- "$1"
}

# Everything that a copy must keep.
inventory() (
	cd "$1" || exit
	find . -mindepth 1 -printf '%p %M %T@\n' | sort
	find . -type f -print0 | sort -z | xargs -0r cksum
	find . -mindepth 1 -print0 | sort -z | xargs -0r getfattr -d
)

# zip_with_utf8_names ZIP FILE...: sets the flag that says so, as Windows and macOS do.
zip_with_utf8_names() {
	zip -q "$@"
	perl -0777 -pi -e 's/(PK\x03\x04...|PK\x01\x02.....)\0/$1\x08/gs' "$1"
}
