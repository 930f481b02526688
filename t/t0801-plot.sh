#!/bin/sh
# tt-plot: which picture, which numbers in it, and that no text becomes a command.
# shellcheck disable=SC2016 # the dollars and backquotes are gnuplot's
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

tt-sample -g mw2014 --pos 9,0,0kpc --vel 0,-90,60km/s --tend 100Myr --dt 1Myr >orbit.tt
tt-sample -g paper-point-mass --circular 1000 --tend 20 --dt 1 >circle.tt
tt-cluster plummer -n 50 >stars.tt
cat >run.tt <<'TABLE'
# tt 1 run
# units: nbody
# t mbound r10 r50 r90 rt
0 1 0.3 0.8 2 inf
1 0.9 0.2 0.9 3 6
TABLE
# Its largest eigenvalue runs 1, -1, -1, 3, -1.
printf '%s 0 0 -5 0 -6\n' '0 1' '1 -1' '2 -1' '3 3' '4 -1' >spells.tt

# block NAME: the rows of one data block of the script on standard input.
block() {
    sed -n "/^\$$1 << END/,/^END/p" | sed '1d;$d'
}

# shows TEXT [ARGUMENT...]: gnuplot draws it without a word of complaint, and TEXT is in it.
shows() {
    text=$1
    shift
    tt-plot --format svg "$@" >picture.svg 2>complaints
    cat complaints
    [ ! -s complaints ]
    sed 's/<[^>]*>//g' picture.svg | tr -d '\n\t' | grep -qF -e "$text"
}

tt-jacobi --mass 1e5Msun orbit.tt >rt.tt
tt-escape --mass 1e5Msun orbit.tt >escape.tt
tt-spectrum --tol 1 orbit.tt >spectrum.tt
tt-jacobi --mass 1 --surface --steps 2 circle.tt >surface.tt
tt-jacobi --mass 1 --profile circle.tt >profile.tt
tt-jacobi --mass 1 --contour 0.95 circle.tt >contour.tt

check 'a tensor stream gets its eigenvalues, with units' shows 'λ1, λ2, λ3 [Myr−2]' orbit.tt
check 'or its orbit' shows 'z [kpc]' --view orbit orbit.tt
check 'tt-jacobi gets rt' shows 'rt [pc]' rt.tt
check 'tt-escape gets the escape time' shows 'tesc [Myr]' escape.tt
check 'a spectrum' shows 'frequency [Myr−1]' spectrum.tt
check 'a run' shows 'r10, r50, r90 [N-body units]' run.tt
check 'stars' shows 'z [N-body units]' stars.tt
check 'the Jacobi surface' shows 'z [N-body units]' surface.tt
check 'a profile' shows 'Φ(x)' profile.tt
check 'a contour' shows 'z [N-body units]' contour.tt
check 'overlaid files are named in a legend' shows 'rt.tt' orbit.tt rt.tt
check '-x and -y choose columns' shows 'vx [km s−1]' -x x -y vx orbit.tt
check 'a constant column' shows 'λ1' -y l1 circle.tt
check 'a column with one finite value' shows 'rt' -y rt run.tt
printf '# t rt\n0 inf\n1 nan\n' >boundless.tt
check 'or with none, beside another' shows boundless.tt -y rt run.tt boundless.tt
check 'panels may come from different kinds of table' shows 'Mbound' -y l1 -y mbound circle.tt run.tt

check 'each unit follows its columns' shows 'x, y [pc]; vx [km s−1]' -y x,y,vx orbit.tt
printf '# units: astro\n# f error\n1 2\n3 4\n' >own.tt
own_words() {
    tt-plot own.tt >picture.txt
    [ "$(grep '[a-z]' picture.txt | xargs)" = 'error f' ]
}
check "a user's f is no frequency, nor their error one of energy" own_words

declared_units() {
    for unit in kpc pc; do
        printf '# tt 1 table\n# units: astro\n# column-unit: rt %s\n# column-unit: age d\n%s\n' \
            $unit '# t rt age' >$unit.tt
        printf '1 2 3\n4 5 6\n' >>$unit.tt
    done
    shows 'rt [kpc]; age [d]' -y rt,age --range rt=1:7 kpc.tt
    shows 'rt [pc]' -y rt --range rt=1pc:1kpc pc.tt rt.tt
    fails 1 'rt.tt: column rt is in pc, but in kpc' tt-plot -y rt kpc.tt rt.tt
}
check 'a column keeps the unit that its table declares, and shares no axis with another' declared_units

formats() {
    for format in png pdf svg; do tt-plot -o "picture.$format" run.tt; done
    head -c 4 picture.png | grep -q PNG
    head -c 4 picture.pdf | grep -q '%PDF'
    tail -n 3 picture.svg | grep -q '</svg>'
    tt-plot --size 60x20 <orbit.tt >picture.txt
    grep -qF 't [Myr]' picture.txt
    [ "$(wc -L <picture.txt)" -le 60 ]
    [ "$(tail -c 1 picture.txt | wc -l)" -eq 1 ]
}
check 'PNG, PDF, SVG and text' formats

spells() {
    tt-plot --script -o x.png spells.tt >script.gp
    [ "$(block table1 <script.gp | cut -d ' ' -f 2 | xargs)" = '1 -1 -1 3 -1' ]
    [ "$(block compressive1 <script.gp | xargs)" = '0.5 2.25 3.75 4' ]
    shows compressive spells.tt
}
check 'compressive spells end where l1 crosses zero' spells

rings() {
    [ "$(tt-plot --script surface.tt | block table1 | grep -c '^$')" -eq 4 ]
}
check 'the five rings of a surface stay apart' rings

script_draws_the_same() {
    tt-plot -o direct.png rt.tt
    tt-plot --script -o edited.png rt.tt >script.gp
    [ ! -e edited.png ]
    gnuplot -d script.gp
    cmp direct.png edited.png
}
check '--script draws the same picture' script_draws_the_same

ranges() {
    tt-plot --script -y vx --range t=10Myr:0.05Gyr --range vx=-3km/s:4km/s orbit.tt >script.gp
    grep -qxF 'set xrange [10:50]' script.gp
    grep -qxF 'set yrange [-3:4]' script.gp
}
check '--range takes units' ranges

scales() {
    [ "$(tt-plot --script spectrum.tt | grep 'set logscale' | xargs)" = 'set logscale x set logscale y' ]
    tt-plot --script --linear power spectrum.tt >script.gp
    [ "$(grep 'set logscale' script.gp | xargs)" = 'set logscale x unset logscale y' ]
}
check 'a spectrum is logarithmic, unless --linear says not' scales

guides() {
    set -- -y vx -y vy --guide t=0.02Gyr --guide t=1Gyr --guide vx=-3km/s orbit.tt
    shows vx "$@"
    tt-plot --script "$@" | sed -n 's/^set arrow from \(.*\) to .*/\1/p; /^unset arrow/p' >drawn
    printf '%s\n' 'unset arrow' 'first 20, graph 0' 'graph 0, first -3' 'unset arrow' \
        'first 20, graph 0' | diff - drawn
}
check '--guide crosses the panels that show its column, within their limits' guides

# looks STYLE: how many different samples the legend of twenty tables has.
looks() {
    set -- --style "$1"
    for k in $(seq 20); do set -- "$@" --label "table$k" run.tt; done
    shows table20 -y mbound "$@" >&2
    tt-plot --script --format svg -y mbound "$@" |
        awk '$1 == "keyentry" { $5 %= 8; sub(/title.*/, ""); print }' | sort -u | wc -l
}
many_tables() {
    for style in lines dashed points dots; do [ "$(looks $style)" -eq 20 ]; done
}
check 'more tables than colours each look different' many_tables

text_stays_text() {
    for text in '`touch ran`' "'';system 'touch ran'#" '";system "touch ran";"' 'a_b^{c}@d\n\101' \
        '100% $x ~ #1'; do
        cp run.tt "$text"
        shows "$text" -- "$text" run.tt
        shows "$text" --title "$text" run.tt
        shows "$text" --axis-label "t=$text" run.tt
    done
    shows 'a&lt;b&amp;c' --label 'a<b&c' run.tt
    shows 'one system' --label "$(printf 'one\nsystem "touch ran"')" run.tt
    printf '# t `touch${IFS}ran`\n0 1\n1 2\n' >named.tt
    shows '`touch${IFS}ran`' named.tt
    tt-plot --script -o '|touch ran #.svg' run.tt | gnuplot -d
    [ -s '|touch ran #.svg' ]
    [ ! -e ran ]
}
check 'labels and the names of files and columns stay text' text_stays_text

older_picture_survives() {
    echo old >kept.png
    printf '# t y\n0 1\n1 x\n' >bad.tt
    fails 1 'bad.tt:3' tt-plot -o kept.png bad.tt
    mkdir broken
    printf '#!/bin/sh\necho half\nexit 1\n' >broken/gnuplot
    chmod +x broken/gnuplot
    fails 1 'gnuplot failed' env PATH="$PWD/broken:$PATH" tt-plot -o kept.png run.tt
    fails 1 gnuplot-nox env PATH="$TT_BUILD/bin" tt-plot -o kept.png run.tt
    [ "$(cat kept.png)" = old ]
}
check 'a failure leaves the older picture' older_picture_survives

input_survives() {
    cp run.tt table.svg
    ln table.svg hard.png
    ln -s table.svg soft.pdf
    for output in table.svg ./table.svg hard.png soft.pdf; do
        fails 2 'same file' tt-plot -o "$output" run.tt table.svg
        fails 2 'same file' tt-plot --script -o "$output" table.svg
        fails 2 'same file' tt-plot -o "$output" <table.svg
    done
    fails 2 'same file' sh -c 'tt-plot table.svg >>table.svg'
    cmp run.tt table.svg
}
check 'a picture is never drawn over its table' input_survives

head -n 3 run.tt >empty.tt
ln -s /dev/full full.svg
check 'a failed write' fails 1 'full.svg: cannot write' tt-plot -o full.svg run.tt
check 'no rows' fails 1 'no rows' tt-plot empty.tt
check 'a missing column' fails 1 nope tt-plot -y nope run.tt
check 'a view that does not suit' fails 1 r10 tt-plot --view run orbit.tt
check 'tables with nothing in common' fails 1 '-x and -y' tt-plot run.tt stars.tt
check 'nothing positive on a logarithmic axis' fails 1 positive tt-plot -y l3 --log l3 orbit.tt
check 'no rows within the range across' fails 1 'in that range' tt-plot --range t=5:6 run.tt
printf '# t y\n0 1e308\n1 -1e308\n' >vast.tt
check 'an axis that overflows' fails 1 'y is too wide' tt-plot vast.tt
check 'a range lost in rounding' fails 1 'too narrow' tt-plot --range t=1:1.0000000000001 run.tt
check 'mixed units' fails 2 nbody tt-plot orbit.tt circle.tt
check 'an unknown format' fails 2 '.png, .svg or .pdf' tt-plot -o x.jpg run.tt
check 'too few labels' fails 2 'each of the 2' tt-plot --label a run.tt run.tt
check 'a range without its unit' fails 2 Myr tt-plot --range t=1:2 orbit.tt
check 'a range of a column that is not drawn' fails 2 "no column 'rt'" tt-plot --range rt=1:2 run.tt
check 'a backward range' fails 2 'not below' tt-plot --range t=2:1 run.tt
check 'a guide without its unit' fails 2 Myr tt-plot --guide t=1 orbit.tt
check 'a guide on a surface' fails 2 surface tt-plot --guide x=0 surface.tt
check '-x alone' fails 2 'without -y' tt-plot -x t run.tt

done_testing
