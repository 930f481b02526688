#!/bin/sh
# Milky Way tensors a second along an orbit: tt-sample against galpy's ttensor. The target is 100
# times its pace with a call for each point.
# TT_PYTHON names a Python that has galpy; without it, tt-sample is timed alone.
# shellcheck source=t/lib/bench.sh
. "$(dirname "$0")/../lib/bench.sh"
need_gnu_time

# Ours includes starting, integrating the orbit and writing 13 columns; galpy's is ttensor alone.
least_cpu tide tt-sample -g mw2014 --pos 6.3,-2.59,-3.19kpc --vel 77,169,45km/s \
    --dt 0.001Myr --tend 999.999Myr >result
ours=$(awk -v rows="$(grep -cv '^#' tide)" '{ printf "%.0f", rows / $1 }' result)
printf '%-28s %9d tensors a second\n' tt-sample "$ours"

if [ -z "${TT_PYTHON:-}" ] || ! "$TT_PYTHON" -c 'import galpy' 2>/dev/null; then
    echo 'galpy skipped: set TT_PYTHON to a Python that has it'
    exit
fi

awk '!/^#/ && ++row % 10 == 0' tide >some
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$TT_PYTHON" - "$ours" <<'EOF'
import sys, time, galpy, numpy
from galpy.potential import MWPotential2014, ttensor
from galpy.util.conversion import time_in_Gyr

ours = float(sys.argv[1])
rows = numpy.loadtxt("some")
x, y, z = rows[:, 7:10].T / 8000
radius, phi = numpy.hypot(x, y), numpy.arctan2(y, x)


def one_by_one():
    points = list(zip(radius[::100], z[::100], phi[::100]))
    return numpy.array([ttensor(MWPotential2014, *point) for point in points])


def as_arrays():
    return ttensor(MWPotential2014, radius, z, phi).transpose(2, 0, 1)


def ratio(name, evaluate, want):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        tensors = evaluate()
        seconds.append(time.process_time() - start)
    got = tensors.reshape(-1, 9)[:, [0, 1, 2, 4, 5, 8]] / (1000 * time_in_Gyr(220, 8)) ** 2
    miss = numpy.linalg.norm(got - want, axis=1) / numpy.linalg.norm(want, axis=1)
    if not miss.max() < 1e-7:
        sys.exit(f"the tensors differ by {miss.max():.1e}")
    rate = len(got) / min(seconds)
    label = f"galpy {galpy.__version__}, {name}"
    print(f"{label:28} {rate:9.0f} tensors a second: tt-sample is {ours / rate:.1f} times as fast")


ratio("a call a point", one_by_one, rows[::100, 1:7])
try:
    ratio("one array", as_arrays, rows[:, 1:7])
except (TypeError, ValueError):
    print("this galpy's ttensor takes no arrays")
EOF
