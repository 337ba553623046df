#!/bin/sh
# Usage: embed.sh FOLDER FILE...
# Prints C that defines assets[], in which each file goes by its last name.
set -eu

cd "$1"
shift
echo '#include "tools/sim/web/assets.h"'
echo 'const struct asset assets[] = {'
for file; do
	size=$(wc -c <"$file")
	echo "{ \"${file##*/}\", (const unsigned char[]){"
	od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
	echo "0 }, $size },"
done
echo '{ 0 } };'
