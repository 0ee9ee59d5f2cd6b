#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What every release promised, as far as that shows without the driver.
# shellcheck source-path=SCRIPTDIR
set -u
source "$(dirname "$(realpath "$0")")/common.sh"
source "$here/../common/ktap.sh"
cd "$work" || exit

succeeds() {
	"$@" >out 2>err
	status=$?
	((status == 0))
}

# headers_match RELEASE PATTERN COMPILER_FLAG...: compiles the assertions that match.
headers_match() {
	grep -E "$2" "$1/headers.txt" >assertions.c &&
		succeeds gcc -fsyntax-only -fno-diagnostics-show-caret -ftrack-macro-expansion=0 \
			-I"$prefix/include" -include "$here/probes/assertions.h" "${@:3}" assertions.c
}

cxx_program_runs() {
	local flags

	read -ra flags < <(PKG_CONFIG_SYSROOT_DIR=$work/stage PKG_CONFIG_PATH=$prefix/lib/pkgconfig \
		pkgconf --cflags --libs liba2scsi)
	xz -dc "${releases[0]}/disk.img.xz" >disk
	succeeds g++ -Wall -Wextra -Werror -o caller "$here/caller.cc" "${flags[@]}" &&
		succeeds env LD_LIBRARY_PATH="$prefix/lib" ./caller disk && reported "2 Boot"
}

check "the tree installs" succeeds install_tree
check "a C++ program links against the library and calls it" cxx_program_runs
check "the probes run to their end" succeeds probe_host "${releases[@]}"
for release in "${releases[@]}"; do
	name=${release##*/}
	check "$name: constants, ioctls, structures and prototypes" headers_match "$release" .
	check "$name: the kernel's interface for 32-bit callers" \
		headers_match "$release" '^[A-Z_]+\((A2SCSI_|struct a2scsi_)' -m32
	check "$name: the library's soname and symbols" still_gives "$release" library
	check "$name: installed programs, headers, services and udev rules" still_gives "$release" files
	check "$name: flags, mount options and the names of calls" still_gives "$release" flags
	check "$name: JSON fields for image files" still_gives "$release" json-files
	check "$name: its map, map backup and TSV columns" still_gives "$release" maps
done
finish
