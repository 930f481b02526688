# shellcheck shell=sh
# What the benchmarks share. One that sources this runs in a scratch folder, removed at its end,
# with the commands and the test helpers on its PATH.
set -eu

build=${TT_BUILD:-$(cd "$(dirname "$0")/../.." && pwd)/build}
PATH=$build/bin:$build/t/helpers:$PATH
export LC_ALL=C

work=$(mktemp -d "$build/bench-$(basename "$0" .sh).XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"

# seconds OUTPUT COMMAND...: its wall time.
seconds() {
    output=$1 start=$(date +%s.%N)
    shift
    "$@" >"$output"
    echo "$start $(date +%s.%N)" | awk '{ print $2 - $1 }'
}

# Of the numbers on standard input.
median() {
    sort -g | awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

need_gnu_time() {
    env time -f %M -o timing true 2>/dev/null && return
    echo 'skipped: GNU time is not installed'
    exit 0
}

# least_cpu OUTPUT COMMAND...: of three runs, the least seconds of CPU, and that run's peak kB.
least_cpu() {
    output=$1
    shift
    : >timing
    for _ in 1 2 3; do
        env time -a -f '%U %S %M' -o timing "$@" >"$output"
    done
    awk '{ print $1 + $2, $3 }' timing | sort -n | head -n 1
}
