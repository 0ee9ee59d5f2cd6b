# SPDX-License-Identifier: GPL-2.0

# Without it, a 32-bit program cannot open an image of 2 GiB.
LARGE_FILES := -D_FILE_OFFSET_BITS=64
TOOL_LIBRARIES := json-c smartcols libkmod nettle fuse3
TOOL_INCLUDES = $(PORTABLE_INCLUDES) $(LARGE_FILES) -iquote userspace -Iuserspace/liba2scsi \
	-DA2SCSI_VERSION='"$(VERSION)"' \
	$(patsubst -I%,-isystem %,$(shell pkgconf --cflags $(TOOL_LIBRARIES) blkid))
TOOL_LDLIBS = $(shell pkgconf --libs $(TOOL_LIBRARIES)) -lsgutils2 -pthread

# $(call sources_under,FOLDERS): every source in those folders of userspace, at any depth.
USERSPACE_SOURCES := $(sort $(shell find userspace -name '*.c'))
sources_under = $(filter $(1:%=userspace/%/%),$(USERSPACE_SOURCES))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

LIBRARY_SOURCES := $(call sources_under,api volumes disk liba2scsi) $(wildcard drivers/map/*.c)
A2CTL_SOURCES := $(call sources_under,a2ctl common files fuse rescue) drivers/scsi/sense.c
HELPER_SOURCES := $(call sources_under,system)

PRODOS_TOOLS := mount mkfs fsck
PRODOS_SHARED_SOURCES := $(call sources_under,mount/common common)
PRODOS_SOURCES_mount := $(call sources_under,mount/fuse fuse)
PRODOS_SOURCES_mkfs := $(call sources_under,mount/mkfs)
PRODOS_SOURCES_fsck := $(call sources_under,mount/fsck)
PRODOS_LDLIBS_mount = $(shell pkgconf --libs fuse3)

# The number goes up when a program built against the last one would break.
SONAME := liba2scsi.so.1

# Names every missing library at once, before the compiler stops at the first.
$(BUILD)/obj/libraries-found:
	CC="$(CC)" CPPFLAGS="$(CPPFLAGS)" scripts/check-needs \
		$$(scripts/need-packages --list build | grep -vx gddrescue)
	mkdir -p $(@D)
	touch $@

$(BUILD)/obj/%.o: %.c VERSION | $(BUILD)/obj/libraries-found
	mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(TOOL_INCLUDES) -fPIC -MMD -MP -c -o $@ $<

# Callbacks get more than they need.
$(call objects,$(call sources_under,files/fuse mount volumes/prodos)): override CFLAGS += -Wno-unused-parameter

# Appended rather than replaced, since some of the files have the same name.
$(BUILD)/lib/liba2scsi.a: $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o)
	mkdir -p $(@D)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/lib/$(SONAME): $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o) userspace/api/exports.map
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME),-z,defs \
		-Wl,--version-script,$(filter %.map,$^) -o $@ $(filter %.o,$^)

$(BUILD)/libexec/a2scsi_id: $(HELPER_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/lib/liba2scsi.a
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkgconf --libs blkid)

# The programs use the library's insides too, so they link it statically.
$(BUILD)/bin/a2ctl: $(A2CTL_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/lib/liba2scsi.a
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LDLIBS)

$(foreach tool,$(PRODOS_TOOLS),$(eval \
	$(BUILD)/bin/$(tool).prodos: $(call objects,$(PRODOS_SOURCES_$(tool)))))

$(PRODOS_TOOLS:%=$(BUILD)/bin/%.prodos): $(BUILD)/bin/%.prodos: \
		$(call objects,$(PRODOS_SHARED_SOURCES)) $(BUILD)/lib/liba2scsi.a
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(PRODOS_LDLIBS_$*)

.PHONY: tools lint-layers-userspace
tools: $(BUILD)/bin/a2ctl $(BUILD)/lib/$(SONAME) $(BUILD)/libexec/a2scsi_id \
       $(PRODOS_TOOLS:%=$(BUILD)/bin/%.prodos)

lint-layers-userspace: $(call objects,$(USERSPACE_SOURCES))
	scripts/check-layers $(BUILD)/obj userspace/LAYERS drivers/LAYERS

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(sort $(USERSPACE_SOURCES) $(LIBRARY_SOURCES) $(A2CTL_SOURCES)))

include userspace/install.mk
