# SPDX-License-Identifier: GPL-2.0

# What a program links to embed the simulator through sim.h.
SIM_SOURCES := $(wildcard qemu/sim/*.c)
SIM_HEADERS := $(shell find qemu/sim -name '*.h')
SIM_INCLUDES := -Iqemu/sim

# Inlining across files pays on the path of every port operation.
$(BUILD)/lib/a2sim.so: $(SIM_SOURCES) $(SIM_HEADERS) qemu/guest/port/protocol.h \
		$(addprefix qemu/sim/preload/,environment.c ppdev.c server.c tunnel.c)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -flto=auto -fPIC -fvisibility=hidden -shared -pthread \
		-Iqemu/sim $(LDFLAGS) -o $@ $(filter %.c,$^)

$(BUILD)/bin/a2sim-check: $(SIM_SOURCES) $(SIM_HEADERS) \
		$(addprefix qemu/sim/preload/,check.c environment.c)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -Iqemu/sim $(LDFLAGS) -o $@ $(filter %.c,$^)

$(BUILD)/tests/sim/preload_test: | $(BUILD)/lib/a2sim.so \
		$(BUILD)/bin/a2sim-check

include qemu/sim/usb/build.mk
