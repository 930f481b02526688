# shellcheck shell=sh
# One row of cases.txt. The caller sets `cases` to this folder.

# read_case ROW
read_case() {
    # shellcheck disable=SC2034,SC2154
    read -r row use until n mass radius z top tide <<EOF
$(grep "^$1 " "$cases/cases.txt")
EOF
    scale='' ageing=''
    [ "$mass" = - ] || scale="--mass ${mass}Msun --radius ${radius}pc"
    [ "$z" = - ] || ageing="--stellar-evolution --metallicity $z"
}

# shellcheck disable=SC2086 # lists of options
write_tide() {
    case $tide in
    fly-bys*) awk -f "$cases/fly-bys.awk" ${tide#fly-bys} ;;
    *) tt-sample $tide --tol 1e-3 ;;
    esac
}

# shellcheck disable=SC2086
write_stars() {
    if [ "$n" = - ]; then
        tt-cluster plummer --total-mass "${mass}Msun" --radius "${radius}pc" --seed $((row % 100)) \
            --imf kroupa --imf-max "${top}Msun"
    else
        tt-cluster plummer -n "$n" --seed $((row % 100)) $scale
    fi
}

# evolve PROGRAM OPTION...: tt-run or tt-dissolve, on the row's stars.
# shellcheck disable=SC2086
evolve() {
    write_stars | "$@" --stars - $ageing
}
