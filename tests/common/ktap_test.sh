#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The shell tests' own helpers must notice a command that fails.
# shellcheck disable=SC2317
set -u

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=tests/common/ktap.sh
source "$root/tests/common/ktap.sh"
# shellcheck source=tests/system/common.sh
source "$root/tests/system/common.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# gives ok|"not ok" NAME HELPER ARGUMENT...
gives() {
	("${@:3}") >result
	status=$?
	check "$2" grep -q "^$1 " result
}

fails_in_a_pipeline() {
	false | cat
}

fails_before_its_end() {
	false
	true
}

echo text >file
gives ok "prints accepts the right output" prints name text cat file
gives "not ok" "and no other" prints name other cat file
gives "not ok" "nor a command that fails" prints name "" false
gives "not ok" "nor one that is missing" prints name "" no-such-program
gives "not ok" "nor a failure in a pipeline" prints name "" fails_in_a_pipeline
gives "not ok" "nor an early one in a function" prints name "" fails_before_its_end
gives ok "finds_nothing accepts a file with no match" finds_nothing name other file
gives "not ok" "but not a match" finds_nothing name text file
gives "not ok" "nor a missing file" finds_nothing name other nowhere
gives "not ok" "must reports a step that fails" must false
finish
