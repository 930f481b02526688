#!/bin/sh
# Galaxy files: as people save them, with every mistake named, and within limits.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"

sample() {
    tt-sample -g "$1" --circular 8kpc --tend 20Myr --dt 10Myr
}

cp "$ROOT/t/data/v1-galaxy.yaml" clean.yaml
sample clean.yaml | rows - >clean

as_options() {
    tt-sample -p 'hernquist mass=1e12Msun radius=30kpc' \
        -p 'bar mass=1e10Msun half-length=4kpc a=1kpc b=1kpc angle=-25 pattern-speed=40km/s/kpc' \
        -p 'plummer mass=1e10Msun radius=1kpc position=20,0,-5kpc velocity=0,200,0km/s' \
        --circular 8kpc --tend 20Myr --dt 10Myr | rows - | cmp - clean
    [ "$(wc -l <clean)" -eq 3 ]
}
check 'a file gives what the same -p options do' as_options

# saved FILTER...: the filtered file gives the clean file's rows.
saved() {
    "$@" <clean.yaml >saved.yaml
    if cmp -s clean.yaml saved.yaml; then return 1; fi
    sample saved.yaml | rows - | cmp - clean
}
before() {
    printf '%b' "$1"
    cat
}
unended() {
    printf '%s' "$(cat)"
}
check 'CRLF' saved sed 's/$/\r/'
check 'CR' saved tr '\n' '\r'
check 'a byte-order mark' saved before '\0357\0273\0277'
check 'UTF-16' saved iconv -f UTF-8 -t UTF-16
check 'UTF-16, big-endian with no mark' saved iconv -f UTF-8 -t UTF-16BE
check 'a comment in Latin-1' saved before '# G\0363mez\n'
check 'no final newline' saved unended
check 'blank lines and indented comments' saved sed 's/$/  \n\n\t\n\t # note/'
check 'document markers' saved sed -e '1i ---' -e '$ a ---'
check 'any case, and underscores' saved sed 's/kind: bar/Kind: BAR/; s/half-l/Half_L/; s/^comp/Comp/'
check 'quotes' saved sed 's/: \(1e.*\)/: "\1"/'
check 'a space before the unit' saved sed 's/Msun/ Msun/'
check 'a tab after the colon' saved sed 's/: /:\t/'
check "Fortran's exponents" saved sed 's/1e1/1.0D+1/'
check 'a Unicode minus' saved sed 's/-\([0-9]\)/−\1/'
check 'a vector as a list' saved sed 's/20,0,-5kpc/[20kpc, 0, -5000pc]/'
check 'anchors' saved sed 's/ a: 1kpc/ a: \&w 1kpc/; s/ b: 1kpc/ b: *w/'

odd_name() {
    name=$(printf 'a "b\n1 2 3.yaml')
    cp clean.yaml "$name"
    sample "$name" | rows - | cmp - clean
    sed 's/kind: bar/&\n    name: "x\\n1 2 3"/' clean.yaml | sample - | rows - | cmp - clean
}
check 'a newline in a name cannot break the header' odd_name

along_a_table() {
    mkdir -p folder
    printf '0 0 0 0\n4 0 -8 0\n' >folder/way
    printf 'components:\n- {kind: point-mass, mass: 27, path: way}\n' >folder/g.yaml
    printf '0 0 1 0\n9 0 1 0\n' >still
    tt-sample -g folder/g.yaml --orbit still --tend 1 >out
    near "$(last Tyy out)" 2 1e-14
    tt-sample -g folder/g.yaml --orbit still --tend 4 >out
    holds 'abs(got - 2 * 27 / 9^3) < 1e-14' got="$(last Tyy out)"
    fails 1 'folder/way runs from t = 0 to 4' tt-sample -g folder/g.yaml --orbit still --tend 5
}
check 'a component follows a table beside its file' along_a_table

refused() {
    fails 1 "$1" tt-sample -g bad.yaml --circular 1 --tend 1
}

# The keys that --list shows, as lines "KIND KEY required|optional".
tt-sample --list | awk '/^Optional/ { exit } /^  [a-z0-9-]*: / { kind = substr($1, 1, length($1) - 1) }
    /^    / { print kind, $1, /default/ ? "optional" : "required" }' >keys

# Writes bad.yaml with every key of the kind but one at 1, which is always allowed.
without() {
    awk -v kind="$1" -v key="$2" 'BEGIN { print "components:\n- kind: " kind }
        $1 == kind && $2 != key { print "  " $2 ": 1" }' keys >bad.yaml
    line=$(($(wc -l <bad.yaml) + 1))
}

every_key() {
    [ "$(wc -l <keys)" -ge 38 ]
    while read -r kind key need; do
        without "$kind" "$key"
        [ "$need" = optional ] || refused "bad.yaml:2: missing key '$key' of $kind"
        case $key in
        alpha | gamma) value=3 ;;
        pitch) value=90 ;;
        *) value=-1 ;;
        esac
        echo "  $key: $value" >>bad.yaml
        refused "bad.yaml:$line: $key must be"
        without "$kind" "$key"
        echo "  ${key}s: 1" >>bad.yaml
        refused "bad.yaml:$line: unknown key '${key}s'"
    done <keys
}
check 'each key of each kind is refused if missing, unknown or out of range' every_key

# refuses MESSAGE TEXT
refuses() {
    printf '%b' "$2" >bad.yaml
    check "refuses: $1" refused "bad.yaml:$1"
}
point='components:\n- kind: point-mass\n  mass: 1\n'
moving="$point  position: 2,0,0\n  velocity: 0,1,0\n"
refuses "1: missing key 'components'" ''
refuses "1: missing key 'components'" '- kind: point-mass\n'
refuses "1: missing key 'components'" 'rotation: clockwise\n'
refuses '1: components must be a list' 'components: []\n'
refuses '1: components must be a list' 'components:\n  kind: plummer\n'
refuses '2: a component is a set of keys' 'components:\n- kind:plummer\n'
refuses "2: missing key 'kind'" 'components:\n- mass: 1\n'
refuses "3: unknown kind 'plumber'" 'components:\n- mass: 1\n  kind: plumber\n'
refuses "4: unknown key 'rotate'" "${point}rotate: clockwise\n"
refuses '4: rotation must be' "${point}rotation: left\n"
refuses '4: reflex must be' "${point}reflex: 2\n"
refuses "4: key 'components' is given twice" "$point$point"
refuses "4: key 'Mass' is given twice" "$point  Mass: 2\n"
refuses '5: a second YAML document' "$point---\n$point"
refuses "4: key 'position' has no value" "$point  position:\n"
refuses "4: key 'position' takes one value" "$point  position: [1, 2]\n"
refuses "2: '2' is not a key" 'components:\n- {kind: point-mass, mass: 1, position: 1,2,3}\n'
refuses "3: mass: '1,5' is not a number" 'components:\n- kind: point-mass\n  mass: 1,5\n'
refuses "3: mass: '.nan' is not a number" 'components:\n- kind: point-mass\n  mass: .nan\n'
refuses "3: mass: '1kpc' is a length" 'components:\n- kind: point-mass\n  mass: 1kpc\n'
refuses '4: position 1,0,0kpc is in astro units' "$point  position: 1,0,0kpc\n"
refuses '3: YAML cannot be indented with tabs' 'components:\n- kind: point-mass\n\tmass: 1\n'
refuses '4: not valid YAML' "$point   radius: 1\n"
refuses '4: not valid YAML' "$point  name: *nobody\n"
refuses '4: a value holds a NUL' "$point  name: \"a\\\\0b\"\n"
refuses "4: key 'tilt' has no effect" "$point  tilt: 10\n"
refuses "4: key 'grow-end' needs 'grow-start'" "$point  grow-end: 1\n"
refuses '5: grow-end must be later' "$point  grow-start: 1\n  grow-end: 1\n"
refuses "4: key 'coulomb-log' needs 'velocity'" "$point  coulomb-log: 1\n"
refuses '6: softening must be' "$moving  softening: -1\n"
refuses "6: give 'path' or 'position'" "$moving  path: way\n"
refuses '4: path: nowhere' "$point  path: nowhere\n"
refuses "4: follows: no component has the name 'x'" "$point  follows: x\n"
refuses "5: follows: 'x' has neither" "$point  name: x\n  follows: x\n"
refuses "5: the name 'x' is taken" "$point  name: x\n- {kind: point-mass, mass: 1, name: x}\n"
refuses "6: missing key 'friction-mass'" \
    "$moving- {kind: nfw, mass: 1, radius: 1, position: [3, 0, 0], velocity: [0, 1, 0], coulomb-log: 1}\n"

collision() {
    printf '%b' "$point- {kind: point-mass, mass: 99, position: [2, 0, 0], velocity: [0, 0, 0]}" >bad.yaml
    refused 'give the moving one a softening'
}
check 'refuses: point masses that collide' collision

# beyond MESSAGE HEAD COUNT FORMAT: the head, and then the format so many times.
beyond() {
    awk -v head="$2" -v n="$3" -v format="$4" \
        'BEGIN { printf head; for (k = 0; k < n; k++) printf format, k }' >bad.yaml
    refused "$1"
}
check 'limit: size' beyond 4194304 '' 400000 '# comment %d\n'
check 'limit: depth' beyond 'bad.yaml:1: nested more than 16 deep' 'components: ' 100000 '['
check 'limit: anchors' beyond 'more than 1000 anchors' '' 2000 '- &a%d 1\n'
check 'limit: a value' beyond 'more than 4096 bytes' 'description: ' 5000 x
check 'limit: keys' beyond 'bad.yaml:2: more than 64 keys' "$point" 100 '  k%d: 1\n'
check 'limit: components' beyond 'bad.yaml:10003: a galaxy has at most 10000' "$point" 10000 \
    '- {kind: point-mass, mass: 1}\n'
check 'an endless input is refused' fails 1 /dev/zero sample /dev/zero
check 'a missing file is named' fails 1 'none.yaml' sample none.yaml

done_testing
