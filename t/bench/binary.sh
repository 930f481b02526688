#!/bin/sh
# What one very hard binary adds to the time of a run. Run it on an idle machine.
#
# The star nearest the centre is split into an equal pair of e = 0.7, bound by HARDNESS kT. The two
# clusters take turns on one thread, with seed k in round k; the figure is the median ratio.
#
#   PAIRS=5   rounds        N=1000   END=20   HARDNESS=10000
# shellcheck source=t/lib/bench.sh
. "$(dirname "$0")/../lib/bench.sh"
: "${PAIRS:=5}" "${N:=1000}" "${END:=20}" "${HARDNESS:=10000}"

# In Henon units kT = 1 / 6N, and the pair is bound by m^2 / 8a.
split_central_star() {
    awk '!/^#/ { print $2 ^ 2 + $3 ^ 2 + $4 ^ 2, $0 }' single.tt | sort -g |
        awk -v n="$N" -v hardness="$HARDNESS" -v CONVFMT=%.17g -v OFMT=%.17g '
            BEGIN { print "# m x y z vx vy vz id" }
            NR > 1 { print $2, $3, $4, $5, $6, $7, $8, $9; next }
            {
                r = 1.7 * 6 * n * $2 ^ 2 / (8 * hardness); v = sqrt(0.3 * $2 / r)
                print $2 / 2, $3 + r / 2, $4, $5, $6, $7 + v / 2, $8, $9
                print $2 / 2, $3 - r / 2, $4, $5, $6, $7 - v / 2, $8, n + 1
            }'
}

# run STARS: its wall time.
run() {
    seconds "$1.out" timeout 600 tt-run --stars "$1.tt" --isolated --tend "$END" --every "$END" \
        --threads 1 -c nbinary,error
}

for seed in $(seq "$PAIRS"); do
    tt-cluster plummer -n "$N" --seed "$seed" >single.tt
    split_central_star >binary.tt
    without=$(run single)
    with=$(run binary)
    echo "# seed $seed: $with s / $without s; binaries and error at the end: $(tail -n 1 binary.out)" >&2
    awk "BEGIN { print $with / $without }" >>ratios
done
printf '%-58s %-22s %s\n' case target measured \
    "N = $N to t = $END: a binary of $HARDNESS kT over none" 'under 1.2' \
    "$(printf '%.3g (%d rounds)' "$(median <ratios)" "$PAIRS")"
