# SPDX-License-Identifier: GPL-2.0
#
# What the probes on the host and in the guest share.
# shellcheck shell=bash disable=SC2154

export LC_ALL=C.UTF-8 TZ=UTC

# More operands than any command takes, so that a2ctl checks its flags and does nothing.
readonly TOO_MANY=({1..70})

# fact TEXT COMMAND...: for what must be true of every release. "record" stops at FAILED.
fact() {
	if "${@:2}" >&2; then
		echo "$1"
	else
		echo "FAILED: $1"
	fi
}

# report A2CTL_ARGUMENT...: adds a command's JSON to the file $reports.
report() {
	local status=0

	a2ctl "$@" --json >report.json || status=$?
	[[ -s report.json ]] || echo null >report.json
	echo "{ \"command\": \"$*\", \"status\": $status, \"output\": $(<report.json) }" >>"$reports"
}

# Sets $flags to those to try on the command $1: all that there might be when recording,
# and otherwise those that the file $2 has for it. A flag that takes a value ends in "=".
list_flags() {
	local line

	flags=()
	if [[ ${CANDIDATES-} ]]; then
		for line in $(<"$CANDIDATES") -{{a..z},{A..Z}}; do
			flags+=("$line" "$line=")
		done
		return
	fi
	while read -r line; do
		[[ ${line% *} != "$1" ]] || flags+=("${line##* }")
	done <"$2"
}

# a2ctl_takes FLAG COMMAND...
a2ctl_takes() {
	local flag=$1

	shift
	if [[ $flag != *= ]]; then
		# A flag that took a value would complain of the "--".
		a2ctl "$@" "$flag" -- "${TOO_MANY[@]}" >/dev/null 2>message
		[[ $(<message) == *"too many arguments"* ]]
	else
		a2ctl "$@" "${flag}1" -- "${TOO_MANY[@]}" >/dev/null 2>message
		[[ $(<message) == *"too many arguments"* ]] || return
		[[ ${CANDIDATES-} ]] || return 0
		# Record no abbreviation. The complaint about a repeated flag has its full name.
		a2ctl "$@" "${flag}1" "${flag}1" -- "${TOO_MANY[@]}" 2>message
		[[ $(<message) != *"only once"* || $(<message) == *" ${flag%=} can"* ]]
	fi
}

# a2ctl_flags RECORDED_FILE COMMAND...
a2ctl_flags() {
	local flag flags name="a2ctl ${*:2}"

	list_flags "$name" "$1"
	for flag in "${flags[@]}"; do
		# The short flags belong to no one command.
		[[ $flag == --* ]] || continue
		! a2ctl_takes "$flag" "${@:2}" || echo "$name $flag"
	done
}
