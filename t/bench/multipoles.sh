#!/bin/sh
# The errors of the regular force by multipoles, and its cost, against the plain sum.
exec "${TT_BUILD:-$(dirname "$0")/../../build}/t/bench/multipoles" 8000 131072
