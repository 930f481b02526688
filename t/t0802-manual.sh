#!/bin/sh
# Holds each manual page and the completion to --help, and runs each page's examples.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

help_options() {
    "$1" --help | sed -nE 's/^  (-., |    )(--[^ ]+).*/\2/p' | sort
}

page_matches_help() {
    page=$ROOT/man/$1.1
    help_options "$1" | grep -vx -e --help -e --version >in-help
    grep '^\.It ' "$page" | sed 's/\\-/-/g' | grep -oE 'Fl -[a-z0-9-]+' | sed 's/Fl /-/' |
        grep -vx -e --help -e --version | sort -u >in-page
    diff in-help in-page
    "$1" --help | sed -nE 's/^  -([^h]), --([^ ]+).*/\1 \2/p' | while read -r letter name; do
        echo "-$letter is --$name"
        sed 's/\\-/-/g' "$page" | grep -Eq "^\.It Fl $letter .*Fl -$name( |\$)"
    done
}

# completions WORD...: what bash offers for the last word, by the function that is set for the first.
completions() {
    # shellcheck disable=SC2016 # for bash to expand
    bash -c '. "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        read -ra rule < <(complete -p "$1")
        "${rule[-2]}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        printf "%s\n" "${COMPREPLY[@]}"' "$ROOT/share/completion/tidaltensor.bash" "$@" | sort
}

completion_matches_help() {
    completions "$1" -- >offered
    grep -qx -e --version offered
    help_options "$1" | diff - offered
}

for source in "$ROOT"/tools/tt-*.c; do
    command=$(basename "$source" .c)
    check "$command(1) describes the options of --help" page_matches_help "$command"
    check "completion offers them" completion_matches_help "$command"
done

offers() {
    wanted=$1
    shift
    [ "$(completions "$@" | xargs)" = "$wanted" ]
}
check 'completion offers the words of a choice' offers 'pdf png' tt-plot --format p
check 'also after =' offers astro tt-eigen --units = a
check 'and the shipped models' offers paper-point-mass tt-sample -g paper-poi
check 'and no option in place of a value' offers '' tt-sample --tstart -

examples_run() {
    mkdir "$1.d"
    cd "$1.d"
    awk -v section="$2" -f "$ROOT/t/lib/examples.awk" "$ROOT/man/$1" >../"$1.sh"
    [ -s ../"$1.sh" ]
    bash -ex -o pipefail ../"$1.sh" >../"$1.out"
}

# For a point mass on a circular orbit rt = R (m / 3M)^(1/3), which here is 8 kpc / 310.723.
c_example_runs() {
    awk -v section=EXAMPLES -f "$ROOT/t/lib/examples.awk" "$ROOT/man/$1" >example.c
    ${CC:-cc} ${TT_SANITIZED:+-fsanitize=address,undefined} -std=c11 -Wall -Wextra -Werror \
        -I"$ROOT/core/include" example.c -L"$TT_BUILD/lib" -ltidaltensor -o example
    LD_LIBRARY_PATH=$TT_BUILD/lib:${LD_LIBRARY_PATH:-} ./example >example.tt
    near "$(last rt example.tt)" 25.74638 1e-4
}

references_exist() {
    sed -nE 's/^\.(It )?Xr (tt[-_][^ ]*|tidaltensor) ([0-9]).*/\2.\3/p' "$ROOT/man/$1" >others
    [ -s others ]
    while read -r other; do ls "$ROOT/man/$other"; done <others
}

for page in "$ROOT"/man/*; do
    page=${page##*/}
    check "$page refers to pages that exist" references_exist "$page"
    case $page in
    *.3) check "the example of $page runs" c_example_runs "$page" ;;
    tidaltensor.7) check "the tutorial runs" examples_run "$page" '' ;;
    *.[15] | tt-experiments.7) check "the examples of $page run" examples_run "$page" EXAMPLES ;;
    esac
done

man_finds_pages() {
    first=$(env -u MANPATH manpath | cut -d : -f 1)
    for page in "$ROOT"/man/*; do cmp "$page" "$first/man${page##*.}/${page##*/}"; done
}
check 'with the built commands on PATH, man finds their pages' man_finds_pages

# readme_blocks CONDITION: on the number of a block of code. The first is the set-up, which
# continuous integration goes through.
readme_blocks() {
    awk '/^```/ { inside = !inside; block += inside; next } inside && '"$1" "$ROOT/README.md"
}

# The recipes have a test of their own.
readme_has_the_recipe() {
    shown=$(readme_blocks 'block == 2' | tr -d ' \\\n')
    [ -n "$shown" ]
    awk -v section='THE TIDAL TAILS OF PALOMAR 5' -f "$ROOT/t/lib/examples.awk" "$ROOT/man/tt-recipes.7" |
        tr -d ' \\\n' | grep -F "$shown"
}
check "the README's first example is a recipe of the manual" readme_has_the_recipe

readme_runs() {
    readme_blocks 'block > 2' >readme.sh
    bash -ex -o pipefail readme.sh >readme.out
    [ -s plunge.png ]
}
check "the README's pipelines run" readme_runs

done_testing
