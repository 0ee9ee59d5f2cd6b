#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The test of tests/guest/support, which needs no guest.
exec "$(dirname "${BASH_SOURCE[0]}")/../../build/tests/guest/support_test"
