#!/bin/sh
# fit.sh TABLE FOLDER: the constants that fit a table from reduce.sh. FOLDER is for scratch.
set -eu

cases=$(cd "$(dirname "$0")" && pwd)
build=${TT_BUILD:-$cases/../../../build}
PATH=$build/bin:$PATH
export LC_ALL=C
# shellcheck source=t/validate/dissolve/case.sh
. "$cases/case.sh"

mkdir -p "$2"
awk '$2 == "fit" { print $1 }' "$cases/cases.txt" | while read -r row; do
    read_case "$row"
    write_tide >"$2/$row.tide"
    grep -e '^# row' -e "^$row " "$1" >"$2/$row.points"
    write_stars >"$2/$row.stars"
    tt-profile --lagrange 0.5 "$2/$row.stars" | awk -v row="$row" -v z="$z" \
        'END { print row ".tide", row ".points", row ".stars", $2, z + 0 }'
done | (cd "$2" && "$build/t/validate/dissolve/fit" "$build/share/tidaltensor/tracks/sse.tt")
