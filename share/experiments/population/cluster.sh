#!/usr/bin/env bash
# cluster.sh tide|run NAME: takes one cluster as far as that step, from wherever it had got to.
# Exits with 0 when done, 1 on a failure, and 75 if a signal stopped it: then run it again.
set -euo pipefail
# shellcheck source=share/experiments/population/signals.sh
. ./signals.sh
# shellcheck source=share/experiments/population/state.sh
. ./state.sh

last_step=$1 name=$2

make_tide() {
    finish "${tide[@]}" >"$folder/tide.part"
}

make_run() {
    local resume=()
    if [[ $EVOLVE == tt-dissolve ]]; then
        finish "${run[@]}" "$folder/tide.tt" >"$folder/run.part"
        return
    fi
    [[ ! -f $folder/run.checkpoint ]] || resume=(--resume "$folder/run.checkpoint")
    finish "${run[@]}" --threads "$THREADS" --progress --overwrite --output "$folder/run.part" \
        --checkpoint "$folder/run.checkpoint" "${resume[@]}" "$folder/tide.tt"
}

step() {
    local files=$folder/$1 status=0
    if is_done "$1"; then return; fi
    if ! is_current "$1"; then
        rm -f "$files".{tt,part,checkpoint,log}
        recipe "$1" >"$files.command"
    fi
    rm -f "$files.failed"
    echo "$name: $1" | tee -a "$files.log"
    "make_$1" 2>>"$files.log" || status=$?
    if ((status == 0)); then
        mv "$files.part" "$files.tt"
        rm -f "$files.checkpoint"
    elif [[ $stopped || $status == 143 || $(tail -n 1 "$files.log") == *'stopped by SIGTERM'* ]]; then
        # Slurm signals every process of a job, and may reach the command first.
        echo "$name: stopped" >&2
        exit 75
    else
        fail "$1" "$(tail -n 1 "$files.log") (exit status $status)"
        exit 1
    fi
}

load "$name"
mkdir -p "$folder"

# Some shared file systems have no locks, which is no reason to stop.
exec 9>"$folder/lock"
flock --nonblock --conflict-exit-code 3 9 || [[ $? != 3 ]] || {
    echo "$name: another job is at work on it" >&2
    exit 1
}

step tide
[[ $last_step == tide ]] || step run
