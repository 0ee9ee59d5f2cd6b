#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An extracted tree with hostile names must survive cp -r, zip and a FAT stick.

# shellcheck source=tests/files/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# In the form that make-hfs takes. Each is also the name of a folder. Those with characters that
# MS-DOS lacks are long, since mtools otherwise keeps only an approximation.
readonly NAMES=(
	. .. ..%2f..%2fescaped %2fabsolute "" " " " leading" "trailing " Open... 'a"*:<>?\|' "An Icon%0d"
	"a %00 byte" "%1b[2J" same SAME Same "same (2)" %8e %83 "an %ceuvre" "an %cfuvre" ._same same.damaged ._
	"same#040000" "same#040000r" %25 %252e %25%25 CON aux.txt "A long name" ALONGN~1 "name;1"
	manifest.json -rf "%aa%f0%c4 %db"
)

make_volume() {
	local name

	for name in "${NAMES[@]}"; do
		printf '%s\t600\t30\n' "Files/$name" "Folders/$name/File"
	done | "$make_hfs" hostile.hfs ..
}

# The data of the file on line N of the list begins with N.
has_every_file() {
	diff <(seq -f '%.0f data' $((2 * ${#NAMES[@]})) | sort) \
		<(find "$1" -type f -size 600c -exec head -qn 1 {} + | sort) >err
}

through_cp() {
	run cp -r within/copy "$1"
}

through_zip() {
	rm -f copy.zip
	(cd within/copy && zip -qr ../../copy.zip .) && run unzip -q copy.zip -d "$1"
}

# mcopy would otherwise ask what to do about a name that FAT refuses or has already.
through_fat() {
	rm -f stick.img
	mkdir "$1"
	run mformat -C -T 16384 -i stick.img :: && run mcopy -s -D s -i stick.img within/copy/{.%2e,manifest.json} :: &&
		run mcopy -s -i stick.img '::*' "$1"
}

# survives WAY
survives() {
	rm -rf arrived
	"through_$1" arrived && diff -r within/copy arrived >err
}

make_volume
for style in appledouble suffix; do
	rm -rf within
	run "$a2ctl" extract --names "$style" hostile.hfs within/copy
	check "hostile names are extracted, $style" ended_with 0
	check "each file has a place of its own" has_every_file within/copy/.%2e
	check "and nothing is written anywhere else" \
		test "$(ls -A within) $(LC_ALL=C ls -Am within/copy)" = "copy .%2e, manifest.json"
	check "they are read as an importer would" run "$read_tree" "$style" within/copy/.%2e HFS
	for way in cp zip fat; do
		check "the tree survives $way" survives "$way"
	done
done
finish_all
