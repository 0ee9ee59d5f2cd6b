# SPDX-License-Identifier: GPL-2.0

VERSION	:= $(file <VERSION)
BUILD	:= build
KERNELS	?= 6.1 6.12
KDIR	?= /lib/modules/$(shell uname -r)/build
CORPUS	?= ../shared/corpus

CFLAGS	?= -O2 -g
# Each new compiler has new warnings, which must not stop a user's build. So they are
# errors only with WERROR=1, which .ci/run, make lint and make test-distros set.
WARNINGS_FAIL := $(if $(filter 1,$(WERROR)),-Werror)
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(WARNINGS_FAIL)

MAKEFLAGS += --no-print-directory
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

# Commands show in full with V=1.
ifneq ($(V),1)
.SILENT:
endif

include drivers/build.mk
include userspace/build.mk
include qemu/sim/build.mk
include qemu/build.mk
include tests/build.mk
include tests/prodos/build.mk
include tests/files/build.mk
include tests/image/build.mk
include tests/cross/build.mk

# A second make, since only it can see the packages that the first installs.
BUILD_NOW = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all demo test test-debug test-distros soak bench lint lint-sources clean help

all:
	scripts/need-packages build
	+if reason=$$(scripts/check-kernel "$(KDIR)"); then $(BUILD_NOW) tools modules; \
	else $(BUILD_NOW) tools && echo "Built the tools alone: $$reason"; fi

# The shell reads IMAGE itself, so that any file name is safe.
demo: override IMAGE := $(value IMAGE)
demo: export IMAGE := $(IMAGE)
demo:
	scripts/need-packages build guest demo
	qemu/demo "$$IMAGE"

test:
	scripts/need-packages build guest test
	for part in tools $(KERNELS); do scripts/kernel-cache $$part >/dev/null || exit; done
	scripts/ddrescue-cache >/dev/null
	+$(BUILD_NOW) test-programs
	CORPUS="$(CORPUS)" KERNELS="$(KERNELS)" tests/run $(TESTS)

# These counts are shared among four adapters.
ROUNDS		?= 200
FAULTS		?= 10000
GUEST_FAULTS	?= 600
GUEST_SOAKS	:= soak soak_writers soak_neighbour
quarter_of = $$((($(1) + 3) / 4))

test-debug:
	+A2SCSI_ROUNDS=$(call quarter_of,$(ROUNDS)) SUITE_SECONDS=7200 \
		$(MAKE) test KERNELS=debug TESTS="$(or $(TESTS),guest/ /guest manual/)"

test-distros:
	scripts/need-packages test-distros
	CORPUS="$(CORPUS)" TESTS="$(TESTS)" tests/distros/run $(DISTROS)

soak:
	scripts/need-packages build guest test
	scripts/kernel-cache tools >/dev/null
	+$(BUILD_NOW) $(BUILD)/tests/unit/soak_test $(GUEST_SOAKS:%=$(BUILD)/tests/guest/%_test) tools
	A2SCSI_FAULTS=$(call quarter_of,$(FAULTS)) $(BUILD)/tests/unit/soak_test
	[ $(GUEST_FAULTS) = 0 ] || for adapter in t348 t358 usb piscsi; do \
		for part in $(GUEST_SOAKS); do \
			A2SCSI_FAULTS=$(call quarter_of,$(GUEST_FAULTS)) \
				tests/in-guest $$part $$adapter $(lastword $(KERNELS)) || exit; \
		done; \
	done

bench:
	scripts/need-packages build guest test
	scripts/kernel-cache tools >/dev/null
	+$(BUILD_NOW) $(BUILD)/tests/bench/counts $(BUILD)/tests/image/flaky.so tools
	tests/bench/run

lint: export WERROR := 1
lint:
	scripts/need-packages build guest lint
	+$(BUILD_NOW) $(KERNELS:%=lint-modules-%) $(addprefix lint-layers-,drivers userspace sim)
	+$(MAKE) lint-kernel-doc lint-sources

lint-sources:
	PORTABLE_SOURCES="$(PORTABLE_SOURCES)" scripts/lint $(CFLAGS) $(TEST_INCLUDES)

clean:
	rm -rf $(BUILD)

help:
	echo "make              the tools, and the modules for the kernel in KDIR"
	echo "make deb          Debian packages, in build/"
	echo "make install      for other systems, with PREFIX and DESTDIR; also make uninstall"
	echo "make demo         the main job in a virtual machine; IMAGE=file uses your disk"
	echo "make test         every test; see docs/testing.md for TESTS, KERNELS and CORPUS"
	echo "make test-debug   the guest's tests on a kernel with KASAN, UBSAN, lockdep and kmemleak"
	echo "make soak         10,000 faults under verified reads and writes"
	echo "make test-install the packages, in a clean Debian; slow"
	echo "make test-cross   the tools, the unit tests and the modules, for Arm and big-endian processors"
	echo "make test-distros the build, the host's tests and the packages, in Debian 13 and sid; slow"
	echo "make bench        each figure beside its baseline and target"
	echo "make lint         checkpatch, clang-tidy, shellcheck, mandoc, sparse, W=1, kernel-doc, layers"
	echo "make clean        remove build/"
