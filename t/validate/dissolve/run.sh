#!/bin/sh
# Makes the N-body runs of cases.txt that OUT does not have yet, and the tide of each.
#
#   ROWS=(all)   JOBS=(all processors)   OUT=build/validate/dissolve
set -eu

cases=$(cd "$(dirname "$0")" && pwd)
build=${TT_BUILD:-$cases/../../../build}
PATH=$build/bin:$PATH
: "${ROWS:=$(awk '!/^#/ { print $1 }' "$cases/cases.txt")}" "${JOBS:=$(nproc)}"
: "${OUT:=$build/validate/dissolve}"
export LC_ALL=C OUT
# shellcheck source=t/validate/dissolve/case.sh
. "$cases/case.sh"

if [ $# -eq 0 ]; then
    mkdir -p "$OUT"
    echo "$ROWS" | xargs -n 1 -P "$JOBS" sh "$cases/run.sh"
    exit
fi

read_case "$1"
name=$OUT/$row
[ ! -e "$name.run" ] || exit 0
write_tide >"$name.tide"
start=$(date +%s)
# The shell reads line by line, where awk would wait for a full buffer.
# shellcheck disable=SC2094 # it is renamed, not read
evolve tt-run --threads 1 -c t,mbound,r50,rt "$name.tide" | while read -r t m rest; do
    echo "$t $m $rest"
    [ "$t" != '#' ] || continue
    awk -v m="$m" -v first="${first:=$m}" -v until="$until" 'BEGIN { exit m < until * first }' ||
        { mv "$name.part" "$name.run" && break; }
done >"$name.part"
# A heavy star may outlast its cluster, and keep more than that share.
[ -e "$name.run" ] || awk '!/^#/ { first = first ? first : $2 } END { exit !($2 < first / 2) }' \
    "$name.part" || { echo "row $row: the run ended with over half its mass" >&2 && exit 1; }
[ -e "$name.run" ] || mv "$name.part" "$name.run"
echo "row $row: $(($(date +%s) - start)) s"
