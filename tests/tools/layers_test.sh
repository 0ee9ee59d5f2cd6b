#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# scripts/check-layers accepts a layered tree, and names each way of breaking the layers.

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

new_tree() {
	rm -rf src objects
	mkdir -p src/upper src/lower/part
	printf '%s\n' '# A comment' 'upper  the top' 'lower/part  the middle' 'lower  the bottom' >src/LAYERS
	echo 'int upper(void);' >src/upper/upper.h
	echo 'int lower(void);' >src/lower/lower.h
	echo 'struct hidden;' >src/lower/internal.h
	echo '#include "lower/internal.h"' >src/lower/part/part.h
	printf '%s\n' '#include "lower/lower.h"' 'int upper(void) { return lower(); }' >src/upper/upper.c
	printf '%s\n' '#include "part.h"' 'int part(void) { return 1; }' >src/lower/part/part.c
	printf '%s\n' '#include "internal.h"' 'int lower(void) { return 1; }' >src/lower/lower.c
}

compile() {
	local source

	while read -r source; do
		mkdir -p "objects/${source%/*}"
		cc -iquote src -c -o "objects/${source%.c}.o" "$source" || exit
	done < <(find src -name '*.c')
}

check_layers() {
	"$root/scripts/check-layers" objects src/LAYERS >out 2>err
	status=$?
}

# refused NAME WORDS FILE LINE: with LINE added to FILE, the check fails for that alone.
refused() {
	new_tree
	mkdir -p "src/${3%/*}"
	echo "$4" >>"src/$3"
	compile
	check_layers
	check "$1" said_only 1 "$2"
}

new_tree
compile
check_layers
check "a layered tree passes" test "$status" = 0 -a ! -s err

rm objects/src/lower/lower.o
check_layers
check "a missing object is not taken for one with no calls" said_only 1 "lower.o has not been built"

refused "an include of a higher layer" "includes src/upper/upper.h, which is in a layer above" \
	lower/lower.c '#include "upper/upper.h"'
refused "a call of a higher layer, with no include" "uses upper of src/upper/upper.c" \
	lower/lower.c 'int upper(void); int back(void) { return upper(); }'
refused "a path that hides its layer" "name ../upper/upper.h from this folder" \
	lower/lower.c '#include "../upper/upper.h"'
refused "another part's internal header" "src/lower/internal.h, which is internal to src/lower" \
	upper/upper.c '#include "lower/internal.h"'
refused "the same, through another header" "src/lower/internal.h, which is internal to src/lower" \
	upper/upper.c '#include "lower/part/part.h"'
refused "a folder with no place in the order" "src/stray: no LAYERS file lists this folder" \
	stray/stray.c 'int stray;'

new_tree
compile
touch src/upper/{1..21}.h
check_layers
check "a folder with too many files" said_only 1 "src/upper: 23 source files"

finish
