# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# The drives of the seeded suites, for tests/in-guest.

drives_for_soak() {
	local name

	for name in {plain,cached}{,-0,-1}; do
		head -c 256K /dev/urandom >"$images/$name"
	done
	add disk 5 plain rw
	add disk 4 cached rw,cache
	add disk 3 plain-0 "rw,removable,cartridge=$images/plain-1"
	add disk 2 cached-0 "rw,removable,cache,cartridge=$images/cached-1"
}

drives_for_soak_writers() {
	partitioned cached 256K 400
	add disk 5 cached rw,cache
}

drives_for_soak_neighbour() {
	cp "$images/noise" "$images/plain"
	add disk 5 plain rw
	add disk 3 noise
}

drives_for_random() {
	partitioned large 256K 101 200 100
	partitioned small 256K 101 200 100
	add disk 6 large rw,block=1024
	add disk 4 small rw,block=256
	drives_for_calls
}
