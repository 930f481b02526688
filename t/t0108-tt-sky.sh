#!/bin/sh
# tt-sky, and orbits from a catalogue.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

astropy=$ROOT/t/data/sky.tt

# agree FILE WANTED TOLERANCE COLUMN...: relative to 1 or to the value; a longitude as an arc.
agree() {
    got=$1 wanted=$2 tolerance=$3
    shift 3
    for name; do
        case $name in ra) latitude=dec ;; l) latitude=b ;; *) latitude=$name ;; esac
        column "$name" "$got" >got.column
        column "$latitude" "$wanted" >latitude.column
        miss=$(column "$name" "$wanted" | paste got.column - latitude.column | awk -v name="$name" '
            { d = $1 - $2; scale = name ~ /^(ra|dec|l|b)$/ || $2 * $2 < 1 ? 1 : $2 }
            name ~ /^(ra|l)$/ { d = (d > 180 ? d - 360 : d < -180 ? d + 360 : d) * cos($3 / 57.29578) }
            { print NF == 3 ? sqrt((d / scale) ^ 2) : "missing" }' | maximum)
        holds "$name <= $tolerance" "$name=$miss"
    done
}

onto_the_sky() {
    tt-convert --to csv -c x,y,z,vx,vy,vz "$astropy" | tt-sky >seen.tt
    agree seen.tt "$astropy" 1e-8 ra dec dist pmra pmdec vlos l b
    holds 'most < 360 && least <= 0' most="$(column ra seen.tt | maximum)" \
        least="$(column ra seen.tt | awk '{ print -$1 }' | maximum)"
}
check 'places and motions are those of astropy, at the poles and the wrap too' onto_the_sky

from_the_sky() {
    tt-convert --to csv -c ra,dec,dist,pmra,pmdec,vlos "$astropy" | tt-sky --reverse >back.tt
    agree back.tt "$astropy" 1e-8 x y z vx vy vz
}
check 'and so are those of --reverse' from_the_sky

at_the_poles() {
    printf 'ra dec dist pmra pmdec vlos\n0 90 2 3 4 5\n0 -90 2 3 4 5\n' | tt-sky --reverse >poles.tt
    tt-sky -c x,y,z,vx,vy,vz,ra,dec,dist,pmra,pmdec,vlos poles.tt | tt-sky --reverse >again.tt
    agree again.tt poles.tt 1e-8 x y z vx vy vz
}
check 'a star on a pole comes back as it was' at_the_poles

another_sun() {
    set -- --sun-distance 8.3kpc --sun-height 0 --sun-velocity 10,250,7km/s
    printf 'x y z vx vy vz\n0 0 0 0 250 7\n' | tt-sky --units astro "$@" >centre.tt
    near "$(last dist centre.tt)" 8.3 1e-12
    near "$(last vlos centre.tt)" -10 1e-9
    near "$(last pmra centre.tt)" 0 1e-12
    tt-sample -g mw2014 --sky 250,-4,5,-4,-6,-40 --tend 0 "$@" | tt-sky >today.tt
    near "$(last ra today.tt)" 250 1e-9
    near "$(last pmdec today.tt)" -6 1e-9
}
check "the Sun is that of the options, or else of the table's header" another_sun

declared_units() {
    printf 'ra[rad],dec[arcmin],distance[pc]\n3.14159265358979,60,500\n' | tt-sky --reverse >a.tt
    printf 'ra dec dist\n180 1 0.5\n' | tt-sky --reverse >b.tt
    agree a.tt b.tt 1e-10 x y z
    tt-sky --reverse "$astropy" | tt-sky | tt-convert --to ecsv | grep "'pmra', unit: 'mas/yr'"
}
check 'units that a table declares are converted, and ours are declared' declared_units

a_snapshot() {
    tt-run -n 50 --mass 100Msun --radius 2pc -g mw2014 --sky 250,-4,5,-4,-6,-40 --tend 1Myr \
        --every 1Myr --snapshots shots >/dev/null
    set -- shots/*
    tt-sky "$1" >shot.tt
    near "$(column dec shot.tt | awk '{ s += $1 } END { print s / NR }')" -4 1e-4
    near "$(column vlos shot.tt | awk '{ s += $1 } END { print s / NR }')" -40 1e-4
    holds 'abs(gx - x - origin) < 1e-9' gx="$(last gx shot.tt)" x="$(last x shot.tt)" \
        origin="$(awk '/galactic-position/ { print $3 }' shot.tt)"
    tt-sky --reverse shot.tt >back.tt
    agree back.tt "$1" 1e-9 x y z vx vy vz
}
check "a snapshot's stars are placed by its header" a_snapshot

bad_input() {
    tt-run -n 20 --mass 100Msun --radius 2pc --isolated --tend 1Myr --snapshots alone >/dev/null
    set -- alone/*
    fails 1 'no galactic-position' tt-sky "$1"
    printf 'x y z\n1 2 3\n' | fails 2 'without --units astro' tt-sky
    tt-cluster plummer -n 5 | fails 2 'nbody' tt-sky
    printf 'x y z vx\n1 2 3 4\n' | fails 1 'vy' tt-sky --units astro
    printf 'ra dec dist\n1 91 3\n' | fails 1 ':2: ' tt-sky --reverse
    printf 'ra dec dist\n1 2 -3\n' | fails 1 'negative' tt-sky --reverse
    printf 'ra dec distance\n1 2 3\n' | fails 1 'has no unit' tt-sky --reverse
    printf 'ra dec dist[km/s]\n1 2 3\n' | fails 1 'should be in kpc' tt-sky --reverse
    printf '# distances in pc\nra dec dist\n1 2 3\n' | fails 0 'speaks of pc' tt-sky --reverse
}
check 'what cannot be placed is refused' bad_input

likely_slips() {
    set -- shots/*
    tt-sky "$1" 2>said >/dev/null
    [ ! -s said ]
    tt-convert --to csv "$1" | fails 0 'taken as Galactocentric' tt-sky
    fails 0 'another Sun' tt-sky --sun-distance 8.3kpc "$1"
    fails 0 'is of t = 1' tt-sky "$2"
    printf 'ra dec dist pmra pmdec vlos\n56.75 24.12 136 20 -45.5 5.7\n' >pleiades
    fails 0 '32040 km/s: is the distance in pc' tt-sky --reverse pleiades
    fails 0 'is the distance in pc' tt-sample -g mw2014 --sky 56.75,24.12,136,20,-45.5,5.7 --tend 0
    fails 2 'give --reverse' tt-sky pleiades
}
check 'a likely slip is pointed out' likely_slips

cat >clusters.csv <<'EOF'
name,ra,dec,dist,pmra,pmdec,vlos
"Open 1",10,20,1,2,3,4
Far_2,250,-4,5,-4,-6,-40
twin,1,1,1,1,1,1
Twin,2,2,2,2,2,2
EOF

from_a_catalogue() {
    tt-sample -g mw2014 --sky 250,-4,5,-4,-6,-40 --tend 9Myr | rows - >typed
    tt-sample -g mw2014 --catalogue clusters.csv --name 'far 2' --tend 9Myr | rows - | cmp - typed
    set -- tt-sample -g mw2014 --tend 0 --catalogue clusters.csv
    fails 1 "no row has 'Far'" "$@" --name Far
    fails 1 'a second row' "$@" --name twin
    fails 2 '--name' "$@"
    fails 2 'are the same file' tt-run -n 9 -m 9Msun -r 1pc -g mw2014 --tend 1Myr \
        --catalogue clusters.csv --name Far_2 -o clusters.csv
}
check '--catalogue gives the orbit of the row that is named' from_a_catalogue

baumgardts_table() {
    tt-sample -g mw2014 --sky 229.019167,-0.121,21.94,-2.754,-2.643,-58.61 --tend 0 | rows - >typed
    tt-sample -g mw2014 --catalogue "$SHARED/samples/baumgardt_orbits_table.txt" --name 'Pal 5' \
        --tend 0 2>said | rows - | cmp - typed
    [ ! -s said ]
}
have_shared samples/baumgardt_orbits_table.txt &&
    check "Baumgardt's table is read as it is" baumgardts_table

added_components() {
    set -- --pos 8,1,2kpc --vel 0,-200,0km/s --tend 0
    extra='plummer mass=1e9Msun radius=1kpc position=7,0,1kpc'
    holds 'abs(both - model - extra) < 1e-15 && abs(extra) > 1e-5' \
        both="$(tt-sample -g mw2022 -p "$extra" "$@" | last Txz)" \
        model="$(tt-sample -g mw2022 "$@" | last Txz)" extra="$(tt-sample -p "$extra" "$@" | last Txz)"
    fails 2 'without a cutoff, beta must be above 2' tt-sample -g mw2022 "$@" \
        -p 'spheroid density=1Msun/pc3 radius=1kpc gamma=1 beta=2'
    fails 2 'scale-height must be' tt-sample -g mw2022 "$@" \
        -p 'exponential-disc mass=1Msun scale-length=3pc scale-height=300pc'
}
check '-p adds to the model of -g' added_components

done_testing
