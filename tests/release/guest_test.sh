#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What every release promised that shows only with the driver and some drives.
# shellcheck source-path=SCRIPTDIR
set -u
source "$(dirname "$(realpath "$0")")/common.sh"
source "$here/../common/ktap.sh"
cd "$work" || exit

{ install_tree && probe_guest "${releases[@]}"; } >out 2>err
status=$?
check "the guest runs to its end" ended_with 0
for release in "${releases[@]}"; do
	name=${release##*/}
	check "$name: modules and their parameters" still_gives "$release" modules
	check "$name: sysfs attributes and tracepoints" still_gives "$release" sysfs
	check "$name: udev's properties and links" still_gives "$release" udev
	check "$name: flags of the commands that take a port" still_gives "$release" flags-ports
	check "$name: JSON fields for drives" still_gives "$release" json-drives
	check "$name: its ProDOS volume reads back whole" still_gives "$release" prodos
	check "$name: its half-finished rescues resume" still_gives "$release" rescue
	check "$name: its settings file is obeyed" still_gives "$release" settings
done
finish
