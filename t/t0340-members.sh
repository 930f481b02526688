#!/bin/sh
# tt-members and tt-profile, against tt-run's own columns and against closed forms.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

total() {
    awk '{ s += $1 } END { printf "%.17g\n", s }'
}

# as_the_run NAME OPTION...: at every snapshot of a run with these options.
as_the_run() {
    name=$1
    shift
    tt-run "$@" --snapshots "$name" -c t,nbound,nbinary,r10,r50,r90 >"$name.tt"
    for shot in "$name"/*; do
        tt-members "$shot" >members.tt
        echo "$(column bound members.tt | total) $(($(column partner members.tt | grep -cvx 0) / 2))"
    done >counts
    rows "$name.tt" | cut -d ' ' -f 2,3 | diff - counts
    tt-profile --lagrange 0.1,0.5,0.9 "$name"/* | rows >radii
    rows "$name.tt" | cut -d ' ' -f 1,4- | paste -d ' ' - radii |
        awk '{ for (k = 1; k <= 4; k++) print $k == $(k + 4) ? 0 : sqrt(($k / $(k + 4) - 1) ^ 2) }' |
        maximum >miss
    near "$(cat miss)" 0 "${slack:-0}"
    holds 'last < first' first="$(column nbound "$name.tt" | head -n 1)" \
        last="$(last nbound "$name.tt")"
}

tt-cluster plummer -n 300 --binaries 0.2 --imf kroupa --imf-max 5Msun >binaries.tt
check 'members, binaries and radii are those of tt-run, to the last bit' \
    as_the_run tide --stars binaries.tt -g paper-point-mass --circular 300 --tend 6 --every 2

# Speeds are converted on their way through the file.
slack=1e-12
check 'and in gas, in astro units' as_the_run gas -n 200 --mass 200Msun --radius 1pc --isolated \
    --gas 'plummer mass=600Msun radius=1pc' --gas-decay 0.3Myr --gas-delay 0.5Myr --tend 3Myr --every 1Myr

a_binary_and_a_runaway() {
    # At the end of the minor axis, with a = 0.01 and e = 0.6.
    tt-cluster plummer -n 100 | rows | awk 'BEGIN { print "# m x y z vx vy vz id" } 1
        END { v = sqrt(0.02 / 0.01) / 2
              printf "0.01 3.005 0 0 %.17g %.17g 0 777\n", 0.6 * v, 0.8 * v
              printf "0.01 2.995 0 0 %.17g %.17g 0 778\n", -0.6 * v, -0.8 * v
              print "1e-9 0 1000 0 0 30 0 999" }' | tt-members >orbit.tt
    grep ' 777 1 ' orbit.tt >pair
    read -r _ _ _ _ _ _ _ _ _ _ _ partner a ecc <pair
    holds 'partner == 778 && abs(a - 0.01) < 1e-12 && abs(ecc - 0.6) < 1e-10' \
        partner="$partner" a="$a" ecc="$ecc"
    holds 'bound == 0 && abs(energy - 450 + 0.00102) < 1e-4 && abs(r - 1000) < 0.5' \
        bound="$(last bound orbit.tt)" energy="$(last energy orbit.tt)" r="$(last r orbit.tt)"
    grep '^# centre: ' orbit.tt
    tt-members --binaries -c id,partner orbit.tt | grep -x '777 778'
    tt-members --binaries -c id,m binaries.tt | rows >primaries
    tt-members -c m,id,partner binaries.tt | rows | awk '{ m[$2] = $1; other[$2] = $3 }
        END { for (id in m) if (other[id] && m[id] > m[other[id]]) print id, m[id] }' | sort -n | diff - primaries
    [ -s primaries ]
    [ "$(tt-members --bound orbit.tt | rows | wc -l)" -eq "$(column bound orbit.tt | total)" ]
}
check "a binary has its elements, and a runaway its energy" a_binary_and_a_runaway

# within_noise TABLE COLUMN FORMULA [SHARE]: the rms miss is that of counting, or this share of it.
# In the formula, mean(f) averages a cumulative f over the bin.
within_noise() {
    for name in r low high n "$2"; do column "$name" "$1" >"$name.column"; done
    paste r.column low.column high.column n.column "$2.column" | awk -v share="${4:-1}" "$model"'
        NR > 1 && NR < 20 { r = $1; low = $2; high = $3; want = '"$3"'
            chi2 += (want ? $5 / want - 1 : $5) ^ 2 * $4 / share ^ 2 }
        END { print sqrt(chi2 / 18) }' >miss
    holds "$2 < 1.6" "$2=$(cat miss)"
}

columns=r,n,mass,density,sigma,beta,mean_mass,low,high
# Plummer's sphere in Henon's units.
model='BEGIN { pi = 3.14159265358979; a = 3 * pi / 16 }
    function mass(r) { return (r * r / (r * r + a * a)) ^ 1.5 }
    function seen(r) { return r * r / (r * r + a * a) }'

plummer() {
    tt-cluster plummer -n 30000 >plummer.tt
    tt-profile -c $columns plummer.tt >space.tt
    within_noise space.tt mass 'mass(r)'
    within_noise space.tt density '(mass(high) - mass(low)) / (4 * pi / 3 * (high ^ 3 - low ^ 3))'
    within_noise space.tt sigma 'sqrt(1 / (6 * sqrt(r * r + a * a)))' 0.5
    within_noise space.tt beta 0 1.8
    tt-profile --projected y -c $columns plummer.tt >sky.tt
    within_noise sky.tt mass 'seen(r)'
    within_noise sky.tt density '(seen(high) - seen(low)) / (pi * (high ^ 2 - low ^ 2))'
    within_noise sky.tt sigma 'sqrt(3 * pi / (64 * sqrt(r * r + a * a)))' 0.75
    near "$(last mean_mass sky.tt)" 3.33333333e-5 1e-12
    holds 'all - some >= 0 && all == 30000' some="$(column n sky.tt | total)" \
        all="$(tt-profile --all --bins 7 plummer.tt | column n | total)"
}
check "the profiles of Plummer's sphere are his, in space and projected" plummer

# King's (1966) equation for W0 = 5, by the midpoint rule, scaled to Henon's units.
model='function moment(w, power,    s, k, v) {
        for (k = 0.5; k < 40 && w > 0; k++) { v = sqrt(2 * w) * k / 40; s += (exp(w - v * v / 2) - 1) * v ^ power }
        return w > 0 ? s * sqrt(2 * w) : 0 }
    BEGIN { pi = 3.14159265358979; h = 0.005; w = 5; rho0 = moment(w, 2)
        for (i = 1; w > 0; i++) {
            x = (i - 0.5) * h; middle = w - (i > 1 ? m / (x - h / 2) ^ 2 : 0) * h / 2
            dm = 9 * moment(middle, 2) / rho0 * x * x * h
            w -= (m + dm / 2) / x ^ 2 * h; depth += (m + dm / 2) * dm / x
            M[i] = m += dm; W[i] = w }
        unit = m * m / (2 * depth) }
    function mass(r,    k) { r *= unit / h; k = int(r); return (M[k] + (r - k) * (M[k + 1] - M[k])) / m }
    function sigma(r,    w) { w = W[int(r * unit / h)]; return sqrt(moment(w, 4) / moment(w, 2) / 3 * unit / m) }'

king() {
    tt-cluster king --w0 5 -n 30000 | tt-profile -c $columns >king.tt
    within_noise king.tt mass 'mass(r)'
    within_noise king.tt density '(mass(high) - mass(low)) / (4 * pi / 3 * (high ^ 3 - low ^ 3))'
    within_noise king.tt sigma 'sigma(r)' 0.5
}
check "and those of King's model are his" king

radial_orbits() {
    rows plummer.tt | awk 'NR <= 2000 { print $1, $2, $3, $4, $2 / 99, $3 / 99, $4 / 99 }' |
        tt-profile --all --bins 3 >radial.tt
    near "$(last beta radial.tt)" 1 0.01
}
check 'radial orbits have beta = 1' radial_orbits

salpeter() {
    tt-cluster plummer -n 20000 --imf salpeter --imf-min 1Msun --imf-max 10Msun --radius 1pc |
        tt-profile --all --mass-function -c m,n,dndm,low,high | sed '/^# m n/s/ m / r /' >imf.tt
    model=
    within_noise imf.tt dndm '20000 * 1.35 / (1 - 10 ^ -1.35) * r ^ -2.35'
}
check "the mass function is Salpeter's" salpeter

bad_input() {
    fails 2 'shares above 0' tt-profile --lagrange 50 binaries.tt
    fails 2 'given twice' tt-profile --lagrange 0.5,.5 binaries.tt
    fails 2 'no effect' tt-profile --lagrange 0.5 --bins 3 binaries.tt
    fails 2 'no effect' tt-profile --mass-function --projected z binaries.tt
    fails 1 'a bin needs' tt-profile --bins 200 binaries.tt
    fails 1 'no mass function' tt-profile --mass-function plummer.tt
    tt-cluster plummer -n 9 --mass 9Msun --radius 1pc | fails 2 'units' tt-profile binaries.tt -
    printf 'm x y z vx vy vz\n1 0 0 0 0 0 0\n1 nan 0 0 0 0 0\n' | fails 1 ':3: column x' tt-members
    printf 'm x y z vx vy vz\n1 0 0 0 0 0 0\n1 1 0 0 9 0 0\n' | fails 0 'not bound together' tt-members
    printf 'ra dec dist m\n1 2 3 4\n' | fails 1 'tt-sky --reverse makes it' tt-members
    tt-run -n 9 --isolated --tend 0 | fails 1 'tt-run --snapshots' tt-members
    printf 'm x y z vx vy vz\n' | fails 1 'no star' tt-members
    printf '# gas-mass: 1\nm x y z vx vy vz\n1 0 0 0 0 0 0\n' | fails 1 'gas' tt-members
    printf 'm x y z vx vy vz a\n1 0 0 0 0 0 0 5\n' | fails 0 'a is replaced' tt-members
}
check 'bad input is refused by its cause' bad_input

done_testing
