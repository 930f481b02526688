#!/bin/sh
# tt-dissolve, against N-body runs that it was not fitted to, and against the literature.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

# time_left SHARE: when that share of the first mass is left.
time_left() {
    awk -v share="$1" '/^#/ { next } !first { first = $2 } $2 < share * first && !found++ { print $1 }'
}

# Row 92 is the one miss that tt-validation(7) reports. Rows 97 to 99 are its cluster again.
unseen_runs() {
    awk '$2 == "check" { print "^" $1 " " }' "$ROOT/t/validate/dissolve/cases.txt" >unseen
    grep -f unseen "$ROOT/t/data/dissolve.tt" >runs
    sh "$ROOT/t/validate/dissolve/compare.sh" runs | tee ratios
    [ "$(wc -l <ratios)" -eq "$(wc -l <unseen)" ]
    [ "$(awk '!($5 >= 0.8 && $5 <= 1.2) { print $1 }' ratios)" = 92 ]
}
check 'all but one of the runs left out of the fit lose half their mass within 20% of its time' unseen_runs

# baumgardt_makino PERICENTRE APOCENTRE, in kpc. Their eq. 10, for W0 = 5: r50 is 0.187 of the tidal
# radius at pericentre, and the end is at 5% of the mass.
baumgardt_makino() {
    radius=$(awk "BEGIN { print 10.48 * ($1 / 8.5) ^ (2 / 3) }")
    tt-sample -p 'logarithmic v0=220km/s radius=0' --peri "$1kpc" --apo "$2kpc" --tend 50Gyr --tol 1e-2 |
        tt-dissolve --mass 54700Msun --half-mass-radius "${radius}pc" --imf-min 0.1Msun --imf-max 15Msun \
            --stellar-evolution --metallicity 0.001 --kick 0 >bm.tt
    holds 'abs(life / (1.91 * apo * (1 - (apo - peri) / (apo + peri)) * (1e5 / log(2000)) ^ 0.75) - 1) < 0.25' \
        life="$(time_left 0.05 <bm.tt)" peri="$1" apo="$2"
}
check 'the life of 1e5 stars is that of Baumgardt & Makino (2003)' baumgardt_makino 8.5 8.5
check 'nearer the centre too' baumgardt_makino 2.83 2.83
check 'and farther out' baumgardt_makino 15 15
check 'and on an eccentric orbit' baumgardt_makino 2.83 8.5

printf '# tt 1 tensors\n# units: astro\n0 0 0 0 0 0 0\n1000 0 0 0 0 0 0\n' >void.tt

stellar_losses() {
    set -- --imf-max 7Msun --half-mass-radius 100pc
    tt-cluster plummer --total-mass 1e4Msun --imf kroupa "$@" >stars.tt
    tt-dissolve --stars stars.tt --stellar-evolution void.tt >aged.tt
    want=$(tt-stellar --age 1Gyr stars.tt | awk '!/^#/ { m += $1 } END { print m }')
    holds 'abs(got / want - 1) < 0.003 && got < 9000' got="$(last mbound aged.tt)" want="$want"
    [ "$(last rt aged.tt)" = inf ]
    tt-dissolve --mass 1e4Msun "$@" --stellar-evolution void.tt >mean.tt
    holds 'abs(got / want - 1) < 0.02' got="$(last mbound mean.tt)" want="$want"
}
check "with no tide and no relaxation, the mass is that of tt-stellar's stars" stellar_losses

kicks() {
    tt-cluster plummer --total-mass 2e4Msun --imf kroupa --radius 100pc >heavy.tt
    set -- tt-dissolve --stars heavy.tt --stellar-evolution --tend 50Myr -c mbh void.tt
    holds 'abs(kept / born - 1) < 0.03 && kicked < 0.8 * kept && kicked > 0' \
        born="$(tt-stellar --age 50Myr -c m,type heavy.tt | awk '$2 == 14 { m += $1 } END { print m }')" \
        kicked="$("$@" | last mbh)" kept="$("$@" --kick 0 | last mbh)"
}
check 'kicks remove black holes' kicks

tt-sample -g paper-point-mass --peri 400 --apo 1200 --tend 300 >orbit.tt

tidal_radius() {
    tt-dissolve -n 1000 --tend 100 orbit.tt >short.tt
    want=$(tt-sample -g paper-point-mass --peri 400 --apo 1200 --tstart 100 --tend 100 |
        tt-jacobi --mass "$(last mbound short.tt)" | last rt)
    holds 'abs(got / want - 1) < 1e-4 && t == 100' got="$(last rt short.tt)" want="$want" t="$(last t short.tt)"
    near "$(column r50 short.tt | head -n 1)" 0.76857 1e-5
}
check "rt is tt-jacobi's for the mass that is left" tidal_radius

# same_as_usual TOLERANCE: the table on standard input ends as the plain command's does.
same_as_usual() {
    holds "abs(got / want - 1) < $1 && want < 0.7" got="$(last mbound)" \
        want="$(tt-dissolve -n 1000 orbit.tt | last mbound)"
}

indifference() {
    tt-dissolve -n 1000 --every 0.37 orbit.tt | same_as_usual 0.002
    tt-sample -g paper-point-mass --peri 400 --apo 1200 --tend 300 --dt 1 | tt-dissolve -n 1000 |
        same_as_usual 0.01
    tt-convert --to csv -c t,Txx,Txy,Txz,Tyy,Tyz,Tzz orbit.tt | tt-dissolve -n 1000 | same_as_usual 0.002
    # The unit of time is 1.333581 Myr for 1000 Msun and 2 pc.
    tt-sample -p 'point-mass mass=1.25e9Msun' --peri 800pc --apo 2400pc --tend 400.0743Myr |
        tt-dissolve -n 1000 --mass 1000Msun --radius 2pc |
        awk '!/^#/ { $2 /= 1000 } 1' | same_as_usual 0.002
}
check 'the answer does not depend on the rows, the samples, the orbit columns or the units' indifference

warnings() {
    fails 0 'chance decides' tt-dissolve -n 50 orbit.tt
    fails 0 'chance decides' tt-dissolve -m 600Msun -r 3pc --tend 1Myr void.tt
    fails 0 'never die' tt-dissolve -m 1e4Msun -r 3pc void.tt
    fails 0 'far beyond' tt-dissolve -n 50000000 orbit.tt
    tt-sample -g paper-point-mass --circular 150 --tend 90 | fails 0 'overflows' tt-dissolve -n 900
    grep 'has dissolved at .* time units' "$SCRATCH/.err"
    fails 0 'black holes' tt-dissolve -m 1e6Msun -r 3pc --stellar-evolution --metallicity 1e-3 void.tt
    printf '%s -1 0 0 -1 0 -1\n' 0 9 | fails 0 'nearly as dense' tt-dissolve -n 900
    printf '%s 1e-3 0 0 1e-3 0 1e-3\n' 0 9 | fails 0 'sign flipped' tt-dissolve -n 900
    printf '%s %s 0 0 0 0 -%s\n' 0 1e-3 1e-3 9 3e-3 3e-3 | fails 0 'jumps' tt-dissolve -n 900
    tt-dissolve -n 5000 orbit.tt 2>said >/dev/null
    [ ! -s said ]
}
check 'it warns where it is not to be trusted, and only there' warnings

bad_input() {
    fails 2 'no cluster' tt-dissolve orbit.tt
    fails 2 'give both' tt-dissolve --mass 1e4Msun void.tt
    fails 2 'needs --mass in Msun' tt-dissolve --mass 1 --radius 1 orbit.tt
    fails 2 'nbody' tt-dissolve -n 900 void.tt
    fails 2 'nbody' tt-dissolve --mass 1e4Msun --radius 1pc orbit.tt
    fails 2 'no effect' tt-dissolve -n 900 --metallicity 0.01 orbit.tt
    fails 2 'no effect' tt-dissolve -n 900 --stars stars.tt void.tt
    fails 2 'the tracks run from' tt-dissolve -n 9 -m 9e3Msun -r 1pc --stellar-evolution void.tt
    fails 2 'too short' tt-dissolve -n 900 --every 1e-30 orbit.tt
    fails 1 'ends early' tt-dissolve -n 9000 --tend 999 orbit.tt
    fails 1 'does not cover' tt-dissolve -n 900 --tstart -5 orbit.tt
    head -n 40 orbit.tt | fails 0 'stops short' tt-dissolve -n 900
    printf '0 1e300 0 0 0 0 -1e300\n1 -1e300 0 0 0 0 1e300\n' | fails 1 'at t =' tt-dissolve -n 900
    tt-stellar --age 9Myr stars.tt | fails 1 'have ages' tt-dissolve --stars - --stellar-evolution void.tt
}
check 'bad input is refused by its cause' bad_input

done_testing
