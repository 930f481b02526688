#!/bin/sh
# Checkpoints: the same bytes after a break, and nothing lost or repeated after an accident.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"
# shellcheck source=t/lib/run.sh
. "$ROOT/t/lib/run.sh"

# Long enough for the core to collapse and binaries to form, in a tide that takes many stars.
POINT_MASS='point-mass mass=8e6'
END=60
orbit_a --tend $END >a.tt
evolve() {
    tt-run -n 50 --every 2.5 --escape-radius 2 "$@"
}
evolve --escapers whole.gone --snapshots whole --threads 1 a.tt >whole.tt

collapsed() {
    holds 'binaries > 0 && gone > 3' binaries="$(largest nbinary whole.tt)" \
        gone="$(rows whole.gone | wc -l)"
}
check 'the unbroken run forms binaries and loses stars' collapsed

threads() {
    evolve --threads 2 --escapers two.gone a.tt >two.tt
    same_rows whole.tt two.tt
    same_rows whole.gone two.gone
    for count in 1 2 5; do
        tt-cluster plummer -n 1000 --imf kroupa --binaries 0.1 |
            tt-run --stars - --tend 0.1 --threads $count --snapshots $count a.tt >$count.tt
        same_rows 1.tt $count.tt
        same_rows 1/*1.tt $count/*1.tt
    done
}
check 'any number of threads gives the same bytes' threads

multipoles() {
    set -- -n 12100 --isolated --every 0.0005 --device cpu
    tt-run "$@" --tend 0.001 --threads 1 >one.tt
    tt-run "$@" --threads 3 --tend 0.0005 --checkpoint large --output three.tt
    tt-run --resume large --tend 0.001 --threads 2 --device cpu --output three.tt
    same_rows one.tt three.tt
    tt-run "$@" --tend 0.001 --direct >direct.tt
    test "$(last r50 direct.tt)" != "$(last r50 one.tt)"
    near "$(last r50 direct.tt)" "$(last r50 one.tt)" 1e-6
}
check 'so does a cluster large enough for multipoles, which --direct does without' multipoles

# direct-sum's orbits would take too long here, so --direct is the reference.
many_binaries() {
    tt-cluster king --w0 7 -n 20500 --imf kroupa --binaries 0.02 --a-min 1e-4 --a-max 2e-3 >many.tt
    set -- --stars many.tt --isolated --tend 0.004 --every 0.004 --device cpu
    tt-run "$@" --threads 1 >one.tt
    tt-run "$@" --threads 3 >three.tt
    same_rows one.tt three.tt
    tt-run "$@" --direct >direct.tt
    test "$(column energy one.tt | head -n 1)" != "$(column energy direct.tt | head -n 1)"
    near "$(column energy one.tt | head -n 1)" "$(column energy direct.tt | head -n 1)" 2.5e-8
    near "$(last error one.tt)" 0 3e-7
    near "$(last nbound one.tt)" "$(last nbound direct.tt)" 0
}
check 'and one with binaries, large enough for its potentials to come from a tree' many_binaries

resumed() {
    evolve --tend 20 --checkpoint ck --escapers gone --snapshots parts a.tt >parts.tt
    evolve --tend 50 --resume ck --checkpoint ck --escapers gone --snapshots parts a.tt >>parts.tt
    tt-run --resume ck --escapers gone --snapshots parts --threads 2 <a.tt >>parts.tt
    same_rows whole.tt parts.tt
    same_rows whole.gone gone
    for snapshot in whole/*; do
        same_rows "$snapshot" "parts/${snapshot#whole/}"
    done
    test "$(grep -c '^# tt 1' parts.tt)" = 1
}
check 'a resumed run gives the bytes of an unbroken one' resumed

off_grid() {
    evolve --tend 11.1 --checkpoint odd a.tt >first.tt
    test -z "$(tt-run --resume odd --tend 11.1 a.tt | rows)"
    tt-run --resume odd --tend 20 a.tt >second.tt
    test "$(last t first.tt)" = 11.1
    cat first.tt second.tt | grep -v '^11.1 ' >joined.tt
    rows whole.tt | head -n 9 >wanted.tt
    same_rows wanted.tt joined.tt
}
check 'an end between two outputs leaves no trace' off_grid

other_tides() {
    printf '%s\n' 'components:' '  - {kind: point-mass, mass: 1.25e6}' >galaxy.yaml
    for tide in --isolated '-g galaxy.yaml --peri 1000 --apo 3000'; do
        # shellcheck disable=SC2086
        set -- $tide
        evolve "$@" --tend 10 >wanted.tt
        evolve "$@" --tend 5 --checkpoint other --output got.tt
        tt-run "$@" --tend 10 --resume other --output got.tt
        same_rows wanted.tt got.tt
    done
    fails 2 'takes the galaxy and the orbit again; they were: --peri 1000' tt-run --resume other
    fails 2 '--apo would change the physics' \
        tt-run --resume other -g galaxy.yaml --peri 1000 --apo 3001
    echo '  - {kind: plummer, mass: 1, radius: 1}' >>galaxy.yaml
    fails 2 '--galaxy would change the physics' tt-run --resume other "$@"
    fails 2 'a stream would change the physics' tt-run --resume other a.tt
}
check 'isolated and full-force runs resume too' other_tides

# wait_for_rows COUNT FILE
wait_for_rows() {
    tries=0
    until [ -e "$2" ] && [ "$(rows "$2" | wc -l)" -ge "$1" ]; do
        tries=$((tries + 1))
        test $tries -lt 6000
        sleep 0.01
    done
}

# stop SIGNAL ROWS OPTIONS...: signals a run once it has that many rows. Its stream stalls a little
# later, so however fast the machine is, the run is still there. Sets `status`.
stop() {
    signal=$1 count=$2
    shift 2
    rm -f pipe
    mkfifo pipe
    tt-run "$@" pipe 2>said &
    victim=$!
    exec 3>pipe
    awk -v end="$count" '/^#/ || $1 < 2.5 * end + 10' a.tt >&3
    wait_for_rows "$count" run.tt
    kill -s "$signal" $victim
    status=0
    wait $victim || status=$?
    exec 3>&-
}

signalled() {
    rm -f ck run.tt gone
    stop "$1" "$2" -n 50 --every 2.5 --escape-radius 2 --checkpoint ck --output run.tt --escapers gone
    test $status = 1
    grep "stopped by SIG$1; --resume ck goes on from t = " said
    tt-run --resume ck a.tt | cat run.tt - >joined.tt
    same_rows whole.tt joined.tt
}
check 'SIGTERM leaves a checkpoint' signalled TERM 3
check 'SIGINT does' signalled INT 10
check 'SIGUSR1 does' signalled USR1 18

# killed SECONDS: between checkpoints.
killed() {
    rm -rf ck run.tt gone parts
    set -- --checkpoint ck --checkpoint-every "$1" --output run.tt --escapers gone --snapshots parts
    stop KILL 3 -n 50 --every 2.5 --escape-radius 2 "$@"
    for count in 7 11 16 19; do
        stop KILL $count --resume ck "$@"
        test $status = 137
    done
    tt-run --resume ck "$@" a.tt
    same_rows whole.tt run.tt
    same_rows whole.gone gone
    test "$(cd whole && echo *)" = "$(cd parts && echo *)"
}
check 'after kill -9 no row and no escaper is lost or repeated' killed 1000
check 'nor when it falls among the checkpoints' killed 0

appended() {
    evolve --tend 10 --checkpoint ck a.tt >run.tt
    { tt-run --resume ck --tend 30 a.tt && printf '32.5 10'; } >>run.tt
    tt-run --resume ck a.tt >>run.tt
    same_rows whole.tt run.tt
    echo precious >mine
    fails 1 'mine: this is not the table' tt-run --resume ck --escapers mine a.tt
    fails 1 'not with these columns' tt-run --resume ck --output run.tt -c t,n a.tt
    tt-run --resume ck --tend 20 a.tt >>mine
    test "$(head -n 1 mine)" = precious
}
check 'standard output is taken up likewise, and a strange file is left alone' appended

# limited BLOCKS COMMAND...: as if the disk were full once a file has that many blocks of 512 bytes.
limited() {
    (ulimit -f "$1" && shift && "$@")
}

full_disk() {
    evolve --tend 5 --checkpoint ck --output run.tt a.tt
    cp ck good
    fails 1 'ck: cannot write' limited 8 tt-run --resume ck --checkpoint ck --output run.tt a.tt
    cmp ck good
    test ! -e .ck.part
    fails 1 'run.tt: cannot write' limited 8 tt-run --resume ck --output run.tt a.tt
    rows whole.tt | head -n "$(rows run.tt | wc -l)" >wanted.tt
    same_rows wanted.tt run.tt
    fails 1 'snap-00000003.tt: cannot write' limited 8 tt-run --resume ck --snapshots none a.tt
    test -z "$(ls -A none)"
    tt-run --resume ck --output run.tt a.tt
    same_rows whole.tt run.tt
    fails 1 'no/ck: cannot write' evolve --checkpoint no/ck a.tt
    test ! -s .out
    mkfifo special
    fails 1 'not a regular file' evolve --checkpoint special a.tt
}
check 'a full disk spares the last checkpoint and all whole output' full_disk

damaged() {
    size=$(wc -c <good)
    for length in 5 30 1000 $((size - 1)); do
        head -c $length good >bad
        fails 1 'bad: the checkpoint is cut short' tt-run --resume bad a.tt
    done
    for place in 16 40 5000 $((size - 1)); do
        {
            head -c $place good
            tail -c +$((place + 1)) good | head -c 1 | tr '\000-\377' '\001-\377\000'
            tail -c +$((place + 2)) good
        } >bad
        fails 1 'bad: the checkpoint is damaged' tt-run --resume bad a.tt
    done
    fails 1 'not a checkpoint' tt-run --resume a.tt --isolated
    fails 1 'No such file' tt-run --resume absent a.tt
}
check 'a cut or altered checkpoint is refused' damaged

physics() {
    for option in '-n 51' '--seed 2' '--eta 0.01' '--every 5' '--interp cubic' --keep-escapers \
        --direct --no-secular --continue --keep-columns '--omega tensor' \
        '--escape-radius 9' '--mass 2' '--radius 2' '--tstart 1' '--stars whole/snap-00000001.tt'; do
        name=${option%% *}
        # shellcheck disable=SC2086
        fails 2 "$(echo "$name" | sed 's/^-n/--number/') would change the physics" \
            tt-run --resume good $option a.tt
    done
    fails 2 '--isolated would change the physics' tt-run --resume good --isolated
    fails 2 'before the checkpoint' tt-run --resume good --tend 2 a.tt
    evolve --resume good --tend 6 --seed 1 --eta 0.02 --interp quadratic --device cpu a.tt
}
check 'an option that would change the physics is refused by name' physics

# Going on twice from one checkpoint is what a killed run does.
named_escapers() {
    tt-cluster plummer -n 50 | rows |
        awk 'BEGIN { print "# m x y z vx vy vz id name" } { print $0, "\"HD " $8 "\"" }' >named.txt
    tt-run --stars named.txt --keep-columns --isolated --tend 1 --every 1 --escape-radius 1 \
        --escapers named.esc --checkpoint named.ck >named.tt
    before=$(rows named.esc | wc -l)
    tt-run --resume named.ck --tend 100 --escapers named.esc >named.tt
    test "$(grep -c '"HD ' named.esc)" -gt "$before"
    cp named.esc once.esc
    tt-run --resume named.ck --tend 100 --escapers named.esc >named.tt
    cmp named.esc once.esc
    echo 'my own remark' >>named.esc
    fails 1 'this is not the table' tt-run --resume named.ck --tend 100 --escapers named.esc
}
check 'escapers with a column of text are cut back and continued too' named_escapers

streams() {
    awk -v CONVFMT=%.17g '!/^#/ && ++row == 4 { $2 *= 1 + 1e-15 } { print }' a.tt >early.tt
    fails 1 'early.tt: the tide differs' tt-run --resume good early.tt
    orbit_a --tend 3 >short.tt
    fails 1 "before the checkpoint's t = 5" tt-run --resume good short.tt
    fails 1 'takes the stream again' tt-run --resume good
    awk '!/^#/ && $1 > 7 { $2 *= 2 } { print }' a.tt | tt-run --resume good --tend 10

    orbit_a --tend 5 | evolve --checkpoint ended
    test "$(tt-run --resume ended --tend 10 a.tt | column t | xargs)" = '7.5 10'
    printf '%s %s 0 0 0 0 0\n' 0 1e-3 5 1e-3 | evolve --checkpoint ended
    printf '%s %s 0 0 0 0 0\n' 0 1e-3 9 1e-3 | tt-run --resume ended
    printf '%s %s 0 0 0 0 0\n' 0 1e-3 1 1e-3 2 2e-3 3 1e-3 4 1e-3 5 1e-3 9 1e-3 >bump.txt
    fails 1 'the tide differs' tt-run --resume ended bump.txt
}
check 'a stream must be the same over the time run, and may go on differently' streams

# It was made by the first tt-run here, with --tend 0.25 and --checkpoint.
version_one() {
    awk 'BEGIN {
        for (k = 1; k <= 10; k++)
            print 0.08, sin(k * k), sin(3 * k), cos(5 * k), sin(7 * k) / 2, cos(2 * k) / 2, sin(k) / 2
        print "0.05 2 0.001 0 2.5 0.3 0\n0.05 2 -0.001 0 -2.5 0.3 0\n0.02 2 0 0.02 0 2.7 0"
    }' >v1.txt
    printf '%s %s 0 0 -0.01 0 -0.01\n' 0 0.02 0.1 0.03 0.2 0.03 0.4 0.01 0.6 0 0.8 0 1 0 >v1-tide.txt
    tt-run --stars v1.txt --every 0.25 --tend 0.5 v1-tide.txt >fresh.tt
    tt-run --resume "$ROOT/t/data/v1.checkpoint" --tend 0.5 v1-tide.txt >old.tt
    test "$(column t old.tt)" = 0.5
    for name in n mbound rt energy work error; do
        near "$(last $name old.tt)" "$(last $name fresh.tt)" 1e-4
    done
}
check 'a checkpoint of version 1 resumes' version_one

# stored VERSION: 23 stars with two binaries, in the full force to t = 0.5, when one had escaped.
# The first tt-run wrote version 1, and went on from it to the values below.
stored() {
    set -- -p 'point-mass mass=1.25e6' --circular 1000 --resume "$ROOT/t/data/v$1-galaxy.checkpoint"
    tt-run "$@" --tend 0.6 --checkpoint renewed >first.tt
    tt-run "$1" "$2" "$3" "$4" --resume renewed --tend 0.75 --snapshots stored \
        -c t,n,nbinary,r50,energy,work,error,lerror,de_escape >run.tt
    test "$(od -An -j16 -N1 -tu1 renewed | xargs) $(rows run.tt | cut -d' ' -f1-3)" = '2 0.75 22 2'
    near "$(last r50 run.tt)" 0.4014186 1e-5
    near "$(last energy run.tt)" -4.9215457 1e-6
    near "$(last work run.tt)" 4.0573917e-4 1e-8
    near "$(last error run.tt)" 0 1e-6
    near "$(last lerror run.tt)" 0 1e-6
    holds 'gone < -0.01' gone="$(last de_escape run.tt)"
}
check 'so does one with escapers and binaries, which goes on as version 2' stored 1

stored_columns() {
    stored 2
    test "$(last name stored/*.tt)" = star-22
}
check 'a stored checkpoint of version 2 resumes, with its columns' stored_columns

# No step is short enough for this tide.
stuck() {
    printf '%s 0 0 0 0 0 %s\n' 0 0 1 0 2 0 3 -1e40 >crush.txt
    fails 1 'time stops advancing at t = 2' tt-run -n 30 crush.txt
    grep 'redoing that interval with eta = 0.01' .err
    tail -n 1 .err | grep '(stars* [0-9].*--resume tt-run-[0-9]*.checkpoint goes on from t = 2'
    printf '%s 0 0 0 0 0 0\n' 0 1 2 3 >calm.txt
    test "$(tt-run --resume tt-run-*.checkpoint calm.txt | column t)" = 3
}
check 'a run that cannot go on stops with a checkpoint, the time and the stars' stuck

done_testing
