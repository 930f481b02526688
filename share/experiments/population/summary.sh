#!/usr/bin/env bash
# summary.sh tide|run NAME...: one row for each cluster, and a figure. Fails, after writing both,
# if any cluster has not got through that step, and says which and why.
set -euo pipefail
# shellcheck source=share/experiments/population/state.sh
. ./state.sh

last_step=$1
shift

# Kept, because a long history takes seconds to read.
tide_values() {
    local kept=$folder/tide.values
    if [[ ! $kept -nt $folder/tide.tt || $(<"$kept") != "$mass "* ]]; then
        { printf '%s ' "$mass" && measure_tide; } >"$kept.part" && mv "$kept.part" "$kept" || return
    fi
    cut -d ' ' -f 2- "$kept"
}

measure_tide() {
    tt-eigen "$folder/tide.tt" | tt-jacobi --mass "${mass}Msun" -c x,y,z,l1,l3,rt | awk '
        /^#/ { next }
        { r = sqrt($1^2 + $2^2 + $3^2) }
        !rows++ { near = far = r; l1 = $4; l3 = $5; rt = "inf" }
        r < near { near = r }
        r > far { far = r }
        $4 > l1 { l1 = $4 }
        $5 < l3 { l3 = $5 }
        $6 != "inf" && (rt == "inf" || $6 + 0 < rt) { rt = $6 + 0 }
        END { print near, far, l1 + 0, l3 + 0, rt }'
}

run_values() {
    awk -v mass="$mass" '
        /^#/ { for (k = 2; k <= NF; k++) place[$k] = k - 1; next }
        { t = $(place["t"]); m = $(place["mbound"]); r = $(place["r50"]) }
        { e = "error" in place ? $(place["error"]) + 0 : "nan" }
        END { print t + 0, m + 0, m / mass, r + 0, e }' "$folder/run.tt"
}

columns='name status rperi rapo l1max l3min rtmin'
panels=(-y rtmin --log 'rperi,rtmin' --axis-label 'rperi=pericentre [pc]'
    --axis-label 'rtmin=least tidal radius [pc]')
summary=$OUT/tides
if [[ $last_step == run ]]; then
    columns+=' tlast mbound left r50 error'
    panels+=(-y left --axis-label 'left=share of the mass left')
    summary=$OUT/summary
fi

mkdir -p "$OUT"
problems=()
{
    echo '# tt 1 population'
    echo '# units: astro (pc Msun Myr km/s; tensors Myr^-2)'
    echo "# $columns"
    for name; do
        load "$name"
        status=unfinished why='make goes on with it' tidal='nan nan nan nan nan' final=$tidal
        if is_done "$last_step"; then status='done'; fi
        for step in tide "$last_step"; do
            if has_failed "$step"; then status=failed why=$(<"$folder/$step.failed"); fi
        done
        if is_done tide && ! tidal=$(tide_values 2>&1); then
            status=failed why=${tidal%%$'\n'*} tidal=$final
        fi
        if is_done run; then final=$(run_values); fi
        [[ $status == 'done' ]] || problems+=("$name $status: $why")
        [[ $last_step == run ]] || final=
        echo "$name $status $tidal${final:+ $final}"
    done
} >"$summary.part"
mv "$summary.part" "$summary.txt"

rm -f "$summary.$FORMAT"
if ((${#problems[@]} < $#)); then
    tt-plot --format "$FORMAT" --style points -x rperi "${panels[@]}" "$summary.txt" >"$summary.part"
    mv "$summary.part" "$summary.$FORMAT"
fi
echo "$(($# - ${#problems[@]})) of $# clusters done: see $summary.txt"
if ((${#problems[@]} > 0)); then
    printf '%s\n' "${problems[@]}" >&2
    exit 1
fi
