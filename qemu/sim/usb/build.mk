# SPDX-License-Identifier: GPL-2.0

# Include this after qemu/sim/build.mk, whose programs do not need the board,
# and before tests/build.mk, whose programs do.
SIM_SOURCES += $(wildcard qemu/sim/usb/*.c)

$(BUILD)/bin/a2sim-usb: $(SIM_SOURCES) $(SIM_HEADERS) \
		$(wildcard qemu/sim/usb/*.h qemu/sim/usb/redir/*.[ch])
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -flto=auto -Iqemu/sim $(LDFLAGS) -o $@ $(filter %.c,$^) \
		-lusbredirparser

# This one runs in the guest, where sanitizers are too slow to start.
$(BUILD)/tests/sim/usb/usbfs_test: tests/sim/usb/usbfs_test.c tests/sim/support/usb_script.h
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(HARNESS) -o $@ $<

test-programs: $(BUILD)/bin/a2sim-usb $(BUILD)/tests/sim/usb/usbfs_test
