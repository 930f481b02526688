#!/bin/sh
# The population experiment on one machine. t/slurm.sh has it on many.
# shellcheck disable=SC2016 # the dollar is make's
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"
unset MAKEFLAGS MAKELEVEL MFLAGS

cp -r "$TT_BUILD/share/tidaltensor/experiments/population" .
cd population || exit 1
header='# name ra dec dist pmra pmdec vlos mass radius'

study() {
    make -s N=32 AGE=20Myr FORMAT=svg "$@"
}

everything() {
    study -j4
    [ "$(column status out/summary.txt | xargs)" = 'done done done done' ]
    [ "$(column tlast out/summary.txt | xargs)" = '0 0 0 0' ]
    holds 'abs(got / want - 1) < 1e-5' got="$(last mbound out/summary.txt)" \
        want="$(last mbound out/clusters/halo/run.tt)"
    holds 'abs(got / want - 1) < 1e-5' got="$(last rtmin out/summary.txt)" \
        want="$(tt-jacobi --mass 5000Msun out/clusters/halo/tide.tt | column rt | sort -g | head -n 1)"
    grep -q '</svg>' out/summary.svg
}
check 'make -j runs each cluster to today, and sums up' everything

figure() {
    printf '%s\n' "$header" 'a 10 20 5 1 1 0 1e4 1' 'b 10 20 9 1 1 0 1e5 5' \
        'c 10 20 90 0.1 0.1 0 3e12 5' >wide.txt
    study tides CLUSTERS=wide.txt OUT=wide
    { echo points 1 && rows wide/tides.txt | cut -d ' ' -f 3,7; } >../curves
    awk -f "$ROOT/t/lib/picture.awk" logs=1x1y wide/tides.svg ../curves
}
check 'the figure has each cluster at its values, over more than three decades' figure

by_the_model() {
    study EVOLVE=tt-dissolve OUT=model
    want=$(tt-dissolve --mass 5000Msun --radius 12pc --stellar-evolution --every 10Myr \
        model/clusters/halo/tide.tt | last mbound)
    holds 'abs(got / want - 1) < 1e-5 && got < 4500' got="$(last mbound model/summary.txt)" want="$want"
    [ "$(last error model/summary.txt)" = nan ]
    fails 2 'EVOLVE must be' study EVOLVE=guess
}
check 'tt-dissolve can stand in for tt-run' by_the_model

only_what_changed() {
    study >../again
    [ "$(grep -c ': [rt]' ../again)" -eq 0 ]
    sed -i '/^inner/s/8000/9000/; /^halo/s/17.0/16.0/' clusters.txt
    study >../again
    [ "$(grep ': [rt]' ../again | xargs)" = 'inner: run halo: tide halo: run' ]
    fails 2 'disc unfinished' study summary SEED=2
}
check 'an edit redoes only what it touches' only_what_changed

failures() {
    sed -i '/^disc/s/24.0/124.0/; /^inner/s/9000/heavy/' clusters.txt
    fails 2 'disc failed: tt-sample' study SEED=2
    grep 'inner failed: .*heavy' "$SCRATCH/.err"
    [ "$(column status out/summary.txt | xargs)" = 'failed failed done done' ]
    grep -q '</svg>' out/summary.svg
}
check 'failed clusters stop no other, and are reported' failures

refuses() {
    printf '%s\n' "$2" "$3" "${4:-}" >bad.txt
    fails 2 "$1" study CLUSTERS=bad.txt
    [ ! -e ran ]
}
values='10 20 5 1 1 0 1e4 5'
check 'a name stays text' refuses 'row 1: the name' "$header" '$(touch${IFS}ran)'" $values"
check 'two clusters of one name' refuses 'row 2: a second' "$header" "a $values" "a $values"
check 'a short row' refuses 'bad.txt:3' "$header" "a $values" "$values"
check 'a missing column' refuses "no column 'radius'" "${header% *}" "a ${values% *}"
check 'no clusters' refuses 'no rows' "$header" ''

# reads FORMAT: that table, as printf writes it, holds the one cluster.
reads() {
    # shellcheck disable=SC2059 # the table is the format
    printf "$1" >-table
    rm -rf forms
    study CLUSTERS=-table OUT=forms AGE=1Myr
    grep -F -e '--sky 10,20,5,1,2,3 ' forms/clusters/007/tide.tt
    grep -F -e '--mass 1e4Msun --radius 6pc ' forms/clusters/007/run.tt
}
names=${header#? } row='007 10 20 5 1 2 3 1e4 6'
check "a spreadsheet's table, in its own order" reads \
    '\357\273\277mass,name,radius,ra,dec,dist,pmra,pmdec,vlos\r\n1e4,007,6,10,20,5,1,2,3\r\n'
check 'capitals, semicolons, and text with blanks' reads \
    'Note;Name;RA;Dec;Dist;pmRA;pmDec;Vlos;Mass;Radius\n"a ""b"" c";007;10;20;5;1;2;3;1e4;6\n'
check 'comments around the names and after a row' reads "# Mine\n$names\n# checked\n$row # ok\n"
check 'commas among blanks' reads "$header\n007 10,20,5,1,2,3 1e4 6\n"
check 'a comment on the units' reads "# Units: as in the manual\n$header in\n$row 1\n"
check 'units in the names' reads \
    'name ra_deg dec dist_err dist_pc pmra pmdec vlos[m/s] mass radius\n007 10 20 9 5000 1 2 3e3 1e4 6\n'
check 'units in the header' reads \
    "# tt 1 table\n# column-unit: radius kpc\n# column-unit: pmra mas / yr\n$header\n${row%6}0.006\n"
check 'a unit that would need a guess' refuses "radius: its unit 'arcmin'" \
    '# column-unit: radius arcmin' "$header" "$row"
check 'other columns of like names' reads "# M RA $names\n7 8 $row\n"

# The catalogue has no masses. Its distance from the Galactic centre, to 0.01 kpc, is for a Sun
# 0.06 kpc farther out than ours.
globulars() {
    catalogue=$SHARED/samples/baumgardt_orbits_table.txt
    awk -v header="$header" 'NR == 1 { print header }
        NR > 3 { print $1, $2, $3, $6, $11, $13, $9, 1e5, 4 }' "$catalogue" >globulars.txt
    study tides CLUSTERS=globulars.txt AGE=0.01Myr OUT=globulars
    rows globulars/tides.txt | awk 'NR == FNR { if (FNR > 3) { distance[$1] = $8; left++ }; next }
        $2 == "done" && ($3 / 1000 - distance[$1])^2 < 0.08^2 { left--; next }
        { print } END { exit left != 0 }' "$catalogue" -
}
if [ -n "${TT_SANITIZED:-}" ]; then
    skip 'hundreds of commands are slow to start under the sanitizers'
elif have_shared samples/baumgardt_orbits_table.txt; then
    check "each of the Milky Way's globulars gets its tide, at the catalogue's distance" globulars
fi

done_testing
