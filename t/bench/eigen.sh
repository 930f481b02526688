#!/bin/sh
# tt-eigen on a million Milky Way tensors, against numpy's loadtxt, eigh and savetxt.
# TT_PYTHON names a Python that has numpy; without it, tt-eigen is timed alone.
# shellcheck source=t/lib/bench.sh
. "$(dirname "$0")/../lib/bench.sh"
need_gnu_time

# report NAME SECONDS KB
report() {
    awk -v name="$1" -v s="$2" -v kb="$3" \
        'BEGIN { printf "%-9s %6.2f s %7.1f MB\n", name, s, kb * 1024 / 1e6 }'
}

tt-sample -g mw2014 --pos 8,0,1kpc --vel 40,-180,90km/s --dt 0.001Myr --tend 999.999Myr \
    -c t,Txx,Txy,Txz,Tyy,Tyz,Tzz >tide
echo "$(grep -cv '^#' tide) rows"

least_cpu out tt-eigen tide >result
read -r ours memory <result
report tt-eigen "$ours" "$memory"
if [ $((memory * 1024)) -ge 20000000 ]; then
    echo 'MISSED: the target is under 20 MB'
    exit 1
fi

if [ -z "${TT_PYTHON:-}" ]; then
    echo 'numpy skipped: set TT_PYTHON'
    exit
fi
tail -n 1000 out | cut -d ' ' -f 8-10 >values

# The peer writes 19 columns to our 22, with the 17 digits that a double needs.
least_cpu out env OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$TT_PYTHON" -c '
import sys, numpy
rows = numpy.loadtxt("tide")
values, vectors = numpy.linalg.eigh(rows[:, [1, 2, 3, 2, 4, 5, 3, 5, 6]].reshape(-1, 3, 3))
axes = vectors[:, :, ::-1].transpose(0, 2, 1).reshape(-1, 9)
with open(sys.stdout.fileno(), "w") as out:
    numpy.savetxt(out, numpy.hstack([rows, values[:, ::-1], axes]), fmt="%.17g")' >result
read -r theirs memory <result
report numpy "$theirs" "$memory"

tail -n 1000 out | cut -d ' ' -f 8-10 | paste - values | awk '
    ($1 - $4)^2 + ($2 - $5)^2 + ($3 - $6)^2 < 1e-28 * ($1^2 + $3^2) { same++ }
    END { if (same != 1000) { print "the eigenvalues differ"; exit 1 } }'
awk -v ours="$ours" -v theirs="$theirs" '
    BEGIN { printf "tt-eigen is %.1f times as fast; the target is 3\n", theirs / ours }'
