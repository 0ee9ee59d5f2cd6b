# SPDX-License-Identifier: GPL-2.0
#
# Standard input, output and error, and the terminal. The messages are
# described in qemu/guest/agent/agent.h.
# shellcheck shell=bash disable=SC2154

# Which of COMMAND's descriptors are a terminal: none, "01" or "012".
terminal_streams=
saved_terminal=

in_foreground() {
	local stat fields

	read -r stat </proc/$$/stat
	read -ra fields <<<"${stat##*) }"
	# Our process group, and the one that has the terminal.
	((fields[2] == fields[5]))
}

choose_streams() {
	[[ -t 0 ]] || return 0

	if ! in_foreground; then
		exec </dev/null
	elif ((${#command[@]} == 0)) || [[ -t 1 && -t 2 ]]; then
		terminal_streams=012
	elif [[ -t 1 ]]; then
		terminal_streams=01
	else
		# The keyboard may belong to a pager further down the pipeline.
		exec </dev/null
	fi
}

tell_guest() {
	echo "$*" >&"$requests"
}

send_terminal_size() {
	tell_guest size "$(stty size)"
}

restore_terminal() {
	[[ -z $saved_terminal ]] || stty "$saved_terminal" 2>/dev/null || true
	saved_terminal=
}

# Called when COMMAND starts. Until then Ctrl-C stops qemu/run, and no input is consumed.
start_input() {
	if [[ $terminal_streams ]]; then
		saved_terminal=$(stty -g)
		stty raw -echo -iexten isig intr '^]' quit undef susp undef
		send_terminal_size
		trap send_terminal_size WINCH
	fi
	setpriv --pdeathsig TERM cat <&0 >&"$input" 2>/dev/null &
	feeder=$!
	exec {input}>&-
}

stop_input() {
	trap - WINCH
	stop_process "$feeder"
	restore_terminal
}

# Runs in the background, so that a slow reader does not delay the handling of events.
relay_output() {
	local stream length

	trap 'kill $! 2>/dev/null; exit' TERM
	while read -r stream length; do
		if [[ $stream == end ]]; then
			tell_guest received
			return
		fi
		# dd reads the whole frame even if it cannot write it, so the next one is not lost.
		dd bs="$length" count=1 iflag=fullblock status=none \
			<&0 >&"$stream" 2>"$scratch/relay.log" &
		wait $! && continue
		# If the reader has closed the pipe, dd says nothing, and that is not an error.
		[[ ! -s $scratch/relay.log ]] || cp "$scratch"/{relay.log,lost-output}
		tell_guest close "$stream"
	done
}
