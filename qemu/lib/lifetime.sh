# SPDX-License-Identifier: GPL-2.0
#
# The run's deadline, error exits and cleanup.
# shellcheck shell=bash disable=SC2154

readonly EXIT_USAGE=2 EXIT_RUN_FAILED=125

scratch=

say() {
	printf 'qemu/run: %s\n' "$*" >&2
}

refuse() {
	say "${*//$'\n'/\\n}"
	exit "$EXIT_USAGE"
}

fail() {
	say "$@"
	exit "$EXIT_RUN_FAILED"
}

microseconds() {
	printf -v "$1" %s "${EPOCHREALTIME//[!0-9]/}"
}

out_of_time() {
	local now

	microseconds now
	((timeout && now - run_began >= timeout * 1000000))
}

running() {
	kill -0 "$1" 2>/dev/null
}

# await PID TENTHS: succeeds if the process ends within that many tenths of a second.
await() {
	local tries

	for ((tries = $2 * 5; tries; tries--)); do
		running "$1" || return 0
		sleep 0.02
	done
	return 1
}

# Sends SIGTERM before SIGKILL, so that QEMU can write out its drives' caches.
stop_process() {
	kill "$1" 2>/dev/null || return 0
	await "$1" 100 || kill -KILL "$1" 2>/dev/null || true
}

clean_up() {
	local child

	trap '' INT TERM HUP PIPE
	set +e
	for child in $(jobs -pr); do
		stop_process "$child"
	done
	restore_terminal
	[[ -z $scratch ]] || rm -rf "$scratch"
}

# Cleans up and raises the signal again. A calling shell stops its own script only if we
# were killed by the signal.
die_of() {
	clean_up
	trap - EXIT "$1"
	kill -s "$1" $$
}

begin_run() {
	local parent=${TMPDIR:-/tmp}

	microseconds run_began
	trap clean_up EXIT
	trap 'die_of INT' INT
	trap 'die_of TERM' TERM
	trap 'die_of HUP' HUP
	trap 'die_of PIPE' PIPE

	# The folder holds a socket, whose path must be short.
	[[ $parent == /* && ${#parent} -lt 70 ]] || parent=/tmp
	scratch=$(mktemp -d "$parent/a2scsi-run.XXXXXX" 2>/dev/null) ||
		fail "cannot make a folder in $parent; set TMPDIR to a writable one"
}
