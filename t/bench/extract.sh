#!/bin/sh
# Times tt-extract on a Hernquist sphere against reading the same file with cat. The file is in the
# page cache, where reading is fastest and so the target, under 3 times, is hardest.
#   PARTICLES=1e7  PAIRS=9  THREADS=2
# shellcheck source=t/lib/bench.sh
. "$(dirname "$0")/../lib/bench.sh"

printf '%-8s %8s %9s %14s %6s\n' format MB 'cat (s)' 'tt-extract (s)' ratio
for format in gadget2 tipsy hdf5; do
    snapshot-write "$format" snapshot hernquist="${PARTICLES:-1e7}" Header/Time=0 </dev/null || continue
    sync snapshot
    for _ in $(seq "${PAIRS:-9}"); do
        reading=$(seconds /dev/null cat snapshot)
        extracting=$(seconds /dev/null tt-extract --id 1234 --units nbody --softening 0.01 \
            --threads "${THREADS:-2}" snapshot)
        echo "$reading $extracting"
    done >timings
    printf '%-8s %8d %9.3f %14.3f %6.2f\n' "$format" $(($(wc -c <snapshot) / 1000000)) \
        "$(cut -d ' ' -f 1 timings | median)" "$(cut -d ' ' -f 2 timings | median)" \
        "$(awk '{ print $2 / $1 }' timings | median)"
done
