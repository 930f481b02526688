#!/bin/sh
# Pictures tell the truth: each is read by its numbered ticks, and must show the table's values.
# This tests the gnuplot on the PATH; versions 5 and 6 differ, so try both.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

FORMATS='svg text'

# curve lines|points PANEL TABLE X Y [NAME]: adds to what the next picture must show.
curve() {
    echo "$1 $2 ${6:-}" >>curves
    column "$4" "$3" >across
    column "$5" "$3" | paste across - >>curves
}

# shows SETTINGS ARGUMENT...: tt-plot draws those curves. See picture.awk for the settings.
shows() {
    settings=$1
    shift
    mv curves wanted
    for format in $FORMATS; do
        echo "tt-plot --format $format $*"
        tt-plot --format "$format" "$@" >picture 2>complaints || echo failed >>complaints
        sed '/which a logarithmic axis leaves out/d' complaints | diff /dev/null -
        # shellcheck disable=SC2086 # a list
        awk -f "$ROOT/t/lib/picture.awk" $settings picture wanted >"notes.$format" ||
            { cat "notes.$format" && false; }
    done
}

# table VALUE...: with the values as a and, the other way round, as b.
table() {
    printf '%s\n' "$@" | awk 'BEGIN { print "# t a b" } { v[NR] = $1 }
        END { for (k = 1; k <= NR; k++) print k, v[k], v[NR + 1 - k] }' >ab.tt
}

# spans linear|log VALUE...: on both axes, and in panels side by side.
spans() {
    scale=$1 logs=
    [ "$scale" = linear ] || logs=logs=1x1y2y
    shift
    table "$@"
    curve points 1 ab.tt b a
    curve points 2 ab.tt t b
    shows "$logs" -x b -y a -x t -y b "--$scale" a,b --style points ab.tt
    curve lines 1 ab.tt b a
    shows "$logs" -x b -y a "--$scale" a,b ab.tt
}

while read -r scale values; do
    # shellcheck disable=SC2086 # a list
    check "a $scale axis through $values" spans "$scale" $values
done <<'LIST'
log 60 1000 140000
log 3 4 5
log 0.9 2 6
log 7 40 300
log 0.013 0.4 8
log 2e-9 3e-5 0.7
log 4e-20 1 6e25
log 1e-299 1 1e299
log 2e-200 3e-200 7e-199
log 1000.01 1000.02 1000.05
log 5 5 5
linear -3 0.5 11
linear 0 0 0
linear -7e-5 1e-5 4e-4
linear 99999 400000 2300000
linear 1.00001 1.00002 1.00005
linear 2459000.1 2459000.4 2459000.9
linear -1.23451e-11 -1.23454e-11 -1.23459e-11
linear 1e-290 2e-290 7e-290
linear -4e290 1e290 3e290
linear 1e15 3e15 9e18
LIST

# within linear|log LOW:HIGH VALUE...: the user's limits, on both axes.
within() {
    scale=$1 range=$2 logs=
    [ "$scale" = linear ] || logs=logs=1y2x
    shift 2
    table "$@"
    curve lines 1 ab.tt t a
    curve lines 2 ab.tt a t
    shows "cropped=1 $logs" -x t -y a -x a -y t "--$scale" a --range "a=$range" --range t=0:6 ab.tt
}

while read -r scale range values; do
    # shellcheck disable=SC2086 # a list
    check "a $scale axis of $range" within "$scale" "$range" $values
done <<'LIST'
log 3:7e5 1 60 1000 140000 1e7
log 1e-3:1e3 1e-3 1 1e3
log 2.1:9.9 2 3 9
log 2.1:11 2 3 9
log 40: 1 60 1000 140000
log :3e4 1 60 1000 140000
linear 0.1:0.7 0.1 0.3 0.7
linear 1:1.000000001 1.0000000001 1.0000000004 1.0000000008
linear -1000000.3:-1000000.1 -1000000.25 -1000000.2 -1000000.12
linear 0:1 0.2 1e12 0.5 -1e30 0.7
linear 0:1 -5 5 0.5
linear 1:1.0001 -2e5 3e5 1.00005 7e3
log 1:1.001 1e-99 1e99 1.0005
LIST

gaps() {
    table 1 2 nan 3 inf 4 5 0 6 7 -1 8
    curve lines 1 ab.tt t a
    shows '' -y a ab.tt
    curve lines 1 ab.tt t a
    shows logs=1y -y a --log a ab.tt
    grep 'a is .* in 2 of 12 rows' complaints
}
check 'a value that cannot be drawn leaves a gap, and one between two gaps is seen' gaps

no_floor() {
    printf '# t phi1\n1 -1\n2 -2\n3 -90\n' >angle.tt
    curve lines 1 angle.tt t phi1
    shows '' angle.tt
}
check 'only a potential has its well cut off' no_floor

tt-sample -g mw2014 --pos 9,0,0kpc --vel 0,-90,60km/s --tend 100Myr --dt 2Myr >orbit.tt
tt-sample -g paper-point-mass --circular 1000 --tend 0 >instant.tt
awk '/^#/ { print; next } { for (k = 8; k <= 10; k++) $k /= 1000; print }' CONVFMT=%.17g orbit.tt >kpc.tt
tt-eigen orbit.tt >eigen.tt
tt-escape --mass 1e5Msun orbit.tt >escape.tt
tt-jacobi --mass 1e5Msun orbit.tt >rt.tt
tt-spectrum --tol 1 orbit.tt >spectrum.tt
tt-jacobi --mass 1 --profile instant.tt >profile.tt
tt-jacobi --mass 1 --contour 0.95 instant.tt >contour.tt
tt-jacobi --mass 1 --surface --steps 3 instant.tt >surface.tt
tt-cluster plummer -n 50 >stars.tt
tt-run --stars stars.tt --isolated --tend 4 --every 1 >run.tt 2>/dev/null

# view NAME SETTINGS TABLE STYLE X PANEL:Y[:LEGEND]...
view() {
    name=$1 settings=$2 file=$3 style=$4 x=$5
    shift 5
    for each; do
        IFS=: read -r panel y legend <<LINE
$each
LINE
        curve "$style" "$panel" "$file" "$x" "$y" "$legend"
    done
    shows "$settings" --view "$name" "$file"
}
check 'the run' view run logs=1y run.tt lines t 1:r10:r10 1:r50:r50 1:r90:r90 2:mbound
check 'the escape times' view escape logs=1y escape.tt lines t 1:tesc 2:tdiss_rel
check 'the tidal radius' view rt logs=1y rt.tt lines t 1:rt
check 'the eigenvalues' view eigenvalues '' eigen.tt lines t 1:l1:λ1 1:l2:λ2 1:l3:λ3
check 'the spectrum' view spectrum logs=1x1y spectrum.tt lines f 1:power
check 'the profile' view profile cropped=1 profile.tt lines r 1:phix 1:phiy 1:phiz 1:phic
check 'the contour' view contour '' contour.tt lines x 1:z
check 'the stars' view stars '' stars.tt points x 1:y 2:z

tt-cluster plummer -n 200 --imf kroupa --imf-max 5Msun --radius 30pc |
    tt-run --stars - --stellar-evolution -g mw2014 --sky 0,20,1,1,1,1 --tend 0 --snapshots shots \
        >/dev/null 2>&1
tt-sky shots/* >sky.tt
tt-profile --mass-function --bins 4 sky.tt >masses.tt
tt-dissolve -n 1000 --mass 1e4Msun --radius 3pc --every 10Myr orbit.tt >model.tt 2>/dev/null

# with_errors PANEL TABLE X Y DEGREES: a line, and bars of 1/sqrt(DEGREES n) in the logarithm.
with_errors() {
    curve lines "$1" "$2" "$3" "$4"
    column n "$2" >counts
    column "$4" "$2" | paste across - counts | awk -v panel="$1" -v degrees="$5" '{
        error = exp(1 / sqrt(degrees * $3))
        printf "lines %d\n%.17g %.17g\n%.17g %.17g\n", panel, $1, $2 / error, $1, $2 * error }' >>curves
}

# density DEGREES OPTION...
density() {
    degrees=$1
    shift
    tt-profile "$@" sky.tt >density.tt
    with_errors 1 density.tt r density 1
    with_errors 2 density.tt r sigma "$degrees"
    shows logs=1x1y2x --view profile density.tt
}
check 'the density and the dispersion, with their errors' density 6
check 'in projection, each star gives only one velocity' density 2 --projected z

mass_function() {
    with_errors 1 masses.tt m dndm 1
    shows logs=1x1y --view mass-function masses.tt
}
check 'the mass function' mass_function
check 'the colour-magnitude diagram' view cmd logs=1x1y sky.tt points teff 1:lum
check "a model's run" view run logs=2y model.tt lines t 1:mbound 2:r50:r50 2:rt:rt

orbit() {
    curve lines 1 kpc.tt x y
    curve lines 2 kpc.tt x z
    shows '' --view orbit orbit.tt
    grep -F 'x [kpc]' picture
    curve lines 1 orbit.tt x y
    shows '' -x x -y y --axis-label 'x=x in pc' --axis-label 'y=y in pc' orbit.tt
}
check 'the orbit is in kpc, unless its axes are named' orbit

sky() {
    column ra sky.tt | awk 'BEGIN { print "# ra" } { print $1 - 360 * ($1 > 180) }' >east
    column dec sky.tt | sed '1i dec' | paste east - >unwrapped.tt
    curve points 1 unwrapped.tt ra dec
    curve points 2 sky.tt pmra pmdec
    shows cropped=1 sky.tt
    tt-plot --script sky.tt | grep -m 1 -E '^set xrange \[[0-9.]+:-[0-9.]+\]'
}
check 'the sky has east to the left, and no edge at RA = 0' sky

letters() {
    tt-plot --format svg --panel-label '(a)' --panel-label '(b)' run.tt | grep -o '([ab])' >found
    [ "$(xargs <found)" = '(a) (b)' ]
    fails 2 'once for each of the 2 panels' tt-plot --panel-label '(a)' run.tt
}
check 'panels take labels' letters

# surface TABLE SETTINGS ARGUMENT...
surface() {
    file=$1 settings=$2 FORMATS=svg
    shift 2
    { echo points 1 && rows "$file"; } >curves
    shows "solid=1 $settings" --view surface --style points "$@" "$file"
}
printf '# x y z\n1 2e-7 60\n3 5e-7 1000\n2 3e-7 140000\n' >solid.tt
check 'the surface' surface surface.tt ''
check 'in a tall box' surface surface.tt '' --range z=-70:90
check 'in a flat one' surface surface.tt '' --range x=-300:300
check 'with a logarithmic axis' surface solid.tt logs=1z --log z
flat_surface() {
    FORMATS=text
    view surface '' surface.tt lines x 1:y 2:z
}
check 'and in text, from two sides' flat_surface

stack() {
    curve lines 1 kpc.tt x y
    curve lines 2 kpc.tt x vx
    shows '' -x x -y y -y vx orbit.tt
}
check 'a map in a stack lines up with the numbers under it' stack

sliver() {
    curve lines 1 kpc.tt x y
    shows cropped=1 -x x -y y --range x=8kpc:8.1kpc --range y=-9kpc:9kpc orbit.tt
}
check 'a map too thin for its numbers is not drawn to scale' sliver

overlay() {
    set --
    for k in 1 2 3; do
        printf '# t a\n1 %s\n2 %s\n' "$k" "${k}e$k" >"table$k"
        curve lines 1 "table$k" t a "table$k"
        set -- "$@" "table$k"
    done
    shows logs=1y --log a "$@"
}
check "each table has its legend's colour" overlay

mixed() {
    table -1 -2 -3
    curve lines 1 ab.tt t a
    curve lines 2 spectrum.tt f power
    curve lines 3 ab.tt a b
    shows logs=2x2y -x t -y a -x f -y power -x a -y b --log f,power --label '' --label '' \
        ab.tt spectrum.tt --units astro
}
check 'logarithmic and linear panels take turns' mixed

small() {
    table 1000001 1000020 1000050
    for each in svg:3x2 text:40x16; do
        FORMATS=${each%:*}
        curve lines 1 ab.tt b a
        shows '' -x b -y a --size "${each#*:}" ab.tt
    done
    fails 2 'no room' tt-plot -x b -y a --size 16x16 ab.tt
}
check 'a small page has fewer numbers, or is refused' small

marks() {
    FORMATS=svg
    printf '# t l1\n0 1\n1 -1\n2 -1\n3 3\n4 -1\n' >spells.tt
    curve lines 1 spells.tt t l1
    shows '' --guide t=1.5 --guide l1=2 spells.tt
    [ "$(sort -u notes.svg | xargs)" = 'guide 1x 1.5 guide 1y 2 shade 1 0.5 2.25 shade 1 3.75 4' ]
    curve lines 1 spells.tt t l1
    shows cropped=1 --range t=1:3.9 spells.tt
    [ "$(xargs <notes.svg)" = 'shade 1 1 2.25 shade 1 3.75 3.9' ]
    printf '# t l1\n0 -1\n1 -1\n2 1\n300 1e4\n' >spells.tt
    curve lines 1 spells.tt t l1
    shows logs=1x1y --log t,l1 --guide t=30 --guide l1=70 spells.tt
    [ "$(sort -u notes.svg | xargs)" = 'guide 1x 30 guide 1y 70 shade 1 1 1.5' ]
}
check 'guides and compressive spells lie at their values' marks

# The terminal places ticks and curves alike, so what holds of the SVG holds of these.
other_formats() {
    for file in run.tt spectrum.tt surface.tt stars.tt; do
        tt-plot --script --format svg "$file" | grep -v '^set terminal' >svg.gp
        for format in png pdf; do
            tt-plot --script --format "$format" "$file" | grep -v '^set terminal' | cmp - svg.gp
        done
    done
}
check 'PNG and PDF are drawn by the same commands as SVG' other_formats

done_testing
