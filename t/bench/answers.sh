#!/bin/sh
# tt-members, tt-profile and tt-sky on a million stars, and tt-dissolve over a Hubble time.
# shellcheck source=t/lib/bench.sh
. "$(dirname "$0")/../lib/bench.sh"

report() {
    printf '%6.2f s  %s\n' "$(seconds out "$@" 2>said)" "$*"
}

tt-cluster king --w0 7 -n 1000000 --imf kroupa --radius 4pc --binaries 0.1 >million
report tt-members million
report tt-profile million
report tt-profile --lagrange 0.1,0.5,0.9 million
sed '1a # galactic-position: 8000 0 0\n# galactic-velocity: 0 220 0' million >placed
report tt-sky placed

tt-sample -g mw2022 --pos 10,0,0kpc --vel 0,-90,70km/s --tend 13.8Gyr --tol 1e-3 >coarse
tt-sample -g mw2022 --pos 10,0,0kpc --vel 0,-90,70km/s --tend 13.8Gyr >fine
for orbit in coarse fine; do
    echo "$orbit has $(grep -cv '^#' $orbit) rows"
    report tt-dissolve --mass 3e5Msun --radius 4pc --stellar-evolution $orbit
done
