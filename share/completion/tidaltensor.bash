# Completion for the tt-* commands. It reads each command's --help, which is printed from the same
# table that parses the options, so the two cannot disagree.

# Prints the name that --help gives to the value of an option; nothing for a flag.
_tidaltensor_argument() {
    "$1" --help 2>/dev/null | awk -v option="$2" '
        /^  (-., |    )--/ {
            split(substr($0, 7), parts, "  ")
            name = parts[1]
            sub(/ .*/, "", name)
            if (option == name || option == substr($0, 3, 2))
                print substr(parts[1], length(name) + 2)
        }'
}

_tidaltensor_models() {
    local program model
    program=$(readlink -f "$(command -v "$1")")
    for model in "${program%/*}"/../share/tidaltensor/models/*.yaml; do
        [[ -e $model ]] && basename "$model" .yaml
    done
}

_tidaltensor() {
    local command=${1/#\~/$HOME} word=$2 previous=$3 words='' argument=''
    # Bash makes three words of --option=value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $previous == -* ]] && argument=$(_tidaltensor_argument "$command" "$previous")
    argument=${argument%...}

    if [[ $previous == -g || $previous == --galaxy ]]; then
        words=$(_tidaltensor_models "$command")
    elif [[ $argument == *'|'* ]]; then
        words=$(tr '|' '\n' <<<"$argument" | grep '^[a-z]')
    elif [[ -z $argument && $word == -* ]]; then
        words=$("$command" --help 2>/dev/null | sed -nE 's/^  (-., |    )(--[^ ]+).*/\2/p')
    elif [[ -z $argument && ${command##*/} == tt-cluster ]]; then
        words='plummer king'
    fi
    # Where nothing matches, bash goes on to file names.
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _tidaltensor tt-cluster tt-convert tt-dissolve tt-eigen tt-escape \
    tt-extract tt-jacobi tt-members tt-plot tt-profile tt-run tt-sample tt-sky tt-smooth \
    tt-spectrum tt-stellar
