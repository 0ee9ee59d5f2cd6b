# SPDX-License-Identifier: GPL-2.0

# Without it, a 32-bit program cannot open an image of 2 GiB.
LARGE_FILES := -D_FILE_OFFSET_BITS=64
TOOL_LIBRARIES := json-c smartcols libkmod nettle
TOOL_INCLUDES = $(PORTABLE_INCLUDES) $(LARGE_FILES) -Iuserspace/liba2scsi -Iuserspace/volumes \
	-DA2SCSI_VERSION='"$(VERSION)"' \
	$(patsubst -I%,-isystem %,$(shell pkgconf --cflags $(TOOL_LIBRARIES)))
TOOL_LDLIBS = $(shell pkgconf --libs $(TOOL_LIBRARIES)) -lsgutils2 -pthread

LIBRARY_SOURCES := $(wildcard userspace/liba2scsi/*.c userspace/volumes/*.c drivers/map/*.c)
A2CTL_SOURCES := $(wildcard userspace/common/*.c userspace/a2ctl/*.c userspace/a2ctl/image/*.c userspace/prodos/lib/*.c) \
	drivers/scsi/sense.c
HELPER_SOURCES := $(wildcard userspace/system/*.c)

# The number goes up when a program built against the last one would break.
SONAME := liba2scsi.so.1

$(BUILD)/obj/%.o: %.c VERSION
	mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(TOOL_INCLUDES) -fPIC -MMD -MP -c -o $@ $<

# Appended rather than replaced, since two of the files have the same name.
$(BUILD)/lib/liba2scsi.a: $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o)
	mkdir -p $(@D)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/lib/$(SONAME): $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o) userspace/liba2scsi/exports.map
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

.PHONY: tools
tools: $(BUILD)/bin/a2ctl $(BUILD)/lib/$(SONAME) $(BUILD)/libexec/a2scsi_id

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(LIBRARY_SOURCES) $(A2CTL_SOURCES) $(HELPER_SOURCES))

include userspace/prodos/build.mk
include userspace/install.mk
