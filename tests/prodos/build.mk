# SPDX-License-Identifier: GPL-2.0

TEST_INCLUDES += -Itests/prodos/support

CHECKED_PRODOS_TOOLS := $(PRODOS_TOOLS:%=$(BUILD)/tests/bin/%.prodos)

$(foreach tool,$(PRODOS_TOOLS),$(eval \
	$(BUILD)/tests/bin/$(tool).prodos: $(call checked,$(PRODOS_SOURCES_$(tool)))))

$(CHECKED_PRODOS_TOOLS): $(BUILD)/tests/bin/%.prodos: \
		$(call checked,$(PRODOS_SHARED_SOURCES) $(LIBRARY_SOURCES))
	mkdir -p $(@D)
	$(CC) $(SANITIZE) -o $@ $^ $(PRODOS_LDLIBS_$*)

$(BUILD)/tests/unit/edit_test $(BUILD)/tests/unit/program_test: $(call checked,$(LIBRARY_SOURCES))

$(call programs,prodos): $(BUILD)/%: $(CHECKED)/%.o \
		$(call checked,$(call helpers,prodos) $(LIBRARY_SOURCES))
	mkdir -p $(@D)
	$(CC) $(SANITIZE) -o $@ $^

# These only make system calls on a mounted volume, and the guest runs them too.
PRODOS_CLIENTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/prodos/client/*.c))

$(PRODOS_CLIENTS): $(BUILD)/%: %.c tests/common/random.h
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -Wno-unused-parameter -Itests/common -o $@ $<

FUZZERS := $(patsubst %,$(BUILD)/fuzz/%,volume container map)
FUZZ_FLAGS := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
fuzzed = $(patsubst %.c,$(BUILD)/fuzz/obj/%.o,$(1))

$(BUILD)/fuzz/obj/%.o: %.c
	mkdir -p $(@D)
	clang $(CFLAGS) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link $(TEST_INCLUDES) -MMD -MP -c -o $@ $<

$(FUZZERS): $(BUILD)/fuzz/%: $(call fuzzed,tests/fuzz/%.c tests/prodos/support/ramdisk.c $(LIBRARY_SOURCES) \
		userspace/mount/common/source.c userspace/mount/fuse/appledouble.c)
	clang $(FUZZ_FLAGS) -fsanitize=fuzzer -o $@ $^

$(BUILD)/fuzz/seeds: $(call checked,tests/fuzz/seeds.c tests/prodos/support/ramdisk.c $(LIBRARY_SOURCES))
	mkdir -p $(@D)
	$(CC) $(SANITIZE) -o $@ $^

.PHONY: fuzzers prodos-test-programs
fuzzers: $(FUZZERS) $(BUILD)/fuzz/seeds
prodos-test-programs: $(call programs,prodos) $(CHECKED_PRODOS_TOOLS) $(PRODOS_CLIENTS) \
		      $(BUILD)/tests/a2ctl $(GUEST)/sample-files tools
test-programs: fuzzers prodos-test-programs

-include $(shell find $(BUILD)/fuzz/obj -name '*.d' 2>/dev/null)
