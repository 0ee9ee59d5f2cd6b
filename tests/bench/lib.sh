# SPDX-License-Identifier: GPL-2.0
#
# What the benchmarks of files share. They work in a new folder, and their rows bear their name.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
shopt -s inherit_errexit

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
packed=$(realpath -m "${CORPUS:-$root/../shared/corpus}/big-32m.hdv.xz")
work=$(mktemp -d)
cd "$work"
trap 'rm -rf "$work"' EXIT
export PATH=$root/build/bin:$PATH

row() {
	local IFS=$'\t'

	echo "${0##*/}: $*"
}

microseconds() {
	local began=${EPOCHREALTIME/[.,]/}

	"$@"
	echo $((${EPOCHREALTIME/[.,]/} - began))
}

median() {
	sort -n "$1" | sed -n "$(($(wc -l <"$1") / 2 + 1))p"
}
