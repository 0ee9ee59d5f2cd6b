# SPDX-License-Identifier: GPL-2.0

TEST_INCLUDES += -Itests/files/support

$(call programs,files): $(BUILD)/%: $(CHECKED)/%.o $(call checked,$(call helpers,files) \
		$(call helpers,prodos) $(call sources_under,files/source files/tree common) $(LIBRARY_SOURCES))
	mkdir -p $(@D)
	$(CC) $(SANITIZE) -o $@ $^ $(TOOL_LDLIBS)

.PHONY: files-test-programs
files-test-programs: $(call programs,files) $(CHECKED_PRODOS_TOOLS) $(BUILD)/tests/a2ctl tools
test-programs: files-test-programs
