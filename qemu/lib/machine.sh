# SPDX-License-Identifier: GPL-2.0
#
# Starting QEMU.
# shellcheck shell=bash disable=SC2034,SC2154

readonly KVM_BOOT_SECONDS=15

readonly KERNEL_ARGUMENTS=(
	# The console takes warnings, except for the usual ones of early boot.
	console=ttyS0 loglevel=4 sysctl.kernel.printk=5
	# Every kind of trouble becomes a panic, which ends QEMU.
	panic=-1 oops=panic panic_on_warn=1 softlockup_panic=1
	panic_on_taint=0x20 # a corrupt page
	sysctl.kernel.panic_on_rcu_stall=1 sysctl.kernel.hung_task_panic=1
	sysctl.kernel.hung_task_check_interval_secs=10
	# A busy host makes sound timers look broken.
	no_timer_check tsc=reliable
	# Work that only slows the boot.
	mitigations=off cryptomgr.notests audit=0 init_on_alloc=0
)

qemu_environment=()
qemu_arguments=(
	-nodefaults -no-user-config -display none -no-reboot
	-smp 2 -m 1G -device virtio-serial-pci
)

escape_commas() {
	printf %s "${1//,/,,}"
}

# add_channel NAME CHARDEV: a port that the guest finds by NAME.
add_channel() {
	qemu_arguments+=(-chardev "$2,id=$1" -device "virtserialport,chardev=$1,name=$1")
}

# export_folder TAG FOLDER [OPTION]
export_folder() {
	qemu_arguments+=(
		-fsdev "local,id=$1,path=${2//,/,,},security_model=none,multidevs=remap${3:+,$3}"
		-device "virtio-9p-pci,fsdev=$1,mount_tag=$1")
}

describe_machine() {
	local folder share board=pc

	# That board's ACPI code for routing interrupts takes minutes under the checkers.
	[[ $kernel != debug ]] || board=q35
	folder=$(escape_commas "$scratch")
	qemu_arguments+=(
		-machine "$board,i8042=off"
		-kernel "$root/build/guest/$kernel/kernel" -initrd "$scratch/initramfs"
		-append "${KERNEL_ARGUMENTS[*]}"
		-chardev "file,id=console,path=$folder/console.log" -serial chardev:console)
	export_folder host / readonly=on
	for share in "${!shares[@]}"; do
		export_folder "share$share" "${shares[share]}"
	done
	add_channel control "pipe,path=$folder/control"
	add_channel output "file,path=$folder/output"
	# Of the back ends that read a pipe, only this one passes on its end.
	add_channel input stdio,signal=off
}

# start_qemu ARGUMENT...
start_qemu() {
	rm -f "$scratch"/{control.in,control.out,input,output,simulator}
	mkfifo "$scratch"/{control.in,control.out,input,output}
	: >"$scratch/console.log"
	exec {requests}<>"$scratch/control.in"
	relay_output <"$scratch/output" &
	relay=$!

	# QEMU holds 8 and 9 so that their readers see it exit, however early.
	setpriv --pdeathsig TERM env "${qemu_environment[@]}" \
		qemu-system-x86_64 "${qemu_arguments[@]}" "$@" \
		<"$scratch/input" 8>"$scratch/control.out" 9>"$scratch/output" \
		>/dev/null 2>"$scratch/qemu.log" &
	qemu=$!
	exec {input}>"$scratch/input" {events}<"$scratch/control.out"
}

abandon_qemu() {
	stop_process "$qemu"
	stop_process "$relay"
	exec {input}>&- {events}<&- {requests}>&-
}

can_open_kvm() {
	[[ -r /dev/kvm && -w /dev/kvm ]]
}

# Inside another virtual machine, KVM may open and then fail to run anything. Finding
# that out takes longer than an emulated boot, so it is remembered until the host restarts.
boot_with_kvm() {
	local memo=$root/build/guest/silent-kvm host_boot waited

	can_open_kvm || return 1
	host_boot=$(</proc/sys/kernel/random/boot_id)
	! grep -qsxF "$host_boot" "$memo" || return 1

	start_qemu -accel kvm -cpu host
	for ((waited = 0; waited < KVM_BOOT_SECONDS; waited++)); do
		next_event || break
		if [[ $event ]] || out_of_time; then
			return 0
		fi
	done
	((waited < KVM_BOOT_SECONDS)) || echo "$host_boot" 2>/dev/null >"$memo" || true
	abandon_qemu
	return 1
}

boot() {
	describe_machine
	# The newest processor without AVX, which is slow to emulate. With a thread
	# for each, QEMU 7.2 can run stale code after the kernel patches itself. Its
	# CMPXCHG16B can leave an operand in the flags, which the next interrupt dies of.
	boot_with_kvm || start_qemu -accel tcg,thread=single -cpu Westmere,-cx16
}
