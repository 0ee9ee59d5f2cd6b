# SPDX-License-Identifier: GPL-2.0
#
# The usb adapter: our simulated FT2232H boards, behind QEMU's xHCI controller.
# shellcheck shell=bash disable=SC2154

add_usb_boards() {
	local server=$root/build/bin/a2sim-usb sockets=$scratch/usb port complaint

	unset "${!A2SIM_PORT@}"
	qemu_arguments+=(-device "qemu-xhci,id=xhci")
	for ((port = 0; port <= last_port; port++)); do
		qemu_environment+=("A2SIM_PORT$port=$(describe_port "$port")")
		qemu_arguments+=(-chardev "socket,id=usb$port,path=$(escape_commas "$sockets$port")")
		# A usb-redir device never greets its server if it is created while QEMU loads
		# a snapshot.
		late_devices+=("usb-redir,chardev=usb$port,bus=xhci.0,port=$((port + 1))")
		guest_targets+=("1-$((port + 1))")
	done

	# Have the simulator check its own options, before the guest boots.
	build build/bin/a2sim-usb
	complaint=$(env "${qemu_environment[@]}" "$server" --check 2>&1) ||
		refuse "${complaint#a2sim-usb: }"

	# The server follows the variables, so env(1) runs it, and it runs QEMU as its child.
	# The two then end together, and a breach shows in what seems to be QEMU's exit status.
	qemu_environment+=("A2SIM_USB=$sockets" "A2SIM_CONTROL=$scratch/simulator" "$server")
	add_channel simulator "socket,path=$(escape_commas "$scratch/simulator")"
}
