#!/bin/sh
# compare.sh TABLE: for each row of a table from reduce.sh, writes "row use run model ratio" of the
# times to lose half the mass.
set -eu

cases=$(cd "$(dirname "$0")" && pwd)
PATH=${TT_BUILD:-$cases/../../../build}/bin:$PATH
export LC_ALL=C
# shellcheck source=t/validate/dissolve/case.sh
. "$cases/case.sh"

tide_file=$(mktemp)
trap 'rm -f "$tide_file"' EXIT
awk '!/^#/ && $5 && !seen[$1]++ { print $1, $5 }' "$1" | while read -r row half; do
    read_case "$row"
    write_tide >"$tide_file"
    evolve tt-dissolve "$tide_file" | awk -v start="$row $use" -v run="$half" '
        /^#/ || model { next }
        !first { first = $2 }
        $2 < first / 2 { model = $1 - ($1 - t) * (first / 2 - $2) / (m - $2) }
        { t = $1; m = $2 }
        END { printf "%s %g %.5g %.3f\n", start, run, model, model / run }'
done
