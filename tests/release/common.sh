# SPDX-License-Identifier: GPL-2.0
#
# What the tests and the script "record" share. A probe prints facts about a built
# tree, one on a line, into facts/RELEASE/TOPIC.txt. "record" keeps those of a release,
# and the tests require that today's tree still gives every one of them.
# shellcheck shell=bash disable=SC2034

here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=${here%/tests/release}
tree=$root
kernel=${KERNELS:-6.12}
kernel=${kernel##* }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/stage/run/a2
bin=$prefix/bin
releases=("$here"/[0-9]*)

# A rescue resumes only from a drive with the identity that its log has.
readonly IDENTITY=vendor=PINNED,product=TAGGED,revision=1.0

# The guest copies this to /run/a2, so that the paths in udev's rules are right.
install_tree() {
	env -u MAKEFLAGS flock "$tree/qemu" \
		make -s -C "$tree" install DESTDIR="$work/stage" PREFIX=/run/a2 >&2
}

# boot QEMU_RUN_ARGUMENT...: the file "tagged" is 200 blocks of 532 bytes.
boot() {
	local block

	for block in {1..200}; do
		printf '%511s\ntag%16s\n' "$block" "$block"
	done >tagged
	"$tree/qemu/run" --kernel "$kernel" --timeout "${GUEST_SECONDS:-800}" --no-attach \
		--share "$work" "$@"
}

# The fields of the reports that facts.sh has collected, with their types. A string's
# value counts too where it is one of a fixed set of words.
describe_json() {
	jq -r '
		def is_word: IN("action", "adapter", "code", "fork", "format", "kind", "reason",
				"scheme", "state");
		def path_text: map(if type == "number" then "[]" else ".\(.)" end) | add;
		"\(.command): status \(.status)",
		(.command as $command | .output | paths as $path | getpath($path) |
		 "\($command): \($path | path_text) \(type)" +
		 if type == "string" and ($path[-1] | is_word) then " \(.)" else "" end)
	' "$1" | awk '!seen[$0]++'
}

describe_modules() {
	local file name field PATH=$PATH:/usr/sbin

	while read -r file; do
		name=$(modinfo -F name "$file")
		echo "module $name"
		for field in alias parmtype; do
			modinfo -F "$field" "$file" | sed "s/^/$name $field /"
		done
	done < <(find "$tree/build/modules/$kernel" -name '*.ko' | sort)
}

# probe_host RELEASE...
probe_host() {
	local release facts

	for release; do
		facts=$work/facts/${release##*/}
		mkdir -p "$facts"
		PATH=$bin:$PATH "$here/probes/on-host" "$release" "$facts" "$prefix" "$tree" || return
		describe_json "$facts/host.reports" >"$facts/json-files.txt" || return
	done
}

# probe_guest RELEASE...: probes/in-guest describes the drives.
probe_guest() {
	local release facts

	xz -dc "${!#}/disk.img.xz" >disk
	# ECMA-119: the primary volume descriptor is block 16, with the name at byte 40.
	printf '\1CD001\1%33s%-32s' "" PINNED_CD | dd of=disc bs=2048 seek=16 status=none
	truncate -s 128K disc blank
	boot --disk 6:disk,vendor=QUANTUM,product=P40S,revision=1.0 \
		--cdrom 5:disc,model=applecd,audio=75000 --scanner 4:blank --disk 3:blank,bad=9 \
		--disk 2:blank,quirk=unformatted --disk "1:tagged,block=532,$IDENTITY" \
		--next-port --disk 3:blank,lun=1,block=532 --disk 2:blank -- \
		env CANDIDATES="${CANDIDATES-}" "$here/probes/in-guest" "$@" || return

	for release; do
		facts=$work/facts/${release##*/}
		describe_json "$facts/guest.reports" >"$facts/json-drives.txt" || return
		describe_modules >>"$facts/modules.txt"
	done
}

# still_gives RELEASE TOPIC: leaves the facts that are gone in "err".
still_gives() {
	local today=$work/facts/${1##*/}/$2.txt

	touch "$today"
	grep -vxFf "$today" "$1/$2.txt" >gone 2>&1
	status=$?
	sed 's/^/no longer true: /' gone >err
	[[ $status == 1 && -s $1/$2.txt ]]
}
