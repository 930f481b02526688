#!/bin/sh
# tt-run's speed, against its peers and against itself. Run it on an idle machine.
#
#     t/bench/run.sh [CASE...]        all_cases lists them
#
# The codes take turns on the same stars, with seed k in round k. A figure is the median over the
# rounds of a ratio of whole wall times. The table goes to standard output, each run to standard error.
#
#   NBODY6TT, NBODY6TT_DOUBLE, PETAR   the peers' programs; a row is skipped where its peer is unset
#   PAIRS=3      rounds                 THREADS=2   threads
#   LIMIT=1200   seconds for one run    SHRINK=1    divides N, to try this script out
#   NEIGHBOURS, PETAR_STEP              replace NBODY6tt's NNBMAX and PeTar's tree step
set -eu

build=${TT_BUILD:-$(cd "$(dirname "$0")/../.." && pwd)/build}
PATH=$build/bin:$PATH
: "${PAIRS:=3}" "${THREADS:=2}" "${LIMIT:=1200}" "${SHRINK:=1}"
export LC_ALL=C OMP_STACKSIZE=128M
all_cases='isolated large globular king binaries tails collapse scaling million'
all_cases="$all_cases threads tide outputs stellar crowd serial memory kernels"
# shellcheck disable=SC2086
[ $# -gt 0 ] || set -- $all_cases
for name; do
    case " $all_cases " in
    *" $name "*) ;;
    *) echo "run.sh: no case '$name'; choose from: $all_cases" >&2 && exit 2 ;;
    esac
done

located() {
    [ -n "$1" ] || return 0
    found=$(command -v "$1") || { echo "run.sh: cannot run $1" >&2 && return 1; }
    realpath "$found"
}
NBODY6TT=$(located "${NBODY6TT:-}")
NBODY6TT_DOUBLE=$(located "${NBODY6TT_DOUBLE:-}")
PETAR=$(located "${PETAR:-}")

work=$(mktemp -d "$build/bench-run.XXXXXX")
trap '[ -e "$work/failed" ] || rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"

calculate() {
    awk "BEGIN { printf \"%.10g\", $1 }"
}

row() {
    printf '%-58s %-22s %s\n' "$1" "$2" "$3"
}

# setting N END THREADS TIDE [tt-cluster's arguments]: starts a case. TIDE is no; or yes for the
# tensors of orbit A; or full for its full force.
setting() {
    n=$(($1 / SHRINK)) end=$2 threads=$3 tide=$4
    shift 4
    model=${*:-plummer}
    rm -f ./*.times ./*.errors
    tt-sample -p 'point-mass mass=1.25e6' --circular 1000 --tend "$(calculate "int($end) + 2")" --dt 0.5 >tide.tt
}

draw_stars() {
    # shellcheck disable=SC2086
    tt-cluster $model -n "$n" --seed "$seed" >stars.tt
    binaries=$(sed -n 's/^# binaries: //p' stars.tt)
    binaries=${binaries:-0}
}

# timed LABEL LAST_WORDS INPUT COMMAND...: runs in the folder job. Adds the seconds to LABEL.times,
# or a dash if the run fails, is out of time, or never prints its last words.
timed() {
    label=$1 last_words=$2 input=$3 status=0
    shift 3
    start=$(date +%s.%N)
    (cd job && OMP_NUM_THREADS=$threads exec timeout --foreground -k 5 "$LIMIT" "$@" <"$input" >out 2>err) || status=$?
    seconds=$(calculate "$(date +%s.%N) - $start")
    if [ $status -eq 0 ] && cat job/out job/err | grep -aq "$last_words"; then
        echo "$seconds" >>"$label.times"
        echo "# $name, N = $n, seed $seed, $label: $seconds s" >&2
    else
        echo - >>"$label.times"
        mkdir -p failed && cp -R job "failed/$name-$label-$seed"
        echo "# $name, seed $seed, $label: did not finish (status $status after $seconds s); see $work/failed" >&2
    fi
}

# keep_error LABEL: standard input is the energy error, which counts if the run finished.
keep_error() {
    if [ "$(tail -n 1 "$1.times")" = - ]; then cat >/dev/null; else cat; fi >>"$1.errors"
}

new_job() {
    rm -rf job && mkdir job
}

# ours LABEL [OPTIONS]: by default, with no output between the start and the end.
ours() {
    new_job
    label=$1
    shift
    [ $# -gt 0 ] || set -- --every "$end"
    case $tide in
    yes) set -- "$@" ../tide.tt ;;
    full) set -- "$@" -g paper-point-mass --circular 1000 --keep-escapers ;;
    *) set -- "$@" --isolated ;;
    esac
    # shellcheck disable=SC2086
    timed "$label" . /dev/null ${meter:-} tt-run --stars ../stars.tt --tend "$end" --threads "$threads" "$@"
    awk '/^#/ { for (k = 2; k <= NF; k++) if ($k == "error") at = k - 1; next }
        { error = $at } END { if (at) print error }' job/out | keep_error "$label"
}

# Our run, under GNU time. Sets `peak` to its memory in bytes.
with_memory() {
    meter='env time -f %M -o peak'
    ours ours
    meter=
    peak=$(calculate "1024 * $(tail -n 1 job/peak)")
}

# nbody6tt LABEL PROGRAM NNBMAX: eta = 0.02. Its energy check fails in a tide, and would stop the run,
# so there it is off; so are chains in the run through core collapse, where they crash or hang.
nbody6tt() {
    [ -n "$2" ] || return 0
    new_job
    tt-convert --to nbody6 stars.tt >job/fort.10
    neighbours=${NEIGHBOURS:-$3} tensors=0 tolerance=2e-4 escapers=0 chains=1 primordial=0 upload=2
    if [ "$tide" = yes ]; then
        tensors=9 tolerance=1 escapers=1
        tt-convert --to nbody6tt --mass "${n}Msun" --radius 1pc tide.tt >job/tt.dat
    fi
    [ "$name" != collapse ] || chains=0
    [ "$binaries" -eq 0 ] || primordial=2 upload=4
    cat >job/input <<END
1 100000
$n 1 10 199 $neighbours 1
0.02 0.02 $(calculate "0.8 * ($neighbours / $n) ^ (1 / 3)") 2 $end $end.5 $tolerance 1 1
0 0 0 0 0 0 1 $primordial 0 0
0 0 0 $tensors 1 1 0 0 0 0
1 $upload $escapers 0 0 2 0 0 0 $chains
0 0 0 0 0 0 0 0 0 1
0 0 0 0 0 0 0 0 0 0
$(calculate "0.16 / $n") $(calculate "4 / $n") 0.2 1 1e-6 0.001
1 1 1 $binaries 0 0.02 0 5
0.5 0 0 0 1
END
    timed "$1" 'END RUN' input "$2"
    # Its own total has too few decimals.
    awk '/ADJUST:/ { sub(/.* DE =/, ""); sum += $1 } END { print sum }' job/out | keep_error "$1"
}

# petar STEP [CHANGEOVER]: it has no tensor mode, so it is spared the tide. Too long a step takes all the memory.
petar() {
    [ -n "$PETAR" ] || return 0
    new_job
    tt-convert --to petar stars.tt >job/stars
    timed petar 'successfully finished' /dev/null prlimit --as=16000000000 "$PETAR" -t "$end" -o "$end" -w 3 -b "$binaries" \
        -s "$(calculate "${PETAR_STEP:-$1}")" ${2:+-r "$2"} --write-group-info 0 stars
    awk '/^Physic:/ { error = $4 / 0.25 } END { print error }' job/out | keep_error petar
}

# median: of the numbers on standard input.
median() {
    sort -g | awk '{ v[NR] = $1 } END { if (NR) printf "%.3g", (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

# compare TITLE TARGET SLOW FAST: the ratio of their times, over the rounds that both finished.
compare() {
    if [ ! -e "$3.times" ]; then
        row "$1" "$2" 'skipped: the peer is not set'
        return
    fi
    paste "$3.times" "$4.times" | grep -Ev '(^|[[:space:]])-($|[[:space:]])' >both || true
    if [ ! -s both ]; then
        row "$1" "$2" 'no round finished'
        return
    fi
    row "$1" "$2" "$(awk '{ print $1 / $2 }' both | median) ($(cut -f 1 both | median) s / $(cut -f 2 both | median) s, $(wc -l <both) of $PAIRS rounds)"
}

rms() {
    awk '{ sum += $1 * $1 } END { if (NR) printf "%.1e", sqrt(sum / NR) }' "$1.errors"
}

# errors TARGET PEER...
errors() {
    error_target=$1 text=$(rms ours)
    shift
    for peer; do
        [ ! -s "$peer.errors" ] || text="$text; $peer $(rms "$peer")"
    done
    row '    energy error, rms over the seeds' "$error_target" "$text"
}

# The peers' settings are the fastest of those tried: see tt-benchmarks(7).
case_isolated() {
    setting 8000 10 "$THREADS" no
    for seed in $(seq "$PAIRS"); do
        draw_stars
        ours ours
        nbody6tt NBODY6tt "$NBODY6TT" 64
    done
    compare "N = $n to t = $end: NBODY6tt over tt-run" 2.5 NBODY6tt ours
    errors 'under 1e-6' NBODY6tt
}

case_large() {
    setting 32000 2 "$THREADS" no
    for seed in $(seq "$PAIRS"); do
        draw_stars
        ours ours
        nbody6tt NBODY6tt "$NBODY6TT" 64
    done
    compare "N = $n to t = $end: NBODY6tt over tt-run" 5 NBODY6tt ours
    errors 'under 1e-6' NBODY6tt
}

# against_petar TITLE TARGET STEP [FILTER CHANGEOVER]: the stars may pass through a filter.
against_petar() {
    for seed in $(seq "$PAIRS"); do
        draw_stars
        "${4:-cat}" <stars.tt >changed.tt && mv changed.tt stars.tt
        ours ours
        petar "$3" "${5:-}"
    done
    compare "N = $n, $1, to t = $end: PeTar over tt-run" "$2" petar ours
    errors '' petar
}

case_globular() {
    setting 131072 0.125 "$THREADS" no
    against_petar Plummer 4 1/512
}

case_king() {
    setting 32768 0.25 "$THREADS" no king --w0 9 --imf kroupa
    against_petar 'W0 = 9, IMF' 'above 1' 1/1024
}

case_binaries() {
    setting 32768 0.25 "$THREADS" yes plummer --imf kroupa --binaries 0.1
    against_petar 'IMF, binaries, tide' 'above 1' 1/512
}

# Every other star goes to a tail, 1 to 3 tidal radii inside or outside orbit A, and has drifted
# along it for up to 600 time units. Its own place and a fifth of its speed give the tail a width.
grow_tails() {
    awk -v OFMT=%.15g -v CONVFMT=%.15g 'BEGIN { srand(1); GM = 1.25e6; R = 1000; V = sqrt(GM / R) }
        /^#/ { print; next }
        {
            $1 *= 2
            if (NR % 2) {
                r = R + (NR % 4 == 1 ? 6.4 : -6.4) * (1 + 2 * rand()); v = sqrt(GM / r)
                phase = (v / r - V / R) * 600 * rand()
                $2 += r * cos(phase) - R; $3 += r * sin(phase)
                $5 = $5 / 5 - v * sin(phase); $6 = $6 / 5 + v * cos(phase) - V; $7 /= 5
            }
            print
        }'
}

# Left to itself, PeTar would take the tails' shear for a velocity dispersion, and all but stop.
case_tails() {
    setting 32768 0.5 "$THREADS" full
    against_petar 'half in tails, full force' 'above 1' 1/256 grow_tails 0.016
}

case_scaling() {
    setting 32768 1 "$THREADS" no
    fewer=$n
    for seed in $(seq "$PAIRS"); do
        for n in "$fewer" $((4 * fewer)); do
            draw_stars
            ours "$n"
        done
    done
    compare "to t = $end: N = $n over N = $fewer" 'under 6.5' "$n" "$fewer"
}

case_million() {
    setting 1000000 0.0625 "$THREADS" no
    seed=1
    new_job
    timed draw . /dev/null tt-cluster plummer -n "$n" --threads "$threads"
    mv job/out stars.tt
    row "N = $n: tt-cluster" 'under 60 s' "$(median <draw.times) s"
    with_memory
    row "    tt-run to t = $end" 'under 3 GB' "$(median <ours.times) s, $(calculate "$peak / 1e9" | median) GB"
    errors ''
}

case_collapse() {
    setting $((500 * SHRINK)) $((1000 / SHRINK / 2 * 2)) 1 yes
    for seed in $(seq "$PAIRS"); do
        draw_stars
        ours ours
        nbody6tt NBODY6tt "$NBODY6TT_DOUBLE" 40
    done
    compare "N = $n on orbit A to t = $end: double NBODY6tt over tt-run" 2.85 NBODY6tt ours
    errors ''
}

case_threads() {
    setting 8000 10 1 no
    for seed in $(seq "$PAIRS"); do
        draw_stars
        threads=1
        ours one
        threads=2
        ours two
    done
    compare "N = $n: one thread over two" 1.8 one two
}

case_tide() {
    setting 8000 10 "$THREADS" no
    for seed in $(seq "$PAIRS"); do
        draw_stars
        tide=no
        ours none
        tide=yes
        ours tide
    done
    compare "N = $n: orbit A over no tide" 'under 1.05' tide none
}

# While supernovae are at their most frequent, over some 13 dynamical times.
case_stellar() {
    for size in 1 3; do
        setting 8000 1 "$THREADS" no
        end=$(calculate "3 * $size ^ 1.5")Myr
        for seed in $(seq "$PAIRS"); do
            tt-cluster king --w0 5 -n "$n" --seed "$seed" --imf kroupa --radius "${size}pc" |
                tt-stellar --age 8Myr >stars.tt
            ours points
            ours evolving --every "$end" --stellar-evolution
        done
        compare "N = $n, $size pc, from an age of 8 Myr: evolving over not" 'under 1.2' evolving points
    done
}

case_outputs() {
    setting 8000 10 "$THREADS" no
    for seed in $(seq "$PAIRS"); do
        draw_stars
        ours none
        ours outputs --every 1
    done
    compare "N = $n: an output every time unit over none" 'under 1.05' outputs none
}

at_once() {
    new_job
    label=$1
    shift
    timed "$label" . ../crowd xargs -P 0 -I % tt-run --stars ../stars.tt --isolated --tend "$end" --every "$end" "$@"
}

# As under make -j: a run for each processor, and one more.
case_crowd() {
    setting 8000 2 "$(nproc)" no
    seq 0 "$threads" >crowd
    for seed in $(seq "$PAIRS"); do
        draw_stars
        at_once single --threads 1
        at_once default
    done
    compare "$(wc -l <crowd) runs at once: default threads over one each" 'near 1' default single
}

case_serial() {
    setting 32000 1 "$THREADS" no
    : >shares
    for seed in $(seq "$PAIRS"); do
        draw_stars
        ours ours --every "$end" --timing
        sed -n 's/.*serial share: *\([0-9.]*\)%.*/\1/p' job/err >>shares
    done
    row "N = $n: serial share of the time" 'under 3%' "$(median <shares)%"
}

case_memory() {
    setting 80000 0.125 "$THREADS" no
    seed=1
    draw_stars
    with_memory
    row "N = $n: memory for each star" 'under 2 kB' "$(calculate "$peak / 1000 / $n" | median) kB"
}

case_kernels() {
    echo
    "$build/t/bench/kernels"
}

row case target measured
for name; do
    "case_$name"
done
