# SPDX-License-Identifier: GPL-2.0

TEST_INCLUDES += -Itests/files/support

$(call programs,files): $(BUILD)/%: $(CHECKED)/%.o $(call checked,$(call helpers,files) \
		$(call helpers,prodos) $(call sources_under,files/source files/tree common) $(LIBRARY_SOURCES))
	mkdir -p $(@D)
	$(CC) $(SANITIZE) -o $@ $^ $(TOOL_LDLIBS)

READER_FUZZERS := $(patsubst %,$(BUILD)/fuzz/read-%,prodos hfs mfs dos33 pascal)

$(READER_FUZZERS): $(BUILD)/fuzz/read-%: tests/fuzz/reader.c $(wildcard tests/fuzz/*.h) \
		$(call fuzzed,$(LIBRARY_SOURCES))
	clang $(CFLAGS) $(FUZZ_FLAGS) -fsanitize=fuzzer $(TEST_INCLUDES) -DFORMAT='"$*"' -o $@ \
		$(filter %.c %.o,$^)

$(BUILD)/fuzz/reader_seeds: $(call objects,tests/fuzz/reader_seeds.c \
		$(call sources_under,files/source)) $(BUILD)/lib/liba2scsi.a
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

-include $(BUILD)/obj/tests/fuzz/reader_seeds.d

fuzzers: $(READER_FUZZERS) $(BUILD)/fuzz/reader_seeds

.PHONY: files-test-programs
files-test-programs: $(call programs,files) $(CHECKED_PRODOS_TOOLS) $(BUILD)/tests/a2ctl tools \
		     $(BUILD)/tests/image/flaky.so
test-programs: files-test-programs
