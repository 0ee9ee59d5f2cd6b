# SPDX-License-Identifier: GPL-2.0
#
# Our udev rules, running beside Debian's. guest_test.sh makes the drives: a2sda is sound,
# a2sdb has hostile names, a2sdc has bad blocks, a2sdd is removable and a2sde is a CD.
# shellcheck shell=bash disable=SC2154

# Prints the number of READ commands since the last call, for each SCSI ID from 6 down to 2.
count_reads() {
	a2sim log | awk '$2 ~ /^[02]8/ { n[$1]++ } END { print n[6]+0, n[5]+0, n[4]+0, n[3]+0, n[2]+0 }'
	a2sim log clear
}

# reads_beyond [COUNTS]: as count_reads once udev is idle, less the counts given.
reads_beyond() {
	local counts before after

	settle
	counts=$(count_reads)
	read -ra before <<<"${1-}"
	read -ra after <<<"$counts"
	for i in "${!after[@]}"; do
		after[i]=$((after[i] - before[i]))
	done
	echo "${after[*]}"
}

links_of() {
	udevadm info -q symlink "$@" | tr ' ' '\n' | grep -v by-diskseq | LC_ALL=C sort
}

must a2ctl attach --quiet parport0
without_udev=$(count_reads)
must a2ctl detach parport0
must a2ctl attach --quiet --map none parport0
without_map=$(count_reads)
must a2ctl detach parport0

start_udev "$installed"
must a2ctl attach --quiet parport0
# The CD's one read is of its ISO 9660 volume descriptor. Two partitions of a2sdb have no
# header, so each gets three more reads in search of DOS 3.3.
prints "udev reads one sector of each volume, and gives up on a failing drive" "3 9 2 1 1" \
	reads_beyond "$without_udev"

check "a drive has its link" leads by-id/a2scsi-QUANTUM_P40S-parport0-id6 a2sda
prints "a partition has its three" 'disk/by-id/a2scsi-QUANTUM_P40S-parport0-id6-part3
disk/by-label/Old\x20Papers
disk/by-partlabel/Documents' links_of /dev/a2sda3
check "ProDOS has a label" leads by-label/HARD2 a2sda4
check "so has a disk with no map" leads by-label/FIRST a2sdd
check "and a CD" leads 'by-label/GOLDEN\x20ORCHARD' a2sde
check "a failing drive keeps the links that need no read" \
	leads by-id/a2scsi-A2SIM_DISK-parport0-id4-part4 a2sdc4
prints "the disk group has the disks and the bus" $'disk 660\ndisk 660\ndisk 660\nroot 600' \
	stat -c '%G %a' /dev/a2sda /dev/a2sdb4 /dev/a2scsi0 /dev/a2ctl
prints "lsblk shows a partition" '800K 1 prodos HARD1 Boot Apple_PRODOS P40S' \
	lsblk -nro SIZE,RO,FSTYPE,LABEL,PARTLABEL,PARTTYPE,MODEL /dev/a2sda2
prints "blockdev measures it" $'1600\n1' blockdev --getsz --getro /dev/disk/by-label/HARD1
prints "desktops are told not to mount it" 0 \
	udevadm info -q property --property UDISKS_AUTO --value /dev/a2sda3

hostile=disk/by-id/a2scsi-.._x1b_a_x0aB_1_x-parport0-id5
prints "a partition called .. has no such link" "$hostile-part2" links_of /dev/a2sdb2
prints "slashes and spaces stay inside one name" "$hostile-part3"'
disk/by-label/..\x2f\x5cx0a\x22\x5cx1bé\x5cx00
disk/by-partlabel/..\x2f..\x2fnull\x20x' links_of /dev/a2sdb3
# shellcheck disable=SC2016
prints "so do newlines and udev's own signs" "$hostile-part4"'
disk/by-partlabel/a\x5cx0aMODE=0666\x5cx1b\x5b2J\x24kernel\x25k' links_of /dev/a2sdb4

forged_properties() {
	udevadm info -q property /dev/a2sdb{,2,3,4} >properties
	# Our rules have run, and have exported the hostile name.
	grep -q '^ID_PART_ENTRY_NAME=.*MODE=0666' properties
	sed -En '/^(MODE|B)=|[[:cntrl:]]/p' properties
}
prints "no property is forged, or holds a control character" "" forged_properties

for action in add change; do
	run udevadm trigger --verbose --action $action --sysname-match 'a2sd[acd]*'
	must ended_with 0
	must grep -q /a2sda4 out
done
must sg_turs --low /dev/a2sda
prints "later events read nothing" "0 0 0 0 0" reads_beyond
check "and keep the labels" leads by-label/HARD2 a2sda4

mkdir volume
echo "LABEL=HARD1 $PWD/volume prodos ro,nofail,x-systemd.device-timeout=5 0 2" >fstab
mount --fstab fstab -a
prints "a line of fstab mounts by label" "/dev/a2sda2 $PWD/volume" \
	findmnt -nro SOURCE,TARGET LABEL=HARD1
umount volume

# udev keeps a node open with these flags while it handles an event.
hold_like_udev() {
	perl -MFcntl -e 'sysopen(F, shift, O_RDONLY | O_NONBLOCK) or die $!; exit !!system @ARGV' "$@"
}
run hold_like_udev /dev/a2sda2 a2ctl rescan --quiet a2sda
check "udev's look at a partition does not hold up a rescan" ended_with 0

must a2ctl write-enable a2sda
must settle
mkfs.prodos --quiet --force --name RENAMED /dev/a2sda4 2>err
check "a new volume gets its label" await leads by-label/RENAMED a2sda4
mkfs.prodos --quiet --force --name AGAIN --partition 4 /dev/a2sda 2>err
a2ctl write-protect a2sda
check "even if it was written by another route" await leads by-label/AGAIN a2sda4

must eject /dev/disk/by-label/FIRST
check "eject takes the label away" await test ! -L /dev/disk/by-label/FIRST
a2sim load 3 1
check "the next cartridge brings its own" await leads by-label/SECOND a2sdd

listed_volume() {
	a2ctl list --json |
		jq -r --arg node "$1" '.buses[].drives[] | select(.node == $node).volume | "\(.format):\(.name)"'
}

cartridge=2
for volume in mfs:Old pascal:APPLE dos33:DOS-007 dos33:DOS-008; do
	must eject /dev/a2sdd
	a2sim load 3 $((cartridge++))
	check "the volume $volume has a label" await leads "by-label/${volume#*:}" a2sdd
	prints "and a type" "${volume%:*}" udevadm info -q property --property ID_FS_TYPE --value /dev/a2sdd
	prints "a2ctl list names it too" "$volume" listed_volume /dev/a2sdd
done
must eject /dev/a2sdd
a2sim load 3 1
must await leads by-label/SECOND a2sdd

must a2ctl detach parport0
must settle
prints "detaching leaves no link" "" find /dev -lname '*a2sd*'
count_reads >/dev/null
must a2ctl attach --quiet --map none parport0
prints "with --map none udev reads nothing" "0 0 0 0 0" reads_beyond "$without_map"
must a2ctl detach parport0
