#!/bin/sh
# Runs by multipoles against runs with --direct, from the same stars: the Lagrange radii of a
# cluster with a mass spectrum through core collapse, and the drift of what should be conserved.
# Exits 1 if two mean radii differ by more than the scatter of the seeds. Finished runs are kept.
#
#   SEEDS=20   N=4096, above the 4000 at which multipoles start   END=30   JOBS=(all processors)
#   OUT=build/validate/multipolesN
set -eu

here=$(cd "$(dirname "$0")" && pwd)
build=${TT_BUILD:-$here/../../build}
PATH=$build/bin:$PATH
: "${SEEDS:=20}" "${N:=4096}" "${END:=30}" "${JOBS:=$(nproc)}" "${OUT:=$build/validate/multipoles$N}"
export LC_ALL=C N END OUT

# evolve KIND SUM SEED. An isolated run is centred on its stars after each interval, which would
# hide a drift of momentum; one in the full force of an empty galaxy is not.
evolve() {
    name=$OUT/$1-$2.$3 direct=
    [ ! -e "$name.tt" ] || return 0
    [ "$2" = multipoles ] || direct=--direct
    if [ "$1" = collapse ]; then
        tt-cluster plummer -n "$N" --seed "$3" --imf kroupa --imf-min 0.1Msun --imf-max 50Msun |
            tt-run --stars - --isolated --keep-escapers --tend "$END" --every 1 --threads 1 \
                -c t,r10,r50,r90,rcore,error,nredo $direct >"$name.part"
    else
        tt-cluster plummer -n $((2 * N)) --seed "$3" |
            tt-run --stars - -p 'point-mass mass=1e-9' --circular 1e6 --keep-escapers --tend 10 \
                --every 10 --threads 1 --snapshots "$name" --overwrite -c t,error,lerror $direct >"$name.part"
    fi
    mv "$name.part" "$name.tt"
}

if [ "${1:-}" = --one ]; then
    evolve "$2" "$3" "$4"
    exit
fi
mkdir -p "$OUT"
for seed in $(seq "$SEEDS"); do
    for sum in multipoles direct; do
        echo "collapse $sum $seed"
        [ "$seed" -gt 3 ] || echo "drift $sum $seed"
    done
done | xargs -n 3 -P "$JOBS" sh "$here/multipoles.sh" --one

echo "$((2 * N)) equal masses after ten time units:"
printf '%-14s %9s %9s %9s\n' run error lerror momentum
for table in "$OUT"/drift-*.tt; do
    for last in "${table%.tt}"/*; do :; done
    awk -v run="${table##*drift-}" '/^#/ { next }
        NR == FNR { error = $2; lerror = $3; next }
        { x += $1 * $5; y += $1 * $6; z += $1 * $7 }
        END { sub(/.tt$/, "", run)
              printf "%-14s %9.1e %9.1e %9.1e\n", run, error, lerror, sqrt(x * x + y * y + z * z) }' \
        "$table" "$last"
done

echo "$N stars with a mass spectrum; each run is averaged over five time units:"
awk 'FNR == 1 { sum = FILENAME ~ /-direct\.[0-9]+\.tt$/; run = ++runs[sum] }
    /^#/ || $1 == 0 { next }
    {
        bin = int(($1 - 1) / 5); bins = bin + 1 > bins ? bin + 1 : bins; rows[sum, run, bin]++
        for (c = 2; c <= 5; c++) total[sum, run, bin, c] += $c
        if ($6 * $6 > worst[sum] ^ 2) worst[sum] = $6
        redone[sum] += $7 - (FNR > 1 && $1 > 1 ? before : 0); before = $7
    }
    function measure(sum, bin, c,    k, x, s, q) {
        for (k = 1; k <= runs[sum]; k++) { x = total[sum, k, bin, c] / rows[sum, k, bin]; s += x; q += x * x }
        mean[sum] = s / runs[sum]; scatter[sum] = sqrt((q - s * mean[sum]) / (runs[sum] - 1))
    }
    END {
        split("t r10 r50 r90 rcore", column)
        printf "%-6s %-6s %16s %16s %s\n", "", "to t", "multipoles", "direct", "difference over scatter"
        for (c = 2; c <= 5; c++) for (bin = 0; bin < bins; bin++) {
            measure(0, bin, c); measure(1, bin, c)
            miss = (mean[0] - mean[1]) / sqrt((scatter[0] ^ 2 + scatter[1] ^ 2) / 2)
            printf "%-6s %-6d %7.3f +- %.3f %7.3f +- %.3f %6.2f\n", column[c], 5 * bin + 5,
                mean[0], scatter[0], mean[1], scatter[1], miss
            failed += !(miss * miss <= 1)
        }
        printf "largest error: %.1e and %.1e; intervals redone: %d and %d\n", worst[0], worst[1], redone[0], redone[1]
        exit failed || !bins
    }' "$OUT"/collapse-*.tt
