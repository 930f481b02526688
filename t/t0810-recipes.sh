#!/bin/sh
# Runs tt-recipes(7), and looks at what each recipe has to show.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

# follow SECTION PICTURE...
follow() {
    awk -v section="$1" -f "$ROOT/t/lib/examples.awk" "$ROOT/man/tt-recipes.7" >recipe.sh
    bash -ex -o pipefail recipe.sh
    shift
    for picture; do head -c 4 "$picture.png" | grep -q PNG; done
}

# quantile SHARE: of the numbers on standard input.
quantile() {
    sort -g | awk -v share="$1" '{ v[NR] = $1 } END { print v[int(NR * share)] }'
}

palomar_5() {
    follow 'THE TIDAL TAILS OF PALOMAR 5' tails along
    near "$(column ra today.tt | quantile 0.5)" 229.02 0.5
    holds 'east > 231 && west < 227' east="$(column ra today.tt | quantile 0.98)" \
        west="$(column ra today.tt | quantile 0.02)"
}

hyades() {
    follow 'THE HYADES' cmd profile masses radii
    near "$(column dist members.tt | quantile 0.5)" 0.0475 0.003
    holds 'mass > 150 && mass < 700' mass="$(last mbound hyades.run)"
    [ "$(rows members.tt | wc -l)" -eq "$(last nbound hyades.run)" ]
}

lifetime() {
    follow 'HOW LONG A CLUSTER LIVES' life check
    holds 'left < 5e4 && t > 1000' left="$(last mbound life.tt)" t="$(last t life.tt)"
    near "$(last mbound tt-dissolve.tt)" "$(last mbound tt-run.tt)" 100
}

simulation() {
    follow 'A CLUSTER IN A SIMULATED GALAXY' tide young stars
    grep -x '# time: 300' "$(find young -type f | sort | tail -n 1)"
}

if [ "${TT_SANITIZED:-}" ]; then
    skip 'the recipes take too long under the sanitizers'
else
    check "Palomar 5 is where it is seen, with a tail on each side" palomar_5
    check 'the Hyades survive, at their distance' hyades
    check 'a lifetime comes out, and a small run bears the model out' lifetime
    check 'a cluster goes through the snapshots' simulation
fi

done_testing
