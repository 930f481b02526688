#!/bin/sh
# The time of core collapse of the paper's cluster, 8000 equal masses on orbit A, seed by seed.
# That is the first of three successive rows with a hard binary; the paper has 1700 to 2000. A run
# takes over an hour, and one that was interrupted goes on.
#
#   SEEDS=4   END=2100   JOBS=(all processors)   OUT=build/validate/collapse
set -eu

here=$(cd "$(dirname "$0")" && pwd)
build=${TT_BUILD:-$here/../../build}
PATH=$build/bin:$PATH
: "${SEEDS:=4}" "${END:=2100}" "${JOBS:=$(nproc)}" "${OUT:=$build/validate/collapse}"
export LC_ALL=C END OUT

if [ "${1:-}" = --one ]; then
    name=$OUT/$2
    [ ! -e "$name.tt" ] || exit 0
    set -- -n 8000 --seed "$2"
    [ ! -e "$name.checkpoint" ] || set -- --resume "$name.checkpoint"
    tt-sample -g paper-point-mass --circular 1000 --tend "$END" |
        tt-run "$@" --every 10 --threads 1 --checkpoint "$name.checkpoint" -o "$name.part" \
            -c t,nbound,mbound,r50,rcore,nbinary,error,nredo
    exec mv "$name.part" "$name.tt"
fi
mkdir -p "$OUT"
seq "$SEEDS" | xargs -n 1 -P "$JOBS" sh "$here/collapse.sh" --one

echo 'seed t nbound rcore error'
for seed in $(seq "$SEEDS"); do
    awk -v seed="$seed" '/^#/ { next }
        { lasted = $6 ? lasted + 1 : 0 }
        lasted == 1 { row = sprintf("%g %d %.3f %.1e", $1, $2, $5, $7) }
        lasted == 3 { exit }
        END { print seed, lasted == 3 ? row : "none" }' "$OUT/$seed.tt"
done
