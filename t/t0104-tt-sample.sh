#!/bin/sh
# tt-sample: reference values, every form of orbit, and what it refuses.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

kepler() {
    tt-sample -p 'point-mass mass=1' "$@"
}

# agree TOLERANCE FILE FILE: two bare tables match row by row, relative to each row's norm.
agree() {
    [ "$(wc -l <"$2")" -eq "$(wc -l <"$3")" ] || return 1
    paste "$2" "$3" | awk -v tolerance="$1" '
        /nan|inf/ || !NF || NF % 2 { bad = 1 }
        {
            miss = norm = 0
            for (k = 1; k <= NF / 2; k++) { miss += ($k - $(k + NF / 2))^2; norm += $k^2 }
            if (miss > tolerance^2 * norm) { print "off by", sqrt(miss / norm) ":", $0; bad = 1 }
        }
        END { exit bad || !NR }'
}

# ends_at TOLERANCE 'VALUE ...' COMMAND...: the values of the last row.
ends_at() {
    tolerance=$1
    echo "$2" >want
    shift 2
    "$@" >all
    tail -n 1 all >got
    agree "$tolerance" want got
}

tensors() {
    rows "$ROOT/t/data/$1" >reference
    cut -f 3- reference >want
    while IFS='	' read -r potential position _; do
        tt-sample -p "$potential" --pos "$position" --vel 0,0,0 --tend 0 -c Txx,Txy,Txz,Tyy,Tyz,Tzz
    done <reference | rows >got
    agree 1e-10 want got
}
check "galpy's axisymmetric tensors, to 1e-10" tensors tensors-axisymmetric.tsv
check "galpy's bars, arms and triaxial halo, to 1e-10" tensors tensors-triaxial.tsv

milky_way() {
    tt-sample -g mw2014 --pos 6300,-2590,-3190pc --vel 77,169,45km/s --tend 1Gyr --dt 50Myr >mw
    for fields in 1 2-7 8-10 11-13; do
        rows "$ROOT/t/data/mw2014-orbit.txt" | cut -d ' ' -f $fields >want
        rows mw | cut -d ' ' -f $fields >got
        agree 1e-7 want got
    done
}
check "galpy's Milky Way orbit, to 1e-7 over 1 Gyr" milky_way

# From galpy 1.12.1, whose left-handed frame has the opposite x, angles and pattern speeds.
check "galpy's orbit in mw-barred" ends_at 1e-7 '6690.351786 2995.189700 99.498976' \
    tt-sample -g mw-barred --pos -8,0,0.2kpc --vel -20,200,10km/s --tend 500Myr --dt 1Gyr -c x,y,z

sky() {
    tt-sample -g mw2014 --sky 6.024,-72.081,4.52,5.252,-2.551,-17.45 --tend 0 >out
    near "$(last x out)" -6252.662 0.001
    near "$(last y out)" -2594.145 0.001
    near "$(last z out)" -3173.959 0.001
    near "$(last vx out)" -75.6074 0.0001
    near "$(last vy out)" 164.3071 0.0001
    near "$(last vz out)" 46.6912 0.0001
    grep -x '# sun: .* 8.122kpc .* 20.8pc .* 12.9,245.6,7.78km/s' out
    ends_at 1e-14 "$(rows out)" \
        tt-sample -g mw2014 --sky '6.024deg, -72.081, 4520pc, 5.252, -2.551, -17.45km/s' --tend 0
}
check "astropy's sky conversion, to 0.001 pc" sky

# From astropy 8.0.3.
other_sun() {
    ends_at 1e-10 '-4986.90142255 -4070.8508258 1418.66891282 95.35936686 -42.08691314 -87.53147269' \
        tt-sample -g mw2014 --sky 201.697,-47.48,5.43,-3.25,-6.746,232.78 --sun-distance 8.3kpc \
        --sun-height 27pc --sun-velocity 11.1,232.24,7.25km/s --tend 0 -c x,y,z,vx,vy,vz
    grep -x '# sun: .* 8.3kpc .* 27pc .* 11.1,232.24,7.25km/s' all
}
check 'the Sun can be moved' other_sun

paper_model() {
    tt-sample -g "$1" --circular 1000 --tend 0 >out
    set -- "$@" xx="$(last Txx out)" zz="$(last Tzz out)" v="$(last vy out)"
    holds 'abs(xx + v * v / 1e6 - 3.75e-3) < 1e-17' "$4" "$6"
    holds "abs(3.75e3 / (v * v) - $2) < 1e-6 && abs(zz / 3.75e-3 - $3) < 1e-6" "$5" "$6"
}
check 'the paper: point mass' paper_model paper-point-mass 3 -0.333333
check 'the paper: slope 2.5' paper_model paper-power-law-2.5 2.5 -0.4
check 'the paper: slope 2' paper_model paper-power-law-2 2 -0.5
check 'the paper: Plummer at 1' paper_model paper-plummer-1 1.5 -0.666667
check 'the paper: Plummer at 0.66' paper_model paper-plummer-0.66 0.910281 -1.098561

# period PERI APO PERIOD: the orbit is back after a period known to 0.005.
period() {
    tt-sample -g paper-point-mass --peri "$1" --apo "$2" --tend "$3" --dt "$3" >out
    holds 'abs(y / v) < 0.005 && x > 0' x="$(last x out)" y="$(last y out)" v="$(last vy out)"
}
check "orbit A's period" period 1000 1000 177.72
check "orbit B's period" period 3000 3000 923.44
check "orbit C's period" period 1000 3000 502.65

check 'a circle starts along +y' ends_at 1e-15 '4 0 0 0 0.5 0' \
    kepler --circular 4 --tend 0 -c x,y,z,vx,vy,vz
check 'in the Milky Way, along -y at 220 km/s' ends_at 1e-8 '0 -220 0' \
    tt-sample -g mw2014 --circular 8kpc --tend 0 -c vx,vy,vz
# Here v^2 is the mean of 1 - 1 / (2 cos^2 + 5 sin^2), which is 1 - 1 / sqrt(10).
check 'in a triaxial halo, at the speed of the mean pull' ends_at 1e-12 0.8269052146305295 \
    tt-sample -p 'logarithmic v0=1 radius=1 qy=0.5' --circular 1 --tend 0 -c vy
check 'an orbit may start at the centre of a uniform sphere' ends_at 1e-9 '0.8414709848079 -1' \
    tt-sample -p 'power-law mass=1 radius=1 alpha=0' --pos 0,0,0 --vel 1,0,0 --tend 1 -c x,Txx
check 'e = 0.99 reaches its pericentre' ends_at 1e-9 '-0.01 0 0' \
    kepler --peri 0.01 --apo 1.99 --tend 3.141592653589793 -c x,y,z
check 'a nearly circular orbit keeps its digits' ends_at 1e-14 0.99999999975 \
    kepler --peri 0.999999999 --apo 1 --tend 0 -c vy
check 'a hundred orbits keep their phase' ends_at 1e-8 '1.5 0 0' \
    kepler --peri 0.5 --apo 1.5 --tend 628.3185307179587 --dt 1000 -c x,y,z
check 'a cluster at rest waits for its galaxy to grow' ends_at 1e-10 \
    "$(tt-sample -p 'plummer mass=1 radius=1 grow-start=0 grow-end=1' --pos 1,0,0 --vel 0,0,0 \
        --tend 2 -c x,vx | tail -n 1)" \
    tt-sample -p 'plummer mass=1 radius=1 grow-start=5 grow-end=6' --pos 1,0,0 --vel 0,0,0 \
    --tend 7 -c x,vx
check 'components add' ends_at 1e-15 '6 -3' \
    kepler -p 'point-mass mass=2' --circular 1 --tend 0 -c Txx,Tyy

turning_points() {
    tt-sample -g mw2014 --peri 3kpc --apo 12kpc --tend 300Myr -c x,y | rows |
        awk '{ print sqrt($1^2 + $2^2) }' | sort -n >radii
    near "$(head -n 1 radii)" 3000 0.1
    near "$(tail -n 1 radii)" 12000 0.001
}
check '--peri and --apo in the Milky Way' turning_points

past() {
    kepler --circular 1 --tstart -2 --tend 0.7 --dt 0.5 >out
    [ "$(column t out | tr '\n' ' ')" = '-2 -1.5 -1 -0.5 0 0.5 0.7 ' ]
    rows out | awk '{ print cos($1), sin($1) }' OFMT=%.17g >want
    rows out | cut -d ' ' -f 8,9 >got
    agree 1e-12 want got
    [ "$(kepler --circular 1 --tend 0.9 --dt 0.3 | rows | wc -l)" -eq 4 ]
    [ "$(kepler --circular 1 --tend 0 | rows | wc -l)" -eq 1 ]
    [ "$(kepler --circular 1 --tend 1e-9 | rows | wc -l)" -eq 3 ]
}
check 'the past, and times on and off the grid' past

# followed COLUMNS TOLERANCE: a table of the orbit gives back its tensors between the rows.
followed() {
    set -- "$@" --pos 6,1,2kpc --vel 30,-170,60km/s --tstart -50Myr --tend 150Myr
    columns=$1 tolerance=$2
    shift 2
    tt-sample -g mw2014 "$@" --dt 0.25Myr -c "$columns" >orbit
    tt-sample -g mw2014 "$@" --dt 0.7Myr | rows >direct
    tt-sample -g mw2014 --orbit orbit --dt 0.7Myr | rows >again
    for fields in 2-7 11-13; do
        cut -d ' ' -f $fields direct >want
        cut -d ' ' -f $fields again >got
        agree "$tolerance" want got
    done
    rows orbit | tt-sample -g mw2014 --orbit - --units astro --dt 0.7Myr | rows | cmp - again
}
check '--orbit with velocities' followed t,x,y,z,vx,vy,vz 1e-5
check '--orbit without them' followed t,x,y,z 1e-5

cubic() {
    printf '%s\n' 0 0.1 0.5 0.7 1.5 1.6 3 | awk '{ print $1, 1 + $1^3, 0, 0 }' >uneven
    kepler --orbit uneven --dt 0.25 -c x,vx | rows >got
    seq 0 12 | awk '{ t = $1 / 4; printf "%.17g %.17g\n", 1 + t^3, 3 * t^2 }' >want
    agree 1e-13 want got
}
check '--orbit follows a cubic exactly, however uneven its rows' cubic

listing() {
    tt-sample --list >out
    for file in "$ROOT"/share/models/*.yaml; do
        grep "^  $(basename "$file" .yaml) " out
    done
    sed -n 's/^TT_POTENTIAL(\(.*\))/\1/p' "$ROOT/potentials/list.h" | tr _ - >kinds
    grep -x plummer kinds
    while read -r kind; do
        grep "^  $kind: " out
    done <kinds
    awk '/^    [a-z]/ { print $1 }' out | cat - kinds | while read -r word; do
        grep -qE "Cm( [a-z0-9 ,-]*)? $word( |\$)" "$ROOT/man/tt-galaxy.5" || echo "$word"
    done >undocumented
    diff undocumented /dev/null
}
check '--list and the manual have every model, kind and key' listing

moved() {
    mkdir -p prefix/bin prefix/share
    cp "$TT_BUILD/bin/tt-sample" prefix/bin
    cp -R "$TT_BUILD/share/tidaltensor" prefix/share
    mv prefix/share/tidaltensor/models/mw2014.yaml prefix/share/tidaltensor/models/ours.yaml
    ln -s prefix/bin/tt-sample link
    ./link -g ours --circular 8kpc --tend 0
}
check 'models are found beside the command, wherever it is' moved

closed_pipe() {
    { kepler --circular 1 --tend 1e9 2>said && touch quiet; } | head -n 20 >out
    [ -e quiet ]
    [ ! -s said ]
}
check 'it streams, and ends quietly on a closed pipe' closed_pipe

refuses() {
    check "refuses: $2" fails "$@"
}
printf '0 1 0 0\n1 1 1 0\n2 0 1 0\n' >short
printf '0 1 0 0\n1 1 1 0\n1 0 1 0\n' >stuck
printf '0 1 0 0 0 1000 0\n1 1 1 0 0 1000 0\n' >fast
printf '0 -1 0 0\n2 1 0 0\n' >through
refuses 2 'is below the pericentre' kepler --peri 3 --apo 1 --tend 1
refuses 2 '--peri needs --apo' kepler --peri 3 --tend 1
refuses 2 '--vel needs --pos' kepler --vel 1,0,0 --tend 1
refuses 2 '--circular must be positive' kepler --circular 0 --tend 1
refuses 2 'not both --circular and --pos' kepler --circular 1 --pos 1,0,0 --vel 0,1,0 --tend 1
refuses 2 'no orbit' kepler --tend 1
refuses 2 'no galaxy' tt-sample --circular 1 --tend 1
refuses 2 'needs a unit' kepler -g mw2014 --circular 1 --tend 1
refuses 2 'neither a shipped model' tt-sample -g mw2015 --circular 1 --tend 1
refuses 2 '--tend is needed' kepler --circular 1
refuses 2 'give a negative --tstart' kepler --circular 1 --tend -1
refuses 2 '--tol has no effect' kepler --circular 1 --tend 1 --dt 1 --tol 1e-3
refuses 2 '--tol must be between' kepler --circular 1 --tend 1 --tol 1e-20
refuses 2 '--dt must be positive' kepler --circular 1 --tend 1 --dt 0
refuses 2 '--dt is too short' kepler --circular 1 --tend 1 --dt 1e-20
refuses 2 '--units has no effect' kepler --circular 1 --tend 1 --units astro
refuses 2 '--sun-height has no effect' kepler --circular 1 --tend 1 --sun-height 0
refuses 2 '--tend has no effect with --list' tt-sample --list --tend 1
refuses 2 '--circular 8 needs a unit' tt-sample -g mw2014 --circular 8 --tend 1Gyr
refuses 2 'is in nbody units' kepler --circular 8kpc --tend 1
refuses 2 'without --units astro' tt-sample -g mw2014 --orbit short
refuses 2 '--sky needs a galaxy in astro' kepler --sky 1,2,3,4,5,6 --tend 0
refuses 2 'give six values' tt-sample -g mw2014 --sky 1,2,3,4,5 --tend 0
refuses 2 'DEC must be between' tt-sample -g mw2014 --sky 1,92,3,4,5,6 --tend 0
refuses 2 'DIST must not be negative' tt-sample -g mw2014 --sky 1,2,-3,4,5,6 --tend 0
refuses 2 "missing key 'radius'" tt-sample -p 'plummer mass=1' --circular 1 --tend 0
refuses 2 'is not key=value' tt-sample -p 'point-mass mass=1 Msun' --circular 1 --tend 0
refuses 1 'but t = 3 is needed' kepler --orbit short --tend 3
refuses 1 'stuck:3: time must increase' kepler --orbit stuck
refuses 1 'check the units' kepler --orbit fast
refuses 1 'at the centre of point-mass' kepler --pos 0,0,0 --vel 1,0,0 --tend 0
refuses 1 'the centre of point-mass' kepler --orbit through
refuses 1 'too large for a double' tt-sample --pos 0.5,0,0 --vel 0,0,0 --tend 0 \
    -p 'spiral density=1 radius=1 scale-length=1e-4 scale-height=1 pitch=10'
refuses 1 'dwarf sinks to the centre of the host' tt-sample -p 'nfw mass=10 radius=1' \
    -p 'point-mass name=dwarf mass=1 position=2,0,0 velocity=0,1,0 coulomb-log=3' --circular 8 --tend 99
# The time of free fall is pi / sqrt(8).
fall='falls into the centre of point-mass at t = 1.1107207'
refuses 1 "$fall" kepler --pos 1,0,0 --vel 0,0,0 --tend 2
refuses 1 "$fall" kepler --pos 1,0,0 --vel 0,0,0 --tend 2 --dt 2
check 'but follows a fall that ends in time' kepler --pos 1,0,0 --vel 0,0,0 --tend 1.1107

done_testing
