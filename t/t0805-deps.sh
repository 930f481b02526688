#!/bin/sh
# What a machine without the dependencies is told, and what is installed on it.
# shellcheck source=t/lib/tap.sh
. "$(dirname "$0")/lib/tap.sh"
unset MAKEFLAGS MAKELEVEL MFLAGS

# A machine with a compiler and pkg-config but no libraries, and at first no apt.
mkdir bin no-libraries
for program in sh make cc awk cat env find cmp grep sort mkdir pkg-config; do
    ln -s "$(command -v "$program")" bin
done
bare_make() {
    env PATH="$SCRATCH/bin" PKG_CONFIG_LIBDIR="$SCRATCH/no-libraries" PKG_CONFIG_PATH= CC=cc \
        make -s CUDA=no -C "$ROOT" BUILD="$SCRATCH/build" "$@"
}
# script NAME COMMAND
script() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

check 'a missing library stops the build with its name' \
    fails 2 'libgsl-dev libfftw3-dev libyaml-dev.' bare_make
check 'without apt, make deps lists what is missing' fails 2 'libhdf5-dev gnuplot-nox' bare_make deps

script apt-get "echo \"\$*\" >>'$SCRATCH/asked'"
script id 'echo 1000'
check 'without root or sudo, it says what to ask for' \
    fails 2 'apt-get install libgsl-dev' bare_make deps

only_optional_is_missing() {
    env PATH="$SCRATCH/bin" CC=cc make -s CUDA=no -C "$ROOT" deps 2>said
    grep gnuplot-nox said
}
check 'but goes on if the build can do without' only_optional_is_missing

installs() {
    script id 'echo 0'
    bare_make deps
    grep ' install .*recommends libgsl-dev libfftw3-dev libyaml-dev libhdf5-dev gnuplot-nox' asked
}
check 'as root, it installs that and not what is there' installs

upgrades_first() {
    script apt-get "echo \"\$*\" >>'$SCRATCH/asked'
        echo 'Inst libc6-dev [1] (2 Debian [amd64])'
        echo 'Inst clang (14 Debian [amd64])'"
    env PATH="$SCRATCH/bin" sh "$ROOT/share/packaging/deps.sh" prepare dev
    [ "$(tail -n 1 asked)" = '-qq install --no-install-recommends libc6-dev' ]
}
check 'prepare makes the upgrades, and leaves the new packages' upgrades_first

done_testing
