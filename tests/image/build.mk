# SPDX-License-Identifier: GPL-2.0

$(BUILD)/tests/image/flaky.so: tests/image/flaky.c
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -shared -fPIC -o $@ $<

$(BUILD)/tests/image/label-files: $(call objects,tests/image/label-files.c $(PRODOS_SHARED_SOURCES)) \
				  $(BUILD)/lib/liba2scsi.a
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -o $@ $^

$(BUILD)/tests/unit/areas_test: $(call checked,$(addprefix userspace/rescue/areas/,areas.c mapfile.c memory.c) \
		userspace/disk/file/mapfile.c userspace/liba2scsi/error.c)

.PHONY: image-test-programs
image-test-programs: $(addprefix $(BUILD)/tests/,a2ctl image/flaky.so image/label-files) \
		     $(GUEST)/sample-files tools
test-programs: image-test-programs

-include $(BUILD)/obj/tests/image/label-files.d
