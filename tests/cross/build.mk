# SPDX-License-Identifier: GPL-2.0

# A Raspberry Pi with each size of word, and a big-endian machine.
ARCHITECTURES ?= arm64 armhf s390x

TRIPLET_arm64 := aarch64-linux-gnu
TRIPLET_armhf := arm-linux-gnueabihf
TRIPLET_s390x := s390x-linux-gnu

# Each architecture's modules, for kernels as scripts/kernel-cache names them.
CROSS_arm64 := guest-6.12-arm64 guest-6.12-arm64-16k
CROSS_armhf := $(addprefix cross-modules-,6.1-armmp 6.12-armmp 6.1-rpi)

# The programs of tests/guest that are built for arm64.
ARM64_PROGRAMS ?= disks

.PHONY: test-cross cross-programs

test-cross:
	scripts/need-packages build guest guest-arm64 demo test cross
	scripts/kernel-cache tools >/dev/null
	+$(BUILD_NOW) $(GUEST)/sample-files $(ARCHITECTURES:%=cross-%) \
		$(foreach name,$(ARCHITECTURES),$(CROSS_$(name)))
	CORPUS="$(CORPUS)" A2SCSI_CROSS="$(ARCHITECTURES)" tests/run $(TESTS)

triplet = $(or $(TRIPLET_$*),$(error ARCHITECTURES may hold arm64, armhf and s390x))

# $(call cross_make,TARGETS): makes them in build/cross, for the architecture in the rule's stem.
# It uses clang, since Debian's cross gcc cannot be installed beside gcc-multilib. The
# tests share the tools' objects, having no sanitizers.
define cross_make
	mkdir -p $(BUILD)/cross/$*
	sysroot=$$(scripts/sysroot-cache $*) && \
		{ [ $(BUILD)/cross/$*/sysroot -ef "$$sysroot" ] || \
		  ln -sfn "$$sysroot" $(BUILD)/cross/$*/sysroot; }
	+sysroot=$(abspath $(BUILD))/cross/$*/sysroot && \
	PKG_CONFIG_SYSROOT_DIR=$$sysroot PKG_CONFIG_LIBDIR=$$sysroot/usr/lib/$(triplet)/pkgconfig \
	$(MAKE) BUILD=$(BUILD)/cross/$* CC="clang --target=$(triplet) --sysroot=$$sysroot" \
		AR=$(triplet)-ar OBJCOPY=$(triplet)-objcopy \
		CFLAGS="-O2 -DTEST_SECONDS=600" SANITIZE= LTO= \
		CHECKED=$(BUILD)/cross/$*/obj $(1)
endef

cross-%:
	echo "Building for $(triplet)" >&2
	$(call cross_make,cross-programs $(if $(filter arm64,$*),guest-programs \
		$(ARM64_PROGRAMS:%=$(BUILD)/cross/arm64/tests/guest/%_test)))

# modpost fails on an undefined symbol, such as the helper for a division of 64 bits.
cross-modules-%: KERNEL_WARNINGS := -Werror
cross-modules-%:
	echo "W=1 on Linux $*" >&2
	scripts/kernel-cache $* >/dev/null
	$(call kbuild,"$$(scripts/kernel-cache $*)/headers",$(BUILD)/cross/modules/$*,\
		$(TEST_KBUILD) W=1)

# For "qemu/run --arch".
cross-guest-%:
	$(call cross_make,guest-programs)

cross-programs: tools $(foreach kind,unit prodos files,$(call programs,$(kind)))
