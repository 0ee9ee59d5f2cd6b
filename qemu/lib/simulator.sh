# SPDX-License-Identifier: GPL-2.0
#
# The t348 and t358 adapters: our simulator, preloaded into QEMU behind a parallel port.
# shellcheck shell=bash disable=SC2154

readonly PORT_RESOURCES=("iobase=0x378,irq=7" "iobase=0x278,irq=5")

describe_port() {
	local port=$1 drive

	echo "port${port_options[port]:+ ${port_options[port]}}"
	for drive in "${!drive_id[@]}"; do
		if ((drive_port[drive] == port)); then
			echo "${drive_kind[drive]} ${drive_spec[drive]}"
		fi
	done
}

add_simulator() {
	local port complaint

	unset "${!A2SIM_PORT@}" A2SIM_CONTROL
	for ((port = 0; port <= last_port; port++)); do
		if [[ $adapter == t358 ]]; then
			port_options[port]=adapter=t358,port=epp${port_options[port]:+,${port_options[port]}}
		fi
		qemu_environment+=("A2SIM_PORT$port=$(describe_port "$port")")
		qemu_arguments+=(
			-chardev "parallel,id=parallel$port,path=/dev/a2sim$port"
			-device "isa-parallel,chardev=parallel$port,index=$port,${PORT_RESOURCES[port]}")
		guest_targets+=("parport$port")
	done

	# Have the simulator check its own options, before the guest boots.
	build build/lib/a2sim.so build/bin/a2sim-check
	complaint=$(env "${qemu_environment[@]}" "$root/build/bin/a2sim-check" 2>&1) ||
		refuse "${complaint#a2sim*: }"

	qemu_environment+=("A2SIM_CONTROL=$scratch/simulator"
		"LD_PRELOAD=$root/build/lib/a2sim.so")
	add_channel simulator "socket,path=$(escape_commas "$scratch/simulator")"
}
