# shellcheck shell=bash
# What one cluster's two steps, tide and run, are asked to do, and how far each has got.
# In its folder, STEP.command holds the command that STEP.tt, or the work toward it, came from.

declare -A values
names=()
table=$(bash table.sh "$CLUSTERS") || exit
while read -r name row; do
    names+=("$name")
    values[$name]=$row
done <<<"$table"

# load NAME: sets folder, mass, and the arrays tide and run.
load() {
    local ra dec dist pmra pmdec vlos radius stars=(-n "$N" --seed "$SEED")
    if [[ -z ${values[$1]:-} ]]; then
        echo "$1: no such cluster in $CLUSTERS" >&2
        return 1
    fi
    read -r ra dec dist pmra pmdec vlos mass radius <<<"${values[$1]}"
    folder=$OUT/clusters/$1
    tide=(tt-sample -g "$GALAXY" --sky "$ra,$dec,$dist,$pmra,$pmdec,$vlos"
        --tstart "-$AGE" --tend 0 --tol "$TOLERANCE")
    [[ $EVOLVE == tt-run ]] || read -ra stars <<<"$DISSOLVE_OPTIONS"
    run=("$EVOLVE" "${stars[@]}" --mass "${mass}Msun" --radius "${radius}pc" --every "$EVERY")
}

# recipe STEP: all that the step's result depends on.
recipe() {
    echo "${tide[*]}"
    [[ ! -f $GALAXY ]] || cksum <"$GALAXY"
    [[ $1 == tide ]] || echo "${run[*]}"
}

is_current() {
    [[ -f $folder/$1.command && $(recipe "$1") == "$(<"$folder/$1.command")" ]]
}

is_done() {
    is_current "$1" && [[ -f $folder/$1.tt ]]
}

# fail STEP WHY
fail() {
    echo "$2" >"$folder/$1.failed"
    echo "${folder##*/}: $2" >&2
}

has_failed() {
    is_current "$1" && [[ -f $folder/$1.failed ]]
}
