# SPDX-License-Identifier: GPL-2.0
#
# The hba and usb-storage adapters: QEMU's own controllers and drives.
# shellcheck shell=bash disable=SC2154

# QEMU needs a rule for each bad block, and tries them all on every read.
readonly MAX_BAD_BLOCKS=4096
# The errno that QEMU reports as MEDIUM ERROR, unrecovered read error.
readonly ENODATA=61
# And the one for HARDWARE ERROR, internal target failure.
readonly ENOMEM=12

# The next two functions fill in add_stock_drive's variables.
add_bad_range() {
	local first last

	[[ $1 =~ ^([0-9]{1,10})(-([0-9]{1,10}))?$ ]] ||
		refuse "$file: bad= takes LBA or LBA-LBA in decimal, not '$1'"
	first=$((10#${BASH_REMATCH[1]}))
	last=$((10#${BASH_REMATCH[3]:-$first}))
	((first <= last)) || refuse "$file: bad=$1 runs backwards"
	((${#bad_blocks[@]} + last - first < MAX_BAD_BLOCKS)) ||
		refuse "$file: $adapter takes at most $MAX_BAD_BLOCKS bad blocks; use --adapter t348"
	while ((first <= last)); do
		bad_blocks+=($((first++)))
	done
}

take_stock_option() {
	local value=${1#*=}

	case $1 in
	rw | locked | empty) ;;
	removable) [[ $model == scsi-cd ]] || properties+=,removable=on ;;
	block=*)
		[[ $model == scsi-hd || $value == 2048 ]] ||
			refuse "$file: QEMU's CD drives cannot have $1; use 2048 or --adapter t348"
		[[ $value =~ ^(512|1024|2048|4096)$ ]] ||
			refuse "$file: QEMU's disks cannot have $1; use 512, 1024, 2048, 4096 or --adapter t348"
		block_bytes=$value
		;;
	hardware-error) bad_errno=$ENOMEM ;;
	bad=*) add_bad_range "$value" ;;
	vendor=*)
		((${#value} <= 8)) || refuse "$file: vendor= takes at most 8 characters"
		properties+=,$(escape_commas "$1")
		;;
	product=*)
		((${#value} <= 16)) || refuse "$file: product= takes at most 16 characters"
		properties+=,$(escape_commas "$1")
		;;
	*) refuse "$file: $adapter uses QEMU's own drives, which have no option '$1'; the simulator's options need --adapter t348" ;;
	esac
}

# bad_block_rules BLOCK_BYTES ERRNO LBA...
bad_block_rules() {
	local lba

	for lba in "${@:3}"; do
		printf '[inject-error]\nevent = "read_aio"\niotype = "read"\n'
		printf 'errno = "%d"\nsector = "%d"\n' "$2" $((lba * $1 / 512))
	done
}

# plug_in ID MODEL,PROPERTIES
plug_in() {
	if [[ $adapter == hba ]]; then
		qemu_arguments+=(-device "$2,bus=hba.0,scsi-id=$1,lun=0")
	else
		qemu_arguments+=(-device "usb-bot,id=bridge$1,bus=xhci.0,port=$(($1 + 1))"
			-device "$2,bus=bridge$1.0,scsi-id=0,lun=0")
	fi
}

add_stock_drive() {
	local id=${drive_id[$1]} file=${drive_file[$1]} backend=image${drive_id[$1]}
	local model=scsi-hd block_bytes=512 access=snapshot=on properties=''
	local bad_blocks=() bad_errno=$ENODATA options option blocks lba image

	case ${drive_kind[$1]} in
	disk) ;;
	cdrom) model=scsi-cd block_bytes=2048 ;;
	*) refuse "$file: $adapter uses QEMU's own drives, and QEMU has no ${drive_kind[$1]}; use --adapter t348" ;;
	esac
	split_options "$1"
	for option in "${options[@]}"; do
		take_stock_option "$option"
	done
	blocks=$(($(stat -Lc %s -- "$file") / block_bytes))
	((blocks)) || refuse "$file: the image is smaller than one $block_bytes-byte block"
	for lba in "${bad_blocks[@]}"; do
		((lba < blocks)) || refuse "$file: bad block $lba is past the last block, $((blocks - 1))"
	done

	if [[ $model == scsi-cd ]] || drive_has "$1" locked; then
		access=read-only=on
	elif drive_has "$1" rw; then
		access=read-only=off
	fi
	image="driver=raw,size=$((blocks * block_bytes)),file.driver=file"
	image+=",file.filename=$(escape_commas "$file")"
	if drive_has "$1" empty; then
		[[ $model == scsi-cd ]] || drive_has "$1" removable || refuse "$file: empty needs removable"
		qemu_arguments+=(-drive "if=none,id=$backend")
		bad_blocks=()
	else
		qemu_arguments+=(-drive "if=none,id=$backend,$image,$access")
	fi

	# Errors are injected above the temporary overlay. Beneath it, they would also fail the
	# reads that the overlay makes when it copies a cluster.
	if ((${#bad_blocks[@]})); then
		bad_block_rules "$block_bytes" "$bad_errno" "${bad_blocks[@]}" >"$scratch/bad$id"
		image="driver=raw,file.driver=blkdebug,file.image=$backend"
		image+=",file.config=$(escape_commas "$scratch/bad$id")"
		backend=damaged$id
		qemu_arguments+=(-drive "if=none,id=$backend,$image,${access/snapshot=on/read-only=off}")
	fi

	properties+=",logical_block_size=$block_bytes,physical_block_size=$block_bytes"
	plug_in "$id" "$model,drive=$backend,rerror=report,werror=report$properties"
}

add_stock_devices() {
	local id drive

	if [[ $adapter == hba ]]; then
		qemu_arguments+=(-device "virtio-scsi-pci,id=hba")
	else
		qemu_arguments+=(-device "qemu-xhci,id=xhci,p2=7,p3=7")
	fi
	for id in {6..0}; do
		for drive in "${!drive_id[@]}"; do
			((drive_id[drive] == id)) || continue
			add_stock_drive "$drive"
			guest_targets+=("$id")
		done
	done
}
